//! Dense role ids, the role hierarchy, and the chains that can ever match.

use crate::meter::{Meter, Stop};
use crate::{Map, Set};
use rdfsfa_clauses::Clause;
pub(crate) use rdfsfa_clauses::RoleId;
use rdfsfa_graph::TermId;
use rdfsfa_owl::Role;
use std::hash::Hash;

#[derive(Clone, Default)]
struct Entry {
    above: Vec<RoleId>,
    below: Vec<RoleId>,
    /// The chains that imply this very role and whose members are all live.
    chains: Vec<Vec<RoleId>>,
    is_outgoing: bool,
    is_live: bool,
    is_composite: bool,
}

/// Only roles that some clause mentions have an id.
#[derive(Default)]
pub(crate) struct Roles {
    ids: Map<TermId, RoleId>,
    entries: Vec<Entry>,
}

impl Roles {
    pub(crate) fn new<'a>(clauses: impl Iterator<Item = &'a Clause>, meter: &mut Meter) -> Result<Self, Stop> {
        let mut roles = Self::default();
        let (mut generated, mut limited, mut chains) = (Vec::new(), Vec::new(), Vec::new());
        for clause in clauses {
            meter.tick(1)?;
            match clause {
                Clause::AtLeast { role, .. } | Clause::HasValue { role, .. } => generated.push(roles.intern(*role)),
                Clause::Link(property, ..) => generated.push(roles.intern(Role::named(*property))),
                Clause::HasSelf { role, .. } => generated.extend([roles.intern(*role), roles.intern(role.inverse())]),
                Clause::AtMost { role, .. } => limited.push(roles.intern(*role)),
                Clause::All { role, .. } | Clause::IfSelf { role, .. } => drop(roles.intern(*role)),
                Clause::DisjointRoles(first, second) => drop([roles.intern(*first), roles.intern(*second)]),
                Clause::SubRole { chain, of } => {
                    let chain: Vec<_> = chain.iter().map(|&role| roles.intern(role)).collect();
                    let of = roles.intern(*of);
                    let mirrored = chain.iter().rev().map(|role| role.inverse()).collect();
                    chains.extend([(chain, of), (mirrored, of.inverse())]);
                }
                _ => {}
            }
        }
        for (chain, of) in chains.extract_if(.., |(chain, _)| chain.len() == 1) {
            roles.entries[chain[0].index()].above.push(of);
            roles.entries[of.index()].below.push(chain[0]);
        }
        let countable: Set<_> = roles.below(limited).into_iter().collect();
        for role in generated {
            roles.flag(role, |entry| &mut entry.is_outgoing);
            roles.flag(role, |entry| &mut entry.is_live);
            roles.flag(role.inverse(), |entry| &mut entry.is_live);
            if countable.contains(&role) || countable.contains(&role.inverse()) {
                // Merging a successor into the predecessor turns round all the roles that merging has put on its edge.
                roles.flag(role.inverse(), |entry| &mut entry.is_outgoing);
            }
        }
        roles.admit_chains(chains, meter)?;
        Ok(roles)
    }

    fn admit_chains(&mut self, mut waiting: Vec<(Vec<RoleId>, RoleId)>, meter: &mut Meter) -> Result<(), Stop> {
        loop {
            meter.tick(waiting.len())?;
            let ready: Vec<_> =
                waiting.extract_if(.., |(chain, _)| chain.iter().all(|&role| self.is_live(role))).collect();
            if ready.is_empty() {
                return Ok(());
            }
            for (chain, of) in ready {
                self.flag(of, |entry| &mut entry.is_live);
                self.flag(of, |entry| &mut entry.is_composite);
                self.entries[of.index()].chains.push(chain);
            }
        }
    }

    /// Sets a flag on a role and on all above it.
    fn flag(&mut self, role: RoleId, flag: fn(&mut Entry) -> &mut bool) {
        let mut stack = vec![role];
        while let Some(role) = stack.pop() {
            let entry = &mut self.entries[role.index()];
            if !std::mem::replace(flag(entry), true) {
                stack.extend(&entry.above);
            }
        }
    }

    fn intern(&mut self, role: Role) -> RoleId {
        self.ids.entry(role.property).or_insert_with(|| {
            self.entries.extend([Entry::default(), Entry::default()]);
            RoleId(self.entries.len() as u32 - 2)
        });
        self.id(role)
    }

    pub(crate) fn id(&self, role: Role) -> RoleId {
        RoleId(self.ids[&role.property].0 | u32::from(role.is_inverse))
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// These roles and all that they imply, sorted.
    pub(crate) fn above(&self, roles: impl IntoIterator<Item = RoleId>) -> Vec<RoleId> {
        reach(roles, |role| &self.entries[role.index()].above)
    }

    /// These roles and all that imply them, sorted.
    pub(crate) fn below(&self, roles: impl IntoIterator<Item = RoleId>) -> Vec<RoleId> {
        reach(roles, |role| &self.entries[role.index()].below)
    }

    pub(crate) fn chains(&self, role: RoleId) -> &[Vec<RoleId>] {
        &self.entries[role.index()].chains
    }

    /// Whether the role can lead from an element to a successor.
    pub(crate) fn is_outgoing(&self, role: RoleId) -> bool {
        self.entries[role.index()].is_outgoing
    }

    /// Whether the role can hold anywhere in a model that is built from contexts.
    pub(crate) fn is_live(&self, role: RoleId) -> bool {
        self.entries[role.index()].is_live
    }

    /// Whether the role can hold along a path of several edges.
    pub(crate) fn is_composite(&self, role: RoleId) -> bool {
        self.entries[role.index()].is_composite
    }
}

/// The starting points and all that steps lead to, sorted.
pub(crate) fn reach<'a, T: Copy + Ord + Hash + 'a>(
    start: impl IntoIterator<Item = T>,
    step: impl Fn(T) -> &'a [T],
) -> Vec<T> {
    let mut seen = Set::default();
    let mut found: Vec<_> = start.into_iter().filter(|&item| seen.insert(item)).collect();
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        found.extend(step(item).iter().filter(|&&item| seen.insert(item)));
        next += 1;
    }
    found.sort_unstable();
    found
}
