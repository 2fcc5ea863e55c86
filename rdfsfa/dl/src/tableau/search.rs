//! The order of the rules, choices, and backjumping.
//!
//! Every choice is between a claim and its negation. When the claim leads to a clash, the negation becomes a fact that
//! rests on the other reasons for that clash.

use super::agenda::{AgendaMark, Task};
use super::facts::{Claim, FactId};
use super::graph::NodeId;
use super::notes::Note;
use super::propagate::Standing;
use super::{Step, Stop, Tableau};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;

/// The most facts and nodes that a model may have. That many nodes take about 5 GB.
const MAX_FACTS: u32 = 80_000_000;
const MAX_NODES: u32 = 8_000_000;
/// The most concepts, the states of automata included.
const MAX_CONCEPTS: usize = 8_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    /// An alternative of this implication.
    Has(NodeId, Concept, u32),
    Same(NodeId, NodeId),
    Different(NodeId, NodeId),
    /// The node has a neighbour that the note with this key would exclude.
    Exists(NodeId, Concept),
    /// The second node counts towards this ≥ restriction of the first.
    Serves(NodeId, NodeId, u32),
}

/// A state to return to. All its facts had set off their rules.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) facts: u32,
    groups: u32,
    choices: u32,
    pub(super) blocking: u32,
    agenda: AgendaMark,
}

pub(super) struct Choice {
    pub(super) fact: FactId,
    pub(super) decision: Decision,
    before: Mark,
}

/// How to go about a search. No way suits all inputs, so a search that takes long starts again in the next one.
#[derive(Clone, Copy)]
pub(super) struct Strategy {
    /// Try first the alternatives that make a successor: they ask nothing of the nodes that are there.
    pub(super) likes_growth: bool,
    /// Try last the alternatives that have failed most often.
    pub(super) heeds_failures: bool,
    /// Settle disjunctions before making successors.
    chooses_early: bool,
}

const STRATEGIES: [Strategy; 4] = [
    Strategy { likes_growth: true, heeds_failures: false, chooses_early: false },
    Strategy { likes_growth: false, heeds_failures: true, chooses_early: true },
    Strategy { likes_growth: true, heeds_failures: true, chooses_early: true },
    Strategy { likes_growth: false, heeds_failures: false, chooses_early: false },
];

impl Tableau {
    pub(super) fn strategy(&self) -> Strategy {
        STRATEGIES[self.restarts as usize % STRATEGIES.len()]
    }

    /// Runs `prepare`, and goes on until there is a model, or else a clash that rests on no new choice.
    pub(super) fn search(&mut self, prepare: impl FnOnce(&mut Self) -> Step) -> Result<Option<FactId>, Undecided> {
        let (floor, start) = (self.choices.len(), self.effort);
        self.order.unfoldings = 0;
        let mut step = prepare(self).and_then(|()| self.propagate());
        let allowance = 16 * (self.effort - start);
        let mut since = self.effort;
        loop {
            if self.choices.len() == floor {
                since = self.effort;
            }
            step = match step {
                Err(Stop::Undecided(undecided)) => return Err(*undecided),
                Err(Stop::Clash(clash)) if self.facts[clash].level as usize <= floor => return Ok(Some(clash)),
                Err(Stop::Clash(clash)) => self.backjump(clash),
                Ok(())
                    if (self.effort - since).saturating_sub(allowance)
                        > self.rules.shortcuts.patience.saturating_mul(1 << self.restarts.min(60)) =>
                {
                    self.restarts += 1;
                    self.backtrack(self.choices[floor].before);
                    Ok(())
                }
                Ok(()) => match self.advance().transpose() {
                    Some(step) => step,
                    None => return Ok(None),
                },
            };
        }
    }

    /// Applies the most urgent rule, if one is left. Counting comes before new successors, or the search might not end.
    fn advance(&mut self) -> Result<Option<()>, Stop> {
        self.propagate()?;
        if let Some(task) = self.agenda.at_most.pop() {
            return self.apply_at_most(task).map(Some);
        }
        if let Some(node) = self.agenda.tuples.pop() {
            return self.combine(node).map(Some);
        }
        self.check_values()?;
        self.update_blocking()?;
        if let Some(node) = self.agenda.paths.pop() {
            return self.supply_paths(node).map(Some);
        }
        let may_choose = !self.postpones_disjunctions && !self.agenda.disjunctions.is_empty();
        if may_choose && (self.strategy().chooses_early || self.agenda.at_least.is_empty()) {
            self.agenda.disjunctions.pop().map(|task| self.choose(task)).transpose()
        } else if let Some(task) = self.agenda.at_least.pop() {
            self.apply_at_least(task).map(Some)
        } else if let Some(node) = self.agenda.counts.pop() {
            self.apply_counts(node).map(Some)
        } else if let Some(task) = self.agenda.keys.pop() {
            self.apply_key(task).map(Some)
        } else if self.is_loaded && self.rules.tuples.are_used() {
            self.check_order()?.map_or_else(|| self.settle_doubts().map(|()| None), |()| Ok(Some(())))
        } else {
            Ok(None)
        }
    }

    fn choose(&mut self, (node, rule): Task) -> Step {
        if !self.is_open(node) {
            return Ok(());
        }
        match self.weigh(node, rule)? {
            Standing::Settled => Ok(()),
            Standing::Open(concept, context) => {
                self.agenda.disjunctions.put_back();
                self.decide(Decision::Has(node, concept, rule), context)
            }
        }
    }

    /// The task that calls this must still be on the agenda, to be looked at again whichever way the choice goes.
    pub(super) fn decide(&mut self, decision: Decision, context: FactId) -> Step {
        let before = self.mark();
        let fact = self.facts.choose(self.choices.len() as u32 + 1, context);
        self.choices.push(Choice { fact, decision, before });
        match decision {
            Decision::Has(node, concept, _) => self.add(node, concept, [fact, FactId::GIVEN]),
            Decision::Same(first, second) => self.merge(first, second, fact),
            Decision::Different(first, second) => self.separate(vec![first, second], fact),
            Decision::Exists(node, partition) => self.add_proxy(node, partition, fact),
            Decision::Serves(node, neighbour, rule) => {
                let bound = self.rules.at_least[rule as usize];
                self.link(node, bound.role, neighbour, [fact, FactId::GIVEN]);
                self.add(neighbour, bound.filler, [fact, FactId::GIVEN])
            }
        }
    }

    fn backjump(&mut self, clash: FactId) -> Step {
        let level = self.facts[clash].level as usize;
        let Choice { decision, before, fact } = self.choices[level - 1];
        let support = self.facts.support(clash, before.facts);
        self.backtrack(before);
        let reason = self.facts.all(support.iter().copied().filter(|fact| fact.0 < before.facts));
        match decision {
            Decision::Has(node, concept, _) => {
                self.rules.triggers[concept.index()].failures += 1;
                self.deny(node, concept, [reason, FactId::GIVEN])
            }
            Decision::Same(first, second) => self.separate(vec![first, second], reason),
            Decision::Different(first, second) => self.merge(first, second, reason),
            Decision::Exists(node, partition) => self.note(node, self.blamed_part(partition, fact, &support), reason),
            Decision::Serves(node, neighbour, rule) => self.note(neighbour, Note::Declines(node, rule), reason),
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
            choices: self.choices.len() as u32,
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
        self.choices.truncate(mark.choices as usize);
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
