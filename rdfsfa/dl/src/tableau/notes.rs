//! Facts about a node that are no concepts. They stand among those that it lacks, so that they are undone, set aside
//! and carried through merges like any others.

use super::facts::FactId;
use super::graph::NodeId;
use super::{Step, Tableau};
use crate::Map;
use rdfsfa_clauses::Concept;

/// What a neighbour can suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Demand {
    /// It counts towards this ≥ restriction.
    Least(u32),
    /// It does not count against this ≤ restriction.
    Most(u32),
    /// It is outside this data range, which has only so many values.
    Room(Concept),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Note {
    /// Its neighbouring objects, or else values, are counted by arithmetic.
    Counts { is_data: bool },
    /// It has no neighbour that suits all the demands and differs from all the nodes.
    Excludes(Vec<Demand>, Vec<NodeId>),
    /// The data range, which has so many values, is too small for what was planned.
    Crowds(Concept, u64),
    /// It does not count towards this ≥ restriction of that node.
    Declines(NodeId, u32),
    /// It does not count against this ≤ restriction of that node.
    Avoids(NodeId, u32),
    /// It may not be blocked.
    Unfolds,
}

#[derive(Default)]
pub(super) struct Notes {
    keys: Map<Note, Concept>,
    meanings: Map<Concept, Note>,
}

impl Notes {
    #[inline]
    pub(super) fn are_used(&self) -> bool {
        !self.keys.is_empty()
    }

    pub(super) fn get(&self, key: Concept) -> Option<&Note> {
        self.meanings.get(&key)
    }
}

impl Tableau {
    pub(super) fn key_of(&mut self, note: Note) -> Concept {
        *self.notes.keys.entry(note).or_insert_with_key(|note| {
            let key = self.rules.fresh();
            self.notes.meanings.insert(key, note.clone());
            key
        })
    }

    pub(super) fn note(&mut self, node: NodeId, note: Note, reason: FactId) -> Step {
        let key = self.key_of(note);
        self.deny(node, key, [reason, FactId::GIVEN])
    }

    /// Why the node has the note, if it does.
    #[inline]
    pub(super) fn noted(&self, node: NodeId, note: &Note) -> Option<FactId> {
        let lacks = Some(&self.nodes[node].lacks).filter(|lacks| self.notes.are_used() && lacks.len() > 0)?;
        lacks.get(*self.notes.keys.get(note)?)
    }

    pub(super) fn notes_of(&self, node: NodeId) -> impl Iterator<Item = (&Note, FactId)> {
        self.nodes[node].lacks.entries().iter().filter_map(|&(key, fact)| Some((self.notes.get(key)?, fact)))
    }
}
