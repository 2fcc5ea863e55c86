//! Sharing out pools so that no value is taken twice: a maximum flow by shortest augmenting paths, after Edmonds and
//! Karp, "Theoretical Improvements in Algorithmic Efficiency for Network Flow Problems" (1972).

use super::Outcome;
use super::pools::Pool;
use foldhash::HashMap;
use rdfsfa_budget::Budget;
use std::collections::BTreeMap;

/// A path ends at this variable, which takes from this pool.
type Take = (usize, usize);

/// Some of the `variables` that together need more values than their pools hold, if there are any (Hall's theorem).
pub(super) fn hall_violator(pools: &[Pool], demands: &[u128], variables: &[usize], budget: &Budget) -> Outcome {
    let mut choices = vec![Vec::new(); demands.len()];
    for (index, pool) in pools.iter().enumerate() {
        pool.takers.iter().for_each(|taker| choices[*taker].push(index));
    }
    let free = pools.iter().map(|pool| pool.size).collect();
    let mut flow = Flow { choices, free, taken: vec![BTreeMap::new(); pools.len()] };
    for &variable in variables {
        let mut needed = demands[variable];
        while needed > 0 {
            budget.check()?;
            match flow.augment(variable, needed) {
                Ok(gained) => needed -= gained,
                Err(reached) => return Ok(Some(reached)),
            }
        }
    }
    Ok(None)
}

struct Flow {
    /// The pools of each variable.
    choices: Vec<Vec<usize>>,
    free: Vec<u128>,
    /// For each pool, who has taken how much.
    taken: Vec<BTreeMap<usize, u128>>,
}

impl Flow {
    /// Finds up to `needed` values for `start` by the shortest chain of exchanges, or else the variables it reached.
    fn augment(&mut self, start: usize, needed: u128) -> Result<u128, Vec<usize>> {
        // For each variable reached, who would take values from it, and in which pool.
        let mut displaced_by: HashMap<usize, Option<Take>> = HashMap::from_iter([(start, None)]);
        let mut seen = vec![false; self.free.len()];
        let (mut reached, mut expanded) = (vec![start], 0);
        while let Some(&variable) = reached.get(expanded) {
            expanded += 1;
            if let Some(&pool) = self.choices[variable].iter().find(|pool| self.free[**pool] > 0) {
                let chain: Vec<Take> =
                    std::iter::successors(Some((variable, pool)), |take| displaced_by[&take.0]).collect();
                return Ok(self.exchange(&chain, needed));
            }
            for &pool in self.choices[variable].iter().filter(|pool| !std::mem::replace(&mut seen[**pool], true)) {
                for &holder in self.taken[pool].keys() {
                    displaced_by.entry(holder).or_insert_with(|| {
                        reached.push(holder);
                        Some((variable, pool))
                    });
                }
            }
        }
        reached.sort_unstable();
        Err(reached)
    }

    /// The first of the chain takes free values; each later one takes what the one before it gives up.
    fn exchange(&mut self, chain: &[Take], needed: u128) -> u128 {
        let given_up = || chain.windows(2).map(|pair| (pair[0].0, pair[1].1));
        let held = given_up().map(|(variable, pool)| self.taken[pool][&variable]);
        let amount = held.fold(needed.min(self.free[chain[0].1]), u128::min);
        self.free[chain[0].1] -= amount;
        for &(variable, pool) in chain {
            *self.taken[pool].entry(variable).or_default() += amount;
        }
        for (variable, pool) in given_up() {
            if let Some(held) = self.taken[pool].remove(&variable).filter(|held| *held > amount) {
                self.taken[pool].insert(variable, held - amount);
            }
        }
        amount
    }
}
