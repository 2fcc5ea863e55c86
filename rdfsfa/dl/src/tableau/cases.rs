//! Reasoning by cases for many individuals at once.
//!
//! One choice can give a concept to thousands of nodes. Testing each of them would make and unmake that choice every
//! time, whereas what all its alternatives lead to is found in one pass for each.

use super::assumption::Subject;
use super::branching::Decision;
use super::dependencies::Claim;
use super::extension::ExtensionManager;
use super::graph::CompletionGraph;
use super::ids::{FactId, NodeId};
use super::node::Kind;
use super::search::Tableau;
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
    pub(crate) fn prove(&self, graph: &CompletionGraph, subject: Subject, concept: Concept) -> bool {
        graph.node_of(subject).is_some_and(|(node, is_certain)| is_certain && self.proven.contains(&(node, concept)))
    }

    /// Goes through the disjunctions that gave the subject its concept, where they apply for certain.
    pub(crate) fn examine(&mut self, model: &mut Tableau, subject: Subject, concept: Concept) -> Result<(), Undecided> {
        let graph = model.graph();
        let fact = graph.node_of(subject).and_then(|(node, _)| graph[node].concepts.get(concept));
        for choice in fact.map_or_else(Vec::new, |fact| graph.facts.dependency_set(fact)) {
            if let Decision::Has(node, _, rule) = model.decision(choice)
                && model.graph().is_certain(model.graph().facts[choice].because[0])
                && self.examined.insert(choice)
            {
                self.proven.extend(common_consequences(model, choice, node, rule)?);
            }
        }
        Ok(())
    }
}

/// B₁(x) ∨ … ∨ Bₘ(x), and each Bᵢ(x) entails C(y) or has no model → C(y).
fn common_consequences(
    model: &mut Tableau,
    choice: FactId,
    node: NodeId,
    rule: u32,
) -> Result<Set<(NodeId, Concept)>, Undecided> {
    let (checkpoint, first_new) = (model.checkpoint(), model.graph().next_node());
    let mut common: Option<Set<_>> = None;
    if !matches!(model.graph()[node].kind, Kind::Named | Kind::Root) {
        return Ok(Set::default());
    }
    for alternative in model.rules().implications[rule as usize].head.clone() {
        let assume = |extension: &mut ExtensionManager| {
            let (node, reason) = extension.graph.resolve(node);
            extension.graph.add(node, alternative, [reason, FactId::GIVEN])
        };
        let Some(repair) = model.extend(vec![choice], assume)? else { continue };
        let facts = &model.graph().facts;
        let certain = (checkpoint.graph.facts..facts.len()).map(FactId).filter(|&fact| facts.is_certain(fact));
        let gained = certain.filter_map(|fact| match facts[fact].claim {
            Claim::Has(node, concept) if node < first_new => Some((node, concept)),
            _ => None,
        });
        common = Some(gained.filter(|gain| common.as_ref().is_none_or(|common| common.contains(gain))).collect());
        model.take_back(checkpoint, repair);
    }
    Ok(common.unwrap_or_default())
}
