//! Whose fault a clash is: the same in memory, when streaming and in a store, and of no bearing on entailment.

use crate::streaming::{by_single_terms, has};
use crate::{PREFIXES, loader, schema_file};
use fastrand::Rng;
use rdfsfa::{Code, Loader, Store, StrataMode, WriteError};

fn triples(rng: &mut Rng, count: usize, objects: &str) -> Vec<String> {
    let mut pick = |names: &str| rng.choice(names.split(' ').map(str::to_owned).collect::<Vec<_>>()).unwrap();
    let triple = |_| {
        let [class, other] = [(); 2].map(|()| pick(":A :B :C :D :E"));
        let [first, second] = [(); 2].map(|()| pick(&format!(":A :B :C :p {objects} {objects}")));
        match &*pick("type type type link link link class domain range") {
            "type" => format!("{first} a {class} .\n"),
            "link" => format!("{first} {} {second} .\n", pick(":p :q :r")),
            "class" => format!("{class} rdfs:subClassOf {other} .\n"),
            "domain" => format!("{} rdfs:domain {class} .\n", pick(":p :q")),
            _ => format!("{} rdfs:range {} .\n", pick(":p :q"), pick(":A :B rdfs:Class")),
        }
    };
    (0..count).map(triple).collect()
}

#[test]
fn all_ways_blame_the_same_party() {
    let (mut clashing, mut excused) = (0, 0);
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (mut vocabulary, data) = (triples(&mut rng, 6, ":u :v"), triples(&mut rng, 4, ":x :y :u"));
        let (schema, text) = (schema_file(&vocabulary.concat()), data.concat());
        let context = format!("seed {seed}:\n{}with\n{text}", vocabulary.concat());
        let input = |text: &str| loader(text).with_schema(schema.path());
        let clashes = |input: Loader| has(&input.load().unwrap().validate(), Code::StratumClash);

        let is_blamed = clashes(input(&text));
        assert!(input("").load().unwrap().strata().is_ok(), "the vocabulary alone is refused, {context}");
        assert_eq!(has(&by_single_terms(input(&text)), Code::StratumClash), is_blamed, "streaming, {context}");
        rng.shuffle(&mut vocabulary);
        assert_eq!(
            clashes(loader(&text).with_schema(schema_file(&vocabulary.concat()).path())),
            is_blamed,
            "order, {context}"
        );

        let store = Store::wrap(rdfsfa::oxigraph::store::Store::new().unwrap(), &input("")).unwrap();
        let is_clash = |triple: &String| match store.update(&format!("{PREFIXES} INSERT DATA {{ {triple} }}")) {
            Err(WriteError::Refused(findings)) => findings.iter().any(|finding| finding.code == Code::StratumClash),
            other => other.map(|()| false).unwrap(),
        };
        assert_eq!(data.iter().any(is_clash), is_blamed, "store, {context}");

        let together = format!("{text}{}", vocabulary.concat());
        let strict = input(&text).deny(Code::UnstratifiedVocabulary).load().unwrap().validate();
        let is_strict_fault = has(&strict, Code::StratumClash) || has(&strict, Code::UnstratifiedVocabulary);
        assert_eq!(is_strict_fault, clashes(loader(&together)), "strict, {context}");
        assert!(is_strict_fault || !is_blamed, "{context}");
        (clashing, excused) = (clashing + usize::from(is_blamed), excused + usize::from(is_strict_fault && !is_blamed));

        let closure = |input: Loader| {
            let reasoner = input.with_strata(StrataMode::Warn).load().unwrap();
            let mut triples: Vec<_> = reasoner.materialize().unwrap().map(|triple| triple.to_string()).collect();
            triples.sort_unstable();
            triples
        };
        assert_eq!(closure(input(&text)), closure(input(&text).deny(Code::UnstratifiedVocabulary)), "{context}");
    }
    assert!(clashing > 20 && excused > 20, "{clashing} clashed and {excused} were excused");
}
