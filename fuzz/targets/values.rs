//! Any text as a literal of each datatype, and as a pattern.

#![no_main]

use rdfsfa::Loader;
use rdfsfa::oxigraph::model::{GraphName, Literal, NamedNode, Quad};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let name = NamedNode::new_unchecked("urn:x");
    let quad = |datatype: &str| {
        let value = Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype));
        Quad::new(name.clone(), name.clone(), value, GraphName::DefaultGraph)
    };
    let quads: Vec<_> = Loader::default().load().unwrap().datatypes().into_iter().map(quad).collect();
    let pattern = format!(
        "PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
        <urn:T> owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:pattern {} ] ) .",
        Literal::from(text)
    );
    drop(Loader::default().with_quads(quads).with_text("pattern.ttl", pattern).load().unwrap());
});
