//! Paths: an element has an edge to each value that a path leads to, so its comparisons are among its own values.

use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::Step;
use super::node::{Edge, Kind};
use crate::rules::PathStep;

/// Path rule: R(x, y), P(y, v) → (R ∘ P)(x, v), for a new edge of either sort.
pub(super) fn follow_paths(extension: &mut ExtensionManager, from: NodeId, edge: Edge) {
    for index in 0..extension.rules.tuples.steps.len() {
        let PathStep { role, rest, whole } = extension.rules.tuples.steps[index];
        let (is_first, is_rest) =
            (extension.rules.roles.is_sub(edge.role, role), extension.rules.roles.is_sub(edge.role, rest));
        if is_first || edge.role == whole {
            extension.agenda.paths.push_once(from);
        }
        if is_first {
            for value in extension.neighbours(edge.to, rest) {
                extension.graph.link(from, whole, value.to, [edge.fact, value.fact]);
            }
        } else if is_rest {
            for source in extension.neighbours(from, role.inverse()) {
                extension.graph.link(source.to, whole, edge.to, [source.fact, edge.fact]);
            }
        }
    }
}

/// Path ∃-rule: (R ∘ P)(x, v) → a new y with R(x, y) and P(y, v), unless x is blocked or has such a neighbour.
pub(super) fn expand_paths(extension: &mut ExtensionManager, node: NodeId) -> Step {
    if !extension.graph.is_unblocked(node) {
        return Ok(());
    }
    for index in 0..extension.rules.tuples.steps.len() {
        let PathStep { role, rest, whole } = extension.rules.tuples.steps[index];
        let sources = extension
            .neighbours(node, role)
            .into_iter()
            .filter(|edge| !extension.graph.is_blockable_non_successor(node, edge.to));
        let supplied: crate::Set<_> =
            sources.flat_map(|edge| extension.neighbours(edge.to, rest)).map(|edge| edge.to).collect();
        for value in extension.neighbours(node, whole).into_iter().filter(|value| !supplied.contains(&value.to)) {
            extension.tick()?;
            let source = extension.graph.create(Kind::Tree, Some(node), value.fact);
            let born = [extension.graph[source].born, FactId::GIVEN];
            extension.graph.link_new(node, role, source, born);
            extension.graph.link_new(source, rest, value.to, born);
        }
    }
    Ok(())
}
