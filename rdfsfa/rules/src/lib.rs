//! Rules over triples: their model, their reading from SWRL, the order that negation puts them in, and one pass of
//! them on the Datalog engine.
//!
//! A pass asks a [`Source`] for the triples that the rules' patterns match, and knows nothing of where those come from.

mod compile;
mod levels;
mod model;
mod pass;
mod relations;
pub mod swrl;

pub use levels::levels;
pub use model::{Body, Call, Function, Origin, Rule, Slot, Step};
pub use pass::{Derivation, Matches, Outcome, Source, Stop, pass};
