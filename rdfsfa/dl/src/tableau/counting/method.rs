//! Which of the two ways of counting a node's restrictions get.

use crate::Counting;
use crate::rules::NumberRestriction;
use crate::tableau::extension::ExtensionManager;
use crate::tableau::ids::{FactId, NodeId};
use crate::tableau::interrupt::Interrupt;
use crate::tableau::node::Kind;
use crate::tableau::side_conditions::SideCondition;
use rdfsfa_clauses::RoleId;

/// From this many successors on, arithmetic is quicker than merging.
const MANY: u64 = 8;

/// Whether the role leads to data values, unless it leads to tuples or from them.
pub(super) fn sort_of(extension: &ExtensionManager, role: RoleId) -> Option<bool> {
    let tuples = &extension.rules.tuples;
    (!tuples.columns.contains_key(&role) && !tuples.positions.contains(&role))
        .then(|| extension.rules.roles.is_data(role))
}

/// Whether the node's neighbours by the role are counted by arithmetic. If so, that is put on the agenda.
#[inline]
pub(super) fn defers_to_algebraic(extension: &mut ExtensionManager, node: NodeId, role: RoleId) -> bool {
    let does = extension.conditions.are_used()
        && sort_of(extension, role)
            .is_some_and(|is_data| extension.is_algebraic(node, is_data) && can_copy(extension, node, is_data));
    if does {
        extension.agenda.counts.push_once(node);
    }
    does
}

/// Turns to arithmetic if that is worth it for so many successors, and says whether it did.
pub(super) fn switches_to_algebraic(
    extension: &mut ExtensionManager,
    node: NodeId,
    role: RoleId,
    successors: u64,
) -> Result<bool, Interrupt> {
    let is_worth_it = match extension.rules.optimisations.counting {
        Counting::Automatic => successors >= MANY,
        Counting::Arithmetic => true,
        Counting::Merging => false,
    };
    match is_worth_it.then(|| sort_of(extension, role)).flatten().filter(|&is_data| can_copy(extension, node, is_data))
    {
        Some(is_data) => extension.impose(node, SideCondition::Algebraic { is_data }, FactId::GIVEN).map(|()| true),
        None => Ok(false),
    }
}

/// Whether successors can be copied and dropped without any effect but on the node's own number restrictions.
pub(super) fn can_copy(extension: &ExtensionManager, node: NodeId, is_data: bool) -> bool {
    let is_own = |value: NodeId| {
        extension.graph[value].term.is_none()
            && extension.graph.edges(value).all(|edge| edge.to == node)
            && !extension.graph.subjects.iter().any(|&(_, subject)| extension.graph.trace(subject).0 == value)
    };
    let has_key = || {
        let mut roles = extension.rules.keys.iter().flat_map(|key| &key.roles);
        extension.graph[node].kind == Kind::Named && roles.any(|&role| extension.rules.roles.is_data(role))
    };
    let mut variables =
        extension.graph.edges(node).map(|edge| edge.to).filter(|&to| extension.graph[to].kind == Kind::Variable);
    extension.rules.tuples.steps.is_empty() && (!is_data || !has_key() && variables.all(is_own))
}

/// Puts the node's restrictions on data back on the agenda of the ≥-rule and the ≤-rule.
pub(super) fn return_to_merging(extension: &mut ExtensionManager, node: NodeId) {
    let rules = &extension.rules;
    for triggers in extension.graph[node].concepts.keys().map(|concept| rules.on(concept)) {
        let on_data = |bounds: &[NumberRestriction], rule: u32| rules.roles.is_data(bounds[rule as usize].role);
        triggers
            .at_least
            .iter()
            .filter(|&&rule| on_data(&rules.at_least, rule))
            .for_each(|&rule| extension.agenda.at_least.push_once((node, rule)));
        triggers
            .at_most
            .iter()
            .filter(|&&rule| on_data(&rules.at_most, rule))
            .for_each(|&rule| extension.agenda.at_most.push_once((node, rule)));
    }
}
