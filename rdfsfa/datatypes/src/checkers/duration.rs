//! Durations, whose order is partial: a month is neither longer nor shorter than 30 days.

use super::facets::{Bound, Line};
use crate::values::calendar::{SECONDS_IN_DAY, first_day, month_number};
use crate::vocabulary::{XSD, iris, local_name};
use crate::{Checker, Duration, Facet, IllTyped, MANY, Number, RangeError, Value};
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};
use std::sync::Arc;

/// Counting goes month by month, up to this many on each side of zero.
const MAX_COUNTED_MONTHS: i64 = 1_200_000;

/// XML Schema orders two durations when adding them to each of these months gives the same order.
const REFERENCE_MONTHS: [i64; 4] =
    [month_number(1696, 9), month_number(1697, 2), month_number(1903, 3), month_number(1903, 7)];

pub(super) struct Durations;

/// A condition on durations.
#[derive(Clone)]
pub(super) enum Condition {
    NoMonths,
    NoSeconds,
    Bounded(Bound, Duration),
    All(Arc<[Condition]>),
    Not(Arc<Condition>),
}

impl Condition {
    /// The seconds that meet the condition together with these months, whatever their sign.
    fn seconds(&self, months: i64) -> Line {
        match self {
            Self::NoMonths => Line::constant(months == 0),
            Self::NoSeconds => Line::point(Number::ZERO),
            Self::Bounded(bound, at) if at.months == months => bound.line(at.seconds.clone()),
            Self::Bounded(bound, at) => {
                let gaps = REFERENCE_MONTHS.map(|start| first_day(start + at.months) - first_day(start + months));
                let hardest = gaps.into_iter().fold(gaps[0], if bound.lower { i64::max } else { i64::min });
                bound.exclusive().line(at.seconds.plus(hardest * SECONDS_IN_DAY))
            }
            Self::All(parts) => parts.iter().fold(Line::constant(true), |line, part| line.and(&part.seconds(months))),
            Self::Not(inner) => inner.seconds(months).not(),
        }
    }

    /// A number of months that is longer than every bound.
    fn horizon(&self) -> i64 {
        match self {
            Self::NoMonths | Self::NoSeconds => 1,
            Self::Bounded(_, at) => at.months.abs() + at.seconds.whole_seconds().abs() / (28 * SECONDS_IN_DAY) + 2,
            Self::All(parts) => parts.iter().map(Self::horizon).fold(1, i64::max),
            Self::Not(inner) => inner.horizon(),
        }
    }

    fn count_with(&self, months: i64) -> u128 {
        let same_sign = match months {
            0 => Line::constant(true),
            _ => Bound { lower: months > 0, inclusive: true }.line(Number::ZERO),
        };
        self.seconds(months).and(&same_sign).count_dense()
    }

    fn conjuncts(&self) -> &[Self] {
        if let Self::All(parts) = self { parts } else { std::slice::from_ref(self) }
    }
}

impl Checker for Durations {
    type Set = Condition;

    fn datatypes(&self) -> Vec<String> {
        iris(XSD, ["duration", "yearMonthDuration", "dayTimeDuration"])
    }

    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let duration = Duration::parse(literal.value(), local_name(literal.datatype().as_str()));
        duration.map(Value::Duration).or_else(|unread| unread.settle(literal))
    }

    fn owns(&self, value: &Value) -> bool {
        matches!(value, Value::Duration(_))
    }

    fn datatype(&self, iri: &str) -> Condition {
        match local_name(iri) {
            "yearMonthDuration" => Condition::NoSeconds,
            "dayTimeDuration" => Condition::NoMonths,
            _ => Condition::All(Arc::default()),
        }
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Condition, RangeError> {
        match (Bound::of(datatype, facet)?, &facet.value) {
            (bound, Value::Duration(at)) => Ok(Condition::Bounded(bound, at.clone())),
            _ => Err(RangeError::facet_value(facet, "a duration")),
        }
    }

    fn contains(&self, set: &Condition, value: &Value) -> bool {
        matches!(value, Value::Duration(duration) if set.seconds(duration.months).holds(&duration.seconds))
    }

    fn complement(&self, set: &Condition) -> Condition {
        match set {
            Condition::Not(inner) => Condition::clone(inner),
            _ => Condition::Not(Arc::new(set.clone())),
        }
    }

    fn intersection(&self, left: &Condition, right: &Condition, _: &Budget) -> Result<Condition, Undecided> {
        Ok(Condition::All([left.conjuncts(), right.conjuncts()].concat().into()))
    }

    fn count(&self, set: &Condition, budget: &Budget) -> Result<u128, Undecided> {
        // From the horizon on, all months are alike.
        let horizon = set.horizon();
        if set.count_with(horizon) > 0 || set.count_with(-horizon) > 0 {
            return Ok(MANY);
        }
        let mut total = set.count_with(0);
        for months in 1..horizon {
            if total == MANY {
                break;
            }
            if months > MAX_COUNTED_MONTHS {
                let years = MAX_COUNTED_MONTHS / 12;
                return Err(Undecided::Limit(format!("durations are counted only up to {years} years")));
            }
            budget.check()?;
            total = total.saturating_add(set.count_with(months)).saturating_add(set.count_with(-months));
        }
        Ok(total)
    }
}
