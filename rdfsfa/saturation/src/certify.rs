//! Which contexts describe a model.
//!
//! Unravel a saturated context into a tree: each link gives `count` children like its target, except a link that the
//! parent stands in for. An element is in a concept exactly if its label has it. A role holds along the edges and loops
//! that have it, and along the paths that chains make of those. Then:
//!
//! - Horn clauses hold as labels are closed, and universals as they were carried both ways over every edge.
//! - A limit of one holds, as all that it counts was merged: into the element, into its parent, or into one child.
//! - Self and disjoint roles hold, as all roles between two elements are on one edge.
//!
//! The rest is checked here. A tree that passes and has no nominal can be set beside any model of the whole input. The
//! union is a model again: assertions and keys speak only of the old elements, and no clause that could tell the
//! difference has a top property. A tree with a nominal has [further checks](crate::individuals).

use crate::context::{ContextId, Link};
use crate::engine::Engine;
use crate::meter::Stop;
use crate::review::Tally;
use crate::rules::{ChoiceId, Limit};

impl Engine<'_> {
    /// By context, whether it or any context that it reaches fails a check.
    pub(crate) fn flawed(&mut self) -> Result<Vec<bool>, Stop> {
        let mut flawed = vec![false; self.contexts.len()];
        let mut stack = Vec::new();
        for id in self.contexts.ids() {
            self.meter.tick(1 + self.contexts[id].notes.len())?;
            if !self.passes(id) {
                flawed[id.index()] = true;
                stack.push(id);
            }
        }
        self.spread(&mut flawed, stack)?;
        if !self.settled_homes().is_some_and(|homes| homes.iter().all(|home| !flawed[home.index()])) {
            let homes: Vec<_> = self.contexts.ids().filter(|&id| self.contexts[id].is_home).collect();
            homes.iter().for_each(|home| flawed[home.index()] = true);
            self.spread(&mut flawed, homes)?;
        }
        Ok(flawed)
    }

    fn spread(&mut self, flawed: &mut [bool], mut stack: Vec<ContextId>) -> Result<(), Stop> {
        while let Some(id) = stack.pop() {
            self.meter.tick(1)?;
            let sources = self.predecessors(id).into_iter();
            stack.extend(sources.filter(|source| !std::mem::replace(&mut flawed[source.index()], true)));
        }
        Ok(())
    }

    fn passes(&mut self, id: ContextId) -> bool {
        let context = &self.contexts[id];
        !context.is_clashed
            && !context.is_unfinished
            && context.choices().all(|choice| self.is_satisfied(id, choice))
            && self
                .data_outcome(id)
                .is_none_or(|data| data.has_values && data.assumed.iter().all(|&b| self.contexts[id].has(b)))
            && (self.rules.nominals.is_empty() || self.keeps_individuals(id))
            && (!self.rules.has_wide_limits || self.keeps_wide_limits(id))
    }

    pub(crate) fn is_satisfied(&self, id: ContextId, choice: ChoiceId) -> bool {
        self.rules.members(choice).iter().any(|&member| self.contexts[id].has(member))
    }

    /// How many neighbours a limit counts, without the parent.
    pub(crate) fn total(&self, id: ContextId, tally: &Tally) -> u64 {
        let links = tally.links.iter().map(|&index| u64::from(self.contexts[id].links[index].count));
        links.sum::<u64>() + u64::from(self.counts_itself(id, tally.limit))
    }

    fn keeps_wide_limits(&mut self, id: ContextId) -> bool {
        let links: Vec<_> = self.contexts[id].live_links().map(|(_, link)| link).collect();
        self.tallies(id).iter().all(|tally| self.total(id, tally) <= u64::from(tally.limit.count))
            && links.into_iter().all(|link| self.has_room_for_parent(id, link))
    }

    /// Whether the limits of a child still hold when they count the parent too. A limit that is full needs a link
    /// whose place the parent can take.
    fn has_room_for_parent(&mut self, parent: ContextId, link: Link) -> bool {
        let mut limits = self.limits_on_source(parent, link);
        limits.retain(|limit| limit.count > 1);
        self.meter.count(self.contexts[link.target].notes.len());
        limits.is_empty()
            || self.tallies(link.target).iter().filter(|tally| limits.contains(&tally.limit)).all(|tally| {
                let mut links = tally.links.iter().map(|&index| self.contexts[link.target].links[index]);
                self.total(link.target, tally) < u64::from(tally.limit.count)
                    || links.any(|other| self.can_stand_in(parent, link, other))
            })
    }

    /// The limits of a link's target that count its source.
    pub(crate) fn limits_on_source(&self, source: ContextId, link: Link) -> Vec<Limit> {
        let back = self.rules.edges.back(link.edge);
        let limits = back.limits.iter().copied().chain(self.contexts[link.target].limits());
        limits.filter(|limit| back.has(limit.role) && self.contexts[source].has(limit.filler)).collect()
    }

    /// Whether the source of `link` can be one of the successors that `other`, a link of its target, asks for.
    pub(crate) fn can_stand_in(&self, source: ContextId, link: Link, other: Link) -> bool {
        self.is_whole(other)
            && self.rules.edges.back(link.edge).includes(&self.rules.edges[other.edge])
            && self.rules.need(other.need).iter().all(|existential| self.contexts[source].has(existential.filler))
    }
}
