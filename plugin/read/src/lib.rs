//! Reads RDF and OWL files, with their imports, into a graph.
