//! Incremental maintenance under rules that come and go.
//!
//! A new rule is applied once to all facts, and semi-naive evaluation goes on from there. What a lost rule gave is
//! [deleted and rederived](crate::maintenance), as in Gupta, Mumick and Subrahmanian, "Maintaining Views Incrementally"
//! (1993). If that is much, the predicates that depend on it are derived again as wholes.

use crate::contradictions::Contradictions;
use crate::program::Predicate;
use crate::tables::Tables;
use crate::{Atom, Batch, Contradiction, Database, Evaluation, Fact, Program, Rule, RuleId, Test};
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::Undecided;

/// To revise one fact costs about as much as to derive the predicates of a database of this size again.
const COST_OF_REVISING: usize = 256;

impl Evaluation<'_> {
    /// Makes a database that `earlier` has closed what this program would give for the same given facts. Two rules that
    /// differ only in the numbers of their tests are one if they `test_alike`; the earlier rule comes first.
    ///
    /// It fails with a limit where starting afresh is cheaper. After an error the database is of no use.
    pub fn take_over(
        &self,
        database: &mut Database,
        earlier: &Evaluation<'_>,
        test_alike: impl Fn(RuleId, RuleId) -> bool,
    ) -> Result<(), Undecided> {
        let heirs = counterparts(earlier.program, self.program, &test_alike);
        let unmatched = |others: &[Option<RuleId>]| {
            (0..).map(RuleId).zip(others).filter(|(_, other)| other.is_none()).map(|(id, _)| id).collect::<Vec<_>>()
        };
        let lost = unmatched(&heirs);
        let mut new = unmatched(&counterparts(self.program, earlier.program, |new, old| test_alike(old, new)));
        let heads: Vec<_> = lost.iter().filter_map(|&id| earlier.program.rule(id).head.predicate()).collect();

        let mut doubted = Batch::default();
        let (closures, others): (Vec<_>, Vec<_>) = lost.into_iter().partition(|&id| earlier.is_of_closure(id));
        for whole in closures.into_iter().filter_map(|id| earlier.program.rule(id).head.predicate()) {
            database.stored.copy_to(whole, &mut doubted);
        }
        doubted.append(earlier.apply_to_all(&mut database.clone(), others)?);

        let dependent = self.program.dependent_on(&heads);
        let is_cleared = doubted.len() * COST_OF_REVISING > database.size()
            && (database.equality.is_trivial() || !dependent.contains(&Predicate::Equal));
        let reads_cleared = |id| {
            let mut read = self.program.rule(id).body.iter().filter_map(|atom| atom.predicate());
            is_cleared && read.any(|predicate| dependent.contains(&predicate))
        };
        let mut contradictions = Contradictions::default();
        for Contradiction { rule, ids } in database.contradictions.iter() {
            let heir = heirs[rule.0 as usize].filter(|&heir| !reads_cleared(heir));
            heir.into_iter().for_each(|rule| contradictions.insert(Contradiction { rule, ids: ids.clone() }));
        }
        database.contradictions = contradictions;

        let mut batch = Batch::default();
        for &predicate in dependent.iter().filter(|_| is_cleared) {
            database.stored.clear(predicate);
            database.given.copy_to(predicate, &mut batch);
            new.extend(self.program.writers(predicate).map(|(id, _)| id));
        }
        batch.append(self.apply_to_all(database, new)?);
        self.extend(database, batch)?;
        if is_cleared { Ok(()) } else { self.derive_anew(database, &doubted, heads.contains(&Predicate::Equal)) }
    }

    fn derive_anew(&self, database: &mut Database, doubted: &Batch, has_equalities: bool) -> Result<(), Undecided> {
        let merged = database.merged();
        // A given fact may still stand for a variant that the lost rule gave.
        let matters = |&fact: &Fact| {
            !database.given.contains(fact) || merged.contains(fact.ids().0) || merged.contains(fact.ids().1)
        };
        let classes = database.equality.representing.iter().filter(|_| has_equalities).map(|id| Fact::Equal(id, id));
        let removed: Vec<_> = doubted.facts().filter(matters).chain(classes).collect();
        let is_given = |&fact: &Fact| match fact {
            Fact::Equal(a, b) => database.given_equal.contains(a, b),
            _ => database.given.contains(fact),
        };
        let given: Vec<_> = removed.iter().copied().filter(is_given).collect();
        self.revise(database, &removed, &given).map(drop)
    }

    fn is_of_closure(&self, id: RuleId) -> bool {
        self.program.rule(id).head.predicate().is_some_and(|head| self.program.closure_giving(head).is_some())
    }

    /// What these rules give in one step from all facts. The database gets their contradictions.
    fn apply_to_all(&self, database: &mut Database, mut rules: Vec<RuleId>) -> Result<Batch, Undecided> {
        rules.sort_unstable();
        rules.dedup();
        let (mut batch, mut seeds) = (Batch::default(), HashSet::default());
        for id in rules.extract_if(.., |&mut id| self.is_of_closure(id)) {
            let closure = self.program.rule(id).head.predicate().and_then(|head| self.program.closure_giving(head));
            if let Some(closure) = closure.filter(|closure| closure.rules[0] == id) {
                let steps = database.stored.binary(closure.steps).into_iter().flat_map(|steps| steps.0.iter());
                batch.push_pairs(closure.whole, self.close_over(database, closure.whole, steps.collect())?);
            }
        }
        // Every match goes through each atom, so the smallest is seed enough.
        rules.retain(|&id| {
            let read = self.program.rule(id).body.iter().filter_map(|atom| atom.predicate());
            let smallest = read.map(|predicate| (database.stored.count(predicate), predicate)).min();
            smallest.filter(|&(count, _)| count > 0).map(|(_, predicate)| seeds.insert(predicate)).is_some()
        });
        let mut all = Batch::default();
        seeds.into_iter().for_each(|predicate| database.stored.copy_to(predicate, &mut all));
        let delta = Tables::default().insert(all);
        self.apply(database, &delta, rules, &mut batch).map(|()| batch)
    }
}

/// For each rule of one program, the same rule in the other.
fn counterparts(own: &Program, other: &Program, test_alike: impl Fn(RuleId, RuleId) -> bool) -> Vec<Option<RuleId>> {
    let shape = |rule: &Rule| {
        let unnumbered = |&atom: &Atom| if let Atom::Test(_, x, y) = atom { Atom::Test(Test(0), x, y) } else { atom };
        Rule { body: rule.body.iter().map(unnumbered).collect(), head: rule.head }
    };
    let mut by_shape = HashMap::<_, Vec<_>>::default();
    other.rules().for_each(|(id, rule)| by_shape.entry(shape(rule)).or_default().push(id));
    let counterpart = |(id, rule): (RuleId, &Rule)| {
        let has_tests = rule.body.iter().any(|atom| matches!(atom, Atom::Test(..)));
        by_shape.get(&shape(rule))?.iter().copied().find(|&alike| !has_tests || test_alike(id, alike))
    };
    own.rules().map(counterpart).collect()
}

impl Program {
    /// These predicates, and all whose facts may rest on theirs.
    fn dependent_on(&self, predicates: &[Predicate]) -> HashSet<Predicate> {
        let (mut found, mut pending) = (HashSet::default(), predicates.to_vec());
        while let Some(predicate) = pending.pop() {
            if found.insert(predicate) {
                pending.extend(self.readers(predicate).filter_map(|(_, rule)| rule.head.predicate()));
                if let Predicate::Binary(steps) = predicate {
                    pending.extend(self.closure_over(steps).map(|closure| Predicate::Binary(closure.whole)));
                }
            }
        }
        found
    }
}
