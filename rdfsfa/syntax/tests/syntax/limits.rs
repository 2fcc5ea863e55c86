use crate::*;
use rdfsfa_graph::MAX_NESTING;

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    type Wrapper = fn(&str) -> Result<Graph, SyntaxError>;
    let label = "<AnnotationProperty IRI='#p'/><Literal/></Annotation>";
    // Before, opening, innermost, closing, after.
    let shapes: [(Wrapper, [&str; 5]); 9] = [
        (functional, ["SubClassOf(:A ", "ObjectSomeValuesFrom(ObjectInverseOf(:p) ", ":B", ")", ")"]),
        (functional, ["", "Annotation(", "", ":p :a)", ""]),
        (
            owl_xml,
            [
                "<SubClassOf><Class IRI='#A'/>",
                "<ObjectComplementOf>",
                "<Class IRI='#B'/>",
                "</ObjectComplementOf>",
                "</SubClassOf>",
            ],
        ),
        (owl_xml, ["", "<Annotation>", "", label, ""]),
        (manchester, ["Class: A SubClassOf: ", "p some (", "B", ")", ""]),
        (manchester, ["Class: A SubClassOf: ", "not ", "B", "", ""]),
        (manchester, ["Class: A SubClassOf: ", "((A or ", "B", "))", ""]),
        (manchester, ["Datatype: D EquivalentTo: ", "not (", "integer", ")", ""]),
        (manchester, ["", "Annotations: ", "", "p a ", ""]),
    ];
    let check = move || {
        for (wrapper, [before, open, inner, close, after]) in shapes {
            let nested = |depth| wrapper(&[before, &open.repeat(depth), inner, &close.repeat(depth), after].concat());
            assert_eq!(nested(MAX_NESTING).err(), None, "{open}");
            for depth in [MAX_NESTING + 1, 10_000] {
                assert_eq!(nested(depth).unwrap_err().message, "the nesting is deeper than the limit of 200 levels");
            }
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn long_lists_are_not_nesting() {
    let count = 10_000;
    let graphs = [
        functional(&format!("SubClassOf(:A ObjectUnionOf({}))", ":A ".repeat(count))),
        owl_xml(&format!(
            "<SubClassOf><Class IRI='#A'/><ObjectUnionOf>{}</ObjectUnionOf></SubClassOf>",
            "<Class IRI='#A'/>".repeat(count)
        )),
        manchester(&format!("Class: A SubClassOf: {}", vec!["A"; count].join(" or "))),
    ];
    assert_eq!(graphs.map(|graph| graph.unwrap().len()), [2 * count + 5; 3]);
}

#[test]
fn entities_are_internal_and_bounded() {
    let refusal = |declarations: &str| {
        let text = format!("<!DOCTYPE Ontology [{declarations}]><Ontology ontologyIRI='urn:&e0;'/>");
        read(read_owl_xml, &text).unwrap_err().message
    };
    assert!(refusal("<!ENTITY e0 SYSTEM 'other.xml'>").contains("external entity"));
    assert!(refusal("<!ENTITY e0 '&e1;'><!ENTITY e1 '&e0;'>").contains("circular"));
    assert!(refusal("<!ENTITY e0 '<a/>'>").contains("markup"));
    let tenfold: String = (0..12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n + 1).repeat(10))).collect();
    assert!(refusal(&format!("{tenfold}<!ENTITY e12 ''>")).contains("expand to more than"));
}
