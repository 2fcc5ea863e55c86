//! Graphs and datasets of the [sophia](https://docs.rs/sophia) toolkit, as quads and back.

use crate::LoadError;
use oxrdf::{
    BlankNode, GraphName, GraphNameRef, Literal, NamedNode, NamedOrBlankNode, Quad, QuadRef, Term, TermRef, TripleRef,
};
use rdfsfa_graph::rdf_12::language_and_direction;
use sophia_api::dataset::{CollectibleDataset, Dataset};
use sophia_api::graph::CollectibleGraph;
use sophia_api::source::{IntoSource, StreamError};
use sophia_api::term::{BaseDirection, BnodeId, IriRef, LanguageTag, SimpleTerm};

/// The quads of a dataset, for [`Loader::with_quads`](crate::Loader::with_quads) or a
/// [`Transaction`](crate::Transaction). A graph gives them through its `as_dataset`. Anything that RDF lacks, such
/// as a variable, a relative IRI or a literal as subject, is an error. So are the terms of RDF 1.2 without the feature
/// `rdf-12`.
pub fn quads(dataset: &impl Dataset) -> Result<Vec<Quad>, LoadError> {
    let convert = |quad: Result<_, _>| {
        let quad = quad.map_err(|error| LoadError::Unreadable(format!("the dataset cannot be read: {error}")))?;
        let (triple, graph) = sophia_api::quad::Quad::spog(&quad);
        let (triple, graph) =
            (triple.map(sophia_api::term::Term::into_term), graph.map(sophia_api::term::Term::into_term));
        let version = if cfg!(feature = "rdf-12") { "1.2" } else { "1.1, and the feature rdf-12 is off" };
        from_parts(&triple, graph.as_ref())
            .ok_or_else(|| LoadError::Unreadable(format!("{triple:?} in {graph:?} is not RDF {version}")))
    };
    dataset.quads().map(convert).collect()
}

/// A graph of the triples, such as those of [`Reasoner::materialize`](crate::Reasoner::materialize).
pub fn graph<'a, G: CollectibleGraph>(triples: impl IntoIterator<Item = TripleRef<'a>>) -> Result<G, G::CollectError> {
    G::from_triple_source(triples.into_iter().map(to_parts).into_source()).map_err(StreamError::unwrap_sink_error)
}

/// A dataset of the quads.
pub fn dataset<'a, D: CollectibleDataset>(quads: impl IntoIterator<Item = QuadRef<'a>>) -> Result<D, D::CollectError> {
    let convert = |quad: QuadRef<'a>| {
        let graph = match quad.graph_name {
            GraphNameRef::NamedNode(name) => Some(to_term(name.into())),
            GraphNameRef::BlankNode(name) => Some(to_term(name.into())),
            GraphNameRef::DefaultGraph => None,
        };
        (to_parts(quad.into()), graph)
    };
    D::from_quad_source(quads.into_iter().map(convert).into_source()).map_err(StreamError::unwrap_sink_error)
}

fn from_parts([subject, predicate, object]: &[SimpleTerm<'_>; 3], graph: Option<&SimpleTerm<'_>>) -> Option<Quad> {
    let node = |term| NamedOrBlankNode::try_from(from_term(term)?).ok();
    let graph = match graph {
        Some(name) => node(name)?.into(),
        None => GraphName::DefaultGraph,
    };
    Some(Quad::new(node(subject)?, NamedNode::try_from(from_term(predicate)?).ok()?, from_term(object)?, graph))
}

fn from_term(term: &SimpleTerm<'_>) -> Option<Term> {
    Some(match term {
        SimpleTerm::Iri(iri) => NamedNode::new(iri.as_str()).ok()?.into(),
        SimpleTerm::BlankNode(label) => BlankNode::new(label.as_str()).ok()?.into(),
        SimpleTerm::LiteralDatatype(text, datatype) => {
            Literal::new_typed_literal(&**text, NamedNode::new(datatype.as_str()).ok()?).into()
        }
        SimpleTerm::LiteralLanguage(text, tag, None) => {
            Literal::new_language_tagged_literal(&**text, tag.as_str()).ok()?.into()
        }
        #[cfg(feature = "rdf-12")]
        SimpleTerm::LiteralLanguage(text, tag, Some(direction)) => {
            let direction = match direction {
                BaseDirection::Ltr => oxrdf::BaseDirection::Ltr,
                BaseDirection::Rtl => oxrdf::BaseDirection::Rtl,
            };
            Literal::new_directional_language_tagged_literal(&**text, tag.as_str(), direction).ok()?.into()
        }
        #[cfg(feature = "rdf-12")]
        SimpleTerm::Triple(parts) => oxrdf::Triple::from(from_parts(parts, None)?).into(),
        _ => return None,
    })
}

fn to_parts(triple: TripleRef<'_>) -> [SimpleTerm<'_>; 3] {
    [triple.subject.into(), triple.predicate.into(), triple.object].map(to_term)
}

fn to_term(term: TermRef<'_>) -> SimpleTerm<'_> {
    match term {
        TermRef::NamedNode(iri) => SimpleTerm::Iri(IriRef::new_unchecked(iri.as_str().into())),
        TermRef::BlankNode(node) => SimpleTerm::BlankNode(BnodeId::new_unchecked(node.as_str().into())),
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => {
                let direction = language_and_direction(literal).and_then(|suffix| match &suffix[tag.len()..] {
                    "--ltr" => Some(BaseDirection::Ltr),
                    "--rtl" => Some(BaseDirection::Rtl),
                    _ => None,
                });
                SimpleTerm::LiteralLanguage(literal.value().into(), LanguageTag::new_unchecked(tag.into()), direction)
            }
            None => SimpleTerm::LiteralDatatype(
                literal.value().into(),
                IriRef::new_unchecked(literal.datatype().as_str().into()),
            ),
        },
        #[cfg(feature = "rdf-12")]
        TermRef::Triple(triple) => SimpleTerm::Triple(Box::new(to_parts(triple.as_ref()))),
        #[allow(unreachable_patterns, reason = "another crate may have given oxrdf triple terms")]
        triple => from_text(triple.to_string()),
    }
}

/// Without our feature, the parts of a triple term can be had only from its text. One that was made from invalid parts
/// is kept as that text.
fn from_text(text: String) -> SimpleTerm<'static> {
    let inside = text.strip_prefix("<<(").and_then(|rest| rest.strip_suffix(")>>"));
    match inside.and_then(|inside| inside.trim().parse::<oxrdf::Triple>().ok()) {
        Some(triple) => SimpleTerm::Triple(Box::new(to_parts(triple.as_ref()).map(sophia_api::term::Term::into_term))),
        None => sophia_api::term::Term::into_term(text.as_str()),
    }
}
