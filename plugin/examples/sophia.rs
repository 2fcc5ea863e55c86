//! Reasons over a sophia graph, and gives back what follows as another.

use rdfsfa::{Loader, sophia};
use sophia_api::graph::{Graph, MutableGraph};
use sophia_api::ns::{Namespace, rdf, rdfs};
use sophia_api::term::SimpleTerm;

type Triples = Vec<[SimpleTerm<'static>; 3]>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (zoo, mut given) = (Namespace::new("http://example.org/zoo#")?, Triples::new());
    MutableGraph::insert(&mut given, zoo.get("Eagle")?, rdfs::subClassOf, zoo.get("Bird")?)?;
    MutableGraph::insert(&mut given, zoo.get("harry")?, rdf::type_, zoo.get("Eagle")?)?;

    let reasoner = Loader::default().with_quads(sophia::quads(&given.as_dataset())?).load()?;
    let closure: Triples = sophia::graph(reasoner.materialize()?)?;
    println!("harry is a bird: {}", Graph::contains(&closure, zoo.get("harry")?, rdf::type_, zoo.get("Bird")?)?);
    Ok(())
}
