//! Any statement. oxttl tells no positions, so it is fed a token at a time; after an error it starts afresh at the next
//! statement.

use super::error::{TurtleError, is_about_datatype};
use super::plain::Namespaces;
use super::rdf_12::{TripleTerms, as_short_string, is_version};
use crate::document::Document;
use crate::error::Failure;
use oxrdf::Quad;
use oxttl::trig::{LowLevelTriGParser, TriGParser};

/// The number of tokens that follow `token`, not counting a dot, if it starts a directive.
fn directive_length(token: &[u8]) -> Option<u8> {
    let word = token.strip_prefix(b"@").unwrap_or(token);
    word.eq_ignore_ascii_case(b"prefix")
        .then_some(2)
        .or((word.eq_ignore_ascii_case(b"base") || is_version(token)).then_some(1))
}

/// Whether a string or an IRI was left open, and so took in the dot that ends its line.
fn swallowed_dot(token: &[u8]) -> bool {
    matches!(token.trim_ascii_end(), [b'<' | b'"' | b'\'', .., b'.'])
}

pub(super) struct Statements {
    parser: LowLevelTriGParser,
    namespaces: Namespaces,
    current: Current,
    open_graph: Option<Vec<u8>>,
    /// The line of the latest token.
    line: u32,
    is_skipping: bool,
}

#[derive(Default)]
struct Current {
    /// Its triples, which count only once it is whole.
    pending: Vec<(Quad, u32)>,
    /// The line of a string, `(` or `~` whose triple the parser holds back until it has seen more.
    held_line: Option<u32>,
    /// The lines of the open `[`.
    brackets: Vec<u32>,
    /// The open `(` and `{|`.
    open_lists: usize,
    triple_terms: TripleTerms,
    /// Whether the latest token was the `[` of an anonymous reifier.
    opens_reifier: bool,
    /// Its latest token, which names a graph if `{` follows.
    previous: Vec<u8>,
    directive_left: u8,
    needs_dot: bool,
}

impl Statements {
    pub(super) fn new(base: &str) -> Result<Self, Failure> {
        let parser = TriGParser::new().with_base_iri(base).map_err(|e| Failure::at(1, e))?.low_level();
        let (namespaces, current) = Default::default();
        Ok(Self { parser, namespaces, current, open_graph: None, line: 1, is_skipping: false })
    }

    fn is_within(&self) -> bool {
        self.is_skipping || !self.current.previous.is_empty()
    }

    /// The prefixes, if a statement of the default graph can start here.
    pub(super) fn between(&self) -> Option<&Namespaces> {
        (!self.is_within() && self.open_graph.is_none()).then_some(&self.namespaces)
    }

    pub(super) fn depth(&self) -> usize {
        self.current.brackets.len() + self.current.open_lists
    }

    pub(super) fn is_nested(&self) -> bool {
        self.depth() > 0 || self.open_graph.is_some() || self.current.directive_left > 0
    }

    /// Gives up any statement that has begun.
    pub(super) fn break_off(&mut self, document: &mut Document<'_>) {
        if self.is_within() && self.open_graph.is_none() {
            if !self.is_skipping {
                document.skipped(self.line, "the statement is cut short, or lacks its closing '.'");
            }
            self.restart();
        }
    }

    pub(super) fn take(&mut self, document: &mut Document<'_>, token: &[u8], line: u32) {
        self.line = line;
        if !self.is_skipping {
            match self.feed(token, line) {
                Ok(()) => return self.advance(document, token, line),
                Err(error) => document.skipped(line, error),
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
            self.open_graph.get_or_insert_with(|| BROKEN_NAME.to_vec());
        }
    }

    fn feed(&mut self, token: &[u8], line: u32) -> Result<(), TurtleError> {
        self.current.triple_terms.take(token)?;
        self.spell(token)?;
        self.parser.extend_from_slice(b"\n");
        let first = self.current.pending.len();
        while let Some(result) = self.parser.parse_next() {
            if result.as_ref().is_err_and(is_about_datatype) {
                continue;
            }
            let explain = |error| str::from_utf8(token).map_or(TurtleError::NotUtf8, |_| TurtleError::Parser(error));
            self.current.pending.push((result.map_err(explain)?, line));
        }
        // The parser would wait for the rest of these, and take the following statements for it.
        match token {
            b"<<" | b"<<(" => {}
            [b'<', ..] if !token.ends_with(b">") => return Err(TurtleError::OpenIri),
            [quote @ (b'"' | b'\''), rest @ ..] if !rest.ends_with(&[*quote]) => {
                return Err(TurtleError::OpenString);
            }
            _ => {}
        }
        let new = &mut self.current.pending[first..];
        if token == b"]"
            && let Some(opened) = self.current.brackets.pop()
        {
            new.iter_mut().filter(|(quad, _)| quad.object.is_blank_node()).for_each(|(_, line)| *line = opened);
        }
        // The parser hands out the triples of one token last first.
        new.reverse();
        if let Some((quad, line)) = new.first_mut()
            && let Some(held) = self.current.held_line.take()
            && (self.current.previous != b"(" || quad.object.is_blank_node() || token == b")")
        {
            *line = held;
        }
        Ok(())
    }

    /// Gives the parser the token, or the same in other words where oxttl departs from the grammar of RDF 1.2.
    fn spell(&mut self, token: &[u8]) -> Result<(), TurtleError> {
        let Self { parser, current, .. } = self;
        match (&current.previous[..], token) {
            // `~ []` is `~` alone.
            (b"~", b"[") => current.opens_reifier = true,
            (_, b"]") if current.opens_reifier => current.opens_reifier = false,
            _ if current.opens_reifier => return Err(TurtleError::ReifierWithProperties),
            // A reifier serves only the first annotation block after it.
            (b"|}", b"{|") => parser.extend_from_slice(b"~ {|"),
            (b">>", b"}") => parser.extend_from_slice(b". }"),
            _ => {
                let short = current.triple_terms.is_open().then(|| as_short_string(token)).flatten();
                parser.extend_from_slice(short.as_deref().unwrap_or(token));
            }
        }
        Ok(())
    }

    fn advance(&mut self, document: &mut Document<'_>, token: &[u8], line: u32) {
        let current = &mut self.current;
        let previous = std::mem::replace(&mut current.previous, token.to_vec());
        match token {
            [b'"' | b'\'', ..] if is_version(&previous) => {
                current.directive_left = 0;
                if !current.needs_dot {
                    current.previous.clear();
                }
            }
            [b'"' | b'\'', ..] if current.triple_terms.is_open() => {}
            b"~" => current.held_line = Some(line),
            b"{|" => current.open_lists += 1,
            [b'"' | b'\'' | b'(', ..] => {
                current.held_line = Some(line);
                current.open_lists += usize::from(token == b"(");
            }
            b")" | b"|}" => current.open_lists = current.open_lists.saturating_sub(1),
            b"[" => {
                current.held_line = None;
                current.brackets.push(line);
            }
            b"{" => self.open_graph = Some(if previous == b"]" { b"[]".to_vec() } else { previous }),
            b"." | b"}" => {
                std::mem::take(current).pending.into_iter().for_each(|(quad, line)| document.push(quad.as_ref(), line));
                self.open_graph.take_if(|_| token == b"}");
            }
            _ if current.directive_left > 0 => {
                current.directive_left -= 1;
                if current.directive_left == 0 {
                    if !current.needs_dot {
                        current.previous.clear();
                    }
                    if let Some(name) = previous.strip_suffix(b":") {
                        let declared = || self.parser.prefixes().filter(|(known, _)| known.as_bytes() == name);
                        self.namespaces.extend(declared().map(|(name, iri)| (name.to_owned(), iri.to_owned())));
                        document.declare(declared());
                    } else if document.declared_base.is_none() {
                        document.declared_base = self.parser.base_iri().map(str::to_owned);
                    }
                }
            }
            _ if previous.is_empty() => {
                (current.directive_left, current.needs_dot) = (directive_length(token).unwrap_or(0), token[0] == b'@');
            }
            _ => {}
        }
    }

    /// Forgets the current statement, and keeps the prefixes, the base and the open graph.
    fn restart(&mut self) {
        if self.open_graph.as_deref() == Some(BROKEN_NAME) {
            return;
        }
        // The old parser has checked these IRIs.
        let based = self.parser.base_iri().map_or(Ok(TriGParser::new()), |base| TriGParser::new().with_base_iri(base));
        let fresh = based.and_then(|based| {
            self.parser.prefixes().try_fold(based, |parser, (name, iri)| parser.with_prefix(name, iri))
        });
        (self.parser, self.current, self.is_skipping) =
            (fresh.unwrap_or_default().low_level(), Current::default(), false);
        if let Some(name) = &self.open_graph {
            self.parser.extend_from_slice(name);
            self.parser.extend_from_slice(b" {\n");
        }
    }

    pub(super) fn finish(mut self, document: &mut Document<'_>) {
        self.parser.end();
        if !self.is_skipping && std::iter::from_fn(|| self.parser.parse_next()).any(|result| result.is_err()) {
            let missing = if self.open_graph.is_some() { '}' } else { '.' };
            document.skipped(self.line, format!("the file ends before the closing '{missing}'; is it cut short?"));
        }
    }
}

/// No token is a space.
const BROKEN_NAME: &[u8] = b" ";
