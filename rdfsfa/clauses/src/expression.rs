//! Class expressions, shared and simplified, with negation as a sign.

use crate::Concept;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Individual, Literal, Paths, Role};
use smallvec::{SmallVec, smallvec};
use std::hash::BuildHasher;
use std::ops::Not;

pub(crate) type Parts = SmallVec<[Expression; 4]>;

/// A [`Shape`] or its complement. The sign is the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expression(pub(crate) u32);

impl Expression {
    pub(crate) const THING: Self = Self(0);
    pub(crate) const NOTHING: Self = Self(1);

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// ⊔ is a negated `And`; ∀ and ≤ are a negated `MoreThan`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Name(Concept),
    /// Sorted, with two parts or more, none of them a plain `And`.
    And(Parts),
    Nominal(Individual),
    MoreThan(u64, Role, Expression),
    HasSelf(Role),
    MoreValuesThan(u64, TermId, DataRange),
    /// ∀U.D. It has a shape of its own so that the range stays as it was written.
    AllValues(TermId, DataRange),
    HasValue(TermId, Literal),
    MoreTuplesThan(u64, Paths, DataRange),
}

#[derive(Clone, Debug)]
pub(crate) struct Expressions {
    shapes: Vec<Shape>,
    /// By concept, the expression of its name.
    names: Vec<Option<Expression>>,
    /// The other expressions, each beside half of the hash of its shape.
    ids: HashTable<(u32, Expression)>,
    hasher: RandomState,
    /// By expression: whether Horn clauses can recognise all its members.
    detectable: Vec<bool>,
    guards: HashMap<Expression, Expression>,
}

impl Default for Expressions {
    fn default() -> Self {
        Self {
            shapes: vec![Shape::Name(Concept::THING)],
            names: vec![Some(Expression::THING), Some(Expression::NOTHING)],
            ids: HashTable::new(),
            hasher: RandomState::default(),
            detectable: vec![true, true],
            guards: HashMap::default(),
        }
    }
}

impl Expressions {
    pub(crate) fn reserve(&mut self, shapes: usize) {
        self.shapes.reserve(shapes);
    }

    /// The shape without the sign.
    pub(crate) fn shape(&self, expression: Expression) -> &Shape {
        &self.shapes[expression.0 as usize / 2]
    }

    pub(crate) fn is_detectable(&self, expression: Expression) -> bool {
        self.detectable[expression.0 as usize]
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> Expression {
        debug_assert!(!matches!(shape, Shape::Name(_)));
        let (hash, widen) = (self.hasher.hash_one(&shape) as u32, |hash| u64::from(hash) << 32 | u64::from(hash));
        if let Some(known) = self.ids.find(widen(hash), |known| known.0 == hash && *self.shape(known.1) == shape) {
            return known.1;
        }
        let expression = self.push(shape);
        self.ids.insert_unique(widen(hash), (hash, expression), |known| widen(known.0));
        expression
    }

    fn push(&mut self, shape: Shape) -> Expression {
        let detectable = match &shape {
            Shape::Name(_) | Shape::Nominal(_) | Shape::HasSelf(_) | Shape::HasValue(..) => [true, false],
            Shape::And(parts) => [
                parts.iter().all(|&part| self.is_detectable(part)),
                parts.iter().all(|&part| self.is_detectable(!part)),
            ],
            Shape::MoreThan(count, _, filler) => [*count == 0 && self.is_detectable(*filler), false],
            Shape::MoreValuesThan(count, ..) | Shape::MoreTuplesThan(count, ..) => [*count == 0, false],
            Shape::AllValues(..) => [false, false],
        };
        let expression = Expression(self.detectable.len() as u32);
        self.detectable.extend(detectable);
        self.shapes.push(shape);
        expression
    }

    pub(crate) fn name(&mut self, concept: Concept) -> Expression {
        self.names.resize(self.names.len().max(concept.index() + 1), None);
        self.names[concept.index()].unwrap_or_else(|| {
            let expression = self.push(Shape::Name(concept));
            *self.names[concept.index()].insert(expression)
        })
    }

    /// The parts of an intersection; none for ⊤; otherwise the expression itself.
    pub(crate) fn conjuncts(&self, expression: Expression) -> Parts {
        match self.shape(expression) {
            Shape::And(parts) if !expression.is_negated() => Parts::from_slice(parts),
            _ if expression == Expression::THING => Parts::new(),
            _ => smallvec![expression],
        }
    }

    /// The conjuncts of an intersection, unless it is plainly empty.
    pub(crate) fn conjuncts_of_all(&self, parts: impl IntoIterator<Item = Expression>) -> Option<Parts> {
        let mut all = Parts::new();
        parts.into_iter().for_each(|part| all.extend_from_slice(&self.conjuncts(part)));
        all.sort_unstable();
        all.dedup();
        (all.first() != Some(&Expression::NOTHING) && all.windows(2).all(|pair| pair[0] != !pair[1])).then_some(all)
    }

    pub(crate) fn and(&mut self, parts: impl IntoIterator<Item = Expression>) -> Expression {
        let Some(parts) = self.conjuncts_of_all(parts) else { return Expression::NOTHING };
        match parts[..] {
            [] => Expression::THING,
            [only] => only,
            _ => self.intern(Shape::And(parts)),
        }
    }

    pub(crate) fn or(&mut self, parts: impl IntoIterator<Item = Expression>) -> Expression {
        !self.and(parts.into_iter().map(Not::not))
    }

    pub(crate) fn more_than(&mut self, count: u64, role: Role, filler: Expression) -> Expression {
        if filler == Expression::NOTHING { filler } else { self.intern(Shape::MoreThan(count, role, filler)) }
    }

    /// A detectable expression that contains this one; ⊤ if there is no better.
    pub(crate) fn guard(&mut self, expression: Expression) -> Expression {
        if self.is_detectable(expression) {
            return expression;
        }
        if let Some(&known) = self.guards.get(&expression) {
            return known;
        }
        let guard = match (self.shape(expression).clone(), expression.is_negated()) {
            (Shape::And(parts), false) => {
                let guards: Vec<_> = parts.into_iter().map(|part| self.guard(part)).collect();
                self.and(guards)
            }
            (Shape::And(parts), true) => {
                let guards: Vec<_> = parts.into_iter().map(|part| self.guard(!part)).collect();
                self.or(guards)
            }
            (Shape::MoreThan(_, role, filler), false) => {
                let filler = self.guard(filler);
                self.more_than(0, role, filler)
            }
            (Shape::MoreValuesThan(_, property, _), false) | (Shape::AllValues(property, _), true) => {
                self.intern(Shape::MoreValuesThan(0, property, DataRange::Any))
            }
            (Shape::MoreTuplesThan(_, paths, _), false) => {
                let has_value = |path: &rdfsfa_owl::Path| {
                    let last = self.intern(Shape::MoreValuesThan(0, path.property, DataRange::Any));
                    path.roles.iter().rfold(last, |rest, &role| self.more_than(0, role, rest))
                };
                let guards: Vec<_> = paths.iter().map(has_value).collect();
                self.and(guards)
            }
            _ => Expression::THING,
        };
        self.guards.insert(expression, guard);
        guard
    }
}
