//! Reasoning across strata against trying every way for three classes to be the same, one stratum at a time.

use crate::{PREFIXES, load};
use fastrand::Rng;
use rdfsfa::{QueryResults, Reasoner, StrataMode};

const LOWER: [&str; 11] = [
    ":a a :A .",
    ":b a :B .",
    ":c a :C .",
    ":A owl:disjointWith :B .",
    ":A owl:disjointWith :C .",
    ":B owl:disjointWith :C .",
    ":A rdfs:subClassOf :B .",
    ":B rdfs:subClassOf :C .",
    ":C rdfs:subClassOf [ owl:unionOf ( :A :B ) ] .",
    "[ owl:unionOf ( :A :B :C ) ] rdfs:subClassOf [ owl:oneOf ( :b ) ] .",
    ":a a [ owl:complementOf :C ] .",
];

const UPPER: [&str; 10] = [
    ":hub :lists :A , :B , :C ; a [ owl:onProperty :lists ; owl:maxCardinality 2 ] .",
    ":hub :lists :A , :B , :C ; a [ owl:unionOf ( :M [ owl:onProperty :lists ; owl:maxCardinality 2 ] ) ] .",
    ":A a [ owl:oneOf ( :B :C ) ] .",
    ":A a :M .",
    ":B a :M .",
    ":C a :M .",
    ":C a :N .",
    ":M owl:disjointWith :N .",
    ":A owl:differentFrom :B .",
    ":hub :lists :A , :B .",
];

const QUESTIONS_BELOW: [&str; 5] = [":b a :C", ":a a :B", ":c a :A", ":C rdfs:subClassOf :B", ":A owl:disjointWith :C"];
const QUESTIONS_ABOVE: [&str; 6] = [
    ":A a :M",
    ":hub a :M",
    ":B a :N",
    ":B owl:sameAs :C",
    ":A owl:differentFrom :C",
    "FILTER(dl:isInstanceOf(:hub, ':lists min 2'))",
];

const BELOW: &str =
    ":A a owl:Class . :B a owl:Class . :C a owl:Class . :a a owl:Thing . :b a owl:Thing . :c a owl:Thing .";
const ABOVE: &str = ":A a :Listed . :B a :Listed . :C a :Listed . :hub a :Listed . :lists a owl:ObjectProperty .
    :M rdfs:subClassOf :Listed . :N rdfs:subClassOf :Listed .";

fn ask(reasoner: &Reasoner, question: &str) -> bool {
    matches!(reasoner.query(&format!("{PREFIXES} ASK {{ {question} }}")).unwrap(), QueryResults::Boolean(true))
}

/// The two strata on their own, where the classes with one number are the same and all others differ.
fn strata_apart(lower: &str, upper: &str, numbers: [u8; 3]) -> [Reasoner; 2] {
    let (mut lower, mut upper) = (format!("{BELOW}{lower}"), format!("{ABOVE}{upper}"));
    for (first, second) in [(0, 1), (0, 2), (1, 2)] {
        let [a, b] = [first, second].map(|position| [":A", ":B", ":C"][position]);
        let only = |a, b| format!("[ owl:intersectionOf ( {a} [ owl:complementOf {b} ] ) ]");
        if numbers[first] == numbers[second] {
            lower += &format!("{a} owl:equivalentClass {b} .");
            upper += &format!("{a} owl:sameAs {b} .");
        } else {
            lower += &format!("[] a [ owl:unionOf ( {} {} ) ] .", only(a, b), only(b, a));
            upper += &format!("{a} owl:differentFrom {b} .");
        }
    }
    [lower, upper].map(|text| load(&text, StrataMode::Off))
}

#[test]
fn answers_are_those_that_hold_in_every_case() {
    let (mut inconsistent, mut by_cases) = (0, 0);
    for seed in 0..std::env::var("RDFSFA_CASES").map_or(120, |cases| cases.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let counts = (rng.usize(2..6), rng.usize(1..4));
        let (lower, upper) =
            (rng.choose_multiple(LOWER, counts.0).join("\n"), rng.choose_multiple(UPPER, counts.1).join("\n"));
        let partitions = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 1, 2]].into_iter();
        let cases: Vec<_> = partitions
            .map(|numbers| strata_apart(&lower, &upper, numbers))
            .filter(|case| case.iter().all(|stratum| stratum.is_consistent().unwrap()))
            .collect();
        let (together, context) = (
            load(&format!("{BELOW}{ABOVE}{lower}{upper}"), StrataMode::Enforce),
            format!("seed {seed}:\n{lower}\n{upper}"),
        );
        assert_eq!(together.is_consistent().unwrap(), !cases.is_empty(), "{context}");
        if cases.is_empty() {
            inconsistent += 1;
            continue;
        }
        let punned = load(&format!("{BELOW}{ABOVE}{lower}{upper}"), StrataMode::Off);
        for (stratum, question) in QUESTIONS_BELOW
            .map(|question| (0, question))
            .into_iter()
            .chain(QUESTIONS_ABOVE.map(|question| (1, question)))
        {
            let expected = cases.iter().all(|case| ask(&case[stratum], question));
            assert_eq!(ask(&together, question), expected, "{question}, {context}");
            by_cases += usize::from(expected && !ask(&punned, question));
        }
    }
    assert!(
        inconsistent > 3 && by_cases > 20,
        "{inconsistent} inputs were inconsistent, and {by_cases} answers needed strata"
    );
}

#[test]
fn values_of_a_meta_property_are_searched_by_cases() {
    let text = ":kindOf rdfs:subPropertyOf rdfs:subClassOf . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D . :a a :A .
        :A a [ owl:onProperty :kindOf ; owl:someValuesFrom [ owl:oneOf ( :B :C ) ] ] .";
    let reasoner = load(text, StrataMode::Enforce);
    assert_eq!([":a a :D", ":a a :B"].map(|question| ask(&reasoner, question)), [true, false]);
}

#[test]
fn properties_are_searched_by_cases() {
    let text = ":p a [ owl:oneOf ( :q :r ) ] . :q rdfs:domain :D . :r rdfs:domain :D . :a :p :b .";
    let reasoner = load(text, StrataMode::Enforce);
    assert_eq!([":a a :D", ":a :q :b"].map(|question| ask(&reasoner, question)), [true, false]);
}
