//! Rules over triples: their model, their reading from SWRL, the order that negation puts them in, and their
//! evaluation on the Datalog engine.
//!
//! An evaluation asks a [`Source`] for the triples that the rules' patterns match, and knows nothing of where those come from.

mod compile;
mod evaluate;
mod model;
mod relations;
mod seeded;
mod stratification;
pub mod swrl;

pub use evaluate::{Derivation, Matches, Outcome, RuleError, Source, evaluate};
pub use model::{Body, Call, Function, Origin, Rule, Slot, Step};
pub use seeded::{Seed, Seeded};
pub use stratification::stratify;
