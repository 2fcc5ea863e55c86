//! The sets of roles that hold between two elements.

use crate::Map;
use crate::roles::Roles;
use crate::rules::AtMost;
use rdfsfa_clauses::{Concept, RoleId};

/// A set of roles that is closed under the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct EdgeId(u32);

impl EdgeId {
    pub(crate) const EMPTY: Self = Self(0);
}

/// What holds wherever a role does.
#[derive(Clone, Default)]
pub(crate) struct RoleAxioms {
    pub(crate) ranges: Vec<Concept>,
    pub(crate) limits: Vec<AtMost>,
    pub(crate) if_self: Vec<Concept>,
    pub(crate) disjoint: Vec<RoleId>,
}

#[derive(Default)]
pub(crate) struct Edge {
    roles: Vec<RoleId>,
    /// One bit for each role, modulo 64, so that most misses need no search.
    mask: u64,
    pub(crate) inverse: EdgeId,
    /// What the element at the far end is.
    pub(crate) ranges: Vec<Concept>,
    /// The ≤ restrictions of ⊤ that count this edge.
    pub(crate) limits: Vec<AtMost>,
    /// What an element is that has this edge to itself.
    pub(crate) if_self: Vec<Concept>,
    /// Whether two of the roles are disjoint.
    pub(crate) is_impossible: bool,
}

impl Edge {
    pub(crate) fn has(&self, role: RoleId) -> bool {
        self.mask & bit(role) != 0 && self.roles.binary_search(&role).is_ok()
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        other.roles.iter().all(|&role| self.has(role))
    }
}

fn bit(role: RoleId) -> u64 {
    1 << (role.index() % 64)
}

pub(crate) struct Edges {
    axioms: Vec<RoleAxioms>,
    edges: Vec<Edge>,
    ids: Map<Vec<RoleId>, EdgeId>,
    singles: Vec<Option<EdgeId>>,
    unions: Map<(EdgeId, EdgeId), EdgeId>,
    /// An estimate of the memory in use.
    pub(crate) bytes: usize,
}

impl Edges {
    pub(crate) fn new(axioms: Vec<RoleAxioms>) -> Self {
        let singles = vec![None; axioms.len()];
        Self { axioms, edges: vec![Edge::default()], ids: Map::default(), singles, unions: Map::default(), bytes: 0 }
    }

    pub(crate) fn find_single(&self, role: RoleId) -> Option<EdgeId> {
        self.singles[role.index()]
    }

    pub(crate) fn single(&mut self, roles: &Roles, role: RoleId) -> EdgeId {
        self.find_single(role).unwrap_or_else(|| {
            let edge = self.intern(roles.hierarchy.supers(role).to_vec());
            *self.singles[role.index()].insert(edge)
        })
    }

    pub(crate) fn union(&mut self, first: EdgeId, second: EdgeId) -> EdgeId {
        if first == second {
            return first;
        }
        if let Some(&known) = self.unions.get(&(first, second)) {
            return known;
        }
        let union = self.intern(sorted([&self[first].roles[..], &self[second].roles].concat()));
        self.unions.insert((first, second), union);
        union
    }

    /// The same roles, seen from the other end.
    pub(crate) fn back(&self, edge: EdgeId) -> &Edge {
        &self[self[edge].inverse]
    }

    fn intern(&mut self, roles: Vec<RoleId>) -> EdgeId {
        if let Some(&known) = self.ids.get(&roles) {
            return known;
        }
        let inverse_roles = sorted(roles.iter().map(|role| role.inverse()).collect());
        let is_symmetric = inverse_roles == roles;
        let id = self.push(roles);
        let inverse = if is_symmetric { id } else { self.push(inverse_roles) };
        let is_impossible = self[id].is_impossible || self[inverse].is_impossible;
        for (one, other) in [(id, inverse), (inverse, id)] {
            self.edges[one.0 as usize].inverse = other;
            self.edges[one.0 as usize].is_impossible = is_impossible;
        }
        id
    }

    fn push(&mut self, roles: Vec<RoleId>) -> EdgeId {
        let axioms = || roles.iter().map(|role| &self.axioms[role.index()]);
        let edge = Edge {
            mask: roles.iter().fold(0, |mask, &role| mask | bit(role)),
            inverse: EdgeId::EMPTY,
            ranges: sorted(axioms().flat_map(|axioms| axioms.ranges.iter().copied()).collect()),
            limits: sorted(axioms().flat_map(|axioms| axioms.limits.iter().copied()).collect()),
            if_self: axioms().flat_map(|axioms| axioms.if_self.iter().copied()).collect(),
            is_impossible: axioms().flat_map(|axioms| &axioms.disjoint).any(|role| roles.binary_search(role).is_ok()),
            roles: roles.clone(),
        };
        self.bytes += 8 * roles.len() + 4 * edge.ranges.len() + 12 * edge.limits.len() + 2 * size_of::<Edge>();
        let id = EdgeId(self.edges.len() as u32);
        self.edges.push(edge);
        self.ids.insert(roles, id);
        id
    }
}

impl std::ops::Index<EdgeId> for Edges {
    type Output = Edge;

    fn index(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.0 as usize]
    }
}

/// The items in order, each once.
pub(crate) fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
