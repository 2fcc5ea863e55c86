//! Universals over roles that chains imply, as universals over single edges.
//!
//! Each position in the [automaton](rdfsfa_clauses::RoleAutomaton) of a role is a [`State`], which stands for a
//! concept. States are made on demand, as most are never reached, and only for the chains that can match.

use crate::roles::Roles;
use crate::{Map, Set};
use rdfsfa_clauses::{Concept, RoleId};

/// Chains that are not regular have states without end. These bounds cut them off, at the price of completeness.
const MAX_DEPTH: u32 = 24;
const MAX_STATES_AT_ONCE: usize = 4096;
const MAX_STATES: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum State {
    /// ∀S.B.
    Ahead(RoleId, Concept),
    /// B, at the end of an S path that may go on.
    Behind(RoleId, Concept),
}

/// What a concept amounts to at one element.
#[derive(Default)]
pub(crate) struct Expansion {
    pub(crate) implies: Option<Concept>,
    /// Each (R, B) puts B at the other end of every single R edge.
    pub(crate) steps: Vec<(RoleId, Concept)>,
    pub(crate) is_cut_off: bool,
}

pub(crate) struct States {
    /// The concept of the first state. No other concept is as high.
    first: u32,
    states: Vec<(State, u32)>,
    ids: Map<State, Concept>,
}

impl States {
    pub(crate) fn new(first: u32) -> Self {
        Self { first, states: Vec::new(), ids: Map::default() }
    }

    /// The steps of ∀`role`.`filler`.
    pub(crate) fn expand_all(&mut self, roles: &Roles, role: RoleId, filler: Concept) -> Expansion {
        self.flatten(roles, vec![State::Ahead(role, filler)], false)
    }

    /// The steps of ⊤ ⊑ ∀`role`.`filler`. It holds everywhere, so only the shortest path to each element matters.
    pub(crate) fn expand_range(&mut self, roles: &Roles, role: RoleId, filler: Concept) -> Expansion {
        self.flatten(roles, vec![State::Ahead(role, filler)], true)
    }

    pub(crate) fn expand_state(&mut self, roles: &Roles, state: Concept) -> Expansion {
        match self.states[(state.0 - self.first) as usize].0 {
            State::Ahead(role, filler) => self.expand_all(roles, role, filler),
            State::Behind(role, filler) => {
                let automaton = roles.hierarchy.automaton(role);
                let mut starts: Vec<_> = live(roles, &automaton.suffixes).map(|word| self.word(word, state)).collect();
                starts.extend(automaton.is_transitive.then_some(State::Ahead(role, filler)));
                Expansion { implies: Some(filler), ..self.flatten(roles, starts, false) }
            }
        }
    }

    fn flatten(&mut self, roles: &Roles, mut stack: Vec<State>, is_everywhere: bool) -> Expansion {
        let mut expansion = Expansion::default();
        let mut seen = Set::default();
        while let Some(state) = stack.pop() {
            let State::Ahead(role, filler) = state else { continue };
            if !seen.insert(state) {
                continue;
            }
            if !roles.is_composite(role) {
                expansion.steps.push((role, filler));
                continue;
            }
            if self.depth(filler) > MAX_DEPTH || seen.len() > MAX_STATES_AT_ONCE || self.states.len() > MAX_STATES {
                expansion.steps.push((role, filler));
                expansion.is_cut_off = true;
                continue;
            }
            let (role, automaton) = (roles.hierarchy.representative(role), roles.hierarchy.automaton(role));
            let goes_on =
                live(roles, &automaton.suffixes).next().is_some() || automaton.is_transitive && !is_everywhere;
            let end = if goes_on { self.concept(State::Behind(role, filler)) } else { filler };
            expansion.steps.push((role, end));
            stack.extend(
                automaton.parts.iter().filter(|&&part| roles.is_composite(part)).map(|&part| State::Ahead(part, end)),
            );
            stack.extend(live(roles, &automaton.chains).map(|word| self.word(word, end)));
            if !is_everywhere && live(roles, &automaton.prefixes).next().is_some() {
                let again = self.concept(State::Ahead(role, filler));
                stack.extend(live(roles, &automaton.prefixes).map(|word| self.word(word, again)));
            }
        }
        expansion.steps.sort_unstable();
        expansion.steps.dedup();
        expansion
    }

    /// ∀R₁.∀R₂.….B.
    fn word(&mut self, word: &[RoleId], filler: Concept) -> State {
        State::Ahead(word[0], word[1..].iter().rfold(filler, |rest, &role| self.concept(State::Ahead(role, rest))))
    }

    fn concept(&mut self, state: State) -> Concept {
        let (State::Ahead(_, filler) | State::Behind(_, filler)) = state;
        let depth = self.depth(filler) + 1;
        *self.ids.entry(state).or_insert_with(|| {
            self.states.push((state, depth));
            Concept(self.first + self.states.len() as u32 - 1)
        })
    }

    fn depth(&self, concept: Concept) -> u32 {
        concept.0.checked_sub(self.first).map_or(0, |state| self.states[state as usize].1)
    }
}

fn live<'a>(roles: &'a Roles, words: &'a [Vec<RoleId>]) -> impl Iterator<Item = &'a Vec<RoleId>> {
    words.iter().filter(|word| roles.can_match(word))
}
