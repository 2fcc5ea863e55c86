//! The nodes and edges of a model in the making, and the changes to them that facts record.

use super::blocking::Status;
use super::facts::{Claim, FactId};
use super::label::Label;
use super::{Step, Stop, Tableau};
use crate::rules::{Anchor, Anchored, RoleId};
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{DataRange, Value};
use rdfsfa_owl::Individual;
use smallvec::SmallVec;
use std::ops::{Index, IndexMut};

/// Ids grow with the time of creation, so a parent's is lower than its children's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    /// A node that is never alive. Edges that are set aside lead to it.
    pub(super) const NOWHERE: Self = Self(0);
}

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
    /// What made the node has been set aside.
    Withdrawn,
}

/// Both ends hold each edge, the far one with the inverse role.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) role: RoleId,
    pub(crate) to: NodeId,
    pub(crate) fact: FactId,
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) concepts: Label<Concept>,
    pub(super) life: Life,
    pub(super) born: FactId,
    pub(crate) anchor: Option<Anchor>,
    pub(super) parent: Option<NodeId>,
    /// Where there are paths: the tree node that a value was made for, and is dropped with.
    pub(super) owner: Option<NodeId>,
    pub(super) status: Status,
    pub(super) lost_blockers: u8,
    /// Concepts that are known not to hold, which only cut the search short, and [notes](super::notes).
    pub(super) lacks: Label<Concept>,
    pub(super) groups: Label<u32>,
    /// In the order of their facts. Edges to nodes that are no longer alive stay here, and are skipped.
    pub(super) edges: Vec<Edge>,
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

#[derive(Default)]
pub(crate) struct Nodes(Vec<Node>);

impl Index<NodeId> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.0[node.0 as usize]
    }
}

impl IndexMut<NodeId> for Nodes {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.0[node.0 as usize]
    }
}

impl Nodes {
    pub(crate) fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// The nodes that are alive, from this id on.
    pub(crate) fn alive(&self, first: u32) -> impl Iterator<Item = NodeId> {
        (first..self.len()).map(NodeId).filter(|&node| self[node].is_alive())
    }

    pub(crate) fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node].edges.iter().copied().filter(|edge| self[edge.to].is_alive())
    }

    /// The edges from one node to another, read at the end that has fewer.
    pub(crate) fn between(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Edge> {
        let is_reversed = self[to].edges.len() < self[from].edges.len();
        let (near, far) = if is_reversed { (to, from) } else { (from, to) };
        let edges = self[near].edges.iter().filter(move |edge| edge.to == far);
        edges.map(move |edge| Edge {
            role: if is_reversed { edge.role.inverse() } else { edge.role },
            to,
            fact: edge.fact,
        })
    }

    /// The node that this one has become, and the merges on the way.
    pub(super) fn trace(&self, mut node: NodeId) -> (NodeId, SmallVec<[FactId; 2]>) {
        let mut merges = SmallVec::new();
        while let Life::Merged(into, fact) = self[node].life {
            merges.push(fact);
            node = into;
        }
        (node, merges)
    }
}

impl Tableau {
    pub(super) fn create(&mut self, kind: Kind, parent: Option<NodeId>, reason: FactId) -> NodeId {
        let node = NodeId(self.nodes.len());
        let born = self.facts.push(Claim::Exists(node), [reason, FactId::GIVEN]);
        self.nodes.0.push(Node {
            kind,
            concepts: Label::default(),
            life: Life::Alive,
            born,
            anchor: None,
            parent,
            owner: None,
            status: if kind == Kind::Tree { Status::Idle } else { Status::Open(0) },
            lost_blockers: 0,
            lacks: Label::default(),
            groups: Label::default(),
            edges: Vec::new(),
            children: Vec::new(),
            absorbed: Vec::new(),
        });
        if let Some(parent) = parent {
            self.nodes[parent].children.push(node);
        }
        let fact = self.facts.push(Claim::Has(node, Concept::THING), [born, FactId::GIVEN]);
        self.nodes[node].concepts.push(Concept::THING, fact);
        node
    }

    pub(super) fn find(&self, anchor: Anchor) -> Option<NodeId> {
        self.anchored.get(anchor.0 as usize).copied().flatten()
    }

    /// The live node for an anchor, made if there is none, and why it is that one.
    pub(super) fn locate(&mut self, anchor: Anchor) -> Result<(NodeId, FactId), Stop> {
        if let Some(node) = self.find(anchor) {
            return Ok(self.resolve(node));
        }
        let (kind, opaque) = match &self.rules.anchors[anchor.0 as usize] {
            Anchored::Individual(Individual::Named(_)) => (Kind::Named, None),
            Anchored::Individual(Individual::Anonymous(_)) | Anchored::Hub => (Kind::Root, None),
            Anchored::Value(value @ Value::Opaque(_)) => (Kind::Variable, Some(value.clone())),
            Anchored::Value(_) => (Kind::Constant, None),
        };
        let node = self.create(kind, None, FactId::GIVEN);
        self.nodes[node].anchor = Some(anchor);
        self.anchored.resize(self.rules.anchors.len(), None);
        self.anchored[anchor.0 as usize] = Some(node);
        if let Some(value) = opaque {
            let only = self.rules.range(&DataRange::OneOf([value].into()))?;
            self.add(node, only, [FactId::GIVEN; 2])?;
        }
        Ok((node, FactId::GIVEN))
    }

    pub(super) fn resolve(&mut self, node: NodeId) -> (NodeId, FactId) {
        let (node, merges) = self.nodes.trace(node);
        (node, self.facts.all(merges))
    }

    pub(super) fn clash(&mut self, reasons: impl IntoIterator<Item = FactId>) -> Step {
        Err(Stop::Clash(self.facts.all(reasons)))
    }

    #[inline]
    pub(super) fn add(&mut self, node: NodeId, concept: Concept, because: [FactId; 2]) -> Step {
        if self.nodes[node].concepts.contains(concept) {
            return Ok(());
        }
        if concept == Concept::NOTHING {
            return self.clash(because);
        }
        if let Some(lack) = self.nodes[node].lacks.get(concept) {
            return self.clash([because[0], because[1], lack]);
        }
        let fact = self.facts.push(Claim::Has(node, concept), because);
        self.nodes[node].concepts.push(concept, fact);
        Ok(())
    }

    pub(super) fn deny(&mut self, node: NodeId, concept: Concept, because: [FactId; 2]) -> Step {
        if let Some(fact) = self.nodes[node].concepts.get(concept) {
            return self.clash([because[0], because[1], fact]);
        }
        if !self.nodes[node].lacks.contains(concept) {
            let fact = self.facts.push(Claim::Lacks(node, concept), because);
            self.nodes[node].lacks.push(concept, fact);
        }
        Ok(())
    }

    pub(super) fn link(&mut self, from: NodeId, role: RoleId, to: NodeId, because: [FactId; 2]) {
        if !self.nodes.between(from, to).any(|edge| edge.role == role) {
            self.link_new(from, role, to, because);
        }
    }

    pub(super) fn link_new(&mut self, from: NodeId, role: RoleId, to: NodeId, because: [FactId; 2]) {
        let fact = self.facts.push(Claim::Edge(from, role, to), because);
        self.nodes[from].edges.push(Edge { role, to, fact });
        self.nodes[to].edges.push(Edge { role: role.inverse(), to: from, fact });
    }

    /// Makes the nodes pairwise different.
    pub(super) fn separate(&mut self, nodes: Vec<NodeId>, reason: FactId) -> Step {
        let group = self.groups.len() as u32;
        self.groups.push(nodes.clone());
        (0..).zip(nodes).try_for_each(|(place, node)| self.enrol(node, group, place, [reason, FactId::GIVEN]))
    }

    fn enrol(&mut self, node: NodeId, group: u32, place: u32, because: [FactId; 2]) -> Step {
        match self.nodes[node].groups.get(group) {
            Some(fact) if matches!(self.facts[fact].claim, Claim::InGroup { place: held, .. } if held == place) => {
                Ok(())
            }
            Some(fact) => self.clash([because[0], because[1], fact]),
            None => {
                let fact = self.facts.push(Claim::InGroup { node, place }, because);
                self.nodes[node].groups.push(group, fact);
                Ok(())
            }
        }
    }

    /// Why two nodes are different, if they are known to be.
    pub(super) fn difference(&self, first: NodeId, second: NodeId) -> Option<[FactId; 2]> {
        let are_known_tuples = self.nodes[first].kind == Kind::Tuple
            && self.known_tuple(first).zip(self.known_tuple(second)).is_some_and(|(one, other)| one != other);
        let (first, second) = (&self.nodes[first], &self.nodes[second]);
        if are_known_tuples || first.kind == Kind::Constant && second.kind == Kind::Constant {
            return Some([FactId::GIVEN; 2]);
        }
        let (few, many) = if first.groups.len() < second.groups.len() { (first, second) } else { (second, first) };
        few.groups.entries().iter().find_map(|&(group, fact)| Some([fact, many.groups.get(group)?]))
    }

    /// Makes two live nodes one. The successors of the one that goes are dropped: the other grows its own.
    pub(super) fn merge(&mut self, first: NodeId, second: NodeId, reason: FactId) -> Step {
        if first == second {
            return Ok(());
        }
        if let Some([one, other]) = self.difference(first, second) {
            return self.clash([reason, one, other]);
        }
        let rank = |node: NodeId| (self.nodes[node].kind, self.nodes[node].owner, node);
        let keeps_first = rank(first) < rank(second);
        let (from, into) = if keeps_first { (second, first) } else { (first, second) };
        let fact = self.facts.push(Claim::Merged { from, into }, [reason, FactId::GIVEN]);
        self.nodes[from].life = Life::Merged(into, fact);
        self.nodes[into].absorbed.push(from);
        self.touch(from);
        self.prune(self.nodes[from].children.clone(), fact);
        self.drop_values(from, fact);
        self.transfer(from)
    }

    pub(super) fn prune(&mut self, mut todo: Vec<NodeId>, reason: FactId) {
        while let Some(node) = todo.pop() {
            if self.nodes[node].is_alive() {
                self.nodes[node].life = Life::Pruned(self.facts.push(Claim::Pruned(node), [reason, FactId::GIVEN]));
                self.touch(node);
                self.drop_values(node, reason);
                todo.extend(&self.nodes[node].children);
            }
        }
    }

    /// Gives all that is known of a merged node to the one that it has become.
    pub(super) fn transfer(&mut self, from: NodeId) -> Step {
        let (into, merged) = self.resolve(from);
        if !self.nodes[into].is_alive() {
            return Ok(());
        }
        for index in 0..self.nodes[from].concepts.len() {
            let (concept, fact) = self.nodes[from].concepts.entries()[index];
            self.add(into, concept, [fact, merged])?;
        }
        for index in 0..self.nodes[from].lacks.len() {
            let (concept, fact) = self.nodes[from].lacks.entries()[index];
            self.deny(into, concept, [fact, merged])?;
        }
        for index in 0..self.nodes[from].groups.len() {
            let (group, fact) = self.nodes[from].groups.entries()[index];
            if let Claim::InGroup { place, .. } = self.facts[fact].claim {
                self.enrol(into, group, place, [fact, merged])?;
            }
        }
        for index in 0..self.nodes[from].edges.len() {
            let edge = self.nodes[from].edges[index];
            let (to, moved) = self.resolve(edge.to);
            if self.nodes[to].is_alive() {
                let reason = self.facts.both(merged, moved);
                self.link(into, edge.role, to, [edge.fact, reason]);
                // Two of its witnesses may have become one.
                self.recheck_at_least(to, |bound| bound.count > 1);
            }
        }
        self.recheck_at_least(into, |bound| bound.count > 1);
        Ok(())
    }

    pub(super) fn undo(&mut self, claim: Claim) {
        match claim {
            Claim::Both | Claim::Chosen => {}
            Claim::Exists(_) => {
                let Some(node) = self.nodes.0.pop() else { return };
                if let Some(parent) = node.parent {
                    self.nodes[parent].children.pop();
                }
                if let Some(anchor) = node.anchor {
                    self.anchored[anchor.0 as usize] = None;
                }
            }
            Claim::Has(node, _) => self.nodes[node].concepts.pop(),
            Claim::Lacks(node, _) => self.nodes[node].lacks.pop(),
            Claim::InGroup { node, .. } => self.nodes[node].groups.pop(),
            Claim::Edge(from, _, to) => {
                self.nodes[from].edges.pop();
                self.nodes[to].edges.pop();
            }
            Claim::Merged { from, into } => {
                self.nodes[from].life = Life::Alive;
                self.nodes[into].absorbed.pop();
            }
            Claim::Pruned(node) => self.nodes[node].life = Life::Alive,
        }
    }
}
