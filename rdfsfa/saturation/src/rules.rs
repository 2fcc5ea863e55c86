//! The clauses, indexed by the concept that sets them off.

use crate::Set;
use crate::conjunctions::Conjunctions;
use crate::data::RestrictionId;
use crate::edges::{EdgeId, Edges};
use crate::roles::Roles;
use crate::universals::{Expansion, States};
use rdfsfa_clauses::{Concept, RoleId};
use smallvec::SmallVec;
use std::ops::Range;

/// ≤`count` `role`.`filler`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AtMost {
    pub(crate) filler: Concept,
    pub(crate) role: RoleId,
    pub(crate) count: u32,
}

/// ≥`count` `role`.`filler`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Existential {
    pub(crate) filler: Concept,
    pub(crate) role: RoleId,
    pub(crate) count: u32,
}

/// The existentials that one link serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExistentialsId(pub(crate) u32);

/// A disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DisjunctionId(pub(crate) u32);

/// The two concepts of an individual a. Both stand for {a}.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nominal {
    /// It implies the asserted classes.
    pub(crate) name: Concept,
    /// It also implies the asserted links. Only the individual's own context has it, so no other copies the data.
    pub(crate) root: Concept,
}

/// What follows from a concept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Implies(Concept),
    /// A universal over single edges.
    All(RoleId, Concept),
    AtLeast(ExistentialsId),
    AtMost(AtMost),
    Disjunction(DisjunctionId),
    Loop(RoleId),
    /// The concept is one of some disjoint ones, which share this marker.
    Exclusive(Concept),
    /// The concept is the filler of a ≤ restriction.
    Counted(Concept),
    Is(Nominal),
    Data(RestrictionId),
    /// Something that no rule covers.
    Unsupported,
}

impl Effect {
    pub(crate) fn as_at_most(&self) -> Option<AtMost> {
        if let Self::AtMost(limit) = *self { Some(limit) } else { None }
    }

    pub(crate) fn as_data(&self) -> Option<RestrictionId> {
        if let Self::Data(restriction) = *self { Some(restriction) } else { None }
    }
}

/// Rows of items, by concept.
pub(crate) struct Table<T> {
    rows: Vec<Option<Range<u32>>>,
    items: Vec<T>,
}

impl<T: Copy> Table<T> {
    /// Keeps the order of each concept's items.
    pub(crate) fn new(concepts: usize, entries: impl DoubleEndedIterator<Item = (Concept, T)> + Clone) -> Self {
        let (mut starts, mut end) = (vec![0; concepts], 0);
        entries.clone().for_each(|(concept, _)| starts[concept.index()] += 1);
        let row = |start: &mut u32| {
            let row = end..end + *start;
            (*start, end) = (row.end, row.end);
            Some(row)
        };
        let rows = starts.iter_mut().map(row).collect();
        let mut items = entries.clone().next().map_or_else(Vec::new, |(_, any)| vec![any; end as usize]);
        entries.rev().for_each(|(concept, item)| {
            starts[concept.index()] -= 1;
            items[starts[concept.index()] as usize] = item;
        });
        Self { rows, items }
    }

    fn range(&self, concept: Concept) -> Option<Range<usize>> {
        self.rows.get(concept.index())?.as_ref().map(|row| row.start as usize..row.end as usize)
    }

    pub(crate) fn row(&self, concept: Concept) -> &[T] {
        self.get(concept).unwrap_or_default()
    }

    /// `None` if the row has yet to be made.
    pub(crate) fn get(&self, concept: Concept) -> Option<&[T]> {
        self.range(concept).map(|range| &self.items[range])
    }

    fn append(&mut self, concept: Concept, items: impl Iterator<Item = T>) -> Range<usize> {
        let start = self.items.len();
        self.items.extend(items);
        self.rows.resize(self.rows.len().max(concept.index() + 1), None);
        self.rows[concept.index()] = Some(start as u32..self.items.len() as u32);
        start..self.items.len()
    }
}

/// Concepts past those of the clauses are made up here.
pub(crate) struct SaturationRules<'a> {
    pub(crate) roles: Roles<'a>,
    pub(crate) edges: Edges,
    pub(crate) states: States,
    /// By concept of the clauses, whether it is a class name.
    pub(crate) named: Vec<bool>,
    pub(crate) effects: Table<Effect>,
    pub(crate) conjunctions: Conjunctions,
    /// The existentials that each link serves.
    pub(crate) existentials: Vec<SmallVec<[Existential; 1]>>,
    pub(crate) disjunctions: Vec<Vec<Concept>>,
    pub(crate) nominals: Vec<Nominal>,
    /// The classes that have a key.
    pub(crate) keyed: Vec<Concept>,
    /// Whether any ≤ restriction allows more than one neighbour.
    pub(crate) has_at_most_above_one: bool,
}

impl SaturationRules<'_> {
    /// Where the effects of a concept are, for [`effect`](Self::effect). A state of a path gets them on first use.
    pub(crate) fn effects_of(&mut self, concept: Concept) -> Range<usize> {
        self.effects.range(concept).unwrap_or_else(|| {
            let expansion = self.states.expand_state(&self.roles, concept);
            self.effects.append(concept, expansion.into_effects())
        })
    }

    pub(crate) fn effect(&self, index: usize) -> Effect {
        self.effects.items[index]
    }

    /// What the universals of a label put at the far end of an edge.
    pub(crate) fn fillers_over(&self, label: &Set<Concept>, edge: EdgeId) -> impl Iterator<Item = Concept> {
        let (effects, edge) = (label.iter().flat_map(|&concept| self.effects.row(concept)), &self.edges[edge]);
        effects.filter_map(move |effect| match *effect {
            Effect::All(role, filler) if edge.has(role) => Some(filler),
            _ => None,
        })
    }

    /// The root concept, if this is the name of an individual.
    pub(crate) fn root_for(&self, name: Concept) -> Option<Concept> {
        let index = self.nominals.binary_search_by_key(&name, |nominal| nominal.name).ok()?;
        Some(self.nominals[index].root)
    }

    pub(crate) fn is_named(&self, concept: Concept) -> bool {
        self.named.get(concept.index()) == Some(&true)
    }

    pub(crate) fn existentials_of(&self, serves: ExistentialsId) -> &[Existential] {
        &self.existentials[serves.0 as usize]
    }

    pub(crate) fn members(&self, disjunction: DisjunctionId) -> &[Concept] {
        &self.disjunctions[disjunction.0 as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.edges.bytes + self.effects.items.len() * size_of::<Effect>() + self.existentials.len() * 64
    }
}

impl Expansion {
    pub(crate) fn into_effects(self) -> impl Iterator<Item = Effect> {
        let steps = self.steps.into_iter().map(|(role, filler)| Effect::All(role, filler));
        steps.chain(self.implies.map(Effect::Implies)).chain(self.is_cut_off.then_some(Effect::Unsupported))
    }
}
