//! The work that waits, kept so that backtracking restores it.

use super::graph::NodeId;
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
        let place = self.places.entry(item).or_insert(u32::MAX);
        if (*place as usize) < self.head || self.items.get(*place as usize) != Some(&item) {
            *place = self.items.len() as u32;
            self.items.push(item);
        }
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let item = self.items.get(self.head).copied()?;
        self.head += 1;
        Some(item)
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
    /// The disjunctions that the input leads to without a choice. One is taken only when all that followed from the
    /// last has been settled, so that a failure is found while its choices are still the latest.
    pub(super) backlog: Queue<Task>,
    pub(super) keys: Queue<Task>,
    /// Data values whose constraints have changed.
    pub(super) values: Queue<NodeId>,
    /// Nodes whose blocking may have changed.
    pub(super) touched: Queue<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) struct AgendaMark([(u32, u32); 7]);

impl Agenda {
    pub(super) fn mark(&self) -> AgendaMark {
        let Self { at_most, at_least, disjunctions, backlog, keys, values, touched } = self;
        let [a, b, c, d, e] = [at_most, at_least, disjunctions, backlog, keys].map(Queue::mark);
        AgendaMark([a, b, c, d, e, values.mark(), touched.mark()])
    }

    pub(super) fn reset(&mut self, AgendaMark(marks): AgendaMark) {
        let Self { at_most, at_least, disjunctions, backlog, keys, values, touched } = self;
        for (queue, mark) in [at_most, at_least, disjunctions, backlog, keys].into_iter().zip(marks) {
            queue.reset(mark);
        }
        values.reset(marks[5]);
        touched.reset(marks[6]);
    }

    /// Moves the waiting disjunctions to the backlog, those of one node together.
    pub(super) fn postpone_disjunctions(&mut self) {
        let mut tasks: Vec<_> = std::iter::from_fn(|| self.disjunctions.pop()).collect();
        tasks.sort_by_key(|task| task.0);
        self.backlog.items.extend(tasks);
    }
}
