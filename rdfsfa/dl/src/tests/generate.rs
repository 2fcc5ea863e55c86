//! Random OWL 2 DL axioms over a few names.

use crate::restrictions_broken;
use fastrand::Rng;
use rdfsfa_datatypes::{DataRange, Datatypes, Linear};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Literal, Path, Quantity, Role};

#[derive(Clone)]
pub(super) struct Names {
    pub(super) classes: Vec<TermId>,
    pub(super) roles: Vec<TermId>,
    pub(super) properties: Vec<TermId>,
    pub(super) individuals: Vec<Individual>,
}

impl Names {
    pub(super) fn new(classes: u32, roles: u32, properties: u32, individuals: u32) -> Self {
        let ids = |first: u32, count| (first..first + count).map(TermId);
        Self {
            classes: ids(1000, classes).collect(),
            roles: ids(2000, roles).collect(),
            properties: ids(3000, properties).collect(),
            individuals: ids(4000, individuals).map(Individual::Named).collect(),
        }
    }
}

pub(super) fn integer(number: u32) -> Literal {
    let value = Datatypes::default().value(oxrdf::Literal::from(i64::from(number)).as_ref()).unwrap();
    Literal { term: TermId(5000 + number), value }
}

pub(super) struct Generator {
    pub(super) rng: Rng,
    pub(super) names: Names,
    has_nominals: bool,
    /// The greatest cardinality.
    pub(super) most: u64,
    pub(super) has_tuples: bool,
    pub(super) has_paths: bool,
}

impl Generator {
    pub(super) fn new(seed: u64, names: Names) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            names,
            has_nominals: !seed.is_multiple_of(3),
            most: 2,
            has_tuples: false,
            has_paths: false,
        }
    }

    pub(super) fn individual(&mut self) -> Individual {
        self.names.individuals[self.rng.usize(..self.names.individuals.len())]
    }

    fn property(&mut self) -> TermId {
        self.names.properties[self.rng.usize(..self.names.properties.len())]
    }

    fn role(&mut self) -> Role {
        let property = match self.rng.u32(..120) {
            0 => owl::TOP_OBJECT_PROPERTY,
            1 => owl::BOTTOM_OBJECT_PROPERTY,
            _ => self.names.roles[self.rng.usize(..self.names.roles.len())],
        };
        Role { property, is_inverse: self.rng.u32(..3) == 0 }
    }

    fn range(&mut self) -> DataRange {
        let listed = DataRange::OneOf((0..self.rng.u32(1..3)).map(|_| integer(self.rng.u32(..3)).value).collect());
        match self.rng.u32(..5) {
            0 => DataRange::Any,
            1 => DataRange::ComplementOf(listed.into()),
            _ => listed,
        }
    }

    fn tuples(&mut self, count: u64) -> Class {
        let mut path = || {
            let length = if self.has_paths { self.rng.usize(..5) / 2 } else { 0 };
            Path { roles: (0..length).map(|_| self.role()).collect(), property: self.property() }
        };
        let paths = [path(), path()].into();
        let formulas = ["x < y", "x = y", "x >= y", "x + y = 2", "x != y"];
        let range = match self.rng.usize(..=formulas.len()) {
            0 => DataRange::Domain([self.range(), self.range()].into()),
            at => DataRange::Linear(Linear::parse(&["x", "y"], formulas[at - 1]).unwrap()),
        };
        let quantities = [
            Quantity::Some,
            Quantity::All,
            Quantity::AtLeast(count),
            Quantity::AtMost(count),
            Quantity::Exactly(count),
        ];
        Class::Tuples(quantities[self.rng.usize(..7) % quantities.len()], paths, range)
    }

    pub(super) fn class(&mut self, depth: u32) -> Class {
        if depth == 0 || self.rng.u32(..5) == 0 {
            let name = self.names.classes[self.rng.usize(..self.names.classes.len())];
            return if self.rng.u32(..10) == 0 { Class::Thing } else { Class::Named(name) };
        }
        let (role, count, part) = (self.role(), self.rng.u64(1..=self.most), Box::new(self.class(depth - 1)));
        if self.has_tuples && self.rng.u32(..5) < 2 {
            return self.tuples(count);
        }
        match self.rng.u32(..if self.names.properties.is_empty() { 17 } else { 24 }) {
            0 | 1 => Class::IntersectionOf(vec![*part, self.class(depth - 1)]),
            2..=4 => Class::UnionOf(vec![*part, self.class(depth - 1)]),
            5 => Class::ComplementOf(part),
            6 | 7 => Class::AllValuesFrom(role, part),
            8 => Class::MinCardinality(count, role, part),
            9 => Class::MaxCardinality(count, role, part),
            10 => Class::ExactCardinality(count, role, part),
            11 => Class::HasSelf(role),
            12 if self.has_nominals => Class::OneOf(vec![self.individual(), self.individual()]),
            13 if self.has_nominals => Class::HasValue(role, self.individual()),
            17 | 18 => Class::DataSomeValuesFrom(self.property(), self.range()),
            19 => Class::DataAllValuesFrom(self.property(), self.range()),
            20 => Class::DataHasValue(self.property(), integer(self.rng.u32(..3))),
            21 => Class::DataMinCardinality(count, self.property(), self.range()),
            22 => Class::DataMaxCardinality(count, self.property(), self.range()),
            23 => Class::DataExactCardinality(count, self.property(), self.range()),
            _ => Class::SomeValuesFrom(role, part),
        }
    }

    pub(super) fn axiom(&mut self) -> Axiom {
        use Characteristic::*;
        let (role, first, second) = (self.role(), self.individual(), self.individual());
        match self.rng.u32(..if self.names.properties.is_empty() { 28 } else { 35 }) {
            0..=5 => Axiom::SubClassOf(self.class(0), self.class(2)),
            6 | 7 => Axiom::SubClassOf(self.class(2), self.class(1)),
            8 | 9 => Axiom::EquivalentClasses(self.class(0), self.class(1)),
            10 => Axiom::DisjointClasses((0..self.rng.u32(2..4)).map(|_| self.class(1)).collect()),
            11 => Axiom::SubObjectPropertyOf(role, self.role()),
            12 => Axiom::PropertyChain(vec![self.role(), self.role()], role),
            13 => Axiom::ObjectPropertyRange(role, self.class(1)),
            14 | 15 => {
                let all = [Functional, InverseFunctional, Reflexive, Irreflexive, Symmetric, Asymmetric, Transitive];
                Axiom::ObjectPropertyCharacteristic(role, all[self.rng.usize(..all.len())])
            }
            16 => match self.rng.u32(..4) {
                0 => Axiom::DisjointObjectProperties(vec![role, self.role()]),
                1 => Axiom::SameIndividual(first, second),
                2 => Axiom::HasKey(self.class(0), vec![role], Vec::new()),
                _ => Axiom::NegativeObjectPropertyAssertion(role, first, second),
            },
            17 if first != second => Axiom::DifferentIndividuals(vec![first, second]),
            17..=22 => Axiom::ClassAssertion(self.class(1), first),
            23..=27 => Axiom::ObjectPropertyAssertion(role, first, second),
            28 => Axiom::SubDataPropertyOf(self.property(), self.property()),
            29 => Axiom::FunctionalDataProperty(self.property()),
            30 => Axiom::DataPropertyRange(self.property(), self.range()),
            31 => Axiom::HasKey(self.class(0), Vec::new(), vec![self.property()]),
            32 => Axiom::DisjointDataProperties(self.names.properties.clone()),
            _ => Axiom::DataPropertyAssertion(self.property(), first, integer(self.rng.u32(..3))),
        }
    }

    pub(super) fn ontology(&mut self, size: usize) -> Vec<Axiom> {
        let mentions = self.names.individuals.iter().map(|&individual| Axiom::ClassAssertion(Class::Thing, individual));
        let mut axioms: Vec<_> = mentions.collect();
        axioms.extend((0..size).map(|_| self.axiom()));
        within_dl(axioms)
    }

    /// An axiom that is in OWL 2 DL together with the ontology.
    pub(super) fn question(&mut self, ontology: &[Axiom]) -> Axiom {
        loop {
            let axiom = self.axiom();
            if restrictions_broken(&ontology.iter().chain([&axiom]).collect::<Vec<_>>()).is_empty() {
                return axiom;
            }
        }
    }
}

pub(super) fn within_dl(mut axioms: Vec<Axiom>) -> Vec<Axiom> {
    for violation in restrictions_broken(&axioms.iter().collect::<Vec<_>>()).iter().rev() {
        axioms.remove(violation.axiom);
    }
    axioms
}
