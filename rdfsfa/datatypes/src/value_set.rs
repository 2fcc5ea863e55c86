//! Compiled data ranges.

use crate::cases::{Assumption, Cases};
use crate::checker::Subset;
use crate::extent::Extent;
use crate::predicates::Test;
use crate::{DataRange, Value};
use foldhash::HashSet;
use rdfsfa_budget::{Budget, Undecided};
use std::sync::{Arc, OnceLock};

/// A data range that has been checked and is ready for questions. Clones are cheap, and only they are equal.
#[derive(Clone, Debug)]
pub struct ValueSet(Arc<Compiled>);

identity_by_address!(ValueSet);

#[derive(Debug)]
struct Compiled {
    root: Node,
    /// The strings that its values are compared with.
    landmarks: Vec<Arc<str>>,
    /// The set and its complement in the solver's form, made when first needed.
    cases: [OnceLock<Cases>; 2],
}

#[derive(Debug)]
pub(crate) enum Node {
    /// A known datatype, with its IRI, or one facet of it.
    Known(Subset, Option<Arc<str>>),
    /// An unknown datatype or one facet of it: some set of values, the same wherever it is written alike.
    Unknown(DataRange),
    /// The values of a domain that pass an added predicate.
    Tested(Box<Node>, Box<Test>),
    OneOf {
        known: Arc<HashSet<Value>>,
        opaque: Vec<Value>,
    },
    And(Vec<Node>),
    Or(Vec<Node>),
    Not(Box<Node>),
}

impl ValueSet {
    pub(crate) fn new(root: Node, landmarks: Vec<Arc<str>>) -> Self {
        Self(Arc::new(Compiled { root, landmarks, cases: Default::default() }))
    }

    pub(crate) fn listing(values: impl IntoIterator<Item = Value>) -> Self {
        Self::new(Node::one_of(values), Vec::new())
    }

    pub(crate) fn landmarks(&self) -> &[Arc<str>] {
        &self.0.landmarks
    }

    /// Whether the value is in the set; `None` if that depends on an opaque value or an unknown datatype.
    pub fn contains(&self, value: &Value) -> Option<bool> {
        self.0.root.contains(value)
    }

    /// The members, if the set is written as a list of known values.
    pub(crate) fn listed(&self) -> Option<&HashSet<Value>> {
        match &self.0.root {
            Node::OneOf { known, opaque } if opaque.is_empty() => Some(known),
            _ => None,
        }
    }

    pub(crate) fn cases(&self, negated: bool, budget: &Budget) -> Result<Cases, Undecided> {
        let cache = &self.0.cases[usize::from(negated)];
        if let Some(cases) = cache.get() {
            return Ok(cases.clone());
        }
        let cases = self.0.root.cases(negated, budget)?;
        Ok(cache.get_or_init(|| cases).clone())
    }
}

impl Node {
    pub(crate) fn one_of(values: impl IntoIterator<Item = Value>) -> Self {
        let (opaque, known): (Vec<_>, Vec<_>) = values.into_iter().partition(Value::is_opaque);
        Self::OneOf { known: Arc::new(known.into_iter().collect()), opaque }
    }

    fn cases(&self, negated: bool, budget: &Budget) -> Result<Cases, Undecided> {
        let signed = |extent: Extent| Cases::from(if negated { extent.complement() } else { extent });
        let (parts, conjunctive): (Vec<Cases>, bool) = match self {
            Self::Known(subset, _) => return Ok(signed(Extent::of(subset.clone()))),
            Self::Unknown(range) => return Ok(Cases::assuming(Assumption::In(range.clone()), !negated)),
            Self::Tested(_, test) => {
                return Err(Undecided::Unsupported(format!("<{test:?}> can be tested only on values that are listed")));
            }
            Self::Not(inner) => return inner.cases(!negated, budget),
            Self::OneOf { known, opaque } => {
                let opaque = opaque.iter().map(|value| Cases::assuming(Assumption::Is(value.clone()), !negated));
                ([signed(Extent::listing(known.clone()))].into_iter().chain(opaque).collect(), negated)
            }
            Self::And(parts) | Self::Or(parts) => {
                let parts = parts.iter().map(|part| part.cases(negated, budget)).collect::<Result<_, _>>()?;
                (parts, matches!(self, Self::And(_)) != negated)
            }
        };
        if conjunctive { Cases::all(&parts, budget) } else { Cases::any(&parts, budget) }
    }

    fn contains(&self, value: &Value) -> Option<bool> {
        match self {
            Self::Known(subset, _) if !value.is_opaque() => Some(subset.decide(value) == Some(true)),
            Self::Known(subset, iri) => {
                let own = value.opaque_datatype()?;
                if iri.as_deref() == Some(own) {
                    Some(true)
                } else {
                    subset.space.datatypes.iter().all(|datatype| datatype != own).then_some(false)
                }
            }
            Self::Unknown(_) => None,
            Self::Tested(domain, test) => Some(domain.contains(value)? && test.holds(&[value])?),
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
pub(crate) fn settle(decisive: bool, answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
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
