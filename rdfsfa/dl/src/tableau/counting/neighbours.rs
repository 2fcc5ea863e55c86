//! The neighbours that a number restriction counts.

use crate::Map;
use crate::rules::NumberRestriction;
use crate::tableau::extension::ExtensionManager;
use crate::tableau::graph::CompletionGraph;
use crate::tableau::ids::{FactId, NodeId};
use crate::tableau::node::{EdgeSlot, Kind};

/// A neighbour that a restriction counts, and the edge and the filler that make it count.
pub(super) type Counted = (NodeId, [FactId; 2]);

pub(super) fn counted(
    extension: &ExtensionManager,
    node: NodeId,
    bound: NumberRestriction,
) -> impl Iterator<Item = Counted> {
    let edges =
        extension.graph[node].edges.iter().filter(move |edge| extension.rules.roles.is_sub(edge.role, bound.role));
    edges
        .filter_map(EdgeSlot::edge)
        .filter(|edge| extension.graph[edge.to].is_alive())
        .filter_map(move |edge| Some((edge.to, [edge.fact, extension.graph[edge.to].concepts.get(bound.filler)?])))
}

/// Whether the neighbour is the node's own successor, which the algebraic method may copy or leave out.
pub(super) fn is_proxy(graph: &CompletionGraph, node: NodeId, neighbour: NodeId) -> bool {
    graph[neighbour].kind == Kind::Variable || graph[neighbour].parent == Some(node)
}

/// The positions of the most nodes that one group, or being constants, makes pairwise different, with the reasons.
pub(super) fn largest_group(graph: &CompletionGraph, nodes: &[NodeId]) -> Vec<(usize, FactId)> {
    let mut groups = Map::<Option<u32>, Vec<_>>::default();
    for (position, &node) in nodes.iter().enumerate() {
        let constant = (graph[node].kind == Kind::Constant).then_some((None, FactId::GIVEN));
        let own = graph[node].groups.entries().iter().map(|&(group, fact)| (Some(group), fact));
        for (group, fact) in own.chain(constant) {
            groups.entry(group).or_default().push((position, fact));
        }
    }
    groups.into_values().max_by_key(Vec::len).unwrap_or_default()
}
