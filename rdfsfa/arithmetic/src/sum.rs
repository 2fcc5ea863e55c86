//! Sparse linear forms.

use crate::Rational;
use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use std::collections::BTreeMap;

/// The coefficient of each variable. None is zero.
pub(crate) type Sum = BTreeMap<usize, Rational>;

pub(crate) fn unit(variable: usize) -> Sum {
    Sum::from([(variable, Rational::ONE)])
}

pub(crate) fn add_term(sum: &mut Sum, variable: usize, coefficient: Rational) {
    let total = sum.entry(variable).or_default();
    *total += coefficient;
    if total.is_zero() {
        sum.remove(&variable);
    }
}

pub(crate) fn add_multiple(sum: &mut Sum, factor: &Rational, other: &Sum) {
    for (&variable, coefficient) in other {
        add_term(sum, variable, factor * coefficient);
    }
}

/// The sum as a factor times a form with coprime integer coefficients, of which the first is positive.
pub(crate) fn factored(sum: &Sum) -> (Rational, Sum) {
    let Some(first) = sum.values().next() else { return (Rational::ONE, Sum::new()) };
    let (mut above, mut below) = (UBig::ZERO, UBig::ONE);
    for coefficient in sum.values() {
        above = (&above).gcd(coefficient.numerator());
        below = coefficient.denominator() / (&below).gcd(coefficient.denominator()) * below;
    }
    let factor = Rational::from_parts(IBig::from_parts(first.sign(), above), below);
    let form = sum.iter().map(|(&variable, coefficient)| (variable, coefficient / &factor)).collect();
    (factor, form)
}
