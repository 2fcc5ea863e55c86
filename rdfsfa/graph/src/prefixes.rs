//! Short names for IRIs, as the input declared them.

use crate::vocab::{FA_NAMESPACE, owl, rdf, rdfs, xsd};
use oxrdf::{LiteralRef, TermRef};
use std::collections::BTreeMap;

/// Prefix names and their namespaces. It starts with the built-in ones, and the first declaration of a name holds.
#[derive(Clone, Debug)]
pub struct Prefixes(BTreeMap<String, String>);

impl Default for Prefixes {
    fn default() -> Self {
        let built_in = [
            ("rdf", rdf::NAMESPACE),
            ("rdfs", rdfs::NAMESPACE),
            ("owl", owl::NAMESPACE),
            ("xsd", xsd::NAMESPACE),
            ("fa", FA_NAMESPACE),
        ];
        Self(built_in.into_iter().map(|(name, namespace)| (name.to_owned(), namespace.to_owned())).collect())
    }
}

impl Prefixes {
    pub fn declare(&mut self, name: &str, namespace: &str) {
        self.0.entry(name.to_owned()).or_insert_with(|| namespace.to_owned());
    }

    pub fn namespace(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// The term as Turtle writes it.
    pub fn abbreviate(&self, term: TermRef<'_>) -> String {
        match term {
            TermRef::NamedNode(iri) => self.prefixed(iri.as_str()).unwrap_or_else(|| iri.to_string()),
            TermRef::Literal(literal)
                if literal.language().is_none() && literal.datatype() != oxrdf::vocab::xsd::STRING =>
            {
                let quoted = LiteralRef::new_simple_literal(literal.value());
                format!("{quoted}^^{}", self.abbreviate(literal.datatype().into()))
            }
            _ => term.to_string(),
        }
    }

    fn prefixed(&self, iri: &str) -> Option<String> {
        let is_plain =
            |local: &str| !local.starts_with('-') && local.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        self.iter()
            .filter_map(|(name, namespace)| Some((name, iri.strip_prefix(namespace).filter(|local| is_plain(local))?)))
            .min_by_key(|(name, local)| (local.len(), name.is_empty()))
            .map(|(name, local)| format!("{name}:{local}"))
    }
}
