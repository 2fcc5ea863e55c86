//! The sets of the ordered value spaces, taken apart for linear arithmetic.

use super::facets::{Cut, Line};
use super::moment::Instants;
use super::real::{Precision, Reals};
use crate::Checker;
use crate::checker::Subset;
use crate::step_function::StepFunction;
use crate::values::MomentKind;
use crate::vocabulary::local_name;

pub(crate) enum Interval {
    /// The numbers between two cuts, of a precision from the first up to, but not at, the second.
    Numbers(Option<Cut>, Option<Cut>, Precision, Option<Precision>),
    /// The moments between two cuts that have a time zone, or those that don't.
    Moments(Option<Cut>, Option<Cut>, MomentKind, bool),
    /// The first and last rank of some doubles, or floats.
    Floats(i64, i64, bool),
}

/// `None` for other spaces than those of numbers, `xsd:date` and `xsd:dateTime`.
pub(crate) fn intervals(subset: &Subset) -> Option<Vec<Interval>> {
    let name = local_name(subset.space.datatypes.first()?);
    if let Some(numbers) = subset.downcast::<<Reals as Checker>::Set>() {
        let all = numbers.pieces().flat_map(|(lower, upper, precisions)| {
            precisions.intervals().filter(|(_, end)| *end != Some(&Precision::Places(0))).map(move |(coarsest, end)| {
                Interval::Numbers(
                    lower.cloned(),
                    upper.cloned(),
                    *coarsest.unwrap_or(&Precision::Places(0)),
                    end.copied(),
                )
            })
        });
        return Some(all.collect());
    }
    if let Some(ranks) = subset.downcast::<StepFunction<i64, bool>>() {
        let interval = |(start, end): (Option<&i64>, Option<&i64>)| {
            Interval::Floats(*start.unwrap_or(&i64::MIN), end.unwrap_or(&i64::MAX) - 1, name == "double")
        };
        return Some(ranks.intervals().map(interval).collect());
    }
    let Instants { zoned, local } = subset.downcast()?;
    let kind = [MomentKind::Date, MomentKind::DateTime].into_iter().find(|kind| kind.name() == name)?;
    let of = |line: &Line, zoned| -> Vec<_> {
        line.intervals().map(|(lower, upper)| Interval::Moments(lower.cloned(), upper.cloned(), kind, zoned)).collect()
    };
    Some(of(local, false).into_iter().chain(of(zoned, true)).collect())
}
