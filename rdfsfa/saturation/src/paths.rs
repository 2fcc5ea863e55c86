//! Universals over roles that chains imply, as universals over single edges.
//!
//! The paths that make up a role S are `before* (S | whole | part) after*`, repeated if S is transitive. Each position
//! on such a path is a [`State`], which stands for a concept. States are made on demand, as most are never reached.

use crate::roles::{RoleId, Roles};
use crate::{Map, Set};
use rdfsfa_clauses::Concept;
use std::rc::Rc;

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

/// The chains that imply a role S, by their form.
#[derive(Default)]
struct Grammar {
    /// S ∘ S ⊑ S.
    is_transitive: bool,
    /// Each w with w ∘ S ⊑ S.
    before: Vec<Vec<RoleId>>,
    /// Each w with S ∘ w ⊑ S.
    after: Vec<Vec<RoleId>>,
    /// Each other w with w ⊑ S.
    whole: Vec<Vec<RoleId>>,
    /// The highest roles strictly below S whose chains add paths.
    parts: Vec<RoleId>,
}

/// What a concept amounts to at one element.
#[derive(Default)]
pub(crate) struct Expansion {
    pub(crate) implies: Option<Concept>,
    /// Each (R, B) puts B at the other end of every single R edge.
    pub(crate) steps: Vec<(RoleId, Concept)>,
    pub(crate) is_cut_off: bool,
}

pub(crate) struct Paths {
    /// The concept of the first state. No other concept is as high.
    first: u32,
    states: Vec<(State, u32)>,
    ids: Map<State, Concept>,
    /// By role, the least role that is equivalent to it and their grammar.
    grammars: Map<RoleId, (RoleId, Rc<Grammar>)>,
}

impl Paths {
    pub(crate) fn new(first: u32) -> Self {
        Self { first, states: Vec::new(), ids: Map::default(), grammars: Map::default() }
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
                let (_, grammar) = self.grammar(roles, role);
                let mut starts: Vec<_> = grammar.after.iter().map(|word| self.word(word, state)).collect();
                starts.extend(grammar.is_transitive.then_some(State::Ahead(role, filler)));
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
            let (role, grammar) = self.grammar(roles, role);
            let goes_on = !grammar.after.is_empty() || grammar.is_transitive && !is_everywhere;
            let end = if goes_on { self.concept(State::Behind(role, filler)) } else { filler };
            expansion.steps.push((role, end));
            stack.extend(grammar.parts.iter().map(|&part| State::Ahead(part, end)));
            stack.extend(grammar.whole.iter().map(|word| self.word(word, end)));
            if !is_everywhere && !grammar.before.is_empty() {
                let again = self.concept(State::Ahead(role, filler));
                stack.extend(grammar.before.iter().map(|word| self.word(word, again)));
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

    fn grammar(&mut self, roles: &Roles, role: RoleId) -> (RoleId, Rc<Grammar>) {
        self.grammars.entry(role).or_insert_with(|| Grammar::of(roles, role)).clone()
    }
}

impl Grammar {
    fn of(roles: &Roles, role: RoleId) -> (RoleId, Rc<Self>) {
        let (above, below) = (roles.above([role]), roles.below([role]));
        let (same, lower): (Vec<_>, Vec<_>) = below.iter().partition(|role| above.binary_search(role).is_ok());
        let is_same = |role: &RoleId| same.binary_search(role).is_ok();
        let chains = || same.iter().flat_map(|&role| roles.chains(role));
        let is_transitive = chains().any(|chain| chain.len() == 2 && chain.iter().all(is_same));
        // Transitivity already joins any roles below S.
        let adds_paths = |chain: &Vec<RoleId>| !is_transitive || chain.iter().any(|r| below.binary_search(r).is_err());
        let mut grammar = Self { is_transitive, ..Self::default() };
        for chain in chains().filter(|chain| adds_paths(chain)) {
            match &chain[..] {
                [first, rest @ ..] if is_same(first) => grammar.after.push(rest.to_vec()),
                [rest @ .., last] if is_same(last) => grammar.before.push(rest.to_vec()),
                _ => grammar.whole.push(chain.clone()),
            }
        }
        let mut covered = Set::default();
        for part in lower {
            if roles.chains(part).iter().any(adds_paths) && !covered.contains(&part) {
                let within = roles.below([part]);
                grammar.parts.retain(|other| within.binary_search(other).is_err());
                grammar.parts.push(part);
                covered.extend(within);
            }
        }
        (same[0], Rc::new(grammar))
    }
}
