//! Classes of equal ids.

use crate::Id;
use foldhash::HashMap;
use roaring::RoaringBitmap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Equality {
    /// For each id that another one represents: that one.
    representatives: HashMap<Id, Id>,
    /// The keys of `representatives`.
    pub(crate) replaced: RoaringBitmap,
    /// For each representative of several ids: the others.
    others: HashMap<Id, Vec<Id>>,
    /// The keys of `others`.
    pub(crate) representing: RoaringBitmap,
}

impl Equality {
    /// Whether no two ids are equal.
    #[inline]
    pub(crate) fn is_trivial(&self) -> bool {
        self.representatives.is_empty()
    }

    #[inline]
    pub(crate) fn is_replaced(&self, id: Id) -> bool {
        self.representatives.contains_key(&id)
    }

    #[inline]
    pub(crate) fn representative(&self, id: Id) -> Id {
        self.representatives.get(&id).copied().unwrap_or(id)
    }

    #[inline]
    pub(crate) fn others(&self, representative: Id) -> &[Id] {
        self.others.get(&representative).map_or(&[], |others| others)
    }

    /// Joins the classes of two representatives, and returns the one that stops being one.
    pub(crate) fn merge(&mut self, mut winner: Id, mut loser: Id) -> Id {
        // The larger class keeps its representative, so an id's facts are copied a logarithmic number of times.
        if (self.others(loser).len(), winner) > (self.others(winner).len(), loser) {
            (winner, loser) = (loser, winner);
        }
        let mut moved = self.others.remove(&loser).unwrap_or_default();
        moved.push(loser);
        self.representatives.extend(moved.iter().map(|&id| (id, winner)));
        self.others.entry(winner).or_default().append(&mut moved);
        self.replaced.insert(loser);
        self.representing.remove(loser);
        self.representing.insert(winner);
        loser
    }

    /// Makes each id of the representative's class equal to itself alone.
    pub(crate) fn split(&mut self, representative: Id) {
        self.representing.remove(representative);
        for id in self.others.remove(&representative).unwrap_or_default() {
            self.representatives.remove(&id);
            self.replaced.remove(id);
        }
    }
}
