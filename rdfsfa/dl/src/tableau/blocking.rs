//! Blocking: a node needs no successors if another can take its place below its parent.
//!
//! The other may be any older open node, or a *witness* kept from an earlier model. It must have all the concepts of
//! the blocked node, ask nothing new of the parent, and be tied to that parent as it is to its own.

use super::graph::{Kind, Node, NodeId};
use super::label::digest;
use super::notes::Note;
use super::paths::Crossing;
use super::witnesses::Witness;
use super::{Step, Tableau};
use crate::Map;
use crate::rules::{Effect, RoleId};
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A node that has lost this many blockers is expanded itself. Otherwise n nodes that each fail as a blocker, one after
/// another, would cost n² steps. Deeper nodes keep waiting, so that the search ends.
const MAX_LOST_BLOCKERS: u8 = 6;
const MAX_IMPATIENT_DEPTH: usize = 8;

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
pub(super) enum Tie {
    /// The parent counts towards this ≥ restriction.
    Serves(u32),
    /// The parent counts against this ≤ restriction.
    Burdens(u32),
    /// The parent is the individual that this concept links to.
    Is(NodeId, Concept),
    /// A path leads from one to the other.
    Crosses(Crossing),
    /// The shared value with this number is carried so.
    Shares(u32, Crossing),
    /// The shared value is this constant.
    Knows(u32, NodeId),
    /// How two shared values lie, or where one does.
    Lies(u32, u32, Concept),
}

pub(super) type Ties = SmallVec<[Tie; 4]>;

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
}

impl Blocking {
    pub(super) fn mark(&self) -> u32 {
        self.trail.len() as u32
    }

    /// The keys that nodes have been entered under since `mark`.
    pub(super) fn keys_since(&self, mark: u32) -> impl Iterator<Item = (u64, NodeId)> {
        self.trail[mark as usize..].iter().filter_map(|change| match change {
            Change::Entry(key, _) => Some((key.1, *self.entries.get(key)?)),
            _ => None,
        })
    }

    /// Only for changes that will never be undone.
    pub(super) fn forget_blocked(&mut self, blockers: impl Iterator<Item = NodeId>) {
        blockers.for_each(|blocker| drop(self.blocked.remove(&blocker)));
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

    pub(super) fn blocked_by(&self, blocker: NodeId) -> impl Iterator<Item = NodeId> {
        let nodes = self.blocking.blocked.get(&blocker).into_iter().flatten().copied();
        nodes.filter(move |&node| self.nodes[node].status == Status::Blocked(blocker))
    }

    /// Puts the rules that waited for the node to be open on the agenda.
    fn wake(&mut self, node: NodeId) {
        if !self.rules.tuples.steps.is_empty() {
            self.agenda.paths.push_once(node);
        }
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
        if ties.iter().any(|tie| matches!(tie, Tie::Crosses(_))) {
            self.order.crossed.insert(node);
        }
        let key = self.nodes[node].concepts.digest() ^ digest(&ties);
        let [exact, former] =
            [Table::Exact, Table::Former].map(|table| self.blocking.entries.get(&(table, key)).copied());

        let mut candidates: SmallVec<[Status; 12]> = exact.map(Status::Blocked).into_iter().collect();
        candidates.insert(0, self.nodes[node].status);
        candidates.extend(former.filter(|_| former != exact).map(Status::Blocked));
        candidates.extend(self.witnesses.with_key(key).map(Status::Witnessed));
        if let Some(status) = candidates.into_iter().find(|&status| self.can_replace(status, node, parent, &ties))
            && self.noted(node, &Note::Unfolds).is_none()
            && !self.is_impatient(node, status)
        {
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

    /// Whether the node's blocker or witness can take its place as they are now.
    pub(super) fn is_still_blocked(&mut self, node: NodeId) -> bool {
        self.nodes[node].parent.is_some_and(|parent| {
            let ties = self.ties(node, parent, self.nodes[node].concepts.keys());
            self.can_replace(self.nodes[node].status, node, parent, &ties)
        })
    }

    fn is_impatient(&mut self, node: NodeId, new: Status) -> bool {
        let Node { status, lost_blockers, .. } = &mut self.nodes[node];
        if !matches!((*status, new), (Status::Blocked(old), Status::Blocked(new)) if old != new) {
            return false;
        }
        *lost_blockers = (*lost_blockers + 1) % MAX_LOST_BLOCKERS;
        *lost_blockers == 0
            && std::iter::successors(Some(node), |&node| self.nodes[node].parent).nth(MAX_IMPATIENT_DEPTH).is_none()
    }

    /// The roots that a tree node has edges to, other than its parent.
    pub(super) fn nominals_of(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let others = self.nodes.edges(node).map(|edge| edge.to).filter(move |&to| Some(to) != self.nodes[node].parent);
        others.filter(|&to| matches!(self.nodes[to].kind, Kind::Named | Kind::Root))
    }

    fn roles_between(&self, node: NodeId, parent: NodeId) -> SmallVec<[RoleId; 4]> {
        self.nodes.between(node, parent).map(|edge| edge.role).collect()
    }

    /// The ties that these concepts would have in the place of `node`, sorted.
    pub(super) fn ties(&self, node: NodeId, parent: NodeId, concepts: impl Iterator<Item = Concept>) -> Ties {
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
        if !self.rules.tuples.steps.is_empty() {
            self.tie_by_paths(node, parent, &mut ties);
        }
        ties.sort_unstable();
        ties
    }

    /// Whether the blocker or witness in `status` can take the place of `node`.
    fn can_replace(&mut self, status: Status, node: NodeId, parent: NodeId, ties: &Ties) -> bool {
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
                let Witness { concepts, ties } = self.witnesses.get(id);
                if !label.keys().all(|concept| concepts.binary_search(&concept).is_ok()) {
                    return false;
                }
                (concepts.to_vec(), ties.clone())
            }
            _ => return false,
        };
        if concepts.len() == label.len() {
            return fits(&own_ties, ties);
        }
        if !self.rules.shortcuts.subset_blocking {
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
        fits(&own_ties, &self.ties(node, parent, concepts.into_iter()))
    }

    /// Whether a child can gain `concept` without any effect on the parent that it reaches by `role`.
    fn leaves_alone(&mut self, concept: Concept, role: RoleId, parent: NodeId) -> bool {
        let Ok(mut targets) = self.rules.step(concept, role) else { return false };
        let label = &self.nodes[parent].concepts;
        targets.all(|target| label.contains(self.rules.target(target)))
            && !self.rules.on(concept).counted_by.iter().any(|&rule| {
                let bound = self.rules.at_most[rule as usize];
                self.rules.roles.is_sub(role.inverse(), bound.role) && label.contains(bound.of)
            })
    }
}

/// The new parent must serve wherever the old one did, and burden only where it did.
fn fits(old: &Ties, new: &Ties) -> bool {
    old.iter().all(|tie| matches!(tie, Tie::Burdens(_)) || new.contains(tie))
        && new.iter().all(|tie| matches!(tie, Tie::Serves(_)) || old.contains(tie))
}
