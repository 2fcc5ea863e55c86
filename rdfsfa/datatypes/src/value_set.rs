//! Compiled data ranges, and the test of a known value against one.

use crate::checker::Subset;
use crate::{DataRange, Value};
use foldhash::HashSet;
use std::sync::Arc;

/// A data range that has been checked and is ready for questions. Clones are cheap.
#[derive(Clone, Debug)]
pub struct ValueSet(Arc<Node>);

#[derive(Debug)]
pub(crate) enum Node {
    /// A known datatype, with its IRI, or one facet of it.
    Known(Subset, Option<Arc<str>>),
    /// An unknown datatype or one facet of it: some set of values, the same wherever it is written alike.
    Unknown(DataRange),
    OneOf {
        known: Arc<HashSet<Value>>,
        opaque: Vec<Value>,
    },
    And(Vec<Node>),
    Or(Vec<Node>),
    Not(Box<Node>),
}

impl ValueSet {
    pub(crate) fn new(root: Node) -> Self {
        Self(Arc::new(root))
    }

    /// Whether the value is in the set; `None` if that depends on an opaque value or an unknown datatype.
    pub fn contains(&self, value: &Value) -> Option<bool> {
        self.0.contains(value)
    }
}

impl Node {
    fn contains(&self, value: &Value) -> Option<bool> {
        match self {
            Self::Known(subset, iri) => {
                let Value::Opaque(opaque) = value else { return Some(subset.decide(value) == Some(true)) };
                let own = opaque.known_datatype()?;
                if iri.as_deref() == Some(own) {
                    Some(true)
                } else {
                    subset.space.datatypes.iter().all(|datatype| datatype != own).then_some(false)
                }
            }
            Self::Unknown(_) => None,
            Self::OneOf { known, opaque } if value.is_opaque() => {
                settle(true, opaque.iter().chain(known.iter().take(1)).map(|member| member.same_as(value)))
            }
            Self::OneOf { known, opaque } => {
                known.contains(value).then_some(true).or(opaque.is_empty().then_some(false))
            }
            Self::And(parts) => settle(false, parts.iter().map(|part| part.contains(value))),
            Self::Or(parts) => settle(true, parts.iter().map(|part| part.contains(value))),
            Self::Not(inner) => inner.contains(value).map(|inside| !inside),
        }
    }
}

/// Kleene's "or" if `decisive` is true, and "and" if it is false.
fn settle(decisive: bool, answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut outcome = Some(!decisive);
    for answer in answers {
        match answer {
            Some(answer) if answer == decisive => return Some(decisive),
            Some(_) => {}
            None => outcome = None,
        }
    }
    outcome
}
