//! From inclusions between expressions to clauses.

use crate::clauses::{Meaning, Side};
use crate::expression::{Expression, Parts, Shape};
use crate::{Clause, Clauses, Concept};
use rdfsfa_datatypes::DataRange;
use rdfsfa_owl::Literal;

impl Clauses {
    /// C ⊑ D, read as C ⊓ ¬D ⊑ ⊥. The conjuncts that Horn clauses can detect form the body, and the complements of the
    /// others the head. Where that leaves a choice, the body also gets the guard of each of those others.
    pub(crate) fn include(&mut self, sub: Expression, sup: Expression) {
        let subs = self.expressions.conjuncts(!sub);
        let sups = self.expressions.conjuncts(sup);
        if subs.len() > 1 {
            return subs.into_iter().for_each(|part| self.include(!part, sup));
        }
        if sups.len() > 1 && !self.expressions.is_detectable(sub) && !self.expressions.is_detectable(!sup) {
            // One choice for all the parts, rather than one for each.
            let name = self.below(sup);
            let name = self.expressions.name(name);
            return self.include(sub, name);
        }
        if sups.len() > 1 && self.expressions.is_detectable(sub) {
            let name = self.above(sub);
            return self.unfold(name, sup);
        }
        let Some(forbidden) = self.expressions.conjuncts_of_all([sub, !sup]) else { return };
        let (mut body, others): (Parts, Parts) =
            forbidden.into_iter().partition(|&part| self.expressions.is_detectable(part));
        if others.len() > 1 {
            body.extend(others.iter().map(|&other| self.expressions.guard(other)));
        }
        let body = self.expressions.and(body);
        match others[..] {
            [] => self.detect(body, Concept::NOTHING),
            [other] => match self.as_name(!other) {
                Some(name) => self.detect(body, name),
                None => {
                    let name = self.above(body);
                    self.unfold(name, !other);
                }
            },
            _ => {
                let body = self.body(body);
                let head = others.into_iter().map(|other| self.below(!other)).collect();
                self.push(Clause::Implies { body, head });
            }
        }
    }

    /// A concept X with X ⊑ `expression`.
    pub(crate) fn below(&mut self, expression: Expression) -> Concept {
        self.name(Side::Below, expression, |clauses, name| clauses.unfold(name, expression))
    }

    /// A concept X with `expression` ⊑ X.
    pub(crate) fn above(&mut self, expression: Expression) -> Concept {
        self.name(Side::Above, expression, |clauses, name| {
            let name = clauses.expressions.name(name);
            clauses.include(expression, name);
        })
    }

    fn name(&mut self, side: Side, expression: Expression, define: impl FnOnce(&mut Self, Concept)) -> Concept {
        self.as_name(expression).or_else(|| self.names.get(side, expression)).unwrap_or_else(|| {
            let name = self.fresh_concept(Meaning::Expression(side, expression));
            self.names.insert(side, expression, name);
            define(self, name);
            name
        })
    }

    fn as_name(&self, expression: Expression) -> Option<Concept> {
        match self.expressions.shape(expression) {
            Shape::Name(name) if !expression.is_negated() => Some(*name),
            _ => (expression == Expression::NOTHING).then_some(Concept::NOTHING),
        }
    }

    fn body(&mut self, detectable: Expression) -> Vec<Concept> {
        let parts = self.expressions.conjuncts(detectable);
        if parts.is_empty() { vec![Concept::THING] } else { parts.into_iter().map(|part| self.above(part)).collect() }
    }

    /// `detectable` ⊑ `then`, in Horn clauses.
    fn detect(&mut self, detectable: Expression, then: Concept) {
        let clause = match self.expressions.shape(detectable).clone() {
            _ if detectable == Expression::NOTHING => return,
            Shape::And(parts) if detectable.is_negated() => {
                return parts.into_iter().for_each(|part| self.detect(!part, then));
            }
            Shape::Nominal(individual) => Clause::Member(then, individual),
            Shape::MoreThan(_, role, filler) => {
                Clause::All { of: self.above(filler), role: role.inverse(), filler: then }
            }
            Shape::HasSelf(role) => Clause::IfSelf { role, then },
            Shape::MoreValuesThan(_, property, range) => Clause::IfData { property, range, then },
            Shape::MoreTuplesThan(_, paths, range) => Clause::IfTuple { paths, range, then },
            Shape::HasValue(property, value) => Clause::IfData { property, range: only(&value), then },
            Shape::Name(_) | Shape::And(_) | Shape::AllValues(..) => {
                let head = if then == Concept::NOTHING { Vec::new() } else { vec![then] };
                Clause::Implies { body: self.body(detectable), head }
            }
        };
        self.push(clause);
    }

    /// `of` ⊑ `expression`.
    pub(crate) fn unfold(&mut self, of: Concept, expression: Expression) {
        let clause = match (self.expressions.shape(expression).clone(), expression.is_negated()) {
            (Shape::And(parts), false) => return parts.into_iter().for_each(|part| self.unfold(of, part)),
            (Shape::Nominal(individual), false) => Clause::Nominal { of, individual },
            (Shape::HasSelf(role), false) => Clause::HasSelf { of, role },
            (Shape::MoreThan(count, role, filler), false) => match self.expressions.shape(filler) {
                &Shape::Nominal(value) if count == 0 && !filler.is_negated() => Clause::HasValue { of, role, value },
                _ => Clause::AtLeast { of, count: count.saturating_add(1), role, filler: self.below(filler) },
            },
            (Shape::MoreThan(0, role, filler), true) => Clause::All { of, role, filler: self.below(!filler) },
            (Shape::MoreThan(count, role, filler), true) if self.expressions.is_detectable(filler) => {
                Clause::AtMost { of, count, role, filler: self.above(filler) }
            }
            // A ⊑ ≤n R.C becomes A ⊑ ∀R.(¬C ⊔ X) and A ⊑ ≤n R.X, so only the neighbours have to choose.
            (Shape::MoreThan(count, role, filler), true) => {
                let counted = self.name(Side::Counted, filler, |_, _| {});
                let name = self.expressions.name(counted);
                let choice = self.expressions.or([!filler, name]);
                let choice = self.below(choice);
                self.push(Clause::All { of, role, filler: choice });
                Clause::AtMost { of, count, role, filler: counted }
            }
            (Shape::MoreValuesThan(count, property, range), false) => {
                Clause::DataAtLeast { of, count: count.saturating_add(1), property, range }
            }
            (Shape::MoreValuesThan(0, property, range), true) => {
                Clause::DataAll { of, property, range: range.complement() }
            }
            (Shape::MoreValuesThan(count, property, range), true) => Clause::DataAtMost { of, count, property, range },
            (Shape::MoreTuplesThan(count, paths, range), false) => {
                Clause::TuplesAtLeast { of, count: count.saturating_add(1), paths, range }
            }
            (Shape::MoreTuplesThan(count, paths, range), true) => Clause::TuplesAtMost { of, count, paths, range },
            (Shape::AllValues(property, range), false) => Clause::DataAll { of, property, range },
            (Shape::AllValues(property, range), true) => {
                Clause::DataAtLeast { of, count: 1, property, range: range.complement() }
            }
            (Shape::HasValue(property, value), false) => Clause::DataHasValue { of, property, value },
            (Shape::HasValue(property, value), true) => {
                Clause::DataAll { of, property, range: only(&value).complement() }
            }
            (Shape::Name(_), _) | (Shape::And(_) | Shape::Nominal(_) | Shape::HasSelf(_), true) => {
                let name = self.expressions.name(of);
                return self.include(name, expression);
            }
        };
        self.push(clause);
    }
}

fn only(literal: &Literal) -> DataRange {
    DataRange::OneOf([literal.value.clone()].into())
}
