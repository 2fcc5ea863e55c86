//! A typed model of OWL 2 and its reading from RDF.

mod model;

pub use model::{Axiom, Characteristic, Class, Individual, Literal, Role};
