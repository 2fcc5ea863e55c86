//! What Datalog can say about one layer: a lower bound of facts that hold, and an upper bound outside which none do.

mod closure;
mod conditions;
mod rules;
mod upper;

pub(crate) use closure::{Clash, Closure};
pub(crate) use rules::Strength;
pub(crate) use upper::UpperBound;
