//! The prolog (XML 1.0, 2.8), and the entities (4.2) and attribute lists (3.3) of its internal subset.

use super::entities::{ExpansionLimit, MAX_DEPTH, replacement_text};
use super::error::XmlError;
use super::quoted;
use crate::error::{ParseError, Parsed, SyntaxError, shown};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// What a document type declaration says. The first declaration of a name holds.
#[derive(Default)]
pub struct Dtd {
    /// Replacement texts. An external entity has none.
    pub(super) entities: HashMap<String, Option<String>>,
    parameter_entities: HashMap<String, Option<String>>,
    /// By the name of the element, and then of the attribute.
    pub(super) attributes: HashMap<String, BTreeMap<String, Attribute>>,
    pub(super) document_bytes: usize,
    prolog_bytes: usize,
}

pub(super) struct Attribute {
    /// Whether its type is other than `CDATA`.
    pub(super) is_tokenized: bool,
    /// With its references unexpanded.
    pub(super) default: Option<String>,
}

impl Dtd {
    /// Reads the prolog of the document `text`. quick-xml would take a `>` in a comment or a value for its end.
    pub fn of(text: &str) -> Result<Self, SyntaxError> {
        Self::read(text).map_err(|fault| fault.locate(text))
    }

    /// The offset at which the root element should start.
    pub fn prolog_end(&self) -> usize {
        self.prolog_bytes
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entities.is_empty() && self.attributes.is_empty()
    }

    pub(crate) fn read(text: &str) -> Parsed<Self> {
        let (mut dtd, mut rest) = (Self { document_bytes: text.len(), ..Self::default() }, text);
        let mut limit = ExpansionLimit::for_document_of(text.len());
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '\u{feff}');
            dtd.prolog_bytes = text.len() - rest.len();
            let start = rest;
            let step = match after_remark(rest) {
                Some(after) => after.map(|after| rest = after),
                None if rest.starts_with("<!DOCTYPE") => dtd.doctype(&mut rest, &mut limit),
                None => return Ok(dtd),
            };
            // What runs to the end of the file is shown at its start.
            step.map_err(|why| {
                ParseError::new(text.len() - if rest.is_empty() { start.len() } else { rest.len() }, why)
            })?;
        }
    }

    /// After an error, `rest` starts with what caused it.
    fn doctype(&mut self, rest: &mut &str, limit: &mut ExpansionLimit) -> Result<(), XmlError> {
        let start = *rest;
        *rest = from_unquoted(rest, ['[', '>']).ok_or_else(|| XmlError::unclosed(start))?;
        if let Some(subset) = rest.strip_prefix('[') {
            *rest = subset;
            self.declarations(rest, limit, 0)?;
            *rest = rest.strip_prefix(']').unwrap_or(rest).trim_ascii_start();
        }
        *rest = rest.strip_prefix('>').ok_or_else(|| XmlError::unclosed(start))?;
        Ok(())
    }

    /// Up to a `]`, or the end of the text.
    fn declarations(&mut self, rest: &mut &str, limit: &mut ExpansionLimit, depth: usize) -> Result<(), XmlError> {
        loop {
            *rest = rest.trim_ascii_start();
            *rest = if rest.is_empty() || rest.starts_with(']') {
                return Ok(());
            } else if let Some(after) = after_remark(rest) {
                after?
            } else if let Some((name, after)) = rest.strip_prefix('%').and_then(|rest| rest.split_once(';')) {
                // What an external one declares stays unknown, and is reported where it is used.
                if let Some(Some(text)) = self.parameter_entities.get(name).cloned() {
                    limit.spend(text.len())?;
                    if depth >= MAX_DEPTH {
                        return Err(XmlError::DeepParameterEntities(MAX_DEPTH));
                    }
                    self.declarations(&mut text.as_str(), limit, depth + 1)?;
                }
                after
            } else if rest.starts_with("<!") {
                let end = from_unquoted(rest, ['>', '>']).ok_or_else(|| XmlError::unclosed(rest))?;
                self.declaration(&rest[2..rest.len() - end.len()])
                    .ok_or_else(|| XmlError::MalformedDeclaration(shown(rest)))?;
                &end[1..]
            } else {
                return Err(XmlError::NoDeclaration(shown(rest)));
            };
        }
    }

    fn declaration(&mut self, text: &str) -> Option<()> {
        let (keyword, rest) = word(text)?;
        match keyword {
            "ENTITY" => {
                let (table, rest) = match rest.strip_prefix('%') {
                    Some(rest) => (&mut self.parameter_entities, rest.trim_ascii_start()),
                    None => (&mut self.entities, rest),
                };
                let (name, definition) = word(rest)?;
                table.entry(name.to_owned()).or_insert(quoted(definition).map(|(value, _)| replacement_text(value)));
            }
            "ATTLIST" => {
                let (element, mut rest) = word(rest)?;
                let list = self.attributes.entry(element.to_owned()).or_default();
                while let Some((name, definition)) = word(rest) {
                    let attribute;
                    (attribute, rest) = attribute_definition(definition)?;
                    list.entry(name.to_owned()).or_insert(attribute);
                }
            }
            _ => {}
        }
        Some(())
    }
}

/// The type and default that `text` starts with, and what follows them.
fn attribute_definition(text: &str) -> Option<(Attribute, &str)> {
    let (is_tokenized, text) = (!text.starts_with("CDATA"), text.trim_start_matches("NOTATION").trim_ascii_start());
    let rest = if text.starts_with('(') { text.split_once(')')?.1 } else { word(text)?.1 };
    let rest = rest.trim_ascii_start().trim_start_matches("#FIXED").trim_ascii_start();
    let (default, rest) = match quoted(rest) {
        Some((value, rest)) => (Some(value.to_owned()), rest.trim_ascii_start()),
        None => (None, word(rest).filter(|(word, _)| matches!(*word, "#IMPLIED" | "#REQUIRED"))?.1),
    };
    Some((Attribute { is_tokenized, default }, rest))
}

/// The first word, and the text from the second on.
fn word(text: &str) -> Option<(&str, &str)> {
    let (word, rest) = text.split_at(text.find([' ', '\t', '\n', '\r', '"', '\'']).unwrap_or(text.len()));
    (!word.is_empty()).then(|| (word, rest.trim_ascii_start()))
}

/// What follows, if `text` starts with a comment or a processing instruction.
fn after_remark(text: &str) -> Option<Result<&str, XmlError>> {
    let marks = [("<!--", "-->"), ("<?", "?>")];
    let inside = marks.into_iter().find_map(|(start, end)| Some(text.strip_prefix(start)?.split_once(end)))?;
    Some(inside.map(|(_, after)| after).ok_or_else(|| XmlError::unclosed(text)))
}

/// The text from the first of `marks` that is not in quotes.
fn from_unquoted(mut text: &str, marks: [char; 2]) -> Option<&str> {
    loop {
        text = &text[text.find([marks[0], marks[1], '"', '\''])?..];
        if text.starts_with(marks) {
            return Some(text);
        }
        text = quoted(text)?.1;
    }
}
