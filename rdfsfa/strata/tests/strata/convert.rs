//! Between the plain vocabulary and the numbered one.

use crate::{Case, ENFORCE, push};
use rdfsfa_graph::{Graph, Triple};
use rdfsfa_strata::{to_numbered, to_plain};

const PLAIN: &str = ":harry a :Eagle .
    :Eagle a :Species .
    :Eagle a owl:Class .
    :Eagle rdfs:subClassOf :Bird .
    :Species rdfs:subClassOf :Taxon .
    :eats rdfs:domain :Bird .
    :harry :eats :mickey .
    :Eagle rdfs:label 'eagle' .";

const NUMBERED: &str = ":harry fa:type1 :Eagle .
    :Eagle fa:type2 :Species .
    :Eagle fa:type2 fa:Class2 .
    :Eagle fa:subClassOf2 :Bird .
    :Species fa:subClassOf3 :Taxon .
    :eats fa:domain2 :Bird .
    :harry :eats :mickey .
    :Eagle fa:label 'eagle' .";

fn shown(graph: &Graph, triples: impl IntoIterator<Item = Triple>) -> Vec<[String; 3]> {
    triples.into_iter().map(|triple| triple.parts().map(|term| graph.terms.get(term).to_string())).collect()
}

fn written(text: &str) -> Vec<[String; 3]> {
    let mut graph = Graph::default();
    push(&mut graph, text);
    shown(&graph, graph.triples())
}

#[test]
fn each_triple_gets_the_numbers_of_its_stratum() {
    let (case, mut numbered) = (Case::new(PLAIN), Graph::default());
    numbered.terms = case.graph.terms.clone();
    let triples = to_numbered(&case.graph, &case.ontology, &case.strata, &mut numbered.terms);
    assert_eq!(shown(&numbered, triples.iter().copied()), written(NUMBERED));

    triples.into_iter().for_each(|triple| numbered.push(triple, 1));
    let (again, names) = (Case::infer(numbered, &ENFORCE), "harry Eagle Bird Species Taxon eats mickey");
    assert_eq!((again.strata_of(names), again.clashes()), (case.strata_of(names), Vec::new()));
}

#[test]
fn numbers_are_dropped_on_the_way_back() {
    let case = Case::new(&format!("{NUMBERED}\n:Bird fa:subClassOf2 fa:Resource1 ."));
    let plain = written(&format!("{PLAIN}\n:Bird rdfs:subClassOf owl:Thing ."));
    assert_eq!(shown(&case.graph, to_plain(&case.graph, &case.ontology)), plain);
}
