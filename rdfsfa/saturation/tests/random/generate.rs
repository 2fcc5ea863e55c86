//! Small random ontologies.

use fastrand::Rng;
use rdfsfa_datatypes::{DataRange, Value};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Literal, Role};

pub(crate) const CLASSES: std::ops::Range<u32> = 1000..1005;
/// Chains imply only the last two, and only from earlier ones, so they are regular and the first three are simple.
const ROLES: [u32; 5] = [1100, 1101, 1102, 1103, 1104];
const SIMPLE: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Language {
    pub(crate) chains: bool,
    pub(crate) functional: bool,
    pub(crate) loops: bool,
    pub(crate) disjunction: bool,
    pub(crate) counting: bool,
    pub(crate) nominals: bool,
    pub(crate) data: bool,
    pub(crate) top: bool,
}

pub(crate) fn value(number: u32) -> Value {
    Value::String(number.to_string().into())
}

pub(crate) fn ontology(seed: u64, language: Language) -> Vec<Axiom> {
    let mut rng = Rng::with_seed(seed);
    // Few roles make restrictions meet.
    let simple = rng.usize(1..=SIMPLE);
    let size = rng.usize(4..14);
    let mut generator = Generator { rng, language, simple };
    std::iter::repeat_with(|| generator.axiom()).flatten().take(size).collect()
}

struct Generator {
    rng: Rng,
    language: Language,
    simple: usize,
}

impl Generator {
    fn axiom(&mut self) -> Option<Axiom> {
        use Characteristic::*;
        let Language { chains, functional, loops, disjunction, nominals, data, .. } = self.language;
        Some(match self.rng.u32(..40) {
            0..10 => Axiom::SubClassOf(self.name(), self.right(2)),
            10..15 => Axiom::SubClassOf(self.left(2), self.right(1)),
            15..18 => Axiom::EquivalentClasses(self.name(), self.both(2)),
            18 => Axiom::DisjointClasses((0..self.rng.u32(2..4)).map(|_| self.left(1)).collect()),
            19 => Axiom::ObjectPropertyRange(self.role(), self.right(0)),
            20 => Axiom::SubObjectPropertyOf(self.simple_role(), self.role()),
            21 if self.rng.bool() => Axiom::DisjointObjectProperties(vec![self.simple_role(), self.simple_role()]),
            22..26 if chains => self.chain(),
            26..29 if functional => Axiom::ObjectPropertyCharacteristic(self.simple_role(), Functional),
            29 if loops => {
                let characteristic = self.rng.choice([Reflexive, Reflexive, Irreflexive, Asymmetric])?;
                Axiom::ObjectPropertyCharacteristic(self.simple_role(), characteristic)
            }
            30 if disjunction => Axiom::EquivalentClasses(self.name(), self.right(2)),
            31 | 32 if nominals => Axiom::ClassAssertion(self.right(1), self.individual()),
            33 | 34 if nominals => {
                Axiom::ObjectPropertyAssertion(self.simple_role(), self.individual(), self.individual())
            }
            35 if nominals => match self.rng.u32(..4) {
                0 => Axiom::SameIndividual(self.individual(), self.individual()),
                1 => Axiom::HasKey(self.name(), vec![self.simple_role()], Vec::new()),
                _ => Axiom::DifferentIndividuals(vec![individual(0), individual(self.rng.u32(1..3))]),
            },
            36..39 if data => match self.rng.u32(..6) {
                0 => Axiom::SubDataPropertyOf(self.property(), self.property()),
                1 => Axiom::DataPropertyRange(self.property(), self.range()),
                2 => Axiom::DisjointDataProperties(vec![TermId(1300), TermId(1301)]),
                3 => Axiom::DataPropertyAssertion(self.property(), self.individual(), self.literal()),
                _ => Axiom::FunctionalDataProperty(self.property()),
            },
            _ => return None,
        })
    }

    fn chain(&mut self) -> Axiom {
        let rank = self.rng.usize(SIMPLE..ROLES.len());
        let role = Role::named(TermId(ROLES[rank]));
        let mut lower =
            || if rank > SIMPLE && self.rng.bool() { self.direct(ROLES[SIMPLE]) } else { self.simple_role() };
        let (first, second) = (lower(), lower());
        match self.rng.u32(..7) {
            0 | 1 => Axiom::ObjectPropertyCharacteristic(role, Characteristic::Transitive),
            2 => Axiom::PropertyChain(vec![role, first], role),
            3 => Axiom::PropertyChain(vec![first, role], role),
            4 => Axiom::PropertyChain(vec![first, second], role),
            5 if self.rng.bool() => Axiom::ObjectPropertyCharacteristic(role, Characteristic::Symmetric),
            _ => Axiom::SubObjectPropertyOf(first, role),
        }
    }

    /// A class that is Horn on either side of an inclusion.
    fn both(&mut self, depth: u32) -> Class {
        match self.rng.u32(..if depth == 0 { 1 } else { 9 }) {
            1..4 => Class::SomeValuesFrom(self.role(), self.both(depth - 1).into()),
            4 | 5 => Class::IntersectionOf(vec![self.both(depth - 1), self.both(depth - 1), self.name()]),
            6 if self.language.loops => Class::HasSelf(self.simple_role()),
            7 if self.language.nominals => Class::HasValue(self.role(), self.individual()),
            8 if self.language.data => Class::DataSomeValuesFrom(self.property(), self.range()),
            _ if self.language.nominals && self.rng.u32(..12) == 0 => Class::OneOf(vec![self.individual()]),
            _ => self.name(),
        }
    }

    fn left(&mut self, depth: u32) -> Class {
        match self.rng.u32(..6) {
            0 if self.language.disjunction => self.right(depth),
            1 => Class::IntersectionOf(vec![self.name(), self.name()]),
            2 | 3 => Class::SomeValuesFrom(self.role(), self.both(depth - 1).into()),
            _ => self.both(depth),
        }
    }

    fn right(&mut self, depth: u32) -> Class {
        let Language { functional, disjunction, counting, data, .. } = self.language;
        let count = self.rng.u64(1..3);
        let Some(less) = depth.checked_sub(1) else { return self.both(0) };
        match self.rng.u32(..24) {
            0..6 => Class::SomeValuesFrom(self.role(), self.right(less).into()),
            6..9 => Class::AllValuesFrom(self.role(), self.right(less).into()),
            9 | 10 => Class::IntersectionOf(vec![self.right(less), self.right(less)]),
            11 => Class::ComplementOf(self.name().into()),
            12 if functional => Class::MaxCardinality(1, self.simple_role(), self.filler().into()),
            13..16 if disjunction => Class::UnionOf(vec![self.right(less), self.right(less)]),
            16 if counting => Class::MinCardinality(2, self.simple_role(), self.filler().into()),
            17 if counting => Class::MaxCardinality(2, self.simple_role(), self.filler().into()),
            18 if counting => Class::ExactCardinality(count, self.simple_role(), self.filler().into()),
            19 if data => Class::DataAllValuesFrom(self.property(), self.range()),
            20 if data => Class::DataMinCardinality(count, self.property(), self.range()),
            21 if data => Class::DataMaxCardinality(count, self.property(), self.range()),
            22 if data => Class::DataHasValue(self.property(), self.literal()),
            _ => self.both(depth),
        }
    }

    fn filler(&mut self) -> Class {
        if self.rng.bool() { Class::Thing } else { self.name() }
    }

    fn name(&mut self) -> Class {
        Class::Named(TermId(self.rng.u32(CLASSES)))
    }

    fn role(&mut self) -> Role {
        match self.rng.usize(..6) {
            0 if self.language.top && self.rng.bool() => Role::named(owl::TOP_OBJECT_PROPERTY),
            rank @ SIMPLE..5 if self.language.chains => self.direct(ROLES[rank]),
            _ => self.simple_role(),
        }
    }

    fn simple_role(&mut self) -> Role {
        let property = ROLES[self.rng.usize(..self.simple)];
        self.direct(property)
    }

    fn direct(&mut self, property: u32) -> Role {
        Role { property: TermId(property), is_inverse: self.rng.u32(..3) == 0 }
    }

    fn individual(&mut self) -> Individual {
        individual(self.rng.u32(..3))
    }

    fn property(&mut self) -> TermId {
        TermId(self.rng.u32(1300..1302))
    }

    fn literal(&mut self) -> Literal {
        let number = self.rng.u32(..3);
        Literal { term: TermId(1400 + number), value: value(number) }
    }

    fn range(&mut self) -> DataRange {
        let listed = DataRange::OneOf((0..self.rng.u32(1..3)).map(|_| self.literal().value).collect());
        match self.rng.u32(..4) {
            0 => DataRange::Any,
            1 => DataRange::ComplementOf(listed.into()),
            _ => listed,
        }
    }
}

fn individual(number: u32) -> Individual {
    Individual::Named(TermId(1200 + number))
}
