//! Turtle and TriG. oxttl tells no positions, so it is fed a token at a time; after an error it starts afresh at the
//! next statement.

use crate::document::Document;
use crate::encoding::NOT_UTF_8;
use crate::error::Failure;
use crate::position::LineCounter;
use memchr::{memchr2, memchr3};
use oxrdf::Quad;
use oxttl::trig::{LowLevelTriGParser, TriGParser};

pub(crate) fn read(document: &mut Document<'_>, text: &[u8]) -> Result<(), Failure> {
    let parser = TriGParser::new().with_base_iri(document.base).map_err(|e| Failure::at(1, e))?.low_level();
    let mut statements = Statements::new(parser);
    let (mut counter, mut offset, mut line) = (LineCounter::new(text), 0, 1);
    while let Some(start) = token_start(text, offset) {
        document.step()?;
        offset = start + token_length(&text[start..]);
        line = counter.line_at(start);
        statements.take(document, &text[start..offset], line);
    }
    statements.finish(document, line);
    Ok(())
}

fn token_start(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        match text.get(at)? {
            b' ' | b'\t' | b'\n' | b'\r' => at += 1,
            b'#' => at += memchr2(b'\n', b'\r', &text[at..])?,
            _ => return Some(at),
        }
    }
}

/// An IRI or a short string that is not closed ends with its line.
fn token_length(text: &[u8]) -> usize {
    match *text {
        [b'<', ..] => memchr3(b'>', b'\n', b'\r', text).map_or(text.len(), |end| end + usize::from(text[end] == b'>')),
        [quote @ (b'"' | b'\''), ..] => {
            let quotes = &[quote; 3][..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
            let mut at = quotes.len();
            while let Some(&byte) = text.get(at) {
                match byte {
                    b'\\' => at += 2,
                    b'\n' | b'\r' if quotes.len() == 1 => return at,
                    _ if byte == quote && text[at..].starts_with(quotes) => return at + quotes.len(),
                    _ => at += 1,
                }
            }
            text.len()
        }
        [b'.', b'0'..=b'9', ..] => word_length(text),
        [b'.' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';' | b',', ..] => 1,
        _ => word_length(text),
    }
}

/// A word does not end in a dot, unless that is escaped.
fn word_length(text: &[u8]) -> usize {
    let (mut at, mut end) = (0, 1);
    while let Some(byte) = text.get(at) {
        match byte {
            b' ' | b'\t' | b'\n' | b'\r' | b'<' | b'"' | b'\'' | b'#' | b';' | b',' => break,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' => break,
            b'.' => at += 1,
            _ => {
                at += 1 + usize::from(*byte == b'\\');
                end = at.min(text.len());
            }
        }
    }
    end
}

/// The number of tokens that follow `token`, not counting a dot, if it starts a directive.
fn directive_length(token: &[u8]) -> Option<u8> {
    let word = token.strip_prefix(b"@").unwrap_or(token);
    word.eq_ignore_ascii_case(b"prefix").then_some(2).or(word.eq_ignore_ascii_case(b"base").then_some(1))
}

/// Whether a string or an IRI was left open, and so took in the dot that ends its line.
fn swallowed_dot(token: &[u8]) -> bool {
    matches!(token.trim_ascii_end(), [b'<' | b'"' | b'\'', .., b'.'])
}

struct Statements<'a> {
    parser: LowLevelTriGParser,
    /// The triples of the current statement, which count only once it is whole.
    pending: Vec<(Quad, u32)>,
    /// The line of a string or `(` whose triple the parser holds back until it has seen more.
    held_line: Option<u32>,
    /// The lines of the open `[`.
    brackets: Vec<u32>,
    /// The latest token of the current statement, which names a graph if `{` follows.
    previous: &'a [u8],
    directive_left: u8,
    open_graph: Option<&'a [u8]>,
    is_skipping: bool,
}

impl<'a> Statements<'a> {
    fn new(parser: LowLevelTriGParser) -> Self {
        Self {
            parser,
            pending: Vec::new(),
            held_line: None,
            brackets: Vec::new(),
            previous: b"",
            directive_left: 0,
            open_graph: None,
            is_skipping: false,
        }
    }

    fn take(&mut self, document: &mut Document<'_>, token: &'a [u8], line: u32) {
        if !self.is_skipping {
            match self.feed(token, line) {
                Ok(()) => return self.advance(document, token, line),
                Err(message) => document.skipped(line, &message),
            }
            self.is_skipping = true;
        }
        let starts_directive = directive_length(token).is_some() && self.open_graph.is_none();
        if token == b"}" && self.open_graph.take().is_some()
            || token == b"."
            || swallowed_dot(token)
            || starts_directive
        {
            self.restart();
            if starts_directive && self.feed(token, line).is_ok() {
                self.advance(document, token, line);
            }
        } else if token == b"{" {
            // A graph whose name is broken is left out whole.
            self.open_graph.get_or_insert(BROKEN_NAME);
        }
    }

    fn feed(&mut self, token: &[u8], line: u32) -> Result<(), String> {
        self.parser.extend_from_slice(token);
        self.parser.extend_from_slice(b"\n");
        let first = self.pending.len();
        while let Some(result) = self.parser.parse_next() {
            let explain =
                |e: oxttl::TurtleSyntaxError| str::from_utf8(token).map_or(NOT_UTF_8, |_| e.message()).to_owned();
            self.pending.push((result.map_err(explain)?, line));
        }
        // The parser would wait for the rest of these, and take the following statements for it.
        match token {
            [b'<', ..] if !token.ends_with(b">") => return Err("the IRI is not closed by '>'".into()),
            [quote @ (b'"' | b'\''), rest @ ..] if !rest.ends_with(&[*quote]) => {
                return Err("the string is not closed".into());
            }
            _ => {}
        }
        let new = &mut self.pending[first..];
        if token == b"]"
            && let Some(opened) = self.brackets.pop()
        {
            new.iter_mut().filter(|(quad, _)| quad.object.is_blank_node()).for_each(|(_, line)| *line = opened);
        }
        // The parser hands out the triples of one token last first.
        new.reverse();
        if let Some((quad, line)) = new.first_mut()
            && let Some(held) = self.held_line.take()
            && (self.previous != b"(" || quad.object.is_blank_node() || token == b")")
        {
            *line = held;
        }
        Ok(())
    }

    fn advance(&mut self, document: &mut Document<'_>, token: &'a [u8], line: u32) {
        let previous = std::mem::replace(&mut self.previous, token);
        match token {
            [b'"' | b'\'' | b'(', ..] => self.held_line = Some(line),
            b"[" => {
                self.held_line = None;
                self.brackets.push(line);
            }
            b"{" => self.open_graph = Some(if previous == b"]" { b"[]" } else { previous }),
            b"." | b"}" => {
                self.pending.drain(..).for_each(|(quad, line)| document.push(quad.as_ref(), line));
                self.open_graph = self.open_graph.filter(|_| token == b".");
                (self.previous, self.held_line) = (b"", None);
            }
            _ if self.directive_left > 0 => {
                self.directive_left -= 1;
                if self.directive_left == 0 {
                    self.previous = b"";
                    if let Some(name) = previous.strip_suffix(b":") {
                        document.declare(self.parser.prefixes().filter(|(known, _)| known.as_bytes() == name));
                    } else if document.declared_base.is_none() {
                        document.declared_base = self.parser.base_iri().map(str::to_owned);
                    }
                }
            }
            _ if previous.is_empty() => self.directive_left = directive_length(token).unwrap_or(0),
            _ => {}
        }
    }

    /// Forgets the current statement, and keeps the prefixes, the base and the open graph.
    fn restart(&mut self) {
        if self.open_graph == Some(BROKEN_NAME) {
            return;
        }
        // The old parser has checked these IRIs.
        let based = self.parser.base_iri().map_or(Ok(TriGParser::new()), |base| TriGParser::new().with_base_iri(base));
        let fresh = based.and_then(|based| {
            self.parser.prefixes().try_fold(based, |parser, (name, iri)| parser.with_prefix(name, iri))
        });
        *self = Self { open_graph: self.open_graph, ..Self::new(fresh.unwrap_or_default().low_level()) };
        if let Some(name) = self.open_graph {
            self.parser.extend_from_slice(name);
            self.parser.extend_from_slice(b" {\n");
        }
    }

    fn finish(mut self, document: &mut Document<'_>, line: u32) {
        self.parser.end();
        if !self.is_skipping && std::iter::from_fn(|| self.parser.parse_next()).any(|result| result.is_err()) {
            let missing = if self.open_graph.is_some() { '}' } else { '.' };
            document.skipped(line, &format!("the file ends before the closing '{missing}'; is it cut short?"));
        }
    }
}

/// No token is a space.
const BROKEN_NAME: &[u8] = b" ";
