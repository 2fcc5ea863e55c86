//! The datatype manager: which checker knows which datatype.

use crate::checker::Space;
use crate::vocabulary::RDFS_LITERAL;
use crate::{Checker, IllTyped, Value, checkers};
use foldhash::HashMap;
use oxrdf::LiteralRef;
use std::fmt;
use std::sync::{Arc, LazyLock};

/// The datatypes that are known, with a checker for each base datatype. Clones are cheap.
#[derive(Clone)]
pub struct Datatypes {
    spaces: Arc<HashMap<String, Space>>,
}

impl Default for Datatypes {
    /// All the built-in checkers.
    fn default() -> Self {
        static BUILT_IN: LazyLock<Datatypes> =
            LazyLock::new(|| checkers::built_in().iter().fold(Datatypes { spaces: Arc::default() }, Datatypes::with));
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

    fn with(mut self, space: &Space) -> Self {
        let spaces = Arc::make_mut(&mut self.spaces);
        for iri in space.datatypes.iter() {
            spaces.entry(iri.clone()).or_insert_with(|| space.clone());
        }
        self
    }

    /// Whether the IRI is `rdfs:Literal` or the datatype of a checker.
    pub fn knows(&self, iri: &str) -> bool {
        self.spaces.contains_key(iri) || iri == RDFS_LITERAL
    }

    /// The value that a literal denotes. It is opaque if the datatype is unknown or a guard of size is hit.
    pub fn value(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        match self.space(literal.datatype().as_str()) {
            Some(space) => space.parse(literal),
            None => Ok(Value::unknown(literal)),
        }
    }

    pub(crate) fn space(&self, datatype: &str) -> Option<&Space> {
        self.spaces.get(datatype)
    }
}
