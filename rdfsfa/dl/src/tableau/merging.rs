//! The ≈-rule, with the pruning of Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description Logics" (2009).

use super::dependencies::Claim;
use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::Step;
use super::node::{Kind, Life};
use super::{reuse, values};

/// ≈-rule: x ≈ y → the later of the two, by [`Kind`] and then by age, is replaced by the other.
///
/// Its successors are pruned, and the other grows its own. Otherwise making and merging could alternate for ever.
pub(super) fn merge(extension: &mut ExtensionManager, first: NodeId, second: NodeId, reason: FactId) -> Step {
    debug_assert!(
        extension.graph[first].is_alive() && extension.graph[second].is_alive(),
        "only live nodes are merged"
    );
    debug_assert_eq!(extension.graph[first].is_value(), extension.graph[second].is_value(), "no object is a value");
    if first == second {
        return Ok(());
    }
    if let Some([one, other]) = values::difference(extension, first, second) {
        return extension.graph.clash([reason, one, other]);
    }
    let rank = |node: NodeId| (extension.graph[node].kind, extension.graph[node].owner, node);
    let keeps_first = rank(first) < rank(second);
    let (from, into) = if keeps_first { (second, first) } else { (first, second) };
    reuse::check_merge(extension, from, into, reason)?;
    let fact = extension.graph.facts.push(Claim::Merged { from, into }, [reason, FactId::GIVEN]);
    extension.graph[from].life = Life::Merged(into, fact);
    extension.graph[into].absorbed.push(from);
    extension.recheck_blocking(from);
    prune(extension, extension.graph[from].children.clone(), fact);
    drop_values(extension, from, fact);
    transfer(extension, from)
}

/// Drops the nodes and all below them.
pub(super) fn prune(extension: &mut ExtensionManager, mut todo: Vec<NodeId>, reason: FactId) {
    while let Some(node) = todo.pop() {
        if extension.graph[node].is_alive() {
            extension.graph[node].life =
                Life::Pruned(extension.graph.facts.push(Claim::Pruned(node), [reason, FactId::GIVEN]));
            extension.recheck_blocking(node);
            drop_values(extension, node, reason);
            todo.extend(&extension.graph[node].children);
        }
    }
}

/// A node that goes takes its own values along. Otherwise each would call for a successor where it ends up, and
/// that one could go the same way for ever.
fn drop_values(extension: &mut ExtensionManager, node: NodeId, reason: FactId) {
    if extension.rules.tuples.steps.is_empty() || extension.graph[node].kind != Kind::Tree {
        return;
    }
    let values =
        extension.graph.edges(node).map(|edge| edge.to).filter(|&value| extension.graph[value].owner == Some(node));
    let dropped: Vec<_> = values.flat_map(|value| extension.graph.tuples_with(value).chain([value])).collect();
    let holders: Vec<_> = dropped.iter().flat_map(|&data| extension.graph.edges(data)).map(|edge| edge.to).collect();
    prune(extension, dropped, reason);
    holders.into_iter().for_each(|holder| extension.recheck_at_least(holder, |_| true));
}

/// Gives all that is known of a merged node to the one that it has become.
pub(super) fn transfer(extension: &mut ExtensionManager, from: NodeId) -> Step {
    let (into, merged) = extension.graph.resolve(from);
    if !extension.graph[into].is_alive() {
        return Ok(());
    }
    for index in 0..extension.graph[from].concepts.len() {
        let (concept, fact) = extension.graph[from].concepts.entries()[index];
        extension.graph.add(into, concept, [fact, merged])?;
    }
    for index in 0..extension.graph[from].lacks.len() {
        let (concept, fact) = extension.graph[from].lacks.entries()[index];
        extension.graph.deny(into, concept, [fact, merged])?;
    }
    for index in 0..extension.graph[from].groups.len() {
        let (group, fact) = extension.graph[from].groups.entries()[index];
        if let Claim::InGroup { place, .. } = extension.graph.facts[fact].claim {
            extension.graph.add_to_group(into, group, place, [fact, merged])?;
        }
    }
    for index in 0..extension.graph[from].edges.len() {
        let Some(edge) = extension.graph[from].edges[index].edge() else { continue };
        let (to, moved) = extension.graph.resolve(edge.to);
        if extension.graph[to].is_alive() {
            let reason = extension.graph.facts.both(merged, moved);
            extension.graph.link(into, edge.role, to, [edge.fact, reason]);
            // Two neighbours that it counts may have become one.
            extension.recheck_at_least(to, |bound| bound.count > 1);
        }
    }
    extension.recheck_at_least(into, |bound| bound.count > 1);
    Ok(())
}
