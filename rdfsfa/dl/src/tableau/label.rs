//! A set of keys, each with the fact that put it there, from which the newest is removed first.

use super::ids::FactId;
use crate::Map;
use std::hash::{BuildHasher, Hash};

/// Up to this size a search through the entries is faster than a table.
const SHORT: usize = 24;

pub(crate) struct Label<K> {
    entries: Vec<(K, FactId)>,
    #[allow(clippy::box_collection, reason = "most labels have none, and nodes should be small")]
    index: Option<Box<Map<K, FactId>>>,
    digest: u64,
}

impl<K> Default for Label<K> {
    fn default() -> Self {
        Self { entries: Vec::new(), index: None, digest: 0 }
    }
}

#[inline]
pub(super) fn digest(key: impl Hash) -> u64 {
    const { foldhash::quality::FixedState::with_seed(1) }.hash_one(key)
}

impl<K: Copy + Eq + Hash> Label<K> {
    #[inline]
    pub(crate) fn get(&self, key: K) -> Option<FactId> {
        match &self.index {
            Some(index) => index.get(&key).copied(),
            None => self.entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    pub(crate) fn entries(&self) -> &[(K, FactId)] {
        &self.entries
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = K> {
        self.entries.iter().map(|entry| entry.0)
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// A hash of the keys that ignores their order.
    pub(super) fn digest(&self) -> u64 {
        self.digest
    }

    pub(super) fn reserve(&mut self, count: usize) {
        self.entries.reserve(count);
    }

    #[inline]
    pub(super) fn push(&mut self, key: K, fact: FactId) {
        self.entries.push((key, fact));
        self.digest ^= digest(key);
        if let Some(index) = &mut self.index {
            index.insert(key, fact);
        } else if self.entries.len() > SHORT {
            let mut index = Map::with_capacity_and_hasher(4 * SHORT, Default::default());
            index.extend(self.entries.iter().copied());
            self.index = Some(Box::new(index));
        }
    }

    pub(super) fn pop(&mut self) {
        if let Some((key, _)) = self.entries.pop() {
            self.digest ^= digest(key);
            if let Some(index) = &mut self.index {
                index.remove(&key);
            }
        }
    }

    /// Keeps some of the entries, and returns the label as it was.
    pub(super) fn retain(&mut self, keep: impl Fn(FactId) -> bool) -> Self {
        if self.entries.iter().all(|entry| keep(entry.1)) {
            return Self { entries: self.entries.clone(), index: self.index.clone(), digest: self.digest };
        }
        let old = std::mem::take(self);
        self.entries.reserve(old.entries.capacity().min(2 * old.entries.len()));
        old.entries.iter().filter(|entry| keep(entry.1)).for_each(|&(key, fact)| self.push(key, fact));
        old
    }
}
