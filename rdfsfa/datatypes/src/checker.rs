//! The interface between the datatype manager and the code for one base datatype.

use crate::{Facet, IllTyped, RangeError, Value};
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};
use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// The size of a set that is infinite, or too large for any problem to exhaust. Sizes saturate here.
pub const MANY: u128 = u128::MAX;

/// Knows one base datatype and those derived from it.
///
/// Its values, the *value space*, are disjoint from those of every other checker. The manager deals with
/// enumerations, unions, unknown datatypes and the differences between variables; a checker only has to intersect,
/// complement and count subsets of its own space. Add one with [`Datatypes::with_checker`](crate::Datatypes).
pub trait Checker: Send + Sync + 'static {
    /// A subset of the value space.
    type Set: Send + Sync + 'static;

    /// The IRIs of the datatypes. Other methods are asked about these alone.
    fn datatypes(&self) -> Vec<String>;

    /// The value of a literal. A new value space uses [`Value::Custom`], with one spelling for each value.
    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped>;

    /// Whether the value is in the value space.
    fn owns(&self, value: &Value) -> bool;

    /// The values of a datatype.
    fn datatype(&self, iri: &str) -> Self::Set;

    /// The values that satisfy a facet of `datatype`. The manager intersects them with the datatype.
    fn facet(&self, datatype: &str, facet: &Facet) -> Result<Self::Set, RangeError> {
        Err(RangeError::unknown_facet(datatype, facet))
    }

    /// Whether the set holds a value that this checker owns.
    fn contains(&self, set: &Self::Set, value: &Value) -> bool;

    /// The rest of the value space.
    fn complement(&self, set: &Self::Set) -> Self::Set;

    /// The values in both sets.
    fn intersection(&self, left: &Self::Set, right: &Self::Set, budget: &Budget) -> Result<Self::Set, Undecided>;

    /// The exact number of values, or [`MANY`].
    fn count(&self, set: &Self::Set, budget: &Budget) -> Result<u128, Undecided>;
}

type AnySet = Arc<dyn Any + Send + Sync>;

/// A [`Checker`] without its type of sets.
trait AnyChecker: Send + Sync {
    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped>;
    fn datatype(&self, iri: &str) -> AnySet;
    fn facet(&self, datatype: &str, facet: &Facet) -> Result<AnySet, RangeError>;
    fn decide(&self, set: &AnySet, value: &Value) -> Option<bool>;
    fn complement(&self, set: &AnySet) -> AnySet;
    fn intersection(&self, left: &AnySet, right: &AnySet, budget: &Budget) -> Result<AnySet, Undecided>;
    fn count(&self, set: &AnySet, budget: &Budget) -> Result<u128, Undecided>;
}

fn own<T: 'static>(set: &AnySet) -> &T {
    set.downcast_ref().expect("a subset stays with the checker that made it")
}

impl<C: Checker> AnyChecker for C {
    fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        Checker::parse(self, literal)
    }

    fn datatype(&self, iri: &str) -> AnySet {
        Arc::new(Checker::datatype(self, iri))
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<AnySet, RangeError> {
        Ok(Arc::new(Checker::facet(self, datatype, facet)?))
    }

    fn decide(&self, set: &AnySet, value: &Value) -> Option<bool> {
        self.owns(value).then(|| self.contains(own(set), value))
    }

    fn complement(&self, set: &AnySet) -> AnySet {
        Arc::new(Checker::complement(self, own(set)))
    }

    fn intersection(&self, left: &AnySet, right: &AnySet, budget: &Budget) -> Result<AnySet, Undecided> {
        Ok(Arc::new(Checker::intersection(self, own(left), own(right), budget)?))
    }

    fn count(&self, set: &AnySet, budget: &Budget) -> Result<u128, Undecided> {
        Checker::count(self, own(set), budget)
    }
}

/// The value space of one registered checker. Spaces are equal when they are one registration.
#[derive(Clone)]
pub(crate) struct Space {
    checker: Arc<dyn AnyChecker>,
    pub(crate) datatypes: Arc<[String]>,
}

impl Space {
    pub(crate) fn new(checker: impl Checker) -> Self {
        Self { datatypes: checker.datatypes().into(), checker: Arc::new(checker) }
    }

    pub(crate) fn parse(&self, literal: LiteralRef<'_>) -> Result<Value, IllTyped> {
        self.checker.parse(literal)
    }

    pub(crate) fn datatype(&self, iri: &str) -> Subset {
        self.subset(self.checker.datatype(iri))
    }

    pub(crate) fn facet(&self, datatype: &str, facet: &Facet) -> Result<Subset, RangeError> {
        Ok(self.subset(self.checker.facet(datatype, facet)?))
    }

    fn subset(&self, set: AnySet) -> Subset {
        Subset { space: self.clone(), set }
    }
}

impl PartialEq for Space {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.checker, &other.checker)
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Space").field(&self.datatypes.first()).finish()
    }
}

/// A subset of one value space.
#[derive(Clone, Debug)]
pub(crate) struct Subset {
    pub(crate) space: Space,
    set: AnySet,
}

impl Subset {
    /// Whether the value is in the subset; `None` if it belongs to another space.
    pub(crate) fn decide(&self, value: &Value) -> Option<bool> {
        self.space.checker.decide(&self.set, value)
    }

    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        self.set.downcast_ref()
    }

    /// The rest of the space.
    pub(crate) fn complement(&self) -> Self {
        self.space.subset(self.space.checker.complement(&self.set))
    }

    /// `other` is a subset of the same space.
    pub(crate) fn intersection(&self, other: &Self, budget: &Budget) -> Result<Self, Undecided> {
        Ok(self.space.subset(self.space.checker.intersection(&self.set, &other.set, budget)?))
    }

    pub(crate) fn count(&self, budget: &Budget) -> Result<u128, Undecided> {
        self.space.checker.count(&self.set, budget)
    }
}
