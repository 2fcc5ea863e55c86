//! The `dl:` functions on your own evaluator.

use rdfsfa::Reasoner;
use rdfsfa::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use rdfsfa::oxigraph::{io::RdfFormat, store::Store};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = Store::new()?;
    store.load_from_slice(RdfFormat::Turtle, &std::fs::read("examples/zoo.ttl")?)?;

    let (evaluator, errors) = Reasoner::from_store(&store)?.add_functions(SparqlEvaluator::new())?;
    let query =
        "PREFIX dl: <urn:x-rdfsfa:dl#> SELECT DISTINCT ?x { ?x ?p ?o FILTER(dl:isInstanceOf(?x, 'WarmBlooded')) }";
    if let QueryResults::Solutions(rows) = evaluator.parse_query(query)?.on_store(&store).execute()? {
        let rows = rows.collect::<Result<Vec<_>, _>>()?;
        errors.check()?;
        rows.iter().for_each(|row| println!("{}", row["x"]));
    }
    Ok(())
}
