//! The functional, OWL/XML and Manchester syntaxes, read as RDF triples.
//!
//! Each reader pushes the triples of the OWL 2 Mapping to RDF Graphs with the line of their axiom, declares the
//! document's prefixes, and adds a declaration for each class, property and datatype that is used without one.
//! It stops at the first error; the graph then holds the triples from before it.
//!
//! ```
//! let mut graph = rdfsfa_graph::Graph::default();
//! let text = "Prefix(:=<urn:zoo#>) Ontology(<urn:zoo> SubClassOf(:Cat :Animal))";
//! rdfsfa_syntax::read_functional(text, None, &mut graph)?;
//! assert_eq!(graph.len(), 4); // the header, the axiom and two declarations
//! # Ok::<(), rdfsfa_syntax::SyntaxError>(())
//! ```

mod construct;
mod error;
mod functional;
mod manchester;
mod mapping;
mod owl_xml;
mod pieces;
mod scanner;
mod scope;
mod tree;
pub mod xml;

pub use error::SyntaxError;
pub use manchester::{Name, Names};

use error::Parsed;
use manchester::Side;
use rdfsfa_graph::{Graph, TermId};

/// Reads a document in the functional-style syntax. Relative IRIs are resolved against `base`.
pub fn read_functional(text: &str, base: Option<&str>, graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |text| functional::read(text, base, graph, pieces::BYTES))
}

/// Reads a document in OWL/XML. External entities are refused, and internal ones may add up to 1 MiB plus ten times
/// the size of the document.
pub fn read_owl_xml(text: &str, base: Option<&str>, graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |text| owl_xml::read(text, base, graph, pieces::BYTES))
}

/// Reads a document in the Manchester syntax.
pub fn read_manchester(text: &str, base: Option<&str>, graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |text| manchester::read(text, base, graph))
}

/// Reads one class expression in the Manchester syntax, such as `Pizza and hasTopping some Fish`, and returns its
/// node. Its triples have no line, and no declarations are added.
///
/// Where `names` resolves none, `Thing`, `Nothing`, `integer`, `xsd:date` and the like are the built-ins. A property
/// is a data property if `names` says so, or if it is filled by a literal or a datatype.
pub fn read_class_expression(text: &str, names: &dyn Names, graph: &mut Graph) -> Result<TermId, SyntaxError> {
    located(text, |text| manchester::read_expression(text, Side::Object, names, graph))
}

/// Reads one data range, such as `xsd:integer[>= 5, < 10]`, as [`read_class_expression`] reads a class expression.
pub fn read_data_range(text: &str, names: &dyn Names, graph: &mut Graph) -> Result<TermId, SyntaxError> {
    located(text, |text| manchester::read_expression(text, Side::Data, names, graph))
}

fn located<T>(text: &str, read: impl FnOnce(&str) -> Parsed<T>) -> Result<T, SyntaxError> {
    let text = text.trim_start_matches('\u{feff}');
    read(text).map_err(|fault| fault.locate(text))
}
