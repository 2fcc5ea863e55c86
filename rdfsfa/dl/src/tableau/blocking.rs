//! Blocking: a node needs no successors if another can take its place below its parent.
//!
//! The other may be any older open node, or a *witness* kept from an earlier model. It must have all the concepts of
//! the blocked node, ask nothing new of the parent, and be tied to that parent as it is to its own.

use super::graph::{Kind, NodeId};
use super::label::digest;
use super::{Step, Tableau};
use crate::rules::{Effect, RoleId};
use crate::{Map, Set};
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const WITNESSES_PER_KEY: usize = 6;
/// The most concepts in all witnesses together.
const MAX_WITNESS_SIZE: usize = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// All rules apply to it. The number changes when anything does that its children or those it blocks rely on.
    Open(u64),
    Blocked(NodeId),
    Witnessed(u32),
    /// New, gone, or below a node that is not open.
    Idle,
}

/// A way in which a restriction of a node involves its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Tie {
    /// The parent counts towards this ≥ restriction.
    Serves(u32),
    /// The parent counts against this ≤ restriction.
    Burdens(u32),
    /// The parent is the individual that this concept links to.
    Is(NodeId, Concept),
}

type Ties = SmallVec<[Tie; 4]>;

struct Witness {
    /// Sorted.
    concepts: Box<[Concept]>,
    ties: Ties,
}

/// The exact table holds the oldest open node with a key. The other holds an open node that once had it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Table {
    Exact,
    Former,
}

enum Change {
    Status(NodeId, Status),
    Entry((Table, u64), Option<NodeId>),
    Blocks(NodeId),
}

#[derive(Default)]
pub(super) struct Blocking {
    entries: Map<(Table, u64), NodeId>,
    /// The nodes that each one blocks, or once did.
    blocked: Map<NodeId, Vec<NodeId>>,
    trail: Vec<Change>,
    witnesses: Vec<Witness>,
    witness_size: usize,
    witnesses_by_key: Map<u64, Vec<u32>>,
}

impl Blocking {
    pub(super) fn mark(&self) -> u32 {
        self.trail.len() as u32
    }

    fn enter(&mut self, key: (Table, u64), node: NodeId) {
        let old = self.entries.insert(key, node);
        if old != Some(node) {
            self.trail.push(Change::Entry(key, old));
        }
    }
}

impl Tableau {
    #[inline]
    pub(super) fn is_open(&self, node: NodeId) -> bool {
        matches!(self.nodes[node].status, Status::Open(_)) && self.nodes[node].is_alive()
    }

    #[inline]
    pub(super) fn touch(&mut self, node: NodeId) {
        if self.nodes[node].kind == Kind::Tree || !self.nodes[node].children.is_empty() {
            self.agenda.touched.push(node);
        }
    }

    pub(super) fn undo_blocking(&mut self, mark: u32) {
        let Blocking { trail, entries, blocked, .. } = &mut self.blocking;
        for change in trail.drain(mark as usize..).rev() {
            match change {
                Change::Status(node, status) => self.nodes[node].status = status,
                Change::Entry(key, Some(node)) => drop(entries.insert(key, node)),
                Change::Entry(key, None) => drop(entries.remove(&key)),
                Change::Blocks(node) => drop(blocked.get_mut(&node).and_then(Vec::pop)),
            }
        }
    }

    /// Brings the status of every touched node up to date, the oldest first: it depends on older nodes only.
    pub(super) fn update_blocking(&mut self) -> Step {
        let mut todo: BinaryHeap<_> = std::iter::from_fn(|| self.agenda.touched.pop()).map(Reverse).collect();
        let mut last = None;
        while let Some(Reverse(node)) = todo.pop() {
            if last.replace(node) == Some(node) {
                continue;
            }
            self.tick()?;
            let Some(parent) = self.nodes[node].parent else {
                todo.extend(self.nodes[node].children.iter().copied().map(Reverse));
                continue;
            };
            let old = self.nodes[node].status;
            let is_wanted = self.nodes[node].is_alive() && self.is_open(parent);
            let new = if is_wanted { self.find_status(node, parent, &mut todo) } else { Status::Idle };
            if new == old {
                continue;
            }
            self.nodes[node].status = new;
            self.blocking.trail.push(Change::Status(node, old));
            if let Status::Blocked(blocker) = new {
                self.blocking.blocked.entry(blocker).or_default().push(node);
                self.blocking.trail.push(Change::Blocks(blocker));
            }
            if let Status::Open(_) = old {
                todo.extend(self.blocked_by(node).map(Reverse));
            } else if let Status::Open(_) = new {
                self.wake(node);
            } else {
                continue;
            }
            todo.extend(self.nodes[node].children.iter().copied().map(Reverse));
        }
        Ok(())
    }

    fn blocked_by(&self, blocker: NodeId) -> impl Iterator<Item = NodeId> {
        let nodes = self.blocking.blocked.get(&blocker).into_iter().flatten().copied();
        nodes.filter(move |&node| self.nodes[node].status == Status::Blocked(blocker))
    }

    /// Puts the rules that waited for the node to be open on the agenda.
    fn wake(&mut self, node: NodeId) {
        let label = &self.nodes[node].concepts;
        for concept in label.keys() {
            self.rules.on(concept).at_least.iter().for_each(|&rule| self.agenda.at_least.push((node, rule)));
            for &rule in &self.rules.on(concept).disjunctions {
                let body = &self.rules.implications[rule as usize].body;
                if body[0] == concept && body[1..].iter().all(|&other| label.contains(other)) {
                    self.agenda.disjunctions.push((node, rule));
                }
            }
        }
    }

    fn find_status(&mut self, node: NodeId, parent: NodeId, todo: &mut BinaryHeap<Reverse<NodeId>>) -> Status {
        let ties = self.ties(node, parent, self.nodes[node].concepts.keys());
        let key = self.nodes[node].concepts.digest() ^ digest(&ties);
        let [exact, former] =
            [Table::Exact, Table::Former].map(|table| self.blocking.entries.get(&(table, key)).copied());

        let mut candidates: SmallVec<[Status; 12]> = exact.map(Status::Blocked).into_iter().collect();
        candidates.insert(0, self.nodes[node].status);
        candidates.extend(former.filter(|_| former != exact).map(Status::Blocked));
        candidates
            .extend(self.blocking.witnesses_by_key.get(&key).into_iter().flatten().map(|&id| Status::Witnessed(id)));
        if let Some(status) = candidates.into_iter().find(|&status| self.can_replace(status, node, parent)) {
            return status;
        }

        self.blocking.enter((Table::Exact, key), node);
        // A younger node with this key can be blocked now.
        todo.extend(exact.filter(|&other| other > node).map(Reverse));
        if former.is_none_or(|other| !self.is_open(other)) {
            self.blocking.enter((Table::Former, key), node);
        }
        Status::Open(self.nominals_of(node).fold(key, |stamp, root| stamp.wrapping_add(digest(root))))
    }

    /// The roots that a tree node has edges to, other than its parent.
    fn nominals_of(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let others = self.nodes.edges(node).map(|edge| edge.to).filter(move |&to| Some(to) != self.nodes[node].parent);
        others.filter(|&to| matches!(self.nodes[to].kind, Kind::Named | Kind::Root))
    }

    fn roles_between(&self, node: NodeId, parent: NodeId) -> SmallVec<[RoleId; 4]> {
        self.nodes.between(node, parent).map(|edge| edge.role).collect()
    }

    /// The ties that these concepts would have in the place of `node`, sorted.
    fn ties(&self, node: NodeId, parent: NodeId, concepts: impl Iterator<Item = Concept>) -> Ties {
        let roles = self.roles_between(node, parent);
        let counts = |bound: &crate::rules::Bound| {
            roles.iter().any(|&role| self.rules.roles.is_sub(role, bound.role))
                && self.nodes[parent].concepts.contains(bound.filler)
        };
        let mut ties = Ties::new();
        for concept in concepts {
            let triggers = self.rules.on(concept);
            let served = triggers.at_least.iter().filter(|&&rule| counts(&self.rules.at_least[rule as usize]));
            let burdened = triggers.at_most.iter().filter(|&&rule| counts(&self.rules.at_most[rule as usize]));
            served.for_each(|&rule| ties.push(Tie::Serves(rule)));
            burdened.for_each(|&rule| ties.push(Tie::Burdens(rule)));
            for effect in &triggers.effects {
                if let Effect::LinksTo(_, anchor) = *effect
                    && self.find(anchor).is_some_and(|target| self.nodes.trace(target).0 == parent)
                {
                    ties.push(Tie::Is(parent, concept));
                }
            }
        }
        ties.sort_unstable();
        ties
    }

    /// Whether the blocker or witness in `status` can take the place of `node`.
    fn can_replace(&mut self, status: Status, node: NodeId, parent: NodeId) -> bool {
        let label = &self.nodes[node].concepts;
        let (concepts, own_ties): (Vec<_>, _) = match status {
            Status::Blocked(other) if other < node && self.is_open(other) => {
                let (theirs, Some(their_parent)) = (&self.nodes[other].concepts, self.nodes[other].parent) else {
                    return false;
                };
                if theirs.len() < label.len()
                    || !label.keys().all(|concept| theirs.contains(concept))
                    || self.nominals_of(other).any(|root| root == parent)
                {
                    return false;
                }
                (theirs.keys().collect(), self.ties(other, their_parent, theirs.keys()))
            }
            Status::Witnessed(id) => {
                let Witness { concepts, ties } = &self.blocking.witnesses[id as usize];
                if !label.keys().all(|concept| concepts.binary_search(&concept).is_ok()) {
                    return false;
                }
                (concepts.to_vec(), ties.clone())
            }
            _ => return false,
        };
        if concepts.len() > label.len() && !self.rules.shortcuts.subset_blocking {
            return false;
        }
        let roles = self.roles_between(node, parent);
        for &concept in &concepts {
            if !self.nodes[node].concepts.contains(concept)
                && !roles.iter().all(|&role| self.leaves_alone(concept, role, parent))
            {
                return false;
            }
        }
        // The new parent must serve wherever the old one did, and burden only where it did.
        let new_ties = self.ties(node, parent, concepts.into_iter());
        own_ties.iter().all(|tie| matches!(tie, Tie::Burdens(_)) || new_ties.contains(tie))
            && new_ties.iter().all(|tie| matches!(tie, Tie::Serves(_)) || own_ties.contains(tie))
    }

    /// Whether a child can gain `concept` without any effect on the parent that it reaches by `role`.
    fn leaves_alone(&mut self, concept: Concept, role: RoleId, parent: NodeId) -> bool {
        let (mut targets, label) = (self.rules.step(concept, role), &self.nodes[parent].concepts);
        targets.all(|target| label.contains(self.rules.target(target)))
            && !self.rules.on(concept).counted_by.iter().any(|&rule| {
                let bound = self.rules.at_most[rule as usize];
                self.rules.roles.is_sub(role.inverse(), bound.role) && label.contains(bound.of)
            })
    }

    /// Keeps the open tree nodes of a finished model, from id `first` on, that rely on no individual. They were all
    /// made after `mark`.
    pub(super) fn remember_witnesses(&mut self, first: u32, mark: u32) {
        if !self.rules.shortcuts.witnesses || self.blocking.witness_size > MAX_WITNESS_SIZE {
            return;
        }
        let ties_of = |node: NodeId| Some(self.ties(node, self.nodes[node].parent?, self.nodes[node].concepts.keys()));
        let mut finished = Map::default();
        let mut todo = Vec::new();
        for node in self.nodes.alive(first) {
            match self.nodes[node].status {
                Status::Open(_) => {
                    let Some(ties) = ties_of(node) else { continue };
                    if self.nominals_of(node).next().is_some() || ties.iter().any(|tie| matches!(tie, Tie::Is(..))) {
                        todo.push(node);
                    }
                    finished.insert(node, ties);
                }
                Status::Blocked(blocker) if blocker.0 < first && self.rules.has_nominals => todo.push(node),
                _ => {}
            }
        }
        let mut reliant = Set::default();
        while let Some(node) = todo.pop() {
            if reliant.insert(node) {
                todo.extend(self.nodes[node].parent.into_iter().chain(self.blocked_by(node)));
            }
        }
        let mut ids = Map::default();
        let Blocking { trail, entries, witnesses, witness_size, witnesses_by_key, .. } = &mut self.blocking;
        // The trail tells which keys each node had on its way.
        for change in &trail[mark as usize..] {
            if let Change::Entry(key, _) = change
                && let Some(node) = entries.get(key).filter(|node| !reliant.contains(node))
                && let Some(ties) = finished.get(node)
            {
                let id = *ids.entry(*node).or_insert_with(|| {
                    let mut concepts: Box<[_]> = self.nodes[*node].concepts.keys().collect();
                    concepts.sort_unstable();
                    *witness_size += concepts.len();
                    witnesses.push(Witness { concepts, ties: ties.clone() });
                    witnesses.len() as u32 - 1
                });
                let known = witnesses_by_key.entry(key.1).or_default();
                if !known.contains(&id) {
                    known.truncate(WITNESSES_PER_KEY - 1);
                    known.insert(0, id);
                }
            }
        }
    }
}
