//! An axiom is entailed if no counterexample to it has a model.

use super::{Reasoner, X, Y};
use crate::rules::{GroundTerm, TableauRules};
use crate::tableau::Assumption::{self, Different, Has, Lacks, Link, Same};
use crate::tableau::Subject;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::RoleId;
use rdfsfa_datatypes::DataRange;

use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Role};

const Z: Subject = Subject::Element(2);
const V: Subject = Subject::Value(0);
const W: Subject = Subject::Value(1);

impl Reasoner {
    /// Whether the axiom holds in every model. Its anonymous individuals are those of the clauses.
    pub fn entails(&mut self, axiom: &Axiom, budget: &Budget) -> Result<bool, Undecided> {
        match axiom {
            Axiom::EquivalentClasses(first, second) => self.entails_each(
                [(first, second), (second, first)].map(|(sub, sup)| Axiom::SubClassOf(sub.clone(), sup.clone())),
                budget,
            ),
            &Axiom::EquivalentObjectProperties(first, second) => self.entails_each(
                [Axiom::SubObjectPropertyOf(first, second), Axiom::SubObjectPropertyOf(second, first)],
                budget,
            ),
            &Axiom::EquivalentDataProperties(first, second) => self.entails_each(
                [Axiom::SubDataPropertyOf(first, second), Axiom::SubDataPropertyOf(second, first)],
                budget,
            ),
            Axiom::DisjointUnion(class, parts) => self.entails_each(
                [
                    Axiom::DisjointClasses(parts.clone()),
                    Axiom::EquivalentClasses(class.clone(), Class::UnionOf(parts.clone())),
                ],
                budget,
            ),
            Axiom::DisjointClasses(classes) => self.rules_out_pairs(classes, budget, |rules, first, second| {
                Ok(vec![has(rules, X, first, true)?, has(rules, X, second, true)?])
            }),
            Axiom::DisjointObjectProperties(roles) => self.rules_out_pairs(roles, budget, |rules, &first, &second| {
                Ok(vec![Link(X, rules.roles.object(first), Y), Link(X, rules.roles.object(second), Y)])
            }),
            Axiom::DisjointDataProperties(properties) => {
                self.rules_out_pairs(properties, budget, |rules, first, second| {
                    let properties =
                        [*first, *second].into_iter().filter(|&property| property != owl::TOP_DATA_PROPERTY);
                    Ok(properties.map(|property| Link(X, rules.roles.data(property), V)).collect())
                })
            }
            Axiom::DifferentIndividuals(individuals) => {
                self.rules_out_pairs(individuals, budget, |rules, &first, &second| {
                    Ok(vec![Same(known(rules, first), known(rules, second))])
                })
            }
            Axiom::SubDataRangeOf(narrow, wide) => {
                Ok(self.datatypes.is_subsumed_by(narrow, wide, budget)? || !self.is_consistent(budget)?)
            }
            Axiom::SubDataPropertyOf(_, owl::TOP_DATA_PROPERTY)
            | Axiom::DataPropertyAssertion(owl::TOP_DATA_PROPERTY, ..)
            | Axiom::SubObjectPropertyOf(_, Role { property: owl::TOP_OBJECT_PROPERTY, .. }) => Ok(true),
            // Nothing in OWL 2 DL can make a property hold of all data values.
            Axiom::SubDataPropertyOf(owl::TOP_DATA_PROPERTY, _) => Ok(!self.is_consistent(budget)?),
            _ => Ok(!self.is_possible(budget, |rules| counterexample(rules, axiom))?),
        }
    }

    fn entails_each(&mut self, axioms: impl IntoIterator<Item = Axiom>, budget: &Budget) -> Result<bool, Undecided> {
        // One "no" settles it, even after an axiom that could not be decided.
        let mut answer = Ok(true);
        for axiom in axioms {
            match self.entails(&axiom, budget) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(undecided) => answer = budget.check().map(|()| Err(undecided))?,
            }
        }
        answer
    }

    fn rules_out_pairs<T>(
        &mut self,
        items: &[T],
        budget: &Budget,
        overlap: impl Fn(&mut TableauRules, &T, &T) -> Result<Vec<Assumption>, Undecided>,
    ) -> Result<bool, Undecided> {
        for (index, first) in items.iter().enumerate() {
            for second in &items[..index] {
                budget.check()?;
                if self.is_possible(budget, |rules| overlap(rules, first, second))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

fn known(rules: &mut TableauRules, individual: Individual) -> Subject {
    Subject::Known(rules.individual(individual))
}

pub(super) fn has(
    rules: &mut TableauRules,
    subject: Subject,
    class: &Class,
    holds: bool,
) -> Result<Assumption, Undecided> {
    Ok(match class {
        Class::Named(name) if !holds => Lacks(subject, rules.class(*name)),
        _ => Has(subject, rules.below(class, holds)?),
    })
}

/// That no path for the role leads from one subject to the other.
pub(crate) fn unlinked(rules: &mut TableauRules, from: Subject, role: RoleId, to: Subject) -> Vec<Assumption> {
    let (source, target) = rules.markers(role);
    vec![Lacks(to, target), Has(from, source)]
}

/// That some value of `sub` is no value of `sup`.
pub(super) fn value_outside(rules: &mut TableauRules, sub: RoleId, sup: RoleId) -> Vec<Assumption> {
    vec![Link(X, rules.difference(sub, sup), V)]
}

/// A path along the chain that the role does not span.
fn unspanned(rules: &mut TableauRules, chain: &[Role], role: Role) -> Vec<Assumption> {
    let role = rules.roles.object(role);
    let mut assumptions = unlinked(rules, X, role, Subject::Element(chain.len() as u32));
    for (step, &role) in (0..).zip(chain) {
        assumptions.push(Link(Subject::Element(step), rules.roles.object(role), Subject::Element(step + 1)));
    }
    assumptions
}

/// The counterexample to an axiom that has just one kind.
fn counterexample(rules: &mut TableauRules, axiom: &Axiom) -> Result<Vec<Assumption>, Undecided> {
    Ok(match *axiom {
        Axiom::SubClassOf(ref sub, ref sup) => vec![has(rules, X, sub, true)?, has(rules, X, sup, false)?],
        Axiom::SubObjectPropertyOf(sub, sup) => unspanned(rules, &[sub], sup),
        Axiom::PropertyChain(ref chain, sup) => unspanned(rules, chain, sup),
        Axiom::ObjectPropertyDomain(role, ref class) => {
            vec![Link(X, rules.roles.object(role), Y), has(rules, X, class, false)?]
        }
        Axiom::ObjectPropertyRange(role, ref class) => {
            vec![Link(X, rules.roles.object(role), Y), has(rules, Y, class, false)?]
        }
        Axiom::ObjectPropertyCharacteristic(role, characteristic) => {
            let id = rules.roles.object(role);
            match characteristic {
                Characteristic::Functional => vec![Link(X, id, Y), Link(X, id, Z), Different(Y, Z)],
                Characteristic::InverseFunctional => vec![Link(Y, id, X), Link(Z, id, X), Different(Y, Z)],
                Characteristic::Reflexive => unspanned(rules, &[], role),
                Characteristic::Irreflexive => vec![Link(X, id, X)],
                Characteristic::Symmetric => unspanned(rules, &[role.inverse()], role),
                Characteristic::Asymmetric => vec![Link(X, id, Y), Link(Y, id, X)],
                Characteristic::Transitive => unspanned(rules, &[role, role], role),
            }
        }
        Axiom::SubDataPropertyOf(sub, sup) => {
            let (sub, sup) = (rules.data_role(sub)?, rules.data_role(sup)?);
            value_outside(rules, sub, sup)
        }
        Axiom::DataPropertyDomain(property, ref class) => {
            vec![Link(X, rules.data_role(property)?, V), has(rules, X, class, false)?]
        }
        Axiom::DataPropertyRange(property, ref range) => {
            let outside = rules.range(&DataRange::ComplementOf(range.clone().into()))?;
            vec![Link(X, rules.data_role(property)?, V), Has(V, outside)]
        }
        Axiom::FunctionalDataProperty(property) => {
            let role = rules.data_role(property)?;
            vec![Link(X, role, V), Link(X, role, W), Different(V, W)]
        }
        Axiom::HasKey(ref class, ref roles, ref properties) => {
            // Keys hold of named individuals only.
            let name = |rules: &mut TableauRules, index: u32| Subject::Known(rules.term(GroundTerm::FreshName(index)));
            let (first, second) = (name(rules, 0), name(rules, 1));
            let mut assumptions = vec![Different(first, second)];
            for owner in [first, second] {
                assumptions.push(has(rules, owner, class, true)?);
                for (index, &role) in (2..).zip(roles) {
                    assumptions.push(Link(owner, rules.roles.object(role), name(rules, index)));
                }
                for (index, &property) in (0..).zip(properties) {
                    assumptions.push(Link(owner, rules.data_role(property)?, Subject::Value(index)));
                }
            }
            assumptions
        }
        Axiom::SameIndividual(first, second) => vec![Different(known(rules, first), known(rules, second))],
        Axiom::ClassAssertion(ref class, individual) => {
            let subject = known(rules, individual);
            vec![has(rules, subject, class, false)?]
        }
        Axiom::ObjectPropertyAssertion(role, from, to) => {
            let (from, role, to) = (known(rules, from), rules.roles.object(role), known(rules, to));
            unlinked(rules, from, role, to)
        }
        Axiom::NegativeObjectPropertyAssertion(role, from, to) => {
            vec![Link(known(rules, from), rules.roles.object(role), known(rules, to))]
        }
        Axiom::DataPropertyAssertion(property, individual, ref literal) => {
            vec![Has(known(rules, individual), rules.below(&Class::DataHasValue(property, literal.clone()), false)?)]
        }
        Axiom::NegativeDataPropertyAssertion(property, individual, ref literal) => {
            let value = Subject::Known(rules.term(GroundTerm::Value(literal.value.clone())));
            vec![Link(known(rules, individual), rules.data_role(property)?, value)]
        }
        Axiom::EquivalentClasses(..)
        | Axiom::DisjointClasses(_)
        | Axiom::DisjointUnion(..)
        | Axiom::EquivalentObjectProperties(..)
        | Axiom::DisjointObjectProperties(_)
        | Axiom::EquivalentDataProperties(..)
        | Axiom::DisjointDataProperties(_)
        | Axiom::SubDataRangeOf(..)
        | Axiom::DifferentIndividuals(_) => unreachable!("`entails` takes these apart"),
    })
}
