//! `xsd:float` and `xsd:double` of XML Schema 1.1, part 2: IEEE 754 numbers of both widths.

use super::Numeral;
use crate::IllTyped;
use crate::error::misshapen;
use crate::vocabulary::{XSD, typed};
use oxrdf::Literal;

/// An `xsd:float` or an `xsd:double`. The two zeros differ, and there is one NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Floating {
    pub(crate) double: bool,
    /// The place in order: +0 is 0, -0 is -1, neighbours differ by one, and NaN follows INF.
    pub(crate) rank: i64,
}

impl Floating {
    /// The rank of INF. That of -INF is its bitwise complement.
    pub(crate) fn infinity(double: bool) -> i64 {
        if double { f64::INFINITY.to_bits() as i64 } else { f32::INFINITY.to_bits().into() }
    }

    pub(crate) fn is_nan(self) -> bool {
        self.rank > Self::infinity(self.double)
    }

    /// The rank, but with both zeros at 0.
    pub(crate) fn place(self) -> i64 {
        self.rank + i64::from(self.rank < 0)
    }

    pub(crate) fn to_f64(self) -> f64 {
        let bits = self.place().unsigned_abs();
        let magnitude = if self.double { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() };
        if self.rank < 0 { -magnitude } else { magnitude }
    }

    /// The nearest double, or float.
    pub(crate) fn from_f64(number: f64, double: bool) -> Self {
        let bits = if double { number.abs().to_bits() as i64 } else { (number.abs() as f32).to_bits().into() };
        let rank = if number.is_sign_negative() { !bits } else { bits };
        Self { double, rank: if number.is_nan() { Self::infinity(double) + 1 } else { rank } }
    }

    pub(crate) fn parse(text: &str, double: bool) -> Result<Self, IllTyped> {
        let (negative, unsigned) = super::split_sign(text);
        let magnitude = match unsigned {
            _ if text == "NaN" => Some(Self::infinity(double) + 1),
            "INF" => Some(Self::infinity(double)),
            _ if Numeral::read(text.split(['e', 'E']).next().unwrap_or(text)).is_none() => None,
            _ if double => unsigned.parse().ok().map(|number: f64| number.to_bits() as i64),
            _ => unsigned.parse().ok().map(|number: f32| number.to_bits().into()),
        };
        match magnitude {
            Some(magnitude) => Ok(Self { double, rank: if negative { !magnitude } else { magnitude } }),
            None if text.contains(',') => Err(IllTyped::new("use a point, not a comma, and no thousands separator")),
            None => Err(misshapen(text, "write a number such as 1.5 or -2E10, or INF, -INF or NaN")),
        }
    }

    pub(super) fn to_literal(self) -> Literal {
        let (sign, bits) = if self.rank < 0 { ("-", !self.rank) } else { ("", self.rank) };
        let mut magnitude = match self.double {
            _ if self.is_nan() => "NaN".into(),
            _ if bits == Self::infinity(self.double) => "INF".into(),
            true => format!("{:E}", f64::from_bits(bits as u64)),
            false => format!("{:E}", f32::from_bits(bits as u32)),
        };
        if !magnitude.contains('.') {
            magnitude = magnitude.replace('E', ".0E");
        }
        typed(format!("{sign}{magnitude}"), XSD, if self.double { "double" } else { "float" })
    }
}
