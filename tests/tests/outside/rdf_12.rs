//! Triple terms and base directions, from the input to each kind of output.

use crate::{load, loader, select};
use rdfsfa::oxigraph::model::{Quad, Term};
use rdfsfa::{Code, Entailment, Loader, Report, Store, StrataMode, Vocabulary};

fn codes(report: Report) -> Vec<(Code, Option<u32>)> {
    let mut codes: Vec<_> = report.findings.iter().map(|finding| (finding.code, finding.line)).collect();
    codes.sort_by_key(|&(_, line)| line);
    codes
}

/// The same in memory and when streaming.
fn findings(text: &str) -> Vec<(Code, Option<u32>)> {
    let found = codes(load(text, StrataMode::Enforce).validate());
    assert_eq!(codes(loader(text).validate_streaming(0).unwrap()), found, "{text}");
    found
}

#[test]
fn only_the_annotation_syntax_asserts() {
    let cat = ":Cat owl:disjointWith :Dog . :tom a :Cat .\n";
    let quoted =
        format!("{cat}<< :tom a :Dog >> :by :ada . << :Cat a :tom >> :by :ada . << :tom :age 'x'^^xsd:int >> .");
    assert_eq!(findings(&quoted), []);
    assert_eq!(
        select(&load(&quoted, StrataMode::Enforce), "SELECT ?c { :tom a ?c FILTER(?c IN (:Cat, :Dog)) }"),
        [":Cat"]
    );
    assert_eq!(findings(&format!("{cat}:tom a :Dog {{| :by :ada |}} ."))[0].0, Code::Inconsistent);
}

#[test]
fn a_triple_term_is_no_individual_and_no_data_value() {
    let text = ":says a owl:ObjectProperty, owl:FunctionalProperty ; rdfs:range owl:Nothing .
        :age a owl:DatatypeProperty ; rdfs:range xsd:integer .
        :ada :says <<( :a :p 1 )>>, <<( :a :p 2 )>> ; :age <<( :a :p 1 )>> ; :lists ( <<( :a :p 1 )>> 2 ) .
        :Cat a owl:Class ; :other <<( :a :p 1 )>> . :tom a :Cat ; :other <<( :a :p 1 )>> .";
    assert!(findings(text).iter().all(|&(code, _)| code == Code::UnsatisfiableProperty), "{:?}", findings(text));
    let reasoner = load(text, StrataMode::Enforce);
    assert_eq!(select(&reasoner, "SELECT ?t { :ada :says ?t }"), ["<<( :a :p 1 )>>", "<<( :a :p 2 )>>"]);
    assert_eq!(select(&reasoner, "SELECT ?t { ?t ?p ?o FILTER(isTRIPLE(?t)) }"), [""; 0]);
}

#[test]
fn a_triple_term_in_an_axiom_is_reported() {
    for predicate in ["a", "owl:sameAs", "rdfs:subClassOf", "rdfs:range", "owl:inverseOf"] {
        assert_eq!(findings(&format!(":x {predicate} <<( :a :p 1 )>> .")), [(Code::UnusedAxiom, Some(1))]);
    }
    for class in ["owl:oneOf ( :a <<( :a :p 1 )>> )", "owl:onProperty :p ; owl:hasValue <<( :a :p 1 )>>"] {
        let found = findings(&format!(":C owl:equivalentClass [ {class} ] ."));
        assert!(found.iter().any(|&(code, _)| code == Code::Malformed), "{class}: {found:?}");
    }
}

#[test]
fn a_string_with_a_direction_is_a_value_of_its_own() {
    let name = ":name a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:range rdf:langString .\n";
    assert_eq!(findings(&format!("{name}:a :name 'x'@ar--rtl ; rdfs:label 'x'@ar--ltr .")), []);
    assert_eq!(findings(&format!("{name}:a :name 'x'@ar--rtl, 'x'@ar--ltr ."))[0].0, Code::Inconsistent);
}

#[test]
fn a_language_string_without_a_tag_is_ill_typed() {
    assert_eq!(findings("\n:a rdfs:label 'x'^^rdf:langString ."), [(Code::IllTypedLiteral, Some(2))]);
}

#[test]
fn streaming_gives_a_triple_term_back_as_it_was() {
    let report = loader("_:x a <<( _:x :p <<( :s :p 'a b\\t\\\\'@ar--rtl )>> )>> .").validate_streaming(0).unwrap();
    let triple = &report.findings[0].triples[0].triple;
    let inner = r#"<<( <http://example.org/s> <http://example.org/p> "a b\t\\"@ar--rtl )>>"#;
    assert_eq!(triple.object.to_string(), format!("<<( {} <http://example.org/p> {inner} )>>", triple.subject));
}

#[test]
fn a_store_keeps_them_with_the_blank_nodes_of_each_load_apart() {
    let (store, text) = (Store::new().unwrap(), "_:x :says <<( _:x :age 03 )>> ; rdfs:label 'x'@ar--rtl .");
    (0..2).for_each(|_| store.load(&loader(text)).unwrap());
    let quads: Vec<Quad> = store.quads(None).map(Result::unwrap).collect();
    let says: Vec<_> = quads.iter().filter(|quad| quad.object.is_triple()).collect();
    assert!(quads.len() == 4 && says.len() == 2 && says[0].object != says[1].object);
    assert!(says.iter().all(|quad| matches!(&quad.object, Term::Triple(inside) if inside.subject == quad.subject)));

    let sorted = |mut texts: Vec<String>| {
        texts.sort();
        texts
    };
    let expected = sorted(quads.iter().map(Quad::to_string).collect());
    for reasoner in [store.snapshot(), Loader::default().with_quads(quads).load().unwrap()] {
        assert_eq!(
            sorted(reasoner.convert(Vocabulary::Plain).unwrap().iter().map(Quad::to_string).collect()),
            expected
        );
        let reasoner = reasoner.with_entailment(Entailment::None);
        assert_eq!(sorted(reasoner.materialize().unwrap().map(|triple| triple.to_string()).collect()), expected);
    }
    store.update("DELETE WHERE { ?s ?p ?o }").unwrap();
    assert_eq!(select(&store.snapshot(), "SELECT ?o { ?s <http://example.org/says> ?o }"), [""; 0]);
}
