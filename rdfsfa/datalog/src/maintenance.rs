//! Incremental maintenance: takes given facts away and adds others, at about the cost of what changes.
//!
//! The method is DRed, of Gupta, Mumick and Subrahmanian, "Maintaining Views Incrementally" (1993):
//!
//! 1. Overdelete: H ← B₁, …, Bₙ matches and some Bᵢ is deleted → H is deleted.
//! 2. Rederive: a deleted H is given, or H ← B₁, …, Bₙ matches in what is left → H is put back.
//! 3. Insert: semi-naive evaluation from what was put back or added.
//!
//! A fact with another proof is not overdeleted, and a transitive closure takes each step in its own way.

use crate::join::{Bindings, Join};
use crate::overdeletion::{Allowance, Overdeleted, Overdeletion};
use crate::{Batch, Contradiction, Database, Evaluation, Fact, Id, Rule};
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use std::ops::ControlFlow;
use std::sync::Arc;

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
        let allowance = Allowance::of(database);
        let [taken, mut batch] = [removed, added].map(|facts| facts.iter().copied().collect::<Batch>());
        database.given.remove(&taken);
        database.given_equal.0.remove(&taken.equalities());
        database.given.insert(batch.clone());
        database.given_equal.0.insert(batch.equalities());

        let is_given = |database: &Database, fact| match fact {
            Fact::Equal(a, b) => database.given_equal.contains(a, b),
            _ => database.given.contains(fact),
        };
        let (retracted, doubted): (Vec<_>, Vec<_>) =
            removed.iter().partition(|&&fact| is_given(&before, fact) && !is_given(database, fact));
        let overdeleted = Overdeletion::new(self, database, &allowance, &|_| true).run(&retracted, &doubted)?;
        let mut touched = allowance.collect(overdeleted.facts.iter().flat_map(|&fact| before.variants(fact)))?;
        database.stored.remove(&touched.iter().copied().collect());
        overdeleted.split.iter().for_each(|id| Arc::make_mut(&mut database.equality).split(id));

        for id in overdeleted.split.iter().flat_map(|id| before.equals(id)) {
            database.given_equal.neighbours(id, false).for_each(|other| batch.push(Fact::Equal(id, other)));
        }
        self.rederive(database, &touched, &mut batch);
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

    /// Puts back those of the deleted facts that are given, or that a rule gives in one step. For a transitive closure,
    /// any number of steps is one.
    fn rederive(&self, database: &Database, deleted: &[Fact], batch: &mut Batch) {
        let mut missing = HashSet::default();
        for &fact in deleted {
            if database.given.contains(fact) {
                batch.push(fact)
            } else {
                _ = missing.insert(database.represented(fact))
            }
        }
        let is_derived = |&fact: &Fact| {
            self.program.writers(fact.predicate()).any(|(_, rule)| {
                let bindings = Bindings::concluding(rule, fact, |constant| database.representative(constant));
                bindings.and_then(|bindings| self.first_match(database, rule, bindings)).is_some()
            })
        };
        for fact in Vec::from_iter(missing.extract_if(is_derived)) {
            batch.push(fact);
            if let Some(closure) = self.program.closure_giving(fact.predicate()) {
                closure.rederive(database, fact.ids(), &mut missing, batch);
            }
        }
    }

    /// The value of each variable in a match that extends the bindings.
    fn first_match(&self, database: &Database, rule: &Rule, mut bindings: Bindings) -> Option<Vec<Id>> {
        let mut ids = None;
        let found = |found: &Bindings| {
            ids = Some(found.0.to_vec());
            ControlFlow::Break(())
        };
        let admits = |fact| database.is_current(fact);
        _ = Join { database, tests: self.tests, admits, found }.run(&mut rule.body.clone(), &mut bindings);
        ids
    }

    /// Replaces each contradiction that lost a premise by another about the same id, if there is one.
    fn recheck_contradictions(&self, database: &mut Database, before: &Database, overdeleted: &Overdeleted) {
        for &(id, representative) in &overdeleted.contradictions {
            let rule = self.program.rule(id);
            let has_lost = |contradiction: &Contradiction| {
                let premises = Bindings(contradiction.ids.iter().copied().collect()).premises(rule);
                premises.iter().any(|&fact| overdeleted.facts.contains(&before.represented(fact)))
            };
            for about in before.equals(representative) {
                if before.contradictions.get(id, about).is_some_and(has_lost) {
                    let mut bindings = Bindings::new(rule);
                    bindings.0[0] = database.representative(about);
                    database.contradictions.remove(id, about);
                    if let Some(ids) = self.first_match(database, rule, bindings) {
                        database.contradictions.insert(Contradiction { rule: id, ids });
                    }
                }
            }
        }
    }
}
