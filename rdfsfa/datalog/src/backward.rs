//! A short backward search for a proof from the given facts, as in Motik, Nenov, Piro and Horrocks, "Incremental Update
//! of Datalog Materialisation: the Backward/Forward Algorithm" (2015).
//!
//! It takes ids as they are, not by their representatives: any equality may be about to go, so each needs a proof too.

use crate::join::{Bindings, Join};
use crate::paths::PathSearch;
use crate::{Database, Evaluation, Fact, Id};
use foldhash::HashSet;
use std::ops::ControlFlow;

/// How many facts one search may try, how deep it may go, and how many steps it may look at for paths.
const MOST_FACTS: usize = 1000;
const DEEPEST: usize = 32;
const MOST_STEPS: usize = 4000;
/// After so many matches of a rule have failed, the next rule gets its turn. Else a hub would use up the search.
const MOST_MATCHES: usize = 32;

pub(crate) struct Backward<'a> {
    evaluation: &'a Evaluation<'a>,
    database: &'a Database,
    is_certain: &'a dyn Fn(Fact) -> bool,
    proven: HashSet<Fact>,
    tried: HashSet<Fact>,
    facts_left: usize,
    steps_left: usize,
}

impl<'a> Backward<'a> {
    pub(crate) fn new(
        evaluation: &'a Evaluation<'a>,
        database: &'a Database,
        is_certain: &'a dyn Fn(Fact) -> bool,
    ) -> Self {
        let (proven, tried) = Default::default();
        Self { evaluation, database, is_certain, proven, tried, facts_left: 0, steps_left: 0 }
    }

    /// Whether a fact about representatives has a proof that uses nothing `overdeleted`. `Equal(a, a)` says that the class
    /// of `a` holds together.
    pub(crate) fn proves(&mut self, fact: Fact, overdeleted: &HashSet<Fact>) -> bool {
        self.tried.clear();
        (self.facts_left, self.steps_left) = (MOST_FACTS, MOST_STEPS);
        // An equality may rest on any variant of the fact, and those hold only if the classes of its ids do.
        let (a, b) = fact.ids();
        [fact, Fact::Equal(a, a), Fact::Equal(b, b)].into_iter().all(|fact| self.holds(fact, DEEPEST, overdeleted))
    }

    fn holds(&mut self, fact: Fact, depth: usize, gone: &HashSet<Fact>) -> bool {
        let database = self.database;
        if gone.contains(&database.represented(fact)) {
            return false;
        }
        let is_trivial = matches!(fact, Fact::Equal(id, _) if !database.equality.representing.contains(id));
        if is_trivial || (database.given.contains(fact) && (self.is_certain)(fact)) || self.proven.contains(&fact) {
            return true;
        }
        if depth == 0 || !self.spend() || !self.tried.insert(fact) {
            return false;
        }
        let is_proven = match fact {
            Fact::Equal(representative, _) => self.holds_together(representative, depth - 1, gone),
            _ => self.is_derived(fact, depth - 1, gone) || self.is_copied(fact, depth - 1, gone),
        };
        self.proven.extend(is_proven.then_some(fact));
        is_proven
    }

    fn spend(&mut self) -> bool {
        self.facts_left = self.facts_left.saturating_sub(1);
        self.facts_left > 0
    }

    fn is_derived(&mut self, fact: Fact, depth: usize, gone: &HashSet<Fact>) -> bool {
        let (Evaluation { program, tests, .. }, database) = (self.evaluation, self.database);
        if let Some(closure) = program.closure_giving(fact.predicate()) {
            let mut search = PathSearch::new(database, closure.steps, fact.ids(), self.steps_left);
            let path = search
                .path(|step| !gone.contains(&step) && (!self.tried.contains(&step) || self.proven.contains(&step)));
            self.steps_left = search.left;
            return path.is_some_and(|path| path.into_iter().all(|step| self.holds(step, depth, gone)));
        }
        program.writers(fact.predicate()).any(|(_, rule)| {
            let Some(mut bindings) = Bindings::concluding(rule, fact, |constant| constant) else { return false };
            let (mut is_proven, mut matches) = (false, 0);
            let found = |found: &Bindings| {
                is_proven = found.premises(rule).into_iter().all(|premise| self.holds(premise, depth, gone));
                matches += 1;
                let is_over = is_proven || matches == MOST_MATCHES || self.facts_left == 0;
                if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let admits = |premise| !gone.contains(&premise);
            _ = Join { database, tests: *tests, admits, found }.run(&mut rule.body.clone(), &mut bindings);
            is_proven
        })
    }

    /// Whether it holds with other ids that stay equal to its own.
    fn is_copied(&mut self, fact: Fact, depth: usize, gone: &HashSet<Fact>) -> bool {
        let (database, (a, b)) = (self.database, fact.ids());
        let others = database.variants(fact).take(MOST_FACTS).filter(|&other| other != fact);
        others.filter(|&other| database.stored.contains(other)).any(|other| {
            let classes = [(a, other.ids().0), (b, other.ids().1)].into_iter().filter(|(own, other)| own != other);
            let mut classes = classes.map(|(id, _)| database.representative(id)).map(|id| Fact::Equal(id, id));
            self.holds(other, depth, gone) && classes.all(|class| self.holds(class, depth, gone))
        })
    }

    /// Whether equalities that are given or derived connect the whole class.
    fn holds_together(&mut self, representative: Id, depth: usize, gone: &HashSet<Fact>) -> bool {
        let (database, mut reached) = (self.database, vec![representative]);
        let others = database.equality.others(representative);
        if others.len() > self.facts_left {
            return false;
        }
        let mut apart = others.to_vec();
        while let Some(id) = reached.pop() {
            let is_linked = |&mut other: &mut Id| {
                let orders = [(id, other), (other, id)];
                orders.iter().any(|&(a, b)| database.given_equal.contains(a, b) && (self.is_certain)(Fact::Equal(a, b)))
                    || (self.spend() && orders.iter().any(|&(a, b)| self.is_derived(Fact::Equal(a, b), depth, gone)))
            };
            reached.extend(apart.extract_if(.., is_linked));
        }
        apart.is_empty()
    }
}
