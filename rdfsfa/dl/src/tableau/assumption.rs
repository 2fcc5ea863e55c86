//! The assertions that a question adds to the model.

use crate::rules::GroundId;
use rdfsfa_clauses::{Concept, RoleId};

/// What an assumption speaks of. The numbers tell apart the new elements of one question, and count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Known(GroundId),
    Element(u32),
    Value(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assumption {
    Has(Subject, Concept),
    Lacks(Subject, Concept),
    Link(Subject, RoleId, Subject),
    Same(Subject, Subject),
    Different(Subject, Subject),
}
