//! A ground instance of a SWRL rule whose body holds in some models only, as axioms about its individuals. The calculus
//! can then reason by cases with it. A DL-safe rule means no more than its ground instances (Motik, Sattler and Studer,
//! "Query answering for OWL-DL with rules", 2005).

use crate::fresh::{FreshName, is_fresh};
use crate::input::Input;
use crate::links::Link;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Triple};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Axiom, Class, Individual, Role};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    /// Those that are not entailed. There is at least one.
    pub(super) premises: Vec<Triple>,
    pub(super) head: Triple,
}

/// What the instances say.
#[derive(Default)]
pub(crate) struct Instances {
    pub(crate) axioms: Vec<Link>,
    pub(crate) bridges: Vec<Bridge>,
}

/// A premise in another layer than the head. No axiom can span the two, so the search through cases decides it.
#[derive(PartialEq, Eq)]
pub(crate) struct Bridge {
    /// The layer of the premise.
    pub(crate) from: u32,
    to: u32,
    class: Class,
    individual: Individual,
}

impl Bridge {
    /// That the premise is false.
    pub(crate) fn denial(&self) -> Axiom {
        Axiom::ClassAssertion(Class::ComplementOf(Box::new(self.class.clone())), self.individual)
    }

    /// That it is true, for both layers. The bridge has this position.
    pub(crate) fn crossing(&self, position: usize) -> Vec<Link> {
        vec![
            (self.from, Axiom::ClassAssertion(self.class.clone(), self.individual)),
            (self.to, Axiom::SubClassOf(Class::Thing, FreshName::Premise(position).class())),
        ]
    }
}

/// The class that the triple puts its subject in. None for an annotation, which holds only where it is stated.
fn as_class(input: &Input, Triple { predicate, object, .. }: Triple) -> Option<Class> {
    let (terms, ontology) = (input.terms(), &input.ontology);
    let (individual, kind) = (Individual::of(terms, object), ontology.kinds().property(terms, predicate));
    match predicate {
        rdf::TYPE => ontology.class(&input.graph, object).ok(),
        owl::SAME_AS => Some(Class::OneOf(vec![individual])),
        owl::DIFFERENT_FROM => Some(Class::ComplementOf(Box::new(Class::OneOf(vec![individual])))),
        _ if terms.is_literal(object) => ontology
            .literal(terms, object)
            .filter(|_| kind.takes_data())
            .map(|value| Class::DataHasValue(predicate, value)),
        _ => kind.takes_objects().then_some(Class::HasValue(Role::named(predicate), individual)),
    }
}

pub(super) fn layer_of(input: &Input, individual: TermId) -> u32 {
    let strata = &input.strata;
    strata.layer_as_individual(individual).filter(|_| strata.are_inferred()).unwrap_or(1)
}

impl Instance {
    /// For C(a), D(b) → H(a), it adds {a} ⊓ C ⊓ ∃alongside.({b} ⊓ D) ⊑ H, and that a is alongside b.
    pub(crate) fn add_to(&self, input: &mut Input) {
        let classes: Option<Vec<_>> = self.premises.iter().map(|&premise| as_class(input, premise)).collect();
        let (Some(classes), Some(head)) = (classes, as_class(input, self.head)) else { return };
        let (own, layer) = (Individual::of(input.terms(), self.head.subject), layer_of(input, self.head.subject));
        let (mut conditions, mut axioms) = (vec![Class::OneOf(vec![own])], Vec::new());
        for (premise, class) in self.premises.iter().zip(classes) {
            let (individual, from) = (Individual::of(input.terms(), premise.subject), layer_of(input, premise.subject));
            conditions.push(if individual == own {
                class
            } else if from == layer {
                axioms.push(Axiom::ObjectPropertyAssertion(FreshName::Alongside.role(), own, individual));
                let other = Class::IntersectionOf(vec![Class::OneOf(vec![individual]), class]);
                Class::SomeValuesFrom(FreshName::Alongside.role(), Box::new(other))
            } else {
                // The layer of the premise has to exist, with the individual in it.
                input.instances.axioms.push((from, Axiom::ClassAssertion(Class::Thing, individual)));
                let marker = input.instances.marker(Bridge { from, to: layer, class, individual });
                // The choice puts all that the marker leads to in the upper bound.
                axioms.push(Axiom::ClassAssertion(
                    Class::UnionOf(vec![marker.clone(), FreshName::Otherwise.class()]),
                    own,
                ));
                marker
            });
        }
        axioms.push(Axiom::SubClassOf(Class::IntersectionOf(conditions), head));
        for axiom in axioms {
            // A name that only rules have gets a place in the first layer.
            axiom.for_each_name(|name, used_as| {
                if layer == 1 && !is_built_in(name) && !is_fresh(name) && input.strata.layer(name, used_as).is_none() {
                    input.strata.add_name(name, used_as);
                }
            });
            input.instances.axioms.push((layer, axiom));
        }
    }
}

impl Instances {
    /// The class that stands for the premise in the layer of the head.
    fn marker(&mut self, bridge: Bridge) -> Class {
        let position = self.bridges.iter().position(|known| *known == bridge).unwrap_or_else(|| {
            self.bridges.push(bridge);
            self.bridges.len() - 1
        });
        FreshName::Premise(position).class()
    }
}
