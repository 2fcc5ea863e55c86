//! Reading answers off a complete graph without a clash.

use super::assumption::Subject;
use super::dependencies::Claim;
use super::graph::CompletionGraph;
use super::ids::{FactId, NodeId};
use super::node::Life;
use crate::Set;
use crate::rules::GroundId;
use rdfsfa_clauses::{Concept, RoleId};

impl CompletionGraph {
    /// The node that stands for a subject in this model, and whether it does in every model.
    pub(crate) fn node_of(&self, subject: Subject) -> Option<(NodeId, bool)> {
        let (node, merges) = self.trace(self.first_node(subject)?);
        Some((node, merges.into_iter().all(|merge| self.is_certain(merge))))
    }

    /// The last node that a subject becomes without a choice. Subjects that share it are the same in every model.
    pub(crate) fn certain_node(&self, subject: Subject) -> Option<NodeId> {
        let mut node = self.first_node(subject)?;
        while let Life::Merged(into, merge) = self[node].life
            && self.is_certain(merge)
        {
            node = into;
        }
        Some(node)
    }

    /// The ground terms that a live node stands for in this model, each with whether it does in every model.
    pub(crate) fn terms_at(&self, node: NodeId) -> Vec<(GroundId, bool)> {
        let mut found = Vec::new();
        let mut todo = vec![(node, true)];
        while let Some((node, is_certain)) = todo.pop() {
            found.extend(self[node].term.map(|term| (term, is_certain)));
            for &from in &self[node].absorbed {
                if let Life::Merged(into, merge) = self[from].life
                    && into == node
                {
                    todo.push((from, is_certain && self.is_certain(merge)));
                }
            }
        }
        found
    }

    pub(crate) fn is_certain(&self, fact: FactId) -> bool {
        self.facts.is_certain(fact)
    }

    /// Whether a fact rests on no choice but through those that are proven.
    pub(crate) fn follows_from(&self, fact: FactId, proven: &Set<FactId>) -> bool {
        let (mut pending, mut seen) = (vec![fact], Set::default());
        while let Some(fact) = pending.pop() {
            if matches!(self.facts[fact].claim, Claim::Chosen) {
                return false;
            } else if !self.is_certain(fact) && !proven.contains(&fact) && seen.insert(fact) {
                pending.extend(self.facts[fact].because);
            }
        }
        true
    }

    /// The role of the edge that a fact asserts, read from one of its ends.
    pub(crate) fn role_from(&self, node: NodeId, fact: FactId) -> Option<RoleId> {
        let Claim::Edge(from, role, _) = self.facts[fact].claim else { return None };
        Some(if from == node { role } else { role.inverse() })
    }

    /// The concepts of a subject in this model, each with whether it is certain.
    pub(crate) fn concepts_of(&self, subject: Subject) -> impl Iterator<Item = (Concept, bool)> {
        self.node_of(subject).into_iter().flat_map(move |(node, is_certain)| {
            let entries = self[node].concepts.entries().iter();
            entries.map(move |&(concept, fact)| (concept, is_certain && self.is_certain(fact)))
        })
    }

    /// `None` if the subject lacks the concept in this model, and otherwise whether it has it for certain.
    pub(crate) fn membership(&self, subject: Subject, concept: Concept) -> Option<bool> {
        let (node, is_certain) = self.node_of(subject)?;
        Some(self.is_certain(self[node].concepts.get(concept)?) && is_certain)
    }

    /// The number of facts, as a starting point for [`Self::gained`].
    pub(crate) fn size(&self) -> u32 {
        self.facts.len()
    }

    /// The live nodes that got `concept` since there were `size` facts, each with whether that is certain.
    pub(crate) fn gained(&self, concept: Concept, size: u32) -> impl Iterator<Item = (NodeId, bool)> {
        (size..self.facts.len()).map(FactId).filter_map(move |fact| match self.facts[fact].claim {
            Claim::Has(node, gained) if gained == concept && self[node].is_alive() => {
                Some((node, self.is_certain(fact)))
            }
            _ => None,
        })
    }
}
