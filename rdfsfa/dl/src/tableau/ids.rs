//! The ids of nodes and facts.

use std::num::NonZeroU32;

/// Ids grow with the time of creation, so a parent's is lower than its children's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(NonZeroU32);

impl NodeId {
    pub(super) const FIRST: Self = Self(NonZeroU32::MIN);

    #[inline]
    pub(super) fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A position on the trail. As a reason, it stands for the dependency set of that fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FactId(pub(super) u32);

impl FactId {
    /// The fact that is always true, whose dependency set is empty.
    pub(super) const GIVEN: Self = Self(0);
}
