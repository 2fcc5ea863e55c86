//! Answers that come through the Datalog bounds against those of the DL calculus alone.

use crate::{load, select};
use fastrand::Rng;
use rdfsfa::{Entailment, StrataMode};

fn pick(rng: &mut Rng, names: &[&str]) -> String {
    names[rng.usize(..names.len())].to_owned()
}

pub(crate) fn class(rng: &mut Rng, depth: u32) -> String {
    let (role, individual) = (pick(rng, &[":p", ":q", "[ owl:inverseOf :p ]"]), pick(rng, &[":a", ":b", ":c"]));
    let range = pick(
        rng,
        &[
            "xsd:integer",
            "xsd:boolean",
            "[ a rdfs:Datatype ; owl:oneOf ( 1 ) ]",
            "[ a rdfs:Datatype ; owl:oneOf ( 1 2 ) ]",
        ],
    );
    let (form, count) = (if depth == 0 { 0 } else { rng.u32(..18) }, rng.u32(1..3));
    if form < 4 {
        return pick(rng, &[":A", ":B", ":C"]);
    }
    let (first, second) = (class(rng, depth - 1), class(rng, depth - 1));
    match form {
        4 => format!("[ owl:intersectionOf ( {first} {second} ) ]"),
        5 => format!("[ owl:unionOf ( {first} {second} ) ]"),
        6 => format!("[ owl:complementOf {first} ]"),
        7 => format!("[ owl:oneOf ( {individual} ) ]"),
        8 | 9 => format!("[ owl:onProperty {role} ; owl:someValuesFrom {first} ]"),
        10 => format!("[ owl:onProperty {role} ; owl:allValuesFrom {first} ]"),
        11 => format!(
            "[ owl:onProperty :p ; owl:{}QualifiedCardinality {count} ; owl:onClass {first} ]",
            pick(rng, &["min", "max"])
        ),
        12 => format!("[ owl:onProperty {role} ; owl:hasValue {individual} ]"),
        13 => format!("[ owl:onProperty :v ; owl:{}Cardinality {count} ]", pick(rng, &["min", "max"])),
        14 | 15 => format!(
            "[ owl:onProperties ( :v :w ) ; {} {} ]",
            pick(rng, &["owl:someValuesFrom", "owl:allValuesFrom", "owl:minQualifiedCardinality 2 ; owl:onDataRange"]),
            pick(rng, &["owlx:integerLessThan", "owlx:integerEquality", "[ owlx:not owlx:integerEquality ]"])
        ),
        _ => format!("[ owl:onProperty :v ; owl:{}ValuesFrom {range} ]", pick(rng, &["some", "all"])),
    }
}

pub(crate) fn axiom(rng: &mut Rng) -> String {
    let [a, b] = [(); 2].map(|()| pick(rng, &[":a", ":b", ":c"]));
    match rng.u32(..13) {
        0..4 => format!("{} rdfs:subClassOf {} .", class(rng, 1), class(rng, 2)),
        4..7 => format!("{a} a {} .", class(rng, 2)),
        7..9 => format!("{a} {} {b} .", pick(rng, &[":p", ":q"])),
        9 => format!("{a} :v {} .", pick(rng, &["1", "2", "1.0", "true"])),
        11 => format!("{a} :v 1 ; :w {} .", pick(rng, &["1", "2", "2 , 3", "true"])),
        10 => format!("{a} owl:differentFrom {b} ."),
        _ => pick(
            rng,
            &[
                ":q a owl:TransitiveProperty .",
                ":p rdfs:subPropertyOf :q .",
                ":p a owl:FunctionalProperty .",
                ":A owl:hasKey ( :v ) .",
                ":q a owl:SymmetricProperty .",
            ],
        ),
    }
}

pub(crate) const DECLARATIONS: &str = ":p a owl:ObjectProperty . :q a owl:ObjectProperty . :v a owl:DatatypeProperty .
    :w a owl:DatatypeProperty .
    :A a owl:Class . :B a owl:Class . :C a owl:Class . :a a owl:Thing . :b a owl:Thing . :c a owl:Thing .\n";

#[test]
fn bounds_change_no_answer() {
    let mut consistent = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let text = (0..rng.u32(3..10)).fold(DECLARATIONS.to_owned(), |text, _| text + &axiom(&mut rng) + "\n");
        // An axiom on the top property says nothing here, but no upper bound is built for input that has one.
        let plain = format!("{text} owl:topObjectProperty rdfs:range [ owl:unionOf ( :A [ owl:complementOf :A ] ) ] .");
        let [fast, plain] = [&text, &plain].map(|text| load(text, StrataMode::Enforce));
        assert_eq!(fast.is_consistent().unwrap(), plain.is_consistent().unwrap(), "seed {seed}:\n{text}");
        if !fast.is_consistent().unwrap() {
            continue;
        }
        consistent += 1;
        let questions = [
            ("?x a :A", "A and (B or not B)"),
            ("?x a :B", "B and (A or not A)"),
            ("?x :p :b", "p value b"),
            ("?x :q :a", "q value a"),
            ("?x :v 1", "v value 1"),
            ("?x owl:sameAs :c", "{c}"),
        ];
        for (pattern, class) in questions {
            let by_calculus = select(
                &plain,
                &format!("SELECT ?x {{ VALUES ?x {{ :a :b :c }} FILTER(dl:isInstanceOf(?x, '{class}')) }}"),
            );
            let query = format!("SELECT ?x {{ {pattern} }}");
            assert_eq!(select(&fast, &query), by_calculus, "seed {seed}: {pattern}\n{text}");
            let by_rules = select(&fast.clone().with_entailment(Entailment::Rl), &query);
            assert!(by_rules.iter().all(|row| by_calculus.contains(row)), "seed {seed}: {pattern}\n{text}");
        }
    }
    assert!((100..380).contains(&consistent), "{consistent} of the inputs were consistent");
}

/// With a chain and some hundred facts, the calculus is tried before the rules.
#[test]
fn facts_that_say_nothing_change_no_verdict() {
    let padding: String = (0..200).map(|number| format!(":x{number} a :Other .\n")).collect();
    let verdicts = (0..40).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let start = format!("{DECLARATIONS} :q owl:propertyChainAxiom ( :p :p ) . :a :p :b . :b :p :c .");
        let text = (0..12).fold(start, |text, _| text + &axiom(&mut rng) + "\n");
        let [plain, padded] =
            [text.clone(), text + &padding].map(|text| load(&text, StrataMode::Enforce).is_consistent().ok());
        assert_eq!(padded, plain, "seed {seed}");
        plain
    });
    let verdicts: Vec<_> = verdicts.collect();
    assert!(verdicts.contains(&Some(true)) && verdicts.contains(&Some(false)));
}
