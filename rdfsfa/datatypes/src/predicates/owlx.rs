//! The predicates of the `owlx:` namespace, read from their IRIs.

use super::{Arity, Linear, Operation, Supported, Test};
use crate::vocabulary::{OWLX, XSD, datatype, short, typed};
use crate::{Datatypes, RangeError, Value};
use rdfsfa_arithmetic::{Rational, Relation};

const NUMBERS: [&str; 4] = ["integer", "decimal", "float", "double"];
const OTHERS: [&str; 3] = ["string", "date", "dateTime"];
/// What stands between the name of a predicate and its constant.
const PARAMETER: &str = "x=";

#[derive(Clone, Copy)]
enum Family {
    Comparison(Relation),
    Arithmetic(Operation),
}

const FAMILIES: [(&str, Family); 8] = [
    ("Equality", Family::Comparison(Relation::Equal)),
    ("Inequality", Family::Comparison(Relation::NotEqual)),
    ("LessThan", Family::Comparison(Relation::Less)),
    ("GreaterThan", Family::Comparison(Relation::Greater)),
    ("LessThanOrEqualTo", Family::Comparison(Relation::AtMost)),
    ("GreaterThanOrEqualTo", Family::Comparison(Relation::AtLeast)),
    ("Addition", Family::Arithmetic(Operation::Add)),
    ("Multiplication", Family::Arithmetic(Operation::Multiply)),
];

impl Family {
    fn arity(self, has_constant: bool) -> Arity {
        match self {
            Self::Comparison(_) => Arity::Exactly(if has_constant { 1 } else { 2 }),
            Self::Arithmetic(_) if has_constant => Arity::Exactly(2),
            Self::Arithmetic(_) => Arity::AtLeast(3),
        }
    }
}

/// Each predicate's datatype, the rest of its name, and its family.
fn all() -> impl Iterator<Item = (&'static str, &'static str, Family)> {
    let pairs = NUMBERS.into_iter().chain(OTHERS).flat_map(|kind| FAMILIES.map(|(name, family)| (kind, name, family)));
    pairs.filter(|(kind, _, family)| NUMBERS.contains(kind) || matches!(family, Family::Comparison(_)))
}

pub(crate) fn list() -> impl Iterator<Item = (String, Arity)> {
    all().flat_map(|(kind, name, family)| {
        ["", PARAMETER].map(|end| (format!("{OWLX}{kind}{name}{end}"), family.arity(!end.is_empty())))
    })
}

/// The datatype, the family, and the constant as it is written.
fn split(iri: &str) -> Option<(&'static str, Family, Option<&str>)> {
    let local = iri.strip_prefix(OWLX)?;
    let (local, constant) = local.split_once(PARAMETER).map_or((local, None), |(local, text)| (local, Some(text)));
    let (kind, _, family) = all().find(|(kind, name, _)| local.strip_prefix(kind) == Some(name))?;
    Some((kind, family, constant))
}

/// The name of the datatype that a predicate is about.
pub(crate) fn kind(iri: &str) -> Option<&'static str> {
    split(iri).map(|(kind, ..)| kind)
}

pub(super) fn read(datatypes: &Datatypes, iri: &str, length: usize) -> Result<Option<Supported>, RangeError> {
    let Some((kind, family, text)) = split(iri) else { return Ok(None) };
    let name = short(iri);
    let fault = |reason: &str| RangeError::Predicate(format!("the constant of {name} is not an xsd:{kind}: {reason}"));
    let constant = text.map(|text| {
        let text = percent_decoded(text).ok_or_else(|| fault("its % escapes are not UTF-8"))?;
        match datatypes.value(typed(text, XSD, kind).as_ref()) {
            Ok(value) if value.is_opaque() => Err(RangeError::Limit("a predicate's constant is too long".into())),
            value => value.map_err(|error| fault(&error.to_string())),
        }
    });
    let constant = constant.transpose()?;
    let arity = family.arity(constant.is_some());
    let is_exact = matches!(kind, "integer" | "decimal");
    let equation = |factors: Vec<Rational>, constant| Test::Linear(Linear::new(factors, Relation::Equal, constant));
    let mut truth = true;
    let test = match (family, constant) {
        (Family::Comparison(relation), None) if is_exact => {
            Test::Linear(Linear::new(vec![1.into(), (-1).into()], relation, 0.into()))
        }
        (Family::Comparison(mut relation), constant) => {
            // Values that have no order are unequal, so inequality is no relation of order.
            if relation == Relation::NotEqual {
                (relation, truth) = (Relation::Equal, false);
            }
            constant.map_or(Test::Order(relation), |constant| Test::Bound(relation, constant))
        }
        (Family::Arithmetic(Operation::Add), Some(Value::Number(term))) => {
            equation(vec![1.into(), (-1).into()], term.to_ratio())
        }
        (Family::Arithmetic(Operation::Multiply), Some(Value::Number(factor))) => {
            equation(vec![1.into(), -factor.to_ratio()], 0.into())
        }
        (Family::Arithmetic(Operation::Add), None) if is_exact => {
            equation((0..length).map(|position| if position == 0 { 1 } else { -1 }.into()).collect(), 0.into())
        }
        (Family::Arithmetic(Operation::Multiply), None) if is_exact => Test::Product,
        (Family::Arithmetic(operation), constant) => Test::Floating(operation, constant),
    };
    Ok(Some(Supported { name, arity, domain: vec![datatype(XSD, kind); length], test, truth }))
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (code, rest) = part.split_at_checked(2)?;
        bytes.push(code.chars().try_fold(0, |byte, digit| Some(byte * 16 + digit.to_digit(16)? as u8))?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
