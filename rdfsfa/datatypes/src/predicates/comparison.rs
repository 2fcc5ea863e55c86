//! Comparisons of one value with a constant, as the data ranges of OWL 2.

use super::Test;
use crate::vocabulary::{XSD, datatype};
use crate::{DataRange, Facet, Number, RangeError, Value};
use rdfsfa_arithmetic::{Rational, Relation};

/// The pattern that compares with a string grows with the square of its length.
const MAX_CHARACTERS: usize = 100;

impl Test {
    /// The values of `domain` that pass a test of one value; `None` if no facet says that.
    pub(crate) fn as_range(&self, domain: &DataRange) -> Result<Option<DataRange>, RangeError> {
        Ok(Some(match self {
            Self::Bound(relation, Value::String(text)) => strings(*relation, text)?,
            Self::Bound(relation, constant) => bounded(domain, *relation, constant),
            Self::Linear(linear) => {
                match linear.parts() {
                    ([factor], relation, constant) if factor.is_zero() => {
                        if relation.holds(Rational::ZERO.cmp(constant)) { DataRange::Any } else { not(DataRange::Any) }
                    }
                    ([factor], relation, constant) => {
                        let relation = if *factor < Rational::ZERO { relation.reversed() } else { relation };
                        bounded(domain, relation, &Value::Number(Number::from_ratio(constant / factor)))
                    }
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }
}

fn not(range: DataRange) -> DataRange {
    DataRange::ComplementOf(range.into())
}

fn restricted(base: &DataRange, facets: &[&str], value: &Value) -> DataRange {
    let facets = facets.iter().map(|name| Facet::new(format!("{XSD}{name}"), value.clone()));
    DataRange::Restriction(base.clone().into(), facets.collect())
}

fn bounded(domain: &DataRange, relation: Relation, constant: &Value) -> DataRange {
    let facets: &[&str] = match relation {
        Relation::NotEqual => return not(bounded(domain, Relation::Equal, constant)),
        Relation::Equal => &["minInclusive", "maxInclusive"],
        Relation::Less => &["maxExclusive"],
        Relation::AtMost => &["maxInclusive"],
        Relation::Greater => &["minExclusive"],
        Relation::AtLeast => &["minInclusive"],
    };
    restricted(domain, facets, constant)
}

fn strings(relation: Relation, text: &str) -> Result<DataRange, RangeError> {
    let same = DataRange::OneOf([Value::String(text.into())].into());
    match relation {
        Relation::Equal => Ok(same),
        Relation::Greater => strings_after(text),
        Relation::AtLeast => Ok(DataRange::UnionOf([same, strings_after(text)?].into())),
        Relation::NotEqual | Relation::Less | Relation::AtMost => strings(relation.negated(), text).map(not),
    }
}

/// The strings that go on from `text`, or leave it with a greater character.
pub(crate) fn strings_after(text: &str) -> Result<DataRange, RangeError> {
    if text.chars().count() > MAX_CHARACTERS {
        return Err(RangeError::Limit(format!(
            "strings are compared with constants of up to {MAX_CHARACTERS} characters"
        )));
    }
    let (mut prefix, mut ways) = (String::new(), String::new());
    for character in text.chars() {
        let escaped = format!("{}{character}", if r"\|.-^?*+{}()[]".contains(character) { r"\" } else { "" });
        ways += &format!(r"{prefix}[^\t-{escaped}]|");
        prefix += &escaped;
    }
    let pattern = Value::String(format!(r"({ways}{prefix}[\s\S])[\s\S]*").into());
    Ok(restricted(&datatype(XSD, "string"), &["pattern"], &pattern))
}
