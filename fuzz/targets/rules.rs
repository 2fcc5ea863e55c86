//! Any text as a file of rules.

#![no_main]

use rdfsfa::{Limits, Loader};
use std::time::Duration;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let loader = Loader::default().with_limits(Limits::default().with_timeout(Duration::from_millis(200)));
    drop(loader.with_text("data.ttl", include_str!("../../examples/zoo.ttl")).with_rules("rules.rq", text).load());
});
