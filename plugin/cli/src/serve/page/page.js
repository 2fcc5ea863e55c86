// All text from the store goes into the page through `element`, which never parses it as HTML.
"use strict";

const OWL = "http://www.w3.org/2002/07/owl#";
const MOST_SHOWN = 500;
const EXAMPLES = {
  "Objects and their classes": "SELECT ?object ?class\nWHERE {\n  ?object a ?class .\n  FILTER(dl:stratum(?class) = 1)\n}\nLIMIT 100",
  "Most specific classes": "SELECT ?object ?class\nWHERE { ?object dl:directType ?class }\nLIMIT 100",
  "Classes of classes": "SELECT ?class ?metaClass\nWHERE {\n  ?class a ?metaClass .\n  FILTER(dl:stratum(?metaClass) >= 2)\n}\nLIMIT 100",
  "Empty classes": "SELECT ?class\nWHERE {\n  ?class rdfs:subClassOf owl:Nothing .\n  FILTER(?class != owl:Nothing)\n}",
  "Is it consistent?": "ASK { FILTER(dl:isConsistent()) }",
};
const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

async function post(route, parameters) {
  const headers = { Accept: "application/sparql-results+json, text/turtle;q=0.9" };
  if (byId("token").value) headers.Authorization = `Bearer ${byId("token").value}`;
  const response = await fetch(route, { method: "POST", headers, body: parameters && new URLSearchParams(parameters) });
  if (response.status === 401) byId("token-field").hidden = false;
  const isJson = response.headers.get("Content-Type")?.includes("json");
  const body = isJson ? await response.json() : await response.text();
  if (!response.ok) throw Object.assign(new Error(isJson ? body.findings.map((finding) => finding.message).join("\n") : body), { status: response.status });
  return { body, isIncomplete: response.headers.has("rdfsfa-incomplete") };
}

const select = async (query, entailment = "dl") => (await post("query", { query, entailment })).body.results.bindings;
const ifUndecided = (instead) => (error) => error.status === 503 ? instead(error) : Promise.reject(error);
const localName = (iri) => iri.split(/[#/]/).pop() || iri;

/** Fills a panel with what `make` gives, or with why it failed. */
async function fill(panel, make) {
  panel.replaceChildren("Working…");
  panel.replaceChildren(...await make().catch((error) => [element("pre", "error", error.message)]));
}

function cell(term) {
  if (!term) return element("td", "");
  const text = { uri: localName(term.value), bnode: `_:${term.value}` }[term.type] ?? JSON.stringify(term.value);
  const made = element("td", "", text, term["xml:lang"] ? `@${term["xml:lang"]}` : "");
  made.title = term.datatype ?? term.value;
  return made;
}

const reasonList = (reasons) => element("ul", "", ...reasons.map(({ manchester, words }) =>
  element("li", "", element("code", "", manchester), element("div", "words", words))));

/** A button that shows, in a place of its own, why the query gives the row. */
function why(query, row, place) {
  const explain = async () => {
    const { explanations } = (await post("explain", { query, row: JSON.stringify(row) })).body;
    if (!explanations.length) return ["No single inferred triple is behind this."];
    return explanations.flatMap(({ claim, reasons }) =>
      [element("p", "", `${claim}, ${reasons.length ? "because:" : "whatever the input says."}`), reasonList(reasons)]);
  };
  const button = element("button", "why", "why?");
  button.addEventListener("click", () => fill(place(), explain), { once: true });
  return button;
}

async function results() {
  const query = byId("query").value;
  const { body, isIncomplete } = await post("query", { query, entailment: byId("entailment").value });
  const mayLack = "There may be more, because reasoning had to leave something out: see the findings.";
  if (typeof body === "string") return [element("pre", "", body), isIncomplete ? element("p", "", mayLack) : ""];
  if ("boolean" in body) {
    const below = element("div", "explanation");
    return [element("p", "", `${body.boolean} `, body.boolean ? why(query, {}, () => below) : ""), below];
  }
  const { head: { vars }, results: { bindings } } = body;
  const key = (row) => JSON.stringify(vars.map((name) => row[name]));
  // A row is inferred if the query does not give it without entailment. That tells nothing where a limit cut rows off.
  const plain = await select(query, "none").catch(() => null);
  const limit = Number(query.match(/LIMIT\s+(\d+)/i)?.[1] ?? Infinity);
  const asserted = plain && plain.length < limit ? new Set(plain.map(key)) : null;
  const line = (row) => {
    const mark = asserted && !asserted.has(key(row)) ? "inferred" : "";
    const made = element("tr", mark, ...vars.map((name) => cell(row[name])));
    const below = () => {
      const place = Object.assign(element("td", "explanation"), { colSpan: vars.length + 1 });
      made.after(element("tr", "", place));
      return place;
    };
    made.append(element("td", "mark", `${mark} `, mark || !asserted ? why(query, row, below) : ""));
    return made;
  };
  const header = element("tr", "", ...[...vars, ""].map((name) => element("th", "", name)));
  const notes = [`Rows: ${bindings.length}.`];
  if (bindings.length > MOST_SHOWN) notes.push(`The first ${MOST_SHOWN} are shown.`);
  if (isIncomplete) notes.push(mayLack);
  return [element("p", "", notes.join(" ")), element("table", "", header, ...bindings.slice(0, MOST_SHOWN).map(line))];
}

async function strata() {
  const placed = "{ SELECT DISTINCT ?name { { ?name ?p ?o } UNION { ?s ?name ?o } UNION { ?s ?p ?name } FILTER(isIRI(?name)) } } BIND(dl:stratum(?name) AS ?stratum)";
  const inStratum = `${placed} FILTER(BOUND(?stratum))`;
  // Where facts were set aside, counts and first names are undecided.
  const counts = await select(`SELECT ?stratum (COUNT(*) AS ?names) { ${inStratum} } GROUP BY ?stratum ORDER BY DESC(?stratum) LIMIT 8`, "none")
    .catch(ifUndecided(() => select(`SELECT DISTINCT ?stratum { ${inStratum} } ORDER BY DESC(?stratum)`, "none")));
  const bands = await Promise.all(counts.slice(0, 8).map(async ({ stratum, names }) => {
    const some = await select(`SELECT ?name { ${placed} FILTER(?stratum = ${Number(stratum.value)}) } ${names ? "ORDER BY ?name" : ""} LIMIT 12`, "none");
    const list = some.map((row) => localName(row.name.value)).join(", ") + (!names || names.value > some.length ? ", …" : "");
    return element("div", "stratum", element("b", "", `Stratum ${stratum.value}${names ? ` (${names.value})` : ""}`), element("div", "", list));
  }));
  return bands.length ? bands.flatMap((band, at) => at ? [element("div", "arrow", "↑ instance of"), band] : [band]) : ["The store is empty."];
}

async function statedClasses() {
  const links = await select("SELECT ?child ?parent { ?child rdfs:subClassOf ?parent FILTER(isIRI(?child) && isIRI(?parent)) } ORDER BY ?child", "none");
  const placed = new Set([`${OWL}Thing`, ...links.map(({ child }) => child.value)]);
  const roots = new Set(links.map(({ parent }) => parent.value).filter((iri) => !placed.has(iri)));
  return [...links, ...[...roots].map((value) => ({ child: { value }, parent: { value: `${OWL}Thing` } }))];
}

async function classes() {
  const children = new Map();
  const notes = [];
  const direct = "SELECT ?child ?parent { ?child dl:directSubClassOf ?parent FILTER(isIRI(?child)) MINUS { ?child rdfs:subClassOf owl:Nothing } } ORDER BY ?child";
  const links = await select(direct).catch(ifUndecided((error) => {
    notes.push(element("p", "", `Only the stated subclasses are shown. The rest is ${error.message}`));
    return statedClasses();
  }));
  for (const { child, parent } of links) {
    if (!children.has(parent.value)) children.set(parent.value, []);
    children.get(parent.value).push(child.value);
  }
  // A branch is built when it is first opened: written out whole, a hierarchy can be exponentially large.
  const branch = (iri, depth) => {
    if (!children.has(iri)) return Object.assign(element("div", "leaf", localName(iri)), { title: iri });
    const node = element("details", "", Object.assign(element("summary", "", localName(iri)), { title: iri }));
    node.addEventListener("toggle", () => node.append(...children.get(iri).map((child) => branch(child, depth + 1))), { once: true });
    node.open = depth < (children.size < 20 ? 4 : 1);
    return node;
  };
  return [...notes, branch(`${OWL}Thing`, 0)];
}

async function findings() {
  const { body } = await post("validate");
  const show = ({ severity, code, message, fix, triples, explanation }) => element("div", "",
    element("p", "", element("b", severity, `${severity} ${code}: `), message),
    element("pre", "", triples.map(({ subject, predicate, object }) => `${subject} ${predicate} ${object} .`).join("\n")),
    explanation.length ? element("details", "", element("summary", "", "why?"), reasonList(explanation)) : "",
    element("p", "", `Fix: ${fix}`));
  const summary = body.undecided ? `Not all checks finished: ${body.undecided}.` : `Findings: ${body.findings.length}.`;
  return [element("p", "", summary), ...body.findings.slice(0, MOST_SHOWN).map(show)];
}

const run = () => fill(byId("results"), results);
const refresh = () => Object.entries({ results, strata, classes, findings }).forEach(([id, make]) => fill(byId(id), make));
const chooseExample = () => { byId("query").value = EXAMPLES[byId("example").value]; };

byId("example").append(...Object.keys(EXAMPLES).map((name) => element("option", "", name)));
byId("example").addEventListener("change", () => { chooseExample(); run(); });
byId("run").addEventListener("click", run);
byId("query").addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run());
byId("token").addEventListener("change", refresh);
chooseExample();
refresh();
