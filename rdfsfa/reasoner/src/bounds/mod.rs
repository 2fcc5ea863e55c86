//! What Datalog can say about one layer: a lower bound of facts that hold, and an upper bound outside which none do.

mod closure;
mod conditions;
mod gap;
mod given;
mod rules;
mod tuples;
mod upper;

pub(crate) use closure::{Clash, Closure};
pub(crate) use gap::Gap;
pub(crate) use given::Change;
pub(crate) use rules::{Strength, unary};
pub(crate) use upper::UpperBound;
