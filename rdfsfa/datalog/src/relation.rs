//! A set of pairs, as a few sorted runs that clones share.

use crate::Id;
use std::sync::{Arc, OnceLock};

/// Two ids in one word, so that pairs sort and compare as integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair(u64);

impl Pair {
    #[inline]
    pub(crate) fn new(first: Id, second: Id) -> Self {
        Self(u64::from(first) << 32 | u64::from(second))
    }

    #[inline]
    pub(crate) fn first(self) -> Id {
        (self.0 >> 32) as Id
    }

    #[inline]
    pub(crate) fn second(self) -> Id {
        self.0 as Id
    }

    #[inline]
    pub(crate) fn flipped(self) -> Self {
        Self(self.0.rotate_left(32))
    }
}

/// Sorted pairs without repeats. The flipped order is built when first asked for.
#[derive(Debug, Default)]
pub(crate) struct Run {
    pub(crate) pairs: Vec<Pair>,
    flipped: OnceLock<Vec<Pair>>,
}

impl Run {
    /// The pairs that start with `id`; if `backward`, those that end with it, flipped.
    #[inline]
    fn starting_with(&self, id: Id, backward: bool) -> &[Pair] {
        let pairs = if backward { self.flipped() } else { &self.pairs };
        let rest = &pairs[pairs.partition_point(|pair| pair.first() < id)..];
        &rest[..gallop(rest, |pair| pair.first() == id)]
    }

    fn flipped(&self) -> &[Pair] {
        // Not a parallel sort: a rayon worker that steals a task while it holds this lock could wait for itself.
        self.flipped.get_or_init(|| {
            let mut flipped: Vec<_> = self.pairs.iter().map(|pair| pair.flipped()).collect();
            flipped.sort_unstable();
            flipped
        })
    }
}

/// The length of the prefix that satisfies `test`, in time logarithmic in that length.
#[inline]
fn gallop(pairs: &[Pair], test: impl Fn(&Pair) -> bool) -> usize {
    let mut end = 1;
    while end <= pairs.len() && test(&pairs[end - 1]) {
        end *= 2;
    }
    end / 2 + pairs[end / 2..(end - 1).min(pairs.len())].partition_point(test)
}

/// The runs share no pair, and each is more than twice as long as the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Relation {
    runs: Vec<Arc<Run>>,
    /// What each round added.
    pub(crate) history: Vec<(u32, Arc<Run>)>,
}

impl Relation {
    pub(crate) fn len(&self) -> usize {
        self.runs.iter().map(|run| run.pairs.len()).sum()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Pair> + '_ {
        self.runs.iter().flat_map(|run| run.pairs.iter().copied())
    }

    #[inline]
    pub(crate) fn contains(&self, pair: Pair) -> bool {
        self.runs.iter().any(|run| run.pairs.binary_search(&pair).is_ok())
    }

    /// The other ends of the pairs that start, or if `backward` end, with `id`.
    #[inline]
    pub(crate) fn neighbours(&self, id: Id, backward: bool) -> impl Iterator<Item = Id> + '_ {
        self.runs.iter().flat_map(move |run| run.starting_with(id, backward)).map(|pair| pair.second())
    }

    pub(crate) fn degree(&self, id: Id, backward: bool) -> usize {
        self.runs.iter().map(|run| run.starting_with(id, backward).len()).sum()
    }

    /// Adds the pairs, and returns those that are new.
    pub(crate) fn insert(&mut self, mut pairs: Vec<Pair>, round: u32) -> Option<Arc<Run>> {
        self.keep_new(&mut pairs);
        if pairs.is_empty() {
            return None;
        }
        pairs.shrink_to_fit();
        let new = Arc::new(Run { pairs, ..Run::default() });
        self.history.push((round, new.clone()));
        let mut last = new.clone();
        while let Some(previous) = self.runs.pop_if(|previous| previous.pairs.len() <= 2 * last.pairs.len()) {
            // The stable sort finds the two sorted halves and only merges them.
            let mut pairs = [&previous.pairs[..], &last.pairs[..]].concat();
            pairs.sort();
            last = Arc::new(Run { pairs, ..Run::default() });
        }
        self.runs.push(last);
        Some(new)
    }

    /// Sorts the pairs, and drops repeats and those already here.
    pub(crate) fn keep_new(&self, pairs: &mut Vec<Pair>) {
        pairs.sort_unstable();
        pairs.dedup();
        for run in &self.runs {
            let mut known = &run.pairs[..];
            pairs.retain(|pair| {
                known = &known[gallop(known, |old| old < pair)..];
                known.first() != Some(pair)
            });
        }
    }
}
