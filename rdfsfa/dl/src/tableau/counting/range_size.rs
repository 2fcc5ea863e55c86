//! Whether the data ranges have as many values as a solution of the inequations needs.

use super::inequations::Inequations;
use crate::tableau::extension::ExtensionManager;
use crate::tableau::ids::NodeId;
use crate::tableau::interrupt::Interrupt;
use crate::tableau::values;
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{DataRange, Problem, Verdict};

/// A range in which the proxies, with so many copies each, need more values than it has, and how many it has.
pub(super) fn overfull_range(
    extension: &mut ExtensionManager,
    system: &Inequations,
    counts: &[u64],
) -> Result<Option<(Concept, u64)>, Interrupt> {
    let constants = system.singles.iter().filter_map(|single| values::constant(extension, single.node).cloned());
    let unnamed = extension.rules.range(&DataRange::OneOf(constants.collect()).complement())?;
    let used = system.proxies.iter().zip(counts).filter(|(_, count)| **count > 0);
    let mut proxies: Vec<_> = used.map(|(proxy, &count)| (proxy.node, count)).collect();
    if can_differ(extension, &proxies, unnamed)? {
        return Ok(None);
    }
    // By Hall's theorem, a least set that cannot all differ has too few values in the union of its ranges.
    for at in (0..proxies.len()).rev() {
        let left_out = proxies.remove(at);
        if can_differ(extension, &proxies, unnamed)? {
            proxies.insert(at, left_out);
        }
    }
    let written = |&(proxy, _): &(NodeId, u64)| {
        DataRange::IntersectionOf(
            values::ranges(extension, proxy).iter().map(|range| extension.rules.written[range].clone()).collect(),
        )
    };
    let range = extension.rules.range(&DataRange::UnionOf(proxies.iter().map(written).collect()))?;
    let named = system
        .singles
        .iter()
        .filter(|single| values::holds_of_constant(extension, single.node, range) == Some(true))
        .count();
    let (mut size, mut too_many) =
        (0, proxies.iter().fold(named as u64, |total, (_, count)| total.saturating_add(*count)));
    if has_values(extension, &[(vec![range], too_many)])? {
        return Err(Undecided::Unsupported(
            "the values of a datatype that is not fully known cannot be counted".to_owned(),
        )
        .into());
    }
    while too_many - size > 1 {
        let middle = size.midpoint(too_many);
        *(if has_values(extension, &[(vec![range], middle)])? { &mut size } else { &mut too_many }) = middle;
    }
    Ok(Some((range, size)))
}

fn can_differ(extension: &ExtensionManager, proxies: &[(NodeId, u64)], within: Concept) -> Result<bool, Undecided> {
    let with_ranges =
        |&(proxy, count): &(NodeId, u64)| ([values::ranges(extension, proxy), vec![within]].concat(), count);
    has_values(extension, &proxies.iter().map(with_ranges).collect::<Vec<_>>())
}

/// Whether each list of ranges has so many values, all different.
fn has_values(extension: &ExtensionManager, wanted: &[(Vec<Concept>, u64)]) -> Result<bool, Undecided> {
    let variables = wanted.iter().map(|(ranges, count)| values::variable(extension, ranges, *count)).collect();
    let different = (0..wanted.len()).flat_map(|second| (0..second).map(move |first| (first, second))).collect();
    Ok(extension.rules.datatypes.solve(&Problem { variables, different }, &extension.budget)? == Verdict::Satisfiable)
}
