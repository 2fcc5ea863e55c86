//! The lines that stages pass: a tag, and fields after tabs. Only stages of one version read each other's.

use oxrdf::{LiteralRef, NamedNodeRef, TermRef};
use rdfsfa_graph::rdf_12::language_and_direction;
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
/// A term whose types are all among the witnesses.
pub(super) const TYPED: &str = "C";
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
            match language_and_direction(literal) {
                Some(language) => out.extend(["@", &language]),
                None => out.extend(["^", literal.datatype().as_str()]),
            }
            out.extend([" ", &escaped(literal.value())]);
        }
        TermRef::BlankNode(node) => _ = write!(out, "_{file}{node}"),
        // Only the object can have a space in it, so a triple term needs no closing mark.
        #[cfg(feature = "rdf-12")]
        TermRef::Triple(triple) => {
            out.push('(');
            write_term(out, file, triple.subject.as_ref().into());
            out.extend([" ", triple.predicate.as_str(), " "]);
            write_term(out, file, triple.object.as_ref());
        }
        #[allow(unreachable_patterns, reason = "another crate may have given oxrdf triple terms")]
        _ => out.push('('),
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

    pub(super) fn push(self, graph: &mut Graph, blanks: &mut Blanks<'a>) -> io::Result<()> {
        let mut terms = self.terms.split('\t').map(|term| intern(&mut graph.terms, blanks, term));
        let mut next = || terms.next().flatten().ok_or_else(broken);
        let triple = Triple::new(next()?, next()?, next()?);
        graph.push(triple, self.line);
        Ok(())
    }
}

type Blanks<'a> = foldhash::HashMap<&'a str, TermId>;

fn intern<'a>(terms: &mut Terms, blanks: &mut Blanks<'a>, text: &'a str) -> Option<TermId> {
    let (sign, rest) = text.split_at_checked(1)?;
    match sign {
        "<" => return Some(terms.intern_iri(rest)),
        "_" => return Some(*blanks.entry(rest).or_insert_with(|| terms.fresh_blank())),
        _ => {}
    }
    let (kind, value) = rest.split_once(' ')?;
    #[cfg(feature = "rdf-12")]
    if sign == "(" {
        let (predicate, object) = value.split_once(' ')?;
        let ends = [intern(terms, blanks, kind)?, intern(terms, blanks, object)?];
        let [subject, object] = ends.map(|id| terms.get(id).into_owned());
        let triple = oxrdf::Triple::from_terms(subject, NamedNodeRef::new_unchecked(predicate), object).ok()?;
        return Some(terms.intern(TermRef::Triple(&triple)));
    }
    let value = unescaped(value);
    Some(terms.intern(match (sign, kind.split_once("--")) {
        #[cfg(feature = "rdf-12")]
        ("@", Some((language, direction))) => {
            let direction = if direction == "rtl" { oxrdf::BaseDirection::Rtl } else { oxrdf::BaseDirection::Ltr };
            LiteralRef::new_directional_language_tagged_literal_unchecked(&value, language, direction)
        }
        ("@", _) => LiteralRef::new_language_tagged_literal_unchecked(&value, kind),
        _ => LiteralRef::new_typed_literal(&value, NamedNodeRef::new_unchecked(kind)),
    }))
}
