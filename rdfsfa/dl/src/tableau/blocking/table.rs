//! The status of each node, and the candidate blockers by the hash of their label and signature.

use crate::Map;
use crate::tableau::graph::CompletionGraph;
use crate::tableau::ids::NodeId;
use crate::tableau::node::Status;

/// The exact table holds the oldest unblocked node with a key. The other holds an unblocked node that once had it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Exact,
    Former,
}

enum Change {
    Status(NodeId, Status),
    Entry((Table, u64), Option<NodeId>),
    Blocks(NodeId),
}

/// Invariant: each change is on the trail, and a node that is `Blocked` is listed under its blocker.
#[derive(Default)]
pub(super) struct BlockerTable {
    entries: Map<(Table, u64), NodeId>,
    /// The nodes that each one blocks, or once did.
    blocked: Map<NodeId, Vec<NodeId>>,
    trail: Vec<Change>,
}

impl BlockerTable {
    pub(super) fn mark(&self) -> u32 {
        self.trail.len() as u32
    }

    pub(super) fn backtrack(&mut self, graph: &mut CompletionGraph, mark: u32) {
        for change in self.trail.drain(mark as usize..).rev() {
            match change {
                Change::Status(node, status) => graph[node].status = status,
                Change::Entry(key, Some(node)) => drop(self.entries.insert(key, node)),
                Change::Entry(key, None) => drop(self.entries.remove(&key)),
                Change::Blocks(node) => drop(self.blocked.get_mut(&node).and_then(Vec::pop)),
            }
        }
    }

    pub(super) fn get(&self, key: (Table, u64)) -> Option<NodeId> {
        self.entries.get(&key).copied()
    }

    pub(super) fn enter(&mut self, key: (Table, u64), node: NodeId) {
        let old = self.entries.insert(key, node);
        if old != Some(node) {
            self.trail.push(Change::Entry(key, old));
        }
    }

    pub(super) fn set_status(&mut self, graph: &mut CompletionGraph, node: NodeId, status: Status) {
        self.trail.push(Change::Status(node, std::mem::replace(&mut graph[node].status, status)));
        if let Status::Blocked(blocker) = status {
            debug_assert!(blocker < node && graph.is_unblocked(blocker), "a blocker is older and unblocked");
            self.blocked.entry(blocker).or_default().push(node);
            self.trail.push(Change::Blocks(blocker));
        }
    }

    pub(super) fn blocked_by(&self, graph: &CompletionGraph, blocker: NodeId) -> impl Iterator<Item = NodeId> {
        let nodes = self.blocked.get(&blocker).into_iter().flatten().copied();
        nodes.filter(move |&node| graph[node].status == Status::Blocked(blocker))
    }

    /// The keys that nodes have been entered under since `mark`.
    pub(super) fn keys_since(&self, mark: u32) -> impl Iterator<Item = (u64, NodeId)> {
        self.trail[mark as usize..].iter().filter_map(|change| match change {
            Change::Entry(key, _) => Some((key.1, self.get(*key)?)),
            Change::Status(..) | Change::Blocks(_) => None,
        })
    }

    /// Only for changes that will never be undone.
    pub(super) fn forget_blocked(&mut self, blockers: impl Iterator<Item = NodeId>) {
        blockers.for_each(|blocker| drop(self.blocked.remove(&blocker)));
    }
}
