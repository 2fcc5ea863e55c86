//! S13: the preferred, alternative and hidden labels of a resource are pairwise disjoint.
//! S14: a resource has at most one preferred label for each language tag.

use super::{breach, statements};
use crate::Input;
use crate::repeats::Repeats;
use rdfsfa_findings::Finding;

const KINDS: [&str; 3] = ["prefLabel", "altLabel", "hiddenLabel"];

pub(super) fn check(input: &Input<'_>) -> Vec<Finding> {
    let (graph, mut labels, mut found) = (input.graph, Vec::new(), Repeats::new());
    for kind in KINDS {
        let literals =
            statements(input, &[kind]).into_iter().filter(|(_, triple)| graph.terms.is_literal(triple.object));
        labels.extend(literals.map(|(id, triple)| (triple.subject, triple.object, kind, id)));
    }
    labels.sort_unstable();
    labels.dedup_by_key(|&mut (subject, label, kind, _)| (subject, label, kind));
    for own in labels.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > 1) {
        let name = || graph.show(own[0].0);
        for alike in own.chunk_by(|a, b| a.1 == b.1).filter(|alike| alike.len() > 1) {
            found.add("S13", || {
                let (label, first, second) = (graph.show(alike[0].1), alike[0].2, alike[1].2);
                let message = format!("{} has {label} both as its {first} and as its {second}", name());
                breach("S13", message, "keep it as one kind of label only", alike.iter().map(|label| label.3))
            });
        }
        let language = |label| graph.terms.literal(label).and_then(|literal| literal.language());
        let mut preferred: Vec<_> =
            own.iter().filter(|label| label.2 == KINDS[0]).map(|label| (language(label.1), label.3)).collect();
        preferred.sort_unstable();
        for alike in preferred.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            found.add("S14", || {
                let language = alike[0].0.map_or("without a language tag".to_owned(), |tag| format!("tagged @{tag}"));
                let message = format!("{} has {} preferred labels {language}", name(), alike.len());
                breach(
                    "S14",
                    message,
                    "keep one, and make the others skos:altLabel",
                    alike.iter().rev().map(|label| label.1),
                )
            });
        }
    }
    found.finish()
}
