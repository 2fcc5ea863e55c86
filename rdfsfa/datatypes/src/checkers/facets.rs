//! The facets that several value spaces share: bounds and lengths.

use crate::step_function::StepFunction;
use crate::vocabulary::XSD;
use crate::{Facet, Number, RangeError, Value};

/// The name of a facet of XML Schema; empty for any other.
pub(super) fn name(facet: &Facet) -> &str {
    facet.iri.strip_prefix(XSD).unwrap_or("")
}

/// The place just below or just above a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cut {
    pub(crate) at: Number,
    pub(crate) above: bool,
}

impl Cut {
    pub(crate) fn below(at: Number) -> Self {
        Self { at, above: false }
    }

    pub(crate) fn above(at: Number) -> Self {
        Self { at, above: true }
    }

    pub(crate) fn precedes(&self, number: &Number) -> bool {
        if self.above { self.at < *number } else { self.at <= *number }
    }
}

/// A union of intervals of numbers.
pub(super) type Line = StepFunction<Cut, bool>;

impl Line {
    pub(super) fn point(at: Number) -> Self {
        Self::between(Cut::below(at.clone()), Cut::above(at))
    }

    pub(super) fn holds(&self, number: &Number) -> bool {
        *self.find(|cut| cut.precedes(number))
    }

    /// The number of decimals, where every cut is at a decimal.
    pub(super) fn count_dense(&self) -> u128 {
        let sizes = self.intervals().map(|(start, end)| only_point(start, end).map_or(crate::MANY, |_| 1));
        sizes.fold(0, u128::saturating_add)
    }
}

/// The number between two cuts, if there is just one.
pub(super) fn only_point<'a>(start: Option<&'a Cut>, end: Option<&Cut>) -> Option<&'a Number> {
    (start?.at == end?.at).then_some(&start?.at)
}

/// One of the four facets of order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) lower: bool,
    pub(super) inclusive: bool,
}

impl Bound {
    pub(super) fn of(datatype: &str, facet: &Facet) -> Result<Self, RangeError> {
        match name(facet) {
            "minInclusive" => Ok(Self { lower: true, inclusive: true }),
            "minExclusive" => Ok(Self { lower: true, inclusive: false }),
            "maxInclusive" => Ok(Self { lower: false, inclusive: true }),
            "maxExclusive" => Ok(Self { lower: false, inclusive: false }),
            _ => Err(RangeError::unknown_facet(datatype, facet)),
        }
    }

    pub(super) fn exclusive(self) -> Self {
        Self { inclusive: false, ..self }
    }

    /// The numbers that satisfy this bound at `at`.
    pub(super) fn line(self, at: Number) -> Line {
        StepFunction::constant(!self.lower).then(Cut { at, above: self.lower != self.inclusive }, self.lower)
    }
}

/// The value of a facet that counts something.
pub(super) fn amount(facet: &Facet, most: u64) -> Result<u64, RangeError> {
    match &facet.value {
        Value::Number(number) if number.scale() == Some(0) && *number >= Number::ZERO => {
            let past = || RangeError::Limit(format!("xsd:{} is supported up to {most}", name(facet)));
            facet.value.as_count().filter(|amount| *amount <= most).ok_or_else(past)
        }
        _ => Err(RangeError::facet_value(facet, "a non-negative integer")),
    }
}

/// The lengths that a facet allows.
pub(super) fn lengths(datatype: &str, facet: &Facet) -> Result<StepFunction<u128, bool>, RangeError> {
    let length = || amount(facet, u64::MAX).map(u128::from);
    match name(facet) {
        "length" => Ok(StepFunction::between(length()?, length()? + 1)),
        "minLength" => Ok(StepFunction::constant(false).then(length()?, true)),
        "maxLength" => Ok(StepFunction::constant(true).then(length()? + 1, false)),
        _ => Err(RangeError::unknown_facet(datatype, facet)),
    }
}
