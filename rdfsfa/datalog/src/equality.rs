//! Classes of equal ids.

use crate::Id;
use foldhash::HashMap;
use roaring::RoaringBitmap;

/// Two ids that a rule or the input made equal when they were not yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub(crate) ids: (Id, Id),
    pub(crate) round: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Equality {
    /// For each id that another one represents: that one.
    representatives: HashMap<Id, Id>,
    /// The keys of `representatives`.
    pub(crate) replaced: RoaringBitmap,
    /// For each representative of several ids: the others.
    others: HashMap<Id, Vec<Id>>,
    /// A spanning forest of the classes.
    pub(crate) merges: Vec<Merge>,
}

impl Equality {
    #[inline]
    pub(crate) fn is_replaced(&self, id: Id) -> bool {
        !self.merges.is_empty() && self.representatives.contains_key(&id)
    }

    #[inline]
    pub(crate) fn representative(&self, id: Id) -> Id {
        if self.merges.is_empty() { id } else { self.representatives.get(&id).copied().unwrap_or(id) }
    }

    #[inline]
    pub(crate) fn others(&self, representative: Id) -> &[Id] {
        if self.merges.is_empty() { &[] } else { self.others.get(&representative).map_or(&[], |others| others) }
    }

    /// Returns the representative that stops being one, if the ids were not yet equal.
    pub(crate) fn merge(&mut self, a: Id, b: Id, round: u32) -> Option<Id> {
        let (mut winner, mut loser) = (self.representative(a), self.representative(b));
        if winner == loser {
            return None;
        }
        // The larger class keeps its representative, so an id's facts are copied a logarithmic number of times.
        if (self.others(loser).len(), winner) > (self.others(winner).len(), loser) {
            (winner, loser) = (loser, winner);
        }
        let mut moved = self.others.remove(&loser).unwrap_or_default();
        moved.push(loser);
        self.representatives.extend(moved.iter().map(|&id| (id, winner)));
        self.others.entry(winner).or_default().append(&mut moved);
        self.replaced.insert(loser);
        self.merges.push(Merge { ids: (a, b), round });
        Some(loser)
    }
}
