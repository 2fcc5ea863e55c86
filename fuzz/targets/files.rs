//! Any bytes as a file. Its content decides the format, so seed the corpus with a file of each.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(reasoner) = rdfsfa::Loader::default().with_text("input", bytes).load() {
        reasoner.reading_findings().iter().for_each(|finding| drop(finding.to_string()));
    }
});
