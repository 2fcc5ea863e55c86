//! Class expressions, shared and simplified, with negation as a sign.

use crate::Concept;
use foldhash::HashMap;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Individual, Literal, Paths, Role};
use std::ops::Not;

/// A [`Shape`] or its complement. The sign is the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expression(u32);

impl Expression {
    pub(crate) const THING: Self = Self(0);
    pub(crate) const NOTHING: Self = Self(1);

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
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
    And(Vec<Expression>),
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
    ids: HashMap<Shape, Expression>,
    /// By expression: whether Horn clauses can recognise all its members.
    detectable: Vec<bool>,
    guards: HashMap<Expression, Expression>,
}

impl Default for Expressions {
    fn default() -> Self {
        let thing = Shape::Name(Concept::THING);
        Self {
            ids: [(thing.clone(), Expression::THING), (Shape::Name(Concept::NOTHING), Expression::NOTHING)]
                .into_iter()
                .collect(),
            shapes: vec![thing],
            detectable: vec![true, true],
            guards: HashMap::default(),
        }
    }
}

impl Expressions {
    /// The shape without the sign.
    pub(crate) fn shape(&self, expression: Expression) -> &Shape {
        &self.shapes[expression.0 as usize / 2]
    }

    pub(crate) fn is_detectable(&self, expression: Expression) -> bool {
        self.detectable[expression.0 as usize]
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> Expression {
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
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
        self.shapes.push(shape.clone());
        self.ids.insert(shape, expression);
        expression
    }

    pub(crate) fn name(&mut self, concept: Concept) -> Expression {
        self.intern(Shape::Name(concept))
    }

    /// The parts of an intersection; none for ⊤; otherwise the expression itself.
    pub(crate) fn conjuncts(&self, expression: Expression) -> Vec<Expression> {
        match self.shape(expression) {
            Shape::And(parts) if !expression.is_negated() => parts.clone(),
            _ if expression == Expression::THING => Vec::new(),
            _ => vec![expression],
        }
    }

    pub(crate) fn and(&mut self, parts: impl IntoIterator<Item = Expression>) -> Expression {
        let mut parts: Vec<_> = parts.into_iter().flat_map(|part| self.conjuncts(part)).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Expression::THING,
            [only] => only,
            [Expression::NOTHING, ..] => Expression::NOTHING,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Expression::NOTHING,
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
