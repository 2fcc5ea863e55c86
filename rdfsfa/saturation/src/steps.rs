//! The count of work done, and the reasons to stop.

use rdfsfa_budget::{Budget, Undecided};

/// The clock is read once in this many steps.
const STRIDE: u64 = 1 << 14;

#[derive(Debug)]
pub(crate) enum Abort {
    Budget(Undecided),
    /// The allowance of work or memory is spent. What has been derived still holds.
    Exhausted,
}

pub(crate) struct StepCounter<'a> {
    budget: &'a Budget,
    steps: u64,
    next_check: u64,
    allowance: u64,
}

impl<'a> StepCounter<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: 0, next_check: 0, allowance: u64::MAX }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Lets this many more steps pass before [`Abort::Exhausted`].
    pub(crate) fn allow(&mut self, steps: u64) {
        self.allowance = self.steps.saturating_add(steps);
    }

    /// For a place that cannot stop, but can do less: whether the next [`tick`](Self::tick) is long overdue.
    pub(crate) fn is_overdue(&self) -> bool {
        self.steps > self.next_check + 64 * STRIDE
    }

    /// Counts work in a place that cannot stop.
    pub(crate) fn count(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    pub(crate) fn tick(&mut self, steps: usize) -> Result<(), Abort> {
        self.count(steps);
        if self.steps < self.next_check {
            return Ok(());
        }
        self.next_check = self.steps + STRIDE;
        self.budget.check().map_err(Abort::Budget)?;
        if self.steps > self.allowance { Err(Abort::Exhausted) } else { Ok(()) }
    }
}
