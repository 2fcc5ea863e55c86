use crate::*;

/// `¦` marks where the error must point.
#[track_caller]
fn assert_refused(reader: Reader, marked: &str, message: &str) {
    let before = marked.split_once('¦').unwrap().0;
    let line = before.split('\n').count() as u32;
    let column = before.rsplit('\n').next().unwrap().chars().count() as u32 + 1;
    let error = read(reader, &marked.replace('¦', "")).unwrap_err();
    assert_eq!(error, SyntaxError { line, column, message: message.to_owned() });
}

#[test]
fn functional_errors() {
    let cases = [
        ("SubClassOf(:é\n ¦\"x\"))", "expected a class expression in SubClassOf, found a literal, `\"x\"`"),
        ("¦SubClassOf(:A))", "expected a class expression in SubClassOf, found no more arguments"),
        ("SubClassOf(:A :B ¦owl:Thing))", "expected the end of SubClassOf, found an IRI, `owl:Thing`"),
        ("SubClassOf(:A :B\n¦SubClassOf(:A :B))", "expected the end of the SubClassOf of line 1, found SubClassOf"),
        ("¦SubclassOf(:A :B))", "expected an axiom or `)`, found `SubclassOf`"),
        ("¦ObjectComplementOf(:A))", "expected an axiom, found a class expression"),
        ("SubClassOf(¦x:A :B))", "the prefix `x:` of `x:A` is not declared"),
        ("¦SubClassOf(:A", "expected a `)` to close SubClassOf, found the end of the text"),
        ("Annotation(:p ¦\"x))", "expected a closing \" for the one that opens here, found the end of the text"),
        ("Annotation(:p ¦\"x\"@1))", "expected a language tag, found `1`"),
        (
            "ClassAssertion(ObjectMinCardinality(¦-1 :p) :a))",
            "expected a cardinality, which is a whole number from 0 up, found `-1`",
        ),
        (") ¦)", "expected nothing after the `)` that closes Ontology, found `)`"),
    ];
    for (text, message) in cases {
        assert_refused(read_functional, &format!("Ontology(<urn:o> {text}"), message);
    }
    assert_refused(read_functional, "Ontology(¦<o>)", "expected an absolute IRI, as there is no base IRI, found `o`");
}

#[test]
fn xml_errors() {
    let cases = [
        ("\n¦<Subclass/>", "expected an element of OWL/XML, found `Subclass`"),
        ("<Declaration>¦<Class/>", "expected the attribute IRI on Class, found none"),
        ("<Declaration>\n ¦Cat</Declaration>", "expected an element, found `Cat`"),
        ("<Declaration>¦", "expected </Declaration>, found the end of the text"),
        (
            "<FunctionalDataProperty>¦<Class abbreviatedIRI='owl:Thing'/></FunctionalDataProperty>",
            "expected a data property in FunctionalDataProperty, found a class, `owl:Thing`",
        ),
        ("<Annotation><Literal>¦<b>", "expected text or </Literal>, found `<b>`"),
        ("¦<Class IRI='&x;'/>", "the reference `&x;` is to no character and no declared entity"),
        ("</Ontology>¦<Ontology/>", "expected nothing after </Ontology>, found `Ontology`"),
    ];
    for (text, message) in cases {
        assert_refused(read_owl_xml, &format!("<Ontology ontologyIRI='urn:o'>{text}"), message);
    }
    assert_refused(read_owl_xml, "¦<rdf:RDF/>", "expected the element Ontology, found `RDF`");
    let mismatched = owl_xml("\n<Declaration>").unwrap_err();
    assert!(mismatched.line == 2 && mismatched.message.contains("`</Declaration>`"), "{mismatched}");
}

#[test]
fn manchester_errors() {
    let in_class = "expected `,`, a section that belongs in a `Class:` frame, or the next frame, found";
    let cases = [
        ("Class: A\n ¦Domain: B", format!("{in_class} `Domain:`")),
        ("Class: A SubClassOf: B ¦C", format!("{in_class} `C`")),
        ("Class: A SubClassOf: B and ¦or C", "expected a class expression, found `or`".into()),
        ("Class: A SubClassOf: (p some B¦", "expected `and`, `or` or `)`, found the end of the text".into()),
        ("DataProperty: p Characteristics: ¦Transitive", "expected `Functional`, found `Transitive`".into()),
        ("DataProperty: p Individual: a Facts: p ¦b", "expected a literal, found `b`".into()),
        ("ObjectProperty: p Individual: a Facts: p ¦\"b\"", "expected an individual, found `\"b\"`".into()),
        ("Class: A SubClassOf: ¦'b c'", "expected a name, found `'b c'`, which heads no frame".into()),
    ];
    for (text, message) in cases {
        assert_refused(read_manchester, &format!("Ontology: <urn:o> {text}"), &message);
    }
}
