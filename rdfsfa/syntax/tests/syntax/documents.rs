use crate::*;
use rdfsfa_graph::vocab::{owl, rdfs};

#[track_caller]
fn assert_axioms(graph: Result<Graph, SyntaxError>, turtle: &str) {
    assert_triples(&graph.unwrap(), &format!("<urn:o> a owl:Ontology . {turtle}"));
}

#[test]
fn every_construct_has_the_same_triples_in_each_syntax() {
    for (reader, text) in ZOO {
        for text in [text.to_owned(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let graph = read(reader, &text).unwrap();
            assert_triples(&graph, include_str!("zoo/zoo.ttl"));
            assert_eq!(graph.prefixes.namespace(""), Some("http://example.org/zoo#"));
        }
    }
}

#[test]
fn a_triple_has_the_line_of_its_axiom() {
    let graphs = [
        functional("# (\n\nSubClassOf(:A\nObjectComplementOf(:B))"),
        owl_xml(
            "<!-- < -->\n\n<SubClassOf><Class IRI='#A'/>\n<ObjectComplementOf><Class IRI='#B'/></ObjectComplementOf></SubClassOf>",
        ),
        manchester("Class: A\nSubClassOf:\nnot\nB"),
    ];
    for graph in graphs.map(Result::unwrap) {
        let line =
            |wanted: &dyn Fn(rdfsfa_graph::Triple) -> bool| graph.line(graph.iter().find(|(_, t)| wanted(*t))?.0);
        assert_eq!(line(&|t| t.object == owl::ONTOLOGY), Some(1));
        assert_eq!(line(&|t| t.predicate == rdfs::SUB_CLASS_OF), Some(3));
        assert_eq!(line(&|t| t.predicate == owl::COMPLEMENT_OF), Some(3));
        assert_eq!(line(&|t| graph.terms.text(t.subject) == "urn:o#B"), Some(3));
    }
}

#[test]
fn anonymous_individuals_are_local_to_a_document() {
    let mut graph = Graph::default();
    for _ in 0..2 {
        read_functional("Ontology(ClassAssertion(owl:Thing _:a))", None, &mut graph).unwrap();
    }
    assert_triples(&graph, "[ a owl:Ontology ] . [ a owl:Ontology ] . [ a owl:Thing ] . [ a owl:Thing ] .");
}

#[test]
fn a_later_declaration_is_not_doubled() {
    let graph = functional("SubClassOf(:A owl:Thing) Declaration(Class(:A))").unwrap();
    assert_eq!(graph.len(), 3);
}

#[test]
fn an_inverse_is_never_the_subject_of_an_inverse_axiom() {
    let declared = ":p a owl:ObjectProperty . :q a owl:ObjectProperty .";
    assert_axioms(
        functional("InverseObjectProperties(ObjectInverseOf(:p) :q)"),
        &format!("{declared} :q owl:inverseOf [ owl:inverseOf :p ] ."),
    );
    assert_axioms(
        functional("InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:q))"),
        &format!("{declared} :p owl:inverseOf :q ."),
    );
}

#[test]
fn a_data_restriction_may_have_several_properties() {
    assert_axioms(
        functional("ClassAssertion(DataAllValuesFrom(:p :q :less) :a)"),
        ":a a [ a owl:Restriction ; owl:onProperties ( :p :q ) ; owl:allValuesFrom :less ] .
         :p a owl:DatatypeProperty . :q a owl:DatatypeProperty . :less a rdfs:Datatype .",
    );
}

#[test]
fn plain_literals_become_rdf_literals() {
    let values = [r#""a@EN""#, r#""b@""#, r#""c@example.org""#];
    let axioms = values.map(|value| format!("AnnotationAssertion(rdfs:label :a {value}^^rdf:PlainLiteral)"));
    assert_axioms(functional(&axioms.concat()), r#":a rdfs:label "a"@en, "b", "c@example.org" ."#);
    assert_axioms(
        owl_xml(
            "<Annotation><AnnotationProperty abbreviatedIRI='rdfs:label'/><Literal \
             datatypeIRI='http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral'>a@en</Literal></Annotation>",
        ),
        r#"<urn:o> rdfs:label "a@en" ."#,
    );
}

#[test]
fn odd_characters_in_names_are_kept_writable() {
    assert_axioms(
        functional(r"SameIndividual(<#a b> :x\=1 :é)"),
        r"<urn:o#a%20b> owl:sameAs :x\=1 . :x\=1 owl:sameAs :é .",
    );
}

#[test]
fn xml_text_is_read_as_xml_says() {
    let text = "<?xml version='1.0'?><!-- > --><!DOCTYPE o:Ontology SYSTEM 'unread.dtd' [ <!-- it's > -->
        <!ENTITY a 'x>'> <!ENTITY b \"&a;'\"> ]>
        <o:Ontology xmlns:o='http://www.w3.org/2002/07/owl#' ontologyIRI = \"urn:o\"><o:Annotation>
        <o:AnnotationProperty abbreviatedIRI='o:versionInfo'> </o:AnnotationProperty>
        <o:Literal> &b;&#xe9;&#13;\r\n<!-- no --><![CDATA[<&a;>]]></o:Literal></o:Annotation></o:Ontology>";
    assert_axioms(read(read_owl_xml, text), r#"<urn:o> owl:versionInfo " x>'é\r\n<&a;>" ."#);
}

#[test]
fn relative_iris_in_xml() {
    let resolved = |base: &str, reference: &str, trailer: &str| {
        let text = format!(
            "<Ontology xml:base='{base}'><Declaration xml:base='urn:elsewhere'><Class IRI='#B' xml:base='urn:x'/>\
             </Declaration><Declaration><Class IRI='{reference}'/></Declaration></Ontology>{trailer}"
        );
        let graph = read(read_owl_xml, &text).unwrap();
        assert_eq!(graph.terms.text(graph.triples().nth(1).unwrap().subject), "urn:x#B");
        graph.terms.text(graph.triples().nth(2).unwrap().subject).to_owned()
    };
    assert_eq!(resolved("http://e.org/a/b", "#C", ""), "http://e.org/a/b#C");
    assert_eq!(resolved("http://e.org/a/b", "../C", ""), "http://e.org/C");
    assert_eq!(resolved("http://e.org/a/b#", "C", ""), "http://e.org/a/b#C");
    assert_eq!(resolved("http://e.org/a/b", "/C", ""), "http://e.org/C");
    assert_eq!(resolved("http://e.org/a/b", "/C", "<!-- Generated by the OWL API -->"), "http://e.org/a/b/C");
}

#[test]
fn the_callers_base_resolves_relative_iris() {
    let documents: [(Reader, &str); 3] = [
        (read_functional, "Ontology(<o>)"),
        (read_owl_xml, "<Ontology ontologyIRI='o'/>"),
        (read_manchester, "Ontology: <o>"),
    ];
    for (reader, text) in documents {
        let mut graph = Graph::default();
        reader(text, Some("http://e.org/a/b"), &mut graph).unwrap();
        assert_triples(&graph, "<http://e.org/a/o> a owl:Ontology .");
    }
}

#[test]
fn later_uses_show_what_a_name_without_a_frame_is() {
    assert_axioms(
        manchester("Individual: _:i Types: p some D EquivalentProperties: p, q Individual: _:i Facts: q 1"),
        "[ a [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :D ] ; :q 1 ] .
         :p a owl:DatatypeProperty ; owl:equivalentProperty :q . :q a owl:DatatypeProperty . :D a rdfs:Datatype .",
    );
}

#[test]
fn a_frame_takes_a_short_name_from_the_built_ins() {
    assert_axioms(
        manchester("Class: 'my cat' SubClassOf: Thing, Nothing, 23andMe Class: Nothing"),
        "<urn:o#my%20cat> a owl:Class ; rdfs:subClassOf owl:Thing, :Nothing, :23andMe .
         :Nothing a owl:Class . :23andMe a owl:Class .",
    );
}

#[test]
fn rule_atoms_are_told_apart() {
    let same = |frames: &str, body: &str| {
        let body = body.replace("?x", "Variable(<urn:swrl:var#x>)");
        let expected = functional(&format!("DLSafeRule(Body({body}) Head())")).unwrap();
        assert_eq!(canonical(rdf(&manchester(frames).unwrap())), canonical(rdf(&expected)), "{frames}");
    };
    same(
        "Rule: (not A)(?x) ^ p(?x, 1) ->",
        r#"ClassAtom(ObjectComplementOf(:A) ?x) DataPropertyAtom(:p ?x "1"^^xsd:integer)"#,
    );
    same("Rule: inverse (p)(?x, a) ->", "ObjectPropertyAtom(ObjectInverseOf(:p) ?x :a)");
    same("Rule: equal(?x, ?x), f(?x, ?x, ?x) ->", "BuiltInAtom(swrlb:equal ?x ?x) BuiltInAtom(:f ?x ?x ?x)");
    same("Rule: stringLength(?x, ?x) ->", "BuiltInAtom(swrlb:stringLength ?x ?x)");
    same(
        r#"Rule: xsd:string[pattern "a"](?x)->"#,
        r#"DataRangeAtom(DatatypeRestriction(xsd:string xsd:pattern "a") ?x)"#,
    );
}
