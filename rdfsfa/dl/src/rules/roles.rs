//! Object and data properties, their inverses, and the inclusions among them.

use crate::components::components;
use crate::{Map, Set};
pub(crate) use rdfsfa_clauses::RoleId;
use rdfsfa_graph::TermId;
use rdfsfa_owl::Role;
use std::cell::OnceCell;

#[derive(Default)]
struct Entry {
    is_data: bool,
    parents: Vec<RoleId>,
    supers: OnceCell<Vec<RoleId>>,
    disjoint: Vec<RoleId>,
    is_composite: bool,
    /// The one of its equivalent roles that holds their `words`, if there are several.
    leader: Option<RoleId>,
    /// The chains and the composite roles that are directly included in it, written with leaders.
    words: Vec<Vec<RoleId>>,
    /// The composite roles whose paths can begin with an edge of this one, sorted.
    begins: OnceCell<Vec<RoleId>>,
    /// The roles with a word that can begin with this one.
    opens: Vec<RoleId>,
}

#[derive(Default)]
pub(crate) struct Roles {
    ids: Map<(TermId, bool), RoleId>,
    entries: Vec<Entry>,
    /// Each with its mirror image right after it.
    inclusions: Vec<(Vec<RoleId>, RoleId)>,
}

impl Roles {
    pub(crate) fn object(&mut self, role: Role) -> RoleId {
        let id = self.named(role.property, false);
        if role.is_inverse { id.inverse() } else { id }
    }

    pub(crate) fn data(&mut self, property: TermId) -> RoleId {
        self.named(property, true)
    }

    pub(crate) fn knows(&self, property: TermId, is_data: bool) -> bool {
        self.ids.contains_key(&(property, is_data))
    }

    fn named(&mut self, property: TermId, is_data: bool) -> RoleId {
        self.ids.get(&(property, is_data)).copied().unwrap_or_else(|| {
            let id = self.fresh(is_data, None);
            self.ids.insert((property, is_data), id);
            id
        })
    }

    pub(crate) fn fresh(&mut self, is_data: bool, parent: Option<RoleId>) -> RoleId {
        for parent in [parent, parent.map(RoleId::inverse)] {
            self.entries.push(Entry { is_data, parents: parent.into_iter().collect(), ..Entry::default() });
        }
        RoleId(self.entries.len() as u32 - 2)
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_data(&self, role: RoleId) -> bool {
        self.entries[role.index()].is_data
    }

    /// Whether a path of several edges can make it hold.
    pub(crate) fn is_composite(&self, role: RoleId) -> bool {
        self.entries[role.index()].is_composite
    }

    pub(crate) fn include(&mut self, chain: Vec<RoleId>, sup: RoleId) {
        let mirror = chain.iter().rev().map(|role| role.inverse()).collect();
        for (chain, sup) in [(chain, sup), (mirror, sup.inverse())] {
            if let [sub] = chain[..] {
                self.entries[sub.index()].parents.push(sup);
            }
            self.inclusions.push((chain, sup));
        }
    }

    pub(crate) fn separate(&mut self, first: RoleId, second: RoleId) {
        for (one, other) in [(first, second), (second, first)] {
            self.entries[one.index()].disjoint.push(other);
            self.entries[one.inverse().index()].disjoint.push(other.inverse());
        }
    }

    /// The roles that may not hold beside an edge of this one.
    pub(crate) fn rivals(&self, role: RoleId) -> impl Iterator<Item = RoleId> {
        self.supers(role).iter().flat_map(|sup| &self.entries[sup.index()].disjoint).copied()
    }

    /// Works out the composite roles and their words, after the last call of `include`.
    pub(crate) fn close(&mut self) {
        let parents: Vec<Vec<_>> =
            self.entries.iter().map(|entry| entry.parents.iter().map(|parent| parent.0).collect()).collect();
        let mut leaders = Map::default();
        for (index, component) in components(&parents).into_iter().enumerate() {
            self.entries[index].leader = Some(*leaders.entry(component).or_insert(RoleId(index as u32)));
        }
        let implied = self.inclusions.iter().filter(|(chain, _)| chain.len() > 1).map(|&(_, sup)| sup);
        for role in self.closure(implied, |entry| entry.parents.clone()) {
            self.entries[role.index()].is_composite = true;
        }
        let mut seen = Set::default();
        for (word, sup) in self.inclusions().collect::<Vec<_>>() {
            if (word.len() > 1 || word[0] != sup && self.is_composite(word[0])) && seen.insert((word.clone(), sup)) {
                self.entries[word[0].index()].opens.push(sup);
                self.entries[sup.index()].words.push(word);
            }
        }
    }

    /// The inclusions written with leaders. Those at 2n and 2n + 1 come from call n of `include`.
    pub(crate) fn inclusions(&self) -> impl Iterator<Item = (Vec<RoleId>, RoleId)> {
        let led = |chain: &[RoleId]| chain.iter().map(|&role| self.leader(role)).collect();
        self.inclusions.iter().map(move |(chain, sup)| (led(chain), self.leader(*sup)))
    }

    /// The calls of `include` whose chains lie on a cycle that makes the set of paths irregular.
    pub(crate) fn irregular(&self) -> Vec<usize> {
        let mut needs = vec![Vec::new(); self.count()];
        for (word, sup) in self.inclusions() {
            needs[sup.index()].extend(inner(&word, sup).iter().map(|role| role.0));
        }
        let component = components(&needs);
        let is_cyclic = |word: &[RoleId], sup: RoleId| {
            word.len() > 1 && inner(word, sup).iter().any(|role| component[role.index()] == component[sup.index()])
        };
        let calls = self.inclusions().step_by(2).enumerate();
        calls.filter(|(_, (word, sup))| is_cyclic(word, *sup)).map(|(call, _)| call).collect()
    }

    pub(crate) fn leader(&self, role: RoleId) -> RoleId {
        self.entries[role.index()].leader.unwrap_or(role)
    }

    pub(crate) fn words(&self, role: RoleId) -> &[Vec<RoleId>] {
        &self.entries[self.leader(role).index()].words
    }

    /// The role and all that include it, sorted.
    pub(crate) fn supers(&self, role: RoleId) -> &[RoleId] {
        self.entries[role.index()].supers.get_or_init(|| self.closure([role], |entry| entry.parents.clone()))
    }

    #[inline]
    pub(crate) fn is_sub(&self, sub: RoleId, sup: RoleId) -> bool {
        sub == sup || self.supers(sub).binary_search(&sup).is_ok()
    }

    /// Whether an edge can be the first of a path for `role`.
    pub(crate) fn can_begin(&self, edge: RoleId, role: RoleId) -> bool {
        let begun = || self.closure([edge], |entry| [&entry.parents[..], &entry.opens].concat());
        self.entries[edge.index()].begins.get_or_init(begun).binary_search(&role).is_ok()
    }

    /// The roles that the paths for `role` are made of, sorted. An edge counts if it is included in one.
    pub(crate) fn alphabet(&self, role: RoleId) -> Vec<RoleId> {
        self.closure([self.leader(role)], |entry| entry.words.concat())
    }

    fn closure(&self, start: impl IntoIterator<Item = RoleId>, next: impl Fn(&Entry) -> Vec<RoleId>) -> Vec<RoleId> {
        let mut todo: Vec<_> = start.into_iter().collect();
        let mut found = Set::default();
        while let Some(role) = todo.pop() {
            if found.insert(role) {
                todo.extend(next(&self.entries[role.index()]));
            }
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_unstable();
        found
    }
}

/// The part of a word that must lie strictly lower than the role that it implies.
pub(crate) fn inner(word: &[RoleId], sup: RoleId) -> &[RoleId] {
    match word {
        [first, last] if *first == sup && *last == sup => &[],
        [first, rest @ ..] if *first == sup => rest,
        [rest @ .., last] if *last == sup => rest,
        _ => word,
    }
}
