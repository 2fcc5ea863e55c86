//! Linear comparisons over `owl:real`, after the W3C note "OWL 2 Data Range Extension: Linear Equations".

use super::formula;
use crate::{RangeError, Value};

use rdfsfa_arithmetic::{Rational, Relation, common_denominator};
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// The predicate that `owlx:arguments` and `owlx:linear` describe. It shows as it was written. Clones are cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear(Arc<Comparison>);

/// `Σ factor · argument  relation  constant`, in whole numbers.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Comparison {
    arguments: Vec<String>,
    text: String,
    factors: Vec<Rational>,
    relation: Relation,
    constant: Rational,
    /// The factors and the constant, if they fit.
    words: Option<(Vec<i64>, i64)>,
}

impl Linear {
    /// Reads a comparison such as `h + l + 2*w <= 15`, whose names are the `arguments`.
    pub fn parse(arguments: &[impl AsRef<str>], text: &str) -> Result<Self, RangeError> {
        let arguments: Vec<_> = arguments.iter().map(AsRef::as_ref).collect();
        let (factors, relation, constant) = formula::parse(&arguments, text)?;
        Ok(Self::written((arguments.into_iter().map(String::from).collect(), text.into()), factors, relation, constant))
    }

    pub(super) fn new(factors: Vec<Rational>, relation: Relation, constant: Rational) -> Self {
        Self::written(Default::default(), factors, relation, constant)
    }

    fn written(
        (arguments, text): (Vec<String>, String),
        mut factors: Vec<Rational>,
        relation: Relation,
        mut constant: Rational,
    ) -> Self {
        let common = Rational::from(common_denominator(factors.iter().chain([&constant])));
        factors.iter_mut().chain([&mut constant]).for_each(|number| *number *= &common);
        let word = |number: &Rational| i64::try_from(number.numerator()).ok();
        let words = factors.iter().map(word).collect::<Option<_>>().zip(word(&constant));
        Self(Arc::new(Comparison { arguments, text, factors, relation, constant, words }))
    }

    /// The names of the arguments, in order.
    pub fn arguments(&self) -> &[String] {
        &self.0.arguments
    }

    pub(super) fn arity(&self) -> usize {
        self.0.factors.len()
    }

    pub(crate) fn parts(&self) -> (&[Rational], Relation, &Rational) {
        (&self.0.factors, self.0.relation, &self.0.constant)
    }

    /// `None` unless all values are numbers.
    pub(super) fn holds(&self, values: &[&Value]) -> Option<bool> {
        Some(self.0.relation.holds(self.compare_words(values).or_else(|| self.compare(values))?))
    }

    fn compare(&self, values: &[&Value]) -> Option<Ordering> {
        let add = |sum, (factor, value): (_, &&Value)| Some(sum + factor * value.as_number()?.to_ratio());
        Some(self.0.factors.iter().zip(values).try_fold(Rational::ZERO, add)?.cmp(&self.0.constant))
    }

    /// The same in machine words; `None` if something doesn't fit.
    fn compare_words(&self, values: &[&Value]) -> Option<Ordering> {
        let (factors, constant) = self.0.words.as_ref()?;
        let shifted =
            |number: i128, by: u8| if by == 0 { Some(number) } else { number.checked_mul(10i128.pow(by.into())) };
        let (mut sum, mut places) = (-i128::from(*constant), 0);
        for (factor, value) in factors.iter().zip(values) {
            let (digits, scale) = value.as_number()?.as_word()?;
            let most = scale.max(places);
            let term = shifted(i128::from(*factor) * i128::from(digits), most - scale)?;
            (sum, places) = (shifted(sum, most - places)?.checked_add(term)?, most);
        }
        Some(sum.cmp(&0))
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;

    #[test]
    fn words_agree_with_fractions() {
        let (mut rng, mut answered) = (fastrand::Rng::with_seed(1), 0);
        let mut number = || {
            let digits = rng.i64(..) >> rng.u32(..64);
            Rational::from(digits) / Rational::from(10i64.pow(rng.u32(..19) >> rng.u32(..5)))
        };
        for _ in 0..3000 {
            let linear = Linear::new(vec![number(), number()], Relation::Less, number());
            let [left, right] = [number(), number()].map(|ratio| Value::Number(Number::from_ratio(ratio)));
            if let Some(order) = linear.compare_words(&[&left, &right]) {
                assert_eq!(Some(order), linear.compare(&[&left, &right]), "{linear:?} of {left:?}, {right:?}");
                answered += 1;
            }
        }
        assert!(answered > 300);
    }
}
