//! Keys, as section 2.3.5 of the OWL 2 Direct Semantics defines them: they apply to named individuals only.

use super::agenda::Task;
use super::branching::{Branch, Branching, Decision};
use super::datatypes::DatatypeManager;
use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::Interrupt;
use super::node::{Edge, Kind};
use super::{merging, values};
use crate::Set;
use rdfsfa_clauses::RoleId;

/// More values than a model has nodes. A variable with so many can differ from all others.
const PLENTY: u64 = 1 << 30;

enum Agreement {
    Shared([FactId; 2]),
    /// These two data values may or may not be equal.
    Possible(Edge, Edge),
    Absent,
}

/// Invariant: it never forgets a node, so it may list too many, and ids that were undone.
#[derive(Default)]
pub(super) struct KeyManager {
    /// Named nodes that have had a key value with few possibilities.
    finite_owners: Set<NodeId>,
}

impl KeyManager {
    /// Key rule: A(x), A(y), and Pᵢ(x, zᵢ), Pᵢ(y, zᵢ) for each property of a key of A, with x, y and each object zᵢ
    /// named → x ≈ y. Where two data values may or may not be equal, that is a choice.
    pub(super) fn apply(
        &mut self,
        extension: &mut ExtensionManager,
        datatypes: &mut DatatypeManager,
        (node, key): Task,
    ) -> Branching {
        let (of, roles) = (extension.rules.keys[key as usize].of, extension.rules.keys[key as usize].roles.clone());
        let Some(member) = extension.graph[node].concepts.get(of).filter(|_| extension.graph[node].is_alive()) else {
            return Ok(None);
        };
        'others: for other in self.candidates(extension, datatypes, node, &roles)? {
            extension.tick()?;
            let is_candidate =
                other != node && extension.graph[other].kind == Kind::Named && extension.graph[other].is_alive();
            let Some(also) = extension.graph[other].concepts.get(of).filter(|_| is_candidate) else { continue };
            let mut reasons = vec![member, also];
            let mut open = None;
            for &role in &roles {
                match agreement(extension, datatypes, node, other, role)? {
                    Agreement::Shared(because) => reasons.extend(because),
                    Agreement::Possible(first, second) => open = Some((first, second)),
                    Agreement::Absent => continue 'others,
                }
            }
            extension.agenda.keys.put_back();
            return match open {
                Some((first, second)) => {
                    let context = extension.graph.facts.both(first.fact, second.fact);
                    Ok(Some(Branch { decision: Decision::Different(first.to, second.to), context }))
                }
                None => {
                    let reason = extension.graph.facts.all(reasons);
                    merging::merge(extension, node, other, reason).map(|()| None)
                }
            };
        }
        Ok(None)
    }

    /// The nodes that may agree with this one, found through its most selective key property.
    fn candidates(
        &mut self,
        extension: &ExtensionManager,
        datatypes: &mut DatatypeManager,
        node: NodeId,
        roles: &[RoleId],
    ) -> Result<Vec<NodeId>, Interrupt> {
        let mut best: Option<(usize, Vec<Edge>)> = None;
        for &role in roles {
            let (values, mut is_selective) = (key_values(extension, node, role), true);
            for edge in &values {
                if has_few_values(extension, datatypes, edge.to)? {
                    self.finite_owners.insert(node);
                    is_selective = false;
                }
            }
            let reach = values.iter().map(|edge| extension.graph[edge.to].edges.len()).sum();
            if is_selective && best.as_ref().is_none_or(|best| reach < best.0) {
                best = Some((reach, values));
            }
        }
        Ok(match best {
            Some((_, values)) => {
                let sharers = values.iter().flat_map(|edge| extension.graph.edges(edge.to)).map(|edge| edge.to);
                sharers
                    .chain(self.finite_owners.iter().copied().filter(|owner| *owner < extension.graph.next_node()))
                    .collect()
            }
            None => extension.graph.ground_nodes().collect(),
        })
    }
}

fn key_values(extension: &ExtensionManager, node: NodeId, role: RoleId) -> Vec<Edge> {
    let edges = extension.graph.edges(node).filter(|edge| extension.rules.roles.is_sub(edge.role, role));
    edges.filter(|edge| extension.graph[edge.to].kind <= Kind::Named).collect()
}

/// Whether a data value might be forced to equal one at another node.
fn has_few_values(
    extension: &ExtensionManager,
    datatypes: &mut DatatypeManager,
    node: NodeId,
) -> Result<bool, Interrupt> {
    Ok(extension.graph[node].kind == Kind::Variable && !datatypes.has_at_least(extension, node, PLENTY)?)
}

fn agreement(
    extension: &mut ExtensionManager,
    datatypes: &mut DatatypeManager,
    node: NodeId,
    other: NodeId,
    role: RoleId,
) -> Result<Agreement, Interrupt> {
    let (ours, theirs) = (key_values(extension, node, role), key_values(extension, other, role));
    let mut agreement = Agreement::Absent;
    for &first in &ours {
        for &second in &theirs {
            extension.tick()?;
            if first.to == second.to {
                return Ok(Agreement::Shared([first.fact, second.fact]));
            }
            if values::difference(extension, first.to, second.to).is_none()
                && is_constrained(extension, datatypes, first.to)?
                && is_constrained(extension, datatypes, second.to)?
            {
                agreement = Agreement::Possible(first, second);
            }
        }
    }
    Ok(agreement)
}

fn is_constrained(
    extension: &ExtensionManager,
    datatypes: &mut DatatypeManager,
    node: NodeId,
) -> Result<bool, Interrupt> {
    Ok(extension.graph[node].kind == Kind::Constant || has_few_values(extension, datatypes, node)?)
}
