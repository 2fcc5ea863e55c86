//! The built-ins of [SWRL](https://www.w3.org/submissions/SWRL/), section 8, for comparisons, numbers, booleans and strings.

use super::numbers::{Binary, Number, Unary};
use crate::Function;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term, TermRef};
use oxsdatatypes::{Date, DateTime, Duration, GYear, GYearMonth, Time};
use rdfsfa_budget::Undecided;
use rdfsfa_datatypes::{Value, ValueSet};
use rdfsfa_owl::Literals;
use regex_automata::meta::Regex;
use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug)]
enum Operation {
    /// It holds if the outcome of comparing the two arguments is one of these.
    Compare(&'static [Ordering]),
    NotEqual,
    /// It holds of two strings.
    Relate(fn(&str, &str) -> bool),
    Matches,
    /// These and the rest hold if their first argument is their result for the others.
    Unary(Unary),
    Binary(Binary),
    /// A sum or product, with its value for no arguments.
    Fold(Binary, u8),
    Not,
    Text(fn(&[&str]) -> String),
    Length,
    Substring,
    Replace,
}

const ANY: usize = usize::MAX;

/// The operation, and how many arguments it takes.
fn operation(local: &str) -> Option<(Operation, RangeInclusive<usize>)> {
    use Operation as O;
    use Ordering::{Equal, Greater, Less};
    let (unary, binary) = (|operation| (O::Unary(operation), 2..=2), |operation| (O::Binary(operation), 3..=3));
    Some(match local {
        "equal" => (O::Compare(&[Equal]), 2..=2),
        "notEqual" => (O::NotEqual, 2..=2),
        "lessThan" => (O::Compare(&[Less]), 2..=2),
        "lessThanOrEqual" => (O::Compare(&[Less, Equal]), 2..=2),
        "greaterThan" => (O::Compare(&[Greater]), 2..=2),
        "greaterThanOrEqual" => (O::Compare(&[Greater, Equal]), 2..=2),
        "add" => (O::Fold(Binary::Add, 0), 2..=ANY),
        "multiply" => (O::Fold(Binary::Multiply, 1), 2..=ANY),
        "subtract" => binary(Binary::Subtract),
        "divide" => binary(Binary::Divide),
        "integerDivide" => binary(Binary::IntegerDivide),
        "mod" => binary(Binary::Mod),
        "pow" => binary(Binary::Pow),
        "unaryPlus" => unary(Unary::Plus),
        "unaryMinus" => unary(Unary::Minus),
        "abs" => unary(Unary::Abs),
        "ceiling" => unary(Unary::Ceiling),
        "floor" => unary(Unary::Floor),
        "round" => unary(Unary::Round),
        "roundHalfToEven" => unary(Unary::RoundHalfToEven),
        "sin" => unary(Unary::Sin),
        "cos" => unary(Unary::Cos),
        "tan" => unary(Unary::Tan),
        "booleanNot" => (O::Not, 2..=2),
        "stringEqualIgnoreCase" => (O::Relate(|a, b| a.to_lowercase() == b.to_lowercase()), 2..=2),
        "contains" => (O::Relate(|a, b| a.contains(b)), 2..=2),
        "containsIgnoreCase" => (O::Relate(|a, b| a.to_lowercase().contains(&b.to_lowercase())), 2..=2),
        "startsWith" => (O::Relate(|a, b| a.starts_with(b)), 2..=2),
        "endsWith" => (O::Relate(|a, b| a.ends_with(b)), 2..=2),
        "matches" => (O::Matches, 2..=3),
        "replace" => (O::Replace, 4..=5),
        "stringLength" => (O::Length, 2..=2),
        "substring" => (O::Substring, 3..=4),
        "stringConcat" => (O::Text(|texts| texts.concat()), 1..=ANY),
        "upperCase" => (O::Text(|texts| texts[0].to_uppercase()), 2..=2),
        "lowerCase" => (O::Text(|texts| texts[0].to_lowercase()), 2..=2),
        "normalizeSpace" => (O::Text(|texts| texts[0].split_ascii_whitespace().collect::<Vec<_>>().join(" ")), 2..=2),
        "substringBefore" => (O::Text(|texts| texts[0].split_once(texts[1]).unwrap_or_default().0.to_owned()), 3..=3),
        "substringAfter" => (O::Text(|texts| texts[0].split_once(texts[1]).unwrap_or_default().1.to_owned()), 3..=3),
        "translate" => (O::Text(translate), 4..=4),
        _ => return None,
    })
}

fn translate(texts: &[&str]) -> String {
    let translated =
        |c| texts[1].chars().position(|from| from == c).map_or(Some(c), |position| texts[2].chars().nth(position));
    texts[0].chars().filter_map(translated).collect()
}

/// As a function it says whether it holds of all its arguments.
#[derive(Clone, Debug)]
pub(super) struct BuiltIn {
    operation: Operation,
    arity: RangeInclusive<usize>,
    literals: Arc<Literals>,
    /// The last pattern, which is nearly always the only one.
    regex: Arc<Mutex<Option<(String, Regex)>>>,
}

/// Gives the first argument of a built-in from the others.
#[derive(Debug)]
pub(super) struct Outcome(BuiltIn);

impl BuiltIn {
    pub(super) fn named(local: &str, literals: Arc<Literals>) -> Option<Self> {
        operation(local).map(|(operation, arity)| Self { operation, arity, literals, regex: Arc::default() })
    }

    pub(super) fn takes(&self, arguments: usize) -> bool {
        self.arity.contains(&arguments)
    }

    /// None for a mere test.
    pub(super) fn result(&self) -> Option<Outcome> {
        let is_test = match self.operation {
            Operation::Compare(outcomes) => outcomes != [Ordering::Equal],
            other => matches!(other, Operation::NotEqual | Operation::Relate(_) | Operation::Matches),
        };
        (!is_test).then(|| Outcome(self.clone()))
    }

    fn with_regex<T>(
        &self,
        pattern: &str,
        flags: Option<&String>,
        work: impl FnOnce(&Regex) -> T,
    ) -> Result<T, Undecided> {
        let pattern = flags
            .filter(|flags| !flags.is_empty())
            .map_or_else(|| pattern.to_owned(), |flags| format!("(?{flags}){pattern}"));
        let mut last = self.regex.lock().unwrap_or_else(PoisonError::into_inner);
        let known = match last.take().filter(|(text, _)| *text == pattern) {
            Some(known) => known,
            None => Regex::new(&pattern).map(|regex| (pattern.clone(), regex)).map_err(|_| {
                Undecided::Unsupported(format!(
                    "a rule's regular expression {pattern:?} is wrong, too large or not supported"
                ))
            })?,
        };
        Ok(work(&last.insert(known).1))
    }

    /// The result for all arguments but the first.
    fn compute(&self, values: &[Value]) -> Result<Option<Value>, Undecided> {
        let numbers = |values: &[Value]| values.iter().map(Number::of).collect::<Option<Vec<_>>>();
        let texts = || values.iter().map(text).collect::<Vec<_>>();
        let literal = match (self.operation, numbers(values)) {
            (Operation::Compare(_), _) => return Ok(Some(values[0].clone())),
            (Operation::Unary(operation), Some(numbers)) => Some(numbers[0].unary(operation).to_literal()),
            (Operation::Binary(operation), Some(numbers)) => {
                numbers[0].binary(operation, &numbers[1])?.map(|number| number.to_literal())
            }
            (Operation::Fold(operation, start), Some(numbers)) => {
                let step =
                    |so_far: Option<Number>, next| so_far.map_or(Ok(None), |so_far| so_far.binary(operation, next));
                numbers.iter().try_fold(Some(Number::Exact(start.into())), step)?.map(|number| number.to_literal())
            }
            (Operation::Not, _) => values[0].as_bool().map(|truth| (!truth).into()),
            (Operation::Text(work), _) => Some(work(&texts().iter().map(String::as_str).collect::<Vec<_>>()).into()),
            (Operation::Length, _) => Some((text(&values[0]).chars().count() as u64).into()),
            (Operation::Substring, _) => numbers(&values[1..]).map(|numbers| {
                let rounded = |number: &Number| number.unary(Unary::Round).to_f64();
                let start = rounded(&numbers[0]);
                let wanted = start..numbers.get(1).map_or(f64::INFINITY, |length| start + rounded(length));
                let whole = text(&values[0]);
                (1..)
                    .zip(whole.chars())
                    .filter(|&(position, _)| wanted.contains(&f64::from(position)))
                    .map(|(_, c)| c)
                    .collect::<String>()
                    .into()
            }),
            (Operation::Replace, _) => {
                let texts = texts();
                Some(self.with_regex(&texts[1], texts.get(3), |regex| replace(regex, &texts[0], &texts[2]))?.into())
            }
            _ => None,
        };
        Ok(literal.and_then(|literal: Literal| self.literals.value(literal.as_ref()).ok()))
    }

    fn holds(&self, values: &[Value]) -> Result<bool, Undecided> {
        Ok(match self.operation {
            Operation::Compare(outcomes) => {
                compare(&values[0], &values[1]).is_some_and(|outcome| outcomes.contains(&outcome))
            }
            Operation::NotEqual => {
                values[0].same_as(&values[1]).is_some() && compare(&values[0], &values[1]) != Some(Ordering::Equal)
            }
            Operation::Relate(holds) => holds(&text(&values[0]), &text(&values[1])),
            Operation::Matches => self.with_regex(&text(&values[1]), values.get(2).map(text).as_ref(), |regex| {
                regex.is_match(&text(&values[0]))
            })?,
            _ => self
                .compute(&values[1..])?
                .is_some_and(|result| result == values[0] || compare(&result, &values[0]) == Some(Ordering::Equal)),
        })
    }
}

/// None unless all are well-typed literals.
fn values(literals: &Literals, arguments: &[Option<TermRef<'_>>]) -> Option<Vec<Value>> {
    let value = |argument: &Option<TermRef<'_>>| match (*argument)? {
        TermRef::Literal(literal) => literals.value(literal).ok(),
        _ => None,
    };
    arguments.iter().map(value).collect()
}

fn text(value: &Value) -> String {
    value.to_literal().value().to_owned()
}

fn replace(regex: &Regex, text: &str, with: &str) -> String {
    // XPath's `$1` ends with its digit, and a backslash escapes.
    let (mut template, mut rest) = (String::new(), with.chars());
    while let Some(c) = rest.next() {
        match c {
            '\\' => template += &rest.next().map_or_else(String::new, |c| c.to_string().replace('$', "$$")),
            '$' => template += &rest.next().map_or_else(String::new, |digit| format!("${{{digit}}}")),
            _ => template.push(c),
        }
    }
    let (mut replaced, mut end) = (String::new(), 0);
    for captures in regex.captures_iter(text) {
        let Some(found) = captures.get_match() else { continue };
        replaced += &text[std::mem::replace(&mut end, found.end())..found.start()];
        captures.interpolate_string_into(text, &template, &mut replaced);
    }
    replaced + &text[end..]
}

/// None for values that have no order between them and are not the same.
fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    fn by<T: FromStr + PartialOrd>(a: &Literal, b: &Literal) -> Option<Ordering> {
        a.value().parse::<T>().ok()?.partial_cmp(&b.value().parse().ok()?)
    }
    match (a, b) {
        (Value::Number(_) | Value::Floating(_), _) => Number::of(a)?.compare(&Number::of(b)?),
        _ if a == b => Some(Ordering::Equal),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::Boolean(a), Value::Boolean(b)) => Some(a.cmp(b)),
        (Value::Duration(_), Value::Duration(_)) => by::<Duration>(&a.to_literal(), &b.to_literal()),
        (Value::Moment(_), Value::Moment(_)) => {
            let (a, b) = (a.to_literal(), b.to_literal());
            match Some(a.datatype()).filter(|&datatype| datatype == b.datatype())? {
                xsd::DATE_TIME => by::<DateTime>(&a, &b),
                xsd::DATE => by::<Date>(&a, &b),
                xsd::TIME => by::<Time>(&a, &b),
                xsd::G_YEAR => by::<GYear>(&a, &b),
                xsd::G_YEAR_MONTH => by::<GYearMonth>(&a, &b),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Function for BuiltIn {
    fn value(&self, arguments: &[Option<TermRef<'_>>]) -> Result<Option<Term>, Undecided> {
        values(&self.literals, arguments).map(|values| Ok(Literal::from(self.holds(&values)?).into())).transpose()
    }
}

impl Function for Outcome {
    fn value(&self, arguments: &[Option<TermRef<'_>>]) -> Result<Option<Term>, Undecided> {
        let Some(values) = values(&self.0.literals, arguments) else { return Ok(None) };
        Ok(self.0.compute(&values)?.map(|value| value.to_literal().into()))
    }
}

/// Says whether its argument is known to be in the set.
#[derive(Debug)]
pub(super) struct InRange(pub(super) ValueSet, pub(super) Arc<Literals>);

impl Function for InRange {
    fn value(&self, arguments: &[Option<TermRef<'_>>]) -> Result<Option<Term>, Undecided> {
        Ok(values(&self.1, arguments)
            .and_then(|values| self.0.contains(&values[0]))
            .map(|is_in| Literal::from(is_in).into()))
    }
}
