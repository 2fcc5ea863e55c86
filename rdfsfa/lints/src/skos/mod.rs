//! The integrity conditions of the [SKOS Reference](https://www.w3.org/TR/skos-reference/) that OWL cannot say: S13,
//! S14, S27 and S46.

mod labels;
mod links;
mod relations;

use crate::Input;
use rdfsfa_budget::Undecided;
use rdfsfa_findings::{Cause, Code, Finding};
use rdfsfa_graph::{Triple, TripleId};

const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";

pub(crate) fn check(input: &Input<'_>, found: &mut Vec<Finding>) -> Result<(), Undecided> {
    found.extend(labels::check(input));
    relations::related_to_ancestors(input, found)?;
    relations::exact_and_other_matches(input, found)
}

/// The statements of these SKOS properties, and of those that the input puts below them.
fn statements(input: &Input<'_>, locals: &[&str]) -> Vec<(TripleId, Triple)> {
    let names = locals.iter().filter_map(|local| input.graph.terms.find_iri(&format!("{SKOS}{local}")));
    input.triples_with(&input.told.below(names).into_iter().map(|name| name.0).collect())
}

fn breach(condition: &str, message: String, fix: &str, triples: impl IntoIterator<Item = TripleId>) -> Finding {
    let finding = Finding::new(Code::SkosIntegrity, format!("{message} (SKOS {condition})"), fix, triples);
    Finding { cause: Some(Cause::Other(format!("SKOS {condition}"))), ..finding }
}
