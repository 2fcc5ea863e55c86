//! One warning for each schema or import that does not fit strata, with one of its clashes.

use crate::cycles::IncidenceGraph;
use crate::solve::{Conflict, solve};
use crate::ties::{Tie, Ties};
use crate::wording::Wording;
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::TripleId;
use std::collections::BTreeMap;

/// How many of a file's conflicts are traced, to show the shortest.
const MOST_TRACED: usize = 16;

pub(crate) fn unstratified(ties: &Ties<'_>, is_strict: bool) -> Vec<Finding> {
    let solution = solve(ties);
    if solution.conflicts.is_empty() {
        return Vec::new();
    }
    let file = |id: TripleId| ties.graph.source(id).map_or("", |source| source.name.as_str());
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for &conflict in &solution.conflicts {
        by_file.entry(place(ties, conflict).map(file)).or_default().push(conflict);
    }
    let incidence = IncidenceGraph::new(ties, &solution);
    let wording = Wording { ties, incidence: &incidence, conflicts: solution.conflicts.len() };
    let mut examples = BTreeMap::<_, Finding>::new();
    for conflicts in by_file.values() {
        let sample: Vec<_> = conflicts.iter().copied().step_by(conflicts.len().div_ceil(MOST_TRACED)).collect();
        for clash in incidence.cycles(ties.ground(), &sample).0.iter().map(|cycle| wording.alone(cycle)) {
            // The name may come from a sound vocabulary, so the clash is laid to the file that has most of it.
            let share = |name: &&str| clash.triples.iter().filter(|&&id| file(id) == *name).count();
            let Some(owner) = clash.triples.iter().rev().map(|&id| file(id)).max_by_key(share) else { continue };
            if examples.get(owner).is_none_or(|known| clash.triples.len() < known.triples.len()) {
                examples.insert(owner, clash);
            }
        }
    }
    let warning = |(owner, mut clash): (&str, Finding)| {
        clash.triples.sort_by_key(|&id| file(id) != owner);
        let message = format!("the vocabulary {owner} does not fit fixed strata; for example, {}", clash.message);
        let fix = match is_strict {
            true => "mend the vocabulary, or go without --deny unstratified-vocabulary",
            false => "none is needed, as the data is not blamed for this; --allow unstratified-vocabulary hides it",
        };
        Finding { steps: clash.steps, ..Finding::new(Code::UnstratifiedVocabulary, message, fix, clash.triples) }
    };
    examples.into_iter().map(warning).collect()
}

fn place(ties: &Ties<'_>, conflict: Conflict) -> Option<TripleId> {
    match conflict {
        Conflict::Tie(Tie::Pun { predicate: node, .. }) | Conflict::BelowGround(node) => {
            ties.names.predicate(node).map(|predicate| predicate.first_use)
        }
        Conflict::Tie(tie) => ties.triples(&tie).first().copied(),
        Conflict::BelowFloor(floor) => Some(floor.triple),
    }
}
