//! What Datalog can say about one layer: a lower bound of facts that hold, and an upper bound outside which none do.
//!
//! The method is that of Zhou, Cuenca Grau, Nenov, Kaminski and Horrocks, "PAGOdA: Pay-As-You-Go Ontology Query Answering
//! Using a Datalog Reasoner", JAIR 54, 2015.

mod closure;
mod conditions;
mod dependents;
mod edb;
mod gap;
mod numbers;
mod translation;
mod tuples;
mod upper;

pub(crate) use closure::{Clash, Closure};
pub(crate) use dependents::Certain;
pub(crate) use edb::Change;
pub(crate) use gap::Gap;
pub(crate) use translation::{Strength, unary};
pub(crate) use upper::UpperBound;
