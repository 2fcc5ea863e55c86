//! What the completion graph says of data values, tuples and inequalities, without asking a solver.

use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::node::{Edge, Kind};
use crate::Set;
use crate::rules::GroundTerm;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{Value, Variable};
use smallvec::SmallVec;

pub(super) type Places = SmallVec<[NodeId; 4]>;

pub(super) fn constant(extension: &ExtensionManager, node: NodeId) -> Option<&Value> {
    match (extension.graph[node].kind, extension.graph[node].term) {
        (Kind::Constant, Some(term)) => match &extension.rules.terms[term.0 as usize] {
            GroundTerm::Value(value) => Some(value),
            _ => None,
        },
        _ => None,
    }
}

fn satisfies(extension: &ExtensionManager, value: &Value, range: Concept) -> Option<bool> {
    let (constraint, _) = extension.rules.on(range).range.as_ref()?;
    Some(constraint.set.contains(value)? != constraint.negated)
}

/// Whether a constant or a known tuple is in a range. `None` for others, and if an unknown datatype decides.
pub(super) fn holds_of_constant(extension: &ExtensionManager, node: NodeId, range: Concept) -> Option<bool> {
    if extension.graph[node].kind == Kind::Tuple {
        holds_of_tuple(extension, node, range)
    } else {
        satisfies(extension, constant(extension, node)?, range)
    }
}

pub(super) fn may_be(extension: &ExtensionManager, node: NodeId, value: &Value) -> bool {
    extension.graph[node].concepts.keys().all(|range| satisfies(extension, value, range) != Some(false))
}

/// The data ranges of a node that still have to be solved, sorted.
pub(super) fn ranges(extension: &ExtensionManager, node: NodeId) -> Vec<Concept> {
    let is_open = |&range: &Concept| {
        extension.rules.on(range).range.is_some() && holds_of_constant(extension, node, range).is_none()
    };
    let mut ranges: Vec<_> = extension.graph[node].concepts.keys().filter(is_open).collect();
    ranges.sort_unstable();
    ranges
}

pub(super) fn variable(extension: &ExtensionManager, ranges: &[Concept], count: u64) -> Variable {
    let constraints = ranges.iter().filter_map(|&range| extension.rules.on(range).range.as_ref());
    Variable { constraints: constraints.map(|(constraint, _)| constraint.clone()).collect(), count }
}

/// The edges to a tuple's values, by position.
pub(super) fn places(extension: &ExtensionManager, tuple: NodeId) -> impl Iterator<Item = Edge> {
    extension
        .rules
        .tuples
        .positions
        .iter()
        .map_while(move |&role| extension.graph.edges(tuple).find(|edge| edge.role == role))
}

pub(super) fn values_of(extension: &ExtensionManager, tuple: NodeId) -> Places {
    places(extension, tuple).map(|edge| edge.to).collect()
}

/// The values of a tuple, if they are the same constants in every model.
fn known_tuple(extension: &ExtensionManager, tuple: NodeId) -> Option<Places> {
    let known = |edge: Edge| {
        (extension.graph[edge.to].kind == Kind::Constant && extension.graph.is_certain(edge.fact)).then_some(edge.to)
    };
    places(extension, tuple).map(known).collect()
}

/// Whether a known tuple is in an expression. `None` for other tuples, and if an unsupported predicate decides.
fn holds_of_tuple(extension: &ExtensionManager, tuple: NodeId, range: Concept) -> Option<bool> {
    let membership = extension.rules.tuples.memberships.get(&range)?;
    let values = known_tuple(extension, tuple)?
        .into_iter()
        .map(|value| constant(extension, value))
        .collect::<Option<SmallVec<[_; 4]>>>()?;
    Some(membership.set.contains(&values)? != membership.negated)
}

/// The expressions of a tuple that its values alone do not settle.
pub(super) fn open_memberships(extension: &ExtensionManager, tuple: NodeId) -> impl Iterator<Item = (Concept, FactId)> {
    let is_open = move |&(concept, _): &(Concept, FactId)| {
        extension.rules.tuples.memberships.contains_key(&concept)
            && holds_of_tuple(extension, tuple, concept) != Some(true)
    };
    extension.graph[tuple].concepts.entries().iter().copied().filter(is_open)
}

/// Why two nodes are different, if they are known to be.
pub(super) fn difference(extension: &ExtensionManager, first: NodeId, second: NodeId) -> Option<[FactId; 2]> {
    let are_known_tuples = extension.graph[first].kind == Kind::Tuple
        && known_tuple(extension, first).zip(known_tuple(extension, second)).is_some_and(|(one, other)| one != other);
    let (first, second) = (&extension.graph[first], &extension.graph[second]);
    if are_known_tuples || first.kind == Kind::Constant && second.kind == Kind::Constant {
        return Some([FactId::GIVEN; 2]);
    }
    let (few, many) = if first.groups.len() < second.groups.len() { (first, second) } else { (second, first) };
    few.groups.entries().iter().find_map(|&(group, fact)| Some([fact, many.groups.get(group)?]))
}

/// What inequalities and the tuples that `follows` admits connect to `start`. They pass through no other constant,
/// but for an unsupported predicate, which has one meaning for all tuples.
pub(super) fn connected(
    extension: &ExtensionManager,
    start: &[NodeId],
    follows: impl Fn(NodeId) -> bool,
) -> Vec<NodeId> {
    let mut found = start.to_vec();
    let (mut seen, mut seen_groups): (Set<_>, _) = (start.iter().copied().collect(), Set::default());
    let binds = |&tuple: &NodeId| {
        (extension.graph[tuple].groups.len() > 0 || open_memberships(extension, tuple).next().is_some())
            && follows(tuple)
    };
    let is_unfixed = |&tuple: &NodeId| {
        open_memberships(extension, tuple).any(|(concept, _)| !extension.rules.tuples.memberships[&concept].is_fixed)
    };
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        next += 1;
        let kind = extension.graph[node].kind;
        if next <= start.len() || kind != Kind::Constant {
            for group in extension.graph[node].groups.keys().filter(|&group| seen_groups.insert(group)) {
                found.extend(extension.graph.group_members(group).filter(|&member| seen.insert(member)));
            }
        }
        if kind == Kind::Variable && extension.rules.tuples.are_used() {
            found.extend(extension.graph.tuples_with(node).filter(binds).filter(|&tuple| seen.insert(tuple)));
        } else if kind == Kind::Tuple {
            let values = values_of(extension, node);
            found.extend(values.iter().filter(|&&value| seen.insert(value)));
            let others =
                values.iter().filter(|_| is_unfixed(&node)).flat_map(|&value| extension.graph.tuples_with(value));
            found.extend(others.filter(is_unfixed).filter(|&tuple| seen.insert(tuple)));
        }
    }
    found
}

/// Whether the model assumes nothing of an opaque literal but what is known of it.
pub(super) fn is_taken_as_written(extension: &ExtensionManager, node: NodeId) -> bool {
    let (graph, own) = (&extension.graph, &extension.graph[node]);
    let Some(GroundTerm::Value(value)) = own.term.map(|term| &extension.rules.terms[term.0 as usize]) else {
        return true;
    };
    let is_known =
        |range| extension.rules.on(range).range.is_none() || satisfies(extension, value, range) == Some(true);
    own.is_alive()
        && own.groups.len() == 0
        && own.concepts.keys().all(is_known)
        && graph.tuples_with(node).next().is_none()
        && graph.merged_into(node).iter().skip(1).all(|&other| graph[other].term.is_none())
}
