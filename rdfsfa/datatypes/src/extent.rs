//! Sets of data values across all value spaces, closed under the Boolean operations.

use crate::checker::Subset;
use crate::{MANY, Value};
use foldhash::HashSet;
use rdfsfa_budget::{Budget, Undecided};
use std::sync::{Arc, OnceLock};

/// A set of data values: a *base*, which the checkers describe, and finitely many exceptions to it.
#[derive(Clone, Debug)]
pub(crate) struct Extent(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    /// At most one for each space.
    parts: Vec<Subset>,
    /// Whether the base holds the spaces without a part. There are always infinitely many values in those.
    others: bool,
    /// The values that are in the set but not the base, or the reverse.
    exceptions: Arc<HashSet<Value>>,
    size: OnceLock<u128>,
}

impl Inner {
    fn base_contains(&self, value: &Value) -> bool {
        self.parts.iter().find_map(|part| part.decide(value)).unwrap_or(self.others)
    }
}

impl Extent {
    fn new(parts: Vec<Subset>, others: bool, exceptions: Arc<HashSet<Value>>) -> Self {
        Self(Arc::new(Inner { parts, others, exceptions, size: OnceLock::new() }))
    }

    pub(crate) fn everything() -> Self {
        Self::new(Vec::new(), true, Arc::default())
    }

    pub(crate) fn of(subset: Subset) -> Self {
        Self::new(vec![subset], false, Arc::default())
    }

    pub(crate) fn listing(values: Arc<HashSet<Value>>) -> Self {
        Self::new(Vec::new(), false, values)
    }

    /// The base of a finite set.
    pub(crate) fn parts(&self) -> &[Subset] {
        &self.0.parts
    }

    pub(crate) fn exceptions(&self) -> &HashSet<Value> {
        &self.0.exceptions
    }

    pub(crate) fn has_other_spaces(&self) -> bool {
        self.0.others
    }

    fn is_listing(&self) -> bool {
        self.0.parts.is_empty() && !self.0.others
    }

    pub(crate) fn contains(&self, value: &Value) -> bool {
        self.0.base_contains(value) != self.0.exceptions.contains(value)
    }

    pub(crate) fn complement(&self) -> Self {
        Self::new(self.0.parts.iter().map(Subset::complement).collect(), !self.0.others, self.0.exceptions.clone())
    }

    pub(crate) fn intersection(&self, other: &Self, budget: &Budget) -> Result<Self, Undecided> {
        let mut parts = Vec::new();
        for left in self.parts() {
            match other.parts().iter().find(|right| right.space == left.space) {
                Some(right) => parts.push(left.intersection(right, budget)?),
                None => parts.extend(other.0.others.then(|| left.clone())),
            }
        }
        let unmatched = |right: &&Subset| self.0.others && self.parts().iter().all(|left| left.space != right.space);
        parts.extend(other.parts().iter().filter(unmatched).cloned());
        let others = self.0.others && other.0.others;
        let mut both = Inner { parts, others, exceptions: Arc::default(), size: OnceLock::new() };

        let listing = [self, other].into_iter().filter(|set| set.is_listing()).min_by_key(|set| set.exceptions().len());
        let sources = listing.map_or([Some(self), Some(other)], |listing| [Some(listing), None]);
        let candidates = sources.into_iter().flatten().flat_map(Self::exceptions);
        let is_exception =
            |value: &&Value| (self.contains(value) && other.contains(value)) != both.base_contains(value);
        both.exceptions = Arc::new(candidates.filter(is_exception).cloned().collect());
        Ok(Self(Arc::new(both)))
    }

    pub(crate) fn union(&self, other: &Self, budget: &Budget) -> Result<Self, Undecided> {
        Ok(self.complement().intersection(&other.complement(), budget)?.complement())
    }

    /// The number of values, or [`MANY`].
    pub(crate) fn size(&self, budget: &Budget) -> Result<u128, Undecided> {
        if let Some(size) = self.0.size.get() {
            return Ok(*size);
        }
        let mut size = if self.0.others { MANY } else { 0 };
        for part in self.parts() {
            if size < MANY {
                size = size.saturating_add(part.count(budget)?);
            }
        }
        if size < MANY {
            let removed = self.exceptions().iter().filter(|value| self.0.base_contains(value)).count();
            size = size.saturating_sub(removed as u128).saturating_add((self.exceptions().len() - removed) as u128);
        }
        Ok(*self.0.size.get_or_init(|| size))
    }
}
