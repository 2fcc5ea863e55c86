//! Dates, times and the `g*` types: one value space for each kind.

use super::facets::{self, Bound, Cut, Line};
use crate::values::MomentKind;
use crate::values::calendar::{SECONDS_IN_DAY, first_day, month_number, month_of};
use crate::vocabulary::{XSD, iris, local_name};
use crate::{Checker, Facet, IllTyped, MANY, Moment, Number, RangeError, Value};
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};

const STAMP: &str = "dateTimeStamp";

pub(super) struct Moments(pub(super) MomentKind);

/// The instants of the values with a time zone, whichever it is, and of those without.
pub(super) struct Instants {
    pub(super) zoned: Line,
    pub(super) local: Line,
}

impl Instants {
    fn all(zoned: bool, local: bool) -> Self {
        Self { zoned: Line::constant(zoned), local: Line::constant(local) }
    }
}

impl Checker for Moments {
    type Set = Instants;

    fn datatypes(&self) -> Vec<String> {
        iris(XSD, [self.0.name()].into_iter().chain((self.0 == MomentKind::DateTime).then_some(STAMP)))
    }

    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let text = literal.value();
        let value = Moment::parse(text, self.0).map(Value::Moment).or_else(|unread| unread.settle(literal))?;
        let has_zone = || text.rsplit('T').next().is_some_and(|time| time.contains(['Z', '+', '-']));
        if literal.datatype().as_str().ends_with(STAMP) && !has_zone() {
            return Err(IllTyped::new("an xsd:dateTimeStamp needs a time zone, such as Z or +01:00"));
        }
        Ok(value)
    }

    fn owns(&self, value: &Value) -> bool {
        matches!(value, Value::Moment(moment) if moment.kind == self.0)
    }

    fn datatype(&self, iri: &str) -> Instants {
        Instants::all(true, local_name(iri) != STAMP)
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Instants, RangeError> {
        if facets::name(facet) == "explicitTimezone" {
            return match &facet.value {
                Value::String(rule) if matches!(&**rule, "required" | "prohibited" | "optional") => {
                    Ok(Instants::all(&**rule != "prohibited", &**rule != "required"))
                }
                _ => Err(RangeError::facet_value(facet, "\"required\", \"prohibited\" or \"optional\"")),
            };
        }
        let bound = Bound::of(datatype, facet)?;
        let at = match &facet.value {
            Value::Moment(at) if at.kind == self.0 => at,
            _ => return Err(RangeError::facet_value(facet, format!("an xsd:{}", self.0.name()))),
        };
        // A value with a time zone and one without are ordered only if every time zone gives that order.
        let margin = Moment::MAX_OFFSET * if bound.lower { 60 } else { -60 };
        let (alike, unlike) = (bound.line(at.instant.clone()), bound.exclusive().line(at.instant.plus(margin)));
        let (zoned, local) = if at.offset.is_some() { (alike, unlike) } else { (unlike, alike) };
        Ok(Instants { zoned, local })
    }

    fn contains(&self, set: &Instants, value: &Value) -> bool {
        let Value::Moment(moment) = value else { return false };
        if moment.offset.is_some() { &set.zoned } else { &set.local }.holds(&moment.instant)
    }

    fn complement(&self, set: &Instants) -> Instants {
        Instants { zoned: set.zoned.not(), local: set.local.not() }
    }

    fn intersection(&self, left: &Instants, right: &Instants, _: &Budget) -> Result<Instants, Undecided> {
        Ok(Instants { zoned: left.zoned.and(&right.zoned), local: left.local.and(&right.local) })
    }

    fn count(&self, set: &Instants, budget: &Budget) -> Result<u128, Undecided> {
        let mut total = self.count_in_zone(&set.local, 0);
        if set.zoned.intervals().next().is_none() {
            return Ok(total);
        }
        for offset in -Moment::MAX_OFFSET..=Moment::MAX_OFFSET {
            if total == MANY {
                break;
            }
            if offset % 128 == 0 {
                budget.check()?;
            }
            total = total.saturating_add(self.count_in_zone(&set.zoned, offset * 60));
        }
        Ok(total)
    }
}

impl Moments {
    /// How many values of the time zone that is `ahead` seconds ahead of UTC start at one of the instants.
    fn count_in_zone(&self, instants: &Line, ahead: i64) -> u128 {
        let origin = first_day(month_number(MomentKind::DEFAULT_YEAR, 1)) * SECONDS_IN_DAY;
        let days = match self.0 {
            MomentKind::DateTime => return instants.count_dense(),
            MomentKind::Date | MomentKind::YearMonth | MomentKind::Year => return self.count_discrete(instants, ahead),
            MomentKind::Time => 1,
            MomentKind::Day => 31,
            MomentKind::MonthDay | MomentKind::Month => 366,
        };
        let cut = |local: i64| Cut::below(Number::integer((local - ahead).into()));
        let instants = instants.and(&Line::between(cut(origin), cut(origin + days * SECONDS_IN_DAY)));
        if self.0 == MomentKind::Time { instants.count_dense() } else { self.count_discrete(&instants, ahead) }
    }

    fn count_discrete(&self, instants: &Line, ahead: i64) -> u128 {
        // The number of the last day, month or year that starts before the cut.
        let rank = |cut: &Cut| {
            let excluded = !cut.above && cut.at.scale() == Some(0);
            let day = (cut.at.whole_seconds() + ahead - i64::from(excluded)).div_euclid(SECONDS_IN_DAY);
            match self.0 {
                MomentKind::Year => month_of(day).div_euclid(12),
                MomentKind::YearMonth | MomentKind::Month => month_of(day),
                _ => day,
            }
        };
        let size = |(start, end): (Option<&Cut>, Option<&Cut>)| Some(rank(end?).abs_diff(rank(start?)).into());
        instants.intervals().map(|interval| size(interval).unwrap_or(MANY)).fold(0, u128::saturating_add)
    }
}
