//! The arithmetic of SWRL's built-ins, after [XPath's functions and operators](https://www.w3.org/TR/xpath-functions/):
//! exact, unless an argument is a float or a double.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};
use rdfsfa_budget::Undecided;
use rdfsfa_datatypes::Value;
use rdfsfa_graph::vocab::owl;
use std::cmp::Ordering;

/// A power with more binary digits than this is not worked out.
const MOST_BITS: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(super) enum Number {
    Exact(RBig),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Plus,
    Minus,
    Abs,
    Ceiling,
    Floor,
    Round,
    RoundHalfToEven,
    Sin,
    Cos,
    Tan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Mod,
    Pow,
}

impl Number {
    pub(super) fn of(value: &Value) -> Option<Self> {
        let literal = matches!(value, Value::Number(_) | Value::Floating(_)).then(|| value.to_literal())?;
        let text = literal.value();
        Some(match literal.datatype() {
            xsd::FLOAT => Self::Float(text.parse().ok()?),
            xsd::DOUBLE => Self::Double(text.parse().ok()?),
            _ => Self::Exact(match text.split_once('.') {
                Some((whole, part)) => {
                    RBig::from_parts(format!("{whole}{part}").parse().ok()?, UBig::from(10_u8).pow(part.len()))
                }
                None => text.parse().ok()?,
            }),
        })
    }

    /// As an `owl:rational` if it is exact, which the caller turns into the value's usual spelling.
    pub(super) fn to_literal(&self) -> Literal {
        match self {
            Self::Exact(number) => Literal::new_typed_literal(
                format!("{}/{}", number.numerator(), number.denominator()),
                NamedNode::new_unchecked(format!("{}rational", owl::NAMESPACE)),
            ),
            Self::Float(number) => (*number).into(),
            Self::Double(number) => (*number).into(),
        }
    }

    pub(super) fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(number) => number.to_f64().value(),
            Self::Float(number) => f64::from(*number),
            Self::Double(number) => *number,
        }
    }

    /// Both as floating-point numbers of the wider type among them, and a function that makes one of that type.
    fn promoted(&self, other: &Self) -> (f64, f64, fn(f64) -> Self) {
        if [self, other].iter().any(|number| matches!(number, Self::Double(_))) {
            return (self.to_f64(), other.to_f64(), Self::Double);
        }
        let narrow = |number: &Self| {
            if let Self::Exact(exact) = number { f64::from(exact.to_f32().value()) } else { number.to_f64() }
        };
        (narrow(self), narrow(other), |number| Self::Float(number as f32))
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        if let (Self::Exact(a), Self::Exact(b)) = (self, other) {
            return Some(a.cmp(b));
        }
        let (a, b, _) = self.promoted(other);
        a.partial_cmp(&b)
    }

    pub(super) fn unary(&self, operation: Unary) -> Self {
        let (x, _, make) = self.promoted(self);
        let half = || RBig::from_parts(IBig::ONE, UBig::from(2_u8));
        match (operation, self) {
            (Unary::Plus, _) => self.clone(),
            (Unary::Sin, _) => Self::Double(self.to_f64().sin()),
            (Unary::Cos, _) => Self::Double(self.to_f64().cos()),
            (Unary::Tan, _) => Self::Double(self.to_f64().tan()),
            (Unary::Minus, Self::Exact(x)) => Self::Exact(-x),
            (Unary::Abs, Self::Exact(x)) => Self::Exact(x.clone().max(-x)),
            (Unary::Ceiling, Self::Exact(x)) => Self::Exact(x.ceil().into()),
            (Unary::Floor, Self::Exact(x)) => Self::Exact(x.floor().into()),
            (Unary::Round, Self::Exact(x)) => Self::Exact((x + half()).floor().into()),
            (Unary::RoundHalfToEven, Self::Exact(x)) => {
                let up = (x + half()).floor();
                let is_odd_tie = RBig::from(up.clone()) - x == half() && &up % 2_u8 != 0_u8;
                Self::Exact((up - IBig::from(is_odd_tie)).into())
            }
            (Unary::Minus, _) => make(-x),
            (Unary::Abs, _) => make(x.abs()),
            (Unary::Ceiling, _) => make(x.ceil()),
            (Unary::Floor, _) => make(x.floor()),
            (Unary::Round, _) => make(if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() }),
            (Unary::RoundHalfToEven, _) => make(x.round_ties_even()),
        }
    }

    /// None for an exact division by zero.
    pub(super) fn binary(&self, operation: Binary, other: &Self) -> Result<Option<Self>, Undecided> {
        let (Self::Exact(a), Self::Exact(b)) = (self, other) else {
            let (a, b, make) = self.promoted(other);
            return Ok(match operation {
                Binary::Add => Some(make(a + b)),
                Binary::Subtract => Some(make(a - b)),
                Binary::Multiply => Some(make(a * b)),
                Binary::Divide => Some(make(a / b)),
                Binary::IntegerDivide => RBig::try_from((a / b).trunc()).ok().map(Self::Exact),
                Binary::Mod => Some(make(a % b)),
                Binary::Pow => Some(make(a.powf(b))),
            });
        };
        let quotient = || (!b.is_zero()).then(|| a / b);
        let exact = match operation {
            Binary::Add => Some(a + b),
            Binary::Subtract => Some(a - b),
            Binary::Multiply => Some(a * b),
            Binary::Divide => quotient(),
            Binary::IntegerDivide => quotient().map(|quotient| quotient.trunc().into()),
            Binary::Mod => quotient().map(|quotient| a - b * quotient.trunc()),
            Binary::Pow if b.is_int() => power(a, b.numerator())?,
            Binary::Pow => return Ok(Some(Self::Double(self.to_f64().powf(other.to_f64())))),
        };
        Ok(exact.map(Self::Exact))
    }
}

fn power(base: &RBig, exponent: &IBig) -> Result<Option<RBig>, Undecided> {
    use dashu_int::ops::{BitTest, UnsignedAbs};
    let bits = base.numerator().bit_len().max(base.denominator().bit_len());
    let times = usize::try_from(exponent.unsigned_abs()).ok().filter(|times| times.saturating_mul(bits) <= MOST_BITS);
    let times =
        times.ok_or_else(|| Undecided::Limit(format!("swrlb:pow would give more than {MOST_BITS} binary digits")))?;
    let power = RBig::from_parts(base.numerator().pow(times), base.denominator().pow(times));
    Ok(if *exponent >= IBig::ZERO { Some(power) } else { (!power.is_zero()).then(|| RBig::ONE / power) })
}
