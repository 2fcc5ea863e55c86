//! The dates, times and parts of dates of XML Schema 1.1, part 2.

use super::calendar::{SECONDS_IN_DAY, first_day, month_number, month_of};
use super::{Number, Numeral, ParseFailure, split_digits};
use crate::IllTyped;
use crate::error::misshapen;
use std::fmt;

/// Keeps seconds within an `i64`.
const MAX_YEAR_DIGITS: usize = 11;
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MomentKind {
    DateTime,
    Time,
    Date,
    YearMonth,
    Year,
    MonthDay,
    Month,
    Day,
}

impl MomentKind {
    pub(crate) const ALL: [Self; 8] =
        [Self::DateTime, Self::Time, Self::Date, Self::YearMonth, Self::Year, Self::MonthDay, Self::Month, Self::Day];

    /// The year of a value that has none: a leap year. Other missing fields are the first of their range.
    pub(crate) const DEFAULT_YEAR: i64 = 1972;

    /// The name in XML Schema, the layout with one letter for each field, and an example.
    fn form(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::DateTime => ("dateTime", "Y-M-DTh:m:s", "2024-03-09T14:30:00"),
            Self::Time => ("time", "h:m:s", "14:30:00"),
            Self::Date => ("date", "Y-M-D", "2024-03-09"),
            Self::YearMonth => ("gYearMonth", "Y-M", "2024-03"),
            Self::Year => ("gYear", "Y", "2024"),
            Self::MonthDay => ("gMonthDay", "--M-D", "--03-09"),
            Self::Month => ("gMonth", "--M", "--03"),
            Self::Day => ("gDay", "---D", "---09"),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.form().0
    }
}

/// A value of `xsd:dateTime`, `xsd:date`, `xsd:time` or a `g*` type. The time zone is part of its identity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    pub(crate) kind: MomentKind,
    /// Seconds from 1970 to its start: in UTC if it has a time zone, and in local time otherwise.
    pub(crate) instant: Number,
    /// Minutes ahead of UTC.
    pub(crate) offset: Option<i16>,
}

/// The fields of a lexical form, not yet checked against their ranges.
struct Fields<'a> {
    year: Option<Numeral<'a>>,
    month: i64,
    day: i64,
    hour: i64,
    minute: i64,
    second: i64,
    fraction: Option<&'a str>,
    /// Sign, hours and minutes.
    zone: Option<(i64, i64, i64)>,
}

fn two_digits(rest: &mut &str) -> Option<i64> {
    let [tens @ b'0'..=b'9', units @ b'0'..=b'9', ..] = *rest.as_bytes() else { return None };
    *rest = &rest[2..];
    Some(i64::from(tens - b'0') * 10 + i64::from(units - b'0'))
}

impl<'a> Fields<'a> {
    fn read(mut rest: &'a str, layout: &str) -> Option<Self> {
        let mut fields =
            Self { year: None, month: 1, day: 1, hour: 0, minute: 0, second: 0, fraction: None, zone: None };
        for symbol in layout.chars() {
            match symbol {
                'Y' => {
                    let negative = rest.starts_with('-');
                    let (whole, after) = split_digits(&rest[usize::from(negative)..]);
                    if whole.len() < 4 || (whole.len() > 4 && whole.starts_with('0')) {
                        return None;
                    }
                    (fields.year, rest) = (Some(Numeral { negative, whole, fraction: None }), after);
                }
                'M' => fields.month = two_digits(&mut rest)?,
                'D' => fields.day = two_digits(&mut rest)?,
                'h' => fields.hour = two_digits(&mut rest)?,
                'm' => fields.minute = two_digits(&mut rest)?,
                's' => {
                    fields.second = two_digits(&mut rest)?;
                    if let Some((digits, after)) = rest.strip_prefix('.').map(split_digits)
                        && !digits.is_empty()
                    {
                        (fields.fraction, rest) = (Some(digits), after);
                    }
                }
                separator => rest = rest.strip_prefix(separator)?,
            }
        }
        if rest == "Z" {
            fields.zone = Some((1, 0, 0));
        } else if !rest.is_empty() {
            let sign = if rest.starts_with('-') { -1 } else { 1 };
            rest = rest.strip_prefix(['+', '-'])?;
            let hours = two_digits(&mut rest)?;
            rest = rest.strip_prefix(':')?;
            fields.zone = Some((sign, hours, two_digits(&mut rest).filter(|_| rest.is_empty())?));
        }
        Some(fields)
    }

    /// The year. One that is too long is cut to its last digits, which still tell whether it is a leap year.
    fn year(&self) -> i64 {
        self.year.as_ref().map_or(MomentKind::DEFAULT_YEAR, |Numeral { negative, whole, .. }| {
            let digits = whole.bytes().skip(whole.len().saturating_sub(MAX_YEAR_DIGITS));
            digits.fold(0, |year, digit| year * 10 + i64::from(digit - b'0')) * if *negative { -1 } else { 1 }
        })
    }

    /// The day that the fields name.
    fn day(&self) -> Result<i64, IllTyped> {
        if !(1..=12).contains(&self.month) {
            return Err(IllTyped::new(format!("there is no month {:02}; months run from 01 to 12", self.month)));
        }
        let month = month_number(self.year(), self.month);
        let start = first_day(month);
        let (length, name) = (first_day(month + 1) - start, MONTHS[self.month as usize - 1]);
        match self.day {
            0 => Err(IllTyped::new("days start at 01")),
            day if day <= length => Ok(start + day - 1),
            _ if self.year.is_some() => Err(IllTyped::new(format!("{name} {} has {length} days", self.year()))),
            32.. => Err(IllTyped::new("no month has more than 31 days")),
            _ => Err(IllTyped::new(format!("{name} has at most {length} days"))),
        }
    }

    /// The whole seconds since midnight.
    fn time(&self) -> Result<i64, IllTyped> {
        let seconds = (self.hour * 60 + self.minute) * 60 + self.second;
        let on_the_second = self.fraction.is_none_or(|digits| digits.bytes().all(|digit| digit == b'0'));
        if self.minute > 59 || self.second > 59 {
            Err(IllTyped::new("minutes and seconds run from 00 to 59; there are no leap seconds"))
        } else if seconds > SECONDS_IN_DAY || (seconds == SECONDS_IN_DAY && !on_the_second) {
            Err(IllTyped::new("a day ends at 24:00:00"))
        } else {
            Ok(seconds)
        }
    }

    fn offset(&self) -> Result<Option<i16>, IllTyped> {
        match self.zone {
            None => Ok(None),
            Some((sign, hours, minutes)) if minutes < 60 && hours * 60 + minutes <= Moment::MAX_OFFSET => {
                Ok(Some((sign * (hours * 60 + minutes)) as i16))
            }
            Some(_) => Err(IllTyped::new("time zones run from -14:00 to +14:00, with minutes up to 59")),
        }
    }
}

impl Moment {
    /// The furthest a time zone is from UTC, in minutes.
    pub(crate) const MAX_OFFSET: i64 = 14 * 60;

    pub(crate) fn parse(text: &str, kind: MomentKind) -> Result<Self, ParseFailure> {
        let (name, layout, example) = kind.form();
        let fields = Fields::read(text, layout).ok_or_else(|| {
            let fits = MomentKind::ALL.into_iter().find(|other| Fields::read(text, other.form().1).is_some());
            let hint = fits.map(|other| format!("; this has the form of an xsd:{}", other.name())).unwrap_or_default();
            misshapen(text, &format!("write an xsd:{name} like {example}, with Z or +01:00 for a time zone{hint}"))
        })?;
        let (day, time, offset) = (fields.day()?, fields.time()?, fields.offset()?);
        if fields.year.is_some_and(|year| year.whole.len() > MAX_YEAR_DIGITS) {
            return Err(ParseFailure::Oversized);
        }
        let time = if kind == MomentKind::Time { time % SECONDS_IN_DAY } else { time };
        let fraction = Numeral { negative: false, whole: "", fraction: fields.fraction }.value()?;
        let instant = fraction.plus(day * SECONDS_IN_DAY + time - i64::from(offset.unwrap_or(0)) * 60);
        Ok(Self { kind, instant, offset })
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instant, fraction) = self.instant.split_seconds();
        let local = instant + i64::from(self.offset.unwrap_or(0)) * 60;
        let (day, time) = (local.div_euclid(SECONDS_IN_DAY), local.rem_euclid(SECONDS_IN_DAY));
        let month = month_of(day);
        for symbol in self.kind.form().1.chars() {
            match symbol {
                'Y' => write!(f, "{}{:04}", if month < 0 { "-" } else { "" }, month.div_euclid(12).abs()),
                'M' => write!(f, "{:02}", month.rem_euclid(12) + 1),
                'D' => write!(f, "{:02}", day - first_day(month) + 1),
                'h' => write!(f, "{:02}", time / 3600),
                'm' => write!(f, "{:02}", time / 60 % 60),
                's' => write!(f, "{:02}{fraction}", time % 60),
                separator => write!(f, "{separator}"),
            }?;
        }
        match self.offset {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(ahead) => {
                write!(f, "{}{:02}:{:02}", if ahead < 0 { '-' } else { '+' }, ahead.abs() / 60, ahead.abs() % 60)
            }
        }
    }
}
