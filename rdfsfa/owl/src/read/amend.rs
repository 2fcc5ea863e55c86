//! Keeps the reading up with triples that come and go. Plain data is read one triple at a time; all else is read again
//! together, without that data.

use super::facts::DataReader;
use super::infer_datatypes::Definition;
use super::sort::{Foreign, is_data};
use super::{Schema, Usage};
use crate::built_in::{is_built_in, is_container_membership, is_datatype};
use crate::{Literals, Numbered, Ontology, Reading};
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{Graph, TermId, Terms, Triple, TripleId};
use std::sync::Arc;

impl Ontology {
    /// Whether the triple is written as a fact or an annotation, and nothing makes an axiom or a declaration of it.
    pub fn is_data(&self, terms: &Terms, triple: Triple) -> bool {
        let triple = self.vocabulary().plain(triple);
        !self.has_alias(triple) && is_data(terms, triple, |name| Foreign::of(terms, name))
    }

    #[inline]
    fn has_alias(&self, triple: Triple) -> bool {
        self.schema.aliases.contains(if triple.predicate == rdf::TYPE { &triple.object } else { &triple.predicate })
    }

    /// Whether the statement is a fact or an annotation without a fault, which bears on the reading of no other but by
    /// the [use of its property](Self::depends_on_use_of).
    #[inline]
    pub fn is_plain_data(&self, graph: &Graph, id: TripleId) -> bool {
        let (triple, schema) = (self.vocabulary().plain(graph.triple(id)), &*self.schema);
        let is_ordinary = match self.reading(id) {
            Reading::Fact | Reading::Note => true,
            Reading::Annotation => !is_built_in(triple.subject) && !is_datatype(&graph.terms, triple.subject),
            Reading::Logical | Reading::Remark | Reading::Unused => false,
        };
        is_ordinary
            && !self.has_alias(triple)
            && !schema.aliases.contains(&triple.subject)
            && !schema.headers.contains(&triple.subject)
            && !self.ill_typed.contains_key(&triple.object)
            && schema.keys.get(&triple.predicate).is_none_or(|&blank| !blank && !graph.terms.is_blank(triple.subject))
    }

    /// The properties whose kind only their values tell.
    pub fn told_by_values(&self) -> impl Iterator<Item = TermId> {
        self.schema.told_by_values.iter().copied()
    }

    /// Whether it matters to the reading of other triples if this property has any objects, or any literals, as values.
    pub fn depends_on_use_of(&self, terms: &Terms, property: TermId) -> bool {
        self.schema.told_by_values.contains(&property) || terms.iri(property).is_some_and(is_container_membership)
    }

    /// Looks at the terms that are new. False if one is a datatype of the caller's, which takes reading again.
    pub fn take_terms(&mut self, terms: &Terms) -> bool {
        let first = std::mem::replace(&mut self.term_count, terms.count());
        let new = || (first..terms.count()).map(TermId);
        if new().filter_map(|term| terms.iri(term)).any(|iri| Numbered::parse(iri).is_some()) {
            Arc::make_mut(&mut self.schema).vocabulary.extend(terms, first);
        }
        let ill_typed: Vec<_> = new().filter_map(|term| self.why_ill_typed(terms, term)).collect();
        if !ill_typed.is_empty() {
            Arc::make_mut(&mut self.ill_typed).extend(ill_typed);
        }
        self.literals.datatypes().added_names().filter_map(|iri| terms.find_iri(iri)).all(|name| name.0 < first)
    }

    /// Reads the triple that the graph gets next. Unless it is data, it is unused until it is read again.
    pub fn take_triple(&mut self, terms: &Terms, triple: Triple) {
        let read = || DataReader::new(terms, &self.schema).reading(self.vocabulary().plain(triple)).ok();
        let reading = self.is_data(terms, triple).then(read).flatten();
        self.readings.push(reading.unwrap_or(Reading::Unused));
    }

    /// Reads a part of the graph that has all but [plain data](Self::is_plain_data). The rest, which uses properties as
    /// `elsewhere` says, keeps its readings. They are right unless it has a name that is
    /// [read otherwise](Self::read_otherwise) now. None if a literal may have another value.
    pub fn read_again(&self, part: &Graph, elsewhere: HashMap<TermId, Usage>) -> Option<Self> {
        let schema = Schema { vocabulary: self.vocabulary().clone(), ..Schema::default() };
        let (new, read) = super::triples(part, schema, Literals::new(self.literals.datatypes().clone()), elsewhere);
        let range = |ontology: &Self, name: &TermId| match ontology.schema.definitions.get(name) {
            Some(Definition::Resolved { range, .. }) => Some(range.clone()),
            _ => None,
        };
        let defined = self.schema.definitions.keys().chain(new.schema.definitions.keys());
        let redefined: HashSet<_> = defined.filter(|name| range(self, name) != range(&new, name)).collect();
        let is_redefined = |term| part.terms.datatype(term).filter(|datatype| redefined.contains(datatype));
        if !redefined.is_empty() && !part.terms.gather(0, is_redefined).is_empty() {
            return None;
        }
        let mut readings = self.readings.clone();
        for (id, _) in part.iter().filter(|&(id, _)| self.reading(id) != read[id.index()]) {
            readings[id.index()] = read[id.index()];
        }
        Some(Self { readings, ill_typed: self.ill_typed.clone(), ..new })
    }

    /// The names with which plain data may be read otherwise here than in `earlier`. `sorts` says whether a property has
    /// objects as values in that data, and whether it has any others.
    pub fn read_otherwise(&self, earlier: &Self, terms: &Terms, sorts: impl Fn(TermId) -> [bool; 2]) -> Vec<TermId> {
        let [new, old] = [&*self.schema, &*earlier.schema];
        let has_other_kind = |&&name: &&TermId| {
            let ([a, b], [objects, others]) = ([new, old].map(|own| own.kinds.property(terms, name)), sorts(name));
            a != b
                && ((objects && !(a.takes_objects() && b.takes_objects()))
                    || (others && !(a.takes_data() && b.takes_data())))
        };
        let properties = new.kinds.properties.keys().chain(old.kinds.properties.keys()).filter(has_other_kind);
        let keys = new.keys.keys().filter(|&name| new.keys.get(name) != old.keys.get(name));
        let sets =
            [(&new.kinds.datatypes, &old.kinds.datatypes), (&new.aliases, &old.aliases), (&new.headers, &old.headers)];
        properties.chain(keys).chain(sets.into_iter().flat_map(|(a, b)| a.symmetric_difference(b))).copied().collect()
    }
}
