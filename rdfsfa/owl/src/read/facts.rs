//! The last pass: tells facts from annotations among the triples of plain data.

use super::Schema;
use super::axioms::Output;
use super::sort::{Sorted, reserved};
use crate::built_in::{self, is_built_in};
use crate::{Class, Fact, FactKind, PropertyKind, Reading};
use foldhash::HashMap;
use rdfsfa_findings::{Code, EXAMPLES, Finding, schema_is_to_blame};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, TermId, Triple, TripleId};
use std::collections::BTreeMap;

pub(super) fn read(graph: &Graph, schema: &Schema, sorted: &Sorted, output: &mut Output) -> Vec<Fact> {
    let terms = &graph.terms;
    let kinds: HashMap<_, _> = sorted.usage.keys().map(|&name| (name, schema.kinds.property(terms, name))).collect();
    let mut is_datatype = HashMap::default();
    let mut facts = Vec::with_capacity(output.readings.iter().filter(|&&reading| reading == Reading::Fact).count());
    let mut misfits = BTreeMap::<TermId, Vec<TripleId>>::new();
    for (id, written) in graph.iter() {
        if output.readings[id.index()] != Reading::Fact {
            continue;
        }
        let Triple { subject, predicate, object } = schema.vocabulary.plain(written);
        let fact = |kind, name, object| Some(Fact { kind, subject, name, object, triple: id });
        let remark = || match kinds.get(&predicate) {
            Some(PropertyKind::Annotation | PropertyKind::Undescribed) => (Reading::Annotation, None),
            _ => (Reading::Remark, None),
        };
        let (reading, fact) = if sorted.headers.contains(&subject) {
            remark()
        } else if predicate == rdf::TYPE {
            if is_built_in(subject) && terms.text(object).starts_with(owl::NAMESPACE) {
                // A declaration with a name that OWL lacks, which is reported as that.
                (Reading::Unused, None)
            } else if is_built_in(subject) {
                output.findings.push(reserved(graph, id));
                (Reading::Unused, None)
            } else if *is_datatype.entry(object).or_insert_with(|| schema.kinds.is_datatype(terms, object)) {
                misfits.entry(object).or_default().push(id);
                (Reading::Unused, None)
            } else {
                let class = Class::of(object).name().unwrap_or(owl::THING);
                (Reading::Fact, fact(FactKind::Type, class, class))
            }
        } else {
            match (kinds[&predicate], terms.is_literal(object)) {
                (PropertyKind::Annotation, _) => (Reading::Annotation, None),
                (PropertyKind::Undescribed, true) => (Reading::Note, None),
                // A remark on a built-in name gives it no meaning, and the name is in no one stratum.
                _ if is_built_in(subject) || built_in::is_datatype(terms, subject) => remark(),
                (kind, true) if kind.takes_data() => (Reading::Fact, fact(FactKind::Value, predicate, object)),
                (kind, false) if kind.takes_objects() => (Reading::Fact, fact(FactKind::Link, predicate, object)),
                _ => {
                    misfits.entry(predicate).or_default().push(id);
                    (Reading::Unused, None)
                }
            }
        };
        output.readings[id.index()] = reading;
        facts.extend(fact);
    }
    for (name, triples) in misfits {
        let total = sorted.usage.get(&name).map_or(triples.len(), |usage| usage.objects + usage.literals);
        let evidence = schema.evidence.get(&name).copied();
        if schema_is_to_blame(triples.len(), total) {
            let mut finding =
                misfit(graph, name, triples[0], evidence.into_iter().chain(triples[..EXAMPLES].iter().copied()));
            finding.message += &format!("; so do {} more of the {total} triples that use it", triples.len() - 1);
            output.findings.push(finding);
        } else {
            output.findings.extend(triples.iter().map(|&id| misfit(graph, name, id, [id].into_iter().chain(evidence))));
        }
    }
    facts
}

/// A triple whose value or subject is of the wrong sort for the property or datatype `name`.
fn misfit(graph: &Graph, name: TermId, id: TripleId, shown: impl Iterator<Item = TripleId>) -> Finding {
    let Triple { subject, predicate, object } = graph.triple(id);
    let (is_typing, name, subject, value) =
        (name != predicate, graph.show(name), graph.show(subject), graph.show(object));
    let (message, fix) = if is_typing {
        (
            format!("{name} is a datatype, but a triple gives it the object {subject} as a member"),
            format!("write the value as a literal, as in \"...\"^^{name}, or make {name} a class"),
        )
    } else if graph.terms.is_literal(object) {
        (
            format!("{name} is an object property, but a triple gives it the literal {value}"),
            format!("name the value with an IRI, or use a datatype property in place of {name}"),
        )
    } else {
        (
            format!("{name} is a datatype property, but a triple gives it the object {value}"),
            format!("write the value as a literal, or use an object property in place of {name}"),
        )
    };
    Finding::new(Code::KindClash, message, fix, shown)
}
