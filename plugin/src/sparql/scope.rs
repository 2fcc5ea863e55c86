//! What one query's dataset and functions share.

use crate::{Entailment, QueryError, Reasoner};
use foldhash::HashMap;
use rdfsfa_datatypes::{DataRange, TupleSet};
use rdfsfa_graph::{TermId, Terms};
use rdfsfa_owl::Class;
use rdfsfa_reasoner::{Answer, Knowledge, Omissions};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub(super) struct Scope {
    pub(super) reasoner: Reasoner,
    pub(super) prefixes: BTreeMap<String, String>,
    /// Whether asserted triples stand in for the entailments that were asked for.
    pub(super) lacks_entailments: bool,
    /// The input's terms, and on top of them the query's.
    terms: Mutex<Terms>,
    /// What arguments have been read as.
    pub(super) classes: Mutex<HashMap<TermId, Class>>,
    pub(super) ranges: Mutex<HashMap<TermId, DataRange>>,
    pub(super) tuple_sets: Mutex<HashMap<(TermId, usize), TupleSet>>,
    /// A function can only tell the evaluator "type error", which a `FILTER` takes for "no". The real reason waits here.
    failure: Mutex<Option<QueryError>>,
    has_failed: AtomicBool,
    has_read_triples: AtomicBool,
    /// Why the first of the answers so far that is only a lower bound is so.
    omissions: OnceLock<Omissions>,
}

/// Each of these locks guards a cache that is whole between any two statements.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scope {
    pub(super) fn new(reasoner: Reasoner, prefixes: BTreeMap<String, String>) -> Self {
        Self {
            terms: Mutex::new(reasoner.knowledge.graph().terms.clone()),
            reasoner,
            prefixes,
            lacks_entailments: false,
            classes: Mutex::default(),
            ranges: Mutex::default(),
            tuple_sets: Mutex::default(),
            failure: Mutex::default(),
            has_failed: AtomicBool::new(false),
            has_read_triples: AtomicBool::new(false),
            omissions: OnceLock::new(),
        }
    }

    pub(super) fn knowledge(&self) -> &Knowledge {
        &self.reasoner.knowledge
    }

    pub(super) fn terms(&self) -> MutexGuard<'_, Terms> {
        lock(&self.terms)
    }

    pub(super) fn require_consistency(&self, entailment: Entailment) -> Result<(), QueryError> {
        Ok(self.reasoner.refuse_contradictions(entailment)?)
    }

    /// For a monotonic use: the value, with the query's results marked if it is a lower bound.
    pub(super) fn marking<T>(&self, answer: Answer<T>) -> T {
        match answer {
            Answer::Exact(value) => value,
            Answer::LowerBound(value, omissions) => {
                self.omissions.get_or_init(|| omissions);
                value
            }
        }
    }

    /// The value as the outcome of all answers so far.
    pub(super) fn answer<T>(&self, value: T) -> Answer<T> {
        Answer::new(value, self.omissions.get().cloned())
    }

    pub(super) fn fail(&self, error: QueryError) {
        lock(&self.failure).get_or_insert(error);
        self.has_failed.store(true, Ordering::Relaxed);
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    /// Looks at the budget, and says whether there is any use in more rows.
    pub(super) fn goes_on(&self) -> bool {
        if let Err(reason) = self.reasoner.budget.check() {
            self.fail(reason.into());
        }
        !self.has_failed()
    }

    /// The failure that is waiting, or the end of the budget.
    pub(super) fn check(&self) -> Result<(), QueryError> {
        match self.has_failed().then(|| lock(&self.failure).take()).flatten() {
            Some(error) => Err(error),
            None => Ok(self.reasoner.budget.check()?),
        }
    }

    /// Notes a look at the entailed triples. Returns whether it is the first.
    pub(super) fn read_triples(&self) -> bool {
        !self.has_read_triples.swap(true, Ordering::Relaxed)
    }
}
