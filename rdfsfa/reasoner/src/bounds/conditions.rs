//! The conditions in rule bodies that are not facts.

use crate::input::Input;
use rdfsfa_datalog::{Batch, Binary, Database, Fact, Id, Test, Tests, Unary};
use rdfsfa_datatypes::{DataRange, TupleSet, Value, ValueSet};
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;
use smallvec::SmallVec;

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

/// The relations along a path, each with whether it is followed backward.
pub(super) type Route = Vec<(Binary, bool)>;

/// The most tuples of one individual that a test looks at.
const MOST_TUPLES: usize = 100_000;

#[derive(Clone, Debug)]
pub(super) enum Condition {
    /// The value is in the range, or if false outside it.
    InRange(Modality, Range, bool),
    /// The tuple is in the set, or if false outside it. There is no set if it is too large to compile.
    InTuples(Modality, Option<TupleSet>, bool),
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
    /// The lower bound gives the individual fewer tuples in the set than this.
    LacksTuples(Vec<Route>, Option<TupleSet>, u64),
}

type Ids = SmallVec<[Id; 4]>;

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

    /// Where the steps lead in the lower bound.
    fn follow(&self, start: impl IntoIterator<Item = Id>, steps: impl Iterator<Item = (Binary, bool)>) -> Ids {
        steps.fold(start.into_iter().collect(), |ids: Ids, (relation, backward)| {
            let mut next: Ids = ids.into_iter().flat_map(|id| self.lower.neighbours(relation, id, backward)).collect();
            next.sort_unstable();
            next.dedup();
            next
        })
    }

    fn has_tuples(&self, id: Id, routes: &[Route], set: &TupleSet, count: u64) -> bool {
        let column = |route: &Route| {
            let mut values = SmallVec::<[Value; 1]>::new();
            for value in self.follow([id], route.iter().copied()).into_iter().filter_map(|id| self.value(id)) {
                if values.iter().all(|other| other.same_as(&value) == Some(false)) {
                    values.push(value);
                }
            }
            values
        };
        let columns: SmallVec<[_; 4]> = routes.iter().map(column).collect();
        let is_in = |&number: &usize| {
            let picked = columns.iter().scan(number, |rest, column| {
                Some(&column[std::mem::replace(rest, *rest / column.len()) % column.len()])
            });
            set.contains(&picked.collect::<SmallVec<[_; 4]>>()) == Some(true)
        };
        let total = columns.iter().fold(1, |total: usize, column| total.saturating_mul(column.len()));
        (0..total.min(MOST_TUPLES)).filter(is_in).zip(1..).any(|(_, found)| found >= count)
    }

    /// The individuals from which the route leads over a pair that has come or gone.
    fn behind(&self, route: &Route, changed: &Batch) -> Vec<Id> {
        let from = |(at, &(relation, backward)): (usize, &(Binary, bool))| {
            let starts = changed.pairs(relation).map(|(from, to)| if backward { to } else { from });
            self.follow(starts, route[..at].iter().rev().map(|&(relation, backward)| (relation, !backward)))
        };
        route.iter().enumerate().flat_map(from).collect()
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
                Condition::LacksTuples(ref routes, ..) => {
                    routes.iter().flat_map(|route| self.behind(route, changed)).collect()
                }
                Condition::InRange(..)
                | Condition::InTuples(..)
                | Condition::SameValue(..)
                | Condition::DifferentIds => continue,
            };
            flipped.extend(candidates.iter().filter(|&id| self.holds(test, &[id]) != earlier.holds(test, &[id])));
        }
        flipped
    }
}

impl Tests for Checker<'_> {
    fn holds(&self, test: Test, ids: &[Id]) -> bool {
        let (first, second) = (ids[0], ids[ids.len() - 1]);
        let decide = |modality, outcome: Option<bool>, wanted| {
            outcome.map_or(modality == Modality::Possibly, |outcome| outcome == wanted)
        };
        match &self.conditions[test.0 as usize] {
            Condition::InRange(modality, range, wanted) => decide(*modality, self.contains(range, first), *wanted),
            Condition::InTuples(modality, set, wanted) => {
                let values: Option<SmallVec<[_; 4]>> = ids.iter().map(|&id| self.value(id)).collect();
                let contains = |(set, values): (&TupleSet, &SmallVec<_>)| {
                    set.contains(&values.iter().collect::<SmallVec<[_; 4]>>())
                };
                decide(*modality, set.as_ref().zip(values.as_ref()).and_then(contains), *wanted)
            }
            Condition::LacksTuples(routes, set, count) => {
                !set.as_ref().is_some_and(|set| self.has_tuples(first, routes, set, *count))
            }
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
