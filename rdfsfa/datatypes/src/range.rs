//! Data ranges as they are written.

use crate::{Linear, Value};
use std::sync::Arc;

/// A set of data values, or of tuples of them, described. Clones are cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DataRange {
    /// `rdfs:Literal`.
    Any,
    /// A datatype or a predicate by its IRI. One that is not known is contradicted only by its own negation.
    Datatype(Arc<str>),
    /// The values of a range that satisfy all the facets. The range is a datatype, a defined one or a restriction.
    Restriction(Arc<DataRange>, Arc<[Facet]>),
    OneOf(Arc<[Value]>),
    IntersectionOf(Arc<[DataRange]>),
    UnionOf(Arc<[DataRange]>),
    ComplementOf(Arc<DataRange>),
    /// `owlx:not`: the rest of a predicate's own domain.
    NegationOf(Arc<DataRange>),
    /// `owlx:domain`: the tuples with a value from each range in turn.
    Domain(Arc<[DataRange]>),
    /// `owlx:linear`.
    Linear(Linear),
    /// A datatype that the input defines: its IRI, for messages, and what it stands for.
    Defined(Arc<str>, Arc<DataRange>),
}

/// A constraining facet, such as `xsd:minInclusive 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Facet {
    pub iri: Arc<str>,
    pub value: Value,
}

impl Facet {
    pub fn new(iri: impl Into<Arc<str>>, value: Value) -> Self {
        Self { iri: iri.into(), value }
    }
}
