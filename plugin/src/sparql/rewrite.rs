//! Prepares a query's algebra: checks and protects calls of our functions, turns class expressions that are written
//! as triple patterns into arguments, and has `dl:` predicates matched after the patterns that bind their variables.

use super::class_patterns;
use super::functions::{Function, satisfies, untouched};
use super::predicates::Predicate;
use super::scope::Scope;
use crate::{Entailment, QueryError};
use oxrdf::NamedNodeRef;
use rdfsfa_graph::vocab::{DL_NAMESPACE, OWLX_NAMESPACE};
use spargebra::algebra::{self, AggregateExpression, Expression, GraphPattern, OrderExpression};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// A function that is true until the query is stopped.
pub(super) const GOES_ON: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:x-rdfsfa:internal#goesOn");

pub(super) struct Rewriter<'a> {
    scope: &'a Scope,
    /// `GRAPH` and `FROM` see asserted triples, where a pattern means only itself.
    is_entailed: bool,
    pub(super) asks_for_consistency: bool,
}

pub(super) fn rewrite<'a>(
    pattern: &mut GraphPattern,
    is_entailed: bool,
    scope: &'a Scope,
) -> Result<Rewriter<'a>, QueryError> {
    let mut rewriter = Rewriter { scope, is_entailed, asks_for_consistency: false };
    rewriter.pattern(pattern)?;
    Ok(rewriter)
}

impl Rewriter<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern) -> Result<(), QueryError> {
        match pattern {
            GraphPattern::Bgp { patterns } if self.is_entailed => {
                let last = self.take_special(patterns)?;
                follow_with(pattern, last);
            }
            GraphPattern::Join { left, right } if self.is_entailed && matches!(**right, GraphPattern::Bgp { .. }) => {
                self.pattern(left)?;
                let GraphPattern::Bgp { patterns } = &mut **right else { return Ok(()) };
                let last = self.take_special(patterns)?;
                follow_with(pattern, last);
            }
            GraphPattern::Join { left, right } if is_product_with_values(left, right) => {
                self.pattern(left)?;
                *pattern = GraphPattern::Lateral { left: watched(left), right: watched(right) };
            }
            GraphPattern::Bgp { .. }
            | GraphPattern::Path { .. }
            | GraphPattern::Values { .. }
            | GraphPattern::Service { .. } => {}
            GraphPattern::Join { left, right }
            | GraphPattern::Lateral { left, right }
            | GraphPattern::Union { left, right }
            | GraphPattern::Minus { left, right } => {
                [left, right].into_iter().try_for_each(|side| self.pattern(side))?
            }
            GraphPattern::LeftJoin { left, right, expression } => {
                [left, right].into_iter().try_for_each(|side| self.pattern(side))?;
                expression.iter_mut().try_for_each(|expression| self.expression(expression))?;
            }
            GraphPattern::Filter { expr: expression, inner } | GraphPattern::Extend { expression, inner, .. } => {
                self.expression(expression)?;
                self.pattern(inner)?;
            }
            GraphPattern::Graph { inner, .. } => {
                let outside = std::mem::replace(&mut self.is_entailed, false);
                self.pattern(inner)?;
                self.is_entailed = outside;
            }
            GraphPattern::OrderBy { inner, expression } => {
                expression
                    .iter_mut()
                    .try_for_each(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| self.expression(key))?;
                self.pattern(inner)?;
            }
            GraphPattern::Group { inner, aggregates, .. } => {
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.expression(expr)?;
                    }
                }
                self.pattern(inner)?;
            }
            GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => {
                self.pattern(inner)?;
            }
        }
        Ok(())
    }

    fn expression(&mut self, expression: &mut Expression) -> Result<(), QueryError> {
        use Expression as E;
        match expression {
            E::Exists(pattern) => return self.pattern(pattern),
            E::FunctionCall(function, arguments) => {
                if let algebra::Function::Custom(name) = function
                    && (name.as_str().starts_with(OWLX_NAMESPACE)
                        || self.scope.knowledge().settings().datatypes.is_predicate(name.as_str()))
                {
                    arguments.insert(0, std::mem::replace(name, satisfies()).into());
                }
                if let algebra::Function::Custom(name) = function
                    && let Some(function) = Function::called(name.as_str(), arguments.len())?
                {
                    self.asks_for_consistency |= function == Function::IsConsistent;
                    for argument in arguments.iter_mut() {
                        if let E::Literal(literal) = argument {
                            *literal = untouched(self.scope.terms().intern(&*literal));
                        }
                    }
                }
            }
            _ => {}
        }
        operands(expression).into_iter().try_for_each(|part| self.expression(part))
    }

    /// Takes out the patterns with a `dl:` predicate whose class other patterns may bind.
    fn take_special(&self, patterns: &mut Vec<TriplePattern>) -> Result<Vec<TriplePattern>, QueryError> {
        if self.scope.reasoner.entailment == Entailment::Dl {
            class_patterns::fold(self.scope, patterns);
        }
        let predicate = |pattern: &TriplePattern| match &pattern.predicate {
            NamedNodePattern::NamedNode(name) => Some(name.clone()),
            NamedNodePattern::Variable(_) => None,
        };
        for name in patterns.iter().filter_map(predicate).filter(|name| Predicate::named(name.as_str()).is_none()) {
            if let Some(local) = name.as_str().strip_prefix(DL_NAMESPACE) {
                return Err(QueryError::Invalid(format!("there is no predicate dl:{local}")));
            }
        }
        let is_variable = |term: &TermPattern| matches!(term, TermPattern::Variable(_));
        let waits =
            |pattern: &mut TriplePattern| match predicate(pattern).and_then(|name| Predicate::named(name.as_str())) {
                _ if [&pattern.subject, &pattern.object].iter().any(|end| matches!(end, TermPattern::BlankNode(_))) => {
                    false
                }
                Some(Predicate::InstanceOf) => is_variable(&pattern.object),
                Some(Predicate::Classes(_)) => is_variable(&pattern.subject) || is_variable(&pattern.object),
                _ => false,
            };
        Ok(patterns.extract_if(.., waits).collect())
    }
}

/// The expressions that this one is made of, without any in the pattern of an `EXISTS`.
pub(crate) fn operands(expression: &mut Expression) -> Vec<&mut Expression> {
    use Expression as E;
    match expression {
        E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) | E::Exists(_) => Vec::new(),
        E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => vec![a],
        E::Or(a, b)
        | E::And(a, b)
        | E::Equal(a, b)
        | E::SameTerm(a, b)
        | E::Greater(a, b)
        | E::GreaterOrEqual(a, b)
        | E::Less(a, b)
        | E::LessOrEqual(a, b)
        | E::Add(a, b)
        | E::Subtract(a, b)
        | E::Multiply(a, b)
        | E::Divide(a, b) => vec![a, b],
        E::If(a, b, c) => vec![a, b, c],
        E::In(a, list) => list.iter_mut().chain([&mut **a]).collect(),
        E::Coalesce(list) | E::FunctionCall(_, list) => list.iter_mut().collect(),
    }
}

/// The evaluator would build such a product in memory, without a look at the dataset or the limits.
fn is_product_with_values(left: &GraphPattern, right: &GraphPattern) -> bool {
    let GraphPattern::Values { variables, .. } = right else { return false };
    let mut is_product = true;
    left.on_in_scope_variable(|variable| is_product &= !variables.contains(variable));
    is_product
}

fn watched(pattern: &mut Box<GraphPattern>) -> Box<GraphPattern> {
    let expr = Expression::FunctionCall(algebra::Function::Custom(GOES_ON.into_owned()), Vec::new());
    Box::new(GraphPattern::Filter { expr, inner: std::mem::take(pattern) })
}

fn follow_with(pattern: &mut GraphPattern, last: Vec<TriplePattern>) {
    for triple in last {
        let (left, right) = (Box::new(std::mem::take(pattern)), Box::new(GraphPattern::Bgp { patterns: vec![triple] }));
        *pattern = GraphPattern::Lateral { left, right };
    }
}
