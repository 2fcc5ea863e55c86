//! JSON-LD. A triple's line is how far the parser had read when it gave the triple.

use crate::document::Document;
use crate::error::Failure;
use crate::position::LineCounter;
use oxjsonld::{JsonLdParseError, JsonLdParser, JsonLdProfile};
use rdfsfa_budget::Budget;
use std::cell::Cell;
use std::io::{self, Read};

const MAX_DEPTH: usize = 128;

pub(crate) fn read(document: &mut Document<'_>, text: &str) -> Result<(), Failure> {
    check_depth(text.as_bytes())?;
    let parser = JsonLdParser::new().with_base_iri(document.base).map_err(|e| Failure::at(1, e))?;
    // Streaming gives better lines, but refuses keys in some orders.
    parse(document, text, parser.clone().with_profile(JsonLdProfile::Streaming))
        .or_else(|_| parse(document, text, parser))
}

/// Adds nothing to the graph unless all is well.
fn parse(document: &mut Document<'_>, text: &str, parser: JsonLdParser) -> Result<(), Failure> {
    let (offset, mut counter) = (Cell::new(0), LineCounter::new(text.as_bytes()));
    let input = LineByLine { text: text.as_bytes(), offset: &offset, budget: document.budget };
    let mut parser = parser.for_reader(input).with_load_document_callback(|url, _| {
        Err(format!("the network is never used: put the content of <{url}> in the file's \"@context\"").into())
    });
    let (mut quads, mut prefixes) = (Vec::new(), Vec::new());
    while let Some(result) = parser.next() {
        document.step()?;
        let line = counter.line_at(offset.get().saturating_sub(1));
        match result {
            Ok(quad) => quads.push((quad, line)),
            Err(JsonLdParseError::Syntax(error)) => {
                return Err(Failure::at(error.location().map_or(line, |at| at.start.line as u32 + 1), error));
            }
            Err(JsonLdParseError::Io(error)) => {
                return Err(document.budget.check().map_or_else(Failure::from, |()| error.into()));
            }
        }
        if quads.len() == 1 {
            prefixes.extend(parser.prefixes().map(|(name, iri)| (name.to_owned(), iri.to_owned())));
            document.declared_base = parser.base_iri().map(str::to_owned);
        }
    }
    if quads.is_empty() && text.contains(':') && !text.contains("\"@") {
        return Err(Failure::at(1, "this is JSON, but not JSON-LD: it has no \"@context\""));
    }
    document.declare(prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str())).chain(parser.prefixes()));
    quads.iter().try_for_each(|(quad, line)| {
        document.push(quad.as_ref(), *line);
        document.step()
    })
}

fn check_depth(text: &[u8]) -> Result<(), Failure> {
    let (mut depth, mut in_string, mut bytes) = (0usize, false, text.iter().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Failure::at(
                LineCounter::new(text).line_at(at),
                format!("JSON is nested more than {MAX_DEPTH} deep"),
            ));
        }
    }
    Ok(())
}

struct LineByLine<'a> {
    text: &'a [u8],
    offset: &'a Cell<usize>,
    budget: &'a Budget,
}

impl Read for LineByLine<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.budget.check().map_err(io::Error::other)?;
        let rest = &self.text[self.offset.get()..];
        let rest = &rest[..rest.len().min(buffer.len())];
        let count = memchr::memchr2(b'\n', b'\r', rest).map_or(rest.len(), |end| end + 1);
        buffer[..count].copy_from_slice(&rest[..count]);
        self.offset.set(self.offset.get() + count);
        Ok(count)
    }
}
