//! Indexes of what was asserted, each built when first needed.

use super::{Pattern, TripleIndex};
use crate::Knowledge;
use foldhash::HashMap;
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{TermId, Terms, Triple};
use rdfsfa_owl::built_in::is_extreme_property;
use rdfsfa_owl::{Class, Reading};
use std::collections::BTreeMap;

impl Knowledge {
    /// Whether the triple was stated, in these very terms.
    pub fn is_asserted(&self, triple: Triple) -> bool {
        self.asserted().contains(triple)
    }

    pub(super) fn asserted(&self) -> &TripleIndex {
        self.indexes.asserted.get_or_init(|| self.graph().triples().iter().copied().collect())
    }

    fn named_graphs(&self) -> &BTreeMap<TermId, TripleIndex> {
        self.indexes.named_graphs.get_or_init(|| {
            let (graph, mut triples) = (self.graph(), BTreeMap::<_, Vec<_>>::new());
            for (id, triple) in graph.iter().take_while(|_| graph.has_named_graphs()) {
                graph.graph_name(id).into_iter().for_each(|name| triples.entry(name).or_default().push(triple));
            }
            triples.into_iter().map(|(name, triples)| (name, triples.into_iter().collect())).collect()
        })
    }

    pub fn graph_names(&self) -> impl Iterator<Item = TermId> + '_ {
        self.named_graphs().keys().copied()
    }

    /// What was asserted in a named graph.
    pub fn in_graph(&self, name: TermId, pattern: Pattern) -> impl Iterator<Item = Triple> + '_ {
        self.named_graphs().get(&name).into_iter().flat_map(move |index| index.matching(pattern))
    }

    pub(super) fn beyond_facts(&self) -> &TripleIndex {
        let (graph, ontology) = (self.graph(), self.ontology());
        self.indexes.beyond_facts.get_or_init(|| {
            let mut triples = Vec::new();
            for (&written, reading) in graph.triples().iter().zip(&ontology.readings) {
                let plain = ontology.vocabulary().plain(written);
                let is_held = match reading {
                    Reading::Fact if plain.predicate == rdf::TYPE => {
                        Class::of(plain.object) == Class::Named(plain.object)
                    }
                    Reading::Fact => {
                        !ontology.ill_typed.contains_key(&plain.object) && !is_extreme_property(plain.predicate)
                    }
                    Reading::Annotation | Reading::Note => true,
                    Reading::Logical | Reading::Remark | Reading::Unused => false,
                };
                triples.extend((!is_held).then_some(plain).into_iter().chain((plain != written).then_some(written)));
            }
            triples.into_iter().collect()
        })
    }

    /// The input's literals that have the value of this one.
    pub(super) fn spellings(&self, literal: TermId, terms: &Terms) -> Vec<TermId> {
        let (own, ontology) = (&self.graph().terms, self.ontology());
        let Some(value) = ontology.literal(terms, literal).map(|literal| literal.value) else { return vec![literal] };
        let by_value = self.indexes.spellings.get_or_init(|| {
            let mut by_value = HashMap::<_, Vec<_>>::default();
            let is_typed = |&term: &TermId| {
                own.datatype(term).is_some_and(|datatype| !matches!(datatype, xsd::STRING | rdf::LANG_STRING))
            };
            let typed = (0..own.count()).map(TermId).filter(is_typed).filter_map(|term| ontology.literal(own, term));
            typed.for_each(|literal| by_value.entry(literal.value).or_default().push(literal.term));
            by_value
        });
        let mut spellings: Vec<_> =
            by_value.get(&value).into_iter().flatten().copied().chain(own.find(&value.to_literal())).collect();
        spellings.push(literal);
        spellings.sort_unstable();
        spellings.dedup();
        spellings
    }
}
