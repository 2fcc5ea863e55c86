//! Classes of equal ids, each with one representative: the rewriting of Motik, Nenov, Piro and Horrocks, "Handling
//! owl:sameAs via Rewriting" (2015).
//!
//! a = b, and a fact about a, where b is the representative → the same fact about b.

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
    pub(crate) fn merge(&mut self, mut kept: Id, mut replaced: Id) -> Id {
        // The larger class keeps its representative, so an id's facts are copied a logarithmic number of times.
        if (self.others(replaced).len(), kept) > (self.others(kept).len(), replaced) {
            (kept, replaced) = (replaced, kept);
        }
        let mut moved = self.others.remove(&replaced).unwrap_or_default();
        moved.push(replaced);
        self.representatives.extend(moved.iter().map(|&id| (id, kept)));
        self.others.entry(kept).or_default().append(&mut moved);
        self.replaced.insert(replaced);
        self.representing.remove(replaced);
        self.representing.insert(kept);
        replaced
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
