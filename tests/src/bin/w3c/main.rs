//! Runs the W3C's test suites from their manifests: `w3c rdf-mt|sparql MANIFEST...`.
//!
//! A test that is listed as ruled out must fail: one that passes is reported, so the lists cannot go stale.

mod manifest;
mod rdf_semantics;
mod sparql_entailment;

use std::path::Path;
use std::process::ExitCode;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A test's name, and why it failed if it did.
type Verdict = (String, Outcome<()>);

type Runner = fn(&Path) -> Outcome<Vec<Verdict>>;

fn main() -> Outcome<ExitCode> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (run, ruled_out): (Runner, _) = match arguments.first().map(String::as_str) {
        Some("rdf-mt") => (rdf_semantics::run, include_str!("../../../ruled-out/rdf-mt.txt")),
        Some("sparql") => (sparql_entailment::run, include_str!("../../../ruled-out/sparql-entailment.txt")),
        _ => return Err("usage: w3c rdf-mt|sparql MANIFEST...".into()),
    };
    let reason = |name: &str| ruled_out.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for manifest in &arguments[1..] {
        for (name, outcome) in run(Path::new(manifest))? {
            match (outcome, reason(&name)) {
                (Ok(()), None) => passed += 1,
                (Err(_), Some(reason)) => {
                    skipped += 1;
                    println!("ruled out {name}: {reason}");
                }
                (outcome, _) => {
                    failed += 1;
                    println!(
                        "FAILED {name}: {}",
                        outcome.map_or_else(
                            |error| error.to_string(),
                            |()| "it passes, but is listed as ruled out".to_owned()
                        )
                    );
                }
            }
        }
    }
    println!("{passed} passed, {failed} failed, {skipped} skipped");
    Ok(if failed == 0 && passed > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
