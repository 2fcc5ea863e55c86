//! The functional, OWL/XML and Manchester syntaxes, read as RDF triples.
