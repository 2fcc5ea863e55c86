//! Shared state that is waited for no longer than a budget allows.

use crate::Decided;
use rdfsfa_budget::Budget;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, TryLockError};
use std::time::Duration;

/// A value that is computed on first use. An attempt that ends undecided leaves it for the next.
pub(crate) struct Lazy<T> {
    value: OnceLock<T>,
    computing: Mutex<()>,
    /// Shared with the successors: a reader may still be asking one snapshot when several more have been made.
    is_wanted: Arc<AtomicBool>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), computing: Mutex::new(()), is_wanted: Arc::default() }
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self { value: value.into(), ..Self::default() }
    }
}

impl<T> Lazy<T> {
    pub(crate) fn get(&self, budget: &Budget, compute: impl FnOnce() -> Decided<T>) -> Decided<&T> {
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        self.is_wanted.store(true, Ordering::Relaxed);
        let _computing = lock(&self.computing, budget)?;
        match self.value.get() {
            Some(value) => Ok(value),
            None => compute().map(|value| self.value.get_or_init(|| value)),
        }
    }

    /// For what takes no reasoning.
    pub(crate) fn get_or_init(&self, compute: impl FnOnce() -> T) -> &T {
        self.value.get_or_init(|| {
            self.is_wanted.store(true, Ordering::Relaxed);
            compute()
        })
    }

    /// The same value for the next snapshot. `carry` is asked for it if anyone has wanted it. Where that gives none, or
    /// gives up before the budget ends, it is left to be computed afresh.
    pub(crate) fn successor(&self, budget: &Budget, carry: impl FnOnce() -> Decided<Option<T>>) -> Decided<Self> {
        let carried = if self.is_wanted.load(Ordering::Relaxed) { carry() } else { Ok(None) };
        let value = carried.or_else(|_| budget.check().map(|()| None))?;
        Ok(Self {
            value: value.map_or_else(OnceLock::new, OnceLock::from),
            is_wanted: self.is_wanted.clone(),
            ..Self::default()
        })
    }

    pub(crate) fn if_known(&self) -> Option<&T> {
        self.value.get()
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
