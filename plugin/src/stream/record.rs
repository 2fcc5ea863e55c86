//! The lines that stages pass: a tag, and fields after tabs. Only stages of one version read each other's.

use oxrdf::{LiteralRef, NamedNodeRef, TermRef};
use rdfsfa_graph::{Graph, TermId, Terms, Triple};
use std::borrow::Cow;
use std::fmt::Write;
use std::io;

/// Its number, whether it is reported on, and its name.
pub(super) const FILE: &str = "F";
/// Its name and namespace.
pub(super) const PREFIX: &str = "N";
/// A statement of the schema.
pub(super) const AXIOM: &str = "A";
/// A class, or a property and a sort of value; then a statement that uses it.
pub(super) const EXAMPLE: &str = "E";
/// Its code, its file's name, its line, its message, its fix and its cause.
pub(super) const PROBLEM: &str = "X";
/// How many files and triples were read.
pub(super) const READ: &str = "R";
/// A file that was passed over, and why.
pub(super) const SKIPPED: &str = "K";
/// An IRI that was imported and not found.
pub(super) const IMPORT: &str = "M";
/// The hash of the subject, and a statement.
pub(super) const SUBJECT: &str = "S";
/// The hash of the object, and a statement.
pub(super) const OBJECT: &str = "O";
/// A statement that a finding rests on.
pub(super) const WITNESS: &str = "W";
/// Two names that share a layer, and the one or two statements that make them.
pub(super) const TIE: &str = "T";
/// A statement that ties objects together with no property between them, or that ties one of those to a name.
pub(super) const BRIDGE: &str = "B";
/// Why not all checks finished.
pub(super) const DOUBT: &str = "U";

pub(super) fn broken() -> io::Error {
    io::Error::other("a line between the stages is damaged, or from another version")
}

pub(super) fn hash(line: &str) -> Option<u32> {
    let rest = line.strip_prefix(SUBJECT).or(line.strip_prefix(OBJECT))?;
    u32::from_str_radix(rest.get(1..9)?, 16).ok()
}

pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.bytes().any(|byte| matches!(byte, b'\\' | b'\t' | b'\n' | b'\r')) {
        return text.into();
    }
    text.replace('\\', "\\b").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r").into()
}

pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    text.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r").replace("\\b", "\\").into()
}

/// A blank node belongs to its file.
pub(super) fn write_term(out: &mut String, file: u32, term: TermRef<'_>) {
    match term {
        TermRef::NamedNode(iri) => out.extend(["<", iri.as_str()]),
        TermRef::Literal(literal) => {
            let (sign, kind) =
                literal.language().map_or(("^", literal.datatype().as_str()), |language| ("@", language));
            out.extend([sign, kind, " ", &escaped(literal.value())]);
        }
        blank => _ = write!(out, "_{file}{blank}"),
    }
}

/// A triple with its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Statement<'a> {
    pub(super) file: u32,
    pub(super) line: u32,
    /// All five fields.
    pub(super) text: &'a str,
    terms: &'a str,
}

impl<'a> Statement<'a> {
    pub(super) fn parse(text: &'a str) -> io::Result<Self> {
        let mut fields = text.splitn(3, '\t');
        let mut number = || fields.next()?.parse().ok();
        let statement = number().zip(number()).zip(fields.next());
        statement.map(|((file, line), terms)| Self { file, line, text, terms }).ok_or_else(broken)
    }

    pub(super) fn push(self, graph: &mut Graph, blanks: &mut foldhash::HashMap<&'a str, TermId>) -> io::Result<()> {
        let mut terms = self.terms.split('\t').map(|term| match term.strip_prefix('_') {
            Some(label) => Some(*blanks.entry(label).or_insert_with(|| graph.terms.fresh_blank())),
            None => intern(&mut graph.terms, term),
        });
        let mut next = || terms.next().flatten().ok_or_else(broken);
        let triple = Triple::new(next()?, next()?, next()?);
        graph.push(triple, self.line);
        Ok(())
    }
}

fn intern(terms: &mut Terms, text: &str) -> Option<TermId> {
    let (sign, rest) = text.split_at_checked(1)?;
    if sign == "<" {
        return Some(terms.intern_iri(rest));
    }
    let (kind, value) = rest.split_once(' ')?;
    let value = unescaped(value);
    Some(terms.intern(match sign {
        "@" => LiteralRef::new_language_tagged_literal_unchecked(&value, kind),
        _ => LiteralRef::new_typed_literal(&value, NamedNodeRef::new_unchecked(kind)),
    }))
}
