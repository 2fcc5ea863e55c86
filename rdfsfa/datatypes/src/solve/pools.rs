//! The Venn diagram of finite sets. Values in one region are interchangeable, so only their number matters.

use crate::Value;
use crate::checker::Subset;
use crate::extent::Extent;
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};
use std::collections::BTreeMap;

const MAX_REGIONS: usize = 100_000;

/// Values that the same variables may take.
#[derive(Clone)]
pub(super) struct Pool {
    /// Sorted.
    pub(super) takers: Vec<usize>,
    pub(super) size: u128,
}

/// Joins the pools that have the same takers, and drops those that are empty or have none.
pub(super) fn merged(pools: impl IntoIterator<Item = Pool>) -> Vec<Pool> {
    let mut sizes = BTreeMap::new();
    for pool in pools.into_iter().filter(|pool| pool.size > 0 && !pool.takers.is_empty()) {
        *sizes.entry(pool.takers).or_default() += pool.size;
    }
    sizes.into_iter().map(|(takers, size)| Pool { takers, size }).collect()
}

/// Divides the values of finite extents by the extents that hold them.
pub(super) fn divide(extents: &[&Extent], budget: &Budget) -> Result<Vec<Pool>, Undecided> {
    let mut regions = Vec::new();
    let mut exceptions: HashMap<&Value, Vec<usize>> = HashMap::default();
    for (taker, extent) in extents.iter().enumerate() {
        for part in extent.parts() {
            overlay(&mut regions, part, taker, budget)?;
        }
        for value in extent.exceptions() {
            exceptions.entry(value).or_default().push(taker);
        }
    }
    let mut pools = Vec::new();
    for (value, mut takers) in exceptions {
        budget.check()?;
        if let Some((_, pool)) = regions.iter_mut().find(|(subset, _)| subset.decide(value) == Some(true)) {
            pool.size = pool.size.saturating_sub(1);
            takers.extend(&pool.takers);
            takers.sort_unstable();
            takers.dedup();
            takers.retain(|taker| extents[*taker].contains(value));
        }
        pools.push(Pool { takers, size: 1 });
    }
    Ok(merged(pools.into_iter().chain(regions.into_iter().map(|(_, pool)| pool))))
}

/// Splits the regions along `part`, and adds what it holds beyond them.
fn overlay(regions: &mut Vec<(Subset, Pool)>, part: &Subset, taker: usize, budget: &Budget) -> Result<(), Undecided> {
    let mut uncovered = part.count(budget)?;
    let (outside, mut overlaps, mut added) = (part.complement(), Vec::new(), Vec::new());
    for (subset, pool) in regions.iter_mut().filter(|(subset, _)| subset.space == part.space) {
        if uncovered == 0 {
            break;
        }
        budget.check()?;
        let inside = subset.intersection(part, budget)?;
        let size = inside.count(budget)?;
        if size == 0 {
            continue;
        }
        uncovered = uncovered.saturating_sub(size);
        overlaps.push(subset.clone());
        if size < pool.size {
            added.push((
                subset.intersection(&outside, budget)?,
                Pool { takers: pool.takers.clone(), size: pool.size - size },
            ));
            (*subset, pool.size) = (inside, size);
        }
        pool.takers.push(taker);
    }
    if uncovered > 0 {
        let rest =
            overlaps.iter().try_fold(part.clone(), |rest, known| rest.intersection(&known.complement(), budget))?;
        added.push((rest, Pool { takers: vec![taker], size: uncovered }));
    }
    regions.append(&mut added);
    if regions.len() > MAX_REGIONS {
        return Err(Undecided::Limit(format!("finite data ranges overlap in more than {MAX_REGIONS} ways")));
    }
    Ok(())
}
