//! `xsd:hexBinary` and `xsd:base64Binary`, which are disjoint.

use super::facets;
use crate::error::misshapen;
use crate::step_function::StepFunction;
use crate::vocabulary::{XSD, iris};
use crate::{Checker, Facet, IllTyped, MANY, RangeError, Value};
use base64::prelude::{BASE64_STANDARD, Engine};
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};

pub(super) enum Binary {
    Hex,
    Base64,
}

fn hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    text.as_bytes().chunks(2).map(|pair| Some((digit(pair.first()?)? * 16 + digit(pair.get(1)?)?) as u8)).collect()
}

/// Single spaces may stand between the characters.
fn base64(text: &str) -> Option<Vec<u8>> {
    let well_spaced = text.is_empty() || text.split(' ').all(|run| !run.is_empty());
    BASE64_STANDARD.decode(text.replace(' ', "")).ok().filter(|_| well_spaced)
}

impl Checker for Binary {
    /// The lengths, in octets.
    type Set = StepFunction<u128, bool>;

    fn datatypes(&self) -> Vec<String> {
        iris(XSD, [if matches!(self, Self::Hex) { "hexBinary" } else { "base64Binary" }])
    }

    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let text = literal.value();
        match self {
            Self::Hex => hex(text)
                .map(|bytes| Value::HexBinary(bytes.into()))
                .ok_or_else(|| misshapen(text, "write two hexadecimal digits for each byte, like 0FB7")),
            Self::Base64 => base64(text).map(|bytes| Value::Base64Binary(bytes.into())).ok_or_else(|| {
                misshapen(
                    text,
                    "write Base64 on one line, in groups of four from A-Z, a-z, 0-9, + and /, padded with =",
                )
            }),
        }
    }

    fn owns(&self, value: &Value) -> bool {
        matches!((self, value), (Self::Hex, Value::HexBinary(_)) | (Self::Base64, Value::Base64Binary(_)))
    }

    fn datatype(&self, _: &str) -> Self::Set {
        StepFunction::constant(true)
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Self::Set, RangeError> {
        facets::lengths(datatype, facet)
    }

    fn contains(&self, set: &Self::Set, value: &Value) -> bool {
        matches!(value, Value::HexBinary(bytes) | Value::Base64Binary(bytes) if *set.at(&(bytes.len() as u128)))
    }

    fn complement(&self, set: &Self::Set) -> Self::Set {
        set.not()
    }

    fn intersection(&self, left: &Self::Set, right: &Self::Set, _: &Budget) -> Result<Self::Set, Undecided> {
        Ok(left.and(right))
    }

    fn count(&self, set: &Self::Set, _: &Budget) -> Result<u128, Undecided> {
        let sizes = set.intervals().map(|(start, end)| match end {
            Some(end @ ..=16) => (*start.unwrap_or(&0)..*end).map(|length| 1 << (8 * length)).sum(),
            _ => MANY,
        });
        Ok(sizes.fold(0, u128::saturating_add))
    }
}
