//! `owl:real` and its subsets: rationals, decimals and the integer types.

use super::facets::{self, Bound, Cut, only_point};
use crate::error::{excerpt, misshapen};
use crate::step_function::StepFunction;
use crate::values::{Numeral, ParseFailure, power_of_ten};
use crate::vocabulary::{OWL, XSD, iris, local_name};
use crate::{Checker, Facet, IllTyped, MANY, Number, RangeError, Value};
use dashu_int::IBig;
use dashu_ratio::RBig;
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};

/// The limit on `totalDigits` and `fractionDigits`.
const MAX_FACET_DIGITS: u64 = 1000;

/// The integer types, each with its least and greatest value.
const INTEGERS: [(&str, Option<i128>, Option<i128>); 13] = [
    ("integer", None, None),
    ("int", Some(i32::MIN as i128), Some(i32::MAX as i128)),
    ("nonNegativeInteger", Some(0), None),
    ("positiveInteger", Some(1), None),
    ("nonPositiveInteger", None, Some(0)),
    ("negativeInteger", None, Some(-1)),
    ("long", Some(i64::MIN as i128), Some(i64::MAX as i128)),
    ("short", Some(i16::MIN as i128), Some(i16::MAX as i128)),
    ("byte", Some(i8::MIN as i128), Some(i8::MAX as i128)),
    ("unsignedLong", Some(0), Some(u64::MAX as i128)),
    ("unsignedInt", Some(0), Some(u32::MAX as i128)),
    ("unsignedShort", Some(0), Some(u16::MAX as i128)),
    ("unsignedByte", Some(0), Some(u8::MAX as i128)),
];

pub(super) fn limits(name: &str) -> (Option<i128>, Option<i128>) {
    INTEGERS.iter().find(|integer| integer.0 == name).map_or((None, None), |integer| (integer.1, integer.2))
}

/// How many decimal places a number needs. Every real has one precision, and each datatype holds the precisions up to some point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    /// A decimal with exactly this many digits after the point.
    Places(usize),
    Recurring,
    Irrational,
}

impl Precision {
    pub(crate) fn of(number: &Number) -> Self {
        number.scale().map_or(Self::Recurring, Self::Places)
    }

    fn and_finer_excluded(self) -> Precisions {
        StepFunction::constant(true).then(self, false)
    }
}

type Precisions = StepFunction<Precision, bool>;

pub(super) struct Reals;

impl Checker for Reals {
    /// For each interval of the real line, the precisions that are in the set.
    type Set = StepFunction<Cut, Precisions>;

    fn datatypes(&self) -> Vec<String> {
        [iris(OWL, ["real", "rational"]), iris(XSD, ["decimal"]), iris(XSD, INTEGERS.map(|integer| integer.0))].concat()
    }

    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let text = literal.value();
        let number = match local_name(literal.datatype().as_str()) {
            "real" => Err(IllTyped::new("owl:real has no literals; use xsd:decimal or owl:rational").into()),
            "rational" => rational(text),
            "decimal" => decimal(text),
            name => integer(text, name),
        };
        number.map(Value::Number).or_else(|unread| unread.settle(literal))
    }

    fn owns(&self, value: &Value) -> bool {
        matches!(value, Value::Number(_))
    }

    fn datatype(&self, iri: &str) -> Self::Set {
        let name = local_name(iri);
        let precisions = match name {
            "real" => StepFunction::constant(true),
            "rational" => Precision::Irrational.and_finer_excluded(),
            "decimal" => Precision::Recurring.and_finer_excluded(),
            _ => Precision::Places(1).and_finer_excluded(),
        };
        let (least, greatest) = limits(name);
        let set = match least {
            Some(least) => StepFunction::constant(StepFunction::constant(false))
                .then(Cut::below(Number::integer(least)), precisions),
            None => StepFunction::constant(precisions),
        };
        match greatest {
            Some(greatest) => set.then(Cut::above(Number::integer(greatest)), StepFunction::constant(false)),
            None => set,
        }
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Self::Set, RangeError> {
        let digits = || facets::amount(facet, MAX_FACET_DIGITS).map(|digits| digits as usize);
        match facets::name(facet) {
            "fractionDigits" => Ok(StepFunction::constant(Precision::Places(digits()? + 1).and_finer_excluded())),
            "totalDigits" if digits()? == 0 => Err(RangeError::facet_value(facet, "a positive integer")),
            "totalDigits" => Ok(total_digits(digits()?)),
            _ => match (Bound::of(datatype, facet)?, &facet.value) {
                (bound, Value::Number(at)) => Ok(bound.line(at.clone()).map(|inside| StepFunction::constant(*inside))),
                _ => Err(RangeError::facet_value(facet, "an integer, a decimal or a rational")),
            },
        }
    }

    fn contains(&self, set: &Self::Set, value: &Value) -> bool {
        matches!(value, Value::Number(number) if *set.find(|cut| cut.precedes(number)).at(&Precision::of(number)))
    }

    fn complement(&self, set: &Self::Set) -> Self::Set {
        set.map(StepFunction::not)
    }

    fn intersection(&self, left: &Self::Set, right: &Self::Set, _: &Budget) -> Result<Self::Set, Undecided> {
        Ok(left.zip(right, StepFunction::and))
    }

    fn count(&self, set: &Self::Set, _: &Budget) -> Result<u128, Undecided> {
        Ok(set
            .pieces()
            .map(|(start, end, precisions)| count_between(start, end, precisions))
            .fold(0, u128::saturating_add))
    }
}

/// The numbers i / 10^n with |i| < 10^total and n ≤ total: each digit before the point leaves one fewer after it.
fn total_digits(total: usize) -> StepFunction<Cut, Precisions> {
    let limit = |before: usize| Number::from_ratio(power_of_ten(before).into());
    // Places(0) is the first precision, so excluding it leaves nothing.
    let allowed = |before: usize| Precision::Places(total + 1 - before).and_finer_excluded();
    let mut set = StepFunction::constant(StepFunction::constant(false));
    for before in (0..=total).rev() {
        set = set.then(Cut::above(limit(before).negated()), allowed(before));
    }
    (0..=total).fold(set, |set, before| set.then(Cut::below(limit(before)), allowed(before + 1)))
}

fn count_between(start: Option<&Cut>, end: Option<&Cut>, precisions: &Precisions) -> u128 {
    if let Some(point) = only_point(start, end) {
        return (*precisions.at(&Precision::of(point))).into();
    }
    let sizes = precisions.intervals().map(|interval| match (interval, start, end) {
        ((_, Some(Precision::Places(0))), _, _) => 0,
        ((coarsest, Some(Precision::Places(too_fine))), Some(start), Some(end)) => {
            let with_fewer_than = |places: usize| match places.checked_sub(1) {
                Some(most) => next_multiple(end, most) - next_multiple(start, most),
                None => IBig::ZERO,
            };
            let least = if let Some(Precision::Places(least)) = coarsest { *least } else { 0 };
            (with_fewer_than(*too_fine) - with_fewer_than(least)).try_into().unwrap_or(MANY)
        }
        _ => MANY,
    });
    sizes.fold(0, u128::saturating_add)
}

/// The least i for which i / 10^places lies beyond the cut.
fn next_multiple(cut: &Cut, places: usize) -> IBig {
    let scaled = cut.at.to_ratio() * power_of_ten(places);
    if cut.above { scaled.floor() + 1 } else { scaled.ceil() }
}

fn decimal(text: &str) -> Result<Number, ParseFailure> {
    match Numeral::read(text) {
        Some(numeral) => numeral.value(),
        None if text.contains(',') => Err(IllTyped::new("use a point, not a comma, and no thousands separator").into()),
        None => {
            Err(misshapen(text, "write digits with an optional sign and point; an exponent needs xsd:double").into())
        }
    }
}

fn integer_numeral(text: &str) -> Option<Numeral<'_>> {
    Numeral::read(text).filter(|numeral| numeral.fraction.is_none())
}

fn integer(text: &str, name: &str) -> Result<Number, ParseFailure> {
    let numeral = integer_numeral(text).ok_or_else(|| match Numeral::read(text) {
        Some(_) => IllTyped::new(format!("an xsd:{name} has no point; drop the fraction or use xsd:decimal")),
        None => misshapen(text, "write only digits, with an optional sign"),
    })?;
    let number = numeral.value();
    let furthest = if numeral.negative { i128::MIN } else { i128::MAX };
    let size = number.as_ref().ok().and_then(Number::floor).unwrap_or(furthest);
    let (side, limit) = match limits(name) {
        (Some(least), _) if size < least => ("below the smallest", least),
        (_, Some(greatest)) if size > greatest => ("above the largest", greatest),
        _ => return number,
    };
    Err(IllTyped::new(format!("{} is {side} xsd:{name}, {limit}", excerpt(text))).into())
}

fn rational(text: &str) -> Result<Number, ParseFailure> {
    let parts = text.split_once('/').filter(|(_, below)| !below.starts_with(['+', '-']));
    let (above, below) = parts
        .and_then(|(above, below)| integer_numeral(above).zip(integer_numeral(below)))
        .ok_or_else(|| misshapen(text, "write an integer, a slash and an unsigned integer, like -1/3"))?;
    let below = below.value()?;
    if below == Number::ZERO {
        return Err(IllTyped::new("the denominator is zero").into());
    }
    let quotient: RBig = above.value()?.to_ratio() / below.to_ratio();
    Ok(Number::from_ratio(quotient))
}
