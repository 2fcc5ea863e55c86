//! A model of many individuals, kept as one small entry for each: the individual derivations cache of Steigmiller and
//! Glimm, "Parallelised ABox Reasoning and Query Answering with Expressive Description Logics" (2021).
//!
//! The entries describe a model of the assertions among the individuals that have one. Its edges between individuals
//! are the asserted ones and those that an entry needs, and its labels include the lower bound. A clone shares all that
//! it does not change.

mod abox;
mod adjacency;
mod entry;
mod lower_bound;
mod terminology;

pub(crate) use abox::Abox;
pub(crate) use adjacency::{Adjacency, Relation, Run};
pub(crate) use entry::{Element, Entry, Interner, Label, Need, Successors, Tie};
pub use lower_bound::LowerBound;
pub(crate) use terminology::Terminology;

use crate::Map;
use rdfsfa_collections::SharedVec;
use roaring::RoaringBitmap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What is remembered of changes to hubs is kept over writes, up to these numbers of changes and of changed individuals.
const MOST_CHANGES: usize = 1024;
const MOST_STALE: u64 = 1024;

/// The number of an individual's term.
pub(crate) type Id = u32;

/// The neighbours that cannot stay as they are beside a changed element.
#[derive(Default)]
pub(crate) struct Incompatible {
    pub(crate) conflicting: Vec<Id>,
    /// These only lack concepts that concern none of their own neighbours.
    pub(crate) gaining: Vec<Id>,
}

/// A change to an individual, as seen along one run of its neighbours.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Change {
    pub(crate) individual: Id,
    pub(crate) label: Label,
    /// Its representative in the cache, if it is still together with that and will be listed as that.
    pub(crate) listed_as: Option<Id>,
    /// Whether it has been merged with no other element of the cache.
    pub(crate) is_alone: bool,
    /// Whether its ≤ restrictions are known to allow for these neighbours.
    pub(crate) has_room: bool,
    pub(crate) relation: Relation,
    pub(crate) is_asserted: bool,
}

pub(crate) struct Cache {
    pub(crate) terminology: Arc<Terminology>,
    pub(crate) abox: Abox,
    entries: SharedVec<Option<Entry>>,
    /// For each individual, those whose entries speak of it.
    pub(crate) dependents: Adjacency,
    /// Many tests change a hub in the same way.
    changes: Mutex<Map<Change, Arc<Incompatible>>>,
    /// What `changes` says of these may be out of date.
    stale: RoaringBitmap,
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self {
            terminology: self.terminology.clone(),
            abox: self.abox.clone(),
            entries: self.entries.clone(),
            dependents: self.dependents.clone(),
            changes: Mutex::new(self.changes().clone()),
            stale: self.stale.clone(),
        }
    }
}

impl Cache {
    pub(crate) fn new(terminology: Arc<Terminology>, abox: Abox) -> Self {
        let dependents = Adjacency::new(terminology.optimisations().hub_degree);
        Self {
            terminology,
            abox,
            entries: SharedVec::default(),
            dependents,
            changes: Mutex::default(),
            stale: RoaringBitmap::new(),
        }
    }

    #[inline]
    pub(crate) fn entry(&self, id: Id) -> Option<&Entry> {
        self.entries.get(id as usize)?.as_ref()
    }

    /// The individual that holds this one's element, with that.
    #[inline]
    pub(crate) fn element(&self, id: Id) -> Option<(Id, &Arc<Element>)> {
        match self.entry(id)? {
            Entry::Representative(element) => Some((id, element)),
            Entry::Merged(into) => self.element(*into),
        }
    }

    /// The other individuals that a representative stands for.
    pub(crate) fn merged_into(&self, id: Id) -> Option<Run<'_>> {
        self.dependents.run(id, Relation::Same)
    }

    /// A representative, and those that are merged into it.
    pub(crate) fn names_of(&self, representative: Id) -> impl Iterator<Item = Id> {
        std::iter::once(representative).chain(self.dependents.targets(representative, Relation::Same))
    }

    pub(crate) fn individuals(&self) -> impl Iterator<Item = Id> {
        (0..).zip(self.entries.iter()).filter(|entry| entry.1.is_some()).map(|entry| entry.0)
    }

    /// The runs of asserted neighbours, and then those of dependents.
    pub(crate) fn runs(&self, id: Id) -> impl Iterator<Item = (Relation, Run<'_>)> {
        self.abox.assertions.runs(id).chain(self.dependents.runs(id))
    }

    pub(crate) fn is_hub(&self, id: Id) -> bool {
        self.abox.assertions.is_hub(id) || self.dependents.is_hub(id)
    }

    pub(crate) fn set(&mut self, id: Id, entry: Entry) {
        let new = entry.references();
        let old = self.entries.slot(id as usize).replace(entry).map_or_else(Vec::new, |old| old.references());
        for &(to, relation) in old.iter().filter(|reference| new.binary_search(reference).is_err()) {
            self.dependents.remove(to, relation, id);
        }
        for &(to, relation) in new.iter().filter(|reference| old.binary_search(reference).is_err()) {
            self.dependents.insert(to, relation, id);
        }
        self.touch(id);
    }

    /// Notes that the individual's entry or assertions have changed.
    pub(crate) fn touch(&mut self, id: Id) {
        let changes = self.changes.get_mut().unwrap_or_else(PoisonError::into_inner);
        self.stale.insert(id);
        if changes.is_empty() || changes.len() > MOST_CHANGES || self.stale.len() > MOST_STALE {
            changes.clear();
            self.stale.clear();
        }
    }

    fn changes(&self) -> MutexGuard<'_, Map<Change, Arc<Incompatible>>> {
        self.changes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What was found for the change, with the individuals that have to be looked at again.
    pub(crate) fn remembered(&self, change: &Change) -> Option<(Arc<Incompatible>, &RoaringBitmap)> {
        // Ties are judged by the individual's own entry too.
        let is_stale =
            matches!(change.relation, Relation::Tie(_)) && change.listed_as.is_some_and(|own| self.stale.contains(own));
        self.changes().get(change).filter(|_| !is_stale).map(|known| (known.clone(), &self.stale))
    }

    pub(crate) fn remember(&self, change: Change, incompatible: Arc<Incompatible>) {
        self.changes().insert(change, incompatible);
    }
}
