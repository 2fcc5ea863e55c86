//! Keys: named members of a class that agree on all its key properties are the same.

use super::agenda::Task;
use super::facts::FactId;
use super::graph::{Edge, Kind, NodeId};
use super::search::Decision;
use super::{Step, Stop, Tableau};
use crate::rules::RoleId;

/// More values than a model has nodes. A variable with so many can differ from all others.
const PLENTY: u64 = 1 << 30;

enum Agreement {
    Shared([FactId; 2]),
    /// These two data values may or may not be equal.
    Possible(Edge, Edge),
    Absent,
}

impl Tableau {
    pub(super) fn recheck_keys(&mut self, node: NodeId, role: RoleId) {
        if self.nodes[node].kind == Kind::Named {
            for (id, key) in (0..).zip(&self.rules.keys) {
                if key.roles.iter().any(|&sup| self.rules.roles.is_sub(role, sup)) {
                    self.agenda.keys.push_once((node, id));
                }
            }
        }
    }

    pub(super) fn apply_key(&mut self, (node, key): Task) -> Step {
        let (of, roles) = (self.rules.keys[key as usize].of, self.rules.keys[key as usize].roles.clone());
        let Some(member) = self.nodes[node].concepts.get(of).filter(|_| self.nodes[node].is_alive()) else {
            return Ok(());
        };
        'others: for other in self.key_candidates(node, &roles)? {
            self.tick()?;
            let is_rival = other != node && self.nodes[other].kind == Kind::Named && self.nodes[other].is_alive();
            let Some(also) = self.nodes[other].concepts.get(of).filter(|_| is_rival) else { continue };
            let mut reasons = vec![member, also];
            let mut open = None;
            for &role in &roles {
                match self.agreement(node, other, role)? {
                    Agreement::Shared(because) => reasons.extend(because),
                    Agreement::Possible(first, second) => open = Some((first, second)),
                    Agreement::Absent => continue 'others,
                }
            }
            self.agenda.keys.put_back();
            return match open {
                Some((first, second)) => {
                    let context = self.facts.both(first.fact, second.fact);
                    self.decide(Decision::Different(first.to, second.to), context)
                }
                None => {
                    let reason = self.facts.all(reasons);
                    self.merge(node, other, reason)
                }
            };
        }
        Ok(())
    }

    fn key_values(&self, node: NodeId, role: RoleId) -> Vec<Edge> {
        let edges = self.nodes.edges(node).filter(|edge| self.rules.roles.is_sub(edge.role, role));
        edges.filter(|edge| self.nodes[edge.to].kind <= Kind::Named).collect()
    }

    /// Whether a data value might be forced to equal one at another node.
    fn is_tight(&mut self, node: NodeId) -> Result<bool, Stop> {
        Ok(self.nodes[node].kind == Kind::Variable && !self.has_room(node, PLENTY)?)
    }

    /// The nodes that may agree with this one, found through its most selective key property.
    fn key_candidates(&mut self, node: NodeId, roles: &[RoleId]) -> Result<Vec<NodeId>, Stop> {
        let mut best: Option<(usize, Vec<Edge>)> = None;
        for &role in roles {
            let values = self.key_values(node, role);
            let mut reach = values.iter().map(|edge| self.nodes[edge.to].edges.len()).sum();
            for edge in &values {
                if self.is_tight(edge.to)? {
                    self.tight_owners.insert(node);
                    reach = usize::MAX;
                }
            }
            if reach < best.as_ref().map_or(usize::MAX, |best| best.0) {
                best = Some((reach, values));
            }
        }
        Ok(match best {
            Some((_, values)) => {
                let sharers = values.iter().flat_map(|edge| self.nodes.edges(edge.to)).map(|edge| edge.to);
                sharers.chain(self.tight_owners.iter().copied().filter(|owner| owner.0 < self.nodes.len())).collect()
            }
            None => self.anchored.iter().flatten().copied().collect(),
        })
    }

    fn agreement(&mut self, node: NodeId, other: NodeId, role: RoleId) -> Result<Agreement, Stop> {
        let (ours, theirs) = (self.key_values(node, role), self.key_values(other, role));
        let mut agreement = Agreement::Absent;
        for &first in &ours {
            for &second in &theirs {
                self.tick()?;
                if first.to == second.to {
                    return Ok(Agreement::Shared([first.fact, second.fact]));
                }
                if self.difference(first.to, second.to).is_none()
                    && self.is_bound(first.to)?
                    && self.is_bound(second.to)?
                {
                    agreement = Agreement::Possible(first, second);
                }
            }
        }
        Ok(agreement)
    }

    fn is_bound(&mut self, node: NodeId) -> Result<bool, Stop> {
        Ok(self.nodes[node].kind == Kind::Constant || self.is_tight(node)?)
    }
}
