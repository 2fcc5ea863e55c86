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
//! assert_eq!(graph.triples().len(), 4); // the header, the axiom and two declarations
//! # Ok::<(), rdfsfa_syntax::SyntaxError>(())
//! ```

mod construct;
mod error;
mod functional;
mod mapping;
mod owl_xml;
mod scanner;
mod scope;
mod tree;

pub use error::SyntaxError;

use error::Parsed;
use rdfsfa_graph::Graph;

/// Reads a document in the functional-style syntax. Relative IRIs are resolved against `base`.
pub fn read_functional(text: &str, base: Option<&str>, graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |text| functional::read(text, base, graph))
}

/// Reads a document in OWL/XML. External entities are refused, and internal ones may add up to 1 MiB plus ten times
/// the size of the document.
pub fn read_owl_xml(text: &str, base: Option<&str>, graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |text| owl_xml::read(text, base, graph))
}

/// Reads a document in the Manchester syntax.
pub fn read_manchester(text: &str, _base: Option<&str>, _graph: &mut Graph) -> Result<(), SyntaxError> {
    located(text, |_| Err(error::Fault::new(0, "the Manchester syntax cannot be read yet")))
}

fn located<T>(text: &str, read: impl FnOnce(&str) -> Parsed<T>) -> Result<T, SyntaxError> {
    let text = text.trim_start_matches('\u{feff}');
    read(text).map_err(|fault| fault.locate(text))
}
