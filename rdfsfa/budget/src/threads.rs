//! Work on several threads, with results in order, in private pools of rayon.
//!
//! A worker of rayon runs other jobs of its pool while it waits. If it holds a snapshot's lock, such a job can be another
//! question on that snapshot, and it then waits for itself. Two rules keep that from happening:
//!
//! - The caller may be a worker of the embedder's pool, so it never waits in rayon. A plain thread enters our pool for it.
//! - A pool serves one call at a time. So no call waits behind another, past its own deadline or for its own lock.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::sync_channel;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;

const STACK_SIZE: usize = 16 << 20;
/// How many results may wait to be taken, for each thread.
const LOOKAHEAD: usize = 4;

static LIMIT: LazyLock<AtomicUsize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from).into());
/// The pool of the call that ended last, for the next.
static IDLE: Mutex<Option<ThreadPool>> = Mutex::new(None);

thread_local! {
    /// Whether this thread is in one of our pools. Its work then gets no further threads.
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// Sets how many threads each piece of reading or reasoning in this process is shared among. With one, it all runs on the
/// caller's. The default is one for each core. No result depends on it.
pub fn set_threads(count: NonZeroUsize) {
    LIMIT.store(count.get(), Ordering::Relaxed);
}

/// How many threads a call from here would use.
pub fn count() -> usize {
    if IS_WORKER.get() { 1 } else { LIMIT.load(Ordering::Relaxed) }
}

/// Maps the items on all threads, and gives the results to `take` on this one, in order and as soon as it can. Mapping
/// stays only a few items ahead of taking.
pub fn in_order<T: Send, R: Send>(items: Vec<T>, map: impl Fn(T) -> R + Sync, take: impl FnMut(R)) {
    pipeline(items, count().saturating_mul(LOOKAHEAD), map, take);
}

/// The items mapped, on all threads if that `is_worth_it`.
pub fn map<T: Send, R: Send>(items: Vec<T>, is_worth_it: bool, map: impl Fn(T) -> R + Sync) -> Vec<R> {
    if !is_worth_it {
        return items.into_iter().map(map).collect();
    }
    let mut results = Vec::with_capacity(items.len());
    pipeline(items, usize::MAX, map, |result| results.push(result));
    results
}

/// The numbers below `end`, in stretches that are each worth a thread.
pub fn stretches(end: u32) -> Vec<std::ops::Range<u32>> {
    const LENGTH: u32 = 1 << 15;
    (0..end).step_by(LENGTH as usize).map(|start| start..end.min(start.saturating_add(LENGTH))).collect()
}

fn pipeline<T: Send, R: Send>(items: Vec<T>, lookahead: usize, map: impl Fn(T) -> R + Sync, mut take: impl FnMut(R)) {
    let (mut items, map) = (items.into_iter(), &map);
    if let Some(pool) = (items.len() > 1 && count() > 1).then(lease).flatten() {
        // Each item has a channel for its result, and those channels queue up in order.
        let (queue, pending) = sync_channel(lookahead.min(items.len()));
        let feed = || {
            pool.in_place_scope_fifo(|jobs| {
                let queue = queue;
                items.try_for_each(|item| {
                    let (sender, result) = sync_channel(1);
                    queue.send(result).ok().map(|()| jobs.spawn_fifo(move |_| _ = sender.send(map(item))))
                })
            })
        };
        thread::scope(|scope| {
            let Ok(feeder) = thread::Builder::new().spawn_scoped(scope, feed) else { return };
            // A result fails to come only if its job has panicked.
            pending.into_iter().map_while(|result| result.recv().ok()).for_each(&mut take);
            feeder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        });
        *IDLE.lock().unwrap_or_else(PoisonError::into_inner) = Some(pool);
    }
    // All are left if threads are not wanted, or cannot be had.
    items.map(map).for_each(take);
}

fn lease() -> Option<ThreadPool> {
    let idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner).take();
    idle.filter(|pool| pool.current_num_threads() == count()).or_else(|| {
        let builder = ThreadPoolBuilder::new().num_threads(count()).stack_size(STACK_SIZE);
        builder.thread_name(|number| format!("rdfsfa-{number}")).start_handler(|_| IS_WORKER.set(true)).build().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    const THREADS: NonZeroUsize = NonZeroUsize::new(4).unwrap();

    #[test]
    fn results_come_in_order_and_inner_work_gets_no_threads() {
        set_threads(THREADS);
        assert_eq!(map((0..1000).collect(), true, |number| number * count()), Vec::from_iter(0..1000));
        assert_eq!(count(), 4);
    }

    #[test]
    fn mapping_stays_near_taking() {
        set_threads(THREADS);
        let mapped = AtomicUsize::new(0);
        in_order(
            (0..2000).collect(),
            |number: usize| (number, mapped.fetch_add(1, Ordering::SeqCst)).0,
            |number| assert!(mapped.load(Ordering::SeqCst) <= number + 1 + THREADS.get() * LOOKAHEAD),
        );
        assert_eq!(mapped.into_inner(), 2000);
    }

    #[test]
    fn calls_do_not_wait_for_each_other() {
        set_threads(THREADS);
        let all_at_once = Barrier::new(2 * THREADS.get());
        let call = || map(vec![(); THREADS.get()], true, |()| all_at_once.wait().is_leader());
        let leaders = thread::scope(|scope| [scope.spawn(call), scope.spawn(call)].map(|call| call.join().unwrap()));
        assert_eq!(leaders.concat().into_iter().filter(|&is_leader| is_leader).count(), 1);
    }

    #[test]
    #[should_panic(expected = "left != right")]
    fn a_panic_reaches_the_caller() {
        set_threads(THREADS);
        in_order((0..1000).collect(), |number: u32| assert_ne!(number, 500), drop);
    }
}
