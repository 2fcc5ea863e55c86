//! Generated input for the benchmarks.

use fastrand::Rng;
use std::fmt::Write;

const SCHEMA: &str = "
PREFIX : <http://example.org/zoo#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
:Animal owl:disjointWith :Place .
:livesIn rdfs:domain :Animal ; rdfs:range :Place ; owl:inverseOf :houses ; a owl:FunctionalProperty .
:partOf a owl:TransitiveProperty ; rdfs:domain :Place .
:foundIn owl:propertyChainAxiom ( :livesIn :partOf ) .
:mother rdfs:subPropertyOf :parent .
:Parent owl:equivalentClass [ owl:onProperty [ owl:inverseOf :parent ] ; owl:someValuesFrom :Animal ] .
:weight rdfs:range xsd:decimal .
";

/// A zoo's schema in Turtle, and its data in N-Triples: five triples for each animal, and classes of classes above.
pub fn zoo(animals: usize) -> (&'static str, String) {
    const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    let (mut rng, mut data, species, places) = (Rng::with_seed(1), String::new(), 200, animals / 20 + 2);
    let name = |stem: &str, number: usize| format!("<http://example.org/zoo#{stem}{number}>");
    let word = |word: &str| format!("<http://example.org/zoo#{word}>");
    let mut add = |subject: &str, predicate: &str, object: &str| _ = writeln!(data, "{subject} {predicate} {object} .");
    for number in 0..species {
        let parent = if number < 4 { word("Animal") } else { name("Species", number / 4 - 1) };
        add(&name("Species", number), "<http://www.w3.org/2000/01/rdf-schema#subClassOf>", &parent);
        add(&name("Species", number), TYPE, &word("Taxon"));
    }
    (1..places).for_each(|number| add(&name("place", number), &word("partOf"), &name("place", number / 16)));
    for number in 0..animals {
        let animal = name("animal", number);
        add(&animal, TYPE, &name("Species", rng.usize(..species)));
        add(&animal, &word("livesIn"), &name("place", rng.usize(..places)));
        add(&animal, &word("mother"), &name("animal", rng.usize(..animals)));
        add(
            &animal,
            &word("weight"),
            &format!("\"{}.5\"^^<http://www.w3.org/2001/XMLSchema#decimal>", rng.u32(..5000)),
        );
        add(&animal, "<http://www.w3.org/2000/01/rdf-schema#label>", &format!("\"Animal {number}\""));
    }
    (SCHEMA, data)
}
