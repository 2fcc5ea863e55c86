//! Where the bounds leave property values open.

use super::{Closure, UpperBound};
use crate::input::Input;
use crate::theory::Theory;
use foldhash::HashMap;
use rdfsfa_budget::threads;
use rdfsfa_datalog::{Batch, Binary, Database, Fact, Id};
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;

/// For each property, at least the individuals that have a value in the upper bound which they lack in the lower one.
/// An object that only has to exist is no answer, so it does not count; a data value may turn out to be a known one.
#[derive(Clone, Default)]
pub(crate) struct Gap(HashMap<TermId, RoaringBitmap>);

/// The bounds, as they speak of one property.
struct Values<'a> {
    relation: Binary,
    upper: &'a Database,
    /// The values that count, unless all do.
    among: Option<&'a RoaringBitmap>,
}

impl Values<'_> {
    fn counts(&self, value: Id) -> bool {
        self.among.is_none_or(|among| among.contains(value))
    }

    fn is_open(&self, known: &Closure, subject: Id, value: Id) -> bool {
        let fact = Fact::Binary(self.relation, subject, value);
        self.counts(value) && !known.database.contains(fact) && self.upper.contains(fact)
    }

    fn has_open(&self, known: &Closure, subject: Id) -> bool {
        self.upper.neighbours(self.relation, subject, false).any(|value| self.is_open(known, subject, value))
    }
}

fn properties<'a>(
    input: &'a Input,
    theory: &'a Theory,
    lower: &'a Closure,
    upper: &'a UpperBound,
) -> impl Iterator<Item = (TermId, Values<'a>)> {
    theory.object_properties.iter().chain(theory.data_properties.iter()).filter_map(|&property| {
        let takes_data = input.ontology.kinds().property(input.terms(), property).takes_data();
        let among = (!takes_data).then_some(&theory.individuals);
        Some((property, Values { relation: lower.relation(property)?, upper: &upper.database, among }))
    })
}

impl Gap {
    pub(crate) fn new(input: &Input, theory: &Theory, lower: &Closure, upper: &UpperBound) -> Self {
        let subjects = |(property, values): (TermId, Values<'_>)| {
            let beyond = upper.database.subjects_beyond(&lower.database, values.relation, |value| values.counts(value));
            Some((property, beyond & &theory.individuals)).filter(|(_, subjects)| !subjects.is_empty())
        };
        let (all, is_large) = (properties(input, theory, lower, upper).collect(), upper.database.size() > 1 << 16);
        Self(threads::map(all, is_large, subjects).into_iter().flatten().collect())
    }

    /// The gap between the edited bounds, given the facts that came or went in each.
    pub(crate) fn edited(
        &self,
        input: &Input,
        theory: &Theory,
        lower: &Closure,
        upper: &UpperBound,
        changed: [&Batch; 2],
    ) -> Self {
        let mut gap = self.clone();
        for (property, values) in properties(input, theory, lower, upper) {
            let (mut subjects, mut doubtful) = (gap.0.remove(&property).unwrap_or_default(), RoaringBitmap::new());
            for (subject, value) in changed.iter().flat_map(|changed| changed.pairs(values.relation)) {
                if subjects.contains(subject) {
                    doubtful.insert(subject);
                } else if theory.individuals.contains(subject) && values.is_open(lower, subject, value) {
                    subjects.insert(subject);
                }
            }
            doubtful
                .iter()
                .filter(|&subject| !values.has_open(lower, subject))
                .for_each(|closed| _ = subjects.remove(closed));
            gap.0.extend((!subjects.is_empty()).then_some((property, subjects)));
        }
        gap
    }

    pub(crate) fn subjects(&self, theory: &Theory, property: TermId) -> RoaringBitmap {
        self.0.get(&property).map(|subjects| subjects & &theory.individuals).unwrap_or_default()
    }

    /// The properties with a value in the upper bound that `known`, which has all of the lower one, lacks.
    pub(crate) fn open_properties(
        &self,
        input: &Input,
        theory: &Theory,
        known: &Closure,
        upper: &UpperBound,
    ) -> Vec<TermId> {
        let is_open = |(property, values): &(TermId, Values<'_>)| {
            self.subjects(theory, *property).iter().any(|subject| values.has_open(known, subject))
        };
        properties(input, theory, known, upper).filter(is_open).map(|(property, _)| property).collect()
    }
}
