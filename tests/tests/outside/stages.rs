//! Tells which stages of reasoning a piece of work goes through, by their `tracing` spans.

use std::cell::RefCell;
use std::sync::Once;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

thread_local! {
    static BEGUN: RefCell<Option<Vec<&'static str>>> = const { RefCell::new(None) };
}

/// The outcome, and the names of the stages that were begun on this thread.
pub(crate) fn of<T>(work: impl FnOnce() -> T) -> (T, Vec<&'static str>) {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| tracing::subscriber::set_global_default(Recorder).unwrap());
    BEGUN.set(Some(Vec::new()));
    (work(), BEGUN.take().unwrap())
}

struct Recorder;

impl Subscriber for Recorder {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_span()
    }

    fn new_span(&self, span: &Attributes<'_>) -> Id {
        BEGUN.with_borrow_mut(|begun| begun.iter_mut().for_each(|begun| begun.push(span.metadata().name())));
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn event(&self, _: &Event<'_>) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
