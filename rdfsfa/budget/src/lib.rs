//! Limits on time and threads, cancellation, and the reasons for an undecided answer.

pub mod threads;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a question got neither yes nor no.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// The time limit passed.
    #[error("the time limit was reached")]
    Timeout,
    /// [`Budget::cancel`] was called.
    #[error("the work was cancelled")]
    Cancelled,
    /// A stated limit of size was reached.
    #[error("{0}")]
    Limit(String),
    /// The input is beyond what can be decided.
    #[error("{0}")]
    Unsupported(String),
}

/// How long work may go on. Clones share one cancellation flag; the default has no time limit.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// This budget, ending at the latest `timeout` from now.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(timeout)).min();
        self
    }

    /// Stops all work that runs on this budget or a clone of it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether work may go on. It reads the clock, so hot loops call it every few thousand steps.
    pub fn check(&self) -> Result<(), Undecided> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Undecided::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Undecided::Timeout)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_cancels_the_original() {
        let budget = Budget::default();
        assert_eq!(budget.check(), Ok(()));
        budget.clone().cancel();
        assert_eq!(budget.check(), Err(Undecided::Cancelled));
    }

    #[test]
    fn the_earlier_deadline_holds() {
        let budget = Budget::default().with_timeout(Duration::ZERO).with_timeout(Duration::MAX);
        assert_eq!(budget.check(), Err(Undecided::Timeout));
    }
}
