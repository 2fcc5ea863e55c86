//! How the application of a rule can end.

use super::ids::FactId;
use rdfsfa_budget::Undecided;

/// Why a rule could not finish.
pub(crate) enum Interrupt {
    /// A contradiction, with its dependency set.
    Clash(FactId),
    Undecided(Box<Undecided>),
}

impl From<Undecided> for Interrupt {
    fn from(undecided: Undecided) -> Self {
        Self::Undecided(Box::new(undecided))
    }
}

pub(super) type Step = Result<(), Interrupt>;
