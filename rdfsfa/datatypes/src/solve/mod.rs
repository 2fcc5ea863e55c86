//! Satisfiability of constraints on data values.

use crate::{DataRange, Datatypes, RangeError, ValueSet};
use rdfsfa_budget::{Budget, Undecided};

/// A conjunction of constraints on data values.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub variables: Vec<Variable>,
    /// Pairs of indices into `variables`: every value of one differs from every value of the other.
    pub different: Vec<(usize, usize)>,
}

/// Stands for `count` pairwise different values, each of which meets all the constraints.
#[derive(Clone, Debug)]
pub struct Variable {
    pub constraints: Vec<Constraint>,
    pub count: u64,
}

/// A value is in the set or, if `negated`, is any other data value.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub set: ValueSet,
    pub negated: bool,
}

/// The answer to a [`Problem`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Satisfiable,
    /// These constraints, each as the index of its variable and its index there, can't all hold, given the counts of
    /// their variables and the differences among those.
    Clash {
        culprits: Vec<(usize, usize)>,
    },
}

impl Datatypes {
    /// Whether the variables can be given values, for some meaning of the unknown datatypes and their literals.
    pub fn solve(&self, _problem: &Problem, _budget: &Budget) -> Result<Verdict, Undecided> {
        Err(Undecided::Unsupported("constraints on data values are not solved yet".into()))
    }

    /// Whether the range can hold a value. A malformed range is undecided; [`Datatypes::compile`] tells them apart.
    pub fn is_satisfiable(&self, range: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        self.share_a_value(&[(range, false)], budget)
    }

    /// Whether every value of `narrow` is sure to be in `wide`.
    pub fn is_subsumed_by(&self, narrow: &DataRange, wide: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        Ok(!self.share_a_value(&[(narrow, false), (wide, true)], budget)?)
    }

    /// Whether the ranges are sure to have no value in common.
    pub fn is_disjoint(&self, left: &DataRange, right: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        Ok(!self.share_a_value(&[(left, false), (right, false)], budget)?)
    }

    fn share_a_value(&self, ranges: &[(&DataRange, bool)], budget: &Budget) -> Result<bool, Undecided> {
        let constrain = |&(range, negated): &(&DataRange, bool)| match self.compile(range) {
            Ok(set) => Ok(Constraint { set, negated }),
            Err(RangeError::Limit(reason)) => Err(Undecided::Limit(reason)),
            Err(error) => Err(Undecided::Unsupported(error.to_string())),
        };
        let variable = Variable { constraints: ranges.iter().map(constrain).collect::<Result<_, _>>()?, count: 1 };
        Ok(self.solve(&Problem { variables: vec![variable], different: Vec::new() }, budget)? == Verdict::Satisfiable)
    }
}
