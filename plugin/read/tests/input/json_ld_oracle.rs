//! Random documents, read here and by oxjsonld.
//!
//! They avoid what oxjsonld reads otherwise than the specification: a list under an undefined key, an `@id` in a type
//! map, an outermost `@graph` beside undefined keys, and an index, nested or reverse property that a context
//! redefines for one node.

use crate::load;
use fastrand::Rng;
use oxjsonld::JsonLdParser;
use oxrdf::Dataset;
use oxrdf::dataset::CanonicalizationAlgorithm;
use rdfsfa_read::Loaded;

const CONTEXT: &str = r#"{"e": "http://e/x/", "id": "@id", "type": "@type", "nothing": null, "plain": "e:plain",
    "link": {"@id": "e:link", "@type": "@id"}, "word": {"@id": "e:word", "@type": "@vocab"},
    "typed": {"@id": "e:typed", "@type": "e:T"}, "german": {"@id": "e:german", "@language": "de"},
    "json": {"@id": "e:json", "@type": "@json"}, "back": {"@reverse": "e:back"}, "nest": "@nest",
    "list": {"@id": "e:list", "@container": "@list"}, "graph": {"@id": "e:graph", "@container": "@graph"},
    "languages": {"@id": "e:languages", "@container": "@language"}, "index": {"@id": "e:index", "@container": "@index"},
    "ids": {"@id": "e:ids", "@container": "@id"}, "types": {"@id": "e:types", "@container": "@type"},
    "by": {"@id": "e:by", "@container": "@index", "@index": "german"},
    "graphs": {"@id": "e:graphs", "@container": ["@graph", "@id"]},
    "scoping": {"@id": "e:scoping", "@context": {"plain": "e:underProperty", "@language": "fr"}},
    "Scoping": {"@id": "e:Scoping", "@context": {"plain": "e:underType"}}}"#;
const LOCAL_CONTEXTS: [&str; 5] = [
    r#"{"@vocab": "http://e/v#"}"#,
    r#"{"@base": "sub/", "@language": "en"}"#,
    r#"{"plain": "e:local", "other": "urn:other"}"#,
    r#"[{"@vocab": null}, {"@language": null}]"#,
    r#"{"@propagate": false, "plain": "e:once"}"#,
];
const IDS: [&str; 7] = [r#""a""#, r#""../b""#, r##""#c""##, r#""e:d""#, r#""_:e""#, r#""urn:f""#, r#""plain""#];
const SCALARS: [&str; 8] = [r#""a""#, r#""e:b""#, r#""plain""#, "true", "12", "-0.50", "3e2", "1e30"];

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.0.usize(..choices.len())].to_owned()
    }

    fn some(&mut self, mut one: impl FnMut(&mut Self) -> String) -> String {
        if self.0.bool() {
            return one(self);
        }
        format!("[{}]", (0..self.0.usize(..3)).map(|_| one(self)).collect::<Vec<_>>().join(", "))
    }

    fn value(&mut self, depth: u32) -> String {
        match self.0.u8(..if depth == 0 { 5 } else { 9 }) {
            0..3 => self.pick(&SCALARS),
            3 => format!(r#"{{"@value": "v", {}}}"#, self.pick(&[r#""@language": "en-GB""#, r#""type": "e:T""#])),
            4 => format!(r#"{{"@id": {}}}"#, self.pick(&IDS)),
            5 => format!(r#"{{"@list": [{}]}}"#, self.value(depth - 1)),
            _ => self.node(depth - 1, None),
        }
    }

    fn entry(&mut self, key: &str, depth: u32) -> String {
        let nodes = |writer: &mut Self| writer.some(|writer| writer.node(depth.saturating_sub(1), None));
        let value = match key {
            "id" => self.pick(&IDS),
            "type" => self.some(|writer| writer.pick(&[r#""e:C""#, r#""D""#, r#""Scoping""#])),
            "json" => self.pick(&[r#"{"b": [1.50, null], "a": "\t"}"#, "[1e2]", "false"]),
            "languages" => r#"{"en": "a", "de": ["b", null], "@none": "c"}"#.to_owned(),
            "index" => format!(r#"{{"k": {}}}"#, self.some(|writer| writer.value(depth))),
            "other" | "nothing" => self.pick(&SCALARS),
            "types" => format!(r#"{{{}: {{{}}}}}"#, self.pick(&IDS), self.entry("link", depth)),
            "by" => format!(r#"{{{}: {{{}}}}}"#, self.pick(&IDS), self.entry("id", depth)),
            "ids" | "graphs" => format!(r#"{{{}: {}}}"#, self.pick(&IDS), nodes(self)),
            "back" | "graph" | "@graph" | "@included" => nodes(self),
            "@reverse" => format!(r#"{{"link": {}}}"#, nodes(self)),
            "nest" => format!("{{{}}}", self.entry("link", depth)),
            _ => self.some(|writer| writer.value(depth)),
        };
        format!("\"{key}\": {value}")
    }

    fn node(&mut self, depth: u32, context: Option<&str>) -> String {
        let flat = "id id type plain link word typed german json list languages index scoping other nothing e:p nest";
        let deep = if depth == 0 { "" } else { "ids types by graphs back graph @graph @included @reverse" };
        let all: Vec<_> = flat.split(' ').chain(deep.split_whitespace()).collect();
        let mut keys: Vec<_> = (0..self.0.usize(1..5)).map(|_| self.pick(&all)).collect();
        keys.sort();
        keys.dedup();
        let mut entries: Vec<_> = keys.iter().map(|key| self.entry(key, depth)).collect();
        let local = (self.0.u8(..6) == 0).then(|| self.pick(&LOCAL_CONTEXTS));
        entries.extend(context.or(local.as_deref()).map(|context| format!("\"@context\": {context}")));
        entries.extend(context.map(|_| r#""e:outermost": true"#.to_owned()));
        self.0.shuffle(&mut entries);
        format!("{{{}}}", entries.join(", "))
    }
}

fn quads(Loaded { graph, .. }: &Loaded) -> Dataset {
    let line = |(id, triple): (_, rdfsfa_graph::Triple)| {
        let terms = triple.parts().into_iter().chain(graph.graph_name(id));
        terms.map(|term| format!("{} ", graph.terms.get(term))).collect::<String>() + ".\n"
    };
    oxttl::NQuadsParser::new().for_slice(&graph.iter().map(line).collect::<String>()).map(Result::unwrap).collect()
}

#[test]
fn oxjsonld_reads_the_same_quads() {
    for seed in 0..600 {
        let text = Writer(Rng::with_seed(seed)).node(1 + (seed % 2) as u32, Some(CONTEXT));
        let parser = JsonLdParser::new().with_base_iri("http://e/").unwrap();
        let mut theirs = parser.for_slice(&text).collect::<Result<Dataset, _>>().unwrap();
        let mut ours = quads(&load("a.jsonld", &text).unwrap());
        theirs.canonicalize(CanonicalizationAlgorithm::Unstable);
        ours.canonicalize(CanonicalizationAlgorithm::Unstable);
        assert!(ours == theirs, "{text}\ngives\n{ours}and not\n{theirs}");
    }
}
