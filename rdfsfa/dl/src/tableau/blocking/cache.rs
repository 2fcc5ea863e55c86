//! The blocker cache: nodes of finished models, kept to block nodes of later ones.

use super::signature::{ParentCondition, Signature, signature_of};
use super::table::BlockerTable;
use super::value_order::ValueOrder;
use crate::tableau::extension::ExtensionManager;
use crate::tableau::ids::NodeId;
use crate::tableau::node::Status;
use crate::{Map, Set};
use rdfsfa_clauses::Concept;

const PER_KEY: usize = 6;
/// The most concepts in all entries together.
const MAX_SIZE: usize = 50_000_000;

pub(super) struct CachedBlocker {
    /// Sorted.
    pub(super) concepts: Box<[Concept]>,
    pub(super) signature: Signature,
}

/// Invariant: an entry was an unblocked tree node with nothing below it, or below the nodes that block there, that has
/// an edge to an individual or shares a value with its parent. Its subtree then is a model wherever it is put.
#[derive(Default)]
pub(super) struct BlockerCache {
    all: Vec<CachedBlocker>,
    size: usize,
    /// The latest few for each key that they had on their way.
    by_key: Map<u64, Vec<u32>>,
}

impl BlockerCache {
    pub(super) fn get(&self, id: u32) -> &CachedBlocker {
        &self.all[id as usize]
    }

    pub(super) fn with_key(&self, key: u64) -> impl Iterator<Item = u32> {
        self.by_key.get(&key).into_iter().flatten().copied()
    }

    /// Keeps what qualifies among the nodes from id `first` on, which were made after `mark`.
    pub(crate) fn add(
        &mut self,
        extension: &ExtensionManager,
        table: &BlockerTable,
        order: &ValueOrder,
        first: NodeId,
        mark: u32,
    ) -> Map<NodeId, u32> {
        let mut ids = Map::default();
        if !extension.rules.optimisations.blocker_cache || self.size > MAX_SIZE {
            return ids;
        }
        for (node, signature) in self_contained(extension, table, order, first) {
            let mut concepts: Box<[_]> = extension.graph[node].concepts.keys().collect();
            concepts.sort_unstable();
            ids.insert(node, self.all.len() as u32);
            self.size += concepts.len() + 16;
            self.all.push(CachedBlocker { concepts, signature });
        }
        for (key, node) in table.keys_since(mark) {
            if let Some(id) = ids.get(&node) {
                let known = self.by_key.entry(key).or_default();
                if !known.contains(id) {
                    known.truncate(PER_KEY - 1);
                    known.insert(0, *id);
                }
            }
        }
        ids
    }
}

fn self_contained(
    extension: &ExtensionManager,
    table: &BlockerTable,
    order: &ValueOrder,
    first: NodeId,
) -> Vec<(NodeId, Signature)> {
    let mut found = Vec::new();
    let mut todo = Vec::new();
    for node in extension.graph.nodes_from(first).filter(|&node| extension.graph[node].is_alive()) {
        match (extension.graph[node].status, extension.graph[node].parent) {
            (Status::Unblocked(_), Some(parent)) => {
                let signature = signature_of(extension, order, node, parent, extension.graph[node].concepts.keys());
                if extension.graph.nominals_of(node).next().is_some()
                    || signature
                        .iter()
                        .any(|condition| matches!(condition, ParentCondition::Is(..) | ParentCondition::Shares(..)))
                {
                    todo.push(node);
                }
                found.push((node, signature));
            }
            (Status::Blocked(blocker), _) if blocker < first && extension.rules.has_nominals => todo.push(node),
            _ => {}
        }
    }
    let mut reliant = Set::default();
    while let Some(node) = todo.pop() {
        if node >= first && reliant.insert(node) {
            todo.extend(extension.graph[node].parent.into_iter().chain(table.blocked_by(&extension.graph, node)));
        }
    }
    found.retain(|(node, _)| !reliant.contains(node));
    found
}
