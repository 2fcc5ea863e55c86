//! Reads plain data that comes later, where that leaves the reading of all other triples as it is.

use super::facts::DataReader;
use super::sort::{Foreign, is_data};
use crate::built_in::is_container_membership;
use crate::{Numbered, Ontology};
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{TermId, Terms, Triple};

impl Ontology {
    /// Whether the triple is a fact or an annotation, and has no bearing on any axiom or declaration.
    pub fn is_plain_data(&self, terms: &Terms, triple: Triple) -> bool {
        let name = if triple.predicate == rdf::TYPE { triple.object } else { triple.predicate };
        !self.schema.aliases.contains(&name) && is_data(terms, triple, |name| Foreign::of(terms, name))
    }

    /// The properties whose kind only their values tell.
    pub fn told_by_values(&self) -> impl Iterator<Item = TermId> {
        self.schema.told_by_values.iter().copied()
    }

    /// Whether it matters to the reading of other triples if this property has any objects, or any literals, as values.
    pub fn depends_on_use_of(&self, terms: &Terms, property: TermId) -> bool {
        self.schema.told_by_values.contains(&property) || terms.iri(property).is_some_and(is_container_membership)
    }

    /// Looks at the terms that are new. None if any is ill-typed or numbered, which takes a fresh reading.
    pub fn take_terms(&mut self, terms: &Terms) -> Option<()> {
        let is_plain = |term| match terms.literal(term) {
            Some(literal) => self.literals.value(literal).is_ok(),
            None => terms.iri(term).and_then(Numbered::parse).is_none(),
        };
        (self.term_count..terms.count()).map(TermId).all(is_plain).then(|| self.term_count = terms.count())
    }

    /// Reads the triple that the graph gets next. None unless it is plain data without a fault.
    pub fn take_data(&mut self, terms: &Terms, triple: Triple) -> Option<()> {
        let triple = Some(triple).filter(|&triple| self.is_plain_data(terms, triple))?;
        self.readings.push(DataReader::new(terms, &self.schema).reading(triple).ok()?);
        Some(())
    }
}
