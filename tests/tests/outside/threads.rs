//! The library's threads among an embedder's, and what `--verbose` tells of the work.

use crate::{load, schema_file, select};
use rdfsfa::{Limits, StrataMode};
use std::num::NonZeroUsize;
use std::process::Command;
use std::time::Duration;

/// The first question holds the snapshot's lock while it waits for our threads. If it waited in rayon, the pool's only
/// worker would take up the second, which would wait for that lock until the limit.
#[test]
fn a_worker_of_the_embedders_pool_takes_no_other_job_while_it_waits() {
    const BIRDS: usize = 20_000;
    rdfsfa::set_threads(NonZeroUsize::new(2).unwrap());
    let facts: String = (0..BIRDS).map(|number| format!(":b{number} :nestsIn :t{number} ; :eats :w .\n")).collect();
    let schema = ":nestsIn rdfs:domain :Bird ; owl:inverseOf :houses . :eats rdfs:range :Food ; owl:inverseOf :feeds .";
    let limits = Limits::default().with_timeout(Duration::from_secs(120));
    let reasoner = load(&format!("{schema}{facts}"), StrataMode::Enforce).with_limits(limits);
    let count = || select(&reasoner, "SELECT ?x { ?x a <http://example.org/Bird> }").len();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(pool.install(|| rayon::join(count, count)), (BIRDS, BIRDS));
}

#[test]
fn verbose_times_each_stage_and_changes_no_output() {
    let file = schema_file(":harry a :Eagle .");
    let run = |options: &[&str]| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_program"));
        program.arg("validate").arg(file.path()).args(options).output().unwrap()
    };
    for (options, stages) in
        [(&[][..], &["read", "write"][..]), (&["--streaming"], &["split", "check", "merge", "write"])]
    {
        let (quiet, verbose) = (run(options), run(&[options, &["-v"]].concat()));
        let told = String::from_utf8(verbose.stderr).unwrap();
        let timed = told.lines().filter_map(|line| line.strip_prefix("time: ")?.split(' ').nth(2));
        assert_eq!(timed.filter(|name| stages.contains(name)).collect::<Vec<_>>(), stages);
        assert_eq!((quiet.stdout, quiet.stderr), (verbose.stdout, Vec::new()));
    }
}
