use crate::{assert_drops, dropped, load, refusal, statements};
use rdfsfa_graph::SourceRole::Checked;
use rdfsfa_read::{Loaded, Loader, ReadError};
use std::fs;
use tempfile::TempDir;

/// The statements of the node `s`, without their lines. `terms` is added to a context with a vocabulary.
fn read(terms: &str, entries: &str) -> Vec<String> {
    let text = format!(r#"{{"@context": [{{"@vocab": "http://e/"}}, {{{terms}}}], "@id": "s", {entries}}}"#);
    let loaded = load("a.jsonld", text).unwrap();
    assert_drops(&loaded, &[]);
    statements(&loaded).iter().map(|statement| statement.split_once(' ').unwrap().1.to_owned()).collect()
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn read_files(folder: &TempDir, names: &[&str]) -> Result<Loaded, ReadError> {
    let mut loader = Loader::default();
    names.iter().try_for_each(|name| loader.read_path(&folder.path().join(name), Checked))?;
    loader.finish()
}

#[test]
fn each_value_has_its_line_whatever_the_order_of_keys() {
    let text = r#"{"p": [1,
        {"@language": "en",
         "@value": "a"},
        {"q": true,
         "@type": ["C",
           "D"], "@id": "o"}],
        "l": {"@list": [
          2.5]},
        "@id": "s", "@context": {"@vocab": "http://e/"}}"#;
    let expected = [
        "1 s p 1",
        "3 s p \"a\"@en",
        "4 s p o",
        "5 o rdf:type C",
        "6 o rdf:type D",
        "4 o q true",
        "7 s l _",
        "8 _ rdf:first \"2.5E0\"^^xsd:double",
        "8 _ rdf:rest rdf:nil",
    ];
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(statements(&load("a.jsonld", text.replace('\n', end)).unwrap()), expected);
    }
}

#[test]
fn what_the_algorithms_drop_is_reported_at_its_line() {
    let text = r#"{"@context": {"p": "http://e/p", "b": "_:b", "@base": null}, "@graph": [
        {"@id": "http://e/s", "colour": {"p": 1},
         "@Type": "http://e/C",
         "b": {"@id": "http://e/o", "p": 2},
         "http://e/a b": 1,
         "p": [{"@id": "o"},
           {"@value": "a", "@language": "not a tag"},
           {"@value": "a", "@type": "date"},
           {"@value": "b", "@direction": "rtl"}],
         "@type": "@Thing",
         "@vocab": "http://e/"},
        {"@id": "http://e/old hop", "p": [1, 2], "@graph": {"@id": "http://e/s", "p": 3}},
        "alone",
        {"@list": [1]}]}"#;
    let loaded = load("a.jsonld", text).unwrap();
    assert_eq!(statements(&loaded), ["4 o p 2", "9 s p \"b\""]);
    let expected = [
        (2, "\"colour\" is defined by no context"),
        (3, "\"@Type\" is no keyword"),
        (4, "a blank node"),
        (5, "no valid IRI"),
        (6, "<o> is not an absolute IRI"),
        (7, "\"not a tag\""),
        (8, "<date>"),
        (9, "without its @direction"),
        (10, "<@Thing>"),
        (11, "outside a context"),
        (12, "<http://e/old hop> is not a valid IRI"),
        (13, "belongs to no property"),
        (14, "belongs to no property"),
    ];
    assert_drops(&loaded, &expected);
}

#[test]
fn keys_that_are_meant_to_give_no_triple_are_silent() {
    let terms = r#""@vocab": null, "x": null, "l": {"@id": "http://e/l", "@container": "@language"},
        "i": {"@id": "http://e/i", "@container": "@index"}"#;
    let entries = r#""x": 1, "@index": "a", "empty": null, "l": {"en": "a", "@none": ["b", null]}, "i": {"k": 1},
        "http://e/p": [null, {"@value": null}]"#;
    assert_eq!(read(terms, entries), ["s l \"a\"@en", "s l \"b\"", "s i 1"]);
}

#[test]
fn remarks_are_bounded_and_count_the_rest() {
    let nodes: Vec<_> = (0..3000).map(|n| format!("{{\"@id\": \"s\", \"same\": 1, \"key{n}\": 1}}")).collect();
    let loaded = load("a.jsonld", format!("[{}]", nodes.join(",\n"))).unwrap();
    let found = dropped(&loaded);
    assert_eq!(found.len(), 20 + 1 + 199 + 1);
    assert!(found.contains(&(21, "\"same\" loses data in 2980 more places from here on")));
    assert!(found.contains(&(200, "data is left out in 2801 more places from here on")));
}

#[test]
fn numbers_and_json_literals_are_canonical() {
    let terms = r#""d": {"@type": "http://www.w3.org/2001/XMLSchema#double"}, "j": {"@type": "@json"}"#;
    let found = read(terms, r#""p": [1.0, -0, 12e1, 1e21, -0.0120, 12345678901234567891], "d": [0, 10]"#);
    let values: Vec<_> = found.iter().map(|statement| statement[4..].replace("^^xsd:double", "")).collect();
    assert_eq!(
        values,
        ["1", "0", "120", "\"1.0E21\"", "\"-1.2E-2\"", "12345678901234567891", "\"0.0E0\"", "\"1.0E1\""]
    );
    let found = read(terms, r#""j": {"b": [1.0, 1e21, 1e-7, null], "a": "\u0001\u00e9\n"}"#);
    assert_eq!(found, [r#"s j "{\"a\":\"\\u0001é\\n\",\"b\":[1,1e+21,1e-7,null]}"^^rdf:JSON"#]);
}

#[test]
fn references_lose_their_dot_segments() {
    let found = read(r#""@base": "http://e/a/../b/./c", "p": {"@type": "@id"}"#, r#""p": ["../d", "//e/x/../f?./g"]"#);
    assert_eq!(found, ["b/s p d", "b/s p f?./g"]);
}

#[test]
fn containers_give_their_keys_to_their_values() {
    let of = |container: &str, value: &str| {
        read(&format!(r#""p": {{"@container": {container}}}"#), &format!("\"p\": {value}"))
    };
    assert_eq!(of(r#""@id""#, r#"{"o": {"q": 1}, "@none": {}}"#), ["s p o", "o q 1", "s p _"]);
    assert_eq!(of(r#""@type""#, r#"{"C": "o"}"#), ["s p o", "o rdf:type C"]);
    assert_eq!(of(r#""@index", "@index": "k""#, r#"{"a": {"@id": "o"}}"#), ["s p o", "o k \"a\""]);
    assert_eq!(of(r#""@graph""#, r#"{"@id": "o", "q": 1}"#), ["s p _", "o q 1 _"]);
    assert_eq!(of(r#"["@graph", "@id"]"#, r#"{"g": {"@id": "o", "q": 1}}"#), ["s p g", "o q 1 g"]);
    assert_eq!(of(r#""@list""#, "[[]]"), ["s p _", "_ rdf:first rdf:nil", "_ rdf:rest rdf:nil"]);
    assert_eq!(of(r#""@list""#, "null"), [""; 0]);
}

#[test]
fn reverse_nested_and_included_entries_are_read() {
    let entries =
        r#""r": {"@id": "a"}, "@reverse": {"q": {"@id": "b"}, "r": 1}, "n": {"q": 2}, "@included": {"@type": "C"}"#;
    assert_eq!(
        read(r#""r": {"@reverse": "p"}, "n": "@nest""#, entries),
        ["a p s", "b q s", "s p 1", "s q 2", "_ rdf:type C"]
    );
}

#[test]
fn a_property_scopes_all_below_it_and_a_type_one_node() {
    let terms = r#""C": {"@context": {"p": "http://e/typed"}}, "in": {"@context": {"p": "http://e/inner"}}"#;
    let found =
        read(terms, r#""p": {"@id": "a", "p": 1}, "in": {"@id": "b", "p": {"@id": "c", "p": 2}}, "@type": "C""#);
    assert_eq!(found, ["s rdf:type C", "s typed a", "a p 1", "s in b", "b inner c", "c inner 2"]);
}

#[test]
fn a_protected_term_yields_only_to_a_property() {
    let terms = r#""@protected": true, "p": "http://e/q", "in": {"@context": {"p": "http://e/r"}}"#;
    let found = read(terms, r#""in": {"@id": "a", "p": 1}, "p": {"@context": {"p": "http://e/q"}, "@id": "b"}"#);
    assert_eq!(found, ["s in a", "a r 1", "s q b"]);
}

#[test]
fn what_the_specification_forbids_is_refused_with_its_line() {
    let chain: String = (0..999).map(|n| format!("\"t{n:03}\": \"t{:03}:a\",", n + 1)).collect();
    for (entries, cause) in [
        (r#""@context": [{"@protected": true, "p": "urn:p"}, {"p": "urn:q"}]"#, "is protected"),
        (r#""@context": [{"@protected": true, "p": "urn:p"}, null]"#, "nullification"),
        (r#""@context": {"a": "b:x", "b": "a:x"}"#, "cyclic"),
        (&format!(r#""@context": {{{chain} "z": null}}"#), "a chain of more than"),
        (r#""@context": {"p": {"@id": "urn:p", "@context": {"q": "r"}}}"#, "in the context of \"p\""),
        (r#""@context": {"p": {"@id": "urn:p", "@container": ["@list", "@set"]}}"#, "\"@container\" must be"),
        (&format!(r#""@context": [{}]"#, [r#"{"@vocab": "more/"}"#; 999].join(",")), "longer than"),
        (r#""@context": {"@id": "urn:p"}"#, "keyword redefinition"),
        (r#""@context": {"id": "@id"}, "id": "a", "@id": "b""#, "colliding keywords"),
        (r#""@id": 1"#, "must be a string"),
        (r#""urn:p": {"@value": 1, "urn:q": 2}"#, "invalid value object"),
        (r#""urn:p": {"@list": [], "@id": "a"}"#, "invalid set or list object"),
        (r#""@reverse": {"urn:p": 1}"#, "must be nodes"),
        (r#""@id": "a",}"#, "not valid JSON"),
        (r#""@id": "a"} {"#, "not valid JSON"),
    ] {
        let message = refusal("a.jsonld", format!("{{\n{entries}}}"));
        assert!(message.starts_with("a.jsonld:2: ") && message.contains(cause), "{message}");
    }
}

#[test]
fn the_deepest_document_fits_the_stack() {
    let scoped = format!("{}{{}}{}", r#"{"q": {"@id": "urn:q", "@context": "#.repeat(30), "}}".repeat(30));
    let text = format!(
        r#"{{"@context": {{"c": {{"@id": "urn:c", "@context": {scoped}}}}}, "urn:p": {}{{"c": 1}}{}}}"#,
        r#"{"urn:p": "#.repeat(126),
        "}".repeat(126)
    );
    assert_eq!(statements(&load("a.jsonld", text).unwrap()).len(), 128);
}

#[test]
fn a_shared_context_is_read_and_processed_once() {
    let terms: Vec<_> = (0..5000).map(|n| format!("\"t{n}\": \"http://e/{n}\"")).collect();
    let node = r#"{"@context": [{"own": "urn:own"}, "c.json"], "@id": "http://e/s", "t7": 1}"#;
    let (context, many) =
        (format!("{{\"@context\": {{{}}}}}", terms.join(",")), format!("[{}]", [node; 1000].join(",")));
    let folder = folder(&[("c.json", &context), ("a.jsonld", node), ("b.jsonld", &many)]);
    let mut loader = Loader::default();
    loader.read_path(&folder.path().join("a.jsonld"), Checked).unwrap();
    fs::remove_file(folder.path().join("c.json")).unwrap();
    // Processing it for each node would pass the limit on steps.
    loader.read_path(&folder.path().join("b.jsonld"), Checked).unwrap();
    assert_eq!(statements(&loader.finish().unwrap()), ["1 s 7 1"; 1001]);
}

#[test]
fn files_share_no_context_that_depends_on_their_place() {
    let document = r##"{"@context": [{"@import": "c.json"}, "../v.json"], "@id": "urn:s", "p": 1, "q": 2}"##;
    let folder = folder(&[
        ("v.json", r##"{"@context": {"@vocab": "#", "@base": "urn:ignored"}}"##),
        ("a/c.json", r#"{"@context": {"p": "urn:a"}}"#),
        ("b/c.json", r#"{"@context": {"p": "urn:b"}}"#),
        ("a/d.jsonld", document),
        ("b/d.jsonld", document),
    ]);
    let found = statements(&read_files(&folder, &["a/d.jsonld", "b/d.jsonld"]).unwrap());
    let ends = ["<urn:a> 1", "/a/d.jsonld#q> 2", "<urn:b> 1", "/b/d.jsonld#q> 2"];
    assert!(found.len() == 4 && found.iter().zip(ends).all(|(found, end)| found.ends_with(end)), "{found:#?}");
}

#[test]
fn a_fault_in_a_context_names_both_files() {
    let folder = folder(&[("c.json", "{\"@context\": {\n\n\"p\": 1}}"), ("a.jsonld", "{\n\"@context\": \"c.json\"}")]);
    let message = read_files(&folder, &["a.jsonld"]).unwrap_err().to_string();
    assert!(message.contains("a.jsonld:2: the context ") && message.contains("c.json:3: "), "{message}");
}

#[test]
fn a_scoped_context_may_name_its_own_file() {
    let context = r#"{"@context": {"p": {"@id": "http://e/p", "@context": "c.json"}}}"#;
    let folder = folder(&[("c.json", context), ("a.jsonld", r#"{"@context": "c.json", "p": {"p": 1}}"#)]);
    assert_eq!(statements(&read_files(&folder, &["a.jsonld"]).unwrap()), ["1 _ p _", "1 _ p 1"]);
}

#[test]
fn rdf_12_is_read_or_reported() {
    let text = r#"{"@context": {"@vocab": "http://e/", "e": "http://e/"}, "@id": "s",
        "p": {"@value": "a", "@language": "ar", "@direction": "rtl"},
        "q": {"@id": "o", "@annotation": {"@id": "r", "by": 1}},
        "says": {"@id": {"@id": "a", "p": 2}, "by": 3},
        "@included": {"@id": {"@id": "a", "p": [4, 5]}, "by": 6}}"#;
    let loaded = load("a.jsonld", text).unwrap();
    if cfg!(feature = "rdf-12") {
        let expected = [
            "2 s p \"a\"@ar--rtl",
            "3 s q o",
            "3 r rdf:reifies <<( e:s e:q e:o )>>",
            "3 r by 1",
            "4 _ rdf:reifies <<( e:a e:p 2 )>>",
            "4 s says _",
            "4 _ by 3",
        ];
        assert_eq!(statements(&loaded), expected);
        assert_drops(&loaded, &[(5, "not one triple")]);
    } else {
        assert_eq!(statements(&loaded), ["2 s p \"a\"@ar", "3 s q o"]);
        assert_drops(&loaded, &[(2, "@direction"), (3, "RDF 1.2"), (4, "RDF 1.2"), (5, "not one triple")]);
    }
}
