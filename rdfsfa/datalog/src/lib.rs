//! A semi-naive Datalog engine on integer ids, with equality.
//!
//! Unary predicates are roaring bitmaps and binary ones are sorted runs of pairs. Of ids that are found equal, one
//! represents the rest: their facts are copied to it and they take no further part in joins. Every fact keeps the
//! round that derived it, from which [`Prover`] finds a derivation again. Given facts can be taken away as well as
//! added. Transitive closures and chains have algorithms of their own.

mod backward;
mod chain;
mod changes;
mod contradictions;
mod database;
mod equality;
mod evaluate;
mod join;
mod maintenance;
mod overdeletion;
mod paths;
mod program;
mod proof;
mod relation;
mod rule_changes;
mod tables;
mod transitive;

pub use contradictions::Contradiction;
pub use database::Database;
pub use evaluate::Evaluation;
pub use program::{
    Argument, Atom, Binary, Call, Fact, Head, Host, Id, Program, Rule, RuleId, Test, Tests, Unary, Variable,
};
pub use proof::{Proof, Prover};
pub use tables::Batch;
