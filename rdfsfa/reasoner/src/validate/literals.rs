//! Findings on literals and their datatypes.

use crate::input::Input;
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Code, Finding, counted};
use rdfsfa_graph::vocab::{owl, rdf, rdfs, xsd};
use rdfsfa_graph::{Graph, TermId, TripleId};
use rdfsfa_owl::Reading;

pub(super) fn ill_typed(input: &Input) -> Vec<Finding> {
    let (graph, mut seen) = (&input.graph, HashSet::default());
    let finding = |(id, _)| ill_typed_literal(graph, id, &input.ontology.ill_typed[&graph.triple(id).object]);
    input.ill_typed.iter().copied().filter(|&(id, _)| seen.insert(graph.triple(id))).map(finding).collect()
}

/// The finding on a triple whose object has no value, for this reason.
pub fn ill_typed_literal(graph: &Graph, triple: TripleId, reason: &str) -> Finding {
    let message = format!("{} has no value: {reason}", graph.show(graph.triple(triple).object));
    Finding::new(Code::IllTypedLiteral, message, "correct the value, or give it a datatype that has it", [triple])
}

/// One warning for each datatype without known values that types a literal, or is a range without being declared.
pub(super) fn unknown_datatypes(input: &Input) -> Vec<Finding> {
    let (graph, ontology, terms) = (&input.graph, &input.ontology, input.terms());
    let mut uses = HashMap::<TermId, Option<(TripleId, usize)>>::default();
    for (id, triple) in graph.iter() {
        let datatype = match terms.datatype(triple.object) {
            Some(xsd::STRING | rdf::LANG_STRING) => continue,
            Some(datatype) => datatype,
            None if matches!(triple.predicate, rdfs::RANGE | owl::ON_DATATYPE) && is_undeclared_datatype(input, id) => {
                triple.object
            }
            None => continue,
        };
        let is_unknown = || datatype != rdfs::LITERAL && !ontology.literals.knows(terms.text(datatype));
        if let Some((_, count)) = uses.entry(datatype).or_insert_with(|| is_unknown().then_some((id, 0))) {
            *count += 1;
        }
    }
    let finding = |(datatype, found): (TermId, Option<(TripleId, usize)>)| {
        let ((first, count), name) = (found?, graph.show(datatype));
        let is_described = || graph.background_triples().any(|(_, triple)| triple.subject == datatype);
        let fix = match rdfsfa_lints::nearest_datatype(terms.text(datatype)).filter(|_| !is_described()) {
            Some(meant) => format!("did you mean {meant}?"),
            None => format!("to have them checked, define {name} with owl:onDatatype and facets"),
        };
        let count = if graph.is_excerpt { String::new() } else { format!(" ({})", counted(count, "triple")) };
        let message = format!("the datatype {name} is unknown, so values are not checked against it{count}");
        Some(Finding::new(Code::UnknownDatatype, message, fix, [first]))
    };
    uses.into_iter().filter_map(finding).collect()
}

fn is_undeclared_datatype(input: &Input, id: TripleId) -> bool {
    let (triple, terms, kinds) = (input.graph.triple(id), input.terms(), input.ontology.kinds());
    let is_data = triple.predicate == owl::ON_DATATYPE || kinds.property(terms, triple.subject).takes_data();
    let is_declared = kinds.is_datatype(terms, triple.object) && !terms.text(triple.object).starts_with(xsd::NAMESPACE);
    is_data
        && !is_declared
        && terms.is_iri(triple.object)
        && triple.object != rdfs::RESOURCE
        && input.ontology.reading(id) == Reading::Logical
}
