//! A store after random writes against a fresh computation over the same quads.

use crate::bounds::{DECLARATIONS, axiom};
use crate::{PREFIXES, loader, pick, select};
use fastrand::Rng;
use rdfsfa::oxigraph::io::{RdfFormat, RdfParser};
use rdfsfa::oxigraph::model::Quad;
use rdfsfa::{Entailment, Loader, Reasoner, Store, StrataMode, WriteError};

const SCHEMA: [&str; 16] = [
    ":A rdfs:subClassOf :B",
    ":B owl:disjointWith :C",
    ":A a :Meta",
    ":B a :Meta",
    ":A owl:sameAs :B",
    ":a a :Meta",
    ":a :about :A",
    ":p rdfs:range :C",
    ":p a owl:InverseFunctionalProperty",
    ":q owl:inverseOf :p",
    ":q a owl:TransitiveProperty",
    ":v a owl:FunctionalProperty",
    ":v rdfs:range xsd:integer",
    ":open rdfs:domain :A",
    ":note rdfs:subPropertyOf rdfs:label",
    ":a owl:differentFrom :d",
];

fn quad(rng: &mut Rng) -> Quad {
    let [a, b] = [(); 2].map(|()| pick(rng, ":a :b :c :d :e _:x"));
    let value = pick(rng, "1 2 1.0 true 'x' 'x'^^xsd:token '01'^^xsd:int");
    let triple = match rng.u32(..20) {
        0..2 => rng.choice(SCHEMA).unwrap().to_owned(),
        2..8 => format!("{a} a {}", pick(rng, ":A :A :B :B :C :C :Undeclared owl:NamedIndividual")),
        8..14 => format!("{a} {} {b}", pick(rng, ":p :p :p :q :q :q :undeclared :open :note :v")),
        14..18 => format!("{a} {} {value}", pick(rng, ":v :v :v :undeclared :open :note rdfs:label")),
        _ => format!("{a} owl:sameAs {b}"),
    };
    let graph = if rng.u32(..4) == 0 { pick(rng, ":g :h") } else { "" };
    RdfParser::from_format(RdfFormat::TriG)
        .for_slice(&format!("{PREFIXES} {graph} {{ {triple} }}"))
        .next()
        .unwrap()
        .unwrap()
}

/// What a reasoner says under one entailment.
fn answers(reasoner: &Reasoner, entailment: Entailment) -> Vec<Vec<String>> {
    let reasoner = reasoner.clone().with_entailment(entailment);
    let mut triples: Vec<_> = reasoner.materialize().unwrap().map(|triple| triple.to_string()).collect();
    triples.sort_unstable();
    let strata = reasoner.strata().unwrap().iter().map(|placement| format!("{placement:?}")).collect();
    let mut codes: Vec<_> = reasoner.validate().findings.iter().map(|finding| finding.code.to_string()).collect();
    codes.sort_unstable();
    codes.dedup();
    let patterns = [
        "VALUES ?c { rdfs:Resource rdf:Property owl:Thing owl:Class } ?x a ?c",
        "?x :v 1",
        "?x ?p :b",
        "?x rdfs:subClassOf ?y",
        "GRAPH ?g { ?x ?p ?y }",
        "GRAPH ?g { }",
    ];
    let rows = patterns.map(|pattern| select(&reasoner, &format!("{PREFIXES} SELECT * {{ {pattern} }}")));
    [triples, strata, codes].into_iter().chain(rows).collect()
}

#[test]
fn random_writes_give_what_a_fresh_computation_does() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..std::env::var("RDFSFA_CASES").map_or(30, |cases| cases.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let mode = rng.choice([StrataMode::Enforce, StrataMode::Enforce, StrataMode::Warn, StrataMode::Off]).unwrap();
        let settings = || Loader::default().with_strata(mode);
        let store = Store::wrap(rdfsfa::oxigraph::store::Store::new().unwrap(), &settings()).unwrap();
        store.load(&loader(DECLARATIONS)).unwrap();
        for _ in 0..rng.u32(..8) {
            let outcome = store.load(&loader(&axiom(&mut rng)));
            assert!(matches!(outcome, Ok(()) | Err(WriteError::Refused(_))), "seed {seed}: {outcome:?}");
        }
        for step in 0..30 {
            let held: Vec<_> = store.quads(None).map(Result::unwrap).collect();
            let (removals, additions) = rng.choice([(0, 1), (0, 1), (0, 3), (1, 0), (1, 1), (3, 1)]).unwrap();
            // The newest quads come first, and few of those are schema.
            let reach = if rng.u32(..8) == 0 { usize::MAX } else { held.len().saturating_sub(12) };
            let removed = rng.choose_multiple(held.iter().take(reach), removals);
            let added: Vec<_> = (0..additions).map(|_| quad(&mut rng)).collect();
            let context = format!("seed {seed}, step {step}: without {removed:?} and with {added:?}");

            let plain = rdfsfa::oxigraph::store::Store::new().unwrap();
            plain.extend(held.iter().rev().filter(|quad| !removed.contains(quad)).chain(&added).cloned()).unwrap();
            let (fresh, looks_halfway) = (settings().with_store(&plain).load().unwrap(), rng.u32(..6) == 0);
            let outcome = store.transaction(|transaction| {
                removed.iter().for_each(|&quad| transaction.remove(quad));
                looks_halfway.then(|| transaction.snapshot()).transpose()?;
                added.iter().for_each(|quad| transaction.insert(quad));
                Ok(())
            });
            assert_eq!(outcome.is_ok(), fresh.validate().conforms(), "{context}: {outcome:?}");
            if let Err(error) = outcome {
                assert!(matches!(error, WriteError::Refused(findings) if !findings[0].triples.is_empty()), "{context}");
                assert!(store.quads(None).map(Result::unwrap).eq(held.iter().cloned()), "{context}");
                refused += 1;
                continue;
            }
            accepted += 1;
            let entailment =
                rng.choice([Entailment::None, Entailment::Rdfs, Entailment::Rl, Entailment::Dl, Entailment::Dl]);
            for entailment in entailment.into_iter().chain((step == 29).then_some(Entailment::Dl)) {
                for (kept, afresh) in answers(&store.snapshot(), entailment).iter().zip(&answers(&fresh, entailment)) {
                    assert_eq!(kept, afresh, "{entailment:?}, {context}");
                }
            }
        }
    }
    assert!(accepted > 300 && refused > 30, "{accepted} writes were accepted and {refused} refused");
}
