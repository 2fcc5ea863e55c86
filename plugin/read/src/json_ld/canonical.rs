//! Canonical lexical forms: of numbers (JSON-LD 1.1 API, 8.6) and of JSON literals (RFC 8785).

use super::json::{Json, Value};
use std::fmt::Write;

/// From 10^21 on, a whole number is a double.
const MAX_INTEGER_DIGITS: i64 = 21;

pub(super) enum Number {
    Integer(String),
    Double(String),
}

/// The number `0.digits × 10^point`. Zero has no digits.
struct Decimal {
    sign: &'static str,
    digits: String,
    point: i64,
}

impl Decimal {
    fn of(number: &str) -> Option<Self> {
        let (sign, unsigned) = number.strip_prefix('-').map_or(("", number), |unsigned| ("-", unsigned));
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let point = i64::from(exponent.parse::<i32>().ok()?) + significant.len() as i64 - fraction.len() as i64;
        Some(Self { sign, digits: significant.trim_end_matches('0').to_owned(), point })
    }

    fn as_integer(&self) -> Option<String> {
        if self.digits.is_empty() {
            return Some("0".to_owned());
        }
        let is_whole = (self.digits.len() as i64..=MAX_INTEGER_DIGITS).contains(&self.point);
        is_whole.then(|| format!("{}{:0<width$}", self.sign, self.digits, width = self.point as usize))
    }
}

/// All digits are kept, so that a long identifier or a value typed as `xsd:decimal` is not rounded.
pub(super) fn number(written: &str, is_double: bool) -> Number {
    let Some(decimal) = Decimal::of(written) else { return Number::Double(written.to_owned()) };
    if let Some(integer) = decimal.as_integer().filter(|_| !is_double) {
        return Number::Integer(integer);
    }
    Number::Double(match decimal.digits.split_at_checked(1) {
        None => "0.0E0".to_owned(),
        Some((first, rest)) => format!("{}{first}.{rest:0<1}E{}", decimal.sign, decimal.point - 1),
    })
}

pub(super) fn json(json: &Json<'_>) -> String {
    let mut out = String::new();
    write_json(&mut out, json);
    out
}

fn write_json(out: &mut String, json: &Json<'_>) {
    match &json.value {
        Value::Null => out.push_str("null"),
        Value::Boolean(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Value::Number(number) => out.push_str(ecmascript(number).as_deref().unwrap_or(number)),
        Value::String(text) => write_string(out, text),
        Value::Array(items) => {
            out.push('[');
            for (position, item) in items.iter().enumerate() {
                out.extend((position > 0).then_some(','));
                write_json(out, item);
            }
            out.push(']');
        }
        Value::Object(members) => {
            let mut members: Vec<_> = members.iter().collect();
            members.sort_by(|a, b| a.key.encode_utf16().cmp(b.key.encode_utf16()));
            out.push('{');
            for (position, member) in members.into_iter().enumerate() {
                out.extend((position > 0).then_some(','));
                write_string(out, &member.key);
                out.push(':');
                write_json(out, &member.value);
            }
            out.push('}');
        }
    }
}

/// The number as ECMAScript prints it, unless it is too large for a double.
fn ecmascript(written: &str) -> Option<String> {
    let value = written.parse::<f64>().ok().filter(|value| value.is_finite())?;
    let scientific = format!("{value:e}");
    Some(match value.abs() {
        0.0 => "0".to_owned(),
        1e-6..1e21 => value.to_string(),
        ..1.0 => scientific,
        _ => scientific.replace('e', "e+"),
    })
}

fn write_string(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\u{8}' => out.push_str("\\b"),
            '\t' => out.push_str("\\t"),
            '\n' => out.push_str("\\n"),
            '\u{c}' => out.push_str("\\f"),
            '\r' => out.push_str("\\r"),
            ..' ' => _ = write!(out, "\\u{:04x}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out.push('"');
}
