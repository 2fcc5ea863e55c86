//! The schema with the data around an edit: enough to show most faults that the edit would bring, at little cost.

use super::Edit;
use crate::{Knowledge, Pattern};
use foldhash::HashSet;
use rdfsfa_findings::Severity;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{Graph, SourceRole, TermId, Triple, TripleId};

/// How many links away from the edit's terms the excerpt reaches.
const REACH: usize = 3;
const MOST_TRIPLES_PER_TERM: usize = 100;
const MOST_TERMS_PER_STEP: usize = 200;

impl Knowledge {
    /// A part of the edited input that has all of its schema, and in which each name is of the kind that it is here.
    /// So a clash of strata or kinds in the part is one in the whole.
    pub fn excerpt(&self, edit: &Edit) -> Option<Self> {
        if !self.is_of_data_without_faults(edit) {
            return None;
        }
        let schema = self.references().schema.iter().map(|id| self.graph().triple(TripleId(id)));
        // A property that no axiom gives a kind has it from its values.
        let told = self.ontology().told_by_values().map(|name| Pattern { predicate: Some(name), ..Pattern::default() });
        let examples = told.flat_map(|pattern| self.asserted(pattern).take(MOST_TRIPLES_PER_TERM));
        let removed: HashSet<_> = edit.removed.iter().map(|quad| quad.triple).collect();
        let kept = schema.chain(examples).chain(self.around(edit)).filter(|triple| !removed.contains(triple));

        let (mut graph, mut seen) = (Graph::default(), HashSet::default());
        graph.prefixes = self.graph().prefixes.clone();
        let mut copy = |graph: &mut Graph, triple, line| {
            if seen.insert(triple) {
                let copy = graph.terms.intern_triple(&edit.terms, triple);
                graph.push(copy, line);
            }
        };
        // What the data can be blamed for is settled from the whole vocabulary.
        for ids in self.graph().background() {
            graph.begin_source(&self.graph().source(TripleId(ids.start))?.name, SourceRole::Background);
            self.graph()
                .stretch(ids)
                .for_each(|(id, triple)| copy(&mut graph, triple, self.graph().line(id).unwrap_or(0)));
        }
        graph.begin_source("", SourceRole::Checked);
        kept.chain(edit.added.iter().map(|quad| quad.triple)).for_each(|triple| copy(&mut graph, triple, 0));
        let excerpt = Self::without_rules(graph, &self.settings);
        let keeps_kind = |name: TermId| {
            let (own, other) = (&self.graph().terms, &excerpt.graph().terms);
            let kind = other.find(own.get(name)).map(|name| excerpt.ontology().kinds().property(other, name));
            kind == Some(self.ontology().kinds().property(own, name))
        };
        self.ontology().told_by_values().all(keeps_kind).then_some(excerpt)
    }

    /// Whether the data was read without error and has no rules, and the edit is of data alone.
    fn is_of_data_without_faults(&self, edit: &Edit) -> bool {
        let (ontology, graph) = (self.ontology(), self.graph());
        let properties: HashSet<_> = edit.triples().map(|triple| triple.predicate).collect();
        // A fault of the vocabulary alone reads the same after any edit that does not use what it is about.
        let stays = |id: &TripleId| graph.is_background(*id) && !properties.contains(&graph.triple(*id).subject);
        let mut errors = self.reading_findings().filter(|finding| finding.severity == Severity::Error);
        self.derived.rules.is_empty()
            && self.input.ill_typed.is_empty()
            && errors.all(|finding| finding.triples.iter().all(stays))
            && edit.triples().all(|triple| ontology.is_data(&edit.terms, triple))
    }

    /// The triples near the added ones, but only a few of those that any one term has.
    fn around(&self, edit: &Edit) -> Vec<Triple> {
        let mut found: Vec<_> = edit.added.iter().map(|quad| quad.triple).collect();
        let (mut seen, mut start) = (HashSet::default(), 0);
        for step in 0..REACH {
            // The edit's own classes and properties may be individuals elsewhere.
            let names = |triple: &Triple| {
                let object = (step == 0 || triple.predicate != rdf::TYPE).then_some(triple.object);
                [Some(triple.subject), object, (step == 0).then_some(triple.predicate)].into_iter().flatten()
            };
            let terms: Vec<_> = found[start..]
                .iter()
                .flat_map(names)
                .filter(|&term| seen.insert(term))
                .take(MOST_TERMS_PER_STEP)
                .collect();
            start = found.len();
            for term in terms.into_iter().map(Some) {
                let open = Pattern::default();
                let patterns = [
                    Pattern { subject: term, predicate: Some(rdf::TYPE), ..open },
                    Pattern { subject: term, ..open },
                    Pattern { object: term, ..open },
                    Pattern { predicate: term, ..open },
                ];
                found.extend(
                    patterns
                        .into_iter()
                        .flat_map(|pattern| self.asserted(pattern).take(MOST_TRIPLES_PER_TERM >> (2 * step))),
                );
            }
        }
        found
    }
}
