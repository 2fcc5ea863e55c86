//! The normal form of OWL 2 axioms that every engine reads.

mod clause;

pub use clause::{Clause, Concept};
