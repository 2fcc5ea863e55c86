//! The axioms and facts of one layer, and their clauses.

use crate::input::Input;
use rdfsfa_clauses::{Clause, Clauses, Concept};
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::built_in::{is_built_in, is_extreme_property};
use rdfsfa_owl::{Axiom, Fact, Reading, Statement, Use};
use roaring::RoaringBitmap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// An axiom of a layer.
#[derive(Clone)]
pub(crate) enum Premise {
    /// One of the ontology's statements, by position.
    Stated(usize),
    Implied(Arc<Implied>),
}

/// An axiom that is not among the statements.
pub(crate) struct Implied {
    pub(crate) statement: Statement,
    /// The neighbouring layer, as it then was, and what it entailed.
    pub(crate) cause: Option<(Arc<Theory>, Axiom)>,
}

impl Premise {
    pub(crate) fn statement<'a>(&'a self, input: &'a Input) -> &'a Statement {
        match self {
            Self::Stated(position) => &input.ontology.statements[*position],
            Self::Implied(implied) => &implied.statement,
        }
    }

    pub(crate) fn is_outside_dl(&self, input: &Input) -> bool {
        matches!(self, Self::Stated(position) if input.outside_dl.contains(position))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Theory {
    /// In the order in which `clauses` took them.
    pub(crate) premises: Vec<Premise>,
    pub(crate) clauses: Clauses,
    /// Positions among the ontology's facts. Those with an ill-typed literal are not here.
    facts: RoaringBitmap,
    /// Annotations belong to no layer, and are kept in the first.
    pub(crate) annotations: Vec<TripleId>,
    pub(crate) individuals: RoaringBitmap,
    pub(crate) classes: Vec<TermId>,
    pub(crate) object_properties: Vec<TermId>,
    pub(crate) data_properties: Vec<TermId>,
}

impl Theory {
    /// Each layer that has anything in it, and always layer 1.
    pub(crate) fn by_layer(input: &Input) -> BTreeMap<u32, Self> {
        let Input { graph, ontology, strata, .. } = input;
        let mut theories = BTreeMap::from([(1, Self::default())]);
        let layer = |name, used_as| strata.layer(name, used_as).unwrap_or(1);
        for class in strata.names(Use::Class) {
            let theory = theories.entry(layer(class, Use::Class)).or_default();
            theory.clauses.concept(class);
            theory.classes.push(class);
        }
        for property in strata.names(Use::Property) {
            theories.entry(layer(property, Use::Property)).or_default().add_property(input, property);
        }
        for individual in strata.names(Use::Individual) {
            theories.entry(layer(individual, Use::Individual)).or_default().individuals.insert(individual.0);
        }
        for (position, statement) in ontology.statements.iter().enumerate() {
            let theory = theories.entry(strata.layer_of_axiom(&statement.axiom).unwrap_or(1)).or_default();
            theory.add(input, Premise::Stated(position));
        }
        let mut position = 0;
        for facts in ontology.facts.chunk_by(|a, b| strata.layer_of_fact(a) == strata.layer_of_fact(b)) {
            let theory = theories.entry(strata.layer_of_fact(&facts[0])).or_default();
            theory.facts.insert_range(position..position + facts.len() as u32);
            for &fact in facts {
                // Only as an axiom does a bottom property become empty.
                if is_extreme_property(fact.name) || ontology.ill_typed.contains_key(&fact.object) {
                    theory.facts.remove(position);
                    if let Some(axiom) = ontology.axiom(&graph.terms, fact) {
                        let statement = Statement { axiom, triples: vec![fact.triple] };
                        theory.add(input, Premise::Implied(Arc::new(Implied { statement, cause: None })));
                    }
                }
                position += 1;
            }
        }
        let is_annotation =
            |(id, _): &(TripleId, _)| matches!(ontology.readings[id.index()], Reading::Annotation | Reading::Note);
        theories.entry(1).or_default().annotations = graph.iter().filter(is_annotation).map(|(id, _)| id).collect();
        for theory in theories.values_mut() {
            // A built-in property that axioms treat as an ordinary one has no layer of its own.
            let mut built_in = BTreeSet::new();
            let is_wanted = |name, used_as| used_as == Use::Property && is_built_in(name) && !is_extreme_property(name);
            theory.axioms(input).for_each(|axiom| {
                axiom.for_each_name(|name, used_as| built_in.extend(is_wanted(name, used_as).then_some(name)))
            });
            built_in.into_iter().for_each(|property| theory.add_property(input, property));
        }
        theories
    }

    fn add_property(&mut self, input: &Input, property: TermId) {
        let kind = input.ontology.kinds().property(input.terms(), property);
        self.object_properties.extend(kind.takes_objects().then_some(property));
        self.data_properties.extend(kind.takes_data().then_some(property));
    }

    pub(crate) fn add(&mut self, input: &Input, premise: Premise) {
        self.clauses.add(&premise.statement(input).axiom);
        self.premises.push(premise);
    }

    pub(crate) fn facts<'a>(&'a self, input: &'a Input) -> impl Iterator<Item = Fact> + 'a {
        self.facts.iter().map(|position| input.ontology.facts[position as usize])
    }

    pub(crate) fn axioms<'a>(&'a self, input: &'a Input) -> impl Iterator<Item = &'a Axiom> {
        self.premises.iter().map(|premise| &premise.statement(input).axiom)
    }

    /// The clauses that the DL calculus may have, without the facts.
    pub(crate) fn decidable_clauses(&self, input: &Input) -> Clauses {
        if !self.premises.iter().any(|premise| premise.is_outside_dl(input)) {
            return self.clauses.clone();
        }
        let mut clauses = Clauses::default();
        self.premises
            .iter()
            .filter(|premise| !premise.is_outside_dl(input))
            .for_each(|premise| clauses.add(&premise.statement(input).axiom));
        clauses
    }

    /// Whether a property that links everything to everything is used.
    pub(crate) fn has_top_property(&self, input: &Input) -> bool {
        let mut found = false;
        for axiom in self.axioms(input) {
            let says_nothing = matches!(axiom, Axiom::SubObjectPropertyOf(_, top) if is_top(top.property))
                || matches!(axiom, Axiom::SubDataPropertyOf(_, top) if is_top(*top));
            axiom.for_each_name(|name, _| found |= is_top(name) && !says_nothing);
        }
        found
    }

    /// Whether facts can change what holds between classes, other than by contradicting each other.
    pub(crate) fn facts_bear_on_classes(&self, input: &Input) -> bool {
        self.clauses.clauses().iter().any(|clause| matches!(clause, Clause::Nominal { .. } | Clause::HasValue { .. }))
            || self.has_top_property(input)
    }

    /// Without any of these clauses, the interpretation in which everything holds of one object is a model.
    pub(crate) fn can_contradict(&self) -> bool {
        self.clauses.clauses().iter().any(|clause| match clause {
            Clause::Implies { head, .. } => head.iter().all(|&concept| concept == Concept::NOTHING),
            Clause::All { filler: then, .. }
            | Clause::IfSelf { then, .. }
            | Clause::IfData { then, .. }
            | Clause::AtLeast { count: 1, filler: then, .. }
            | Clause::Member(then, _) => *then == Concept::NOTHING,
            Clause::AtMost { .. }
            | Clause::HasSelf { .. }
            | Clause::Nominal { .. }
            | Clause::HasValue { .. }
            | Clause::DataHasValue { .. }
            | Clause::SubRole { .. }
            | Clause::SubData(..)
            | Clause::Key { .. }
            | Clause::Link(..)
            | Clause::Value(..)
            | Clause::Same(..) => false,
            _ => true,
        })
    }

    /// The built-in classes that the axioms use as ordinary ones, such as `owl:Class` or `rdf:Bag`.
    pub(crate) fn built_in_classes(&self) -> BTreeSet<TermId> {
        let classes =
            (2..self.clauses.concept_count() as u32).filter_map(|concept| self.clauses.class(Concept(concept)));
        classes.filter(|&class| is_built_in(class)).collect()
    }
}

pub(crate) fn is_top(property: TermId) -> bool {
    matches!(property, owl::TOP_OBJECT_PROPERTY | owl::TOP_DATA_PROPERTY)
}
