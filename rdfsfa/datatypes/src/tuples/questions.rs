//! Satisfiability, subsumption and disjointness of datatype expressions.

use super::{Condition, SearchContext, choices};
use crate::{Arity, DataRange, Datatypes, RangeError};
use rdfsfa_budget::{Budget, Undecided};

/// How many lengths of tuples are tried where no part of a question fixes one.
const OPEN_LENGTHS: usize = 3;

impl Datatypes {
    /// Whether the expression can hold a value or tuple. A malformed one is undecided; compiling tells them apart.
    pub fn is_satisfiable(&self, range: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        self.share_a_tuple(&[(range, false)], budget)
    }

    /// Whether every value or tuple of `narrow` is sure to be in `wide`.
    pub fn is_subsumed_by(&self, narrow: &DataRange, wide: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        Ok(!self.share_a_tuple(&[(narrow, false), (wide, true)], budget)?)
    }

    /// Whether the expressions are sure to have no value or tuple in common.
    pub fn is_disjoint(&self, left: &DataRange, right: &DataRange, budget: &Budget) -> Result<bool, Undecided> {
        Ok(!self.share_a_tuple(&[(left, false), (right, false)], budget)?)
    }

    fn share_a_tuple(&self, ranges: &[(&DataRange, bool)], budget: &Budget) -> Result<bool, Undecided> {
        let arity = ranges.iter().try_fold(Arity::AtLeast(1), |arity, (range, _)| arity.and(self.arity(range)?));
        let arity = arity.map_err(RangeError::undecided)?;
        let at_length = |length: usize| {
            let condition = |&(range, negated): &(&DataRange, bool)| {
                Ok(Condition::Tuple {
                    variables: (0..length).collect(),
                    set: self.compile_tuples(range, length)?,
                    negated,
                })
            };
            let conditions =
                ranges.iter().map(condition).collect::<Result<Vec<_>, _>>().map_err(RangeError::undecided)?;
            choices::is_satisfiable(conditions.iter(), &mut SearchContext { datatypes: self, budget, steps: 0 })
        };
        let Arity::AtLeast(least @ 2..) = arity else { return at_length(arity.least()) };
        if matches!(ranges, [(one, false), (other, true)] if one == other) {
            return Ok(false);
        }
        for length in least..least + OPEN_LENGTHS {
            if at_length(length)? {
                return Ok(true);
            }
        }
        Err(Undecided::Unsupported(format!(
            "the expressions take {arity}, and not every length can be tried; fix one with owlx:domain"
        )))
    }
}
