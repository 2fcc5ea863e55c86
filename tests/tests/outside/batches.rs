//! With thousands of facts, the tableau gets them in batches. Facts about other things then change no answer, so a small
//! input that one tableau takes whole is the judge.

use crate::bounds::{DECLARATIONS, axiom};
use crate::{PREFIXES, load, loader, pick, select, stages};
use fastrand::Rng;
use rdfsfa::oxigraph::io::{RdfFormat, RdfParser};
use rdfsfa::oxigraph::model::Quad;
use rdfsfa::{Reasoner, Store, StrataMode, WriteError, oxigraph};
use std::collections::BTreeSet;

/// No upper bound is a model of this.
const CHOICE: &str = ":Coin owl:disjointUnionOf ( :Heads :Tails ) . :coin a :Coin .\n";

fn padding() -> String {
    (0..2100).map(|number| format!("<urn:x{}> a <urn:Other{}> .\n", number % 70, number / 70)).collect()
}

fn fact(rng: &mut Rng) -> String {
    let [a, b] = [(); 2].map(|()| pick(rng, ":a :b :c :d :e"));
    match rng.u32(..12) {
        0..4 => format!("{a} a {} .", pick(rng, ":A :B :C :New")),
        4..9 => format!("{a} {} {b} .", pick(rng, ":p :p :q :new")),
        9 => format!("{a} :v {} .", pick(rng, "1 2 true")),
        _ => format!("{a} {} {b} .", pick(rng, "owl:sameAs owl:differentFrom owl:differentFrom")),
    }
}

fn quads(turtle: &str) -> Vec<Quad> {
    RdfParser::from_format(RdfFormat::Turtle).for_slice(&format!("{PREFIXES}{turtle}")).map(Result::unwrap).collect()
}

/// Single individuals come first, since those are answered otherwise once all have been.
fn answers(reasoner: &Reasoner) -> Vec<BTreeSet<String>> {
    let patterns = [
        ":a a ?x",
        ":b :q ?x",
        "?x a :B",
        "?x :p ?y",
        "?x :q ?y",
        "?x :v ?y",
        "?x :v 1",
        "?x owl:sameAs :c",
        ":c a ?x",
        ":A rdfs:subClassOf ?x",
        "VALUES ?x { :a :b } FILTER(dl:isInstanceOf(?x, 'p some (A or B)'))",
    ];
    let rows = |pattern| select(reasoner, &format!("{PREFIXES} SELECT * {{ {pattern} }}"));
    // A store keeps no prefixes.
    let short = |row: String| row.replace("<http://example.org/", ":").replace('>', "");
    patterns
        .map(|pattern| {
            rows(pattern).into_iter().filter(|row| !row.contains("urn:") && !row.contains("_:")).map(short).collect()
        })
        .into()
}

#[test]
fn a_large_store_answers_as_a_small_input_does() {
    let (mut accepted, mut refused, mut completed) = (0, 0, 0);
    let cases = std::env::var("RDFSFA_CASES").map_or(24, |count| count.parse().unwrap());
    for seed in 0..cases {
        let mut rng = Rng::with_seed(seed);
        let choice = if seed % 3 == 0 { ":Coin rdfs:subClassOf [ owl:unionOf ( :Heads :Tails ) ] ." } else { CHOICE };
        // A store does not keep the spelling of a number.
        let axioms = (0..rng.u32(3..9))
            .map(|_| axiom(&mut rng).replace("1.0", "3") + "\n")
            .filter(|axiom| !axiom.contains("owlx"));
        let schema = format!("{DECLARATIONS}{choice}{}", axioms.collect::<String>());
        let store = Store::wrap(oxigraph::store::Store::new().unwrap(), &rdfsfa::Loader::default()).unwrap();
        if store.load(&loader(&(schema.clone() + &padding()))).is_err() {
            continue;
        }
        answers(&store.snapshot());
        let (mut facts, stated) = (Vec::<String>::new(), quads(&schema));
        for step in 0..8 {
            let (is_removal, mut next) = (!facts.is_empty() && rng.u32(..4) == 0, facts.clone());
            let written = if is_removal { next.swap_remove(rng.usize(..next.len())) } else { fact(&mut rng) };
            let quad = quads(&written).swap_remove(0);
            if !is_removal && (facts.contains(&written) || stated.contains(&quad)) {
                continue;
            }
            next.extend((!is_removal).then(|| written.clone()));
            let text = format!("{schema}{}", next.join("\n"));
            let small = load(&text, StrataMode::Enforce);
            let (outcome, stages) = stages::of(|| {
                store.transaction(|transaction| {
                    if is_removal {
                        transaction.remove(&quad)
                    } else {
                        transaction.insert(&quad)
                    };
                    Ok::<_, WriteError>(())
                })
            });
            assert_eq!(outcome.is_ok(), small.is_consistent().unwrap(), "seed {seed}, step {step}:\n{text}");
            if outcome.is_err() {
                refused += 1;
                continue;
            }
            assert_eq!(answers(&store.snapshot()), answers(&small), "seed {seed}, step {step}:\n{text}");
            (facts, accepted) = (next, accepted + 1);
            completed += usize::from(stages.contains(&"tableau in batches"));
        }
    }
    assert!(accepted > 60 && refused > 0, "{accepted} writes were accepted, and {refused} refused");
    assert!(completed < accepted / 5, "{completed} of {accepted} writes had the whole model built");
}

#[test]
fn a_question_about_one_individual_does_not_take_one_tableau_for_all() {
    let coins: String = (0..2500).map(|number| format!(":c{number} a :Coin .\n")).collect();
    let text = format!("{CHOICE} :Heads rdfs:subClassOf :Lying . :Tails rdfs:subClassOf :Lying . {coins}");
    let reasoner = load(&text, StrataMode::Enforce);
    let (rows, stages) = stages::of(|| select(&reasoner, "SELECT ?c { :c7 a ?c FILTER(STRSTARTS(STR(?c), STR(:))) }"));
    assert_eq!(rows, [":Coin", ":Lying"]);
    assert!(stages.contains(&"tableau in batches") && !stages.contains(&"tableau"), "{stages:?}");
}

#[test]
fn a_contradiction_by_cases_is_narrowed_down_among_many_facts() {
    let coins: String = (0..2500).map(|number| format!(":c{number} a :Coin .\n")).collect();
    let axioms = ":Heads owl:disjointWith :Lost . :Tails owl:disjointWith :Lost . :c1234 a :Lost .";
    let findings = load(&format!("{CHOICE}{axioms}{coins}"), StrataMode::Enforce).validate().findings;
    let errors: Vec<_> = findings.iter().filter(|finding| finding.code == rdfsfa::Code::Inconsistent).collect();
    assert_eq!(errors.len(), 1);
    assert!(errors[0].triples.len() < 12 && format!("{:?}", errors[0].triples).contains("c1234"), "{errors:?}");
}
