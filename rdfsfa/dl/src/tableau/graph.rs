//! The completion graph: the nodes and edges of a model in the making, with the trail that undoes each change.

use super::assumption::Subject;
use super::dependencies::{Claim, Trail};
use super::ids::{FactId, NodeId};
use super::interrupt::{Interrupt, Step};
use super::label::Label;
use super::node::{Edge, EdgeSlot, Kind, Life, Node, Status};
use crate::rules::GroundId;
use rdfsfa_clauses::{Concept, RoleId};
use smallvec::SmallVec;
use std::ops::{Index, IndexMut};

/// Invariants:
///
/// - Each node, entry of a label, edge, merge and pruning has one fact on the trail, and the lists of a node are in the
///   order of their facts. So undoing the newest fact pops the newest entry.
/// - Both ends hold each edge.
/// - No node has `NOTHING`, or both has and lacks a concept, or has two places in one group: each is a clash.
#[derive(Default)]
pub(crate) struct CompletionGraph {
    nodes: Vec<Node>,
    pub(super) facts: Trail,
    /// The node that was made for each ground term, if one was.
    by_term: Vec<Option<NodeId>>,
    /// Nodes that are pairwise different, as they were when that was found.
    groups: Vec<Vec<NodeId>>,
    /// The new elements and values of the question in hand.
    pub(super) subjects: Vec<(Subject, NodeId)>,
}

/// A state of the graph to return to.
#[derive(Clone, Copy)]
pub(super) struct GraphMark {
    pub(super) facts: u32,
    groups: u32,
}

impl Index<NodeId> for CompletionGraph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl IndexMut<NodeId> for CompletionGraph {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}

impl CompletionGraph {
    pub(super) fn reserve(&mut self, nodes: usize, facts: usize) {
        self.nodes.reserve(nodes);
        self.facts.reserve(facts);
    }

    /// The id that the next node will get.
    pub(super) fn next_node(&self) -> NodeId {
        NodeId::at(self.nodes.len())
    }

    /// The nodes from this id on, alive or not.
    pub(super) fn nodes_from(&self, first: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (first.index()..self.nodes.len()).map(NodeId::at)
    }

    pub(crate) fn alive(&self) -> impl Iterator<Item = NodeId> {
        self.nodes_from(NodeId::FIRST).filter(|&node| self[node].is_alive())
    }

    /// The edges to nodes that are alive.
    pub(crate) fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node].edges.iter().filter_map(EdgeSlot::edge).filter(|edge| self[edge.to].is_alive())
    }

    /// The edges from one node to another, read at the end that has fewer.
    pub(crate) fn between(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Edge> {
        let is_reversed = self[to].edges.len() < self[from].edges.len();
        let (near, far) = if is_reversed { (to, from) } else { (from, to) };
        let edges = self[near].edges.iter().filter(move |edge| edge.to == Some(far));
        edges.map(move |edge| Edge {
            role: if is_reversed { edge.role.inverse() } else { edge.role },
            to,
            fact: edge.fact,
        })
    }

    /// The node that this one has become, and the merges on the way.
    pub(crate) fn trace(&self, mut node: NodeId) -> (NodeId, SmallVec<[FactId; 2]>) {
        let mut merges = SmallVec::new();
        while let Life::Merged(into, fact) = self[node].life {
            merges.push(fact);
            node = into;
        }
        (node, merges)
    }

    /// The node, and all that have become it.
    pub(super) fn merged_into(&self, node: NodeId) -> SmallVec<[NodeId; 2]> {
        let (mut found, mut next) = (SmallVec::from_elem(node, 1), 0);
        while let Some(&into) = found.get(next) {
            // One whose merge was retracted and made again is listed twice.
            let is_current = |from: &&NodeId| matches!(self[**from].life, Life::Merged(own, _) if own == into);
            let mut merged: SmallVec<[NodeId; 2]> = self[into].absorbed.iter().filter(is_current).copied().collect();
            merged.sort_unstable();
            merged.dedup();
            found.extend(merged);
            next += 1;
        }
        found
    }

    /// The node that this one has become, and why.
    pub(super) fn resolve(&mut self, node: NodeId) -> (NodeId, FactId) {
        let (node, merges) = self.trace(node);
        (node, self.facts.all(merges))
    }

    pub(super) fn find(&self, term: GroundId) -> Option<NodeId> {
        self.by_term.get(term.0 as usize).copied().flatten()
    }

    /// The node that was made for a subject, which may since have been merged.
    pub(super) fn first_node(&self, subject: Subject) -> Option<NodeId> {
        match subject {
            Subject::Known(term) => self.find(term),
            _ => self.subjects.iter().find(|entry| entry.0 == subject).map(|entry| entry.1),
        }
    }

    /// The nodes that were made for ground terms.
    pub(super) fn ground_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.by_term.iter().flatten().copied()
    }

    #[inline]
    pub(super) fn is_unblocked(&self, node: NodeId) -> bool {
        matches!(self[node].status, Status::Unblocked(_)) && self[node].is_alive()
    }

    /// Whether `other` hangs in another tree and reaches `node` as a nominal. It may stand for any number of elements,
    /// none included.
    pub(super) fn is_blockable_non_successor(&self, node: NodeId, other: NodeId) -> bool {
        self[node].kind != Kind::Tree && self[other].parent.is_some_and(|parent| parent != node)
    }

    /// The roots that a tree node has edges to, other than its parent.
    pub(super) fn nominals_of(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let others = self.edges(node).map(|edge| edge.to).filter(move |&to| Some(to) != self[node].parent);
        others.filter(|&to| matches!(self[to].kind, Kind::Named | Kind::Root))
    }

    /// The tuples that a value is in.
    pub(super) fn tuples_with(&self, value: NodeId) -> impl Iterator<Item = NodeId> {
        self.edges(value).map(|edge| edge.to).filter(|&to| self[to].kind == Kind::Tuple)
    }

    pub(super) fn group_members(&self, group: u32) -> impl Iterator<Item = NodeId> {
        let nodes = self.groups[group as usize].iter().map(|&node| self.trace(node).0);
        nodes.filter(move |&node| self[node].is_alive() && self[node].groups.contains(group))
    }

    /// How many nodes this one is said to differ from, at most.
    pub(super) fn inequality_degree(&self, node: NodeId) -> u64 {
        self[node].groups.keys().map(|group| self.groups[group as usize].len() as u64 - 1).sum()
    }

    pub(super) fn create(&mut self, kind: Kind, parent: Option<NodeId>, reason: FactId) -> NodeId {
        let node = self.next_node();
        let born = self.facts.push(Claim::Exists(node), [reason, FactId::GIVEN]);
        self.nodes.push(Node {
            kind,
            concepts: Label::default(),
            life: Life::Alive,
            born,
            term: None,
            parent,
            owner: None,
            status: if kind == Kind::Tree { Status::Inactive } else { Status::Unblocked(0) },
            lost_blockers: 0,
            lacks: Label::default(),
            groups: Label::default(),
            edges: Vec::new(),
            children: Vec::new(),
            absorbed: Vec::new(),
        });
        if let Some(parent) = parent {
            self[parent].children.push(node);
        }
        let fact = self.facts.push(Claim::Has(node, Concept::THING), [born, FactId::GIVEN]);
        self[node].concepts.push(Concept::THING, fact);
        node
    }

    /// Makes the node for a ground term.
    pub(super) fn create_ground(&mut self, kind: Kind, term: GroundId) -> NodeId {
        debug_assert!(self.find(term).is_none(), "a ground term has one node");
        let (node, index) = (self.create(kind, None, FactId::GIVEN), term.0 as usize);
        self[node].term = Some(term);
        self.by_term.resize(self.by_term.len().max(index + 1), None);
        self.by_term[index] = Some(node);
        node
    }

    pub(super) fn clash(&mut self, reasons: impl IntoIterator<Item = FactId>) -> Step {
        Err(Interrupt::Clash(self.facts.all(reasons)))
    }

    /// Asserts A(x). With ¬A(x), that is a clash.
    #[inline]
    pub(super) fn add(&mut self, node: NodeId, concept: Concept, because: [FactId; 2]) -> Step {
        if self[node].concepts.contains(concept) {
            return Ok(());
        }
        if concept == Concept::NOTHING {
            return self.clash(because);
        }
        if let Some(lack) = self[node].lacks.get(concept) {
            return self.clash([because[0], because[1], lack]);
        }
        let fact = self.facts.push(Claim::Has(node, concept), because);
        self[node].concepts.push(concept, fact);
        Ok(())
    }

    /// Asserts ¬A(x).
    pub(super) fn deny(&mut self, node: NodeId, concept: Concept, because: [FactId; 2]) -> Step {
        if let Some(fact) = self[node].concepts.get(concept) {
            return self.clash([because[0], because[1], fact]);
        }
        if !self[node].lacks.contains(concept) {
            let fact = self.facts.push(Claim::Lacks(node, concept), because);
            self[node].lacks.push(concept, fact);
        }
        Ok(())
    }

    /// Asserts R(x, y), unless there is such an edge.
    pub(super) fn link(&mut self, from: NodeId, role: RoleId, to: NodeId, because: [FactId; 2]) {
        if !self.between(from, to).any(|edge| edge.role == role) {
            self.link_new(from, role, to, because);
        }
    }

    pub(super) fn link_new(&mut self, from: NodeId, role: RoleId, to: NodeId, because: [FactId; 2]) {
        let fact = self.facts.push(Claim::Edge(from, role, to), because);
        self[from].edges.push(EdgeSlot { role, to: Some(to), fact });
        self[to].edges.push(EdgeSlot { role: role.inverse(), to: Some(from), fact });
    }

    /// Makes the nodes pairwise different.
    pub(super) fn separate(&mut self, nodes: Vec<NodeId>, reason: FactId) -> Step {
        let group = self.groups.len() as u32;
        self.groups.push(nodes.clone());
        (0..).zip(nodes).try_for_each(|(place, node)| self.add_to_group(node, group, place, [reason, FactId::GIVEN]))
    }

    pub(super) fn add_to_group(&mut self, node: NodeId, group: u32, place: u32, because: [FactId; 2]) -> Step {
        match self[node].groups.get(group) {
            Some(fact) if matches!(self.facts[fact].claim, Claim::InGroup { place: held, .. } if held == place) => {
                Ok(())
            }
            Some(fact) => self.clash([because[0], because[1], fact]),
            None => {
                let fact = self.facts.push(Claim::InGroup { node, place }, because);
                self[node].groups.push(group, fact);
                Ok(())
            }
        }
    }

    pub(super) fn mark(&self) -> GraphMark {
        GraphMark { facts: self.facts.len(), groups: self.groups.len() as u32 }
    }

    pub(super) fn backtrack(&mut self, mark: GraphMark) {
        while let Some(claim) = self.facts.pop_above(mark.facts) {
            self.undo(claim);
        }
        self.groups.truncate(mark.groups as usize);
    }

    fn undo(&mut self, claim: Claim) {
        match claim {
            Claim::Both | Claim::Chosen => {}
            Claim::Exists(id) => {
                debug_assert_eq!(id.index() + 1, self.nodes.len(), "nodes are undone newest first");
                let Some(node) = self.nodes.pop() else { return };
                if let Some(parent) = node.parent {
                    self[parent].children.pop();
                }
                if let Some(term) = node.term {
                    self.by_term[term.0 as usize] = None;
                }
            }
            Claim::Has(node, concept) => {
                debug_assert_eq!(self[node].concepts.entries().last().map(|entry| entry.0), Some(concept));
                self[node].concepts.pop();
            }
            Claim::Lacks(node, _) => self[node].lacks.pop(),
            Claim::InGroup { node, .. } => self[node].groups.pop(),
            Claim::Edge(from, _, to) => {
                let ends = [from, to].map(|end| self[end].edges.pop().map(|edge| edge.fact));
                debug_assert_eq!(ends, [Some(FactId(self.facts.len())); 2], "both ends hold an edge");
            }
            Claim::Merged { from, into } => {
                self[from].life = Life::Alive;
                self[into].absorbed.pop();
            }
            Claim::Pruned(node) => self[node].life = Life::Alive,
        }
    }
}
