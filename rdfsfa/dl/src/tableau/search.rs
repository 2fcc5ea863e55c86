//! The order of the rules, choices, and backjumping.
//!
//! Every choice is between a claim and its negation. When the claim leads to a clash, the negation becomes a fact that
//! rests on the other reasons for that clash.

use super::agenda::{AgendaMark, Task};
use super::facts::{Claim, FactId};
use super::graph::NodeId;
use super::propagate::Standing;
use super::{Step, Stop, Tableau};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;

/// The most facts and nodes that a model may have. Together they take about 6 GB.
const MAX_FACTS: u32 = 80_000_000;
const MAX_NODES: u32 = 8_000_000;
/// The most concepts, the states of automata included.
const MAX_CONCEPTS: usize = 8_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    Has(NodeId, Concept),
    Same(NodeId, NodeId),
    Different(NodeId, NodeId),
}

/// A state to return to. All its facts had set off their rules.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) facts: u32,
    groups: u32,
    pub(super) blocking: u32,
    agenda: AgendaMark,
}

pub(super) struct Choice {
    pub(super) fact: FactId,
    decision: Decision,
    before: Mark,
}

impl Tableau {
    /// Goes on from the outcome of a step until there is a model, or else a clash that rests on none but the first
    /// `floor` choices.
    pub(super) fn search(&mut self, mut step: Step, floor: usize) -> Result<Option<FactId>, Undecided> {
        loop {
            match step.and_then(|()| self.expand()) {
                Ok(()) => return Ok(None),
                Err(Stop::Undecided(undecided)) => return Err(*undecided),
                Err(Stop::Clash(clash)) if self.facts[clash].level as usize <= floor => return Ok(Some(clash)),
                Err(Stop::Clash(clash)) => step = self.backjump(clash),
            }
        }
    }

    fn expand(&mut self) -> Step {
        loop {
            self.settle()?;
            if let Some(task) = self.agenda.disjunctions.pop() {
                self.choose(task, |tableau| tableau.agenda.disjunctions.put_back())?;
            } else if let Some(task) = self.agenda.backlog.pop() {
                self.choose(task, |tableau| tableau.agenda.backlog.put_back())?;
            } else if let Some(task) = self.agenda.keys.pop() {
                self.apply_key(task)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Applies the rules that come before disjunctions. Counting comes before new successors, or the search might
    /// not end.
    pub(super) fn settle(&mut self) -> Step {
        loop {
            self.propagate()?;
            if let Some(task) = self.agenda.at_most.pop() {
                self.apply_at_most(task)?;
                continue;
            }
            self.check_values()?;
            self.update_blocking()?;
            match self.agenda.at_least.pop() {
                Some(task) => self.apply_at_least(task)?,
                None => return Ok(()),
            }
        }
    }

    fn choose(&mut self, (node, rule): Task, put_back: impl Fn(&mut Self)) -> Step {
        if !self.is_open(node) {
            return Ok(());
        }
        match self.weigh(node, rule)? {
            Standing::Settled => Ok(()),
            Standing::Open(concept, context) => {
                put_back(self);
                self.decide(Decision::Has(node, concept), context)
            }
        }
    }

    /// The task that calls this must still be on the agenda, to be looked at again whichever way the choice goes.
    pub(super) fn decide(&mut self, decision: Decision, context: FactId) -> Step {
        let before = self.mark();
        let fact = self.facts.choose(self.choices.len() as u32 + 1, context);
        self.choices.push(Choice { fact, decision, before });
        match decision {
            Decision::Has(node, concept) => self.add(node, concept, [fact, FactId::GIVEN]),
            Decision::Same(first, second) => self.merge(first, second, fact),
            Decision::Different(first, second) => self.separate(vec![first, second], fact),
        }
    }

    fn backjump(&mut self, clash: FactId) -> Step {
        let level = self.facts[clash].level as usize;
        let Choice { decision, before, .. } = self.choices[level - 1];
        let mut reasons = self.facts.support(clash, before.facts);
        reasons.retain(|fact| fact.0 < before.facts);
        self.choices.truncate(level - 1);
        self.backtrack(before);
        let reason = self.facts.all(reasons);
        match decision {
            Decision::Has(node, concept) => {
                let reluctance = &mut self.rules.triggers[concept.index()].reluctance;
                *reluctance = reluctance.saturating_add(1);
                self.deny(node, concept, [reason, FactId::GIVEN])
            }
            Decision::Same(first, second) => self.separate(vec![first, second], reason),
            Decision::Different(first, second) => self.merge(first, second, reason),
        }
    }

    pub(super) fn choices_behind(&self, clash: FactId) -> Vec<FactId> {
        let mut support = self.facts.support(clash, 0);
        support.retain(|&fact| matches!(self.facts[fact].claim, Claim::Chosen));
        support
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            facts: self.facts.len(),
            groups: self.groups.len() as u32,
            blocking: self.blocking.mark(),
            agenda: self.agenda.mark(),
        }
    }

    pub(super) fn backtrack(&mut self, mark: Mark) {
        self.undo_blocking(mark.blocking);
        while let Some(claim) = self.facts.pop_above(mark.facts) {
            self.undo(claim);
        }
        self.fired = mark.facts;
        self.groups.truncate(mark.groups as usize);
        self.agenda.reset(mark.agenda);
    }

    /// Counts a unit of work, and now and then checks the limits.
    #[inline]
    pub(super) fn tick(&mut self) -> Step {
        self.effort += 1;
        if self.effort.is_multiple_of(256) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&self) -> Step {
        if self.facts.len() > MAX_FACTS || self.nodes.len() > MAX_NODES || self.rules.triggers.len() > MAX_CONCEPTS {
            let limits = format!("{MAX_NODES} elements, {MAX_FACTS} facts or {MAX_CONCEPTS} concepts");
            return Err(Undecided::Limit(format!("a model would need more than {limits}")).into());
        }
        Ok(self.budget.check()?)
    }
}
