//! What a concept passes along an edge.
//!
//! ∀R.B on a composite role R follows the [automaton](rdfsfa_clauses::RoleAutomaton) of R. Its states are concepts,
//! made when an edge first leads to them, so a large hierarchy of chains costs only where it is used.

use super::{RoleId, TableauRules};
use crate::{Map, Set};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::{Concept, RoleAutomaton};
use std::ops::Range;

/// Nested chains can need exponentially many.
const MAX_STATES_PER_STEP: usize = 100_000;

#[derive(Clone, Default)]
pub(super) struct States {
    steps: Map<(Concept, RoleId), (u32, u32)>,
    targets: Vec<Concept>,
    /// The state ∀R.B.
    before: Map<(RoleId, Concept), Concept>,
    /// The state at the end of a path for R, where B holds and the path may go on.
    after: Map<(RoleId, Concept), Concept>,
    /// For each state, the sequences of roles that lead from it back to it.
    cycles: Map<Concept, Vec<Vec<RoleId>>>,
    /// For a role, the concepts that its ranges are told to imply.
    ranges: Map<RoleId, Set<Concept>>,
}

impl TableauRules {
    /// The concepts that a node with `concept` gives to a neighbour along `edge`, as indices for [`Self::target`].
    #[inline]
    pub(crate) fn step(&mut self, concept: Concept, edge: RoleId) -> Result<Range<u32>, Undecided> {
        match self.on(concept).all[..] {
            [] => Ok(0..0),
            _ => match self.states.steps.get(&(concept, edge)) {
                Some(&(start, end)) => Ok(start..end),
                None => self.derive(concept, edge),
            },
        }
    }

    #[inline]
    pub(crate) fn target(&self, index: u32) -> Concept {
        self.states.targets[index as usize]
    }

    /// With F for the state after R, ∀R.B gives F along an edge of R; ∀S₁…∀Sₙ.F for S₁ ∘ … ∘ Sₙ ⊑ R; and
    /// ∀S₁…∀Sₙ.∀R.B for S₁ ∘ … ∘ Sₙ ∘ R ⊑ R.
    fn derive(&mut self, concept: Concept, edge: RoleId) -> Result<Range<u32>, Undecided> {
        let mut todo = self.on(concept).all.clone();
        let limit = todo.len() + MAX_STATES_PER_STEP;
        let mut seen = Set::default();
        let mut found = Vec::new();
        while let Some((role, filler)) = todo.pop() {
            let role = self.roles.representative(role);
            if !self.roles.can_begin(edge, role) || filler == Concept::THING || !seen.insert((role, filler)) {
                continue;
            }
            if seen.len() > limit {
                let reason = format!("property chains need over {MAX_STATES_PER_STEP} states to follow one link");
                return Err(Undecided::Limit(reason));
            }
            let end = self.after(role, filler);
            if self.roles.is_sub(edge, role) {
                found.push(end);
            }
            if !self.roles.is_composite(role) {
                continue;
            }
            let automaton = self.roles.automaton(role).clone();
            todo.extend(automaton.parts.iter().map(|&part| (part, end)));
            for (words, is_prefix) in [(&automaton.chains, false), (&automaton.prefixes, true)] {
                for word in words {
                    if self.roles.can_begin(edge, word[0]) {
                        let then = if is_prefix { self.along(&[role], filler) } else { end };
                        todo.push((word[0], self.along(&word[1..], then)));
                    }
                }
            }
        }
        found.retain(|&target| target != Concept::THING);
        found.sort_unstable();
        found.dedup();
        let start = self.states.targets.len() as u32;
        self.states.targets.extend(found);
        let end = self.states.targets.len() as u32;
        self.states.steps.insert((concept, edge), (start, end));
        Ok(start..end)
    }

    /// ∀S₁…∀Sₙ.`filler`.
    fn along(&mut self, word: &[RoleId], filler: Concept) -> Concept {
        word.iter().rev().fold(filler, |filler, &role| {
            let role = self.roles.representative(role);
            if filler == Concept::THING || self.holds_at_last_edge(role, filler) {
                return Concept::THING;
            }
            self.states.before.get(&(role, filler)).copied().unwrap_or_else(|| {
                let state = self.fresh();
                self.on_mut(state).all.push((role, filler));
                let automaton = self.roles.automaton(role);
                self.states.cycles.insert(state, cycles(role, automaton, &automaton.prefixes));
                self.states.before.insert((role, filler), state);
                state
            })
        })
    }

    /// The state F with F ⊑ `filler`, and F ⊑ ∀S₁…∀Sₙ.F for each R ∘ S₁ ∘ … ∘ Sₙ ⊑ R.
    fn after(&mut self, role: RoleId, filler: Concept) -> Concept {
        if !self.roles.is_composite(role) {
            return filler;
        }
        if let Some(&known) = self.states.after.get(&(role, filler)) {
            return known;
        }
        let automaton = self.roles.automaton(role);
        let cycles = cycles(role, automaton, &automaton.suffixes);
        let mut state = filler;
        if filler != Concept::NOTHING && !cycles.iter().all(|cycle| self.survives(filler, cycle)) {
            state = self.fresh();
            self.on_mut(state).implies.push(filler);
            for cycle in &cycles {
                // Going round R itself needs no second F: the first one is there at the end anyway.
                let then = if cycle[..] == [role] { filler } else { self.along(&cycle[1..], state) };
                self.on_mut(state).all.push((cycle[0], then));
            }
            self.states.cycles.insert(state, cycles);
        }
        self.states.after.insert((role, filler), state);
        state
    }

    /// Whether `state` ⊑ ∀S₁…∀Sₙ.`state` is known for the roles of `word`.
    fn survives(&mut self, state: Concept, word: &[RoleId]) -> bool {
        let covers = |cycle: &Vec<RoleId>| match cycle[..] {
            [step] => word.iter().all(|&role| self.roles.is_sub(role, step)),
            _ => {
                cycle.len() == word.len() && word.iter().zip(cycle).all(|(&role, &step)| self.roles.is_sub(role, step))
            }
        };
        self.optimisations.state_pruning
            && self.states.cycles.get(&state).is_some_and(|cycles| cycles.iter().any(covers))
            || word.last().is_some_and(|&last| self.holds_at_last_edge(last, state))
    }

    /// Whether every edge that can end a path for `role` has `concept` as a told range of its own. Then no state is
    /// needed to bring it there.
    fn holds_at_last_edge(&mut self, role: RoleId, concept: Concept) -> bool {
        if !self.optimisations.state_pruning || concept.index() >= self.clauses.concept_count() {
            return false;
        }
        let mut todo = vec![role];
        let mut seen = Set::default();
        while let Some(role) = todo.pop() {
            if seen.insert(role) {
                if !self.told_ranges(role).contains(&concept) {
                    return false;
                }
                todo.extend(self.roles.words(role).iter().filter_map(|word| word.last()));
            }
        }
        true
    }

    fn told_ranges(&mut self, role: RoleId) -> &Set<Concept> {
        self.states.ranges.entry(role).or_insert_with(|| {
            let global = self.triggers[Concept::THING.index()].all.iter();
            let mut todo: Vec<_> = global.filter(|rule| self.roles.is_sub(role, rule.0)).map(|rule| rule.1).collect();
            let mut found = Set::default();
            while let Some(concept) = todo.pop() {
                if found.insert(concept) {
                    todo.extend(&self.triggers[concept.index()].implies);
                }
            }
            found
        })
    }
}

/// The words, and the role itself if it is transitive.
fn cycles(role: RoleId, automaton: &RoleAutomaton, words: &[Vec<RoleId>]) -> Vec<Vec<RoleId>> {
    words.iter().cloned().chain(automaton.is_transitive.then(|| vec![role])).collect()
}
