//! Compares the saturation with a plain search on random ontologies. `RDFSFA_CASES` sets how many of each language.

mod generate;
mod reference;

use generate::{CLASSES, Language, ontology};
use rdfsfa_budget::Budget;
use rdfsfa_clauses::{Clause, Clauses, Concept};
use rdfsfa_graph::TermId;
use rdfsfa_saturation::Saturation;
use reference::{Verdict, search};

const HORN: Language = Language {
    chains: false,
    functional: false,
    loops: false,
    disjunction: false,
    counting: false,
    nominals: false,
    data: false,
    top: false,
};

/// Checks every claim that the search can decide. Returns the share of goals that are complete.
fn compare(language: Language) -> f64 {
    let cases = std::env::var("RDFSFA_CASES").map_or(25, |cases| cases.parse().unwrap());
    let (mut goals_seen, mut complete, mut confirmed) = (0, 0, 0);
    for seed in 0..cases {
        let axioms = ontology(seed, language);
        let mut clauses = Clauses::default();
        axioms.iter().for_each(|axiom| clauses.add(axiom));
        let goals: Vec<_> = CLASSES.map(|class| clauses.concept(TermId(class))).chain([Concept::THING]).collect();
        let saturation = Saturation::run(&clauses, &goals, &Budget::default()).unwrap();
        let consistency = search(clauses.clauses(), Concept::THING, Concept::NOTHING);
        let is_trivial = !language.top && clauses.clauses().iter().all(Clause::holds_trivially);
        assert!(!is_trivial || consistency != Verdict::NoModel, "seed {seed}");
        let is_self_contained = !language.nominals && !language.data;
        if consistency == Verdict::NoModel || consistency == Verdict::Unknown && !is_self_contained {
            continue;
        }
        for &goal in &goals {
            goals_seen += 1;
            complete += usize::from(saturation.is_complete(goal));
            let possible = saturation.possible_subsumers(goal);
            assert_eq!(
                saturation.is_complete(goal),
                saturation.is_unsatisfiable(goal) || possible == Some(saturation.subsumers(goal))
            );
            for &class in
                goals.iter().chain([&Concept::NOTHING]).filter(|&&class| class != goal && class != Concept::THING)
            {
                let expected = if saturation.subsumers(goal).contains(&class) {
                    Verdict::NoModel
                } else if possible.is_some_and(|possible| !possible.contains(&class)) {
                    Verdict::Model
                } else {
                    continue;
                };
                let verdict = search(clauses.clauses(), goal, class);
                confirmed += usize::from(verdict == expected);
                assert!(
                    verdict == expected || verdict == Verdict::Unknown,
                    "seed {seed}: {goal:?} outside {class:?} is {verdict:?} in {:#?}",
                    clauses.clauses().iter().map(|clause| format!("{clause:?}")).collect::<Vec<_>>()
                );
            }
        }
    }
    println!("{language:?}: {complete} of {goals_seen} goals complete, {confirmed} claims confirmed");
    assert!(confirmed > goals_seen, "the search decided too little");
    complete as f64 / goals_seen as f64
}

#[test]
fn horn_with_inverses_is_complete() {
    assert_eq!(compare(HORN), 1.0);
}

#[test]
fn horn_with_chains_is_complete() {
    assert_eq!(compare(Language { chains: true, ..HORN }), 1.0);
}

#[test]
fn horn_with_functional_roles_is_complete() {
    assert_eq!(compare(Language { functional: true, ..HORN }), 1.0);
}

#[test]
fn horn_with_all_role_axioms_is_complete() {
    assert_eq!(compare(Language { chains: true, functional: true, loops: true, ..HORN }), 1.0);
}

#[test]
fn disjunction_agrees() {
    assert!(compare(Language { disjunction: true, functional: true, chains: true, ..HORN }) > 0.8);
}

#[test]
fn counting_agrees() {
    assert!(compare(Language { disjunction: true, functional: true, counting: true, loops: true, ..HORN }) > 0.7);
}

#[test]
fn nominals_agree() {
    assert!(compare(Language { nominals: true, functional: true, ..HORN }) > 0.6);
}

#[test]
fn data_agrees() {
    assert!(compare(Language { data: true, disjunction: true, ..HORN }) > 0.7);
}

#[test]
fn the_top_property_agrees() {
    assert!(compare(Language { top: true, disjunction: true, ..HORN }) > 0.3);
}

#[test]
fn everything_together_agrees() {
    let language = Language {
        chains: true,
        functional: true,
        loops: true,
        disjunction: true,
        counting: true,
        nominals: true,
        data: true,
        top: false,
    };
    assert!(compare(language) > 0.6);
}
