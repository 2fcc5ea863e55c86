//! OWL to the numbered vocabulary and back.

use crate::load;
use fastrand::Rng;
use rdfsfa::oxigraph::model::Quad;
use rdfsfa::{Entailment, Loader, Reasoner, StrataMode, Vocabulary};
use std::collections::BTreeSet;

/// An axiom of the thesis's table 4.1, or its like in the strata above. The number in a name is its stratum.
fn axiom(rng: &mut Rng, top: u32) -> String {
    let stratum = rng.u32(1..=top);
    let form = rng.u32(..13);
    let mut name = |stem: &str, stratum: u32| format!(":{stem}{stratum}_{}", rng.u32(..3));
    let [c, d, p, q, r, s] = ["C", "C", "p", "p", "r", "r"].map(|stem| name(stem, stratum));
    let [a, b] = [(); 2].map(|()| name(if stratum == 1 { "a" } else { "C" }, stratum - 1));
    let data = format!("{r} a owl:DatatypeProperty .");
    match form {
        0 => format!("{c} rdfs:subClassOf {d} , owl:Thing ."),
        1 => format!("{p} rdfs:subPropertyOf {q} ."),
        2 => format!("{data} {r} rdfs:subPropertyOf {s} ."),
        3 => format!("{p} rdfs:domain {d} ."),
        4 => format!("{data} {r} rdfs:domain {d} ."),
        5 => format!("{p} rdfs:range {d} ."),
        6 => format!("{r} rdfs:range xsd:integer ."),
        7 => format!("{a} a {c} ."),
        8 => format!("{a} {p} {b} ."),
        9 => format!("{data} {a} {r} 7 ."),
        10 => format!("{a} a rdfs:Resource . [] a {c} ."),
        11 => format!("{c} a owl:Class ."),
        _ => format!("{p} a owl:ObjectProperty ."),
    }
}

fn from_quads(quads: Vec<Quad>) -> Reasoner {
    Loader::default().with_quads(quads).load().unwrap()
}

fn lines(reasoner: &Reasoner) -> BTreeSet<String> {
    reasoner.clone().with_entailment(Entailment::None).materialize().unwrap().map(|triple| triple.to_string()).collect()
}

#[test]
fn characteristics_keep_their_strata() {
    let plain = load(":p a owl:TransitiveProperty ; rdfs:domain :C .", StrataMode::Enforce);
    assert_eq!(from_quads(plain.convert(Vocabulary::Numbered).unwrap()).strata().unwrap(), plain.strata().unwrap());
}

#[test]
fn there_and_back_gives_the_same_graph() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let top = if seed < 200 { 1 } else { 3 };
        let text: String = (0..rng.u32(1..15)).map(|_| axiom(&mut rng, top) + "\n").collect();
        let plain = load(&text, StrataMode::Enforce);
        let numbered = from_quads(plain.convert(Vocabulary::Numbered).unwrap());
        let is_plain =
            |line: &&String| ["rdf-schema#", "rdf-syntax-ns#", "owl#"].iter().any(|namespace| line.contains(namespace));
        assert_eq!(lines(&numbered).iter().find(is_plain), None, "seed {seed}");
        assert_eq!(numbered.strata().unwrap(), plain.strata().unwrap(), "seed {seed}");
        // Blank nodes keep their labels, so equal graphs are isomorphic ones.
        assert_eq!(lines(&from_quads(numbered.convert(Vocabulary::Plain).unwrap())), lines(&plain), "seed {seed}");
    }
}
