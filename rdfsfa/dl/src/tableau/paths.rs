//! Paths: an element has an edge to each value that a path leads to, so its comparisons are among its own values.

use super::facts::FactId;
use super::graph::{Edge, Kind, NodeId};
use super::{Step, Tableau};
use crate::rules;
use std::collections::BTreeMap;

/// A step of a path between a node and its parent: its position, and whether the parent gets the values.
pub(super) type Crossing = (u32, bool);

impl Tableau {
    /// R(x, y), P(y, v) → (R ∘ P)(x, v), for a new edge of either sort.
    pub(super) fn follow_paths(&mut self, from: NodeId, edge: Edge) {
        for index in 0..self.rules.tuples.steps.len() {
            let rules::Step { role, rest, whole } = self.rules.tuples.steps[index];
            let (is_first, is_rest) =
                (self.rules.roles.is_sub(edge.role, role), self.rules.roles.is_sub(edge.role, rest));
            if is_first || edge.role == whole {
                self.agenda.paths.push_once(from);
            }
            if is_first {
                for value in self.neighbours(edge.to, rest) {
                    self.link(from, whole, value.to, [edge.fact, value.fact]);
                }
            } else if is_rest {
                for source in self.neighbours(from, role.inverse()) {
                    self.link(source.to, whole, edge.to, [source.fact, edge.fact]);
                }
            }
        }
    }

    /// (R ∘ P)(x, v) → a new y with R(x, y) and P(y, v), unless x has such a neighbour.
    pub(super) fn supply_paths(&mut self, node: NodeId) -> Step {
        if !self.is_open(node) {
            return Ok(());
        }
        for index in 0..self.rules.tuples.steps.len() {
            let rules::Step { role, rest, whole } = self.rules.tuples.steps[index];
            let sources = self.neighbours(node, role).into_iter().filter(|edge| !self.is_stranger(node, edge.to));
            let supplied: crate::Set<_> =
                sources.flat_map(|edge| self.neighbours(edge.to, rest)).map(|edge| edge.to).collect();
            for value in self.neighbours(node, whole).into_iter().filter(|value| !supplied.contains(&value.to)) {
                self.tick()?;
                let source = self.create(Kind::Tree, Some(node), value.fact);
                let born = [self.nodes[source].born, FactId::GIVEN];
                self.link_new(node, role, source, born);
                self.link_new(source, rest, value.to, born);
            }
        }
        Ok(())
    }

    /// A node that goes takes its own values along. Otherwise each would call for a successor where it ends up, and
    /// that one could go the same way for ever.
    pub(super) fn drop_values(&mut self, node: NodeId, reason: FactId) {
        if self.rules.tuples.steps.is_empty() || self.nodes[node].kind != Kind::Tree {
            return;
        }
        let values = self.nodes.edges(node).map(|edge| edge.to).filter(|&value| self.nodes[value].owner == Some(node));
        let dropped: Vec<_> = values.flat_map(|value| self.tuples_with(value).chain([value])).collect();
        let holders: Vec<_> = dropped.iter().flat_map(|&data| self.nodes.edges(data)).map(|edge| edge.to).collect();
        self.prune(dropped, reason);
        holders.into_iter().for_each(|holder| self.recheck_at_least(holder, |_| true));
    }

    /// The steps of paths that lead from one of two neighbours to the other.
    pub(super) fn crossings(&self, node: NodeId, parent: NodeId) -> impl Iterator<Item = Crossing> {
        let both_ways = (0..self.rules.tuples.steps.len() as u32).flat_map(|step| [(step, false), (step, true)]);
        both_ways.filter(move |&(step, is_upward)| {
            let (from, to) = if is_upward { (parent, node) } else { (node, parent) };
            self.nodes
                .between(from, to)
                .any(|edge| self.rules.roles.is_sub(edge.role, self.rules.tuples.steps[step as usize].role))
        })
    }

    /// The values that paths carry between a node and its parent, each with how. Like nodes list theirs alike.
    pub(super) fn shared_values(&self, node: NodeId, parent: NodeId) -> Vec<(Vec<Crossing>, NodeId)> {
        let mut shared = BTreeMap::<_, Vec<_>>::new();
        for (step, is_upward) in self.crossings(node, parent) {
            for edge in
                self.neighbours(if is_upward { node } else { parent }, self.rules.tuples.steps[step as usize].rest)
            {
                shared.entry(edge.to).or_default().push((step, is_upward));
            }
        }
        let mut shared: Vec<_> = shared.into_iter().map(|(value, crossings)| (crossings, value)).collect();
        shared.sort_unstable();
        shared
    }
}
