use crate::{load, skipped_lines, statements};

fn says(text: &str, expected: &[&str]) {
    let loaded = load("a", text).unwrap();
    let found = statements(&loaded);
    assert!(loaded.problems.is_empty(), "{:?}", loaded.problems);
    for statement in expected {
        assert!(found.iter().any(|found| found == statement), "{statement} is not in {found:#?}");
    }
}

#[test]
fn terms_are_classes_and_typedefs_are_properties() {
    let text = r#"format-version: 1.4
ontology: zoo
default-namespace: zoo

[Term] ! a comment
id: Z:1
name: 5" wing\, left! ! not this
def: "A \"wing\" ! {x=1}" [PMID:1 "a, b"] {source="x"}
is_a: Z:2 {is_inferred="true"} ! limb
relationship: part_of Z:3
relationship: part_of Z:4 {maxCardinality="2"}
relationship: seen Z:3
synonym: "ala" EXACT []
property_value: IAO:1 "7" xsd:integer
intersection_of: Z:2
intersection_of: part_of Z:3

[Typedef]
id: part_of
xref: BFO:0000050
is_transitive: true

[Typedef]
id: seen
is_metadata_tag: true

[Instance]
id: Z:9
instance_of: Z:1
"#;
    says(
        text,
        &[
            r#"5 obo:Z_1 oboInOwl:hasOBONamespace "zoo""#,
            "5 obo:Z_1 rdf:type owl:Class",
            r#"7 obo:Z_1 rdfs:label "5\" wing, left!""#,
            r#"8 obo:Z_1 obo:IAO_0000115 "A \"wing\" ! {x=1}""#,
            "9 obo:Z_1 rdfs:subClassOf obo:Z_2",
            "10 _ owl:onProperty obo:BFO_0000050",
            "10 _ owl:someValuesFrom obo:Z_3",
            r#"11 _ owl:maxQualifiedCardinality "2"^^xsd:nonNegativeInteger"#,
            "12 obo:Z_1 <http://purl.obolibrary.org/obo/zoo#seen> obo:Z_3",
            r#"13 obo:Z_1 oboInOwl:hasExactSynonym "ala""#,
            "14 obo:Z_1 obo:IAO_1 7",
            "14 obo:IAO_1 rdf:type owl:AnnotationProperty",
            "15 obo:Z_1 owl:equivalentClass _",
            "21 obo:BFO_0000050 rdf:type owl:TransitiveProperty",
            "29 obo:Z_9 rdf:type obo:Z_1",
        ],
    );
}

#[test]
fn embedded_axioms_are_read() {
    says(
        r"format-version: 1.2
owl-axioms: Prefix(:=<http://e/>)\nOntology(\nDisjointClasses(:A :B))",
        &["2 A owl:disjointWith B"],
    );
}

#[test]
fn a_broken_line_is_left_out_alone_but_takes_its_definition_along() {
    let text = "[Term]\nid: Z:1\nis_a:\nwhat\ndef: \"open\nintersection_of: Z:2\nintersection_of:\nis_a: Z:3\n[Term]\nname: x\n[Thing]";
    let loaded = load("a.obo", text).unwrap();
    let mut lines = skipped_lines(&loaded);
    lines.sort_unstable();
    assert_eq!(lines, [3, 4, 5, 7, 9, 11]);
    let mut found = statements(&loaded);
    found.retain(|statement| !statement.contains("oboInOwl:id"));
    assert_eq!(found, ["1 obo:Z_1 rdf:type owl:Class", "8 obo:Z_1 rdfs:subClassOf obo:Z_3"]);
}

#[test]
fn a_line_that_is_no_clause_takes_its_definition_along() {
    let loaded = load("a.obo", "[Term]\nid: Z:1\nunion_of: Z:2\nunion_of: Z:3\nunion_of Z:4").unwrap();
    assert_eq!(skipped_lines(&loaded), [5]);
    assert!(!statements(&loaded).iter().any(|statement| statement.contains("owl:equivalentClass")));
}

#[test]
fn a_chain_has_any_length() {
    says("[Typedef]\nid: Z:1\nholds_over_chain: Z:2 Z:3 Z:4", &["3 _ rdf:first obo:Z_2", "3 _ rdf:first obo:Z_4"]);
}
