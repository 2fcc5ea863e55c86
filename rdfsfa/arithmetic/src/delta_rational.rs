//! Numbers with an infinitesimal part, which turn strict bounds into weak ones.

use crate::Rational;

/// `real + delta * δ` for every small enough positive δ.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DeltaRational {
    pub(crate) real: Rational,
    pub(crate) delta: Rational,
}

impl DeltaRational {
    pub(crate) fn new(real: impl Into<Rational>, delta: i8) -> Self {
        Self { real: real.into(), delta: delta.into() }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.delta.is_zero() && self.real.is_int()
    }

    pub(crate) fn floor(&self) -> Self {
        Self::new(if self.delta < Rational::ZERO { self.real.ceil() - 1 } else { self.real.floor() }, 0)
    }

    pub(crate) fn ceil(&self) -> Self {
        Self::new(if self.delta > Rational::ZERO { self.real.floor() + 1 } else { self.real.ceil() }, 0)
    }

    pub(crate) fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.real += factor * &other.real;
        if !other.delta.is_zero() {
            self.delta += factor * &other.delta;
        }
    }

    /// How many steps of size `step` lead from here to `target`.
    pub(crate) fn steps_to(&self, target: &Self, step: &Rational) -> Self {
        Self { real: (&target.real - &self.real) / step, delta: (&target.delta - &self.delta) / step }
    }
}
