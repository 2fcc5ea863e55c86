//! The namespaces of the built-in datatypes and facets.

use crate::DataRange;
use oxrdf::{Literal, NamedNode};

pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub(crate) const OWLX: &str = "urn:x-rdfsfa:owlx#";
pub(crate) const BOTTOM: &str = "urn:x-rdfsfa:owlx#DatatypeBottom";
pub(crate) const RDFS_LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// The name of a built-in datatype within its namespace.
pub(crate) fn local_name(iri: &str) -> &str {
    [XSD, RDF, OWL].into_iter().find_map(|namespace| iri.strip_prefix(namespace)).unwrap_or(iri)
}

/// An IRI as messages show it.
pub(crate) fn short(iri: &str) -> String {
    [("xsd", XSD), ("rdf", RDF), ("owl", OWL), ("owlx", OWLX)]
        .into_iter()
        .find_map(|(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?)))
        .unwrap_or_else(|| format!("<{iri}>"))
}

pub(crate) fn iris<'a>(namespace: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    names.into_iter().map(|name| format!("{namespace}{name}")).collect()
}

pub(crate) fn typed(text: impl Into<String>, namespace: &str, name: &str) -> Literal {
    Literal::new_typed_literal(text, NamedNode::new_unchecked(format!("{namespace}{name}")))
}

pub(crate) fn datatype(namespace: &str, name: &str) -> DataRange {
    DataRange::Datatype(format!("{namespace}{name}").into())
}
