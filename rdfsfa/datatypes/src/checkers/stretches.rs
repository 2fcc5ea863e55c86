//! The sets of the ordered value spaces, taken apart for linear arithmetic.

use super::facets::{Cut, Line};
use super::moment::Instants;
use super::real::{Grain, Reals};
use crate::Checker;
use crate::checker::Subset;
use crate::steps::Steps;
use crate::values::MomentKind;
use crate::vocabulary::local_name;

pub(crate) enum Stretch {
    /// The numbers between two cuts, of a grain from the first up to, but not at, the second.
    Numbers(Option<Cut>, Option<Cut>, Grain, Option<Grain>),
    /// The moments between two cuts that have a time zone, or those that don't.
    Moments(Option<Cut>, Option<Cut>, MomentKind, bool),
    /// The first and last rank of some doubles, or floats.
    Floats(i64, i64, bool),
}

/// `None` for other spaces than those of numbers, `xsd:date` and `xsd:dateTime`.
pub(crate) fn stretches(subset: &Subset) -> Option<Vec<Stretch>> {
    let name = local_name(subset.space.datatypes.first()?);
    if let Some(numbers) = subset.downcast::<<Reals as Checker>::Set>() {
        let all = numbers.pieces().flat_map(|(lower, upper, grains)| {
            grains.intervals().filter(|(_, end)| *end != Some(&Grain::Places(0))).map(move |(coarsest, end)| {
                Stretch::Numbers(lower.cloned(), upper.cloned(), *coarsest.unwrap_or(&Grain::Places(0)), end.copied())
            })
        });
        return Some(all.collect());
    }
    if let Some(ranks) = subset.downcast::<Steps<i64, bool>>() {
        let stretch = |(start, end): (Option<&i64>, Option<&i64>)| {
            Stretch::Floats(*start.unwrap_or(&i64::MIN), end.unwrap_or(&i64::MAX) - 1, name == "double")
        };
        return Some(ranks.intervals().map(stretch).collect());
    }
    let Instants { zoned, local } = subset.downcast()?;
    let kind = [MomentKind::Date, MomentKind::DateTime].into_iter().find(|kind| kind.name() == name)?;
    let of = |line: &Line, zoned| -> Vec<_> {
        line.intervals().map(|(lower, upper)| Stretch::Moments(lower.cloned(), upper.cloned(), kind, zoned)).collect()
    };
    Some(of(local, false).into_iter().chain(of(zoned, true)).collect())
}
