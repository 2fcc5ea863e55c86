use crate::{load, refusal, statements};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_graph::SourceRole;
use rdfsfa_read::{Format, Loader, ReadError};
use std::io::Write;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn content_outweighs_the_extension() {
    for text in [
        "# c\n@prefix : <http://e/> . :s a :C .",
        "<http://e/s> a <http://e/C> .",
        "<http://e/s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://e/C> .",
        "<http://e/s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://e/C> <http://e/g> .",
        "{ <s> a <C> }",
        "<C xmlns='http://e/' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' rdf:about='s'/>",
        r#"[{"@id": "s", "@type": "C"}]"#,
        "Prefix(:=<http://e/>) Ontology(ClassAssertion(:C :s))",
        "Prefix: : <http://e/> Ontology: Individual: :s Types: :C",
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><ClassAssertion><Class IRI='http://e/C'/>\
         <NamedIndividual IRI='http://e/s'/></ClassAssertion></Ontology>",
    ] {
        for name in ["a", "a.owl", "a.ttl", "a.nt", "a.nq", "a.jsonld", "a.ofn", "a.omn", "a.owx"] {
            let found = statements(&load(name, text).unwrap_or_else(|e| panic!("{e}: {text}")));
            assert!(found.iter().any(|statement| statement.contains(" s rdf:type C")), "{name}: {text}");
        }
    }
}

#[test]
fn formats_have_several_names() {
    let formats =
        ["TTL", ".nq", "application/ld+json; charset=utf-8", "RDF/XML", "application/owl+xml"].map(str::parse);
    assert_eq!(formats, [Format::Turtle, Format::NQuads, Format::JsonLd, Format::RdfXml, Format::OwlXml].map(Ok));
    assert!("csv".parse::<Format>().unwrap_err().to_string().contains("use ttl"));
}

#[test]
fn json_ld_has_lines_graphs_and_prefixes() {
    let text = r#"{"@context": {"e": "http://e/"}, "@id": "e:g", "@graph": [
        {"@id": "e:s",
         "e:p": "a",
         "e:q": "b"}]}"#;
    let loaded = load("a.jsonld", text).unwrap();
    assert_eq!(statements(&loaded), ["3 s p \"a\" g", "4 s q \"b\" g"]);
    assert_eq!(loaded.graph.prefixes.namespace("e"), Some("http://e/"));
    let late_context = r#"{"p": "a", "@id": "s", "@context": {"@vocab": "http://e/"}}"#;
    assert_eq!(statements(&load("a.jsonld", late_context).unwrap()), ["1 s p \"a\""]);
}

#[test]
fn json_is_refused_with_its_cause() {
    assert!(refusal("a.json", r#"{"@context": "http://context.invalid/c", "a": 1}"#).contains("network is never used"));
    assert!(refusal("a.json", r#"{"a": 1}"#).contains("not JSON-LD"));
    assert!(refusal("a.json", "{\"@id\": \"a\",\n\"urn:p\": [").starts_with("a.json:2: "));
    assert!(refusal("a.json", r#"{"urn:p":"#.repeat(100_000)).contains("nested more than"));
    let contexts = format!(
        r#"{{"@context":{}{{}}{},"@id":"s","p":1}}"#,
        r#"{"p":{"@id":"urn:p","@context":"#.repeat(31),
        "}}".repeat(31)
    );
    assert_eq!(statements(&load("a.json", contexts).unwrap()).len(), 1);
}

#[test]
fn three_compressions_are_unpacked_and_guarded() {
    let bzip2: fn(&[u8]) -> Vec<u8> = |bytes| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    for pack in [gzip, bzip2, |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap()] {
        let packed = pack(b"<s> <p> <o> .\n");
        assert_eq!(statements(&load("a.TTL.GZ", packed.repeat(2)).unwrap()), ["1 s p o", "2 s p o"]);
        assert!(refusal("a.ttl", &packed[..packed.len() - 3]).contains("cut short"));
        assert!(refusal("a.ttl", pack(&[b' '; 1 << 20]).repeat(100)).contains("expands more than"));
    }
    assert!(refusal("a.ttl", b"\xfd7zXZ\0...").contains("xz"));
}

#[test]
fn an_endless_literal_is_refused_with_its_line() {
    let starts = [
        ("a.nt", "\n<urn:s> <urn:p> \""),
        ("a.ttl", "\n<urn:s> <urn:p> \'\'\'"),
        ("a.rdf", "<?xml version='1.0'?>\n<a>"),
        ("a.jsonld", "{\"@id\":\n\""),
        ("a.obo", "[Term]\nname: "),
    ];
    for (name, start) in starts {
        let text = [start.as_bytes(), &vec![b'x'; 70 << 20]].concat();
        assert_eq!(refusal(name, text), format!("{name}:2: a line or a literal is longer than 64 MiB"));
    }
}

#[test]
fn a_spent_budget_stops_reading() {
    let budget = Budget::default();
    budget.cancel();
    let result = Loader::default().with_budget(budget).read_bytes("a.ttl", b"<s> <p> <o> .", SourceRole::Checked);
    assert!(matches!(result, Err(ReadError::Undecided(Undecided::Cancelled))));
}

#[test]
fn only_the_turtle_family_may_be_empty() {
    assert_eq!(load("a.ttl", "").unwrap().graph.len(), 0);
    assert_eq!(refusal("a.owl", ""), "a.owl:1: the file is empty");
}
