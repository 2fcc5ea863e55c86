//! The normal form of OWL 2 axioms that every engine reads.
//!
//! [`Clauses::add`] is a structural transformation. The clauses have the models of the axioms, once the made-up names
//! are forgotten. Horn axioms give Horn clauses, and each disjunction is guarded by all that must hold before it
//! matters.

mod axioms;
mod clause;
mod clauses;
mod expression;
mod normalise;

pub use clause::{Clause, Concept, RoleId};
pub use clauses::Clauses;
