//! Adjacency lists in which a hub's neighbours of one sort are found, added and removed without a look at the others.

use super::Id;
use rdfsfa_clauses::RoleId;
use rdfsfa_collections::SharedVec;
use roaring::RoaringBitmap;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    /// To an individual.
    Link(RoleId),
    /// To an individual, one of whose anonymous successors is at the other end of this role.
    Tie(RoleId),
    /// To an individual that it is said to be, or that is merged into it.
    Same,
    /// To an individual that is said to be it.
    Alias,
    /// To the term of a literal.
    Value(RoleId),
    /// To the number of a concept.
    Concept,
    /// To the number of a group of pairwise different individuals.
    Group,
}

#[derive(Clone)]
enum Neighbours {
    /// Sorted.
    Few(Arc<[(Relation, Id)]>),
    Many(Arc<BTreeMap<Relation, RoaringBitmap>>),
}

/// The neighbours of an individual by one relation.
#[derive(Clone, Copy)]
pub(crate) enum Run<'a> {
    Few(&'a [(Relation, Id)]),
    Many(&'a RoaringBitmap),
}

impl<'a> Run<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Few(few) => few.len(),
            Self::Many(many) => many.len() as usize,
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Id> + 'a {
        let (few, many) = match self {
            Self::Few(few) => (few, None),
            Self::Many(many) => (&[][..], Some(Box::new(many.iter()))),
        };
        few.iter().map(|entry| entry.1).chain(many.into_iter().flatten())
    }

    /// Those that are in the set too.
    pub(crate) fn among(self, set: &RoaringBitmap, mut visit: impl FnMut(Id)) {
        match self {
            Self::Few(few) => few.iter().filter(|entry| set.contains(entry.1)).for_each(|entry| visit(entry.1)),
            Self::Many(many) => (many & set).iter().for_each(visit),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Adjacency {
    lists: SharedVec<Option<Neighbours>>,
    hub_degree: usize,
}

impl Adjacency {
    pub(super) fn new(hub_degree: usize) -> Self {
        Self { lists: SharedVec::default(), hub_degree }
    }

    pub(super) fn of(hub_degree: usize, mut rows: Vec<(Id, Relation, Id)>) -> Self {
        rows.sort_unstable_by_key(|row| row.0);
        rows.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
        rows.dedup();
        let mut adjacency = Self::new(hub_degree);
        for list in rows.chunk_by(|a, b| a.0 == b.0) {
            adjacency.replace(list[0].0, list.iter().map(|row| (row.1, row.2)).collect());
        }
        adjacency
    }

    fn replace(&mut self, id: Id, list: Arc<[(Relation, Id)]>) {
        let runs = || list.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|entry| entry.1).collect()));
        let many = (list.len() > self.hub_degree).then(|| Neighbours::Many(Arc::new(runs().collect())));
        *self.lists.slot(id as usize) = many.or(Some(Neighbours::Few(list)));
    }

    fn neighbours(&self, id: Id) -> Option<&Neighbours> {
        self.lists.get(id as usize)?.as_ref()
    }

    /// The individuals that have a list.
    pub(crate) fn sources(&self) -> RoaringBitmap {
        (0..).zip(self.lists.iter()).filter(|list| list.1.is_some()).map(|list| list.0).collect()
    }

    pub(crate) fn is_hub(&self, id: Id) -> bool {
        matches!(self.neighbours(id), Some(Neighbours::Many(runs)) if runs.values().any(|run| self.is_long(Run::Many(run))))
    }

    pub(crate) fn is_long(&self, run: Run<'_>) -> bool {
        run.len() > self.hub_degree
    }

    pub(crate) fn runs(&self, id: Id) -> impl Iterator<Item = (Relation, Run<'_>)> {
        let (few, many) = match self.neighbours(id) {
            Some(Neighbours::Few(few)) => (&few[..], None),
            Some(Neighbours::Many(many)) => (&[][..], Some(many.iter())),
            None => (&[][..], None),
        };
        let few = few.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, Run::Few(run)));
        few.chain(many.into_iter().flatten().map(|(&relation, run)| (relation, Run::Many(run))))
    }

    pub(crate) fn run(&self, id: Id, relation: Relation) -> Option<Run<'_>> {
        match self.neighbours(id)? {
            Neighbours::Few(few) => {
                let rest = &few[few.partition_point(|entry| entry.0 < relation)..];
                Some(Run::Few(&rest[..rest.partition_point(|entry| entry.0 == relation)])).filter(|run| run.len() > 0)
            }
            Neighbours::Many(many) => many.get(&relation).map(Run::Many),
        }
    }

    pub(crate) fn targets(&self, id: Id, relation: Relation) -> impl Iterator<Item = Id> {
        self.run(id, relation).into_iter().flat_map(Run::iter)
    }

    pub(super) fn insert(&mut self, id: Id, relation: Relation, to: Id) {
        let mut list = match self.lists.slot(id as usize) {
            Some(Neighbours::Many(many)) => {
                Arc::make_mut(many).entry(relation).or_default().insert(to);
                return;
            }
            Some(Neighbours::Few(few)) => few.to_vec(),
            None => Vec::new(),
        };
        if let Err(place) = list.binary_search(&(relation, to)) {
            list.insert(place, (relation, to));
            self.replace(id, list.into());
        }
    }

    pub(super) fn remove(&mut self, id: Id, relation: Relation, to: Id) {
        match self.lists.slot(id as usize) {
            Some(Neighbours::Many(many)) => {
                let runs = Arc::make_mut(many);
                if runs.get_mut(&relation).is_some_and(|run| run.remove(to) && run.is_empty()) {
                    runs.remove(&relation);
                }
            }
            Some(Neighbours::Few(few)) => *few = few.iter().copied().filter(|&entry| entry != (relation, to)).collect(),
            None => {}
        }
    }
}
