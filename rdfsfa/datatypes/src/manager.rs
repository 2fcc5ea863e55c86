//! The datatype manager: which checker knows which datatype.

use crate::checker::Space;
use crate::predicates::owlx;
use crate::vocabulary::{BOTTOM, RDFS_LITERAL, XSD, typed};
use crate::{Arity, Checker, DataRange, IllTyped, Predicate, Value, checkers};
use foldhash::HashMap;
use oxrdf::LiteralRef;
use std::fmt;
use std::sync::{Arc, LazyLock};

/// The datatypes that are known, with a checker for each base datatype. Clones are cheap.
#[derive(Clone)]
pub struct Datatypes {
    spaces: Arc<HashMap<String, Space>>,
    predicates: Arc<HashMap<String, Arc<dyn Predicate>>>,
}

impl Default for Datatypes {
    /// All the built-in checkers.
    fn default() -> Self {
        static BUILT_IN: LazyLock<Datatypes> = LazyLock::new(|| {
            checkers::built_in()
                .iter()
                .fold(Datatypes { spaces: Arc::default(), predicates: Arc::default() }, Datatypes::with)
        });
        BUILT_IN.clone()
    }
}

impl fmt::Debug for Datatypes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Datatypes({} known)", self.spaces.len())
    }
}

impl Datatypes {
    /// These datatypes and the checker's. A datatype that is already known keeps its checker.
    #[must_use]
    pub fn with_checker(self, checker: impl Checker) -> Self {
        self.with(&Space::new(checker))
    }

    /// These datatypes and one more predicate. An IRI that is already known keeps its meaning.
    #[must_use]
    pub fn with_predicate(mut self, predicate: impl Predicate) -> Self {
        if !self.knows(&predicate.iri()) {
            Arc::make_mut(&mut self.predicates).insert(predicate.iri(), Arc::new(predicate));
        }
        self
    }

    /// The IRIs of the supported datatypes, in order.
    pub fn datatypes(&self) -> Vec<&str> {
        let mut iris: Vec<_> = self.spaces.keys().map(String::as_str).chain([RDFS_LITERAL, BOTTOM]).collect();
        iris.sort_unstable();
        iris
    }

    /// The IRIs of the supported predicates, in order. One that ends in `x=` is to be followed by a constant.
    pub fn predicates(&self) -> Vec<(String, Arity)> {
        let added = self.predicates.iter().map(|(iri, predicate)| (iri.clone(), predicate.arity()));
        let mut all: Vec<_> = owlx::list().chain(added).collect();
        all.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        all
    }

    /// The IRIs of the datatypes and predicates that are not built in.
    pub fn added_names(&self) -> impl Iterator<Item = &str> {
        let built_in = Self::default();
        self.spaces.keys().filter(move |iri| !built_in.knows(iri)).chain(self.predicates.keys()).map(String::as_str)
    }

    /// Whether the IRI is a supported predicate.
    pub fn is_predicate(&self, iri: &str) -> bool {
        self.added(iri).is_some() || owlx::kind(iri).is_some()
    }

    fn with(mut self, space: &Space) -> Self {
        let spaces = Arc::make_mut(&mut self.spaces);
        for iri in space.datatypes.iter() {
            spaces.entry(iri.clone()).or_insert_with(|| space.clone());
        }
        self
    }

    /// Whether the IRI is a supported datatype or predicate.
    pub fn knows(&self, iri: &str) -> bool {
        self.spaces.contains_key(iri) || matches!(iri, RDFS_LITERAL | BOTTOM) || self.is_predicate(iri)
    }

    /// Whether the range has no unknown datatype, unsupported predicate or opaque value.
    pub fn is_fixed(&self, range: &DataRange) -> bool {
        range.parts().all(|part| match part {
            DataRange::Datatype(iri) => self.knows(iri),
            _ => !part.values().into_iter().any(Value::is_opaque),
        })
    }

    /// The value that a literal denotes. It is opaque if the datatype is unknown or a guard of size is hit.
    pub fn value(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let datatype = if literal.language().is_some() { oxrdf::vocab::rdf::LANG_STRING } else { literal.datatype() };
        match self.space(datatype.as_str()) {
            Some(space) => space.parse(literal),
            None => match owlx::kind(literal.datatype().as_str()) {
                // A datatype that is defined as a comparison has the literals of what it compares.
                Some(kind) => self.value(typed(literal.value(), XSD, kind).as_ref()),
                None => Ok(Value::unknown(literal)),
            },
        }
    }

    pub(crate) fn added(&self, iri: &str) -> Option<&Arc<dyn Predicate>> {
        self.predicates.get(iri)
    }

    pub(crate) fn space(&self, datatype: &str) -> Option<&Space> {
        self.spaces.get(datatype)
    }
}
