use crate::{assert_drops, load, skipped_lines, statements};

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
name: 5" wing\, left\! ! not this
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

#[test]
fn a_comment_or_qualifiers_need_no_space_before_them() {
    says(
        "[Term]\nid: Z:1! wing\nis_a: Z:2!limb\nis_a: Z:3{a=\"!\"}!x\ndef: \"a\" [http://e/#!/a]!x",
        &["3 obo:Z_1 rdfs:subClassOf obo:Z_2", "4 _ oboInOwl:a \"!\"", "5 _ oboInOwl:hasDbXref \"http://e/#!/a\""],
    );
    let loaded = load("a.obo", "[Term]\nid: Z:1\nname: wing! left\nsubset: a b").unwrap();
    assert!(statements(&loaded).contains(&"3 obo:Z_1 rdfs:label \"wing\"".to_owned()));
    assert_drops(&loaded, &[(3, "starts a comment"), (4, "from `b` on")]);
}

#[test]
fn qualifiers_and_cross_references_annotate_their_axiom() {
    let text = r#"[Term]
id: Z:1
def: "A [wing]" [PMID:1 "a, b", ISBN:2\,3] {source="x=y", comment="c"}
synonym: "ala" EXACT latin [Z:7]
xref: KEGG COMPOUND:C1 "water"
relationship: Z:5 Z:2 {cardinality="2", source=y}
intersection_of: Z:2 {source="z"}
intersection_of: Z:3"#;
    let expected = [
        "3 _ rdf:type owl:Axiom",
        r#"3 _ owl:annotatedTarget "A [wing]""#,
        r#"3 _ oboInOwl:hasDbXref "ISBN:2,3""#,
        r#"3 _ owl:annotatedTarget "PMID:1""#,
        r#"3 _ rdfs:label "a, b""#,
        r#"3 _ oboInOwl:source "x=y""#,
        r#"3 _ rdfs:comment "c""#,
        "4 _ oboInOwl:hasSynonymType <http://purl.obolibrary.org/obo/TEMP#latin>",
        "4 _ owl:annotatedProperty oboInOwl:hasExactSynonym",
        r#"5 obo:Z_1 oboInOwl:hasDbXref "KEGG COMPOUND:C1""#,
        r#"5 _ rdfs:label "water""#,
        "6 _ owl:annotatedProperty rdfs:subClassOf",
        r#"6 _ oboInOwl:source "y""#,
        "7 _ owl:annotatedProperty owl:equivalentClass",
    ];
    says(text, &expected);
    assert!(!statements(&load("a", text).unwrap()).iter().any(|statement| statement.contains("oboInOwl:cardinality")));
    assert_drops(&load("a", "[Typedef]\nid: Z:1\nis_symmetric: false {a=\"b\"}").unwrap(), &[(3, "qualifiers")]);
    assert_eq!(skipped_lines(&load("a", "[Term]\nid: Z:1\nis_a: Z:2 {gci_filler=\"Z:3\"}").unwrap()), [3]);
}

#[test]
fn a_relation_at_class_level_points_at_the_class() {
    let text = "[Term]\nid: Z:1\nrelationship: r Z:2\nintersection_of: Z:7 Z:3\n[Typedef]\nid: r\nxref: Z:7\nis_class_level: true";
    says(text, &["3 _ owl:hasValue obo:Z_2", "4 _ owl:hasValue obo:Z_3"]);
}

#[test]
fn combinations_of_relations_are_read_one_way() {
    let loaded = load("a.obo", "[Typedef]\nid: Z:1\nintersection_of: Z:2\nunion_of: Z:3").unwrap();
    assert_eq!(
        statements(&loaded)[2..4],
        ["3 obo:Z_1 rdfs:subPropertyOf obo:Z_2", "4 obo:Z_3 rdfs:subPropertyOf obo:Z_1"]
    );
    assert_eq!(loaded.problems.len(), 2);
}
