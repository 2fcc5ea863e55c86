//! Exact rational numbers, with short decimals kept in a machine word.

use super::{ParseFailure, split_digits, split_sign};
use crate::vocabulary::{OWL, XSD, typed};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use oxrdf::Literal;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// Reducing a fraction takes quadratic time, so longer numerals stay opaque.
const MAX_DIGITS: usize = 100_000;
const MAX_SMALL_SCALE: usize = 18;

/// A rational number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(Form);

/// Each number has one form: `Small` wherever it fits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// `digits / 10^scale`, with the least scale.
    Small { digits: i64, scale: u8 },
    /// The number and its scale.
    Big(Arc<(RBig, Option<usize>)>),
}

pub(crate) fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10u8).pow(exponent)
}

impl Number {
    pub(crate) const ZERO: Self = Self(Form::Small { digits: 0, scale: 0 });

    pub(crate) fn integer(value: i128) -> Self {
        Self::scaled(value, 0)
    }

    /// `digits / 10^scale`, where `scale` is the least that serves.
    fn scaled(digits: i128, scale: u8) -> Self {
        match digits.try_into() {
            Ok(digits) => Self(Form::Small { digits, scale }),
            Err(_) => Self::from_ratio(RBig::from_parts(digits.into(), power_of_ten(scale.into()))),
        }
    }

    pub(crate) fn from_ratio(ratio: RBig) -> Self {
        // A fraction in lowest terms is a decimal when its denominator is 2^a 5^b, and then has max(a, b) places.
        let twos = ratio.denominator().trailing_zeros().unwrap_or(0);
        let mut rest = ratio.denominator() >> twos;
        let fives = rest.remove(&UBig::from(5u8)).unwrap_or(0);
        let scale = rest.is_one().then_some(twos.max(fives));
        if let Some(scale @ ..=MAX_SMALL_SCALE) = scale
            && let Ok(digits) = i64::try_from(ratio.numerator() * power_of_ten(scale) / ratio.denominator())
        {
            return Self(Form::Small { digits, scale: scale as u8 });
        }
        Self(Form::Big(Arc::new((ratio, scale))))
    }

    pub(crate) fn to_ratio(&self) -> RBig {
        match &self.0 {
            Form::Small { digits, scale } => RBig::from_parts((*digits).into(), power_of_ten((*scale).into())),
            Form::Big(big) => big.0.clone(),
        }
    }

    /// The digits and the scale, if they fit machine words.
    pub(crate) fn as_word(&self) -> Option<(i64, u8)> {
        if let Form::Small { digits, scale } = self.0 { Some((digits, scale)) } else { None }
    }

    /// How many digits follow the point; `None` if they never end.
    pub(crate) fn scale(&self) -> Option<usize> {
        match &self.0 {
            Form::Small { scale, .. } => Some((*scale).into()),
            Form::Big(big) => big.1,
        }
    }

    /// The greatest integer that is not above the number, if it fits.
    pub(crate) fn floor(&self) -> Option<i128> {
        match &self.0 {
            Form::Small { digits, scale } => Some(digits.div_euclid(10i64.pow((*scale).into())).into()),
            Form::Big(big) => big.0.floor().try_into().ok(),
        }
    }

    pub(crate) fn plus(&self, whole: i64) -> Self {
        match &self.0 {
            Form::Small { digits, scale } => {
                Self::scaled(i128::from(*digits) + i128::from(whole) * 10i128.pow((*scale).into()), *scale)
            }
            Form::Big(big) => Self::from_ratio(&big.0 + IBig::from(whole)),
        }
    }

    pub(crate) fn negated(&self) -> Self {
        match &self.0 {
            Form::Small { digits, scale } => Self::scaled(-i128::from(*digits), *scale),
            Form::Big(big) => Self::from_ratio(-&big.0),
        }
    }

    /// The whole part of a number of seconds, and the rest as it is written after them, such as ".25".
    pub(crate) fn split_seconds(&self) -> (i64, String) {
        let whole = self.whole_seconds();
        (whole, self.plus(-whole).to_string().split_off(1))
    }

    /// The floor of a number of seconds, which the guards on years and durations keep within range.
    pub(crate) fn whole_seconds(&self) -> i64 {
        self.floor().and_then(|whole| whole.try_into().ok()).expect("dates and durations are bounded")
    }

    pub(super) fn to_literal(&self) -> Literal {
        match self.scale() {
            Some(0) => typed(self.to_string(), XSD, "integer"),
            Some(_) => typed(self.to_string(), XSD, "decimal"),
            None => typed(self.to_string(), OWL, "rational"),
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Small { digits: a, scale: s }, Form::Small { digits: b, scale: t }) if s == t => a.cmp(b),
            (Form::Small { digits: a, scale: s }, Form::Small { digits: b, scale: t }) => {
                let widen = |digits: i64, by: u8| i128::from(digits) * i128::from(10i64.pow(by.into()));
                widen(*a, *t).cmp(&widen(*b, *s))
            }
            _ => self.to_ratio().cmp(&other.to_ratio()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, scale) = match &self.0 {
            Form::Small { digits, scale } => (digits.to_string(), usize::from(*scale)),
            Form::Big(big) => match &**big {
                (ratio, None) => return write!(f, "{}/{}", ratio.numerator(), ratio.denominator()),
                (ratio, Some(scale)) => {
                    ((ratio.numerator() * power_of_ten(*scale) / ratio.denominator()).to_string(), *scale)
                }
            },
        };
        if scale == 0 {
            return f.write_str(&digits);
        }
        let (negative, digits) = split_sign(&digits);
        let padded = "0".repeat((scale + 1).saturating_sub(digits.len())) + digits;
        let (whole, fraction) = padded.split_at(padded.len() - scale);
        write!(f, "{}{whole}.{fraction}", if negative { "-" } else { "" })
    }
}

/// A decimal numeral, taken apart.
pub(crate) struct Numeral<'a> {
    pub(crate) negative: bool,
    pub(crate) whole: &'a str,
    /// The digits after the point, if there is a point.
    pub(crate) fraction: Option<&'a str>,
}

impl<'a> Numeral<'a> {
    /// Reads all of `text` as an optional sign, digits and an optional point.
    pub(crate) fn read(text: &'a str) -> Option<Self> {
        let (negative, rest) = split_sign(text);
        let (whole, rest) = split_digits(rest);
        let (fraction, rest) = match rest.strip_prefix('.').map(split_digits) {
            Some((fraction, rest)) => (Some(fraction), rest),
            None => (None, rest),
        };
        let has_digits = !whole.is_empty() || fraction.is_some_and(|digits| !digits.is_empty());
        (has_digits && rest.is_empty()).then_some(Self { negative, whole, fraction })
    }

    pub(crate) fn value(&self) -> Result<Number, ParseFailure> {
        let whole = self.whole.trim_start_matches('0');
        let fraction = self.fraction.unwrap_or("").trim_end_matches('0');
        let magnitude = match whole.len() + fraction.len() {
            ..=MAX_SMALL_SCALE => {
                let digits = whole.bytes().chain(fraction.bytes()).fold(0, |n, digit| n * 10 + i64::from(digit - b'0'));
                Number(Form::Small { digits, scale: fraction.len() as u8 })
            }
            length if length <= MAX_DIGITS => {
                let digits: IBig = [whole, fraction].concat().parse().expect("a numeral holds only digits");
                Number::from_ratio(RBig::from_parts(digits, power_of_ten(fraction.len())))
            }
            _ => return Err(ParseFailure::Oversized),
        };
        Ok(if self.negative { magnitude.negated() } else { magnitude })
    }
}
