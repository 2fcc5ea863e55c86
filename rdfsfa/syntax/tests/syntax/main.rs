//! The readers, through their public functions.

mod damage;
mod documents;
mod errors;
mod expressions;
mod limits;

use oxrdf::graph::CanonicalizationAlgorithm;
use rdfsfa_graph::Graph;
use rdfsfa_syntax::{SyntaxError, read_functional, read_manchester, read_owl_xml};
use std::collections::BTreeSet;

type Reader = fn(&str, Option<&str>, &mut Graph) -> Result<(), SyntaxError>;

const ZOO: [(Reader, &str); 3] = [
    (read_functional, include_str!("zoo/zoo.ofn")),
    (read_owl_xml, include_str!("zoo/zoo.owx")),
    (read_manchester, include_str!("zoo/zoo.omn")),
];

fn read(reader: Reader, text: &str) -> Result<Graph, SyntaxError> {
    let mut graph = Graph::default();
    reader(text, None, &mut graph).map(|()| graph)
}

/// These three wrap their text in the ontology `urn:o`, adding no line before it.
fn functional(axioms: &str) -> Result<Graph, SyntaxError> {
    read(read_functional, &format!("Ontology(<urn:o> {axioms})"))
}

fn owl_xml(axioms: &str) -> Result<Graph, SyntaxError> {
    read(read_owl_xml, &format!("<Ontology ontologyIRI='urn:o'>{axioms}</Ontology>"))
}

fn manchester(frames: &str) -> Result<Graph, SyntaxError> {
    read(read_manchester, &format!("Ontology: <urn:o> {frames}"))
}

/// Compares up to the names of blank nodes. In `turtle`, the empty prefix is `urn:o#`.
#[track_caller]
fn assert_triples(graph: &Graph, turtle: &str) {
    let mut parser = oxttl::TurtleParser::new().with_prefix("", "urn:o#").unwrap();
    for (name, namespace) in Graph::default().prefixes.iter() {
        parser = parser.with_prefix(name, namespace).unwrap();
    }
    let (found, expected) = (canonical(rdf(graph)), canonical(parser.for_slice(turtle).map(Result::unwrap).collect()));
    let (extra, missing): (Vec<_>, Vec<_>) =
        (found.difference(&expected).collect(), expected.difference(&found).collect());
    assert!(found == expected, "extra: {extra:#?}\nmissing: {missing:#?}");
}

fn rdf(graph: &Graph) -> oxrdf::Graph {
    let term = |id| graph.terms.get(id).into_owned();
    let triples = graph.triples();
    triples.map(|t| oxrdf::Triple::from_terms(term(t.subject), term(t.predicate), term(t.object)).unwrap()).collect()
}

fn canonical(mut graph: oxrdf::Graph) -> BTreeSet<String> {
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph.iter().map(|triple| triple.to_string()).collect()
}
