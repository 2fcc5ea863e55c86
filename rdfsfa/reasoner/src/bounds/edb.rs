//! The extensional database: the facts that a layer's rules start from.

use super::Closure;
use super::translation::{Strength, Translation, unary};
use crate::incremental::{Difference, Side};
use crate::input::Input;
use crate::theory::Theory;
use foldhash::HashSet;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{self as datalog, Batch};
use rdfsfa_graph::{TermId, Triple, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Fact, FactKind};
use roaring::RoaringBitmap;
use std::ops::Range;
use std::sync::Arc;

/// The given facts that an edit takes and brings.
pub(crate) struct Change {
    pub(super) removed: Vec<datalog::Fact>,
    pub(super) added: Vec<datalog::Fact>,
}

/// All of them, and apart those that axioms give. Each property that they use gets its relations.
pub(super) fn all(input: &Input, theory: &Theory, rules: &mut Translation) -> (Batch, HashSet<datalog::Fact>) {
    let (mut given, mut everything) = (Batch::default(), theory.individuals.clone());
    // No model is empty.
    everything.insert(rules.fresh_id());
    given.push_members(unary(Concept::THING), everything);
    let blanks: RoaringBitmap =
        input.terms().gather(0, |term| input.terms().is_blank(term).then_some(term.0)).into_iter().collect();
    given.push_members(rules.named, &theory.individuals - blanks);
    for &property in theory.object_properties.iter().chain(theory.data_properties.iter()) {
        rules.relations(property);
    }
    let of_stretch = |ids: Range<u32>| {
        let (mut found, mut later) = (Batch::default(), Vec::new());
        theory.facts_among(input, ids).for_each(|fact| {
            of_built_in_object(fact).into_iter().for_each(|fact| found.push(fact));
            // Built-in names are not among the layer's own.
            if matches!(fact.kind, FactKind::Link | FactKind::Value) && is_built_in(fact.name) {
                later.push(fact);
            } else {
                of_fact(rules, theory, fact).into_iter().for_each(|fact| found.push(fact));
            }
        });
        (found, later)
    };
    let mut later = Vec::new();
    input.graph.scan(of_stretch, |(found, mut rest)| {
        given.append(found);
        later.append(&mut rest);
    });
    for fact in later {
        rules.relations(fact.name);
        of_fact(rules, theory, fact).into_iter().for_each(|fact| given.push(fact));
    }
    for id in theory.annotations.iter().map(TripleId) {
        let triple = input.ontology.vocabulary().plain(input.graph.triple(id));
        rules.relations(triple.predicate);
        given.push(of_annotation(rules, triple));
    }
    let by_axioms = of_axioms(theory, rules);
    let lexical_forms = of_literals(input, rules, 0..input.terms().count());
    by_axioms.iter().copied().chain(lexical_forms).for_each(|fact| given.push(fact));
    (given, by_axioms)
}

/// Each property that they use gets its relations.
pub(super) fn of_axioms(theory: &Theory, rules: &mut Translation) -> HashSet<datalog::Fact> {
    let mut facts = HashSet::default();
    for clause in theory.clauses.clauses() {
        if let Clause::Link(property, ..) | Clause::Value(property, ..) = clause {
            rules.relations(*property);
        }
        facts.extend(of_clause(rules, clause));
    }
    facts
}

impl Change {
    /// From the `old` closure to the `new` one, whose rules are ready but for the properties that are used for the first
    /// time. The input is the edited one.
    pub(super) fn new(
        input: &Input,
        [earlier, theory]: [&Theory; 2],
        old: &Closure,
        new: &mut Closure,
        difference: &Difference,
    ) -> Self {
        let Difference { gained, lost, .. } = difference;
        let links = gained.facts.iter().filter(|fact| matches!(fact.kind, FactKind::Link | FactKind::Value));
        for property in links.map(|fact| fact.name).chain(gained.annotations.iter().map(|triple| triple.predicate)) {
            if !new.rules.properties.contains_key(&property) {
                Arc::make_mut(&mut new.rules).relations(property);
            }
        }
        let rules = &*new.rules;
        let (mut removed, mut added) =
            (of_side(input, &old.rules, earlier, lost), of_side(input, rules, theory, gained));
        added.extend(gained.facts.iter().copied().filter_map(of_built_in_object));
        let first_literal = if old.rules.canonical_form.is_some() { difference.new_terms.start } else { 0 };
        added.extend(of_literals(input, rules, first_literal..difference.new_terms.end));

        // No count says whether another fact gives one of these, too.
        let mut doubtful: HashSet<_> = lost.facts.iter().copied().filter_map(of_built_in_object).collect();
        if !difference.keeps_clauses {
            added.extend(new.by_axioms.difference(&old.by_axioms));
            doubtful.extend(old.by_axioms.difference(&new.by_axioms));
        }
        doubtful.retain(|&fact| match fact {
            datalog::Fact::Unary(predicate, id) if predicate == unary(Concept::THING) => {
                !theory.individuals.contains(id)
            }
            _ => true,
        });
        let can_be_stated = |fact: &datalog::Fact| match *fact {
            datalog::Fact::Unary(predicate, _) => class_of(earlier, predicate).is_some(),
            _ => true,
        };
        if doubtful.iter().any(can_be_stated) {
            let stated = theory.facts(input).flat_map(|fact| [of_fact(rules, theory, fact), of_built_in_object(fact)]);
            stated.flatten().for_each(|fact| _ = doubtful.remove(&fact));
        }
        removed.extend(doubtful);
        let staying: HashSet<_> = added.iter().take_while(|_| !removed.is_empty()).collect();
        removed.retain(|fact| !new.by_axioms.contains(fact) && !staying.contains(fact));
        Self { removed, added }
    }
}

/// The class that a predicate stands for, unless it is made up.
pub(super) fn class_of(theory: &Theory, predicate: datalog::Unary) -> Option<TermId> {
    let concept = Concept(predicate.0 / 2);
    (unary(concept) == predicate).then(|| theory.clauses.class(concept))?
}

fn of_side(input: &Input, rules: &Translation, theory: &Theory, side: &Side) -> Vec<datalog::Fact> {
    let mut facts: Vec<_> = side.facts.iter().filter_map(|&fact| of_fact(rules, theory, fact)).collect();
    facts.extend(side.annotations.iter().map(|&triple| of_annotation(rules, triple)));
    for id in &side.individuals {
        facts.push(datalog::Fact::Unary(unary(Concept::THING), id));
        facts.extend(input.terms().is_iri(TermId(id)).then_some(datalog::Fact::Unary(rules.named, id)));
    }
    facts
}

/// A built-in name is not among the layer's individuals, but as a value it is a thing all the same.
#[inline]
fn of_built_in_object(fact: Fact) -> Option<datalog::Fact> {
    let is_one = fact.kind == FactKind::Link && is_built_in(fact.object);
    is_one.then_some(datalog::Fact::Unary(unary(Concept::THING), fact.object.0))
}

/// None for what the rules leave out, and for membership of `owl:Thing`, which every individual is given.
#[inline]
pub(super) fn of_fact(rules: &Translation, theory: &Theory, fact: Fact) -> Option<datalog::Fact> {
    let (subject, object) = (fact.subject.0, fact.object.0);
    match fact.kind {
        FactKind::Type => {
            let concept = theory.clauses.find_concept(fact.name).filter(|&concept| concept != Concept::THING)?;
            Some(datalog::Fact::Unary(unary(concept), subject))
        }
        FactKind::Link | FactKind::Value => {
            Some(datalog::Fact::Binary(rules.properties[&fact.name].steps, subject, object))
        }
        FactKind::Different => {
            (rules.strength == Strength::Rl).then_some(datalog::Fact::Binary(rules.different, subject, object))
        }
        FactKind::Same => (rules.strength == Strength::Rl).then_some(datalog::Fact::Equal(subject, object)),
    }
}

pub(super) fn of_annotation(rules: &Translation, triple: Triple) -> datalog::Fact {
    datalog::Fact::Binary(rules.properties[&triple.predicate].steps, triple.subject.0, triple.object.0)
}

pub(super) fn of_clause(rules: &Translation, clause: &Clause) -> Option<datalog::Fact> {
    Some(match clause {
        Clause::Member(concept, individual) => datalog::Fact::Unary(unary(*concept), individual.term().0),
        Clause::Link(property, from, to) => {
            datalog::Fact::Binary(rules.properties[property].steps, from.term().0, to.term().0)
        }
        Clause::Value(property, from, to) => {
            datalog::Fact::Binary(rules.properties[property].steps, from.term().0, to.term.0)
        }
        Clause::Same(first, second) if rules.strength == Strength::Rl => {
            datalog::Fact::Equal(first.term().0, second.term().0)
        }
        _ => return None,
    })
}

/// For keys: links each well-typed literal to the first with its value, which later terms cannot change.
fn of_literals<'a>(
    input: &'a Input,
    rules: &Translation,
    ids: Range<u32>,
) -> impl Iterator<Item = datalog::Fact> + use<'a> {
    let canonical_form = rules.canonical_form;
    ids.take_while(move |_| canonical_form.is_some()).filter_map(move |id| {
        let value = input.ontology.literal(input.terms(), TermId(id))?.value;
        let first = input.lexical_forms_of(&value).map(|term| term.0).fold(id, u32::min);
        Some(datalog::Fact::Binary(canonical_form?, id, first))
    })
}
