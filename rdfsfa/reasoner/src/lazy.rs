//! Shared state that is waited for no longer than a budget allows.

use crate::Decided;
use rdfsfa_budget::Budget;
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};
use std::time::Duration;

/// A value that is computed on first use. An attempt that ends undecided leaves it for the next.
pub(crate) struct Lazy<T> {
    value: OnceLock<T>,
    computing: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), computing: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    pub(crate) fn get(&self, budget: &Budget, compute: impl FnOnce() -> Decided<T>) -> Decided<&T> {
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        let _computing = lock(&self.computing, budget)?;
        match self.value.get() {
            Some(value) => Ok(value),
            None => compute().map(|value| self.value.get_or_init(|| value)),
        }
    }
}

/// Takes the lock. What a panicking thread left behind is discarded.
pub(crate) fn lock<'a, T: Default>(mutex: &'a Mutex<T>, budget: &Budget) -> Decided<MutexGuard<'a, T>> {
    loop {
        match mutex.try_lock() {
            Ok(guard) => return Ok(guard),
            Err(TryLockError::Poisoned(poisoned)) => {
                let mut guard = poisoned.into_inner();
                *guard = T::default();
                mutex.clear_poison();
                return Ok(guard);
            }
            Err(TryLockError::WouldBlock) => {
                budget.check()?;
                std::thread::sleep(Duration::from_micros(200));
            }
        }
    }
}
