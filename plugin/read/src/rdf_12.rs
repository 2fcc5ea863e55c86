//! The terms that RDF 1.2 Concepts adds, for the readers that make their own. Without the feature there are none.

use rdfsfa_graph::{TermId, Terms, Triple};

pub(crate) const REIFIES: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies";
pub(crate) const NEEDS_FEATURE: &str = "use a build with the feature rdf-12";

/// A base direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Ltr,
    Rtl,
}

impl Direction {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "ltr" => Some(Self::Ltr),
            "rtl" => Some(Self::Rtl),
            _ => None,
        }
    }
}

/// `language` is a valid tag in lower case.
#[cfg(feature = "rdf-12")]
pub(crate) fn directional_string(
    terms: &mut Terms,
    text: &str,
    language: &str,
    direction: Direction,
) -> Option<TermId> {
    let direction = match direction {
        Direction::Ltr => oxrdf::BaseDirection::Ltr,
        Direction::Rtl => oxrdf::BaseDirection::Rtl,
    };
    Some(terms.intern(oxrdf::LiteralRef::new_directional_language_tagged_literal_unchecked(text, language, direction)))
}

#[cfg(feature = "rdf-12")]
pub(crate) fn triple_term(terms: &mut Terms, triple: Triple) -> Option<TermId> {
    let [subject, predicate, object] = triple.parts().map(|term| terms.get(term).into_owned());
    Some(terms.intern(&oxrdf::Term::from(oxrdf::Triple::from_terms(subject, predicate, object).ok()?)))
}

#[cfg(not(feature = "rdf-12"))]
pub(crate) fn directional_string(_: &mut Terms, _: &str, _: &str, _: Direction) -> Option<TermId> {
    None
}

#[cfg(not(feature = "rdf-12"))]
pub(crate) fn triple_term(_: &mut Terms, _: Triple) -> Option<TermId> {
    None
}
