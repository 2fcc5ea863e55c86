//! A directed graph of concepts, and shortest paths in it.

use foldhash::HashMap;
use rdfsfa_graph::{TermId, TripleId};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

#[derive(Default)]
pub(super) struct Links(HashMap<TermId, Vec<(TermId, TripleId)>>);

impl Links {
    pub(super) fn add(&mut self, from: TermId, to: TermId, id: TripleId) {
        self.0.entry(from).or_default().push((to, id));
    }

    fn after(&self, node: TermId) -> &[(TermId, TripleId)] {
        self.0.get(&node).map_or(&[], |links| links)
    }

    /// The triples of a shortest path of one link or more, by way of nodes that `may_pass`.
    pub(super) fn path(&self, from: TermId, to: TermId, may_pass: impl Fn(TermId) -> bool) -> Option<Vec<TripleId>> {
        let (mut came_by, mut pending) = (HashMap::<TermId, (TermId, TripleId)>::default(), VecDeque::from([from]));
        while let Some(node) = pending.pop_front() {
            for &(next, id) in self.after(node) {
                if next == to {
                    let back = std::iter::successors(Some((node, id)), |(node, _)| came_by.get(node).copied());
                    let mut path: Vec<_> = back.map(|(_, id)| id).collect();
                    path.reverse();
                    return Some(path);
                }
                if let Entry::Vacant(unreached) = came_by.entry(next)
                    && next != from
                    && may_pass(next)
                {
                    unreached.insert((node, id));
                    pending.push_back(next);
                }
            }
        }
        None
    }

    /// The length of the longest path from each node, found in topological order (Kahn). A node that leads to a cycle has
    /// none.
    pub(super) fn heights(&self) -> HashMap<TermId, u32> {
        let mut before = HashMap::<_, Vec<_>>::default();
        for (&from, links) in &self.0 {
            links.iter().for_each(|&(to, _)| before.entry(to).or_default().push(from));
        }
        let mut open: HashMap<_, _> = self.0.iter().map(|(&from, links)| (from, (links.len(), 0))).collect();
        let ends = before.keys().filter(|node| !open.contains_key(node));
        let (mut pending, mut heights): (Vec<_>, _) = (ends.map(|&node| (node, 0)).collect(), HashMap::default());
        while let Some((node, height)) = pending.pop() {
            heights.insert(node, height);
            for from in before.get(&node).into_iter().flatten() {
                let Some((left, highest)) = open.get_mut(from) else { continue };
                (*left, *highest) = (*left - 1, (*highest).max(height + 1));
                pending.extend((*left == 0).then_some((*from, *highest)));
            }
        }
        heights
    }

    /// One node for each set of those that reach each other. Every link must have its reverse.
    pub(super) fn components(&self) -> HashMap<TermId, TermId> {
        let mut components = HashMap::default();
        for &start in self.0.keys() {
            let mut pending = vec![start];
            while let Some(node) = pending.pop() {
                if let Entry::Vacant(unreached) = components.entry(node) {
                    unreached.insert(start);
                    pending.extend(self.after(node).iter().map(|&(next, _)| next));
                }
            }
        }
        components
    }
}
