//! A set of pairs.

use crate::Id;
use rdfsfa_collections::{Row, SortedSet};

/// Two ids in one word, so that pairs sort and compare as integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair(u64);

impl Pair {
    #[inline]
    pub(crate) fn new(first: Id, second: Id) -> Self {
        Self(u64::from(first) << 32 | u64::from(second))
    }

    /// The pair in this order, or if `backward` in the other.
    #[inline]
    pub(crate) fn oriented(from: Id, to: Id, backward: bool) -> Self {
        if backward { Self::new(to, from) } else { Self::new(from, to) }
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
    pub(crate) fn ids(self) -> (Id, Id) {
        (self.first(), self.second())
    }
}

impl Row for Pair {
    const ROTATIONS: usize = 2;

    #[inline]
    fn rotated(self, rotations: usize) -> Self {
        Self(self.0.rotate_left(32 * rotations as u32))
    }

    #[inline]
    fn radix_key(self) -> Option<u32> {
        Some(self.first())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Relation(pub(crate) SortedSet<Pair>);

impl Relation {
    #[inline]
    pub(crate) fn contains(&self, first: Id, second: Id) -> bool {
        self.0.contains(Pair::new(first, second))
    }

    /// The other ends of the pairs that start, or if `backward` end, with `id`.
    #[inline]
    pub(crate) fn neighbours(&self, id: Id, backward: bool) -> impl Iterator<Item = Id> + '_ {
        self.0.between(backward.into(), Pair::new(id, 0), Pair::new(id, Id::MAX)).map(Pair::second)
    }

    /// About how many those are.
    pub(crate) fn degree(&self, id: Id, backward: bool) -> usize {
        self.0.most_between(backward.into(), Pair::new(id, 0), Pair::new(id, Id::MAX))
    }
}
