//! Reads the rules that an ontology has in the RDF syntax of [SWRL](https://www.w3.org/submissions/SWRL/), section 6.

mod built_ins;
mod numbers;

use crate::model::bound;
use crate::{Body, Call, Origin, Rule, Slot, Step};
use built_ins::{BuiltIn, InRange};
use foldhash::HashMap;
use oxrdf::NamedNodeRef;
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::vocab::{SWRL_NAMESPACE, owl, rdf, rdfs};
use rdfsfa_graph::{Graph, TermId, TripleId};
use rdfsfa_owl::{Class, Ontology};
use std::collections::BTreeSet;
use std::sync::Arc;

const BUILT_IN_NAMESPACE: &str = "http://www.w3.org/2003/11/swrlb#";

/// Why a rule is left out: the code, the message after the rule's name, and the fix.
struct Fault(Code, String, &'static str);

fn malformed(message: impl Into<String>) -> Fault {
    Fault(Code::Malformed, message.into(), "write it as SWRL's RDF syntax has it")
}

/// The triples of SWRL's vocabulary by subject: each one's local name, and its id.
type Parts<'a> = HashMap<TermId, Vec<(&'a str, TripleId)>>;

struct Reader<'a> {
    graph: &'a Graph,
    ontology: &'a Ontology,
    parts: &'a Parts<'a>,
    variables: Vec<TermId>,
    used: Vec<TripleId>,
}

enum Atom {
    Triple([Slot; 3]),
    Range(Call),
    BuiltIn(BuiltIn, Vec<Slot>),
}

/// A rule that cannot be run.
pub struct Unused {
    pub finding: Finding,
    /// A rule that gives at least what this one would: it lacks the body's atoms that cannot be read, and gives
    /// `owl:Nothing` for those of the head.
    pub stronger: Option<Rule>,
}

/// The rules that can be used, and the others.
pub fn read(graph: &Graph, ontology: &Ontology) -> (Vec<Rule>, Vec<Unused>) {
    let (mut parts, mut rules, mut unused) = (Parts::default(), Vec::new(), Vec::new());
    for (id, triple) in graph.iter().take_while(|_| !ontology.rules.is_empty()) {
        let name = if triple.predicate == rdf::TYPE { triple.object } else { triple.predicate };
        let local =
            if name == rdfs::LABEL { Some("label") } else { graph.terms.text(name).strip_prefix(SWRL_NAMESPACE) };
        local.into_iter().for_each(|local| parts.entry(triple.subject).or_default().push((local, id)));
    }
    for &id in ontology.rules.iter() {
        let mut reader = Reader { graph, ontology, parts: &parts, variables: Vec::new(), used: vec![id] };
        let mut rule = reader.empty_rule(id);
        let finding = match reader.fill(graph.triple(id).subject, &mut rule) {
            Err(Fault(code, message, fix)) => Some(rule.finding(code, &format!("{message}, so it is not used"), fix)),
            Ok(()) => rule.unsafety(Code::OutsideDl),
        };
        match finding {
            Some(finding) => unused.push(Unused { finding, stronger: reader.stronger(id) }),
            None => rules.push(rule),
        }
    }
    (rules, unused)
}

impl Reader<'_> {
    fn find(&self, node: TermId, local: &str) -> Option<TripleId> {
        self.parts.get(&node)?.iter().find(|part| part.0 == local).map(|part| part.1)
    }

    fn part(&mut self, node: TermId, local: &str) -> Result<TermId, Fault> {
        let id = self.find(node, local).ok_or_else(|| malformed(format!("lacks a swrl:{local}")))?;
        self.used.push(id);
        Ok(self.graph.triple(id).object)
    }

    fn list(&mut self, node: TermId, local: &str) -> Result<Vec<TermId>, Fault> {
        let head = self.part(node, local)?;
        self.ontology
            .list(head, &mut self.used)
            .ok_or_else(|| malformed(format!("has a broken list after swrl:{local}")))
    }

    fn empty_rule(&self, id: TripleId) -> Rule {
        let (graph, node) = (self.graph, self.graph.triple(id).subject);
        let label =
            self.find(node, "label").map(|id| graph.triple(id).object).or(graph.terms.is_iri(node).then_some(node));
        let name = match (label, graph.place(id)) {
            (Some(label), _) => format!("the rule {}", graph.show(label)),
            (None, Some(place)) => format!("the rule at {place}"),
            (None, None) => "a SWRL rule".to_owned(),
        };
        let (text, variables, bodies, head) = Default::default();
        Rule { name, text, origin: Origin::Triples(vec![id]), variables, bodies, head }
    }

    fn fill(&mut self, node: TermId, rule: &mut Rule) -> Result<(), Fault> {
        let mut side = |local| -> Result<(Vec<_>, Vec<_>), Fault> {
            self.list(node, local)?.into_iter().map(|atom| self.atom(atom)).collect()
        };
        let ((body, body_text), (head, head_text)) = (side("body")?, side("head")?);
        for atom in head {
            let Atom::Triple(triple) = atom else {
                let fix = "test values in the body, and have the head give a class or a property";
                return Err(Fault(Code::UnusedAxiom, "has a built-in or a data range in its head".to_owned(), fix));
            };
            rule.head.push(triple);
        }
        rule.variables = self.variables.iter().map(|&variable| self.show(variable)).collect();
        // An empty head says that the body never holds.
        if rule.head.is_empty() {
            rule.head.push([
                Slot::Variable(rule.variables.len()),
                self.constant(rdf::TYPE),
                self.constant(owl::NOTHING),
            ]);
            rule.variables.push("_:case".to_owned());
        }
        rule.bodies = vec![self.body(body)];
        rule.text = format!("{} -> {}", body_text.join(", "), head_text.join(", ")).trim().to_owned();
        rule.origin = Origin::Triples(std::mem::take(&mut self.used));
        Ok(())
    }

    fn stronger(&mut self, id: TripleId) -> Option<Rule> {
        let node = self.graph.triple(id).subject;
        let mut side = |local| {
            let atoms = self.list(node, local).ok()?.into_iter().map(|atom| self.atom(atom));
            let triples = atoms.map(|atom| if let Ok((Atom::Triple(triple), _)) = atom { Some(triple) } else { None });
            Some(triples.collect::<Vec<_>>())
        };
        let (body, head) = (side("body")?, side("head")?);
        let nothing = || vec![[owl::THING, rdf::TYPE, owl::NOTHING].map(|term| self.constant(term))];
        Some(Rule {
            variables: self.variables.iter().map(|&variable| self.show(variable)).collect(),
            bodies: vec![body.into_iter().flatten().map(Step::Match).collect()],
            head: head.into_iter().collect::<Option<Vec<_>>>().filter(|head| !head.is_empty()).unwrap_or_else(nothing),
            ..self.empty_rule(id)
        })
    }

    /// A built-in gives its first argument a value if nothing else does, and inequality is asked rather than listed.
    fn body(&self, atoms: Vec<Atom>) -> Body {
        let (mut body, mut differences, mut built_ins) = (Body::new(), Vec::new(), Vec::new());
        for atom in atoms {
            match atom {
                Atom::Triple(triple) if triple[1] == self.constant(owl::DIFFERENT_FROM) => differences.push(triple),
                Atom::Triple(triple) => body.push(Step::Match(triple)),
                Atom::Range(call) => body.push(Step::Test(call)),
                Atom::BuiltIn(built_in, arguments) => built_ins.push((built_in, arguments)),
            }
        }
        let are_bound = |body: &Body, slots: &[Slot]| {
            let bound = bound(body, &BTreeSet::new());
            crate::model::variables(slots).all(|variable| bound.contains(&variable))
        };
        for triple in differences {
            body.push(if are_bound(&body, &triple) { Step::Check(triple) } else { Step::Match(triple) });
        }
        let giving = |body: &Body, (built_in, arguments): &(BuiltIn, Vec<Slot>)| match arguments[..] {
            [Slot::Variable(first), ref rest @ ..] if !are_bound(body, &arguments[..1]) && are_bound(body, rest) => {
                Some(Step::Bind(Call { function: Arc::new(built_in.result()?), arguments: rest.to_vec() }, first))
            }
            _ => None,
        };
        while let Some(bind) = built_ins.iter().find_map(|built_in| giving(&body, built_in)) {
            body.push(bind);
        }
        body.extend(
            built_ins
                .into_iter()
                .map(|(built_in, arguments)| Step::Test(Call { function: Arc::new(built_in), arguments })),
        );
        body
    }

    fn constant(&self, term: TermId) -> Slot {
        Slot::Constant(self.graph.terms.get(term).into_owned())
    }

    fn slot(&mut self, term: TermId) -> Slot {
        let Some(declaration) = self.find(term, "Variable") else { return self.constant(term) };
        Slot::Variable(self.variables.iter().position(|&known| known == term).unwrap_or_else(|| {
            self.used.push(declaration);
            self.variables.push(term);
            self.variables.len() - 1
        }))
    }

    fn show(&self, term: TermId) -> String {
        match self.find(term, "Variable") {
            Some(_) => format!("?{}", self.graph.terms.text(term).rsplit(['#', '/', ':']).next().unwrap_or_default()),
            None => self.ontology.show_node(self.graph, term),
        }
    }

    /// The atom, and its text.
    fn atom(&mut self, node: TermId) -> Result<(Atom, String), Fault> {
        let kinds = [
            "ClassAtom",
            "IndividualPropertyAtom",
            "DatavaluedPropertyAtom",
            "SameIndividualAtom",
            "DifferentIndividualsAtom",
            "DataRangeAtom",
            "BuiltinAtom",
        ];
        let typing = kinds.into_iter().find_map(|kind| Some((kind, self.find(node, kind)?)));
        let (kind, typing) = typing.ok_or_else(|| malformed("has an atom of no known type"))?;
        self.used.push(typing);
        let (name, arguments) = match kind {
            "BuiltinAtom" => (self.part(node, "builtin")?, self.list(node, "arguments")?),
            "ClassAtom" => (self.part(node, "classPredicate")?, vec![self.part(node, "argument1")?]),
            "DataRangeAtom" => (self.part(node, "dataRange")?, vec![self.part(node, "argument1")?]),
            _ => {
                let name = match kind {
                    "SameIndividualAtom" => owl::SAME_AS,
                    "DifferentIndividualsAtom" => owl::DIFFERENT_FROM,
                    _ => self.part(node, "propertyPredicate")?,
                };
                (name, vec![self.part(node, "argument1")?, self.part(node, "argument2")?])
            }
        };
        self.used.extend(self.ontology.expression_triples(self.graph, name));
        let text = format!(
            "{}({})",
            self.show(name),
            arguments.iter().map(|&term| self.show(term)).collect::<Vec<_>>().join(", ")
        );
        let mut slots: Vec<_> = arguments.into_iter().map(|term| self.slot(term)).collect();
        let unreadable = |finding: Box<Finding>| {
            Fault(finding.code, format!("has an atom in which {}", finding.message), "correct the atom")
        };
        let atom = match kind {
            "BuiltinAtom" => Atom::BuiltIn(self.built_in(name, slots.len())?, slots),
            "DataRangeAtom" => {
                let range = self.ontology.data_range(self.graph, name).map_err(unreadable)?;
                let values = self
                    .ontology
                    .literals
                    .datatypes()
                    .compile(&range)
                    .map_err(|error| malformed(format!("has a wrong data range: {error}")))?;
                Atom::Range(Call {
                    function: Arc::new(InRange(values, self.ontology.literals.clone())),
                    arguments: slots,
                })
            }
            "ClassAtom" => {
                let class: Class = self.ontology.class(self.graph, name).map_err(unreadable)?;
                Atom::Triple([
                    slots.swap_remove(0),
                    self.constant(rdf::TYPE),
                    self.constant(class.name().unwrap_or(name)),
                ])
            }
            _ => {
                let role = self.ontology.inverted(name);
                slots.rotate_left(usize::from(role.is_some()));
                Atom::Triple([slots[0].clone(), self.constant(role.unwrap_or(name)), slots[1].clone()])
            }
        };
        Ok((atom, text))
    }

    fn built_in(&self, name: TermId, arguments: usize) -> Result<BuiltIn, Fault> {
        let shown = || self.graph.prefixes.abbreviate(NamedNodeRef::new_unchecked(self.graph.terms.text(name)).into());
        let local = self.graph.terms.text(name).strip_prefix(BUILT_IN_NAMESPACE);
        let built_in =
            local.and_then(|local| BuiltIn::named(local, self.ontology.literals.clone())).ok_or_else(|| {
                let fix = "use the comparisons, the arithmetic and the string built-ins of swrlb:";
                Fault(Code::UnusedAxiom, format!("uses the built-in {}, which is not supported", shown()), fix)
            })?;
        if built_in.takes(arguments) {
            Ok(built_in)
        } else {
            Err(malformed(format!("gives {} a wrong number of arguments", shown())))
        }
    }
}
