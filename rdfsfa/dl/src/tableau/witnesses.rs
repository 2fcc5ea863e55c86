//! Nodes of finished models, kept to block nodes of later ones.
//!
//! An open tree node qualifies if nothing below it, or below the nodes that block there, has an edge to an individual
//! or shares a value with its parent.
//! Its subtree then is a model wherever it is put.

use super::Tableau;
use super::blocking::{Status, Tie, Ties};
use super::graph::NodeId;
use crate::{Map, Set};
use rdfsfa_clauses::Concept;

const PER_KEY: usize = 6;
/// The most concepts in all witnesses together.
const MAX_SIZE: usize = 50_000_000;

pub(super) struct Witness {
    /// Sorted.
    pub(super) concepts: Box<[Concept]>,
    pub(super) ties: Ties,
}

#[derive(Default)]
pub(super) struct Witnesses {
    all: Vec<Witness>,
    size: usize,
    /// The latest few for each key that they had on their way.
    by_key: Map<u64, Vec<u32>>,
}

impl Witnesses {
    pub(super) fn get(&self, id: u32) -> &Witness {
        &self.all[id as usize]
    }

    pub(super) fn with_key(&self, key: u64) -> impl Iterator<Item = u32> {
        self.by_key.get(&key).into_iter().flatten().copied()
    }
}

impl Tableau {
    /// Keeps what qualifies among the nodes from id `first` on, which were made after `mark`.
    pub(super) fn remember_witnesses(&mut self, first: u32, mark: u32) -> Map<NodeId, u32> {
        let mut ids = Map::default();
        if !self.rules.shortcuts.witnesses || self.witnesses.size > MAX_SIZE {
            return ids;
        }
        for (node, ties) in self.self_contained(first) {
            let mut concepts: Box<[_]> = self.nodes[node].concepts.keys().collect();
            concepts.sort_unstable();
            ids.insert(node, self.witnesses.all.len() as u32);
            self.witnesses.size += concepts.len() + 16;
            self.witnesses.all.push(Witness { concepts, ties });
        }
        for (key, node) in self.blocking.keys_since(mark) {
            if let Some(id) = ids.get(&node) {
                let known = self.witnesses.by_key.entry(key).or_default();
                if !known.contains(id) {
                    known.truncate(PER_KEY - 1);
                    known.insert(0, *id);
                }
            }
        }
        ids
    }

    /// Lets witnesses block in the place of nodes. A question that changes a node then disturbs no other.
    pub(super) fn freeze_blockers(&mut self) {
        let ids = self.remember_witnesses(0, 0);
        for node in (0..self.nodes.len()).map(NodeId) {
            if let Status::Blocked(blocker) = self.nodes[node].status
                && let Some(&id) = ids.get(&blocker)
            {
                self.nodes[node].status = Status::Witnessed(id);
            }
        }
        self.blocking.forget_blocked(ids.into_keys());
    }

    fn self_contained(&self, first: u32) -> Vec<(NodeId, Ties)> {
        let mut found = Vec::new();
        let mut todo = Vec::new();
        for node in self.nodes.alive(first) {
            match (self.nodes[node].status, self.nodes[node].parent) {
                (Status::Open(_), Some(parent)) => {
                    let ties = self.ties(node, parent, self.nodes[node].concepts.keys());
                    if self.nominals_of(node).next().is_some()
                        || ties.iter().any(|tie| matches!(tie, Tie::Is(..) | Tie::Shares(..)))
                    {
                        todo.push(node);
                    }
                    found.push((node, ties));
                }
                (Status::Blocked(blocker), _) if blocker.0 < first && self.rules.has_nominals => todo.push(node),
                _ => {}
            }
        }
        let mut reliant = Set::default();
        while let Some(node) = todo.pop() {
            if node.0 >= first && reliant.insert(node) {
                todo.extend(self.nodes[node].parent.into_iter().chain(self.blocked_by(node)));
            }
        }
        found.retain(|(node, _)| !reliant.contains(node));
        found
    }
}
