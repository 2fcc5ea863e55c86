//! `--timeout-s` and Ctrl-C.

use crate::exit::Status;
use crate::terminal::say;
use rdfsfa::{Limits, ReasoningError, Undecided};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How long work that has been told to stop gets to do so, before the process ends without it.
const GRACE: Duration = Duration::from_millis(700);

/// Whether the command answers with one word on standard output, and has not yet.
pub(crate) static OWES_VERDICT: AtomicBool = AtomicBool::new(false);

pub(crate) fn limits(timeout: Option<Duration>) -> Limits {
    let limits = timeout.map_or_else(Limits::default, |timeout| Limits::default().with_timeout(timeout));
    if let Some(timeout) = timeout {
        std::thread::spawn(move || {
            std::thread::sleep(timeout);
            end_after_grace(Undecided::Timeout);
        });
    }
    let handle = limits.clone();
    // Without a handler, Ctrl-C still ends the process.
    _ = ctrlc::set_handler(move || {
        handle.cancel();
        end_after_grace(Undecided::Cancelled);
    });
    limits
}

/// Some steps cannot look at the limits: a blocked read or write, or a join that touches no data.
fn end_after_grace(reason: Undecided) {
    std::thread::sleep(GRACE);
    if OWES_VERDICT.swap(false, Ordering::SeqCst) {
        _ = std::io::Write::write_all(&mut std::io::stdout(), b"undecided\n");
    }
    say(ReasoningError::from(reason));
    std::process::exit(Status::Undecided as i32);
}
