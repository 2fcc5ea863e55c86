//! Giving different values to variables whose sets are known.

use super::graph::Graph;
use super::{Outcome, pools, search};
use crate::extent::Extent;
use rdfsfa_budget::Budget;

/// Each variable needs its count of values from its extent, and shares none with a neighbour.
pub(super) fn find_clash(variables: &[(&Extent, u64)], graph: &Graph, budget: &Budget) -> Outcome {
    let sizes = variables.iter().map(|variable| variable.0.size(budget)).collect::<Result<Vec<_>, _>>()?;
    let mut demands: Vec<u128> = variables.iter().map(|variable| variable.1.into()).collect();
    if let Some(short) = (0..sizes.len()).find(|variable| sizes[*variable] < demands[*variable]) {
        return Ok(Some(vec![short]));
    }
    graph.simplify(&sizes, &mut demands);
    // All that remain are finite.
    let contested: Vec<usize> = (0..demands.len()).filter(|variable| demands[*variable] > 0).collect();
    let mut outcome = Ok(None);
    for component in graph.components(&contested) {
        let extents: Vec<&Extent> = component.iter().map(|variable| variables[*variable].0).collect();
        let demands = component.iter().map(|variable| demands[*variable]).collect();
        let pools = pools::divide(&extents, budget);
        match pools.and_then(|pools| search::find_clash(pools, demands, &graph.induced(&component), budget)) {
            Ok(Some(places)) => return Ok(Some(places.into_iter().map(|place| component[place]).collect())),
            Ok(None) => {}
            Err(reason) => outcome = Err(reason),
        }
    }
    outcome
}
