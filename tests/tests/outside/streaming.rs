//! Streaming against validation in memory.

use crate::{loader, schema_file};
use fastrand::Rng;
use rdfsfa::{Code, Coverage, Loader, Report};
use std::collections::{BTreeMap, BTreeSet};

/// Each term is checked alone, which is the hardest case.
pub(crate) fn by_single_terms(input: Loader) -> Report {
    let (mut split, mut checked) = (Vec::new(), Vec::new());
    input.split_stage(0, (0, 1), &mut split).unwrap();
    let (mut common, mut by_term) = (String::new(), BTreeMap::<_, String>::new());
    for line in str::from_utf8(&split).unwrap().split_inclusive('\n') {
        *(if line.starts_with('{') { &mut common } else { by_term.entry(&line[..8]).or_default() }) += line;
    }
    for own in by_term.values() {
        Loader::default().check_stage(0, format!("{common}{own}").as_bytes(), &mut checked).unwrap();
    }
    Loader::default().merge_stage(0, &[common.as_bytes(), &checked].concat()[..]).unwrap()
}

pub(crate) fn has(report: &Report, code: Code) -> bool {
    report.findings.iter().any(|finding| finding.code == code)
}

#[test]
fn strata_clash_exactly_if_they_do_in_memory() {
    let mut clashing = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut text = ":kindOf rdfs:subPropertyOf rdfs:subClassOf .\n".repeat(usize::from(seed % 5 == 0));
        for _ in 0..rng.u32(4..16) {
            let mut name = |stem: &str| format!("{stem}{}", rng.u8(..5));
            let (class, other, property) = (name(":C"), name(":C"), name(":p"));
            let [first, second] = [(); 2].map(|()| {
                let stem = [":C", ":p", "_:b", "_:b", ":x", ":x", ":y", ":y", ":z", ":z"][rng.usize(..10)];
                format!("{stem}{}", rng.u8(..4))
            });
            text += &match rng.u8(..20) {
                0..6 => format!("{first} a {class} .\n"),
                6..13 => format!("{first} {property} {second} .\n"),
                13..16 => format!("{first} owl:sameAs {second} .\n"),
                16 => format!("{first} fa:type{} {class} .\n", rng.u8(1..3)),
                17 => format!("{class} :kindOf {other} .\n"),
                18 => format!("{first} owl:differentFrom {second} .\n"),
                _ => format!("{property} rdfs:domain {class} .\n"),
            };
        }
        let clashes = has(&loader(&text).load().unwrap().validate(), Code::StratumClash);
        assert_eq!(has(&by_single_terms(loader(&text)), Code::StratumClash), clashes, "seed {seed}:\n{text}");
        clashing += usize::from(clashes);
    }
    assert!((50..250).contains(&clashing), "{clashing} clashed");
}

#[test]
fn faults_of_one_term_are_found_as_in_memory() {
    let text = r#"
        :rex :owner :ann .
        :ann a :Dog .
        :rex :age "a\tb\\n"^^xsd:int .
        :rex :age 900 .
        :rex :owner "Ann" .
        :tom :likes :kit . :kit :likes :tom .
        [] :age 1 , 2 .
        :rex :weight "1"^^:stone .
        :rex rdfs:lable "Rex" .
        :rex :owner .
        <urn:o> owl:imports <urn:missing> ,
            <urn:absent> .
        :owner rdfs:range :Person . :Person owl:disjointWith :Dog . :likes a owl:AsymmetricProperty .
        :age rdfs:range xsd:byte ; a owl:FunctionalProperty ."#;
    let places = |report: &Report| {
        let lines = |finding: &rdfsfa::Finding| finding.triples.iter().map(|triple| triple.line).collect::<Vec<_>>();
        report.findings.iter().map(|finding| (finding.code, finding.line, lines(finding))).collect::<BTreeSet<_>>()
    };
    let (whole, streamed) = (loader(text).load().unwrap().validate(), loader(text).validate_streaming(0).unwrap());
    assert_eq!(whole.findings.len(), 11);
    assert_eq!([places(&streamed), places(&by_single_terms(loader(text)))], [places(&whole), places(&whole)]);
    assert_eq!(
        [&whole, &streamed].map(|report| report.coverage(Code::Inconsistent)),
        [Coverage::Whole, Coverage::PerTerm]
    );
}

#[test]
fn a_term_that_does_not_fit_leaves_the_report_undecided() {
    let values: String = (0..4_000).map(|number| format!(":hub :says '{number}{}' .\n", "x".repeat(1000))).collect();
    let report = loader(&format!("{values} :hub :age 'x'^^xsd:int .")).validate_streaming(0).unwrap();
    assert!(has(&report, Code::IllTypedLiteral) && report.undecided.is_some());
}

/// The long names make the links of `:big` more than the least memory limit holds.
fn with_a_hub(schema: &str, facts: &str) -> Report {
    let far = format!("@prefix far: <urn:{}#> .", "x".repeat(2000));
    let links: String = (0..2_000).map(|number| format!("far:p{number} :playsFor :big .\n")).collect();
    loader(&format!("{far} {schema} :first :playsFor :small ; :coaches :small ; :knows :small . {links} {facts}"))
        .validate_streaming(0)
        .unwrap()
}

#[test]
fn a_popular_object_is_checked_with_all_its_links() {
    let all = |role, class| format!("[ owl:onProperty {role} ; owl:allValuesFrom {class} ]");
    let schema = format!(
        ":Team rdfs:subClassOf {} , {} , {} . :Player owl:disjointWith :Official . far:p1700 a :Veteran .
         :Young rdfs:subClassOf {} . :Few rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :playsFor ] ; owl:maxCardinality 1 ] .
         far:p1500 owl:differentFrom far:p1600 .",
        all("[ owl:inverseOf :playsFor ]", ":Player"),
        all(":referee", ":Official"),
        all("[ owl:inverseOf :coaches ]", ":Official"),
        all("[ owl:inverseOf :playsFor ]", "[ owl:complementOf :Veteran ]"),
    );
    for (facts, is_contradictory) in [
        (":big a :Team ; :referee :ann . :bob :coaches :big . far:p1900 :knows :big .", false),
        (":big a :Team ; :referee far:p1900 .", true),
        (":big a :Team . far:p1900 :coaches :big .", true),
        (":big a :Young .", true),
        (":big a :Few .", true),
    ] {
        let report = with_a_hub(&schema, facts);
        assert_eq!((has(&report, Code::Inconsistent), report.undecided), (is_contradictory, None), "{facts}");
    }
}

#[test]
fn a_link_past_many_to_one_object_still_counts() {
    let links: String = (0..200).map(|number| format!(":p{number} :playsFor :big .\n")).collect();
    let text = format!(
        ":Team rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :playsFor ] ; owl:allValuesFrom :Player ] ,
            [ owl:onProperty :referee ; owl:allValuesFrom [ owl:complementOf :Player ] ] .
         :small a :Team ; :referee :ann . {links} :big a :Team ; :referee :p150 ."
    );
    assert!(has(&by_single_terms(loader(&text)), Code::Inconsistent));
}

#[test]
fn axioms_that_look_like_data_reach_all_batches_or_leave_the_report_undecided() {
    let filler: String = (0..4_000).map(|number| format!(":n{number} :says '{}' .\n", "x".repeat(2000))).collect();
    let pets: String = (0..8).map(|n| format!(":Dog{n} :kindOf :Animal . :rex{n} a :Dog{n} , :Plant .\n")).collect();
    let text = format!(
        ":kindOf rdfs:subPropertyOf rdfs:subClassOf . :Animal owl:disjointWith :Plant . :Cat :kindOf :Animal .
         :fern a :Plant . {pets}"
    );
    let report = loader(&format!("{text}{filler}")).validate_streaming(0).unwrap();
    let contradictions = report.findings.iter().filter(|finding| finding.code == Code::Inconsistent).count();
    assert_eq!((contradictions, report.undecided), (8, None));
    assert!(by_single_terms(loader(&text)).undecided.is_some());
}

#[test]
fn a_bad_file_and_what_was_read_are_reported_as_in_memory() {
    let folder = tempfile::TempDir::new().unwrap();
    let date = "<urn:s> <urn:p> 'x'^^<http://www.w3.org/2001/XMLSchema#date> .";
    let deep = format!("{date} <urn:s> <urn:p> {}", "(".repeat(3000));
    for (name, text) in [("a.ttl", &deep[..]), ("b.ttl", date), ("c.txt", "")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let loader = || Loader::default().with_file(folder.path()).keep_going();
    for report in [loader().load().unwrap().validate(), loader().validate_streaming(0).unwrap()] {
        let found =
            report.findings.iter().map(|finding| (finding.code, finding.file.as_ref().unwrap().ends_with("a.ttl")));
        assert_eq!(BTreeSet::from_iter(found), [(Code::IllTypedLiteral, false), (Code::UnreadableFile, true)].into());
        assert_eq!((report.read.files, report.read.triples, report.read.skipped.len()), (1, 1, 1));
    }
    assert!(loader().load().unwrap().query("ASK { ?s ?p ?o }").is_err());
}

#[test]
fn reading_nothing_is_a_warning() {
    for report in [loader("").load().unwrap().validate(), loader("").validate_streaming(0).unwrap()] {
        assert!(has(&report, Code::DroppedData) && report.conforms());
    }
    assert!(Loader::default().load().unwrap().validate().findings.is_empty());
}

#[test]
fn a_partition_may_be_empty_or_all_broken() {
    let mut records = Vec::new();
    for (line, text) in [(1, "<urn:s> <urn:p> \"cut\n"), (2, "# nothing\n"), (3, "<urn:s> <urn:p> <urn:o> .\n")] {
        let partition = Loader::default().with_text("dump.nt", text).with_format(rdfsfa::Format::NQuads);
        partition.split_stage(0, (7, line), &mut records).unwrap();
    }
    let report = Loader::default().merge_stage(0, &records[..]).unwrap();
    let found: Vec<_> = report.findings.iter().map(|finding| (finding.code, finding.line)).collect();
    assert_eq!((found, report.read.files, report.read.triples), (vec![(Code::Syntax, Some(1))], 1, 1));
    assert!(report.undecided.is_some(), "the triple has skipped the check stage");
}

#[test]
fn terms_are_checked_as_in_memory() {
    let schema = schema_file(
        ":Rabbit rdfs:subClassOf :Animal . :Hutch a owl:Class . :Keeper a owl:Class . :Bunny owl:deprecated true .
         :keeper :domainIncludes :Animal ; :rangeIncludes :Keeper . :diet rdfs:range :Diet . :Herbivorous a :Diet .",
    );
    let mut warned = BTreeSet::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut pick = |names: &'static str| rng.choice(names.split(' ').collect::<Vec<_>>()).unwrap();
        let mut node = || pick("<urn:a> <urn:b> <urn:c> _:d :Herbivorus");
        let nodes = [(); 16].map(|()| node());
        let triple = |ends: &[&str]| match pick("a a a :keeper :keeper :diet :keper") {
            "a" => format!("{} a {} .\n", ends[0], pick(":Rabbit :Hutch :Hutch :Keeper :Bunny")),
            property => format!("{} {property} {} .\n", ends[0], ends[1]),
        };
        let text: String = nodes.chunks(2).map(triple).collect();
        let input = || loader(&text).with_schema(schema.path());
        let count = |report: Report| {
            let mut counts = BTreeMap::<_, usize>::new();
            report.findings.iter().for_each(|finding| *counts.entry(finding.code).or_default() += 1);
            counts
        };
        let whole = count(input().load().unwrap().validate());
        assert_eq!(count(by_single_terms(input())), whole, "seed {seed}:\n{text}");
        warned.extend(whole.into_keys());
    }
    assert_eq!(warned, [Code::UnknownTerm, Code::DeprecatedTerm, Code::UnexpectedUse].into());
}
