//! The stated types of some nodes, and the classes above those.

use crate::Input;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::Reading;
use roaring::RoaringBitmap;

pub(crate) struct Types {
    stated: HashMap<TermId, Vec<(TermId, TripleId)>>,
    above: HashMap<TermId, HashSet<TermId>>,
}

impl Types {
    pub(crate) fn new(&Input { graph, ontology, ref told, .. }: &Input<'_>, nodes: &RoaringBitmap) -> Self {
        let mut types = Self { stated: HashMap::default(), above: HashMap::default() };
        if nodes.is_empty() {
            return types;
        }
        let facts = graph.gather(|id, written| {
            let is_wanted = nodes.contains(written.subject.0) && ontology.reading(id) == Reading::Fact;
            (is_wanted && ontology.vocabulary().plain(written).predicate == rdf::TYPE).then(|| ontology.fact(graph, id))
        });
        for fact in facts.into_iter().filter(|fact| fact.name != owl::THING) {
            let known = types.stated.entry(fact.subject).or_default();
            if known.iter().all(|&(class, _)| class != fact.name) {
                known.push((fact.name, fact.triple));
            }
            types.above.entry(fact.name).or_insert_with(|| told.above([fact.name]));
        }
        types
    }

    /// Each class that the node is stated to be in, with the triple.
    pub(crate) fn of(&self, node: TermId) -> &[(TermId, TripleId)] {
        self.stated.get(&node).map_or(&[], |types| types)
    }

    /// One of the stated classes, and all above it.
    pub(crate) fn above(&self, class: TermId) -> &HashSet<TermId> {
        &self.above[&class]
    }
}
