//! Why a statement of Turtle or of one of its relatives is left out.

use crate::encoding::NOT_UTF_8;
use rdfsfa_graph::rdf_12::MAX_TRIPLE_NESTING;

#[derive(Debug, thiserror::Error)]
pub(super) enum TurtleError {
    /// Its position means nothing, since the parser is fed pieces.
    #[error("{}", .0.message())]
    Parser(oxttl::TurtleSyntaxError),
    #[error("{NOT_UTF_8}")]
    NotUtf8,
    #[error("the IRI is not closed by '>'")]
    OpenIri,
    #[error("the string is not closed")]
    OpenString,
    #[error("the quoted triple is not closed by '>>'")]
    OpenQuotedTriple,
    #[error("a reifier cannot have properties in brackets")]
    ReifierWithProperties,
    #[error("this is RDF 1.2, which is read only if rdfsfa is built with its feature rdf-12")]
    NeedsRdf12,
    #[error("triple terms are nested more than {MAX_TRIPLE_NESTING} deep")]
    DeepTripleTerms,
    #[error("the statement's reifiers repeat more than {mib} MiB of it")]
    RepetitiveReifiers { mib: usize },
}

/// oxttl refuses an `rdf:langString` without a tag, and gives its triple all the same. That is no fault of syntax: the
/// literal is ill-typed.
pub(super) fn is_about_datatype(error: &oxttl::TurtleSyntaxError) -> bool {
    error.message().starts_with("The datatype of a literal without a")
}
