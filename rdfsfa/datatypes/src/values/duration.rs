//! The durations of XML Schema 1.1, part 2.

use super::calendar::SECONDS_IN_DAY;
use super::{Number, Numeral, ParseFailure};
use crate::error::misshapen;
use std::fmt;

/// These keep a duration, in seconds, within an `i64`.
const MAX_MONTHS: i128 = 10i128.pow(12);
const MAX_SECONDS: i128 = 10i128.pow(18);

/// A value of `xsd:duration`: months and seconds, never of opposite signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Duration {
    pub(crate) months: i64,
    pub(crate) seconds: Number,
}

/// Reads numerals that are each followed by their unit, in the order of `units`.
fn fields(mut rest: &str, units: [char; 3]) -> Option<[Option<Numeral<'_>>; 3]> {
    let mut fields = [None, None, None];
    for (field, unit) in fields.iter_mut().zip(units) {
        let (digits, after) = rest.split_at(rest.bytes().take_while(|b| b.is_ascii_digit() || *b == b'.').count());
        if let Some(after) = after.strip_prefix(unit) {
            *field = Some(Numeral::read(digits).filter(|numeral| unit == 'S' || numeral.fraction.is_none())?);
            rest = after;
        }
    }
    rest.is_empty().then_some(fields)
}

/// The whole parts of the fields, each times its weight. It saturates.
fn total(fields: &[Option<Numeral<'_>>; 3], weights: [i128; 3]) -> i128 {
    fields.iter().zip(weights).fold(0, |sum: i128, (field, weight)| {
        let digits = field.as_ref().map_or("", |numeral| numeral.whole).bytes();
        let amount = digits.fold(0, |n: i128, digit| n.saturating_mul(10).saturating_add((digit - b'0').into()));
        sum.saturating_add(amount.saturating_mul(weight))
    })
}

impl Duration {
    /// `name` is that of `xsd:duration` or of a type derived from it.
    pub(crate) fn parse(text: &str, name: &str) -> Result<Self, ParseFailure> {
        let read = || {
            let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
            let (date, time) = body.split_once('T').unwrap_or((body, ""));
            let fits = match name {
                "yearMonthDuration" => !body.contains(['D', 'T']),
                "dayTimeDuration" => !date.contains(['Y', 'M']),
                _ => true,
            };
            let complete = !body.is_empty() && !body.ends_with('T');
            (fits && complete).then_some((fields(date, ['Y', 'M', 'D'])?, fields(time, ['H', 'M', 'S'])?))
        };
        let (date, time) = read().ok_or_else(|| match name {
            "yearMonthDuration" => misshapen(text, "write years and months only, like P1Y6M"),
            "dayTimeDuration" => misshapen(text, "write days and time only, like P3DT4H5M6.5S"),
            _ => {
                misshapen(text, "write a duration like P1Y2M3DT4H5M6.5S: no weeks, and a fraction only in the seconds")
            }
        })?;
        let months = total(&date, [12, 1, 0]);
        let whole = total(&date, [0, 0, SECONDS_IN_DAY.into()]).saturating_add(total(&time, [3600, 60, 1]));
        if months > MAX_MONTHS || whole > MAX_SECONDS {
            return Err(ParseFailure::Oversized);
        }
        let fraction = time[2].as_ref().and_then(|seconds| seconds.fraction);
        let (months, seconds) =
            (months as i64, Numeral { negative: false, whole: "", fraction }.value()?.plus(whole as i64));
        Ok(if text.starts_with('-') {
            Self { months: -months, seconds: seconds.negated() }
        } else {
            Self { months, seconds }
        })
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let negative = self.months < 0 || self.seconds < Number::ZERO;
        let (whole, fraction) = if negative { self.seconds.negated() } else { self.seconds.clone() }.split_seconds();
        let months = self.months.abs();
        let spell = |fields: &[(i64, char)]| -> String {
            fields.iter().filter(|field| field.0 > 0).map(|(amount, unit)| format!("{amount}{unit}")).collect()
        };
        let date = spell(&[(months / 12, 'Y'), (months % 12, 'M'), (whole / SECONDS_IN_DAY, 'D')]);
        let mut time = spell(&[(whole / 3600 % 24, 'H'), (whole / 60 % 60, 'M')]);
        if whole % 60 > 0 || !fraction.is_empty() || (date.is_empty() && time.is_empty()) {
            time += &format!("{}{fraction}S", whole % 60);
        }
        write!(f, "{}P{date}{}{time}", if negative { "-" } else { "" }, if time.is_empty() { "" } else { "T" })
    }
}
