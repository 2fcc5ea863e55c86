//! Sharing out pools where only neighbours must differ. This is graph colouring: flows settle cliques at once, and
//! the rest is searched.

use super::Outcome;
use super::flow::hall_violator;
use super::graph::Graph;
use super::pools::{Pool, merged};
use rdfsfa_budget::{Budget, Undecided};
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// The limit on the states of the search, each weighed by its size.
const MAX_WORK: usize = 20_000_000;
/// What even the smallest state costs.
const WORK_PER_STATE: usize = 100;

pub(super) fn find_clash(pools: Vec<Pool>, demands: Vec<u128>, graph: &Graph, budget: &Budget) -> Outcome {
    let everyone: Vec<usize> = (0..demands.len()).collect();
    if graph.is_clique(&everyone) {
        return hall_violator(&pools, &demands, &everyone, budget);
    }
    let mut choices = match (State { pools, demands }).examine(graph, budget)? {
        Finding::Solved => return Ok(None),
        Finding::Clash(variables) => return Ok(Some(variables)),
        Finding::Open(choice) => vec![choice],
    };
    let (edges, mut work) = (graph.edges().count(), 0);
    while let Some(choice) = choices.last_mut() {
        let Some(state) = choice.next(graph) else {
            choices.pop();
            continue;
        };
        work += WORK_PER_STATE + edges + state.pools.iter().map(|pool| pool.takers.len()).sum::<usize>();
        if work > MAX_WORK {
            return Err(Undecided::Limit("the search for different data values is too long".into()));
        }
        match state.examine(graph, budget)? {
            Finding::Solved => return Ok(None),
            Finding::Clash(_) => {}
            Finding::Open(choice) => choices.push(choice),
        }
    }
    Ok(Some(everyone))
}

#[derive(Clone)]
struct State {
    pools: Vec<Pool>,
    /// How many values each variable still needs.
    demands: Vec<u128>,
}

enum Finding {
    Solved,
    Clash(Vec<usize>),
    Open(Choice),
}

/// How many values a variable takes from one pool.
struct Choice {
    state: State,
    variable: usize,
    pool: usize,
    amounts: RangeInclusive<u128>,
}

impl Choice {
    fn next(&mut self, graph: &Graph) -> Option<State> {
        let amount = self.amounts.next_back()?;
        let mut state = self.state.clone();
        state.demands[self.variable] -= amount;
        let pool = &mut state.pools[self.pool];
        pool.size -= amount;
        pool.takers.retain(|taker| *taker != self.variable);
        // The values that are taken stay open to all but the variable's neighbours.
        let takers = pool.takers.iter().copied().filter(|taker| !graph.adjacent(self.variable, *taker)).collect();
        state.pools.push(Pool { takers, size: amount });
        Some(state)
    }
}

impl State {
    fn supplies(&self) -> Vec<u128> {
        let mut supplies = vec![0; self.demands.len()];
        for pool in &self.pools {
            pool.takers.iter().for_each(|taker| supplies[*taker] += pool.size);
        }
        supplies
    }

    /// Makes the moves that lose no solution.
    fn simplify(&mut self, graph: &Graph, budget: &Budget) -> Result<(), Undecided> {
        loop {
            graph.simplify(&self.supplies(), &mut self.demands);
            let (mut pools, mut served) = (Vec::new(), false);
            for Pool { mut takers, size } in std::mem::take(&mut self.pools) {
                budget.check()?;
                takers.retain(|taker| self.demands[*taker] > 0);
                // Takers that no path of differences joins don't compete, so each group gets the whole pool.
                for takers in graph.components(&takers) {
                    if let [only] = takers[..] {
                        self.demands[only] = self.demands[only].saturating_sub(size);
                        served = true;
                    } else {
                        pools.push(Pool { takers, size });
                    }
                }
            }
            self.pools = merged(pools);
            if !served {
                return Ok(());
            }
        }
    }

    fn examine(mut self, graph: &Graph, budget: &Budget) -> Result<Finding, Undecided> {
        self.simplify(graph, budget)?;
        let supplies = self.supplies();
        let waiting: Vec<usize> = (0..self.demands.len()).filter(|variable| self.demands[*variable] > 0).collect();
        if let Some(short) = waiting.iter().find(|variable| supplies[**variable] < self.demands[**variable]) {
            return Ok(Finding::Clash(vec![*short]));
        }
        // If all can differ from all, there is nothing to choose.
        let Some(crowd) = hall_violator(&self.pools, &self.demands, &waiting, budget)? else {
            return Ok(Finding::Solved);
        };
        let in_crowd = |taker: &usize| crowd.binary_search(taker).is_ok();
        let cannot_share =
            |pool: &Pool| graph.is_clique(&pool.takers.iter().copied().filter(in_crowd).collect::<Vec<_>>());
        if graph.is_clique(&crowd) || self.pools.iter().all(cannot_share) {
            return Ok(Finding::Clash(crowd));
        }
        if let Some(clique) = self.overfull_clique(&waiting, graph, budget)? {
            return Ok(Finding::Clash(clique));
        }
        let urgency = |v: &usize| (supplies[*v] - self.demands[*v], Reverse(graph.neighbours(*v).len()));
        let variable = waiting.iter().copied().min_by_key(urgency).expect("the crowd is waiting");
        let own = self.pools.iter().enumerate().filter(|(_, pool)| pool.takers.binary_search(&variable).is_ok());
        let rivals = |pool: &Pool| pool.takers.iter().filter(|taker| graph.adjacent(variable, **taker)).count();
        let (pool, &Pool { size, .. }) = own.min_by_key(|(_, pool)| rivals(pool)).expect("its supply meets its demand");
        let demand = self.demands[variable];
        let amounts = demand.saturating_sub(supplies[variable] - size)..=demand.min(size);
        Ok(Finding::Open(Choice { state: self, variable, pool, amounts }))
    }

    /// Covers the variables with greedily grown cliques, and looks for a Hall violator in each.
    fn overfull_clique(&self, waiting: &[usize], graph: &Graph, budget: &Budget) -> Outcome {
        let mut covered = vec![false; self.demands.len()];
        for &seed in waiting {
            if covered[seed] {
                continue;
            }
            let mut candidates: Vec<usize> =
                graph.neighbours(seed).iter().copied().filter(|v| self.demands[*v] > 0).collect();
            candidates.sort_by_key(|candidate| (self.demands[*candidate], graph.neighbours(*candidate).len()));
            let mut clique = vec![seed];
            while let Some(member) = candidates.pop() {
                candidates.retain(|candidate| graph.adjacent(member, *candidate));
                covered[member] = true;
                clique.push(member);
            }
            if let Some(crowd) = hall_violator(&self.pools, &self.demands, &clique, budget)? {
                return Ok(Some(crowd));
            }
        }
        Ok(None)
    }
}
