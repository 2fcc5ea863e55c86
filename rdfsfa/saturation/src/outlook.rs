//! A short look at what would follow if a context had more concepts. It changes no context.
//!
//! It applies some of the engine's rules, so what it adds is entailed and what it refutes is impossible.

use crate::Set;
use crate::context::{ContextId, Link};
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::roles::RoleId;
use crate::rules::{ChoiceId, Effect, Limit, NeedId};
use rdfsfa_clauses::Concept;

/// One outlook follows at most this many concepts.
const MAX_CONCEPTS: usize = 400;
/// An outlook compares at most this many neighbours under one limit.
const MAX_NEIGHBOURS: usize = 8;

/// The costs of what a guess brings with it. A named class is dear, as it leaves a subsumption to test.
const SUCCESSOR_COST: u32 = 3;
const CHOICE_COST: u32 = 4;
pub(crate) const CLASS_COST: u32 = 20;
const MERGE_COST: u32 = 60;
const NOMINAL_COST: u32 = 100;
pub(crate) const FAILURE_COST: u32 = 1000;

#[derive(Default)]
pub(crate) struct Outlook {
    /// The concepts that the label would gain.
    pub(crate) added: Set<Concept>,
    pub(crate) cost: u32,
    order: Vec<Concept>,
    /// The effects that are looked at once the concepts are known.
    notes: Vec<Effect>,
}

impl Outlook {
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
    need: NeedId,
    count: u32,
}

/// The links of one context by the fillers that their targets have, so that a limit finds its links quickly. It may be
/// out of date, which only hides links.
pub(crate) struct Survey {
    context: ContextId,
    links: Vec<(Concept, usize)>,
}

impl Engine<'_> {
    pub(crate) fn take_survey(&mut self, id: ContextId) {
        let links = self.contexts[id].live_links();
        let links = links.flat_map(|(index, link)| self.contexts[link.target].counted().map(move |b| (b, index)));
        let links = sorted(links.collect());
        self.meter.count(links.len());
        self.survey = Some(Survey { context: id, links });
    }

    /// `None` if the context cannot have the concepts. `depth` bounds the steps into successors and disjunctions.
    pub(crate) fn outlook(&mut self, id: ContextId, concepts: &[Concept], depth: u32) -> Option<Outlook> {
        if self.contexts[id].is_clashed {
            return None;
        }
        let mut outlook = Outlook::default();
        self.extend(id, &mut outlook, concepts.to_vec())?;
        if depth == 0 || self.meter.is_spent() {
            return Some(outlook);
        }
        self.look_at_data(id, &mut outlook)?;
        let neighbours = self.look_at_successors(id, &mut outlook, depth - 1)?;
        self.look_at_limits(id, &mut outlook, &neighbours, depth - 1)?;
        for index in 0..outlook.notes.len() {
            if let Effect::Choice(choice) = outlook.notes[index] {
                outlook.cost += self.look_at_choice(id, &outlook, choice, depth - 1)?;
            }
        }
        outlook.cost = outlook.cost.min(100 * FAILURE_COST);
        Some(outlook)
    }

    /// Adds concepts, and all that follows from them within the element.
    fn extend(&mut self, id: ContextId, outlook: &mut Outlook, mut stack: Vec<Concept>) -> Option<()> {
        while let Some(concept) = stack.pop() {
            self.meter.count(2);
            if concept == Concept::NOTHING {
                return None;
            }
            let context = &self.contexts[id];
            if outlook.order.len() >= MAX_CONCEPTS || context.has(concept) || !outlook.added.insert(concept) {
                continue;
            }
            outlook.order.push(concept);
            outlook.cost += if self.rules.is_named(concept) { CLASS_COST } else { 0 };
            for index in self.rules.effects_of(concept) {
                match self.rules.effect(index) {
                    Effect::Implies(then) => stack.push(then),
                    Effect::Exclusive(marker) if context.has(marker) || !outlook.added.insert(marker) => return None,
                    Effect::Exclusive(_) | Effect::Counted(_) => {}
                    Effect::Is(_) => outlook.cost += NOMINAL_COST,
                    Effect::Loop(_) => outlook.cost += MERGE_COST,
                    Effect::Unknown => outlook.cost += FAILURE_COST,
                    effect => outlook.notes.push(effect),
                }
            }
            let steps = self.rules.conjunctions.apply(concept, &context.label, &mut stack);
            self.meter.count(steps + self.rules.conjunctions.apply(concept, &outlook.added, &mut stack));
        }
        Some(())
    }

    fn look_at_data(&mut self, id: ContextId, outlook: &mut Outlook) -> Option<()> {
        let mut ids: Vec<_> = outlook.notes.iter().filter_map(Effect::as_data).collect();
        if ids.is_empty() {
            return Some(());
        }
        ids.extend(self.contexts[id].notes.iter().filter_map(Effect::as_data));
        let (outcome, steps) = self.rules.data.outcome(ids);
        self.meter.count(steps);
        outlook.cost += if outcome.has_values { 1 } else { FAILURE_COST };
        self.extend(id, outlook, outcome.entailed.clone())
    }

    /// Carries new universals to the links, and follows new existentials. Returns the successors that would change.
    fn look_at_successors(&mut self, id: ContextId, outlook: &mut Outlook, depth: u32) -> Option<Vec<Neighbour>> {
        let mut universals: Vec<(RoleId, Concept)> = Vec::new();
        let mut neighbours = Vec::new();
        for &note in &outlook.notes {
            match note {
                Effect::All(role, filler) => universals.push((role, filler)),
                Effect::AtLeast(need) => {
                    let existential = self.rules.need(need)[0];
                    let edge = self.rules.edges.single(&self.rules.roles, existential.role);
                    let base = self.contexts.find(&[existential.filler]).unwrap_or(ContextId::THING);
                    let mut added = self.demands(id, edge);
                    added.push(existential.filler);
                    neighbours.push(Neighbour { edge, base, added, need, count: existential.count });
                }
                _ => {}
            }
        }
        let new = neighbours.len();
        if universals.iter().any(|&(role, _)| self.rules.roles.is_outgoing(role)) {
            self.meter.count(self.contexts[id].links.len() * universals.len());
            let links = self.contexts[id].live_links().map(|(_, link)| link);
            let reached =
                links.filter(|link| universals.iter().any(|&(role, _)| self.rules.edges[link.edge].has(role)));
            neighbours.extend(reached.map(Neighbour::from));
        }
        for (index, neighbour) in neighbours.iter_mut().enumerate() {
            let edge = &self.rules.edges[neighbour.edge];
            neighbour.added.extend(universals.iter().filter(|&&(role, _)| edge.has(role)).map(|&(_, filler)| filler));
            let back = edge.inverse;
            let there = self.outlook(neighbour.base, &neighbour.added, depth)?;
            let mut gifts = Vec::new();
            if index < new {
                outlook.cost += SUCCESSOR_COST;
                self.meter.count(self.contexts[neighbour.base].label.len());
                gifts.extend(self.fillers_over(neighbour.base, back).chain(self.rules.edges[back].ranges.clone()));
            }
            gifts.extend(there.notes.iter().filter_map(|note| match *note {
                Effect::All(role, filler) if self.rules.edges[back].has(role) => Some(filler),
                _ => None,
            }));
            // The classes of a successor are no subsumers, so mostly its troubles count.
            outlook.cost += there.cost / CLASS_COST + if there.cost >= FAILURE_COST { MERGE_COST } else { 0 };
            neighbour.added = there.order;
            self.extend(id, outlook, gifts)?;
        }
        neighbours.truncate(new);
        Some(neighbours)
    }

    /// Holds new limits against all successors, and all limits against new successors.
    fn look_at_limits(&mut self, id: ContextId, outlook: &mut Outlook, new: &[Neighbour], depth: u32) -> Option<()> {
        let counts = |engine: &Self, limit: &Limit, neighbour: &Neighbour| {
            engine.rules.edges[neighbour.edge].has(limit.role)
                && (engine.contexts[neighbour.base].has(limit.filler) || neighbour.added.contains(&limit.filler))
        };
        let mut limits: Vec<_> = outlook.notes.iter().filter_map(Effect::as_limit).collect();
        for neighbour in new {
            self.meter.count(self.contexts[id].notes.len());
            let old = self.contexts[id].limits().chain(self.rules.edges[neighbour.edge].limits.iter().copied());
            limits.extend(old.filter(|limit| counts(self, limit, neighbour)));
        }
        for limit in sorted(limits) {
            let old = self.candidates(id, limit.filler);
            let counted: Vec<_> = new.iter().chain(&old).filter(|neighbour| counts(self, &limit, neighbour)).collect();
            if counted.iter().any(|neighbour| neighbour.count > limit.count) {
                return None;
            }
            outlook.cost += 1;
            if counted.iter().map(|neighbour| u64::from(neighbour.count)).sum::<u64>() <= u64::from(limit.count) {
                continue;
            }
            outlook.cost += CHOICE_COST;
            if limit.count == 1 {
                let mut all = Vec::new();
                for neighbour in counted.iter().take(MAX_NEIGHBOURS) {
                    all.extend(self.rules.need(neighbour.need).iter().map(|e| e.filler).chain(neighbour.added.clone()));
                }
                outlook.cost += self.outlook(counted[0].base, &all, depth)?.cost.min(MERGE_COST) / 4;
            }
        }
        Some(())
    }

    /// The successors that a limit on the filler might count.
    fn candidates(&mut self, id: ContextId, filler: Concept) -> Vec<Neighbour> {
        let context = &self.contexts[id];
        let links: Vec<_> = match self.survey.as_ref().filter(|survey| survey.context == id) {
            Some(Survey { links, .. }) => {
                let rest = &links[links.partition_point(|entry| entry.0 < filler)..];
                rest.iter().take_while(|entry| entry.0 == filler).map(|entry| context.links[entry.1]).collect()
            }
            None => context.links.clone(),
        };
        self.meter.count(links.len());
        links.into_iter().filter(|link| link.count > 0).map(Neighbour::from).collect()
    }

    /// The cost of a new disjunction, or `None` if each of its members is refuted.
    fn look_at_choice(&mut self, id: ContextId, outlook: &Outlook, choice: ChoiceId, depth: u32) -> Option<u32> {
        let members = self.rules.members(choice).to_vec();
        if members.iter().any(|member| self.contexts[id].has(*member) || outlook.added.contains(member)) {
            return Some(0);
        }
        if self.depth() < 2 {
            return Some(CHOICE_COST);
        }
        let mut concepts = outlook.order.clone();
        let is_open = members.iter().any(|&member| {
            concepts.truncate(outlook.order.len());
            concepts.push(member);
            self.meter.is_spent() || self.outlook(id, &concepts, depth).is_some()
        });
        is_open.then_some(CHOICE_COST)
    }
}

impl From<Link> for Neighbour {
    fn from(link: Link) -> Self {
        Self { edge: link.edge, base: link.target, added: Vec::new(), need: link.need, count: link.count }
    }
}
