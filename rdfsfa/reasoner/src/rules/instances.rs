//! An instance of a SWRL rule whose body holds in some models only, as an axiom about its individuals. The calculus can
//! then reason by cases with it.

use crate::input::Input;
use rdfsfa_graph::Triple;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_owl::{Axiom, Class, Individual, Role};

/// Leads from the individual of an instance's head to the others in it. No layer uses this name as a property.
const ALONGSIDE: Role = Role::named(owl::MEMBERS);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    /// Those that are not entailed.
    pub(super) premises: Vec<Triple>,
    pub(crate) head: Triple,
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

impl Instance {
    /// {a} ⊓ C ⊓ ∃alongside.({b} ⊓ D) ⊑ H for C(a), D(b) → H(a); and a is alongside b.
    pub(crate) fn axioms(&self, input: &Input) -> Option<Vec<Axiom>> {
        let individual = |triple: Triple| Individual::of(input.terms(), triple.subject);
        let own = individual(self.head);
        let (mut conditions, mut axioms) = (vec![Class::OneOf(vec![own])], Vec::new());
        for &premise in &self.premises {
            let (other, class) = (individual(premise), as_class(input, premise)?);
            conditions.push(if other == own {
                class
            } else {
                axioms.push(Axiom::ObjectPropertyAssertion(ALONGSIDE, own, other));
                Class::SomeValuesFrom(
                    ALONGSIDE,
                    Box::new(Class::IntersectionOf(vec![Class::OneOf(vec![other]), class])),
                )
            });
        }
        axioms.push(Axiom::SubClassOf(Class::IntersectionOf(conditions), as_class(input, self.head)?));
        Some(axioms)
    }
}
