//! RDF/XML: tidied into the XML that oxrdfxml accepts, and then parsed by it.

mod entities;
mod literal;
mod tidy;

use crate::document::Document;
use crate::error::Failure;
use crate::iri;
use foldhash::{HashMap, HashSet};
use oxrdf::{Literal, TermRef};
use oxrdfxml::RdfXmlParser;
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{TermId, Triple};

pub(crate) fn read(document: &mut Document<'_>, text: &str) -> Result<(), Failure> {
    let tidied = tidy::tidy(document, text)?;
    let parser = RdfXmlParser::new().lenient().with_base_iri(document.base).map_err(|e| Failure::at(1, e))?;
    let mut parser = parser.for_slice(&tidied.xml);
    let (mut checker, mut tag, mut nth) = (Checker::default(), 0, 0);
    while let Some(result) = parser.next() {
        document.step()?;
        while tag + 1 < tidied.tags.len() && (tidied.tags[tag].end as u64) < parser.buffer_position() {
            (tag, nth) = (tag + 1, 0usize);
        }
        let notes = tidied.tags[tag].notes.as_deref();
        // A collection gives the triple of its property, and then two for each member.
        let member = nth.checked_sub(1).and_then(|after| notes?.members.get(after / 2));
        let line = *member.unwrap_or(&tidied.tags[tag].line);
        let triple = result.map_err(|e| Failure::at(line, e))?;
        let mut id = |term: TermRef<'_>| checker.intern(document, term, line);
        let triple = Triple::new(
            id(triple.subject.as_ref().into())?,
            id(triple.predicate.as_ref().into())?,
            id(triple.object.as_ref())?,
        );
        document.graph.push(triple, line);
        if let Some(statement) = notes.and_then(|notes| notes.statement.as_ref()).filter(|_| nth == 0) {
            let statement = checker.iri(document, statement, line)?;
            let parts = [
                (rdf::TYPE, rdf::STATEMENT),
                (rdf::SUBJECT, triple.subject),
                (rdf::PREDICATE, triple.predicate),
                (rdf::OBJECT, triple.object),
            ];
            for (predicate, object) in parts {
                document.graph.push(Triple::new(statement, predicate, object), line);
            }
        }
        nth += 1;
    }
    Ok(())
}

/// Makes the checks that the lenient parser leaves out, once for each IRI and language tag.
#[derive(Default)]
struct Checker {
    repaired: HashMap<String, TermId>,
    languages: HashSet<String>,
}

impl Checker {
    fn intern(&mut self, document: &mut Document<'_>, term: TermRef<'_>, line: u32) -> Result<TermId, Failure> {
        let literal = match term {
            TermRef::NamedNode(iri) => return self.iri(document, iri.as_str(), line),
            TermRef::Literal(literal) => literal,
            _ => return Ok(document.term(term)),
        };
        let datatype = match literal.language() {
            None => self.iri(document, literal.datatype().as_str(), line)?,
            Some("") => xsd::STRING,
            Some(language) => {
                if !self.languages.contains(language) {
                    let invalid = |e| Failure::at(line, format!("xml:lang=\"{language}\" is not a language tag: {e}"));
                    Literal::new_language_tagged_literal("", language).map_err(invalid)?;
                    self.languages.insert(language.to_owned());
                }
                return Ok(document.term(term));
            }
        };
        Ok(document.graph.terms.intern_literal(literal.value(), datatype))
    }

    fn iri(&mut self, document: &mut Document<'_>, text: &str, line: u32) -> Result<TermId, Failure> {
        if let Some(id) = document.checked_iri(text).or_else(|| self.repaired.get(text).copied()) {
            return Ok(id);
        }
        let repaired =
            iri::repair(text).ok_or_else(|| Failure::at(line, format!("<{text}> is not an absolute IRI")))?;
        document.repaired(line, &format!("<{text}> is not a valid IRI, and was read as <{repaired}>"));
        let id = document.graph.terms.intern_iri(&repaired);
        self.repaired.insert(text.to_owned(), id);
        Ok(id)
    }
}
