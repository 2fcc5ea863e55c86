//! The mapping between the numbered vocabulary and the plain one (the thesis's table 4.1, and the strata above it).
//!
//! Both directions map triple to triple. What has no numbered form, such as a restriction, stays as it is.

use crate::Strata;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, TermId, Terms, Triple, TripleId};
use rdfsfa_owl::{FactKind, Numbered, Ontology, Reading};

/// Each triple of the graph in the plain vocabulary.
pub fn to_plain<'a>(graph: &'a Graph, ontology: &'a Ontology) -> impl Iterator<Item = Triple> + 'a {
    graph.iter().map(|(_, written)| {
        let plain = ontology.vocabulary().plain(written);
        let is_top_class =
            plain.object == rdfs::RESOURCE && written.object != plain.object && plain.predicate != rdf::TYPE;
        if is_top_class { Triple { object: owl::THING, ..plain } } else { plain }
    })
}

/// Each triple of the graph in the numbered vocabulary, whose names are added to `terms`.
pub fn to_numbered(graph: &Graph, ontology: &Ontology, strata: &Strata, terms: &mut Terms) -> Vec<Triple> {
    let mut layers = foldhash::HashMap::default();
    for declaration in ontology.declarations.iter() {
        let layer = strata.layer(declaration.name, declaration.used_as).map(|layer| layer + 1);
        layers.insert(graph.triple(declaration.triple), layer);
    }
    for statement in ontology.statements.iter() {
        layers.entry(graph.triple(statement.triples[0])).or_insert(strata.layer_of_axiom(&statement.axiom));
    }
    for fact in ontology.facts(graph).filter(|fact| fact.kind == FactKind::Type) {
        layers.insert(graph.triple(fact.triple), Some(strata.layer_of_fact(&fact)));
    }
    let mut numbered =
        |name: TermId, stratum: Option<u32>| Numbered::iri(name, stratum).map_or(name, |iri| terms.intern_iri(&iri));
    let convert = |(id, triple): (TripleId, Triple)| {
        let Triple { subject, predicate, object } = triple;
        let layer = layers.get(&triple).copied().flatten();
        match predicate {
            _ if ontology.reading(id) == Reading::Unused => triple,
            // `fa:Resource1` as a type comes back as `rdfs:Resource`.
            rdf::TYPE if object == owl::THING => Triple::new(subject, numbered(predicate, layer), object),
            rdf::TYPE => Triple::new(subject, numbered(predicate, layer), numbered(object, layer)),
            rdfs::SUB_CLASS_OF | rdfs::SUB_PROPERTY_OF | rdfs::DOMAIN | rdfs::RANGE if layer.is_some() => {
                Triple::new(subject, numbered(predicate, layer.map(|layer| layer + 1)), numbered(object, layer))
            }
            _ => Triple::new(subject, numbered(predicate, None), object),
        }
    };
    graph.iter().map(convert).collect()
}
