//! A short look at what would follow if a context had more concepts. It changes no context.
//!
//! It applies some of the engine's rules, so what it adds is entailed and what it refutes is impossible.

use crate::Set;
use crate::context::{ContextId, Link};
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::rules::{AtMost, DisjunctionId, Effect, ExistentialsId};
use rdfsfa_clauses::{Concept, RoleId};

/// One lookahead follows at most this many concepts.
const MAX_CONCEPTS: usize = 400;
/// A lookahead compares at most this many neighbours under one ≤ restriction.
const MAX_NEIGHBOURS: usize = 8;

/// The costs of what a guess brings with it. A named class is dear, as it leaves a subsumption to test.
const SUCCESSOR_COST: u32 = 3;
const DISJUNCTION_COST: u32 = 4;
pub(crate) const CLASS_COST: u32 = 20;
const MERGE_COST: u32 = 60;
const NOMINAL_COST: u32 = 100;
pub(crate) const FAILURE_COST: u32 = 1000;

#[derive(Default)]
pub(crate) struct Lookahead {
    /// The concepts that the label would gain.
    pub(crate) added: Set<Concept>,
    pub(crate) cost: u32,
    order: Vec<Concept>,
    /// The effects that are looked at once the concepts are known.
    deferred: Vec<Effect>,
}

impl Lookahead {
    /// `added`, without the markers of disjointness, which only their members may set.
    pub(crate) fn concepts(&self) -> &[Concept] {
        &self.order
    }
}

/// Successors as they would be: like `base`, with `added` on top.
struct Neighbour {
    edge: EdgeId,
    base: ContextId,
    added: Vec<Concept>,
    serves: ExistentialsId,
    count: u32,
}

/// The links of one context by the fillers that their targets have, so that a ≤ restriction finds its links quickly. It
/// may be out of date, which only hides links.
pub(crate) struct FillerIndex {
    context: ContextId,
    links: Vec<(Concept, usize)>,
}

impl Engine<'_> {
    pub(crate) fn index_fillers(&mut self, id: ContextId) {
        let links = self.contexts[id].live_links();
        let links = links.flat_map(|(index, link)| self.contexts[link.target].counted().map(move |b| (b, index)));
        let links = sorted(links.collect());
        self.counter.count(links.len());
        self.filler_index = Some(FillerIndex { context: id, links });
    }

    /// `None` if the context cannot have the concepts. `depth` bounds the steps into successors and disjunctions.
    pub(crate) fn look_ahead(&mut self, id: ContextId, concepts: &[Concept], depth: u32) -> Option<Lookahead> {
        if self.contexts[id].is_clashed {
            return None;
        }
        let mut lookahead = Lookahead::default();
        self.extend(id, &mut lookahead, concepts.to_vec())?;
        if depth == 0 || self.counter.is_overdue() {
            return Some(lookahead);
        }
        self.look_at_data(id, &mut lookahead)?;
        let neighbours = self.look_at_successors(id, &mut lookahead, depth - 1)?;
        self.look_at_limits(id, &mut lookahead, &neighbours, depth - 1)?;
        for index in 0..lookahead.deferred.len() {
            if let Effect::Disjunction(disjunction) = lookahead.deferred[index] {
                lookahead.cost += self.look_at_disjunction(id, &lookahead, disjunction, depth - 1)?;
            }
        }
        lookahead.cost = lookahead.cost.min(100 * FAILURE_COST);
        Some(lookahead)
    }

    /// Adds concepts, and all that follows from them within the element.
    fn extend(&mut self, id: ContextId, lookahead: &mut Lookahead, mut stack: Vec<Concept>) -> Option<()> {
        while let Some(concept) = stack.pop() {
            self.counter.count(2);
            if concept == Concept::NOTHING {
                return None;
            }
            let context = &self.contexts[id];
            if lookahead.order.len() >= MAX_CONCEPTS || context.has(concept) || !lookahead.added.insert(concept) {
                continue;
            }
            lookahead.order.push(concept);
            lookahead.cost += if self.rules.is_named(concept) { CLASS_COST } else { 0 };
            for index in self.rules.effects_of(concept) {
                match self.rules.effect(index) {
                    Effect::Implies(then) => stack.push(then),
                    Effect::Exclusive(marker) if context.has(marker) || !lookahead.added.insert(marker) => return None,
                    Effect::Exclusive(_) | Effect::Counted(_) => {}
                    Effect::Is(_) => lookahead.cost += NOMINAL_COST,
                    Effect::Loop(_) => lookahead.cost += MERGE_COST,
                    Effect::Unsupported => lookahead.cost += FAILURE_COST,
                    effect => lookahead.deferred.push(effect),
                }
            }
            let steps = self.rules.conjunctions.apply(concept, &context.label, &mut stack);
            self.counter.count(steps + self.rules.conjunctions.apply(concept, &lookahead.added, &mut stack));
        }
        Some(())
    }

    fn look_at_data(&mut self, id: ContextId, lookahead: &mut Lookahead) -> Option<()> {
        let mut ids: Vec<_> = lookahead.deferred.iter().filter_map(Effect::as_data).collect();
        if ids.is_empty() {
            return Some(());
        }
        ids.extend(self.contexts[id].deferred.iter().filter_map(Effect::as_data));
        let (outcome, steps) = self.data.outcome(ids);
        self.counter.count(steps);
        lookahead.cost += if outcome.has_values { 1 } else { FAILURE_COST };
        self.extend(id, lookahead, outcome.entailed.clone())
    }

    /// Carries new universals to the links, and follows new existentials. Returns the successors that would change.
    fn look_at_successors(&mut self, id: ContextId, lookahead: &mut Lookahead, depth: u32) -> Option<Vec<Neighbour>> {
        let mut universals: Vec<(RoleId, Concept)> = Vec::new();
        let mut neighbours = Vec::new();
        for &effect in &lookahead.deferred {
            match effect {
                Effect::All(role, filler) => universals.push((role, filler)),
                Effect::AtLeast(serves) => {
                    let existential = self.rules.existentials_of(serves)[0];
                    let edge = self.rules.edges.single(&self.rules.roles, existential.role);
                    let base = self.contexts.find(&[existential.filler]).unwrap_or(ContextId::THING);
                    let mut added = self.universal_fillers(id, edge);
                    added.push(existential.filler);
                    neighbours.push(Neighbour { edge, base, added, serves, count: existential.count });
                }
                _ => {}
            }
        }
        let new = neighbours.len();
        if universals.iter().any(|&(role, _)| self.rules.roles.is_outgoing(role)) {
            self.counter.count(self.contexts[id].links.len() * universals.len());
            let links = self.contexts[id].live_links().map(|(_, link)| link);
            let reached =
                links.filter(|link| universals.iter().any(|&(role, _)| self.rules.edges[link.edge].has(role)));
            neighbours.extend(reached.map(Neighbour::from));
        }
        for (index, neighbour) in neighbours.iter_mut().enumerate() {
            let edge = &self.rules.edges[neighbour.edge];
            neighbour.added.extend(universals.iter().filter(|&&(role, _)| edge.has(role)).map(|&(_, filler)| filler));
            let back = edge.inverse;
            let there = self.look_ahead(neighbour.base, &neighbour.added, depth)?;
            let mut propagations = Vec::new();
            if index < new {
                lookahead.cost += SUCCESSOR_COST;
                self.counter.count(self.contexts[neighbour.base].label.len());
                propagations.extend(
                    self.rules
                        .fillers_over(&self.contexts[neighbour.base].label, back)
                        .chain(self.rules.edges[back].ranges.clone()),
                );
            }
            propagations.extend(there.deferred.iter().filter_map(|effect| match *effect {
                Effect::All(role, filler) if self.rules.edges[back].has(role) => Some(filler),
                _ => None,
            }));
            // The classes of a successor are no subsumers, so mostly its troubles count.
            lookahead.cost += there.cost / CLASS_COST + if there.cost >= FAILURE_COST { MERGE_COST } else { 0 };
            neighbour.added = there.order;
            self.extend(id, lookahead, propagations)?;
        }
        neighbours.truncate(new);
        Some(neighbours)
    }

    /// Holds new ≤ restrictions against all successors, and all ≤ restrictions against new successors.
    fn look_at_limits(
        &mut self,
        id: ContextId,
        lookahead: &mut Lookahead,
        new: &[Neighbour],
        depth: u32,
    ) -> Option<()> {
        let counts = |engine: &Self, limit: &AtMost, neighbour: &Neighbour| {
            engine.rules.edges[neighbour.edge].has(limit.role)
                && (engine.contexts[neighbour.base].has(limit.filler) || neighbour.added.contains(&limit.filler))
        };
        let mut limits: Vec<_> = lookahead.deferred.iter().filter_map(Effect::as_at_most).collect();
        for neighbour in new {
            self.counter.count(self.contexts[id].deferred.len());
            let old = self.contexts[id].limits().chain(self.rules.edges[neighbour.edge].limits.iter().copied());
            limits.extend(old.filter(|limit| counts(self, limit, neighbour)));
        }
        for limit in sorted(limits) {
            let old = self.candidates(id, limit.filler);
            let counted: Vec<_> = new.iter().chain(&old).filter(|neighbour| counts(self, &limit, neighbour)).collect();
            if counted.iter().any(|neighbour| neighbour.count > limit.count) {
                return None;
            }
            lookahead.cost += 1;
            if counted.iter().map(|neighbour| u64::from(neighbour.count)).sum::<u64>() <= u64::from(limit.count) {
                continue;
            }
            lookahead.cost += DISJUNCTION_COST;
            if limit.count == 1 {
                let mut all = Vec::new();
                for neighbour in counted.iter().take(MAX_NEIGHBOURS) {
                    all.extend(
                        self.rules
                            .existentials_of(neighbour.serves)
                            .iter()
                            .map(|e| e.filler)
                            .chain(neighbour.added.clone()),
                    );
                }
                lookahead.cost += self.look_ahead(counted[0].base, &all, depth)?.cost.min(MERGE_COST) / 4;
            }
        }
        Some(())
    }

    /// The successors that a ≤ restriction on the filler might count.
    fn candidates(&mut self, id: ContextId, filler: Concept) -> Vec<Neighbour> {
        let context = &self.contexts[id];
        let links: Vec<_> = match self.filler_index.as_ref().filter(|filler_index| filler_index.context == id) {
            Some(FillerIndex { links, .. }) => {
                let rest = &links[links.partition_point(|entry| entry.0 < filler)..];
                rest.iter().take_while(|entry| entry.0 == filler).map(|entry| context.links[entry.1]).collect()
            }
            None => context.links.clone(),
        };
        self.counter.count(links.len());
        links.into_iter().filter(|link| link.count > 0).map(Neighbour::from).collect()
    }

    /// The cost of a new disjunction, or `None` if each of its members is refuted.
    fn look_at_disjunction(
        &mut self,
        id: ContextId,
        lookahead: &Lookahead,
        disjunction: DisjunctionId,
        depth: u32,
    ) -> Option<u32> {
        let members = self.rules.members(disjunction).to_vec();
        if members.iter().any(|member| self.contexts[id].has(*member) || lookahead.added.contains(member)) {
            return Some(0);
        }
        if self.depth() < 2 {
            return Some(DISJUNCTION_COST);
        }
        let mut concepts = lookahead.order.clone();
        let is_open = members.iter().any(|&member| {
            concepts.truncate(lookahead.order.len());
            concepts.push(member);
            self.counter.is_overdue() || self.look_ahead(id, &concepts, depth).is_some()
        });
        is_open.then_some(DISJUNCTION_COST)
    }
}

impl From<Link> for Neighbour {
    fn from(link: Link) -> Self {
        Self { edge: link.edge, base: link.target, added: Vec::new(), serves: link.serves, count: link.count }
    }
}
