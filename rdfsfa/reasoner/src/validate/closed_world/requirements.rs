//! The axioms that a closed world checks, in place of inferring from them.

use crate::layer::Context;
use crate::theory::Theory;
use foldhash::HashSet;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TripleId;
use rdfsfa_owl::{Axiom, Characteristic, Class, Role};

/// Who must be in the class.
#[derive(Clone)]
pub(super) enum Subjects {
    Members(Class),
    /// Those with a value of the property.
    Having(Role),
    /// The values that members of the class have.
    Values(Class, Role),
}

pub(super) struct Requirement {
    pub(super) subjects: Subjects,
    pub(super) class: Class,
    pub(super) axiom: TripleId,
}

impl Requirement {
    /// A class with every name that the check reads.
    pub(super) fn all_names(&self) -> Class {
        let subjects = match &self.subjects {
            Subjects::Members(class) => class.clone(),
            Subjects::Having(role) => Class::SomeValuesFrom(*role, Box::new(Class::Thing)),
            Subjects::Values(class, role) => Class::SomeValuesFrom(role.inverse(), Box::new(class.clone())),
        };
        Class::IntersectionOf(vec![subjects, self.class.clone()])
    }
}

/// The axioms that go on inferring, and the requirements that the others become.
pub(super) fn split(cx: Context<'_>, theory: &Theory) -> (Theory, Vec<Requirement>) {
    let (mut requirements, mut kept, mut left_out) = (Vec::new(), Vec::new(), HashSet::default());
    for (position, statement) in theory.premises.iter().map(|premise| premise.statement(cx.input)).enumerate() {
        let members = |sub: &Class, sup: &Class| (Subjects::Members(sub.clone()), sup.clone());
        let at_most_one = |role| members(&Class::Thing, &Class::MaxCardinality(1, role, Box::new(Class::Thing)));
        let claims = match &statement.axiom {
            Axiom::SubClassOf(sub, sup) => vec![members(sub, sup)],
            Axiom::EquivalentClasses(first, second) => vec![members(first, second), members(second, first)],
            Axiom::ClassAssertion(class, individual) => vec![members(&Class::OneOf(vec![*individual]), class)],
            Axiom::DisjointUnion(whole, parts) => {
                let union = Class::UnionOf(parts.clone());
                vec![members(whole, &union), members(&union, whole)]
            }
            Axiom::ObjectPropertyDomain(role, class) => vec![(Subjects::Having(*role), class.clone())],
            Axiom::ObjectPropertyRange(role, class) => vec![(Subjects::Having(role.inverse()), class.clone())],
            Axiom::DataPropertyDomain(property, class) => {
                vec![(Subjects::Having(Role::named(*property)), class.clone())]
            }
            &Axiom::ObjectPropertyCharacteristic(role, Characteristic::Functional) => vec![at_most_one(role)],
            &Axiom::ObjectPropertyCharacteristic(role, Characteristic::InverseFunctional) => {
                vec![at_most_one(role.inverse())]
            }
            &Axiom::FunctionalDataProperty(property) => {
                vec![members(&Class::Thing, &Class::DataMaxCardinality(1, property, DataRange::Any))]
            }
            _ => continue,
        };
        let Some(&axiom) = statement.triples.first() else { continue };
        left_out.insert(position);
        let mut pending = claims;
        while let Some((subjects, class)) = pending.pop() {
            match (subjects, class) {
                (subjects, Class::IntersectionOf(parts)) => {
                    pending.extend(parts.into_iter().rev().map(|part| (subjects.clone(), part)))
                }
                (subjects, Class::ExactCardinality(count, role, filler)) => pending.extend([
                    (subjects.clone(), Class::MaxCardinality(count, role, filler.clone())),
                    (subjects, Class::MinCardinality(count, role, filler)),
                ]),
                (subjects, Class::DataExactCardinality(count, property, range)) => pending.extend([
                    (subjects.clone(), Class::DataMaxCardinality(count, property, range.clone())),
                    (subjects, Class::DataMinCardinality(count, property, range)),
                ]),
                (Subjects::Members(sub), sup @ Class::Named(_)) => kept.push(Axiom::SubClassOf(sub, sup)),
                (Subjects::Members(sub), Class::AllValuesFrom(role, class)) => {
                    pending.push((Subjects::Values(sub, role), *class))
                }
                (subjects, class) => requirements.push(Requirement { subjects, class, axiom }),
            }
        }
    }
    let mut stated = theory.without(cx.input, |position| left_out.contains(&position));
    kept.into_iter().for_each(|axiom| stated.imply(cx.input, axiom));
    (stated, requirements)
}
