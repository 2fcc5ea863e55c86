//! The work that waits, kept so that backtracking restores it.

use super::ids::NodeId;
use crate::Map;
use std::hash::Hash;

/// A rule at a node.
pub(super) type Task = (NodeId, u32);

/// First in, first out. What was taken stays in place, so two numbers describe an earlier state.
pub(super) struct Queue<T> {
    items: Vec<T>,
    head: usize,
    /// Where `push_once` last put each item. It may be out of date.
    places: Map<T, u32>,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self { items: Vec::new(), head: 0, places: Map::default() }
    }
}

impl<T: Copy + Eq + Hash> Queue<T> {
    pub(super) fn push(&mut self, item: T) {
        if self.items[self.head..].last() != Some(&item) {
            self.items.push(item);
        }
    }

    /// Pushes the item unless it is waiting already.
    pub(super) fn push_once(&mut self, item: T) {
        let end = self.items.len() as u32;
        let place = self.places.entry(item).or_insert(end);
        if (*place as usize) < self.head || self.items.get(*place as usize) != Some(&item) {
            *place = end;
            self.items.push(item);
        }
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let item = self.items.get(self.head).copied()?;
        self.head += 1;
        Some(item)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.head == self.items.len()
    }

    /// Puts back the item that was popped last.
    pub(super) fn put_back(&mut self) {
        self.head -= 1;
    }

    fn mark(&self) -> (u32, u32) {
        (self.head as u32, self.items.len() as u32)
    }

    fn reset(&mut self, (head, len): (u32, u32)) {
        self.head = head as usize;
        self.items.truncate(len as usize);
    }
}

#[derive(Default)]
pub(super) struct Agenda {
    pub(super) at_most: Queue<Task>,
    pub(super) at_least: Queue<Task>,
    pub(super) disjunctions: Queue<Task>,
    pub(super) keys: Queue<Task>,
    /// Data values whose constraints have changed.
    pub(super) values: Queue<NodeId>,
    /// Nodes whose blocking may have changed.
    pub(super) blocking: Queue<NodeId>,
    /// Elements that may lack a tuple for some combination of their values.
    pub(super) tuples: Queue<NodeId>,
    /// Elements that may lack a neighbour for some value of a path.
    pub(super) paths: Queue<NodeId>,
    /// Elements whose neighbours are counted by arithmetic.
    pub(super) counts: Queue<NodeId>,
    /// Data values whose constraints could not be decided. More may be known of them later.
    pub(super) postponed_values: Queue<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) struct AgendaMark([(u32, u32); 4], [(u32, u32); 6]);

impl Agenda {
    /// Whether no rule waits, apart from disjunctions, which can be postponed.
    pub(super) fn is_done(&self) -> bool {
        [&self.at_most, &self.at_least, &self.keys].into_iter().all(Queue::is_empty)
            && [&self.values, &self.blocking, &self.tuples, &self.paths, &self.counts].into_iter().all(Queue::is_empty)
    }

    pub(super) fn mark(&self) -> AgendaMark {
        let Self { at_most, at_least, disjunctions, keys, values, blocking, tuples, paths, counts, postponed_values } =
            self;
        AgendaMark(
            [at_most, at_least, disjunctions, keys].map(Queue::mark),
            [values, blocking, tuples, paths, counts, postponed_values].map(Queue::mark),
        )
    }

    pub(super) fn reset(&mut self, AgendaMark(of_tasks, of_nodes): AgendaMark) {
        let Self { at_most, at_least, disjunctions, keys, values, blocking, tuples, paths, counts, postponed_values } =
            self;
        [at_most, at_least, disjunctions, keys].into_iter().zip(of_tasks).for_each(|(queue, mark)| queue.reset(mark));
        [values, blocking, tuples, paths, counts, postponed_values]
            .into_iter()
            .zip(of_nodes)
            .for_each(|(queue, mark)| queue.reset(mark));
    }
}
