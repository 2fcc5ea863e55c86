//! The pricing problem of column generation: the search for a partition that would help, among those that are not
//! excluded.

use crate::{Cardinality, Partition};
use rdfsfa_budget::{Budget, Undecided};
use std::cmp::Reverse;

pub(crate) enum Wanted<'a> {
    /// The weights of the cardinalities that it suits add up to more than this.
    Heavier(u64),
    /// None of these suits all the weighed cardinalities that it does.
    New(&'a [Partition]),
}

pub(crate) struct Pricing<'a> {
    cardinalities: &'a [Cardinality],
    weights: &'a [u64],
    wanted: Wanted<'a>,
    /// The exclusions among weighed cardinalities, under each of their cardinalities.
    exclusions: Vec<Vec<&'a [usize]>>,
    /// Whether no element suits both cardinalities; on the diagonal, the one.
    conflicts: Vec<Vec<bool>>,
    is_all_excluded: bool,
    budget: &'a Budget,
}

impl<'a> Pricing<'a> {
    pub(crate) fn new(
        cardinalities: &'a [Cardinality],
        weights: &'a [u64],
        excluded: &'a [Vec<usize>],
        wanted: Wanted<'a>,
        budget: &'a Budget,
    ) -> Self {
        let size = cardinalities.len();
        let (mut exclusions, mut conflicts) = (vec![Vec::new(); size], vec![vec![false; size]; size]);
        for set in excluded.iter().filter(|set| set.iter().all(|&at| weights[at] > 0)) {
            match set[..] {
                [] => {}
                [first, ref rest @ ..] if rest.iter().all(|&at| at == first) => conflicts[first][first] = true,
                [first, second] => (conflicts[first][second], conflicts[second][first]) = (true, true),
                _ => set.iter().for_each(|&at| exclusions[at].push(&set[..])),
            }
        }
        Self {
            cardinalities,
            weights,
            wanted,
            exclusions,
            conflicts,
            is_all_excluded: excluded.iter().any(Vec::is_empty),
            budget,
        }
    }

    /// The cardinalities that such a partition suits, as many as go together.
    pub(crate) fn find(&self) -> Result<Option<Vec<usize>>, Undecided> {
        let is_open = |&at: &usize| self.weights[at] > 0 && !self.conflicts[at][at] && !self.is_all_excluded;
        let mut open: Vec<_> = (0..self.cardinalities.len()).filter(is_open).collect();
        open.sort_by_key(|&at| Reverse(self.weights[at]));
        let mut pending = vec![(Vec::new(), open)];
        while let Some((mut chosen, open)) = pending.pop() {
            self.budget.check()?;
            if !self.can_help(&chosen, &open) {
                continue;
            }
            let Some((&next, rest)) = open.split_first() else { return Ok(Some(chosen)) };
            pending.push((chosen.clone(), rest.to_vec()));
            chosen.push(next);
            let completes = |last: usize, set: &[usize]| set.iter().all(|at| *at == last || chosen.contains(at));
            let fits =
                |&at: &usize| !self.conflicts[next][at] && !self.exclusions[next].iter().any(|set| completes(at, set));
            let rest = rest.iter().copied().filter(fits).collect();
            pending.push((chosen, rest));
        }
        Ok(None)
    }

    /// False if no choice among the `open` cardinalities can make the chosen ones what is wanted.
    fn can_help(&self, chosen: &[usize], open: &[usize]) -> bool {
        let all = || chosen.iter().chain(open);
        match self.wanted {
            Wanted::Heavier(threshold) => {
                chosen.iter().map(|&at| self.weights[at]).sum::<u64>() + self.most_weight(open) > threshold
            }
            Wanted::New(known) => {
                all().any(|&at| matches!(self.cardinalities[at], Cardinality::AtLeast(_)))
                    && !known.iter().any(|partition| all().all(|&at| partition[at]))
            }
        }
    }

    /// Of cardinalities that conflict pairwise only one can be suited, at best the first, which is the heaviest.
    fn most_weight(&self, open: &[usize]) -> u64 {
        let mut cliques: Vec<Vec<usize>> = Vec::new();
        for &at in open {
            match cliques.iter_mut().find(|clique| clique.iter().all(|&other| self.conflicts[at][other])) {
                Some(clique) => clique.push(at),
                None => cliques.push(vec![at]),
            }
        }
        cliques.iter().map(|clique| self.weights[clique[0]]).sum()
    }
}
