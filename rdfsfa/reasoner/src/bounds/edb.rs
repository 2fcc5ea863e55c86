//! The extensional database: the facts that a layer's rules start from.

use super::translation::{Strength, Translation, unary};
use crate::incremental::{Difference, Side};
use crate::input::Input;
use crate::theory::{Theory, is_annotation};
use foldhash::HashSet;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::{self as datalog, Batch};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Fact, FactKind, Reading, Use};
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
            if fact.kind == FactKind::Link && is_built_in(fact.object) {
                found.push(datalog::Fact::Unary(unary(Concept::THING), fact.object.0));
            }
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
        rules.relations(input.ontology.vocabulary().plain(input.graph.triple(id)).predicate);
        given.push(of_annotation(input, rules, id));
    }
    let mut by_axioms = HashSet::default();
    for clause in theory.clauses.clauses() {
        if let Clause::Link(property, ..) | Clause::Value(property, ..) = clause {
            rules.relations(*property);
        }
        by_axioms.extend(of_clause(rules, clause));
    }
    let lexical_forms = of_literals(input, rules, 0..input.terms().count());
    by_axioms.iter().copied().chain(lexical_forms).for_each(|fact| given.push(fact));
    (given, by_axioms)
}

impl Change {
    /// The input and the theory are the edited ones. A property that is used for the first time gets its relations.
    pub(super) fn new(
        input: &Input,
        theory: &Theory,
        rules: &mut Arc<Translation>,
        by_axioms: &HashSet<datalog::Fact>,
        difference: &Difference,
    ) -> Self {
        for &id in &difference.gained.triples {
            let (property, reading) = (input.graph.triple(id).predicate, input.ontology.reading(id));
            let is_link = || matches!(input.ontology.fact(&input.graph, id).kind, FactKind::Link | FactKind::Value);
            if (is_annotation(reading) || (reading == Reading::Fact && is_link()))
                && !rules.properties.contains_key(&property)
            {
                Arc::make_mut(rules).relations(property);
            }
        }
        let given = |side: &Side| {
            let of_triple = |&id: &TripleId| match input.ontology.reading(id) {
                Reading::Fact => of_fact(rules, theory, input.ontology.fact(&input.graph, id)),
                reading => is_annotation(reading).then(|| of_annotation(input, rules, id)),
            };
            let mut facts: Vec<_> = side.triples.iter().filter_map(of_triple).collect();
            for &(name, _) in side.names.iter().filter(|(_, used_as)| *used_as == Use::Individual) {
                facts.push(datalog::Fact::Unary(unary(Concept::THING), name.0));
                facts.extend(input.terms().is_iri(name).then_some(datalog::Fact::Unary(rules.named, name.0)));
            }
            facts
        };
        let (mut removed, mut added) = (given(&difference.lost), given(&difference.gained));
        removed.retain(|fact| !by_axioms.contains(fact));
        added.extend(of_literals(input, rules, difference.new_terms.clone()));
        Self { removed, added }
    }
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
        FactKind::Same => (rules.strength == Strength::Rl).then_some(datalog::Fact::Equal(subject, object)),
    }
}

fn of_annotation(input: &Input, rules: &Translation, id: TripleId) -> datalog::Fact {
    let triple = input.ontology.vocabulary().plain(input.graph.triple(id));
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
