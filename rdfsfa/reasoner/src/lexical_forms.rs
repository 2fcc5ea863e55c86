//! Finds the literals that have a value.

use crate::input::Input;
use foldhash::fast::FixedState;
use rdfsfa_collections::SortedSet;
use rdfsfa_datatypes::Value;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{rdf, xsd};
use std::hash::BuildHasher;
use std::ops::Range;

/// Each literal other than a simple one, after the two halves of its value's hash.
#[derive(Clone, Default)]
pub(crate) struct LexicalForms(SortedSet<[u32; 3]>);

fn row(value: &Value, id: u32) -> [u32; 3] {
    let hash = FixedState::default().hash_one(value);
    [(hash >> 32) as u32, hash as u32, id]
}

impl LexicalForms {
    #[must_use]
    pub(crate) fn with(mut self, input: &Input, ids: Range<u32>) -> Self {
        let terms = input.terms();
        let is_typed = |&term: &TermId| {
            terms.datatype(term).is_some_and(|datatype| !matches!(datatype, xsd::STRING | rdf::LANG_STRING))
        };
        let typed = ids.map(TermId).filter(is_typed).filter_map(|term| input.ontology.literal(terms, term));
        self.0.insert(typed.map(|literal| row(&literal.value, literal.term.0)).collect());
        self
    }
}

impl Input {
    pub(crate) fn all_lexical_forms(&self) -> &LexicalForms {
        self.lexical_forms.get_or_init(|| LexicalForms::default().with(self, 0..self.terms().count()))
    }

    /// The input's literals with this value, in no order; one of them may come twice.
    pub(crate) fn lexical_forms_of<'a>(&'a self, value: &'a Value) -> impl Iterator<Item = TermId> + 'a {
        let hashed =
            self.all_lexical_forms().0.between(0, row(value, 0), row(value, u32::MAX)).map(|row| TermId(row[2]));
        let fits =
            move |&term: &TermId| self.ontology.literal(self.terms(), term).is_some_and(|other| other.value == *value);
        hashed.filter(fits).chain(self.terms().find(&value.to_literal()))
    }
}
