//! The conditions in rule bodies that are not facts.

use crate::input::Input;
use rdfsfa_datalog::{Binary, Database, Fact, Id, Test, Tests, Unary};
use rdfsfa_datatypes::{DataRange, Value, ValueSet};
use rdfsfa_graph::TermId;

/// How a condition treats a value that is not known: an opaque literal, or one that only has to exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modality {
    Certainly,
    Possibly,
}

#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) written: DataRange,
    /// None if it is too large to compile.
    pub(super) values: Option<ValueSet>,
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    /// The value is in the range, or if false outside it.
    InRange(Modality, Range, bool),
    /// The two values are one, or if false two.
    SameValue(Modality, bool),
    DifferentIds,
    /// The lower bound has the individual in none of these.
    InNone(Vec<Unary>),
    /// The lower bound gives the individual no neighbour in the class.
    LacksNeighbour {
        property: Binary,
        backward: bool,
        class: Unary,
    },
    /// The lower bound gives the individual no value in the range.
    LacksValue(Binary, Range),
}

pub(super) struct Checker<'a> {
    pub(super) input: &'a Input,
    pub(super) conditions: &'a [Condition],
    /// The range that each value which only has to exist is from.
    pub(super) witnesses: &'a foldhash::HashMap<Id, DataRange>,
    pub(super) lower: &'a Database,
}

impl Checker<'_> {
    pub(super) fn value(&self, id: Id) -> Option<Value> {
        let terms = self.input.terms();
        (id < terms.count())
            .then(|| self.input.ontology.literal(terms, TermId(id)))
            .flatten()
            .map(|literal| literal.value)
    }

    fn contains(&self, range: &Range, id: Id) -> Option<bool> {
        if range.written == DataRange::Any || self.witnesses.get(&id) == Some(&range.written) {
            return Some(true);
        }
        range.values.as_ref()?.contains(&self.value(id)?)
    }
}

impl Tests for Checker<'_> {
    fn holds(&self, test: Test, first: Id, second: Id) -> bool {
        let decide = |modality, outcome: Option<bool>, wanted| {
            outcome.map_or(modality == Modality::Possibly, |outcome| outcome == wanted)
        };
        match &self.conditions[test.0 as usize] {
            Condition::InRange(modality, range, wanted) => decide(*modality, self.contains(range, first), *wanted),
            Condition::SameValue(_, wanted) if first == second => *wanted,
            Condition::SameValue(modality, wanted) => {
                decide(*modality, self.value(first).zip(self.value(second)).and_then(|(a, b)| a.same_as(&b)), *wanted)
            }
            Condition::DifferentIds => first != second,
            Condition::InNone(classes) => !classes.iter().any(|&class| self.lower.contains(Fact::Unary(class, first))),
            &Condition::LacksNeighbour { property, backward, class } => !self
                .lower
                .neighbours(property, first, backward)
                .any(|other| self.lower.contains(Fact::Unary(class, other))),
            Condition::LacksValue(property, range) => !self
                .lower
                .neighbours(*property, first, false)
                .any(|value| self.value(value).is_some() && self.contains(range, value) == Some(true)),
        }
    }
}
