//! What it takes to tell, at once, where a quad was stated and whether a use of a name is its first or last.

use super::Quad;
use crate::input::Input;
use rdfsfa_collections::{SharedVec, SortedSet};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, TermId, Triple, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Reading, Use};
use smallvec::SmallVec;
use std::sync::Arc;

/// A way in which a statement has a term.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// In any place, or as the datatype of its literal.
    Mentioned,
    Named(Use),
    /// As the predicate of data whose value is an object, or if true a literal.
    Valued(bool),
}

impl Part {
    fn index(self) -> usize {
        match self {
            Self::Mentioned => 0,
            Self::Named(used_as) => 1 + used_as as usize,
            Self::Valued(is_literal) => 4 + usize::from(is_literal),
        }
    }
}

#[derive(Clone)]
pub(crate) struct ReferenceCounts {
    /// Each statement as its triple and then its id.
    statements: SortedSet<[u32; 4]>,
    /// By term, then by part.
    counts: SharedVec<[u32; 6]>,
    /// The statements that are not plain data.
    pub(super) schema: Arc<[TripleId]>,
}

fn row(triple: Triple, id: u32) -> [u32; 4] {
    [triple.subject.0, triple.predicate.0, triple.object.0, id]
}

/// Each term of a statement, with each of its parts there.
pub(super) fn parts(input: &Input, id: TripleId) -> SmallVec<[(TermId, Part); 9]> {
    let (graph, reading) = (&input.graph, input.ontology.reading(id));
    let Triple { subject, predicate, object } = graph.triple(id);
    let datatype = graph.terms.datatype(object);
    let mentioned = [subject, predicate, object].into_iter().chain(datatype).chain(graph.graph_name(id));
    let mut parts: SmallVec<_> = mentioned.map(|term| (term, Part::Mentioned)).collect();
    if reading == Reading::Fact {
        let names = input.ontology.fact(graph, id).names().filter(|&(name, _)| !is_built_in(name));
        parts.extend(names.map(|(name, used_as)| (name, Part::Named(used_as))));
    }
    if reading != Reading::Logical
        && !matches!(predicate, rdf::TYPE | owl::SAME_AS)
        && !graph.terms.is_triple_term(object)
    {
        parts.push((predicate, Part::Valued(datatype.is_some())));
    }
    parts
}

impl ReferenceCounts {
    pub(super) fn new(input: &Input) -> Self {
        let Input { graph, ontology, .. } = input;
        let mut counts = vec![[0; 6]; graph.terms.count() as usize];
        let mut count = |term: TermId, part: Part| counts[term.index()][part.index()] += 1;
        graph.iter().flat_map(|(id, _)| parts(input, id)).for_each(|(term, part)| count(term, part));
        ontology.declarations.iter().for_each(|declared| count(declared.name, Part::Named(declared.used_as)));
        for statement in ontology.statements.iter() {
            statement.axiom.for_each_name(|name, used_as| count(name, Part::Named(used_as)));
        }
        let schema = graph.iter().filter(|&(_, triple)| !ontology.is_plain_data(&graph.terms, triple));
        Self {
            statements: graph.iter().map(|(id, triple)| row(triple, id.0)).collect(),
            counts: counts.into_iter().collect(),
            schema: schema.map(|(id, _)| id).collect(),
        }
    }

    /// The statements of the triple, in any graph.
    pub(super) fn statements(&self, triple: Triple) -> impl Iterator<Item = TripleId> + '_ {
        self.statements.between(0, row(triple, 0), row(triple, u32::MAX)).map(|row| TripleId(row[3]))
    }

    /// No edit reaches the statements of a vocabulary.
    pub(super) fn find(&self, graph: &Graph, quad: Quad) -> Option<TripleId> {
        self.statements(quad.triple).find(|&id| graph.graph_name(id) == quad.graph && !graph.is_background(id))
    }

    pub(super) fn insert(&mut self, triple: Triple, id: TripleId) {
        self.statements.insert(vec![row(triple, id.0)]);
    }

    pub(super) fn remove(&mut self, triple: Triple, id: TripleId) {
        self.statements.remove(&[row(triple, id.0)]);
    }

    /// Counts one more such use, or one fewer. Returns whether it is the first, or was the last.
    pub(super) fn count(&mut self, term: TermId, part: Part, is_gained: bool) -> bool {
        let count = &mut self.counts.slot(term.index())[part.index()];
        *count = if is_gained { *count + 1 } else { *count - 1 };
        *count == u32::from(is_gained)
    }

    pub(super) fn is_mentioned(&self, term: TermId) -> bool {
        self.counts.get(term.index()).is_some_and(|counts| counts[Part::Mentioned.index()] > 0)
    }
}
