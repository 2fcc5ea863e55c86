//! Satisfiability of conditions on tuples of data values.
//!
//! The solver splits a problem into independent parts. For each, `choices` picks among the disjuncts, `conjunction`
//! hands what is unary to [`Datatypes::solve`], and `search` finds values for the variables that predicates relate.

mod cells;
mod choices;
mod conjunction;
mod encode;
mod grid;
mod questions;
mod search;

use crate::equivalence::representatives;
use crate::solve::shrink;
use crate::{Datatypes, TupleSet, Value, ValueSet};
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};

/// The limit on the cases that one part of a problem splits into.
const MAX_STEPS: usize = 50_000;
/// The cases that are spent on narrowing a clash. Past them the culprits are still right, but may not be minimal.
const CULPRIT_STEPS: usize = 1000;
/// The cache starts afresh when it holds this many conditions.
const MAX_REMEMBERED: usize = 1_000_000;

/// Something that must hold of variables. Any number names a variable, and two variables may have one value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// The variable has this value.
    Is(usize, Value),
    /// The variable's value is in the set or, if `negated`, is any other.
    Member { variable: usize, set: ValueSet, negated: bool },
    /// The tuple is in the set or, if `negated`, is any other.
    Tuple { variables: Vec<usize>, set: TupleSet, negated: bool },
    /// The variables have one value.
    Same(usize, usize),
    /// The two tuples differ in at least one position. They may be single variables.
    Different(Vec<usize>, Vec<usize>),
}

impl Condition {
    fn rename(&mut self, mut name: impl FnMut(usize) -> usize) {
        let variables = match self {
            Self::Is(variable, _) | Self::Member { variable, .. } => vec![variable],
            Self::Tuple { variables, .. } => variables.iter_mut().collect(),
            Self::Same(left, right) => vec![left, right],
            Self::Different(left, right) => left.iter_mut().chain(right).collect(),
        };
        variables.into_iter().for_each(|variable| *variable = name(*variable));
    }
}

/// Copies of the conditions whose variables count up from zero, and the number of those.
fn renumbered<'a>(conditions: impl Iterator<Item = &'a Condition>) -> (Vec<Condition>, usize) {
    let mut names = HashMap::default();
    let mut conditions: Vec<_> = conditions.cloned().collect();
    for condition in &mut conditions {
        condition.rename(|variable| {
            let next = names.len();
            *names.entry(variable).or_insert(next)
        });
    }
    (conditions, names.len())
}

/// The answer of a [`TupleSolver`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TupleVerdict {
    Satisfiable,
    /// These conditions, by rising index, can't all hold. Earlier ones are preferred.
    Clash {
        culprits: Vec<usize>,
    },
}

/// Decides conjunctions of conditions. It remembers each independent part, whatever its variables are called.
#[derive(Clone, Debug)]
pub struct TupleSolver {
    datatypes: Datatypes,
    answers: HashMap<Vec<Condition>, Result<TupleVerdict, Undecided>>,
    remembered: usize,
}

impl TupleSolver {
    /// `datatypes` are those that compiled the sets.
    pub fn new(datatypes: Datatypes) -> Self {
        Self { datatypes, answers: HashMap::default(), remembered: 0 }
    }

    /// Whether the variables can be given values, for some meaning of what is unknown or unsupported.
    pub fn solve(&mut self, conditions: &[Condition], budget: &Budget) -> Result<TupleVerdict, Undecided> {
        let mut doubt = None;
        for part in independent_parts(conditions) {
            budget.check()?;
            match self.solve_part(renumbered(part.iter().map(|&index| &conditions[index])).0, budget) {
                Ok(TupleVerdict::Satisfiable) => {}
                Ok(TupleVerdict::Clash { culprits }) => {
                    return Ok(TupleVerdict::Clash { culprits: culprits.into_iter().map(|at| part[at]).collect() });
                }
                Err(reason) => doubt = Some(reason),
            }
        }
        doubt.map_or(Ok(TupleVerdict::Satisfiable), Err)
    }

    fn solve_part(&mut self, conditions: Vec<Condition>, budget: &Budget) -> Result<TupleVerdict, Undecided> {
        if let Some(answer) = self.answers.get(&conditions) {
            return answer.clone();
        }
        let context = |steps| SearchContext { datatypes: &self.datatypes, budget, steps };
        let answer = choices::is_satisfiable(conditions.iter(), &mut context(0)).map(|satisfiable| {
            if satisfiable {
                return TupleVerdict::Satisfiable;
            }
            let mut context = context(MAX_STEPS - CULPRIT_STEPS);
            let culprits = shrink((0..conditions.len()).collect(), |rest| {
                context.step().ok()?;
                Some(choices::is_satisfiable(rest.iter().map(|&at| &conditions[at]), &mut context) == Ok(false))
            });
            TupleVerdict::Clash { culprits }
        });
        if answer.is_err() {
            budget.check()?;
        }
        self.remembered += conditions.len();
        if self.remembered > MAX_REMEMBERED {
            (self.answers, self.remembered) = (HashMap::default(), conditions.len());
        }
        self.answers.insert(conditions, answer.clone());
        answer
    }
}

/// The indices of the conditions, in groups that share no variable.
fn independent_parts(conditions: &[Condition]) -> Vec<Vec<usize>> {
    let (mut linked, mut first_use) = (Vec::new(), HashMap::default());
    for (index, mut condition) in conditions.iter().cloned().enumerate() {
        condition.rename(|variable| {
            linked.push((index, *first_use.entry(variable).or_insert(index)));
            variable
        });
    }
    let mut parts = vec![Vec::new(); conditions.len()];
    representatives(conditions.len(), linked).into_iter().enumerate().for_each(|(index, part)| parts[part].push(index));
    parts.retain(|part| !part.is_empty());
    parts
}

/// What the searches on one part share.
struct SearchContext<'a> {
    datatypes: &'a Datatypes,
    budget: &'a Budget,
    steps: usize,
}

impl SearchContext<'_> {
    fn step(&mut self) -> Result<(), Undecided> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Undecided::Limit(format!("constraints between data values split into over {MAX_STEPS} cases")));
        }
        self.budget.check()
    }
}
