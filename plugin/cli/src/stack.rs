//! Threads with room for deep recursion.

use crate::exit::{Failure, Status, WrongCall};

/// The SPARQL parser and evaluator recurse once for each operator in a chain, and chains can be long.
pub(crate) const SIZE: usize = 128 << 20;

pub(crate) fn on_large_stack(
    work: impl FnOnce() -> Result<Status, Failure> + Send + 'static,
) -> Result<Status, Failure> {
    let thread = std::thread::Builder::new().stack_size(SIZE).spawn(work);
    let thread = thread.map_err(WrongCall::NoThread)?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
