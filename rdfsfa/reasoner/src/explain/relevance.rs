//! All of the user's axioms, those that are likeliest to bear on some names first: the axioms of their module, then the
//! facts one link away with what those add to the module, and so on.

use super::Explainer;
use crate::locality::{Locality, Module};
use crate::theory::is_annotation;
use foldhash::HashSet;
use rdfsfa_findings::Reason;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{TermId, Triple, TripleId};
use rdfsfa_owl::Reading;
use rdfsfa_owl::built_in::is_built_in;
use std::collections::VecDeque;

/// Each step outward looks at every triple, so after this many the rest comes in the order of the input.
const MOST_STEPS: usize = 64;

pub(super) struct Relevance<'a> {
    explainer: &'a Explainer<'a>,
    module: Module,
    wants_annotations: bool,
    ready: VecDeque<TripleId>,
    given: HashSet<TripleId>,
    steps: usize,
}

impl<'a> Relevance<'a> {
    pub(super) fn new(
        explainer: &'a Explainer<'a>,
        names: impl Iterator<Item = TermId>,
        wants_annotations: bool,
    ) -> Self {
        let module = Module::new(
            &explainer.axioms,
            Locality::BottomWithoutIndividuals,
            names.filter(|&name| !is_built_in(name)),
        );
        Self { explainer, module, wants_annotations, ready: VecDeque::new(), given: HashSet::default(), steps: 0 }
    }

    fn step(&mut self) {
        let (graph, ontology) = (self.explainer.knowledge.graph(), self.explainer.knowledge.ontology());
        let is_data = |&(id, _): &(TripleId, Triple)| match ontology.reading(id) {
            Reading::Fact => true,
            Reading::Logical => self.wants_annotations && self.explainer.includes_annotations(id),
            reading => self.wants_annotations && is_annotation(reading),
        };
        let data = graph.iter().filter(is_data).filter(|(id, _)| !self.given.contains(id));
        let is_near = |(_, triple): &(TripleId, Triple)| {
            self.module.has(triple.subject) || (triple.predicate != rdf::TYPE && self.module.has(triple.object))
        };
        let mut near: Vec<_> = data.clone().filter(is_near).collect();
        self.steps += 1;
        if near.is_empty() || self.steps == MOST_STEPS {
            let statements =
                ontology.statements.iter().flat_map(|statement| self.explainer.with_definitions(statement));
            self.ready.extend(statements.chain(data.map(|(id, _)| id)));
            self.steps = MOST_STEPS;
            return;
        }
        near.sort_by_key(|(_, triple)| (!self.module.has(triple.subject), triple.predicate != rdf::TYPE));
        for (id, triple) in near {
            self.ready.push_back(id);
            triple
                .parts()
                .into_iter()
                .filter(|&name| !is_built_in(name))
                .for_each(|name| self.module.add(&self.explainer.axioms, name));
        }
    }
}

impl Iterator for Relevance<'_> {
    type Item = Reason;

    fn next(&mut self) -> Option<Reason> {
        loop {
            if let Some(id) = self.ready.pop_front() {
                if self.given.insert(id) {
                    return Some(Reason::Stated(id));
                }
            } else if let Some(position) = self.module.next(&self.explainer.axioms, |_| true) {
                self.ready.extend(
                    self.explainer.with_definitions(&self.explainer.knowledge.ontology().statements[position as usize]),
                );
            } else if self.steps < MOST_STEPS {
                self.step();
            } else {
                return None;
            }
        }
    }
}
