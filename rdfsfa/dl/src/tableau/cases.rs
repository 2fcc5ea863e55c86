//! Reasoning by cases for many individuals at once.
//!
//! One choice can give a concept to thousands of nodes. Testing each of them would make and unmake that choice every
//! time, whereas what all its alternatives lead to is found in one pass for each.

use super::facts::{Claim, FactId};
use super::graph::{Kind, NodeId};
use super::search::Decision;
use super::{Subject, Tableau};
use crate::Set;
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;

/// The choices of one model that have been gone through, and what holds whichever way they go.
#[derive(Default)]
pub(crate) struct Cases {
    examined: Set<FactId>,
    proven: Set<(NodeId, Concept)>,
}

impl Cases {
    pub(crate) fn prove(&self, model: &Tableau, subject: Subject, concept: Concept) -> bool {
        model.node_of(subject).is_some_and(|(node, is_certain)| is_certain && self.proven.contains(&(node, concept)))
    }

    /// Goes through the disjunctions that gave the subject its concept, where they apply for certain.
    pub(crate) fn examine(&mut self, model: &mut Tableau, subject: Subject, concept: Concept) -> Result<(), Undecided> {
        let fact = model.node_of(subject).and_then(|(node, _)| model.nodes[node].concepts.get(concept));
        for choice in fact.map_or_else(Vec::new, |fact| model.choices_behind(fact)) {
            if let Decision::Has(node, _, rule) = model.choices[model.facts[choice].level as usize - 1].decision
                && model.is_certain(model.facts[choice].because[0])
                && self.examined.insert(choice)
            {
                self.proven.extend(model.common_consequences(choice, node, rule)?);
            }
        }
        Ok(())
    }
}

impl Tableau {
    fn common_consequences(
        &mut self,
        choice: FactId,
        node: NodeId,
        rule: u32,
    ) -> Result<Set<(NodeId, Concept)>, Undecided> {
        let (mark, node_count) = (self.mark(), self.nodes.len());
        let mut common: Option<Set<_>> = None;
        if !matches!(self.nodes[node].kind, Kind::Named | Kind::Root) {
            return Ok(Set::default());
        }
        for alternative in self.rules.implications[rule as usize].head.clone() {
            let assume = |tableau: &mut Self| {
                let (node, reason) = tableau.resolve(node);
                tableau.add(node, alternative, [reason, FactId::GIVEN])
            };
            let Some(repair) = self.extend(vec![choice], assume)? else { continue };
            let certain = (mark.facts..self.facts.len()).map(FactId).filter(|&fact| self.is_certain(fact));
            let gained = certain.filter_map(|fact| match self.facts[fact].claim {
                Claim::Has(node, concept) if node.0 < node_count => Some((node, concept)),
                _ => None,
            });
            common = Some(gained.filter(|gain| common.as_ref().is_none_or(|common| common.contains(gain))).collect());
            self.take_back(mark, repair);
        }
        Ok(common.unwrap_or_default())
    }
}
