//! How clashes are shown.

use crate::Case;
use fastrand::Rng;

#[test]
fn a_clash_is_shown_by_a_shortest_cycle() {
    let case = Case::new(":a a :C .\n:a :p :b .\n:b :q :c .\n:c :r :C .\n:a :s :C .");
    assert_eq!(case.clashes(), [[1, 5]]);
    let steps = &case.findings[0].steps;
    let (first, last) = (&steps[0], &steps[steps.len() - 1]);
    assert_eq!((first.name, last.name, first.stratum.abs_diff(last.stratum)), (case.name("C"), case.name("C"), 1));
}

#[test]
fn separate_faults_are_separate_findings() {
    assert_eq!(Case::new(":A a :A .\n:fine a :Fine .\n:B a :C .\n:C a :B .").clashes(), [vec![1], vec![3, 4]]);
}

#[test]
fn a_name_that_crosses_all_over_is_reported_once() {
    let text: String = (0..30).map(|number| format!(":x{number} a :C{number} ; :about :C{number} .\n")).collect();
    let case = Case::new(&text);
    assert_eq!(case.clashes().len(), 1);
    assert!(case.findings[0].message.contains("about"), "{}", case.findings[0].message);
}

#[test]
fn each_cycle_clashes_by_itself_and_shares_no_triple() {
    let mut shown = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let statement = |_| {
            let (subject, object) = (rng.u8(..12), rng.u8(..12));
            let predicate = ["a", "a", ":p", ":q", "rdfs:subClassOf"][rng.usize(..5)];
            format!(":n{subject} {predicate} :n{object} .")
        };
        let lines: Vec<_> = (0..7).map(statement).collect();
        let clashes = Case::new(&lines.join("\n")).clashes();
        let mut all = clashes.concat();
        all.sort_unstable();
        assert!(all.windows(2).all(|pair| pair[0] != pair[1]), "seed {seed}: {clashes:?} of {lines:#?}");
        for clash in &clashes {
            let own: Vec<_> = clash.iter().map(|&line| lines[line as usize - 1].as_str()).collect();
            assert!(!Case::new(&own.join("\n")).clashes().is_empty(), "seed {seed}: {clash:?} of {lines:#?}");
        }
        shown += clashes.len();
    }
    assert!(shown > 100, "{shown} were shown");
}
