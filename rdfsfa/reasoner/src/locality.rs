//! The axioms that bear on some names: a ⊥-module. An axiom is left out if it holds whenever all other classes and
//! properties are empty and all other individuals are absent.

use crate::theory::is_top;
use foldhash::HashMap;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Role};
use roaring::RoaringBitmap;
use std::collections::VecDeque;

/// Axioms, indexed by their names.
pub(crate) struct Axioms<'a> {
    pub(crate) all: Vec<&'a Axiom>,
    by_name: HashMap<TermId, Vec<usize>>,
    /// Those that bear on everything.
    global: Vec<usize>,
}

impl<'a> Axioms<'a> {
    pub(crate) fn new(all: Vec<&'a Axiom>) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::default();
        for (position, axiom) in all.iter().enumerate() {
            axiom.for_each_name(|name, _| by_name.entry(name).or_default().push(position));
        }
        let global = (0..all.len()).filter(|&position| !Signature::default().leaves_out(all[position])).collect();
        Self { all, by_name, global }
    }
}

/// A module that grows as names are added.
pub(crate) struct Module<'a> {
    axioms: &'a Axioms<'a>,
    signature: Signature,
    taken: RoaringBitmap,
    /// The axioms to look at again, nearest to the first names first.
    pending: VecDeque<usize>,
}

impl<'a> Module<'a> {
    pub(crate) fn new(axioms: &'a Axioms<'a>, names: impl IntoIterator<Item = TermId>) -> Self {
        let mut module =
            Self { axioms, signature: Signature::default(), taken: RoaringBitmap::new(), pending: VecDeque::new() };
        names.into_iter().for_each(|name| module.add(name));
        module.pending.extend(&axioms.global);
        module
    }

    pub(crate) fn has(&self, name: TermId) -> bool {
        self.signature.0.contains(name.0)
    }

    pub(crate) fn add(&mut self, name: TermId) {
        if self.signature.0.insert(name.0) {
            self.pending.extend(self.axioms.by_name.get(&name).into_iter().flatten());
        }
    }
}

impl Iterator for Module<'_> {
    /// An axiom's position. More may come after more names have been added.
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while let Some(position) = self.pending.pop_front() {
            let axiom = self.axioms.all[position];
            if !self.taken.contains(position as u32) && !self.signature.leaves_out(axiom) {
                self.taken.insert(position as u32);
                // These only forbid, so they make nothing a member of what they list.
                if !matches!(axiom, Axiom::DisjointClasses(classes) if classes.iter().all(|class| class.name().is_some()))
                {
                    axiom.for_each_name(|name, _| self.add(name));
                }
                return Some(position);
            }
        }
        None
    }
}

#[derive(Default)]
struct Signature(RoaringBitmap);

impl Signature {
    fn lacks(&self, name: &TermId) -> bool {
        !self.0.contains(name.0) && !is_top(*name)
    }

    fn lacks_role(&self, role: &Role) -> bool {
        self.lacks(&role.property)
    }

    fn lacks_individual(&self, individual: &Individual) -> bool {
        self.lacks(&individual.term())
    }

    fn lacks_tuples(&self, paths: &[rdfsfa_owl::Path]) -> bool {
        paths.iter().any(|path| self.lacks(&path.property) || path.roles.iter().any(|role| self.lacks_role(role)))
    }

    fn is_empty(&self, class: &Class) -> bool {
        match class {
            Class::Nothing => true,
            Class::Named(name) => self.lacks(name),
            Class::IntersectionOf(parts) => parts.iter().any(|part| self.is_empty(part)),
            Class::UnionOf(parts) => parts.iter().all(|part| self.is_empty(part)),
            Class::ComplementOf(inner) => self.is_all(inner),
            Class::OneOf(individuals) => individuals.iter().all(|individual| self.lacks_individual(individual)),
            Class::SomeValuesFrom(role, filler)
            | Class::MinCardinality(1.., role, filler)
            | Class::ExactCardinality(1.., role, filler) => self.lacks_role(role) || self.is_empty(filler),
            Class::HasValue(role, value) => self.lacks_role(role) || self.lacks_individual(value),
            Class::HasSelf(role) => self.lacks_role(role),
            Class::DataSomeValuesFrom(property, _)
            | Class::DataHasValue(property, _)
            | Class::DataMinCardinality(1.., property, _)
            | Class::DataExactCardinality(1.., property, _) => self.lacks(property),
            Class::Tuples(quantity, paths, _) => !quantity.allows_none() && self.lacks_tuples(paths),
            _ => false,
        }
    }

    fn is_all(&self, class: &Class) -> bool {
        match class {
            Class::Thing | Class::MinCardinality(0, ..) | Class::DataMinCardinality(0, ..) => true,
            Class::IntersectionOf(parts) => parts.iter().all(|part| self.is_all(part)),
            Class::UnionOf(parts) => parts.iter().any(|part| self.is_all(part)),
            Class::ComplementOf(inner) => self.is_empty(inner),
            Class::AllValuesFrom(role, filler) => self.lacks_role(role) || self.is_all(filler),
            Class::MaxCardinality(_, role, filler) | Class::ExactCardinality(0, role, filler) => {
                self.lacks_role(role) || self.is_empty(filler)
            }
            Class::DataAllValuesFrom(property, _)
            | Class::DataMaxCardinality(_, property, _)
            | Class::DataExactCardinality(0, property, _) => self.lacks(property),
            Class::Tuples(quantity, paths, _) => quantity.allows_none() && self.lacks_tuples(paths),
            _ => false,
        }
    }

    fn leaves_out(&self, axiom: &Axiom) -> bool {
        fn at_most_one<T>(members: &[T], is_empty: impl Fn(&T) -> bool) -> bool {
            members.iter().filter(|member| !is_empty(member)).nth(1).is_none()
        }
        match axiom {
            Axiom::SubClassOf(a, b) => self.is_empty(a) || self.is_all(b),
            Axiom::EquivalentClasses(a, b) => {
                (self.is_empty(a) && self.is_empty(b)) || (self.is_all(a) && self.is_all(b))
            }
            Axiom::DisjointClasses(classes) => at_most_one(classes, |class| self.is_empty(class)),
            Axiom::DisjointUnion(whole, parts) => self.is_empty(whole) && parts.iter().all(|part| self.is_empty(part)),
            Axiom::ObjectPropertyCharacteristic(_, Characteristic::Reflexive) | Axiom::SubDataRangeOf(..) => false,
            Axiom::SubObjectPropertyOf(role, _)
            | Axiom::ObjectPropertyDomain(role, _)
            | Axiom::ObjectPropertyRange(role, _)
            | Axiom::ObjectPropertyCharacteristic(role, _) => self.lacks_role(role),
            Axiom::PropertyChain(chain, _) => chain.iter().any(|role| self.lacks_role(role)),
            Axiom::EquivalentObjectProperties(a, b) => self.lacks_role(a) && self.lacks_role(b),
            Axiom::DisjointObjectProperties(roles) => at_most_one(roles, |role| self.lacks_role(role)),
            Axiom::SubDataPropertyOf(property, _)
            | Axiom::DataPropertyDomain(property, _)
            | Axiom::DataPropertyRange(property, _)
            | Axiom::FunctionalDataProperty(property) => self.lacks(property),
            Axiom::EquivalentDataProperties(a, b) => self.lacks(a) && self.lacks(b),
            Axiom::DisjointDataProperties(properties) => at_most_one(properties, |property| self.lacks(property)),
            Axiom::HasKey(class, roles, properties) => {
                self.is_empty(class)
                    || roles.iter().any(|role| self.lacks_role(role))
                    || properties.iter().any(|property| self.lacks(property))
            }
            Axiom::DifferentIndividuals(individuals) => {
                at_most_one(individuals, |individual| self.lacks_individual(individual))
            }
            Axiom::SameIndividual(a, b)
            | Axiom::ObjectPropertyAssertion(_, a, b)
            | Axiom::NegativeObjectPropertyAssertion(_, a, b) => self.lacks_individual(a) && self.lacks_individual(b),
            Axiom::ClassAssertion(_, a)
            | Axiom::DataPropertyAssertion(_, a, _)
            | Axiom::NegativeDataPropertyAssertion(_, a, _) => self.lacks_individual(a),
        }
    }
}
