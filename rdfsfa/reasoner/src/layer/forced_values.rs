//! The literals of the input that a value which only has to exist may be forced to be.
//!
//! The data ranges that bear on a property cut all values into cells, and no axiom tells two values of one cell apart
//! (compare the treatment of datatypes by Motik and Horrocks, "OWL datatypes: design and implementation", 2008). So where a
//! cell has enough values that the input does not write, a model can always take those.

use super::{Context, Layer};
use crate::Decided;
use foldhash::{HashMap, HashSet};
use rdfsfa_clauses::Clause;
use rdfsfa_datatypes::{Constraint, DataRange, Problem, ValueSet, Variable, Verdict};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::{Literal, Reading};
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// What a clause says of data values.
enum Bearing<'a> {
    None,
    /// So many values of the property in the range exist.
    Requires(TermId, &'a DataRange, u64),
    /// It matters whether a value of the property is in the range.
    Tests(TermId, &'a DataRange),
    /// It matters whether the two properties have a value in common.
    Joins(TermId, TermId),
    /// It matters whether two individuals have a value of one of these in common.
    Identifies(&'a [TermId]),
    /// The values of these depend on each other, and may have to exist.
    Constrains(Vec<TermId>, bool),
}

fn bearing(clause: &Clause) -> Bearing<'_> {
    let ends = |paths: &[rdfsfa_owl::Path]| paths.iter().map(|path| path.property).collect();
    match clause {
        Clause::DataAtLeast { property, range, count, .. } => Bearing::Requires(*property, range, *count),
        Clause::DataAll { property, range, .. }
        | Clause::IfData { property, range, .. }
        | Clause::DataAtMost { property, range, .. } => Bearing::Tests(*property, range),
        Clause::SubData(a, b) | Clause::DisjointData(a, b) => Bearing::Joins(*a, *b),
        Clause::Key { properties, .. } => Bearing::Identifies(properties),
        Clause::TuplesAtLeast { paths, .. } => Bearing::Constrains(ends(paths), true),
        Clause::TuplesAtMost { paths, .. } | Clause::IfTuple { paths, .. } => Bearing::Constrains(ends(paths), false),
        Clause::Implies { .. }
        | Clause::Disjoint(_)
        | Clause::All { .. }
        | Clause::AtLeast { .. }
        | Clause::AtMost { .. }
        | Clause::HasSelf { .. }
        | Clause::IfSelf { .. }
        | Clause::Nominal { .. }
        | Clause::HasValue { .. }
        | Clause::DataHasValue { .. }
        | Clause::SubRole { .. }
        | Clause::DisjointRoles(..)
        | Clause::Member(..)
        | Clause::Link(..)
        | Clause::Value(..)
        | Clause::Same(..)
        | Clause::Different(_) => Bearing::None,
    }
}

/// All that the clauses say of some properties that may have values in common.
#[derive(Default)]
struct Demands<'a> {
    required: HashSet<&'a DataRange>,
    tested: HashSet<&'a DataRange>,
    /// How many different values one individual may need.
    count: u64,
    is_key: bool,
    is_constrained: bool,
    has_unknown: bool,
}

pub(crate) struct ForcedValues<'a> {
    cx: Context<'a>,
    layer: &'a Layer,
    literals: OnceCell<Vec<Literal>>,
}

impl Layer {
    /// Whether some clause has a value exist that it does not name.
    pub(crate) fn has_unknown_values(&self) -> bool {
        let mut bearings = self.theory.clauses.clauses().iter().map(bearing);
        bearings.any(|bearing| matches!(bearing, Bearing::Requires(..) | Bearing::Constrains(_, true)))
    }
}

impl<'a> ForcedValues<'a> {
    pub(crate) fn new(cx: Context<'a>, layer: &'a Layer) -> Self {
        Self { cx, layer, literals: OnceCell::new() }
    }

    fn bearings(&self) -> impl Iterator<Item = Bearing<'a>> + use<'a> {
        self.layer.theory.clauses.clauses().iter().map(bearing)
    }

    /// Those of the input, one for each value.
    pub(crate) fn literals(&self) -> &[Literal] {
        self.literals.get_or_init(|| self.literals_of(|_| true))
    }

    fn literals_of(&self, is_wanted: impl Fn(TripleId) -> bool) -> Vec<Literal> {
        let (input, mut terms, mut values) = (self.cx.input, HashSet::default(), HashSet::default());
        let objects = input.graph.iter().filter(|&(id, _)| is_wanted(id)).map(|(_, triple)| triple.object);
        objects
            .filter(|&object| input.terms().is_literal(object) && terms.insert(object))
            .filter_map(|object| input.ontology.literal(input.terms(), object))
            .filter(|literal| values.insert(literal.value.clone()))
            .collect()
    }

    /// The property, and those that axioms may make it share a value with.
    pub(crate) fn related(&self, property: TermId) -> BTreeSet<TermId> {
        let mut neighbours = HashMap::<_, Vec<_>>::default();
        for bearing in self.bearings() {
            if let Bearing::Joins(a, b) = bearing {
                [(a, b), (b, a)].into_iter().for_each(|(from, to)| neighbours.entry(from).or_default().push(to));
            }
        }
        let (mut related, mut pending) = (BTreeSet::new(), vec![property]);
        while let Some(next) = pending.pop() {
            related.insert(next);
            pending.extend(neighbours.remove(&next).into_iter().flatten());
        }
        related
    }

    fn demands(&self, property: TermId) -> Demands<'a> {
        let (related, mut demands) = (self.related(property), Demands::default());
        let any = |properties: &[TermId]| properties.iter().any(|property| related.contains(property));
        for bearing in self.bearings() {
            match bearing {
                Bearing::Requires(own, range, count) if related.contains(&own) => {
                    demands.required.insert(range);
                    demands.count = demands.count.saturating_add(count);
                    demands.has_unknown = true;
                }
                Bearing::Tests(own, range) if related.contains(&own) => _ = demands.tested.insert(range),
                Bearing::Identifies(properties) => demands.is_key |= any(properties),
                Bearing::Constrains(properties, is_required) if any(&properties) => {
                    demands.is_constrained = true;
                    demands.has_unknown |= is_required;
                }
                Bearing::None
                | Bearing::Requires(..)
                | Bearing::Tests(..)
                | Bearing::Joins(..)
                | Bearing::Constrains(..) => {}
            }
        }
        demands
    }

    /// Whether a constraint between values may force the property to have any value at all.
    pub(crate) fn is_computed(&self, property: TermId) -> bool {
        let demands = self.demands(property);
        demands.is_constrained && demands.has_unknown
    }

    /// The literals in small cells; and for a computed value, those that axioms write.
    pub(crate) fn candidates(&self, property: TermId) -> Decided<Vec<Literal>> {
        let (cx, demands) = (self.cx, self.demands(property));
        let mut found = if demands.required.is_empty() { Vec::new() } else { self.in_small_cells(&demands)? };
        if demands.is_constrained && demands.has_unknown {
            let known: HashSet<_> = found.iter().map(|literal| literal.value.clone()).collect();
            let written = self.literals_of(|id| cx.input.ontology.reading(id) == Reading::Logical);
            found.extend(written.into_iter().filter(|literal| !known.contains(&literal.value)));
        }
        found.sort_unstable_by_key(|literal| literal.term);
        Ok(found)
    }

    fn in_small_cells(&self, demands: &Demands<'_>) -> Decided<Vec<Literal>> {
        let (datatypes, budget) = (self.cx.input.datatypes(), self.cx.budget);
        let compile = |range: &&DataRange| datatypes.compile(range).ok();
        let required: Vec<_> = demands.required.iter().map(compile).collect();
        let sets: Vec<ValueSet> = demands.required.union(&demands.tested).filter_map(compile).collect();
        let mut cells = HashMap::<Vec<Option<bool>>, Vec<&Literal>>::default();
        for (count, literal) in self.literals().iter().enumerate() {
            if count % 256 == 0 {
                budget.check()?;
            }
            let may_hold =
                |set: &Option<ValueSet>| set.as_ref().is_none_or(|set| set.contains(&literal.value) != Some(false));
            if required.iter().any(may_hold) {
                cells.entry(sets.iter().map(|set| set.contains(&literal.value)).collect()).or_default().push(literal);
            }
        }
        let holders = if demands.is_key { self.layer.theory.individuals.len() } else { 1 };
        let mut found = Vec::new();
        for (sides, literals) in cells {
            let constraint =
                |(set, side): (&ValueSet, Option<bool>)| Some(Constraint { set: set.clone(), negated: !side? });
            let constraints = sets.iter().zip(sides).filter_map(constraint).collect();
            let count = demands.count.saturating_mul(holders).saturating_add(literals.len() as u64);
            let problem = Problem { variables: vec![Variable { constraints, count }], different: Vec::new() };
            if datatypes.solve(&problem, budget) != Ok(Verdict::Satisfiable) {
                budget.check()?;
                found.extend(literals.into_iter().cloned());
            }
        }
        Ok(found)
    }
}
