//! [N-Triples](https://www.w3.org/TR/rdf12-n-triples/) and [N-Quads](https://www.w3.org/TR/rdf12-n-quads/). Threads cut
//! lines into terms and check those; one interns them, in the order of the file.
//! oxttl reads each line that is not of the plain shape.

use super::error::{TurtleError, is_about_datatype};
use super::rdf_12;
use super::shape::{Shape, shape};
use crate::document::Document;
use crate::encoding::{NOT_UTF_8, UTF_8_MARK};
use crate::error::Failure;
use crate::iri;
use crate::position::lines;
use crate::text::{Block, Text};
use foldhash::{HashMap, HashMapExt};
use memchr::{memchr, memchr2};
use oxrdf::{GraphName, LiteralRef, NamedNodeRef, Quad, QuadRef};
use oxttl::{NQuadsParser, NTriplesParser};
use rdfsfa_budget::threads;
use rdfsfa_graph::vocab::xsd;
use rdfsfa_graph::{TermId, Triple};

const CHUNK_BYTES: usize = 64 << 10;

/// Whole lines, whose terms are numbered so that each is interned once.
struct Chunk<'a> {
    lines: Vec<(&'a [u8], Shape<u32>)>,
    terms: Vec<Option<Plain<'a>>>,
}

impl<'a> Chunk<'a> {
    fn scan(bytes: &'a [u8]) -> Self {
        let mut terms = Vec::with_capacity(bytes.len() / 256);
        let mut numbers = HashMap::with_capacity(bytes.len() / 256);
        let mut number = |term: &'a [u8]| {
            *numbers.entry(term).or_insert_with(|| {
                terms.push(Plain::of(term));
                terms.len() as u32 - 1
            })
        };
        // Lines in a row often share their subject.
        let mut latest: (&[u8], u32) = (b"", 0);
        let numbered = |line| match shape(line) {
            Shape::Empty => (line, Shape::Empty),
            Shape::Triple([subject, predicate, object]) => {
                if latest.0 != subject {
                    latest = (subject, number(subject));
                }
                (line, Shape::Triple([latest.1, number(predicate), number(object)]))
            }
            Shape::Quad(terms) => (line, Shape::Quad(terms.map(&mut number))),
            Shape::Other => (line, Shape::Other),
        };
        Self { lines: lines(bytes).map(numbered).collect(), terms }
    }

    fn push(&self, document: &mut Document<'_>, allows_graphs: bool, line: &mut u32) {
        let mut ids = vec![None; self.terms.len()];
        for (text, shape) in &self.lines {
            *line = line.saturating_add(1);
            let mut id = |number: u32| {
                let known = &mut ids[number as usize];
                *known = known.or_else(|| Some(self.terms[number as usize].as_ref()?.intern(document)));
                *known
            };
            let mut plain = || match *shape {
                Shape::Triple([s, p, o]) => Some((Triple::new(id(s)?, id(p)?, id(o)?), None)),
                Shape::Quad([s, p, o, g]) if allows_graphs => Some((Triple::new(id(s)?, id(p)?, id(o)?), Some(id(g)?))),
                _ => None,
            };
            match plain() {
                Some((triple, name)) => document.graph.push_in(name, triple, *line),
                None if matches!(shape, Shape::Empty) => {}
                None => parse_line(document, text, allows_graphs, *line),
            }
        }
    }
}

/// A term that needs no unescaping, and has been checked.
enum Plain<'a> {
    Iri(&'a str),
    Blank(&'a str),
    String(&'a str),
    Literal(LiteralRef<'a>),
}

impl<'a> Plain<'a> {
    /// `None` leaves the line to oxttl.
    fn of(term: &'a [u8]) -> Option<Self> {
        let text = str::from_utf8(term).ok()?;
        let checked = |text: &'a str| text.strip_prefix('<')?.strip_suffix('>').filter(|inside| iri::is_valid(inside));
        match term[0] {
            b'<' => checked(text).map(Self::Iri),
            b'_' => Some(Self::Blank(&text[2..])),
            _ => {
                let end = 1 + memchr2(b'"', b'\\', &term[1..])?;
                let (value, suffix) = (&text[1..end], text[end..].strip_prefix('"')?);
                Some(match suffix.as_bytes() {
                    [] => Self::String(value),
                    [b'@', b'a'..=b'z', b'a'..=b'z'] => {
                        Self::Literal(LiteralRef::new_language_tagged_literal_unchecked(value, &suffix[1..]))
                    }
                    _ => {
                        let datatype = NamedNodeRef::new_unchecked(checked(suffix.strip_prefix("^^")?)?);
                        Self::Literal(LiteralRef::new_typed_literal(value, datatype))
                    }
                })
            }
        }
    }

    fn intern(&self, document: &mut Document<'_>) -> TermId {
        match *self {
            Self::Iri(iri) => document.graph.terms.intern_iri(iri),
            Self::Blank(label) => document.blank(label),
            Self::String(value) => document.graph.terms.intern_literal(value, xsd::STRING),
            Self::Literal(literal) => document.term(literal),
        }
    }
}

pub(super) fn parse_line(document: &mut Document<'_>, text: &[u8], allows_graphs: bool, line: u32) {
    // Files that were joined end to end keep their marks.
    let text = text.strip_prefix(UTF_8_MARK).unwrap_or(text);
    match quads(text, allows_graphs) {
        // The reifying triples that follow the line's own are in its graph.
        Ok(quads) => quads.iter().for_each(|quad| {
            document.push(QuadRef { graph_name: quads[0].graph_name.as_ref(), ..quad.as_ref() }, line);
        }),
        Err(_) if str::from_utf8(text).is_err() => document.skipped(line, NOT_UTF_8),
        Err(error) => document.skipped(line, error),
    }
}

fn quads(line: &[u8], allows_graphs: bool) -> Result<Vec<Quad>, TurtleError> {
    let mut results = Vec::new();
    let mut parse = |text: &[u8]| {
        if allows_graphs {
            results.extend(NQuadsParser::new().for_slice(text));
        } else {
            let triples = NTriplesParser::new().for_slice(text);
            results.extend(triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph))));
        }
    };
    if rdf_12::may_be_in(line) {
        rdf_12::standard_lines(line)?.iter().for_each(|text| parse(text));
    } else {
        parse(line);
    }
    results.retain(|result| !result.as_ref().is_err_and(is_about_datatype));
    results.into_iter().map(|result| result.map_err(TurtleError::Parser)).collect()
}

pub(crate) fn read(document: &mut Document<'_>, text: Text<'_>, allows_graphs: bool) -> Result<(), Failure> {
    let mut line = 0;
    text.in_blocks(|Block { bytes: block, read_ahead, .. }| {
        threads::in_order(split(block), Chunk::scan, |chunk| {
            read_ahead();
            chunk.push(document, allows_graphs, &mut line);
        });
        document.end_block().map(|()| (block.len(), line.saturating_add(1)))
    })
}

fn split(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut chunks = Vec::new();
    while !bytes.is_empty() {
        let end = bytes.get(CHUNK_BYTES..).and_then(|tail| memchr(b'\n', tail));
        let (chunk, rest) = bytes.split_at(end.map_or(bytes.len(), |end| CHUNK_BYTES + end + 1));
        chunks.push(chunk);
        bytes = rest;
    }
    chunks
}
