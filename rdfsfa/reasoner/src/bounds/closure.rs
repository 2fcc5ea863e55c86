//! The lower bound: the facts of a layer, closed under its rules.

use super::conditions::Checker;
use super::edb::{self, Change};
use super::numbers::Numbers;
use super::translation::{Strength, Translation, X, unary};
use crate::Decided;
use crate::incremental::Difference;
use crate::input::Input;
use crate::theory::Theory;
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{
    self as datalog, Batch, Binary, Contradiction, Database, Evaluation, Id, Proof, Prover, RuleId, Unary,
};
use rdfsfa_graph::TermId;
use rdfsfa_owl::Fact;
use roaring::RoaringBitmap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Reasoning is undecided once this many facts, and so many more for each triple of the input, have followed.
const MOST_FACTS: usize = 250_000_000;
const MOST_FACTS_PER_TRIPLE: usize = 20;

#[derive(Clone)]
pub(crate) struct Closure {
    pub(super) rules: Arc<Translation>,
    /// The given facts that axioms state, which stay when a triple of data that states one too is removed.
    pub(super) by_axioms: Arc<HashSet<datalog::Fact>>,
    pub(crate) database: Database,
}

/// A contradiction that rules found.
pub(crate) struct Clash<'a> {
    /// The position of the clause that is violated, unless it is stated outright that something is an `owl:Nothing`, or
    /// differs from what it is.
    pub(crate) clause: Option<usize>,
    /// What it is about: first an individual, then the values or other individuals involved.
    pub(crate) ids: Vec<Id>,
    evidence: Evidence<'a>,
}

enum Evidence<'a> {
    Match(&'a Contradiction),
    Fact(datalog::Fact),
}

/// The premises, by position, and the facts that a clash follows from.
#[derive(Default)]
pub(crate) struct Support {
    pub(crate) premises: BTreeSet<usize>,
    pub(crate) facts: Vec<Fact>,
}

impl Closure {
    pub(crate) fn new(input: &Input, theory: &Theory, strength: Strength, budget: &Budget) -> Decided<Self> {
        let mut rules = Translation::compile(input, theory, strength, Numbers::default());
        let (given, by_axioms) = edb::all(input, theory, &mut rules);
        let database = evaluate(input, &rules, budget, |evaluation| evaluation.close(given))?;
        Ok(Self { rules: Arc::new(rules), by_axioms: Arc::new(by_axioms), database })
    }

    /// Adds facts that are known to hold, and all that follows from them.
    pub(crate) fn extend(&mut self, input: &Input, facts: Batch, budget: &Budget) -> Decided<()> {
        evaluate(input, &self.rules, budget, |evaluation| evaluation.extend(&mut self.database, facts))
    }

    /// This closure with the rule B(x) ← A(x) for each pair of A and B.
    pub(crate) fn with_inclusions(
        &self,
        input: &Input,
        inclusions: impl Iterator<Item = (Concept, Concept)>,
        budget: &Budget,
    ) -> Decided<Self> {
        let (mut closure, mut facts) = (self.clone(), Batch::default());
        let rules = Arc::make_mut(&mut closure.rules);
        for (below, above) in inclusions {
            rules.add([Some(datalog::Atom::Unary(unary(below), X))], datalog::Head::Unary(unary(above), X.into()));
            facts.push_members(unary(above), self.database.members(unary(below)));
        }
        closure.extend(input, facts, budget).map(|()| closure)
    }

    /// This closure, of the first theory, for the second and the edited input. With it comes what changes among the
    /// given facts, and among all under the new rules.
    pub(crate) fn edited(
        &self,
        input: &Input,
        theories: [&Theory; 2],
        difference: &Difference,
        budget: &Budget,
    ) -> Decided<(Self, Change, Batch)> {
        let mut closure =
            if difference.keeps_clauses { self.clone() } else { self.recompiled(input, theories, budget)? };
        let change = Change::new(input, theories, self, &mut closure, difference);
        let changed = closure.revise(input, &change, budget)?;
        Ok((closure, change, changed))
    }

    /// The closure of the same given facts under the rules of the second theory.
    fn recompiled(&self, input: &Input, theories: [&Theory; 2], budget: &Budget) -> Decided<Self> {
        let [old, new] = theories.map(|theory| theory.clauses.clauses());
        let mut rules =
            Translation::compile(input, theories[1], self.rules.strength, self.rules.numbers.successor(old, new));
        let known: BTreeSet<_> = self.rules.properties.keys().collect();
        let named = theories[1].object_properties.iter().chain(theories[1].data_properties.iter());
        known.into_iter().chain(named).for_each(|&property| _ = rules.relations(property));
        let (by_axioms, mut database) = (edb::of_axioms(theories[1], &mut rules), self.database.clone());
        // A rule's tests depend on its clause alone.
        let test_alike = |earlier: RuleId, later: RuleId| {
            let origins = self.rules.origins[earlier.0 as usize].zip(rules.origins[later.0 as usize]);
            origins.is_some_and(|(earlier, later)| old[earlier] == new[later])
        };
        evaluate(input, &self.rules, budget, |earlier| {
            evaluate(input, &rules, budget, |later| later.take_over(&mut database, &earlier, test_alike))
        })?;
        Ok(Self { rules: Arc::new(rules), by_axioms: Arc::new(by_axioms), database })
    }

    /// Returns the facts that came or went.
    pub(crate) fn revise(&mut self, input: &Input, change: &Change, budget: &Budget) -> Decided<Batch> {
        evaluate(input, &self.rules, budget, |evaluation| {
            evaluation.revise(&mut self.database, &change.removed, &change.added)
        })
    }

    pub(crate) fn has_members(&self, concept: Concept) -> bool {
        self.database.has_members(unary(concept))
    }

    /// The relation to read a property from.
    pub(crate) fn relation(&self, property: TermId) -> Option<Binary> {
        self.rules.properties.get(&property).map(|relations| relations.whole)
    }

    /// The fact that gives a property a value.
    pub(crate) fn link(&self, property: TermId, subject: TermId, object: TermId) -> Option<datalog::Fact> {
        self.rules
            .properties
            .get(&property)
            .map(|relations| datalog::Fact::Binary(relations.steps, subject.0, object.0))
    }

    /// The properties and annotation properties that have any value.
    pub(crate) fn used_properties(&self) -> impl Iterator<Item = TermId> {
        let used = self.rules.properties.iter().filter(|(_, relations)| self.database.pair_count(relations.whole) > 0);
        used.map(|(&property, _)| property)
    }

    pub(crate) fn members(&self, theory: &Theory, concept: Concept) -> RoaringBitmap {
        self.database.members(unary(concept)) & &theory.individuals
    }

    pub(crate) fn clashes<'a>(&'a self, theory: &'a Theory) -> impl Iterator<Item = Clash<'a>> {
        clashes(&self.rules, &self.database, theory)
    }

    /// How many facts there are of the sort that the clash's rule starts from.
    pub(crate) fn cases_under(&self, clash: &Clash<'_>) -> usize {
        let (Evidence::Match(contradiction), Some(_)) = (&clash.evidence, clash.clause) else { return usize::MAX };
        let size = |atom: &datalog::Atom| match *atom {
            datalog::Atom::Unary(predicate, _) => self.database.members(predicate).len() as usize,
            datalog::Atom::Binary(predicate, ..) => self.database.pair_count(predicate),
            datalog::Atom::Test(..) | datalog::Atom::Call { .. } => usize::MAX,
        };
        self.rules.program.rule(contradiction.rule).body.iter().map(size).min().unwrap_or(usize::MAX)
    }

    /// This closure, or if it has been edited a fresh one: only that knows its derivations.
    pub(crate) fn traced(&self, input: &Input, theory: &Theory, budget: &Budget) -> Decided<Self> {
        if self.database.is_traced() { Ok(self.clone()) } else { Self::new(input, theory, self.rules.strength, budget) }
    }

    /// Traces each clash to the input.
    pub(crate) fn supports(
        &self,
        input: &Input,
        theory: &Theory,
        clashes: &[&Clash<'_>],
        budget: &Budget,
    ) -> Decided<Vec<Support>> {
        let proofs = evaluate(input, &self.rules, budget, |evaluation| {
            let mut prover = Prover::new(&self.database, evaluation.program, evaluation.tests)
                .ok_or_else(|| Undecided::Unsupported("the derivations are no longer known".to_owned()))?;
            let prove = |clash: &&Clash<'_>| {
                budget.check().map(|()| match clash.evidence {
                    Evidence::Match(contradiction) => prover.contradiction(contradiction),
                    Evidence::Fact(fact) => prover.facts([fact]),
                })
            };
            clashes.iter().map(prove).collect::<Decided<Vec<Proof>>>()
        })?;
        let wanted: HashSet<_> = proofs.iter().flat_map(|proof| &proof.inputs).copied().collect();
        let (mut facts, mut assertions) = (HashMap::default(), HashMap::default());
        for (key, fact) in theory
            .facts(input)
            .filter_map(|fact| Some((edb::of_fact(&self.rules, theory, fact)?, fact)))
            .filter(|(key, _)| wanted.contains(key))
        {
            facts.entry(key).or_insert(fact);
        }
        for (position, clause) in theory.clauses.clauses().iter().enumerate() {
            assertions.extend(
                edb::of_clause(&self.rules, clause).filter(|key| wanted.contains(key)).map(|key| (key, position)),
            );
        }
        let support = |(proof, clash): (Proof, &&Clash<'_>)| {
            let by_rules = proof.rules.iter().filter_map(|rule| self.rules.origins[rule.0 as usize]);
            let by_inputs = proof
                .inputs
                .iter()
                .filter(|key| !facts.contains_key(key))
                .filter_map(|key| assertions.get(key).copied());
            Support {
                premises: by_rules
                    .chain(by_inputs)
                    .chain(clash.clause)
                    .map(|clause| theory.clauses.origin(clause))
                    .collect(),
                facts: proof.inputs.iter().filter_map(|key| facts.get(key).copied()).collect(),
            }
        };
        Ok(proofs.into_iter().zip(clashes).map(support).collect())
    }
}

pub(super) fn clashes<'a>(
    rules: &'a Translation,
    database: &'a Database,
    theory: &'a Theory,
) -> impl Iterator<Item = Clash<'a>> {
    let matches = database.contradictions().map(|contradiction| Clash {
        clause: rules.origins[contradiction.rule.0 as usize],
        ids: contradiction.ids.clone(),
        evidence: Evidence::Match(contradiction),
    });
    let nothing: Unary = unary(Concept::NOTHING);
    let impossible = database.members(nothing).into_iter().map(move |id| Clash {
        clause: None,
        ids: vec![id],
        evidence: Evidence::Fact(datalog::Fact::Unary(nothing, id)),
    });
    let merged = theory.clauses.clauses().iter().enumerate().flat_map(move |(position, clause)| {
        let listed = if let Clause::Different(individuals) = clause { &individuals[..] } else { &[] };
        let mut seen = HashMap::default();
        listed.iter().map(|individual| individual.term().0).filter_map(move |id| {
            let other = seen.insert(database.representative(id), id)?;
            Some(Clash {
                clause: Some(position),
                ids: vec![other, id],
                evidence: Evidence::Fact(datalog::Fact::Equal(other, id)),
            })
        })
    });
    matches.chain(impossible).chain(merged)
}

pub(super) fn evaluate<T>(
    input: &Input,
    rules: &Translation,
    budget: &Budget,
    run: impl FnOnce(Evaluation<'_>) -> T,
) -> T {
    let most_facts = MOST_FACTS + MOST_FACTS_PER_TRIPLE * input.graph.len();
    let (witnesses, lower) = (&HashMap::default(), &Database::default());
    let tests = &Checker { input, conditions: &rules.conditions, witnesses, lower };
    run(Evaluation { program: &rules.program, tests, budget, most_facts })
}
