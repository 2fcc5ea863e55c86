use crate::*;
use rdfsfa_graph::Triple;
use rdfsfa_graph::vocab::{rdf, rdfs};
use rdfsfa_syntax::{Name, Names, read_class_expression, read_data_range};

pub(crate) struct Menu;

impl Names for Menu {
    fn resolve(&self, name: Name<'_>) -> Result<String, Box<dyn std::error::Error>> {
        match name {
            Name::Iri(iri) => Ok(iri.to_owned()),
            Name::Quoted("it's B") => Ok("urn:o#B".to_owned()),
            Name::Prefixed { prefix: "", local }
            | Name::Bare(local @ ("A" | "B" | "C" | "p" | "a" | "b" | "size" | "Code" | "value" | "Max" | "time")) => {
                Ok(format!("urn:o#{local}"))
            }
            _ => Err(format!("unknown: {name:?}").into()),
        }
    }

    fn is_data_property(&self, iri: &str) -> bool {
        iri == "urn:o#size"
    }

    fn is_datatype(&self, iri: &str) -> bool {
        iri == "urn:o#Code"
    }
}

/// The graph without its header and declarations.
fn undeclared(graph: &Graph) -> BTreeSet<String> {
    let mut kept = Graph::with_terms(graph.terms.clone());
    for triple in graph.triples().filter(|t| t.predicate != rdf::TYPE || graph.terms.is_blank(t.subject)) {
        kept.push(triple, 0);
    }
    canonical(rdf(&kept))
}

#[test]
fn class_expressions_mean_what_the_functional_syntax_says() {
    let cases = [
        ("A", ":A"),
        ("((Thing))", "owl:Thing"),
        ("<urn:o#A> or 'it\\'s B' and :C", "ObjectUnionOf(:A ObjectIntersectionOf(:B :C))"),
        ("A that p some B AND C", "ObjectIntersectionOf(:A ObjectSomeValuesFrom(:p :B) :C)"),
        (
            "not p some not p only Nothing",
            "ObjectComplementOf(ObjectSomeValuesFrom(:p ObjectComplementOf(ObjectAllValuesFrom(:p owl:Nothing))))",
        ),
        (
            "inverse p min 2 and p Self",
            "ObjectIntersectionOf(ObjectMinCardinality(2 ObjectInverseOf(:p)) ObjectHasSelf(:p))",
        ),
        ("p max 1 Max", "ObjectMaxCardinality(1 :p :Max)"),
        ("p some value value a", "ObjectSomeValuesFrom(:p ObjectHasValue(:value :a))"),
        ("p exactly 1 {a,b}", "ObjectExactCardinality(1 :p ObjectOneOf(:a :b))"),
        ("p some time", "ObjectSomeValuesFrom(:p :time)"),
        (
            "p only double[> 5]",
            r#"DataAllValuesFrom(:p DatatypeRestriction(xsd:double xsd:minExclusive "5"^^xsd:double))"#,
        ),
        ("p max 1 Code", "DataMaxCardinality(1 :p :Code)"),
        ("size max 1 A", "DataMaxCardinality(1 :size :A)"),
        ("p max 1 (not date)", "DataMaxCardinality(1 :p DataComplementOf(xsd:date))"),
        ("size some float or A", "ObjectUnionOf(DataSomeValuesFrom(:size xsd:float) :A)"),
        (
            "p only {-1, +.5, 2.5f, -INFf, 1e3, true, \"a\"@en, \"1\"^^<urn:t>}",
            r#"DataAllValuesFrom(:p DataOneOf("-1"^^xsd:integer "+.5"^^xsd:decimal "2.5"^^xsd:float "-INF"^^xsd:float
               "1e3"^^xsd:double "true"^^xsd:boolean "a"@en "1"^^<urn:t>))"#,
        ),
    ];
    for (text, expression) in cases {
        let mut graph = Graph::default();
        let node = read_class_expression(text, &Menu, &mut graph).unwrap();
        let class = graph.terms.intern_iri("urn:o#X");
        graph.push(Triple::new(class, rdfs::SUB_CLASS_OF, node), 0);
        let expected = functional(&format!("SubClassOf(:X {expression})")).unwrap();
        assert_eq!(canonical(rdf(&graph)), undeclared(&expected), "{text}");
    }
}

#[test]
fn a_data_range_with_facets() {
    let mut graph = Graph::default();
    let node = read_data_range("xsd:integer[<10,>=5] or string[minLength 2]", &Menu, &mut graph).unwrap();
    graph.push(Triple::new(node, rdf::VALUE, rdf::NIL), 0);
    assert_triples(
        &graph,
        "[ rdf:value () ; a rdfs:Datatype ; owl:unionOf (
           [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;
             owl:withRestrictions ( [ xsd:maxExclusive 10 ] [ xsd:minInclusive 5 ] ) ]
           [ a rdfs:Datatype ; owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:minLength 2 ] ) ] ) ] .",
    );
}

#[test]
fn errors_point_into_the_expression() {
    let cases = [
        ("A and Piza", 7, "unknown: Bare(\"Piza\")"),
        ("A and Name", 7, "unknown: Bare(\"Name\")"),
        ("", 1, "expected a class expression, found the end of the text"),
        ("A B", 3, "expected `and`, `or`, a keyword such as `some`, or the end, found `B`"),
        ("size some integer[= 1]", 19, "expected a facet such as `>=`, `<`, `length` or `pattern`, found `=`"),
    ];
    for (text, column, message) in cases {
        let error = read_class_expression(text, &Menu, &mut Graph::default()).unwrap_err();
        assert_eq!(error, SyntaxError { line: 1, column, message: message.to_owned() });
    }
}
