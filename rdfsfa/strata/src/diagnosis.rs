//! Decides what to blame for the conflicts: single triples, or a class or property that crosses strata all over.

use crate::cycles::{Cycle, IncidenceGraph};
use crate::names::Node;
use crate::solve::{Solution, solve};
use crate::ties::Ties;
use crate::wording::Wording;
use foldhash::HashMap;
use rdfsfa_findings::{EXAMPLES, Finding};

/// Each crossing name costs another pass over the input.
const MOST_CROSSING_NAMES: usize = 24;

/// A name crosses strata, rather than having a few wrong triples, if one in this many of its uses is on a cycle.
const CROSSING_SHARE: usize = 50;

pub(crate) fn clashes(mut ties: Ties<'_>, solution: &Solution) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut retried = None;
    loop {
        let solution = retried.as_ref().unwrap_or(solution);
        if solution.conflicts.is_empty() {
            return findings;
        }
        let incidence = IncidenceGraph::new(&ties, solution);
        let (cycles, unexamined) = incidence.cycles(ties.ground(), &solution.conflicts);
        let wording = Wording { ties: &ties, incidence: &incidence, conflicts: solution.conflicts.len() };
        match crossing_name(&ties, &incidence, &cycles)
            .filter(|_| findings.len() < MOST_CROSSING_NAMES && !ties.graph.is_excerpt)
        {
            Some((node, through)) => {
                findings.push(wording.crossing(node, &through));
                ties.exempt.insert(ties.names.name(node).0);
                retried = Some(solve(&ties));
            }
            None => {
                findings.extend(cycles.iter().map(|cycle| wording.cycle(cycle)));
                if let Some(last) = findings.last_mut().filter(|_| unexamined > 0) {
                    last.message +=
                        &format!("; {unexamined} more names clash, and will be shown once these are mended");
                }
                return findings;
            }
        }
    }
}

/// The class or property that most cycles pass through, with those cycles.
fn crossing_name<'a>(
    ties: &Ties<'_>,
    incidence: &IncidenceGraph,
    cycles: &'a [Cycle],
) -> Option<(Node, Vec<&'a Cycle>)> {
    let mut through = HashMap::<Node, Vec<&Cycle>>::default();
    for cycle in cycles {
        let mut nodes: Vec<_> = cycle.ties.iter().flat_map(|&tie| ties.nodes(tie)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        for node in nodes.into_iter().filter(|&node| ties.names.predicate(node).is_some()) {
            through.entry(node).or_default().push(cycle);
        }
    }
    through
        .into_iter()
        .filter(|(node, cycles)| cycles.len() > EXAMPLES && cycles.len() * CROSSING_SHARE >= incidence.degree(*node))
        .max_by_key(|(node, cycles)| (cycles.len(), std::cmp::Reverse(*node)))
}
