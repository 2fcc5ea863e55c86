//! Names, literals and numbers.

use super::{Item, Kind, Mapper};
use crate::error::{ParseError, Parsed, shown};
use oxrdf::LiteralRef;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{rdf, xsd};
use std::borrow::Cow;
use std::fmt::Write;

impl Mapper<'_> {
    /// An absolute IRI. Characters that no RDF syntax could write in one are percent-encoded.
    pub(crate) fn iri(&mut self, iri: &str, at: usize) -> Item {
        let terms = &mut self.graph.terms;
        let node = terms.find_iri(iri).unwrap_or_else(|| terms.intern_iri(&percent_encoded(iri)));
        Item::new(Kind::Iri, node, at)
    }

    /// Labels are local to the document.
    pub(crate) fn anonymous_individual(&mut self, label: &str, at: usize) -> Item {
        let node = self.anonymous_individuals.get(label).copied().unwrap_or_else(|| {
            let node = self.graph.terms.fresh_blank();
            self.anonymous_individuals.insert(label.to_owned(), node);
            node
        });
        Item::new(Kind::AnonymousIndividual, node, at)
    }

    /// `"text@en"^^rdf:PlainLiteral` is `"text"@en` in RDF, and `"text@"^^rdf:PlainLiteral` is `"text"`.
    pub(crate) fn typed_literal(&mut self, text: &str, datatype: TermId, at: usize) -> Parsed<Item> {
        if datatype != rdf::PLAIN_LITERAL {
            return Ok(Item::new(Kind::Literal, self.graph.terms.intern_literal(text, datatype), at));
        }
        let split = text.rsplit_once('@').filter(|(_, tag)| tag.is_empty() || is_language_tag(tag));
        let (text, language) = split.unwrap_or((text, ""));
        self.plain_literal(text, language, at)
    }

    /// An empty `language` is none.
    pub(crate) fn plain_literal(&mut self, text: &str, language: &str, at: usize) -> Parsed<Item> {
        if language.is_empty() {
            return self.typed_literal(text, xsd::STRING, at);
        }
        let mut tag = Cow::from(language);
        if language.bytes().any(|b| b.is_ascii_uppercase() || b == b'_') {
            tag = language.to_ascii_lowercase().replace('_', "-").into();
        }
        if !is_language_tag(&tag) {
            return Err(ParseError::expected(at, "a language tag", shown(language)));
        }
        let node = self.graph.terms.intern(LiteralRef::new_language_tagged_literal_unchecked(text, &tag));
        Ok(Item::new(Kind::Literal, node, at))
    }

    pub(crate) fn cardinality(&mut self, digits: &str, at: usize) -> Parsed<Item> {
        if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return Err(ParseError::expected(at, "a cardinality, which is a whole number from 0 up", shown(digits)));
        }
        Ok(Item::new(Kind::Cardinality, self.graph.terms.intern_literal(digits, xsd::NON_NEGATIVE_INTEGER), at))
    }
}

fn is_language_tag(tag: &str) -> bool {
    tag.bytes().take_while(|&b| b != b'-').all(|b| b.is_ascii_alphabetic())
        && tag
            .as_bytes()
            .split(|&b| b == b'-')
            .all(|part| !part.is_empty() && part.iter().all(u8::is_ascii_alphanumeric))
}

fn percent_encoded(iri: &str) -> Cow<'_, str> {
    let is_barred = |b| matches!(b, 0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\');
    if !iri.bytes().any(is_barred) {
        return iri.into();
    }
    let mut encoded = String::new();
    for c in iri.chars() {
        match u8::try_from(c) {
            Ok(byte) if is_barred(byte) => _ = write!(encoded, "%{byte:02X}"),
            _ => encoded.push(c),
        }
    }
    encoded.into()
}
