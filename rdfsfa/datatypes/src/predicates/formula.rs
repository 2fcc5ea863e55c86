//! The text of `owlx:linear`.

use super::MAX_ARITY;
use crate::RangeError;
use crate::error::excerpt;
use crate::values::Numeral;
use rdfsfa_arithmetic::{Rational, Relation};

const MAX_BYTES: usize = 4096;
const MAX_DEPTH: usize = 32;

/// A sign comes before those that it starts with.
const RELATIONS: [(&str, Relation); 11] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("!=", Relation::NotEqual),
    ("<>", Relation::NotEqual),
    ("==", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
    ("=", Relation::Equal),
    ("≤", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("≠", Relation::NotEqual),
];

/// A constant, and then a factor for each argument.
type Sum = Vec<Rational>;

/// The factors on the left, the relation, and the constant on the right.
pub(super) fn parse(arguments: &[&str], text: &str) -> Result<(Vec<Rational>, Relation, Rational), RangeError> {
    if text.len() > MAX_BYTES || arguments.len() > MAX_ARITY {
        return Err(RangeError::Limit(format!("owlx:linear takes up to {MAX_BYTES} bytes and {MAX_ARITY} arguments")));
    }
    check_names(arguments)?;
    let mut parser = Parser { arguments, text, rest: text };
    let left = parser.sum(0)?;
    let relation = parser.relation().ok_or_else(|| parser.fault("expected +, -, *, /, <, <=, =, !=, >= or >"))?;
    let right = parser.sum(0)?;
    if parser.relation().is_some() {
        return Err(parser.fault("write one comparison, and join several with owl:intersectionOf"));
    }
    if !parser.rest.is_empty() {
        return Err(parser.fault("expected +, -, *, / or the end"));
    }
    let mut factors: Sum = left.into_iter().zip(right).map(|(left, right)| left - right).collect();
    let constant = -factors.remove(0);
    Ok((factors, relation, constant))
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn check_names(arguments: &[&str]) -> Result<(), RangeError> {
    let fault = |reason: &str| Err(RangeError::Predicate(format!("owlx:arguments {reason}")));
    for (position, name) in arguments.iter().enumerate() {
        if !name.starts_with(|first: char| !first.is_ascii_digit()) || !name.chars().all(is_name_part) {
            return fault(&format!(
                "has \"{}\"; a name is letters, digits and _, and starts with no digit",
                excerpt(name)
            ));
        }
        if arguments[..position].contains(name) {
            return fault(&format!("has \"{}\" twice", excerpt(name)));
        }
    }
    if arguments.is_empty() { fault("needs at least one name") } else { Ok(()) }
}

fn constant(sum: &Sum) -> Option<&Rational> {
    sum[1..].iter().all(Rational::is_zero).then_some(&sum[0])
}

fn scaled(sum: &Sum, factor: &Rational) -> Sum {
    sum.iter().map(|number| number * factor).collect()
}

struct Parser<'a> {
    arguments: &'a [&'a str],
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn fault(&self, reason: &str) -> RangeError {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        RangeError::Predicate(format!("owlx:linear \"{}\", at character {place}: {reason}", excerpt(self.text)))
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn relation(&mut self) -> Option<Relation> {
        RELATIONS.into_iter().find(|(sign, _)| self.eat(sign)).map(|(_, relation)| relation)
    }

    fn sign(&mut self) -> Option<Rational> {
        [("+", 1), ("-", -1)].into_iter().find(|(sign, _)| self.eat(sign)).map(|(_, factor)| factor.into())
    }

    fn sum(&mut self, depth: usize) -> Result<Sum, RangeError> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.sign() {
            sum.iter_mut().zip(self.product(depth)?).for_each(|(total, term)| *total += term * &sign);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Sum, RangeError> {
        let mut product = self.operand(depth)?;
        while let Some(operator) = ["*", "/"].into_iter().find(|operator| self.eat(operator)) {
            let next = self.operand(depth)?;
            product = match (operator, constant(&product), constant(&next)) {
                ("*", _, Some(factor)) => scaled(&product, factor),
                ("*", Some(factor), _) => scaled(&next, factor),
                (_, _, Some(divisor)) if divisor.is_zero() => return Err(self.fault("this divides by zero")),
                (_, _, Some(divisor)) => scaled(&product, &(Rational::ONE / divisor)),
                _ => return Err(self.fault("this is not linear: multiply and divide only by numbers")),
            };
        }
        Ok(product)
    }

    fn operand(&mut self, depth: usize) -> Result<Sum, RangeError> {
        if depth > MAX_DEPTH {
            return Err(RangeError::Limit(format!("owlx:linear is nested more than {MAX_DEPTH} deep")));
        }
        if let Some(sign) = self.sign() {
            return Ok(scaled(&self.operand(depth + 1)?, &sign));
        }
        if self.eat("(") {
            let sum = self.sum(depth + 1)?;
            return if self.eat(")") { Ok(sum) } else { Err(self.fault("expected )")) };
        }
        let (word, rest) =
            self.rest.split_at(self.rest.find(|next| !is_name_part(next) && next != '.').unwrap_or(self.rest.len()));
        let mut sum = vec![Rational::ZERO; self.arguments.len() + 1];
        if let Some(position) = self.arguments.iter().position(|name| *name == word) {
            sum[position + 1] = Rational::ONE;
        } else if let Some(number) = Numeral::read(word).and_then(|numeral| numeral.value().ok()) {
            sum[0] = number.to_ratio();
        } else if word.is_empty() {
            return Err(self.fault("expected a number, an argument or ("));
        } else if word.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(self.fault("write a number such as 1.5, with * before a name"));
        } else {
            let names = excerpt(&self.arguments.join(", "));
            return Err(self.fault(&format!("{} is not among the arguments: {names}", excerpt(word))));
        }
        self.rest = rest;
        Ok(sum)
    }
}
