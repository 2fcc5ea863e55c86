//! Everything that the tableau holds true, in the order found, each with the facts that it rests on.

use super::graph::NodeId;
use crate::Set;
use crate::rules::RoleId;
use rdfsfa_clauses::Concept;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FactId(pub(super) u32);

impl FactId {
    /// Stands for any reason that involves no choice.
    pub(super) const GIVEN: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Claim {
    /// Only that its reasons hold.
    Both,
    /// A choice was made. What was chosen rests on this.
    Chosen,
    Exists(NodeId),
    Has(NodeId, Concept),
    Lacks(NodeId, Concept),
    Edge(NodeId, RoleId, NodeId),
    /// The node has this place in a group of pairwise different ones.
    InGroup {
        node: NodeId,
        place: u32,
    },
    Merged {
        from: NodeId,
        into: NodeId,
    },
    /// The node is gone because an ancestor was merged.
    Pruned(NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub(super) claim: Claim,
    pub(super) because: [FactId; 2],
    /// The latest choice that it rests on, counted from 1.
    pub(super) level: u32,
}

pub(super) struct Facts(Vec<Fact>);

impl Default for Facts {
    fn default() -> Self {
        Self(vec![Fact { claim: Claim::Both, because: [FactId::GIVEN; 2], level: 0 }])
    }
}

impl Index<FactId> for Facts {
    type Output = Fact;

    #[inline]
    fn index(&self, fact: FactId) -> &Fact {
        &self.0[fact.0 as usize]
    }
}

impl Facts {
    pub(super) fn len(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    pub(super) fn push(&mut self, claim: Claim, because: [FactId; 2]) -> FactId {
        let levels = because.map(|fact| self[fact].level);
        let because = [0, 1].map(|side| if levels[side] == 0 { FactId::GIVEN } else { because[side] });
        self.0.push(Fact { claim, because, level: levels[0].max(levels[1]) });
        FactId(self.len() - 1)
    }

    pub(super) fn choose(&mut self, level: u32, context: FactId) -> FactId {
        self.0.push(Fact { claim: Claim::Chosen, because: [context, FactId::GIVEN], level });
        FactId(self.len() - 1)
    }

    pub(super) fn pop_above(&mut self, len: u32) -> Option<Claim> {
        if self.len() > len { self.0.pop().map(|fact| fact.claim) } else { None }
    }

    /// A reason that rests on both.
    #[inline]
    pub(super) fn both(&mut self, first: FactId, second: FactId) -> FactId {
        if self[first].level == 0 || first == second {
            second
        } else if self[second].level == 0 {
            first
        } else {
            self.push(Claim::Both, [first, second])
        }
    }

    pub(super) fn all(&mut self, reasons: impl IntoIterator<Item = FactId>) -> FactId {
        reasons.into_iter().fold(FactId::GIVEN, |all, reason| self.both(all, reason))
    }

    /// The uncertain facts that `start` rests on, itself included, without looking behind those older than `limit`.
    pub(super) fn support(&self, start: FactId, limit: u32) -> Vec<FactId> {
        let mut seen = Set::default();
        let mut found = Vec::new();
        let mut todo = vec![start];
        while let Some(fact) = todo.pop() {
            if self[fact].level > 0 && seen.insert(fact) {
                found.push(fact);
                if fact.0 >= limit {
                    todo.extend(self[fact].because);
                }
            }
        }
        found
    }
}
