//! `xsd:float` and `xsd:double`: finite sets, counted by rank.

use super::facets::Bound;
use crate::step_function::StepFunction;
use crate::vocabulary::{XSD, iris, short};
use crate::{Checker, Facet, Floating, IllTyped, RangeError, Value};
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};

pub(super) struct Floats {
    pub(super) double: bool,
}

impl Checker for Floats {
    type Set = StepFunction<i64, bool>;

    fn datatypes(&self) -> Vec<String> {
        iris(XSD, [if self.double { "double" } else { "float" }])
    }

    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        Floating::parse(literal.value(), self.double).map(Value::Floating)
    }

    fn owns(&self, value: &Value) -> bool {
        matches!(value, Value::Floating(number) if number.double == self.double)
    }

    fn datatype(&self, _: &str) -> Self::Set {
        StepFunction::constant(true)
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Self::Set, RangeError> {
        let bound = Bound::of(datatype, facet)?;
        let (first, last) = match facet.value {
            Value::Floating(at) if at.double == self.double => match at.rank {
                // Nothing compares with NaN, and the two zeros compare equal.
                _ if at.is_nan() => return Ok(StepFunction::constant(false)),
                -1 | 0 => (-1, 0),
                rank => (rank, rank),
            },
            _ => return Err(RangeError::facet_value(facet, format!("an {}", short(datatype)))),
        };
        let cut = if bound.lower == bound.inclusive { first } else { last + 1 };
        let infinity = Floating::infinity(self.double);
        Ok(if bound.lower { StepFunction::between(cut, infinity + 1) } else { StepFunction::between(!infinity, cut) })
    }

    fn contains(&self, set: &Self::Set, value: &Value) -> bool {
        matches!(value, Value::Floating(number) if *set.at(&number.rank))
    }

    fn complement(&self, set: &Self::Set) -> Self::Set {
        set.not()
    }

    fn intersection(&self, left: &Self::Set, right: &Self::Set, _: &Budget) -> Result<Self::Set, Undecided> {
        Ok(left.and(right))
    }

    fn count(&self, set: &Self::Set, _: &Budget) -> Result<u128, Undecided> {
        let infinity = Floating::infinity(self.double);
        let (first, after_nan) = (!infinity, infinity + 2);
        Ok(set
            .intervals()
            .map(|(start, end)| u128::from(end.unwrap_or(&after_nan).abs_diff(*start.unwrap_or(&first))))
            .sum())
    }
}
