//! The members of a class expression, taking the known facts to be all that there are.

use crate::bounds::Closure;
use crate::input::Input;
use crate::theory::Theory;
use foldhash::{HashMap, HashSet};
use rdfsfa_datatypes::{DataRange, Value};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Class, Path, Role};
use roaring::RoaringBitmap;
use std::cell::Cell;
use std::hash::Hash;

/// The most tuples of one object that are looked at.
pub(super) const MOST_TUPLES: usize = 100_000;

pub(super) struct Known<'a> {
    pub(super) input: &'a Input,
    pub(super) theory: &'a Theory,
    pub(super) closure: &'a Closure,
    /// Whether what cannot be checked counts as whatever gives no finding, or else as whatever gives one.
    pub(super) is_lenient: bool,
    /// Whether that has made any difference.
    pub(super) has_guessed: Cell<bool>,
}

impl Known<'_> {
    fn guess(&self, is_required: bool) -> bool {
        self.has_guessed.set(true);
        is_required == self.is_lenient
    }

    pub(super) fn pairs(&self, role: Role) -> impl Iterator<Item = (u32, u32)> {
        let pairs =
            self.closure.relation(role.property).into_iter().flat_map(|relation| self.closure.database.pairs(relation));
        pairs.map(move |(from, to)| if role.is_inverse { (to, from) } else { (from, to) })
    }

    /// More data could never put anything in a class that only forbids. Where the class `is_required`, such a part
    /// holds of everything, as breaking it is a contradiction and is reported as one; elsewhere, of nothing.
    pub(super) fn members(&self, class: &Class, is_required: bool) -> RoaringBitmap {
        let (everything, members) = (|| self.theory.individuals.clone(), |class| self.members(class, is_required));
        let equals = |individual: TermId| self.closure.database.equals(individual.0);
        match class {
            Class::Thing => everything(),
            Class::Named(name) => self
                .theory
                .clauses
                .find_concept(*name)
                .map(|concept| self.closure.members(self.theory, concept))
                .unwrap_or_default(),
            Class::IntersectionOf(parts) => parts.iter().fold(everything(), |so_far, part| so_far & members(part)),
            Class::UnionOf(parts) => parts.iter().fold(RoaringBitmap::new(), |so_far, part| so_far | members(part)),
            Class::OneOf(individuals) => individuals.iter().flat_map(|individual| equals(individual.term())).collect(),
            Class::HasValue(role, value) => self.with_objects(*role, 1, &equals(value.term()).collect()),
            Class::HasSelf(role) => self.pairs(*role).filter(|(from, to)| from == to).map(|pair| pair.0).collect(),
            Class::SomeValuesFrom(role, filler) => self.with_objects(*role, 1, &members(filler)),
            Class::MinCardinality(count, role, filler) => self.with_objects(*role, *count, &members(filler)),
            Class::DataSomeValuesFrom(property, range) => self.with_values(*property, 1, range, is_required),
            Class::DataMinCardinality(count, property, range) => {
                self.with_values(*property, *count, range, is_required)
            }
            Class::DataHasValue(property, literal) => {
                self.with_values(*property, 1, &DataRange::OneOf([literal.value.clone()].into()), is_required)
            }
            Class::Tuples(quantity, paths, range) => match quantity.bounds(range) {
                (least, most, range) if is_required || most.is_none() => {
                    self.with_tuples(paths, least, &range, is_required)
                }
                _ => RoaringBitmap::new(),
            },
            _ if !is_required => RoaringBitmap::new(),
            Class::ExactCardinality(count, role, filler) => self.with_objects(*role, *count, &members(filler)),
            Class::DataExactCardinality(count, property, range) => {
                self.with_values(*property, *count, range, is_required)
            }
            Class::AllValuesFrom(role, filler) => {
                everything() - self.with_objects(*role, 1, &(everything() - members(filler)))
            }
            _ => everything(),
        }
    }

    fn with_objects(&self, role: Role, least: u64, fillers: &RoaringBitmap) -> RoaringBitmap {
        let fitting = self.pairs(role).filter(|pair| fillers.contains(pair.1));
        self.with_enough(least, fitting.map(|(from, to)| (from, self.closure.database.representative(to))))
    }

    fn value(&self, id: u32) -> Option<Value> {
        let terms = self.input.terms();
        Some(self.input.ontology.literal(terms, Some(TermId(id)).filter(|_| id < terms.count())?)?.value)
    }

    fn with_values(&self, property: TermId, least: u64, range: &DataRange, is_required: bool) -> RoaringBitmap {
        self.with_enough(least, self.values_in(property, range, is_required).map(|(from, _, value)| (from, value)))
    }

    /// The subject, the literal and its value, for each value of the property that is in the range.
    pub(super) fn values_in(
        &self,
        property: TermId,
        range: &DataRange,
        is_required: bool,
    ) -> impl Iterator<Item = (u32, u32, Value)> {
        let set = self.input.datatypes().compile(range).ok();
        let values = self.pairs(Role::named(property)).filter_map(|(from, to)| Some((from, to, self.value(to)?)));
        values.filter(move |(.., value)| {
            set.as_ref().and_then(|set| set.contains(value)).unwrap_or_else(|| self.guess(is_required))
        })
    }

    fn with_tuples(&self, paths: &[Path], least: u64, range: &DataRange, is_required: bool) -> RoaringBitmap {
        let set = self.input.datatypes().compile_tuples(range, paths.len()).ok();
        let step = |ids: Vec<u32>, role: Role| {
            let (relation, database) = (self.closure.relation(role.property), &self.closure.database);
            let next = ids.into_iter().flat_map(|id| {
                relation.into_iter().flat_map(move |relation| database.neighbours(relation, id, role.is_inverse))
            });
            next.collect::<RoaringBitmap>().into_iter().collect()
        };
        let has_enough = |&id: &u32| {
            let fitting = paths.iter().fold(vec![Vec::new()], |tuples, path| {
                let ends = path.steps().fold(vec![id], step);
                let values: Vec<_> = ends.into_iter().filter_map(|end| self.value(end)).collect();
                let longer = tuples
                    .iter()
                    .flat_map(|tuple| values.iter().map(|value| [&tuple[..], std::slice::from_ref(value)].concat()));
                longer.take(MOST_TUPLES).collect()
            });
            let is_cut = fitting.len() == MOST_TUPLES;
            let fits = |tuple: &Vec<Value>| {
                let fits = set.as_ref().and_then(|set| set.contains(&tuple.iter().collect::<Vec<_>>()));
                fits.unwrap_or_else(|| self.guess(is_required))
            };
            let fitting: HashSet<_> = fitting.into_iter().filter(fits).collect();
            fitting.len() as u64 >= least || (is_cut && self.guess(is_required))
        };
        self.theory.individuals.iter().filter(|id| least == 0 || has_enough(id)).collect()
    }

    /// Those that are paired with so many different things.
    fn with_enough<T: Eq + Hash>(&self, least: u64, pairs: impl Iterator<Item = (u32, T)>) -> RoaringBitmap {
        match least {
            0 => self.theory.individuals.clone(),
            1 => pairs.map(|pair| pair.0).collect(),
            _ => {
                let mut counts = HashMap::<_, u64>::default();
                pairs.collect::<HashSet<_>>().into_iter().for_each(|(id, _)| *counts.entry(id).or_default() += 1);
                counts.into_iter().filter(|&(_, count)| count >= least).map(|(id, _)| id).collect()
            }
        }
    }
}
