//! What is still to be done, by the context that it is for.

use crate::context::{ContextId, Source};
use crate::edges::EdgeId;
use crate::rules::ExistentialsId;
use rdfsfa_clauses::{Concept, RoleId};

/// Work on the label and the links of one context. A link is given by its position there.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    Derive(Concept),
    /// The label has the concept, and its effects are still to come.
    Apply(Concept),
    Link(ExistentialsId),
    /// The link is new, or has a new edge or target.
    Attach(u32),
    /// The link's target has more for its predecessors.
    Propagate(u32),
    MarkDirty,
}

/// Work on the backward links of one context.
#[derive(Clone, Copy)]
pub(crate) enum Notice {
    /// A link has come, and has taken so many of the propagations.
    Link { source: Source, edge: EdgeId, taken: u32 },
    /// The sources of the backward links at this position get the concept.
    Propagation { position: u32, concept: Concept },
    /// The predecessors may have more to count.
    Counted,
}

/// Work that changes what all contexts share, so that one thread does it.
#[derive(Clone, Copy)]
pub(crate) enum Request {
    /// The state of a path has no effects yet.
    State(Concept),
    /// The existential has no edge or no context for its filler yet.
    Successor(ExistentialsId),
    Loop(RoleId),
}

#[derive(Default)]
pub(crate) struct Agenda {
    pub(crate) tasks: Vec<(ContextId, Task)>,
    pub(crate) notices: Vec<(ContextId, Notice)>,
    pub(crate) requests: Vec<(ContextId, Request)>,
    /// The contexts whose links wait for an update. They go last, so that successors are refined in few steps.
    pub(crate) dirty: Vec<ContextId>,
    /// How many contexts have clashed.
    pub(crate) clashes: usize,
    /// The work and the memory that the engine has yet to count.
    pub(crate) steps: usize,
    pub(crate) bytes: usize,
}

impl Agenda {
    pub(crate) fn append(&mut self, mut other: Self) {
        self.tasks.append(&mut other.tasks);
        self.notices.append(&mut other.notices);
        self.requests.append(&mut other.requests);
        self.dirty.append(&mut other.dirty);
        self.clashes += other.clashes;
        self.steps += other.steps;
        self.bytes += other.bytes;
    }
}
