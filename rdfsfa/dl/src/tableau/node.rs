//! A node of the completion graph.

use super::ids::{FactId, NodeId};
use super::label::Label;
use crate::rules::GroundId;
use rdfsfa_clauses::{Concept, RoleId};

/// When two nodes are merged, the one whose kind comes first here stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// A known data value. Two of them are different.
    Constant,
    /// Any other data value.
    Variable,
    /// A tuple of data values.
    Tuple,
    Named,
    /// One element that has no name.
    Root,
    /// A successor that may stand for many elements, through blocking.
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Life {
    Alive,
    Merged(NodeId, FactId),
    Pruned(FactId),
    /// What made the node has been retracted.
    Withdrawn,
}

/// How a node stands to blocking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// All rules apply to it. The number changes when anything does that its children or those it blocks rely on.
    Unblocked(u64),
    /// Directly blocked by this node.
    Blocked(NodeId),
    /// Directly blocked by this entry of the blocker cache.
    Cached(u32),
    /// New, gone, or indirectly blocked.
    Inactive,
}

/// Both ends hold each edge, the far one with the inverse role.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) role: RoleId,
    pub(crate) to: NodeId,
    pub(crate) fact: FactId,
}

/// An edge as a node stores it. One that is retracted keeps its place and loses its far end.
#[derive(Clone, Copy)]
pub(super) struct EdgeSlot {
    pub(super) role: RoleId,
    pub(super) to: Option<NodeId>,
    pub(super) fact: FactId,
}

impl EdgeSlot {
    #[inline]
    pub(super) fn edge(&self) -> Option<Edge> {
        Some(Edge { role: self.role, to: self.to?, fact: self.fact })
    }
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) concepts: Label<Concept>,
    pub(super) life: Life,
    pub(super) born: FactId,
    pub(crate) term: Option<GroundId>,
    pub(super) parent: Option<NodeId>,
    /// Where there are paths: the tree node that a value was made for, and is dropped with.
    pub(super) owner: Option<NodeId>,
    pub(super) status: Status,
    pub(super) lost_blockers: u8,
    /// Concepts that are known not to hold, which only cut the search short, and the keys of side conditions.
    pub(super) lacks: Label<Concept>,
    pub(super) groups: Label<u32>,
    /// In the order of their facts. Edges to nodes that are no longer alive stay here, and are skipped.
    pub(super) edges: Vec<EdgeSlot>,
    pub(super) children: Vec<NodeId>,
    /// The nodes that were merged into this one.
    pub(super) absorbed: Vec<NodeId>,
}

impl Node {
    #[inline]
    pub(super) fn is_alive(&self) -> bool {
        matches!(self.life, Life::Alive)
    }

    /// Whether it is data: a value or a tuple.
    pub(crate) fn is_value(&self) -> bool {
        self.kind <= Kind::Tuple
    }
}
