//! What the names of a document stand for. A name may be used before its frame, or have none.

use super::names::{Name, Names, built_in};
use super::tokens::{Cursor, Token};
use crate::error::{ParseError, Parsed};
use crate::scope::Scope;
use foldhash::HashSet;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, Prefixes};

/// Bare names that are the built-ins unless the document has a frame for them.
const SHORT_NAMES: [&str; 10] =
    ["Thing", "Nothing", "integer", "decimal", "float", "string", "int", "double", "boolean", "dateTime"];

#[derive(Default)]
pub(super) struct Signature<'a> {
    scope: Scope,
    /// The names that head a frame, as they are written there.
    framed: HashSet<Name<'a>>,
    pub(super) object_properties: HashSet<String>,
    data_properties: HashSet<String>,
    datatypes: HashSet<String>,
}

impl<'a> Signature<'a> {
    /// Reads the prefixes, the ontology's IRI and the heads of the frames.
    pub(super) fn scan(mut cursor: Cursor<'a>, base: Option<&str>, prefixes: &mut Prefixes) -> Parsed<Self> {
        let mut signature = Self { scope: Scope::new(base), ..Self::default() };
        let mut frames = Vec::new();
        let mut has_iri = false;
        while *cursor.token() != Token::End {
            let token = cursor.token();
            cursor.advance();
            match (token, cursor.token().name()) {
                (Token::Heading("Prefix:"), _) => signature.prefix(cursor, prefixes)?,
                (Token::Heading("Ontology:"), Some(name)) if !has_iri => {
                    let iri = signature.resolve(name).map_err(|why| ParseError::new(cursor.at(), why))?;
                    signature.scope.enter_ontology(&iri);
                    has_iri = true;
                }
                (
                    Token::Heading(
                        heading @ ("Class:"
                        | "ObjectProperty:"
                        | "DataProperty:"
                        | "AnnotationProperty:"
                        | "Datatype:"
                        | "Individual:"),
                    ),
                    Some(name),
                ) => {
                    signature.framed.insert(match name {
                        Name::Prefixed { prefix: "", local } => Name::Bare(local),
                        name => name,
                    });
                    frames.push((*heading, name));
                }
                _ => {}
            }
        }
        for (heading, name) in frames {
            // The parser reports a name that does not resolve.
            let iri = signature.resolve(name).ok();
            match heading {
                "ObjectProperty:" => signature.object_properties.extend(iri),
                "DataProperty:" => signature.data_properties.extend(iri),
                "Datatype:" => signature.datatypes.extend(iri),
                _ => {}
            }
        }
        Ok(signature)
    }

    fn prefix(&mut self, cursor: Cursor<'_>, prefixes: &mut Prefixes) -> Parsed<()> {
        let (Token::Word(word) | Token::Heading(word)) = cursor.token() else {
            return Err(cursor.unexpected("a prefix"));
        };
        let name = word.strip_suffix(':').ok_or_else(|| cursor.unexpected("a prefix that ends in `:`"))?;
        let cursor = cursor.ahead(1);
        let Token::Iri(iri) = cursor.token() else { return Err(cursor.unexpected("an IRI in angle brackets")) };
        prefixes.declare(name, &self.scope.declare(name, iri).map_err(|why| ParseError::new(cursor.at(), why))?);
        Ok(())
    }

    /// Takes in the data properties and datatypes that a trial reading found, and says whether any was new.
    pub(super) fn learn_from(&mut self, trial: &Graph) -> bool {
        let mut learned = false;
        for triple in trial.triples().filter(|triple| triple.predicate == rdf::TYPE) {
            learned |= match (triple.object, trial.terms.iri(triple.subject)) {
                (owl::DATATYPE_PROPERTY, Some(iri)) if !self.object_properties.contains(iri) => {
                    self.data_properties.insert(iri.to_owned())
                }
                (rdfs::DATATYPE, Some(iri)) => self.datatypes.insert(iri.to_owned()),
                _ => false,
            };
        }
        learned
    }
}

impl Names for Signature<'_> {
    fn resolve(&self, name: Name<'_>) -> Result<String, Box<dyn std::error::Error>> {
        let buffer = &mut String::new();
        let iri = match name {
            Name::Iri(reference) => self.scope.resolve(reference, buffer),
            Name::Prefixed { prefix, local } => self.scope.expand(prefix, local, buffer),
            Name::Quoted(label) if !self.framed.contains(&name) => {
                Err(crate::scope::NameError::NoFrame { label: label.into() })
            }
            Name::Bare(local) | Name::Quoted(local) => {
                if SHORT_NAMES.contains(&local)
                    && !self.framed.contains(&name)
                    && let Some(iri) = built_in(name)
                {
                    return Ok(iri);
                }
                self.scope.expand("", local, buffer)
            }
        };
        Ok(iri?.to_owned())
    }

    fn is_data_property(&self, iri: &str) -> bool {
        self.data_properties.contains(iri)
    }

    fn is_datatype(&self, iri: &str) -> bool {
        self.datatypes.contains(iri)
    }
}
