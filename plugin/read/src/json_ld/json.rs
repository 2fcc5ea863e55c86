//! JSON (RFC 8259) as a tree that knows the line of each key and value.

use crate::error::Failure;
use crate::position::LineCounter;
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use rdfsfa_budget::Budget;
use std::borrow::Cow;

const MAX_DEPTH: usize = 128;

pub(super) struct Json<'t> {
    pub(super) line: u32,
    pub(super) value: Value<'t>,
}

pub(super) enum Value<'t> {
    Null,
    Boolean(bool),
    /// As it was written.
    Number(Cow<'t, str>),
    String(Cow<'t, str>),
    Array(Box<[Json<'t>]>),
    /// A key may repeat.
    Object(Box<[Member<'t>]>),
}

pub(super) struct Member<'t> {
    pub(super) key: Cow<'t, str>,
    pub(super) line: u32,
    pub(super) value: Json<'t>,
}

impl<'t> Json<'t> {
    pub(super) fn as_str(&self) -> Option<&str> {
        if let Value::String(text) = &self.value { Some(text) } else { None }
    }

    pub(super) fn as_bool(&self) -> Option<bool> {
        if let Value::Boolean(truth) = self.value { Some(truth) } else { None }
    }

    pub(super) fn as_object(&self) -> Option<&[Member<'t>]> {
        if let Value::Object(members) = &self.value { Some(members) } else { None }
    }

    /// The items of an array, or else the value alone.
    pub(super) fn items(&self) -> &[Self] {
        if let Value::Array(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    pub(super) fn is_array(&self) -> bool {
        matches!(self.value, Value::Array(_))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.as_object()?.iter().rfind(|member| member.key == key).map(|member| &member.value)
    }
}

pub(super) fn parse<'t>(text: &'t str, budget: &Budget) -> Result<Json<'t>, Failure> {
    let (text, parser) = (text.as_bytes(), LowLevelJsonParser::new());
    let mut events = Events { text, offset: 0, count: 0, parser, lines: LineCounter::new(text), budget };
    let first = events.next()?;
    let json = events.value(first, 0)?;
    // Anything but the end is an error.
    events.next()?;
    Ok(json)
}

struct Events<'t, 'b> {
    text: &'t [u8],
    offset: usize,
    count: u32,
    parser: LowLevelJsonParser,
    lines: LineCounter<'t>,
    budget: &'b Budget,
}

impl<'t> Events<'t, '_> {
    /// No token holds a line end, so the line at its end is its line.
    fn next(&mut self) -> Result<(JsonEvent<'t>, u32), Failure> {
        self.count = self.count.wrapping_add(1);
        if self.count.is_multiple_of(4096) {
            self.budget.check()?;
        }
        loop {
            let result = self.parser.parse_next(&self.text[self.offset..], true);
            self.offset += result.consumed_bytes;
            match result.event {
                Some(Ok(event)) => return Ok((event, self.lines.line_at(self.offset))),
                Some(Err(error)) => {
                    let line = self.lines.line_at(error.location().start.offset as usize);
                    return Err(Failure::at(line, format!("this is not valid JSON: {}", error.message())));
                }
                None => {}
            }
        }
    }

    fn value(&mut self, (event, line): (JsonEvent<'t>, u32), depth: usize) -> Result<Json<'t>, Failure> {
        let value = match event {
            JsonEvent::Null => Value::Null,
            JsonEvent::Boolean(truth) => Value::Boolean(truth),
            JsonEvent::Number(number) => Value::Number(number),
            JsonEvent::String(text) => Value::String(text),
            JsonEvent::StartArray | JsonEvent::StartObject if depth >= MAX_DEPTH => {
                return Err(Failure::at(line, format!("JSON is nested more than {MAX_DEPTH} deep")));
            }
            JsonEvent::StartArray => {
                let mut items = Vec::new();
                loop {
                    match self.next()? {
                        (JsonEvent::EndArray, _) => break Value::Array(items.into()),
                        first => items.push(self.value(first, depth + 1)?),
                    }
                }
            }
            JsonEvent::StartObject => {
                let mut members = Vec::new();
                while let (JsonEvent::ObjectKey(key), line) = self.next()? {
                    let first = self.next()?;
                    members.push(Member { key, line, value: self.value(first, depth + 1)? });
                }
                Value::Object(members.into())
            }
            _ => return Err(Failure::at(line, "this is not valid JSON: a value is missing")),
        };
        Ok(Json { line, value })
    }
}
