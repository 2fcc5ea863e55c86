//! The lower bound: the facts of a layer, closed under its rules.

use super::conditions::Checker;
use super::rules::{Rules, Strength, unary};
use crate::Decided;
use crate::input::Input;
use crate::theory::Theory;
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::Budget;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{self as datalog, Binary, Contradiction, Database, Evaluation, Id, Proof, Prover, Unary};
use rdfsfa_graph::vocab::xsd;
use rdfsfa_graph::{TermId, Triple};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Fact, FactKind};
use roaring::RoaringBitmap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Reasoning is undecided once this many facts, and so many more for each triple of the input, have followed.
const MOST_FACTS: usize = 250_000_000;
const MOST_FACTS_PER_TRIPLE: usize = 20;

#[derive(Clone)]
pub(crate) struct Closure {
    pub(super) rules: Arc<Rules>,
    pub(crate) database: Database,
}

/// A contradiction that rules found.
pub(crate) struct Clash<'a> {
    /// The position of the clause that is violated, unless a fact says outright that something is an `owl:Nothing`.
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
        let (mut rules, mut facts) = (Rules::compile(input, theory, strength), datalog::Input::default());
        let mut everything = theory.individuals.clone();
        // No model is empty.
        everything.insert(rules.fresh_id());
        facts.push_members(unary(Concept::THING), everything);
        facts.push_members(
            rules.named,
            theory.individuals.iter().filter(|&id| input.terms().is_iri(TermId(id))).collect(),
        );
        for &property in theory.object_properties.iter().chain(&theory.data_properties) {
            rules.relations(property);
        }
        for fact in theory.facts(input) {
            // Built-in names are not among the layer's own.
            if fact.kind != FactKind::Type && is_built_in(fact.name) {
                rules.relations(fact.name);
            }
            if fact.kind == FactKind::Link && is_built_in(fact.object) {
                facts.push(datalog::Fact::Unary(unary(Concept::THING), fact.object.0));
            }
            facts.push(as_datalog(&rules, theory, fact));
        }
        for clause in theory.clauses.clauses() {
            if let Clause::Link(property, ..) | Clause::Value(property, ..) = clause {
                rules.relations(*property);
            }
            let is_used = strength == Strength::Rl || !matches!(clause, Clause::Same(..));
            assertion(&rules, clause).filter(|_| is_used).into_iter().for_each(|fact| facts.push(fact));
        }
        for &id in &theory.annotations {
            let Triple { subject, predicate, object } = input.ontology.vocabulary().plain(input.graph.triple(id));
            facts.push(datalog::Fact::Binary(rules.relations(predicate).steps, subject.0, object.0));
        }
        if let Some(spelling) = rules.spelling {
            spellings(input)
                .for_each(|(literal, usual)| facts.push(datalog::Fact::Binary(spelling, literal.0, usual.0)));
        }
        let mut closure = Self { rules: Arc::new(rules), database: Database::default() };
        closure.extend(input, facts, budget)?;
        Ok(closure)
    }

    /// Adds facts that are known to hold, and all that follows from them.
    pub(crate) fn extend(&mut self, input: &Input, facts: datalog::Input, budget: &Budget) -> Decided<()> {
        let most_facts = MOST_FACTS + MOST_FACTS_PER_TRIPLE * input.graph.triples().len();
        let (witnesses, lower) = (&HashMap::default(), &Database::default());
        let tests = &Checker { input, conditions: &self.rules.conditions, witnesses, lower };
        Evaluation { program: &self.rules.program, tests, budget, most_facts }.run(&mut self.database, facts)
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
        let Evidence::Match(contradiction) = clash.evidence else { return usize::MAX };
        let size = |atom: &datalog::Atom| match *atom {
            datalog::Atom::Unary(predicate, _) => self.database.members(predicate).len() as usize,
            datalog::Atom::Binary(predicate, ..) => self.database.pair_count(predicate),
            datalog::Atom::Test(..) => usize::MAX,
        };
        self.rules.program.rule(contradiction.rule).body.iter().map(size).min().unwrap_or(usize::MAX)
    }

    /// Traces each clash to the input.
    pub(crate) fn supports(
        &self,
        input: &Input,
        theory: &Theory,
        clashes: &[&Clash<'_>],
        budget: &Budget,
    ) -> Decided<Vec<Support>> {
        let (witnesses, lower) = (&HashMap::default(), &Database::default());
        let tests = Checker { input, conditions: &self.rules.conditions, witnesses, lower };
        let mut prover = Prover::new(&self.database, &self.rules.program, &tests);
        let mut proofs = Vec::<Proof>::new();
        for clash in clashes {
            budget.check()?;
            proofs.push(match clash.evidence {
                Evidence::Match(contradiction) => prover.contradiction(contradiction),
                Evidence::Fact(fact) => prover.facts([fact]),
            });
        }
        let wanted: HashSet<_> = proofs.iter().flat_map(|proof| &proof.inputs).copied().collect();
        let (mut facts, mut assertions) = (HashMap::default(), HashMap::default());
        for (key, fact) in theory
            .facts(input)
            .map(|fact| (as_datalog(&self.rules, theory, fact), fact))
            .filter(|(key, _)| wanted.contains(key))
        {
            facts.entry(key).or_insert(fact);
        }
        for (position, clause) in theory.clauses.clauses().iter().enumerate() {
            assertions
                .extend(assertion(&self.rules, clause).filter(|key| wanted.contains(key)).map(|key| (key, position)));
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
    rules: &'a Rules,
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

#[inline]
fn as_datalog(rules: &Rules, theory: &Theory, fact: Fact) -> datalog::Fact {
    match fact.kind {
        FactKind::Type => datalog::Fact::Unary(
            unary(theory.clauses.find_concept(fact.name).unwrap_or(Concept::THING)),
            fact.subject.0,
        ),
        FactKind::Link | FactKind::Value => {
            datalog::Fact::Binary(rules.properties[&fact.name].steps, fact.subject.0, fact.object.0)
        }
    }
}

fn assertion(rules: &Rules, clause: &Clause) -> Option<datalog::Fact> {
    Some(match clause {
        Clause::Member(concept, individual) => datalog::Fact::Unary(unary(*concept), individual.term().0),
        Clause::Link(property, from, to) => {
            datalog::Fact::Binary(rules.properties[property].steps, from.term().0, to.term().0)
        }
        Clause::Value(property, from, to) => {
            datalog::Fact::Binary(rules.properties[property].steps, from.term().0, to.term.0)
        }
        Clause::Same(first, second) => datalog::Fact::Equal(first.term().0, second.term().0),
        _ => return None,
    })
}

/// Each well-typed literal with one spelling of its value, the same for all literals with that value.
fn spellings(input: &Input) -> impl Iterator<Item = (TermId, TermId)> + '_ {
    let (terms, mut usual) = (input.terms(), HashMap::default());
    (0..terms.count()).map(TermId).filter_map(move |term| {
        if terms.datatype(term)? == xsd::STRING {
            return Some((term, term));
        }
        let value = input.ontology.literal(terms, term)?.value;
        let as_string = terms.find(&value.to_literal()).filter(|&other| terms.datatype(other) == Some(xsd::STRING));
        Some((term, as_string.unwrap_or_else(|| *usual.entry(value).or_insert(term))))
    })
}
