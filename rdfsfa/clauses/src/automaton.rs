//! The automaton for the paths that imply a role, after Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ"
//! (2006).
//!
//! It is kept nested, since written out it can have exponentially many states. An engine unfolds the states that its
//! edges reach, as concepts.

use crate::RoleId;
use foldhash::HashSet;

/// The paths of a role R are `prefix* (R | chain | part) suffix*`, repeated if R is transitive. Each other role in
/// these stands for the paths of its own automaton.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct RoleAutomaton {
    /// R ∘ R ⊑ R.
    pub is_transitive: bool,
    /// Each w with w ∘ R ⊑ R.
    pub prefixes: Vec<Vec<RoleId>>,
    /// Each w with R ∘ w ⊑ R.
    pub suffixes: Vec<Vec<RoleId>>,
    /// Each other w of several roles with w ⊑ R.
    pub chains: Vec<Vec<RoleId>>,
    /// The highest roles strictly below R whose chains add paths.
    pub parts: Vec<RoleId>,
}

impl RoleAutomaton {
    /// `below` gives a role and all below it, sorted, and `words` what is directly included in it. All roles here are
    /// the representatives of their equivalents.
    pub(crate) fn new<'a>(
        role: RoleId,
        below: impl Fn(RoleId) -> Vec<RoleId>,
        words: impl Fn(RoleId) -> &'a [Vec<RoleId>],
    ) -> Self {
        let (subs, is_transitive) = (below(role), words(role).iter().any(|word| word[..] == [role, role]));
        // Transitivity already joins any roles below R.
        let adds_paths = |word: &Vec<RoleId>| {
            word.len() > 1 && (!is_transitive || word.iter().any(|step| subs.binary_search(step).is_err()))
        };
        let mut automaton = Self { is_transitive, ..Self::default() };
        for word in words(role).iter().filter(|word| adds_paths(word)) {
            match &word[..] {
                [first, rest @ ..] if *first == role => automaton.suffixes.push(rest.to_vec()),
                [rest @ .., last] if *last == role => automaton.prefixes.push(rest.to_vec()),
                _ => automaton.chains.push(word.clone()),
            }
        }
        let mut covered = HashSet::default();
        for &part in subs.iter().filter(|&&sub| sub != role) {
            if words(part).iter().any(adds_paths) && !covered.contains(&part) {
                let within = below(part);
                automaton.parts.retain(|other| within.binary_search(other).is_err());
                automaton.parts.push(part);
                covered.extend(within);
            }
        }
        automaton
    }
}
