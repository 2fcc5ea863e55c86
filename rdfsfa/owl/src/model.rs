//! The logical axioms of OWL 2, named as in its [structural specification](https://www.w3.org/TR/owl2-syntax/).
//!
//! No expression is nested deeper than [`rdfsfa_graph::MAX_NESTING`]. The top and bottom properties are ordinary
//! names here: `owl::TOP_OBJECT_PROPERTY` and so on.

use rdfsfa_datatypes::{DataRange, Value};
use rdfsfa_graph::vocab::{owl, rdfs};
use rdfsfa_graph::{TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Individual {
    Named(TermId),
    /// A blank node. Keys do not apply to it, and in a conclusion it stands for "something".
    Anonymous(TermId),
}

impl Individual {
    pub fn of(terms: &Terms, term: TermId) -> Self {
        if terms.is_blank(term) { Self::Anonymous(term) } else { Self::Named(term) }
    }

    pub fn term(self) -> TermId {
        match self {
            Self::Named(term) | Self::Anonymous(term) => term,
        }
    }
}

/// A well-typed literal: its spelling and its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub term: TermId,
    pub value: Value,
}

/// An object property or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role {
    pub property: TermId,
    pub is_inverse: bool,
}

impl Role {
    pub const fn named(property: TermId) -> Self {
        Self { property, is_inverse: false }
    }

    #[must_use]
    pub const fn inverse(self) -> Self {
        Self { property: self.property, is_inverse: !self.is_inverse }
    }
}

/// A class expression. `owl:Thing` and `owl:Nothing` are never `Named`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Thing,
    Nothing,
    Named(TermId),
    IntersectionOf(Vec<Class>),
    UnionOf(Vec<Class>),
    ComplementOf(Box<Class>),
    OneOf(Vec<Individual>),
    SomeValuesFrom(Role, Box<Class>),
    AllValuesFrom(Role, Box<Class>),
    HasValue(Role, Individual),
    HasSelf(Role),
    MinCardinality(u64, Role, Box<Class>),
    MaxCardinality(u64, Role, Box<Class>),
    ExactCardinality(u64, Role, Box<Class>),
    DataSomeValuesFrom(TermId, DataRange),
    DataAllValuesFrom(TermId, DataRange),
    DataHasValue(TermId, Literal),
    DataMinCardinality(u64, TermId, DataRange),
    DataMaxCardinality(u64, TermId, DataRange),
    DataExactCardinality(u64, TermId, DataRange),
    /// OWL-E: so many of the tuples that take one value from each path are in the datatype expression.
    Tuples(Quantity, Paths, DataRange),
}

/// A data property of the objects that some roles lead to, one after another; without roles, of the object itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Path {
    pub roles: Vec<Role>,
    pub property: TermId,
}

impl Path {
    /// Every property of the path, as a role.
    pub fn steps(&self) -> impl Iterator<Item = Role> + Clone {
        self.roles.iter().copied().chain([Role::named(self.property)])
    }
}

/// There is at least one.
pub type Paths = std::sync::Arc<[Path]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    Some,
    All,
    AtLeast(u64),
    AtMost(u64),
    Exactly(u64),
}

impl Quantity {
    /// The least and the greatest number that it allows, and the range that they count.
    pub fn bounds(self, range: &DataRange) -> (u64, Option<u64>, DataRange) {
        match self {
            Self::Some => (1, None, range.clone()),
            Self::All => (0, Some(0), range.clone().complement()),
            Self::AtLeast(count) => (count, None, range.clone()),
            Self::AtMost(count) => (0, Some(count), range.clone()),
            Self::Exactly(count) => (count, Some(count), range.clone()),
        }
    }

    /// Whether it holds where there is no tuple.
    pub fn allows_none(self) -> bool {
        !matches!(self, Self::Some | Self::AtLeast(1..) | Self::Exactly(1..))
    }
}

impl Class {
    /// The class that a name stands for. Where RDFS and OWL have a name each for one class, OWL's is kept.
    pub fn of(name: TermId) -> Self {
        match name {
            owl::THING | rdfs::RESOURCE | owl::NAMED_INDIVIDUAL => Self::Thing,
            owl::NOTHING => Self::Nothing,
            rdfs::CLASS => Self::Named(owl::CLASS),
            _ => Self::Named(name),
        }
    }

    pub fn name(&self) -> Option<TermId> {
        match *self {
            Self::Thing => Some(owl::THING),
            Self::Nothing => Some(owl::NOTHING),
            Self::Named(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Characteristic {
    Functional,
    InverseFunctional,
    Reflexive,
    Irreflexive,
    Symmetric,
    Asymmetric,
    Transitive,
}

impl Characteristic {
    /// The characteristic that a built-in class of properties stands for.
    pub fn named(class: TermId) -> Option<Self> {
        Some(match class {
            owl::FUNCTIONAL_PROPERTY => Self::Functional,
            owl::INVERSE_FUNCTIONAL_PROPERTY => Self::InverseFunctional,
            owl::REFLEXIVE_PROPERTY => Self::Reflexive,
            owl::IRREFLEXIVE_PROPERTY => Self::Irreflexive,
            owl::SYMMETRIC_PROPERTY => Self::Symmetric,
            owl::ASYMMETRIC_PROPERTY => Self::Asymmetric,
            owl::TRANSITIVE_PROPERTY => Self::Transitive,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    SubClassOf(Class, Class),
    EquivalentClasses(Class, Class),
    DisjointClasses(Vec<Class>),
    DisjointUnion(Class, Vec<Class>),

    SubObjectPropertyOf(Role, Role),
    /// A chain of two roles or more, and the role that it implies.
    PropertyChain(Vec<Role>, Role),
    /// `owl:inverseOf` between names is this with one side inverted.
    EquivalentObjectProperties(Role, Role),
    DisjointObjectProperties(Vec<Role>),
    ObjectPropertyDomain(Role, Class),
    ObjectPropertyRange(Role, Class),
    ObjectPropertyCharacteristic(Role, Characteristic),

    SubDataPropertyOf(TermId, TermId),
    EquivalentDataProperties(TermId, TermId),
    DisjointDataProperties(Vec<TermId>),
    DataPropertyDomain(TermId, Class),
    DataPropertyRange(TermId, DataRange),
    FunctionalDataProperty(TermId),

    /// The first range lies within the second. A datatype definition is one in each direction. Uses of a defined
    /// datatype already hold its definition, so as a premise this only has to be true.
    SubDataRangeOf(DataRange, DataRange),
    HasKey(Class, Vec<Role>, Vec<TermId>),

    SameIndividual(Individual, Individual),
    DifferentIndividuals(Vec<Individual>),
    ClassAssertion(Class, Individual),
    ObjectPropertyAssertion(Role, Individual, Individual),
    NegativeObjectPropertyAssertion(Role, Individual, Individual),
    DataPropertyAssertion(TermId, Individual, Literal),
    NegativeDataPropertyAssertion(TermId, Individual, Literal),
}

impl Axiom {
    /// Whether it is about particular individuals.
    pub fn is_assertion(&self) -> bool {
        matches!(
            self,
            Self::SameIndividual(..)
                | Self::DifferentIndividuals(_)
                | Self::ClassAssertion(..)
                | Self::ObjectPropertyAssertion(..)
                | Self::NegativeObjectPropertyAssertion(..)
                | Self::DataPropertyAssertion(..)
                | Self::NegativeDataPropertyAssertion(..)
        )
    }
}
