//! The trail: everything that the tableau holds true, in the order found, each with the facts that it rests on.
//!
//! It is an implication graph. The dependency set of a fact is not stored: it is the choices that the fact reaches.
//! Invariants: a fact's reasons are older than it, its level is the highest of theirs unless it is a choice, and a
//! reason of level 0 is written as [`FactId::GIVEN`].

use super::ids::{FactId, NodeId};
use crate::Set;
use rdfsfa_clauses::{Concept, RoleId};
use std::num::NonZeroU32;
use std::ops::Index;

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

pub(super) struct Trail(Vec<Fact>);

impl Default for Trail {
    fn default() -> Self {
        Self(vec![Fact { claim: Claim::Both, because: [FactId::GIVEN; 2], level: 0 }])
    }
}

impl Index<FactId> for Trail {
    type Output = Fact;

    #[inline]
    fn index(&self, fact: FactId) -> &Fact {
        &self.0[fact.0 as usize]
    }
}

impl Trail {
    pub(super) fn reserve(&mut self, count: usize) {
        self.0.reserve(count);
    }

    pub(super) fn len(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    pub(super) fn push(&mut self, claim: Claim, because: [FactId; 2]) -> FactId {
        debug_assert!(because.iter().all(|reason| reason.0 < self.len()), "a reason was undone");
        let levels = because.map(|fact| self[fact].level);
        let because = [0, 1].map(|side| if levels[side] == 0 { FactId::GIVEN } else { because[side] });
        self.0.push(Fact { claim, because, level: levels[0].max(levels[1]) });
        FactId(self.len() - 1)
    }

    pub(super) fn choose(&mut self, level: u32, context: FactId) -> FactId {
        debug_assert!(self[context].level < level, "a choice rests on earlier ones only");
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

    #[inline]
    pub(super) fn is_certain(&self, fact: FactId) -> bool {
        self[fact].level == 0
    }

    /// The choices that a fact rests on.
    pub(super) fn dependency_set(&self, fact: FactId) -> Vec<FactId> {
        let mut support = self.support(fact, 0);
        support.retain(|&fact| matches!(self[fact].claim, Claim::Chosen));
        support
    }

    /// Those of a clash's support that every way from its latest choice to it passes through: the unique implication
    /// points of Marques-Silva and Sakallah, "GRASP" (1999).
    pub(super) fn implication_points(&self, clash: FactId, support: &[FactId]) -> Vec<Claim> {
        let is_latest = |fact: &FactId| self[*fact].level == self[clash].level;
        let mut latest: Vec<_> = support.iter().copied().filter(is_latest).collect();
        latest.sort_unstable();
        let (mut points, mut oldest_reason) = (Vec::new(), clash);
        for fact in latest.into_iter().rev() {
            points.extend((oldest_reason == fact).then_some(self[fact].claim));
            oldest_reason = self[fact].because.into_iter().filter(is_latest).fold(oldest_reason, FactId::min);
        }
        points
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

/// The implication graph read forwards: for each fact, a linked list of those that rest directly on it.
///
/// It grows on criterion, and covers only facts of the kept model, which are never undone.
#[derive(Default)]
pub(super) struct Dependents {
    first: Vec<Option<NonZeroU32>>,
    /// For each fact and each of its two reasons, the next fact with that reason.
    next: Vec<[Option<NonZeroU32>; 2]>,
}

impl Dependents {
    /// The choices, and all facts that have one of them in their dependency set.
    pub(super) fn of(&mut self, facts: &Trail, choices: &[FactId]) -> Set<FactId> {
        let Self { first, next } = self;
        debug_assert!(first.len() <= facts.len() as usize, "a fact of the kept model was undone");
        for fact in first.len() as u32..facts.len() {
            first.push(None);
            let [one, other] = facts[FactId(fact)].because;
            let reasons = [one, if other == one { FactId::GIVEN } else { other }];
            next.push(reasons.map(|reason| std::mem::replace(&mut first[reason.0 as usize], NonZeroU32::new(fact))));
        }
        let mut found = Set::default();
        let mut todo = choices.to_vec();
        while let Some(fact) = todo.pop() {
            let mut link = if found.insert(fact) { first[fact.0 as usize] } else { None };
            while let Some(dependent) = link.map(|link| FactId(link.get())) {
                todo.push(dependent);
                link = next[dependent.0 as usize][usize::from(facts[dependent].because[0] != fact)];
            }
        }
        found
    }
}
