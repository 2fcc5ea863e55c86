//! The unsatisfiable core of a clash, found by deleting the constraints that it does not need.

use super::graph::Graph;
use crate::{Datatypes, Variable};
use rdfsfa_budget::Budget;

/// The limit on the trials, each weighed by its size. Past it the culprits are still right, but may not be minimal.
const MAX_WORK: usize = 200_000;

pub(super) fn minimise(
    datatypes: &Datatypes,
    variables: &[Variable],
    graph: &Graph,
    mut involved: Vec<usize>,
    budget: &Budget,
) -> Vec<(usize, usize)> {
    involved.sort_unstable();
    let of = |variable: usize| (0..variables[variable].constraints.len()).map(move |index| (variable, index));
    let mut work = 0;
    shrink(involved.into_iter().flat_map(of).collect(), |rest| {
        if work >= MAX_WORK {
            return None;
        }
        let (mut nodes, mut trial) = (Vec::new(), Vec::new());
        for own in rest.chunk_by(|left, right| left.0 == right.0) {
            let variable = &variables[own[0].0];
            nodes.push(own[0].0);
            trial.push((own.iter().map(|(_, index)| &variable.constraints[*index]).collect(), variable.count));
            work += own.len() + graph.neighbours(own[0].0).len();
        }
        datatypes.find_clash(&trial, &graph.induced(&nodes), budget).ok().map(|clash| clash.is_some())
    })
}

/// Drops runs of constraints, halving their length, for as long as the rest still clash. Later constraints go first,
/// which lets a tableau jump further back. It stops when `clashes` gives no answer.
pub(crate) fn shrink<T: Clone>(mut culprits: Vec<T>, mut clashes: impl FnMut(&[T]) -> Option<bool>) -> Vec<T> {
    let mut run = culprits.len();
    while run > 1 {
        run = run.div_ceil(2);
        let mut end = culprits.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&culprits[..start], &culprits[end..]].concat();
            match clashes(&rest) {
                Some(true) => culprits = rest,
                Some(false) => {}
                None => return culprits,
            }
            end = start;
        }
    }
    culprits
}
