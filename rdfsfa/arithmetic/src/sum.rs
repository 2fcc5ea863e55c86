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

/// The least number that makes each of them an integer when multiplied with it.
pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> UBig {
    numbers.into_iter().map(Rational::denominator).fold(UBig::ONE, |common, next| next / (&common).gcd(next) * common)
}

/// The sum as a factor times a form with coprime integer coefficients, of which the first is positive.
pub(crate) fn factored(sum: &Sum) -> (Rational, Sum) {
    let Some(first) = sum.values().next() else { return (Rational::ONE, Sum::new()) };
    let above = sum.values().fold(UBig::ZERO, |divisor, coefficient| (&divisor).gcd(coefficient.numerator()));
    let factor = Rational::from_parts(IBig::from_parts(first.sign(), above), common_denominator(sum.values()));
    let form = sum.iter().map(|(&variable, coefficient)| (variable, coefficient / &factor)).collect();
    (factor, form)
}
