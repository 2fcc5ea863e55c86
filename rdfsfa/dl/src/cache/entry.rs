//! What the cache keeps of one individual: enough to tell whether it fits beside a changed neighbour.

use super::{Id, Relation};
use crate::Set;
use rdfsfa_clauses::{Concept, RoleId};
use std::hash::Hash;
use std::sync::Arc;

/// All the concepts of an element, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label(Arc<[Concept]>);

impl Label {
    #[inline]
    pub(crate) fn contains(&self, concept: Concept) -> bool {
        self.0.binary_search(&concept).is_ok()
    }

    pub(crate) fn concepts(&self) -> &[Concept] {
        &self.0
    }

    /// Tells apart labels that are alive together.
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }
}

impl FromIterator<Concept> for Label {
    fn from_iter<I: IntoIterator<Item = Concept>>(concepts: I) -> Self {
        let mut concepts: Vec<_> = concepts.into_iter().collect();
        concepts.sort_unstable();
        Self(concepts.into())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entry {
    Representative(Arc<Element>),
    /// The model makes it the same as this representative.
    Merged(Id),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element {
    pub(crate) label: Label,
    pub(crate) needs: Box<[Need]>,
    /// The representatives that each ≤ restriction counts, sorted.
    pub(crate) counted: Box<[(u32, Id)]>,
    pub(crate) successors: Arc<Successors>,
}

impl Element {
    /// How many more individuals a ≤ restriction with this bound may count.
    pub(crate) fn room(&self, rule: u32, bound: u64) -> u64 {
        let listed =
            self.counted.partition_point(|own| own.0 <= rule) - self.counted.partition_point(|own| own.0 < rule);
        let anonymous = self.successors.counted.iter().find(|own| own.0 == rule).map_or(0, |own| own.1);
        bound.saturating_sub(anonymous).saturating_sub(listed as u64)
    }
}

/// An edge to an individual that the label relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Need {
    pub(crate) to: Id,
    pub(crate) role: RoleId,
    pub(crate) filler: Concept,
    /// The ≥ restriction whose other witnesses it must differ from, if there are any.
    pub(crate) apart: Option<u32>,
}

/// The anonymous elements and data values below an individual. All lists are sorted.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Successors {
    /// The roles that lead to them. For data, only where a value is not asserted of the representative.
    pub(crate) first: Vec<RoleId>,
    /// The roles among them, in both directions.
    pub(crate) deeper: Vec<RoleId>,
    pub(crate) ties: Vec<Tie>,
    /// The ≤ restrictions that count any of them, each with how many at most.
    pub(crate) counted: Vec<(u32, u64)>,
}

/// An edge from an anonymous element to a nominal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tie {
    pub(crate) to: Id,
    pub(crate) role: RoleId,
    pub(crate) label: Label,
}

impl Entry {
    /// The individuals that it speaks of, each with how that one sees it. Sorted.
    pub(super) fn references(&self) -> Vec<(Id, Relation)> {
        let element = match self {
            Self::Merged(into) => return vec![(*into, Relation::Same)],
            Self::Representative(element) => element,
        };
        let needs = element.needs.iter().map(|need| (need.to, Relation::Link(need.role.inverse())));
        let ties = element.successors.ties.iter().map(|tie| (tie.to, Relation::Tie(tie.role.inverse())));
        let mut references: Vec<_> = needs.chain(ties).collect();
        references.sort_unstable();
        references.dedup();
        references
    }
}

/// Lets individuals of one kind share the parts of their entries.
#[derive(Default)]
pub(crate) struct Interner {
    labels: Set<Label>,
    successors: Set<Arc<Successors>>,
}

impl Interner {
    pub(crate) fn share(&mut self, entry: &mut Entry) {
        if let Entry::Representative(element) = entry {
            let element = Arc::make_mut(element);
            intern(&mut self.labels, &mut element.label);
            intern(&mut self.successors, &mut element.successors);
        }
    }
}

fn intern<T: Clone + Eq + Hash>(known: &mut Set<T>, value: &mut T) {
    match known.get(value) {
        Some(first) => value.clone_from(first),
        None => _ = known.insert(value.clone()),
    }
}
