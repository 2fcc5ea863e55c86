//! Work on several threads, with results in order.
//!
//! The threads belong to one call. In a pool that steals work, a caller that holds a snapshot's lock could be handed
//! another question on that snapshot, and would wait for itself.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError, mpsc};
use std::thread;

const STACK_SIZE: usize = 16 << 20;

static LIMIT: LazyLock<AtomicUsize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from).into());

thread_local! {
    /// Whether this thread is one of several on some work, whose parts then get no further threads.
    static IS_SHARING: Cell<bool> = const { Cell::new(false) };
}

/// Sets how many threads each piece of reading or reasoning in this process may use, the caller's included. The default
/// is one for each core. No result depends on it.
pub fn set_threads(count: NonZeroUsize) {
    LIMIT.store(count.get(), Ordering::Relaxed);
}

/// How many threads a call from here would use.
pub fn count() -> usize {
    if IS_SHARING.get() { 1 } else { LIMIT.load(Ordering::Relaxed) }
}

/// Maps the items on all threads, and gives the results to `take` on this one, in order and as soon as it can.
pub fn in_order<T: Send, R: Send>(items: Vec<T>, map: impl Fn(T) -> R + Sync, mut take: impl FnMut(R)) {
    let helpers = if items.len() < 2 { 0 } else { count().min(items.len()) - 1 };
    if helpers == 0 {
        return items.into_iter().map(map).for_each(take);
    }
    let mut ready: Vec<_> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().enumerate());
    let work = || {
        let (position, item) = queue.lock().unwrap_or_else(PoisonError::into_inner).next()?;
        IS_SHARING.set(true);
        let result = map(item);
        IS_SHARING.set(false);
        Some((position, result))
    };
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in vec![sender; helpers] {
            let help = move || std::iter::from_fn(work).try_for_each(|result| sender.send(result).ok());
            // Without the thread, the others do its share.
            _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, help);
        }
        for position in 0..ready.len() {
            while ready[position].is_none() {
                // Nothing comes only if a helper has panicked, which the scope passes on.
                let Some((at, result)) = results.try_recv().ok().or_else(work).or_else(|| results.recv().ok()) else {
                    return;
                };
                ready[at] = Some(result);
            }
            ready[position].take().into_iter().for_each(&mut take);
        }
    });
}

/// The items mapped, on all threads if that `is_worth_it`.
pub fn map<T: Send, R: Send>(items: Vec<T>, is_worth_it: bool, map: impl Fn(T) -> R + Sync) -> Vec<R> {
    if !is_worth_it {
        return items.into_iter().map(map).collect();
    }
    let mut results = Vec::with_capacity(items.len());
    in_order(items, map, |result| results.push(result));
    results
}

/// The numbers below `end`, in stretches that are each worth a thread.
pub fn stretches(end: u32) -> Vec<std::ops::Range<u32>> {
    const LENGTH: u32 = 1 << 15;
    (0..end).step_by(LENGTH as usize).map(|start| start..end.min(start.saturating_add(LENGTH))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_inner_work_gets_no_threads() {
        set_threads(NonZeroUsize::new(4).unwrap());
        assert_eq!(map((0..1000).collect(), true, |number| number * count()), Vec::from_iter(0..1000));
        assert_eq!(count(), 4);
    }

    #[test]
    #[should_panic]
    fn a_panic_reaches_the_caller() {
        map((0..1000).collect(), true, |number: u32| assert_ne!(number, 500));
    }
}
