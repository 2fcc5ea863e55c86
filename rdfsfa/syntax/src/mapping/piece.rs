//! Axioms that were mapped apart from their document.

use super::Mapper;
use super::declarations::Declarations;
use foldhash::HashMap;
use rdfsfa_graph::vocab::xsd;
use rdfsfa_graph::{Graph, TermId, Triple};

/// Its lines count from its own start.
pub(crate) struct Piece {
    graph: Graph,
    declarations: Declarations,
    labels: HashMap<TermId, String>,
}

impl Mapper<'_> {
    /// `None` if the triples depend on what came before: on the ontology's name, or on which variables are new.
    pub(crate) fn into_piece(self) -> Option<Piece> {
        (self.ontology.is_none() && self.variables.is_empty()).then(|| Piece {
            graph: std::mem::take(self.graph),
            declarations: self.declarations,
            labels: self.anonymous_individuals.into_iter().map(|(label, node)| (node, label)).collect(),
        })
    }

    /// Pushes the triples of a piece that starts on the line at hand.
    pub(crate) fn append(&mut self, Piece { graph, declarations, labels }: Piece) {
        let own = |id: TermId| match labels.get(&id) {
            Some(label) => self.anonymous_individual(label, 0).node,
            None if id <= xsd::ANY_URI => id,
            None if graph.terms.is_blank(id) => self.graph.terms.fresh_blank(),
            None => self.graph.terms.intern(graph.terms.get(id)),
        };
        let (ids, before): (Vec<_>, _) = ((0..graph.terms.count()).map(TermId).map(own).collect(), self.line - 1);
        graph.iter().for_each(|(id, triple)| {
            let [subject, predicate, object] = triple.parts().map(|term| ids[term.index()]);
            self.graph.push(Triple { subject, predicate, object }, before.saturating_add(graph.line(id).unwrap_or(1)));
        });
        self.declarations.append(declarations, &ids, before);
    }
}
