//! The progress bar, which shows on a terminal once the work takes a while.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rdfsfa::{Loader, Progress};
use std::io::{self, IsTerminal};
use std::time::Duration;

const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// It is cleared when it is dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    pub(crate) fn on(loader: Loader) -> (Self, Loader) {
        let bar = ProgressBar::hidden();
        let (own, later) = (Self(bar.clone()), bar.clone());
        // The lines of --verbose would run through the bar.
        if !io::stderr().is_terminal() || tracing::enabled!(tracing::Level::INFO) {
            return (own, loader);
        }
        std::thread::spawn(move || {
            std::thread::sleep(DELAY);
            if !later.is_finished() {
                later.set_draw_target(ProgressDrawTarget::stderr());
                later.enable_steady_tick(TICK);
            }
        });
        let tell = move |Progress { task, done, total, .. }: Progress<'_>| {
            let task = task.replace(char::is_control, "\u{fffd}");
            if task != bar.message() {
                let template = match total {
                    Some(_) => "{spinner} {msg} [{wide_bar}] {percent}% {elapsed}",
                    None if done > 0 => "{spinner} {msg} {bytes} {elapsed}",
                    None => "{spinner} {msg} {elapsed}",
                };
                bar.set_style(ProgressStyle::with_template(template).expect("it is well-formed").progress_chars("=> "));
                bar.set_length(total.unwrap_or(0));
                bar.set_message(task);
            }
            bar.set_position(done);
        };
        (own, loader.with_progress(tell))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
