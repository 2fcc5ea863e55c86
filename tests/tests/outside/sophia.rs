//! The adapter for sophia.

use rdfsfa::oxigraph::io::{RdfFormat, RdfParser};
use rdfsfa::oxigraph::model::Quad;
use rdfsfa::sophia;
use sophia_api::quad::Spog;
use sophia_api::term::{SimpleTerm, Term};

type Quads = Vec<Spog<SimpleTerm<'static>>>;

#[test]
fn every_kind_of_term_comes_back() {
    let text = r#"<urn:a> <urn:p> "x", "x"@en-gb, "x"@ar--rtl, "01"^^<urn:t>, <<( _:b <urn:p> <<( _:c <urn:p> 1 )>> )>>, _:b . <urn:g> { _:b <urn:p> <urn:a> } _:g { _:b <urn:p> 1 }"#;
    let quads: Vec<Quad> = RdfParser::from_format(RdfFormat::TriG).for_slice(text).map(Result::unwrap).collect();
    let dataset: Quads = sophia::dataset(quads.iter().map(Quad::as_ref)).unwrap();
    assert_eq!(sophia::quads(&dataset).unwrap(), quads);
}

#[test]
fn generalised_rdf_is_refused() {
    let dataset: Quads = vec![(["a", "b", "c"].map(Term::into_term), None)];
    assert!(sophia::quads(&dataset).unwrap_err().to_string().ends_with("is not RDF 1.2"));
}
