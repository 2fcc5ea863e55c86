//! Inferred strata against a search of all assignments, and the number of findings against the number of faults.

use crate::load;
use fastrand::Rng;
use rdfsfa::{Code, Finding, StrataMode};

const NAMES: u32 = 4;
const HIGHEST: u32 = 5;

/// A triple, and what it asks of the strata of `:n0` to `:n3` and of `:p`, which comes last.
type Constraint = (String, Box<dyn Fn(&[u32]) -> bool>);

fn constraint(rng: &mut Rng) -> Constraint {
    let (a, b, p, number) = (rng.usize(..NAMES as usize), rng.usize(..NAMES as usize), NAMES as usize, rng.u32(1..3));
    match rng.u32(..9) {
        0..3 => (format!(":n{a} a :n{b} ."), Box::new(move |s| s[b] == s[a] + 1)),
        3 | 4 => (format!(":n{a} rdfs:subClassOf :n{b} ."), Box::new(move |s| s[a] == s[b] && s[a] > 0)),
        5 => (format!(":n{a} :p :n{b} ."), Box::new(move |s| s[a] == s[b] && s[p] == s[a] + 1)),
        6 => (format!(":p rdfs:range :n{a} ."), Box::new(move |s| s[a] == s[p] && s[a] > 0)),
        7 => (format!(":n{a} rdfs:subClassOf rdfs:Class ."), Box::new(move |s| s[a] > 1)),
        _ => (format!(":n{a} fa:type{number} :n{b} ."), Box::new(move |s| s[b] == number && s[a] + 1 == number)),
    }
}

/// Each name's lowest stratum among the assignments that fit.
fn lowest<'a>(constraints: impl Iterator<Item = &'a Constraint> + Clone) -> Option<Vec<u32>> {
    let assignment =
        |code: u32| (0..=NAMES).map(|name| code / (HIGHEST + 1).pow(name) % (HIGHEST + 1)).collect::<Vec<_>>();
    let fitting = (0..(HIGHEST + 1).pow(NAMES + 1))
        .map(assignment)
        .filter(|strata| constraints.clone().all(|(_, holds)| holds(strata)));
    fitting.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect())
}

fn clashes(text: &str) -> Vec<Finding> {
    load(text, StrataMode::Enforce)
        .validate()
        .findings
        .into_iter()
        .filter(|finding| finding.code == Code::StratumClash)
        .collect()
}

#[test]
fn strata_are_the_lowest_that_fit_and_each_clash_is_one() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let constraints: Vec<_> = (0..rng.u32(1..5)).map(|_| constraint(&mut rng)).collect();
        let text: String = constraints.iter().map(|(triple, _)| format!("{triple}\n")).collect();
        let (expected, found) = (lowest(constraints.iter()), clashes(&text));
        assert_eq!(found.is_empty(), expected.is_some(), "seed {seed}:\n{text}");
        for finding in found {
            let shown = finding.triples.iter().map(|triple| &constraints[triple.line.unwrap() as usize - 1]);
            assert_eq!(lowest(shown), None, "seed {seed}:\n{text}{finding}");
        }
        if let Some(expected) = expected {
            for placement in load(&text, StrataMode::Enforce).strata().unwrap() {
                let index = placement
                    .name
                    .as_str()
                    .rsplit_once("/n")
                    .map_or(NAMES as usize, |(_, number)| number.parse().unwrap());
                assert_eq!(placement.stratum, expected[index], "seed {seed}: {}\n{text}", placement.name);
            }
        }
    }
}

#[test]
fn one_wrong_triple_gives_one_finding() {
    let mut good = Vec::new();
    for species in 0..30 {
        good.push(format!(":S{species} a :Species ; rdfs:subClassOf :Animal ; :eats :S{} .", (species + 1) % 30));
        good.extend((0..10).map(|animal| format!(":a{species}_{animal} a :S{species} ; :livesIn :zoo .")));
    }
    let faults = [
        ":a3_4 a :Species .",
        ":S7 a :Animal .",
        ":a1_1 a :zoo .",
        ":S2 :livesIn :zoo .",
        ":Animal rdfs:subClassOf :Species .",
        ":a0_0 :eats :S1 .",
    ];
    for (seed, fault) in (0..).zip(faults.iter().cycle().take(24)) {
        let (mut rng, mut lines) = (Rng::with_seed(seed), good.clone());
        rng.shuffle(&mut lines);
        let position = rng.usize(..=lines.len());
        lines.insert(position, (*fault).to_owned());
        let found = clashes(&lines.join("\n"));
        assert_eq!(found.len(), 1, "{fault}");
        assert!(found[0].triples.len() <= 6, "{}", found[0]);
        assert_eq!(found[0].line, Some(position as u32 + 1), "{fault}\n{}", found[0]);
    }
}
