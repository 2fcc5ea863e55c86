//! Which roles of the hierarchy can hold in a model that is built from contexts, and so which chains can ever match.

use crate::Set;
use crate::steps::{Abort, StepCounter};
use rdfsfa_clauses::{Clause, RoleHierarchy, RoleId};
use rdfsfa_owl::Role;

#[derive(Clone, Default)]
struct Entry {
    is_outgoing: bool,
    is_live: bool,
    is_composite: bool,
}

/// Invariant: a flag that is set on a role is set on all above it.
pub(crate) struct Roles<'a> {
    /// It is closed, and has an id for each object property of the clauses.
    pub(crate) hierarchy: &'a RoleHierarchy,
    entries: Vec<Entry>,
}

impl<'a> Roles<'a> {
    pub(crate) fn new<'c>(
        hierarchy: &'a RoleHierarchy,
        clauses: impl Iterator<Item = &'c Clause>,
        counter: &mut StepCounter,
    ) -> Result<Self, Abort> {
        let mut roles = Self { hierarchy, entries: vec![Entry::default(); hierarchy.count()] };
        let (mut generated, mut limited) = (Set::default(), Set::default());
        for clause in clauses {
            counter.tick(1)?;
            match *clause {
                Clause::AtLeast { role, .. } | Clause::HasValue { role, .. } => _ = generated.insert(roles.id(role)),
                Clause::Link(property, ..) => _ = generated.insert(roles.id(Role::named(property))),
                Clause::HasSelf { role, .. } => generated.extend([roles.id(role), roles.id(role.inverse())]),
                Clause::AtMost { role, .. } => _ = limited.insert(roles.id(role)),
                Clause::Implies { .. }
                | Clause::Disjoint(_)
                | Clause::All { .. }
                | Clause::IfSelf { .. }
                | Clause::Nominal { .. }
                | Clause::DataAll { .. }
                | Clause::IfData { .. }
                | Clause::DataAtLeast { .. }
                | Clause::DataAtMost { .. }
                | Clause::DataHasValue { .. }
                | Clause::TuplesAtLeast { .. }
                | Clause::TuplesAtMost { .. }
                | Clause::IfTuple { .. }
                | Clause::SubRole { .. }
                | Clause::DisjointRoles(..)
                | Clause::SubData(..)
                | Clause::DisjointData(..)
                | Clause::Key { .. }
                | Clause::Member(..)
                | Clause::Value(..)
                | Clause::Same(..)
                | Clause::Different(_) => {}
            }
        }
        let is_countable = |role| !limited.is_empty() && hierarchy.supers(role).iter().any(|sup| limited.contains(sup));
        for role in generated {
            counter.tick(1)?;
            roles.flag(role, |entry| &mut entry.is_outgoing);
            roles.flag(role, |entry| &mut entry.is_live);
            roles.flag(role.inverse(), |entry| &mut entry.is_live);
            if is_countable(role) || is_countable(role.inverse()) {
                // Merging a successor into the predecessor turns round all the roles that merging has put on its edge.
                roles.flag(role.inverse(), |entry| &mut entry.is_outgoing);
            }
        }
        roles.admit_chains(counter)?;
        Ok(roles)
    }

    fn admit_chains(&mut self, counter: &mut StepCounter) -> Result<(), Abort> {
        let mut waiting: Vec<_> = self.hierarchy.inclusions().filter(|(chain, _)| chain.len() > 1).collect();
        loop {
            counter.tick(waiting.len())?;
            let ready: Vec<_> = waiting.extract_if(.., |(chain, _)| self.can_match(chain)).collect();
            if ready.is_empty() {
                return Ok(());
            }
            for (_, of) in ready {
                self.flag(of, |entry| &mut entry.is_live);
                self.flag(of, |entry| &mut entry.is_composite);
            }
        }
    }

    /// Sets a flag on a role and on all above it.
    fn flag(&mut self, role: RoleId, flag: fn(&mut Entry) -> &mut bool) {
        let mut stack = vec![role];
        while let Some(role) = stack.pop() {
            if !std::mem::replace(flag(&mut self.entries[role.index()]), true) {
                stack.extend(self.hierarchy.parents(role));
            }
        }
    }

    pub(crate) fn id(&self, role: Role) -> RoleId {
        self.hierarchy.find(role).expect("the hierarchy is that of the clauses")
    }

    pub(crate) fn can_match(&self, word: &[RoleId]) -> bool {
        word.iter().all(|&role| self.is_live(role))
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
