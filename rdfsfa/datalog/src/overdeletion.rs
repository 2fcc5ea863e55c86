//! The first step of DRed: the search for what may have rested on the removed facts. It speaks of representatives only.
//!
//! A fact stays if it has [another proof](crate::backward), and a class of equal ids is split only if an equality that
//! may have formed it is lost.

use crate::backward::Backward;
use crate::chain::Chain;
use crate::join::{Bindings, Join};
use crate::program::{Predicate, TransitiveClosure};
use crate::{Atom, Database, Evaluation, Fact, Head, Id, Rule, RuleId, Test, Tests};
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

/// A fact costs about this many times as much to revise as to derive in bulk.
const COST_OF_REVISING: usize = 16;
const ALWAYS_WORTH_REVISING: usize = 20_000;

/// To look at so many facts costs about as much as to revise one.
const LOOKS_PER_FACT: usize = 16;

/// How many more facts a revision may handle.
pub(crate) struct Allowance(Cell<usize>);

impl Allowance {
    pub(crate) fn of(database: &Database) -> Self {
        Self(Cell::new(database.size() / COST_OF_REVISING + ALWAYS_WORTH_REVISING))
    }

    fn spend(&self, facts: usize) -> Result<(), Undecided> {
        let left = self.0.get().checked_sub(facts);
        self.0.set(left.ok_or_else(|| Undecided::Limit("the change reaches too many facts".to_owned()))?);
        Ok(())
    }

    pub(crate) fn collect(&self, facts: impl Iterator<Item = Fact>) -> Result<Vec<Fact>, Undecided> {
        facts.map(|fact| self.spend(1).map(|()| fact)).collect()
    }
}

#[derive(Default)]
pub(crate) struct Overdeleted {
    pub(crate) facts: HashSet<Fact>,
    /// The representatives of the classes to split.
    pub(crate) split: RoaringBitmap,
    /// The rules that may have lost a contradiction, each with the id that it is about.
    pub(crate) contradictions: BTreeSet<(RuleId, Id)>,
}

pub(crate) struct Overdeletion<'a> {
    evaluation: &'a Evaluation<'a>,
    database: &'a Database,
    allowance: &'a Allowance,
    backward: Backward<'a>,
    overdeleted: Overdeleted,
    /// The overdeleted facts whose consequences have not been looked at.
    pending: Vec<Fact>,
}

/// A match counts whatever its tests say now, since they may have said otherwise when it was used.
struct AllHold;

impl Tests for AllHold {
    fn holds(&self, _: Test, _: &[Id]) -> bool {
        true
    }
}

impl<'a> Overdeletion<'a> {
    /// Proofs start from those given facts that `is_certain` vouches for.
    pub(crate) fn new(
        evaluation: &'a Evaluation<'a>,
        database: &'a Database,
        allowance: &'a Allowance,
        is_certain: &'a dyn Fn(Fact) -> bool,
    ) -> Self {
        let (backward, (overdeleted, pending)) = (Backward::new(evaluation, database, is_certain), Default::default());
        Self { evaluation, database, allowance, backward, overdeleted, pending }
    }

    /// The `retracted` facts may stay on other grounds. The `doubted` ones go in any case.
    pub(crate) fn run(mut self, retracted: &[Fact], doubted: &[Fact]) -> Result<Overdeleted, Undecided> {
        doubted.iter().for_each(|&fact| self.overdelete(self.database.represented(fact)));
        retracted.iter().try_for_each(|&fact| self.question(fact))?;
        // A closure loses least once it is known which of its steps are left.
        let mut lost_steps = Vec::new();
        while !self.pending.is_empty() {
            let mut wave = std::mem::take(&mut self.pending);
            self.allowance.spend(wave.len())?;
            wave.sort_unstable();
            for facts in wave.chunk_by(|a, b| a.predicate() == b.predicate()) {
                self.consequences(facts)?.into_iter().try_for_each(|fact| self.question(fact))?;
                if let Predicate::Binary(steps) = facts[0].predicate()
                    && let Some(closure) = self.evaluation.program.closure_over(steps)
                {
                    lost_steps.extend(facts.iter().map(|step| (closure, step.ids())));
                }
            }
            if self.pending.is_empty() {
                lost_steps.drain(..).try_for_each(|(closure, step)| self.cut(closure, step))?;
            }
        }
        Ok(self.overdeleted)
    }

    fn question(&mut self, fact: Fact) -> Result<(), Undecided> {
        let current = self.database.represented(fact);
        if self.database.contains(fact) && !self.backward.proves(current, &self.overdeleted.facts) {
            self.overdelete(current);
        }
        self.evaluation.budget.check()
    }

    fn overdelete(&mut self, fact: Fact) {
        let (database, Overdeleted { facts, split, .. }) = (self.database, &mut self.overdeleted);
        match fact {
            Fact::Equal(a, b) if a == b && database.equality.representing.contains(a) && split.insert(a) => {
                let about = database.stored.about(&RoaringBitmap::from([a]));
                about.into_iter().filter(|&fact| database.is_current(fact)).for_each(|fact| self.overdelete(fact));
            }
            _ if database.stored.contains(fact) && facts.insert(fact) => self.pending.push(fact),
            _ => {}
        }
    }

    fn cut(&mut self, closure: TransitiveClosure, step: (Id, Id)) -> Result<(), Undecided> {
        let stays = |step| self.database.is_current(step) && self.backward.proves(step, &self.overdeleted.facts);
        let cut = closure.cut(self.database, step, stays);
        self.allowance.spend((cut.effort + cut.from.len() * cut.to.len()) / LOOKS_PER_FACT)?;
        for &from in &cut.from {
            cut.to.iter().for_each(|&to| self.overdelete(Fact::Binary(closure.whole, from, to)));
        }
        self.evaluation.budget.check()
    }

    /// What a rule gives with one of these facts, which have one predicate, among its premises.
    fn consequences(&mut self, facts: &[Fact]) -> Result<Vec<Fact>, Undecided> {
        let (predicate, mut heads) = (facts[0].predicate(), Vec::new());
        for (id, rule) in self.evaluation.program.readers(predicate) {
            for seed in (0..rule.body.len()).filter(|&seed| rule.body[seed].predicate() == Some(predicate)) {
                if let Some(chain) = Chain::of(rule) {
                    let seeds = facts.iter().map(|fact| fact.ids());
                    let pairs = self.evaluation.compose(self.database, &chain, seed, seeds)?;
                    self.allowance.spend(pairs.len() / LOOKS_PER_FACT)?;
                    heads.extend(pairs.iter().map(|pair| Fact::Binary(chain.head, pair.first(), pair.second())));
                } else if rule.head != Head::Contradiction || !self.database.contradictions.is_empty() {
                    facts.iter().try_for_each(|&fact| self.join(id, rule, seed, fact, &mut heads))?;
                }
            }
        }
        heads.sort_unstable();
        heads.dedup();
        Ok(heads)
    }

    fn join(
        &mut self,
        id: RuleId,
        rule: &Rule,
        seed: usize,
        fact: Fact,
        heads: &mut Vec<Fact>,
    ) -> Result<(), Undecided> {
        let (database, mut bindings, mut rest) = (self.database, Bindings::new(rule), rule.body.clone());
        let (((x, y), (a, b)), earlier) = ((Atom::variables(rest.remove(seed)), fact.ids()), heads.len());
        if rule.head == Head::Contradiction && (x.0 == 0 || y.0 == 0) {
            rest.clear();
        }
        let found = |found: &Bindings| {
            match rule.head {
                Head::Contradiction => _ = self.overdeleted.contradictions.insert((id, found.0[0])),
                _ => heads.extend(found.conclusion(rule)),
            }
            ControlFlow::Continue(())
        };
        if bindings.unify(x, a) && bindings.unify(y, b) {
            let admits = |fact| database.is_current(fact);
            _ = Join { database, tests: &AllHold, admits, found }.run(&mut rest, &mut bindings);
        }
        self.allowance.spend((heads.len() - earlier) / LOOKS_PER_FACT)
    }
}
