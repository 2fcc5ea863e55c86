//! JSON-LD. A triple's line is how far the parser had read when it gave the triple.

use crate::document::Document;
use crate::error::Failure;
use crate::position::LineCounter;
use crate::text::{Delimiter, Text};
use crate::{imports, iri};
use foldhash::HashMap;
use oxjsonld::{JsonLdParseError, JsonLdParser, JsonLdProfile, JsonLdRemoteDocument};
use rdfsfa_budget::Budget;
use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const MAX_DEPTH: usize = 128;
const MAX_CONTEXT_BYTES: usize = 16 << 20;
/// Contexts that each name several others could multiply without end.
const MAX_CONTEXTS: usize = 1_000;

/// Where the contexts that a document names may come from.
#[derive(Clone, Default)]
pub(crate) struct Contexts {
    /// By the key of the IRI.
    given: HashMap<String, PathBuf>,
    /// Text that is no file itself, such as the body of a request, must not reach any.
    may_name_files: bool,
    count: Arc<AtomicUsize>,
}

impl Contexts {
    pub(crate) fn new(given: HashMap<String, PathBuf>, may_name_files: bool) -> Self {
        Self { given, may_name_files, count: Arc::default() }
    }

    fn read(&self, url: &str) -> Result<Vec<u8>, String> {
        let local = || iri::local_path(url).filter(|_| self.may_name_files && url.starts_with("file:"));
        let path = self
            .given
            .get(&imports::key(url))
            .cloned()
            .or_else(local)
            .ok_or_else(|| format!("the network is never used: save <{url}>, and pass --import {url}=FILE"))?;
        let read = || {
            if !path.is_file() {
                return Err(Failure::at(1, "there is no such file"));
            }
            let is_within =
                |size| size <= MAX_CONTEXT_BYTES && self.count.fetch_add(1, Ordering::Relaxed) < MAX_CONTEXTS;
            let admit = |size| {
                is_within(size).then_some(()).ok_or_else(|| Failure::at(1, "contexts are too large or too many"))
            };
            let bytes = Text::open(File::open(&path)?)?.whole(Delimiter::Quote, admit)?;
            check_depth(&bytes).map(|()| bytes)
        };
        read().map_err(|failure| format!("{}: {failure}", path.display()))
    }
}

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
    let contexts = document.contexts.clone();
    let mut parser = parser.for_reader(input).with_load_document_callback(move |url, _| {
        Ok(JsonLdRemoteDocument { document: contexts.read(url)?, document_url: url.to_owned() })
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
