//! Findings on uses of deprecated names: one for each name.

use crate::Input;
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{TermId, Triple, TripleId, local_name};
use rdfsfa_owl::Reading;
use std::collections::BTreeMap;

/// The local names by which vocabularies lead from a name to its successor. The last is OBO's "term replaced by".
const TO_SUCCESSOR: [&str; 3] = ["supersededBy", "isReplacedBy", "IAO_0100001"];
/// The local names of properties whose values are rightly deprecated.
const TO_PREDECESSOR: [&str; 2] = ["supersedes", "replaces"];

pub(crate) fn check(input: &Input<'_>) -> Vec<Finding> {
    let graph = input.graph;
    let (mut deprecated, mut successors) = (HashMap::default(), HashMap::<_, Vec<_>>::default());
    let marks = graph.gather(|id, Triple { subject, predicate, object }| {
        let is_mark = match predicate {
            owl::DEPRECATED => {
                graph.terms.is_literal(object) && matches!(graph.terms.text(object).trim(), "true" | "1")
            }
            rdf::TYPE => matches!(object, owl::DEPRECATED_CLASS | owl::DEPRECATED_PROPERTY),
            _ => false,
        };
        is_mark.then_some((subject, id))
    });
    deprecated.extend(marks.into_iter().rev());
    let replacements = input.triples_with(&input.predicates(|iri| TO_SUCCESSOR.contains(&local_name(iri))));
    let declared = input.ontology.declarations.iter().take_while(|_| !replacements.is_empty());
    let declared: HashSet<_> = declared.map(|declaration| declaration.name).collect();
    for (id, Triple { subject, object, .. }) in replacements {
        successors.entry(subject).or_default().push(object);
        // Data says the same of its documents and data sets, which stay right to name.
        if graph.is_background(id) || declared.contains(&subject) {
            deprecated.entry(subject).or_insert(id);
        }
    }
    deprecated.retain(|&name, _| graph.terms.is_iri(name));

    let backwards = input.predicates(|iri| TO_PREDECESSOR.contains(&local_name(iri)));
    let mut uses = BTreeMap::<TermId, (TripleId, usize)>::new();
    for (id, triple) in input.uses_of(&deprecated.keys().map(|name| name.0).collect()) {
        let Triple { subject, predicate, object } = triple;
        let only_mentions = backwards.contains(predicate.0)
            || matches!(predicate, rdfs::SEE_ALSO | owl::SAME_AS | owl::EQUIVALENT_CLASS | owl::EQUIVALENT_PROPERTY)
            || matches!(predicate, owl::ANNOTATED_SOURCE | owl::ANNOTATED_PROPERTY | owl::ANNOTATED_TARGET);
        // A vocabulary goes on relating the names that it has deprecated. Only its instance data counts.
        let is_own =
            |name| graph.source(deprecated[&name]).map(|file| &file.name) == graph.source(id).map(|file| &file.name);
        let is_type = predicate == rdf::TYPE && input.ontology.reading(id) == Reading::Fact;
        let used = [(predicate, true), (object, is_type)].into_iter().take(2 - usize::from(only_mentions));
        for (name, is_data) in
            used.filter(|(name, _)| deprecated.contains_key(name) && !deprecated.contains_key(&subject))
        {
            if is_data || !is_own(name) {
                uses.entry(name).or_insert((id, 0)).1 += 1;
            }
        }
    }
    let finding = |(name, (first, count)): (TermId, (TripleId, usize))| {
        let mut next: Vec<_> = successors.get(&name).into_iter().flatten().map(|&term| graph.show(term)).collect();
        next.sort_unstable();
        next.dedup();
        let fix = match next.is_empty() {
            true => "the vocabulary names no successor; see what its documentation advises".to_owned(),
            false => format!("use {} in its place", next.join(" or ")),
        };
        let message = format!("{} is deprecated{}", graph.show(name), input.how_often(count));
        Finding::new(Code::DeprecatedTerm, message, fix, [first, deprecated[&name]])
    };
    uses.into_iter().map(finding).collect()
}
