//! The changes that a transaction has made since it last had a reasoner.

use super::ids::with_ids;
use foldhash::HashMap;
use oxrdf::{QuadRef, TermRef};
use rdfsfa_graph::Terms;
use rdfsfa_reasoner::{Edit, Knowledge, Quad};

/// Incremental maintenance costs about this many times as much for each quad as reasoning afresh does.
const COST_OF_MAINTENANCE: usize = 16;
const ALWAYS_WORTH_MAINTAINING: usize = 1000;

pub(super) struct Pending {
    terms: Terms,
    /// Whether each quad is now there.
    quads: HashMap<Quad, bool>,
    most: usize,
}

impl Pending {
    pub(super) fn since(knowledge: &Knowledge) -> Self {
        let graph = knowledge.graph();
        Self {
            terms: graph.terms.clone(),
            quads: HashMap::default(),
            most: graph.len() / COST_OF_MAINTENANCE + ALWAYS_WORTH_MAINTAINING,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.quads.is_empty()
    }

    /// Whether it is better to reason afresh.
    pub(super) fn is_too_large(&self) -> bool {
        self.quads.len() > self.most
    }

    /// The quad is as the store keeps it.
    pub(super) fn note(&mut self, quad: QuadRef<'_>, is_there: bool) {
        // A quad with a term that is not known cannot have been there.
        let id = |term: TermRef<'_>| if is_there { Some(self.terms.intern(term)) } else { self.terms.find(term) };
        self.quads.extend(with_ids(quad, id).map(|quad| (quad, is_there)));
    }

    pub(super) fn to_edit(&self) -> Edit {
        let [added, removed] = [true, false].map(|wanted| {
            let mut quads: Vec<_> =
                self.quads.iter().filter(|&(_, &is_there)| is_there == wanted).map(|(&quad, _)| quad).collect();
            quads.sort_unstable();
            quads
        });
        Edit { terms: self.terms.clone(), added, removed }
    }
}
