//! The conditions in rule bodies that are not facts.

use crate::input::Input;
use rdfsfa_datalog::{Batch, Binary, Database, Fact, Id, Test, Tests, Unary};
use rdfsfa_datatypes::{DataRange, Value, ValueSet};
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;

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

    /// The individuals for which a test on the lower bound says otherwise than under `earlier`, given the facts in
    /// which the two lower bounds differ.
    pub(super) fn changed_since(&self, earlier: &Self, changed: &Batch) -> RoaringBitmap {
        let mut flipped = RoaringBitmap::new();
        for (test, condition) in (0..).map(Test).zip(self.conditions) {
            let candidates: RoaringBitmap = match *condition {
                Condition::InNone(ref classes) => classes.iter().flat_map(|&class| changed.members(class)).collect(),
                Condition::LacksNeighbour { property, backward, class } => {
                    let linked = changed.members(class).flat_map(|id| self.lower.neighbours(property, id, !backward));
                    changed.pairs(property).map(|(from, to)| if backward { to } else { from }).chain(linked).collect()
                }
                Condition::LacksValue(property, _) => changed.pairs(property).map(|(subject, _)| subject).collect(),
                Condition::InRange(..) | Condition::SameValue(..) | Condition::DifferentIds => continue,
            };
            flipped.extend(candidates.iter().filter(|&id| self.holds(test, id, id) != earlier.holds(test, id, id)));
        }
        flipped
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
