//! Any text as a class expression and as a data range, with their patterns and linear formulas; and as a query.

#![no_main]

use rdfsfa::oxigraph::model::Literal;
use rdfsfa::{Limits, Loader};
use std::time::Duration;

const SCHEMA: &str = "Prefix: : <urn:x:> Class: A ObjectProperty: r DataProperty: v DataProperty: w Individual: a";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let reasoner = Loader::default().with_text("schema.omn", SCHEMA).load().unwrap();
    let reasoner = reasoner.with_limits(Limits::default().with_timeout(Duration::from_millis(200)));
    for function in ["dl:isSatisfiable", "dt:isSatisfiable"] {
        drop(reasoner.query(&format!("ASK {{ FILTER({function}({})) }}", Literal::from(text))));
    }
    drop(reasoner.query(text));
});
