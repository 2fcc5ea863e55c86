//! Incremental maintenance: takes given facts away and adds others, at about the cost of what changes.
//!
//! The method is DRed, of Gupta, Mumick and Subrahmanian, "Maintaining Views Incrementally" (1993):
//!
//! 1. Overdelete: H ← B₁, …, Bₙ matches and some Bᵢ is deleted → H is deleted.
//! 2. Rederive: a deleted H is given, or H ← B₁, …, Bₙ matches in what is left → H is put back.
//! 3. Insert: semi-naive evaluation from what was put back or added.
//!
//! Two things keep the first step small. A fact stays if a short backward search finds it a proof from the given facts,
//! as in Motik, Nenov, Piro and Horrocks, "Incremental Update of Datalog Materialisation: the Backward/Forward
//! Algorithm" (2015). And a class of equal ids is split only when an equality that may have formed it is lost.

use crate::join::{Bindings, Join, Premises};
use crate::{Argument, Atom, Batch, Contradiction, Database, Evaluation, Fact, Head, Id, Rule, RuleId, Test, Tests};
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A fact costs about this many times as much to revise as to derive in bulk.
const COST_OF_REVISING: usize = 16;
const ALWAYS_WORTH_REVISING: usize = 20_000;

/// How many facts the search for one proof may look at, and how deep it may go.
const MOST_PROOF_STEPS: usize = 400;
const DEEPEST_PROOF: usize = 32;

impl Evaluation<'_> {
    /// Makes the database what [`close`](Self::close) would give for its given facts without `removed` and with
    /// `added`. Returns the unary and binary facts that came or went.
    ///
    /// A removed fact need not be a given one. It is then derived anew, and so is all that follows from it: where the
    /// outcome of a test has changed, remove a fact that each match with that test needs.
    ///
    /// It fails with a limit where starting afresh is cheaper. After an error the database is of no use.
    pub fn revise(&self, database: &mut Database, removed: &[Fact], added: &[Fact]) -> Result<Batch, Undecided> {
        database.trace = None;
        let before = database.clone();
        let allowance = Allowance(Cell::new(before.size() / COST_OF_REVISING + ALWAYS_WORTH_REVISING));
        let [taken, mut batch] = [removed, added].map(|facts| facts.iter().copied().collect::<Batch>());
        database.given.remove(&taken);
        database.given_equal.0.remove(&taken.equalities());
        database.given.insert(batch.clone());
        database.given_equal.0.insert(batch.equalities());

        let (overdeleted, split) = Overdeletion::new(self, database).run(removed, &allowance)?;
        let mut touched = allowance.collect(overdeleted.iter().flat_map(|&fact| before.variants(fact)))?;
        database.stored.remove(&touched.iter().copied().collect());
        split.iter().for_each(|id| Arc::make_mut(&mut database.equality).split(id));

        for id in split.iter().flat_map(|id| before.equals(id)) {
            database.given_equal.neighbours(id, false).for_each(|other| batch.push(Fact::Equal(id, other)));
        }
        let mut tried = HashSet::default();
        for &fact in &touched {
            let current = database.represented(fact);
            if database.given.contains(fact) {
                batch.push(fact);
            } else if tried.insert(current) && self.derivation(database, current, |_| true, |_| true) {
                batch.push(current);
            }
        }
        self.recheck_contradictions(database, &before, &overdeleted);

        let mut merged = RoaringBitmap::new();
        let mut new = Vec::new();
        self.run(database, batch, |_, delta, rewritten| {
            merged |= rewritten;
            new.extend(allowance.collect(delta.facts())?);
            Ok(())
        })?;
        new.extend(database.stored.about(&merged.iter().map(|id| database.representative(id)).collect()));
        let new: HashSet<_> = new.into_iter().map(|fact| database.represented(fact)).collect();
        touched.extend(allowance.collect(new.into_iter().flat_map(|fact| database.variants(fact)))?);
        Ok(touched.into_iter().filter(|&fact| before.contains(fact) != database.contains(fact)).collect())
    }

    /// Whether a rule gives the fact in one step, from facts that `admits` lets through and a match that `accepts`
    /// takes.
    fn derivation(
        &self,
        database: &Database,
        fact: Fact,
        admits: impl Fn(Fact) -> bool,
        accepts: impl Fn(Premises) -> bool,
    ) -> bool {
        let (a, b) = fact.ids();
        self.program.writers(fact.predicate()).any(|(_, rule)| {
            let mut bindings = Bindings::new(rule);
            let mut fits = |argument, id| match argument {
                Argument::Constant(constant) => database.representative(constant) == id,
                Argument::Variable(_) => bindings.unify(argument, id),
            };
            rule.head.arguments().is_some_and(|(x, y)| fits(x, a) && fits(y, b))
                && self.find(database, rule, bindings, &admits, |found| accepts(found.premises(rule)))
        })
    }

    /// Whether the bindings extend to a match that `accepts` takes.
    fn find(
        &self,
        database: &Database,
        rule: &Rule,
        mut bindings: Bindings,
        admits: impl Fn(Fact) -> bool,
        mut accepts: impl FnMut(&Bindings) -> bool,
    ) -> bool {
        let mut join = Join {
            database,
            tests: self.tests,
            admits: |fact| database.is_current(fact) && admits(fact),
            found: |found: &Bindings| if accepts(found) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        };
        join.run(&mut rule.body.clone(), &mut bindings).is_break()
    }

    /// Replaces each contradiction that lost a premise by another about the same id, if there is one.
    fn recheck_contradictions(&self, database: &mut Database, before: &Database, overdeleted: &HashSet<Fact>) {
        let has_lost = |(_, contradiction): &(&(RuleId, Id), &Contradiction)| {
            let bindings = Bindings(contradiction.ids.iter().copied().collect());
            bindings
                .premises(self.program.rule(contradiction.rule))
                .iter()
                .any(|&fact| overdeleted.contains(&before.represented(fact)))
        };
        for (&(id, about), _) in before.contradictions.iter().filter(|_| !overdeleted.is_empty()).filter(has_lost) {
            let (rule, mut other) = (self.program.rule(id), None);
            let mut bindings = Bindings::new(rule);
            bindings.0[0] = database.representative(about);
            self.find(database, rule, bindings, |_| true, |found| other.replace(found.0.to_vec()).is_none());
            let contradictions = Arc::make_mut(&mut database.contradictions);
            contradictions.remove(&(id, about));
            contradictions.extend(other.map(|ids| ((id, about), Contradiction { rule: id, ids })));
        }
    }
}

/// How many more facts a revision may handle.
struct Allowance(Cell<usize>);

impl Allowance {
    fn spend(&self) -> Result<(), Undecided> {
        let left = self.0.get().checked_sub(1);
        self.0.set(left.ok_or_else(|| Undecided::Limit("the change reaches too many facts".to_owned()))?);
        Ok(())
    }

    fn collect(&self, facts: impl Iterator<Item = Fact>) -> Result<Vec<Fact>, Undecided> {
        facts.map(|fact| self.spend().map(|()| fact)).collect()
    }
}

/// The search for what may have rested on the removed facts. It speaks of representatives only.
struct Overdeletion<'a> {
    evaluation: &'a Evaluation<'a>,
    database: &'a Database,
    overdeleted: HashSet<Fact>,
    /// The overdeleted facts whose consequences have not been looked at.
    pending: Vec<Fact>,
    split: RoaringBitmap,
    proven: RefCell<HashSet<Fact>>,
}

/// A match counts whatever its tests say now, since they may have said otherwise when it was used.
struct AllHold;

impl Tests for AllHold {
    fn holds(&self, _: Test, _: &[Id]) -> bool {
        true
    }
}

impl<'a> Overdeletion<'a> {
    fn new(evaluation: &'a Evaluation<'a>, database: &'a Database) -> Self {
        let (overdeleted, pending, split, proven) = Default::default();
        Self { evaluation, database, overdeleted, pending, split, proven }
    }

    /// The overdeleted facts, and the representatives of the classes to split.
    fn run(mut self, removed: &[Fact], allowance: &Allowance) -> Result<(HashSet<Fact>, RoaringBitmap), Undecided> {
        removed.iter().for_each(|&fact| self.overdelete(self.database.represented(fact)));
        while let Some(fact) = self.pending.pop() {
            allowance.spend()?;
            self.evaluation.budget.check()?;
            for consequence in self.consequences(fact) {
                if !self.overdeleted.contains(&consequence)
                    && !self.prove(consequence, DEEPEST_PROOF, &RefCell::default(), &Cell::new(0))
                {
                    self.overdelete(consequence);
                }
            }
        }
        Ok((self.overdeleted, self.split))
    }

    fn overdelete(&mut self, fact: Fact) {
        let database = self.database;
        match fact {
            Fact::Equal(a, b) if a == b && database.equality.representing.contains(a) && self.split.insert(a) => {
                let about = database.stored.about(&RoaringBitmap::from([a]));
                about.into_iter().filter(|&fact| database.is_current(fact)).for_each(|fact| self.overdelete(fact));
            }
            _ if database.stored.contains(fact) && self.overdeleted.insert(fact) => self.pending.push(fact),
            _ => {}
        }
    }

    /// The facts here that a rule gives with this one among its premises.
    fn consequences(&self, fact: Fact) -> HashSet<Fact> {
        let (database, (a, b), mut heads) = (self.database, fact.ids(), HashSet::default());
        for (_, rule) in self.evaluation.program.readers(fact.predicate()) {
            let is_seed = |(_, atom): &(usize, &Atom)| atom.predicate() == Some(fact.predicate());
            for (seed, atom) in
                rule.body.iter().enumerate().filter(is_seed).filter(|_| rule.head != Head::Contradiction)
            {
                let ((x, y), mut bindings, mut rest) = (atom.variables(), Bindings::new(rule), rule.body.clone());
                rest.remove(seed);
                let found = |found: &Bindings| {
                    heads.extend(found.conclusion(rule).map(|head| database.represented(head)));
                    ControlFlow::Continue(())
                };
                if bindings.unify(x, a) && bindings.unify(y, b) {
                    let admits = |fact| database.is_current(fact);
                    _ = Join { database, tests: &AllHold, admits, found }.run(&mut rest, &mut bindings);
                }
            }
        }
        heads.retain(|&head| database.contains(head));
        heads
    }

    /// Whether a proof from the given facts is found. It uses no equality, since any may be about to go.
    fn prove(&self, fact: Fact, depth: usize, tried: &RefCell<HashSet<Fact>>, steps: &Cell<usize>) -> bool {
        let (database, (a, b)) = (self.database, fact.ids());
        if [a, b].iter().any(|&id| database.equality.representing.contains(id)) || self.overdeleted.contains(&fact) {
            return false;
        }
        if matches!(fact, Fact::Equal(..)) || database.given.contains(fact) || self.proven.borrow().contains(&fact) {
            return true;
        }
        let admits = |_| steps.replace(steps.get() + 1) < MOST_PROOF_STEPS;
        let accepts =
            |premises: Premises| premises.into_iter().all(|premise| self.prove(premise, depth - 1, tried, steps));
        let is_new = tried.borrow_mut().insert(fact);
        let is_proven = depth > 0 && is_new && self.evaluation.derivation(database, fact, admits, accepts);
        self.proven.borrow_mut().extend(is_proven.then_some(fact));
        is_proven
    }
}
