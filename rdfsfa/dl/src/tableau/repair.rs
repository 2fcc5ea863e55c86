//! Retracting some choices of the kept model, and restoring them.
//!
//! All facts that rest on those choices are hidden, wherever they lie on the trail. The rules are then applied again
//! around the nodes that lost something, and the search goes on as if the choices had never been made.

use super::dependencies::Claim;
use super::extension::ExtensionManager;
use super::graph::CompletionGraph;
use super::ids::{FactId, NodeId};
use super::interrupt::Step;
use super::label::Label;
use super::node::{Kind, Life};
use super::{hyperresolution, merging, reuse};
use crate::Set;
use rdfsfa_clauses::Concept;
use std::collections::BTreeMap;

#[derive(Default)]
struct Loss {
    concepts: Vec<Concept>,
    /// Whether what it lost might follow again from its edges or from the nodes merged into it.
    is_deep: bool,
}

/// What retracting a choice can change in a node, apart from its edges.
struct Saved {
    concepts: Label<Concept>,
    lacks: Label<Concept>,
    groups: Label<u32>,
    life: Life,
}

/// What was retracted. Invariant: it is restored on the graph as it left it, after all that came since is undone.
#[derive(Default)]
pub(crate) struct Repair {
    /// The nodes that were changed, as they were before, with what they lost.
    changed: Vec<(NodeId, Saved, Loss)>,
    /// The places of hidden edges, and where they led.
    edges: Vec<(NodeId, usize, Option<NodeId>)>,
}

impl Repair {
    /// Hides the facts, which include all that rest on one of them.
    pub(super) fn retract(extension: &mut ExtensionManager, hidden: &Set<FactId>) -> Self {
        extension.charge(hidden.len());
        let mut repair = Self::default();
        let mut losses = BTreeMap::<NodeId, Loss>::new();
        for &fact in hidden {
            let node = match extension.graph.facts[fact].claim {
                Claim::Both | Claim::Chosen => continue,
                Claim::Has(node, concept) => {
                    losses.entry(node).or_default().concepts.push(concept);
                    node
                }
                Claim::Exists(node) | Claim::Pruned(node) | Claim::InGroup { node, .. } => node,
                Claim::Lacks(node, _) => node,
                Claim::Merged { from, into } => {
                    losses.entry(into).or_default();
                    from
                }
                // Either end can find the edge again, and one of them may have very many.
                Claim::Edge(from, _, to) => {
                    for end in [from, to] {
                        let edges = &mut extension.graph[end].edges;
                        let first = edges.partition_point(|edge| edge.fact < fact);
                        for (index, edge) in
                            (first..).zip(&mut edges[first..]).take_while(|(_, edge)| edge.fact == fact)
                        {
                            repair.edges.push((end, index, edge.to.take()));
                        }
                    }
                    // Tuples and paths are made again only from the element's end.
                    for end in [from, to].into_iter().filter(|_| extension.rules.tuples.are_used()) {
                        losses.entry(end).or_default().is_deep |= extension.graph[end].kind != Kind::Constant;
                    }
                    let is_smaller = extension.graph[from].edges.len() < extension.graph[to].edges.len();
                    losses.entry(if is_smaller { to } else { from }).or_default();
                    if is_smaller { from } else { to }
                }
            };
            losses.entry(node).or_default().is_deep = true;
        }
        for (id, loss) in losses {
            let node = &mut extension.graph[id];
            let is_kept = |fact| !hidden.contains(&fact);
            let saved = Saved {
                concepts: node.concepts.retain(is_kept),
                lacks: node.lacks.retain(is_kept),
                groups: node.groups.retain(is_kept),
                life: node.life,
            };
            repair.changed.push((id, saved, loss));
            match node.life {
                _ if hidden.contains(&node.born) => node.life = Life::Withdrawn,
                Life::Merged(_, fact) | Life::Pruned(fact) if hidden.contains(&fact) => node.life = Life::Alive,
                _ => {}
            }
        }
        repair
    }

    /// Applies the rules again wherever one may have lost its conclusion.
    pub(super) fn reapply_rules(&self, extension: &mut ExtensionManager) -> Step {
        for &(node, ..) in &self.changed {
            extension.recheck_blocking(node);
            if let Some(Life::Merged(_, death) | Life::Pruned(death)) =
                extension.graph[node].parent.map(|parent| extension.graph[parent].life)
            {
                merging::prune(extension, vec![node], death);
            }
        }
        for (node, _, loss) in &self.changed {
            extension.tick()?;
            if loss.is_deep {
                reapply_at_neighbours(extension, *node, loss)?;
            }
            for index in 0..extension.graph[*node].concepts.len() {
                let (concept, fact) = extension.graph[*node].concepts.entries()[index];
                match (extension.graph[*node].is_alive(), loss.is_deep) {
                    (false, _) => break,
                    (true, true) => hyperresolution::fire_locally(extension, *node, concept, fact)?,
                    (true, false) => hyperresolution::fire_generating(extension, *node, concept, fact)?,
                }
            }
        }
        self.changed.iter().try_for_each(|(node, _, loss)| {
            reuse::reapply_entries(extension, *node, (!loss.is_deep).then_some(&loss.concepts))
        })
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.changed.iter().map(|change| change.0)
    }

    /// The concepts that live nodes had before the question in hand, and lack in its model.
    pub(crate) fn lost(&self, graph: &CompletionGraph) -> impl Iterator<Item = (NodeId, Concept)> {
        let lost =
            self.changed.iter().flat_map(|(node, _, loss)| loss.concepts.iter().map(|&concept| (*node, concept)));
        lost.filter(|&(node, concept)| graph[node].is_alive() && !graph[node].concepts.contains(concept))
    }

    pub(super) fn restore(self, graph: &mut CompletionGraph) {
        for (id, Saved { concepts, lacks, groups, life }, _) in self.changed {
            let node = &mut graph[id];
            debug_assert!(
                node.concepts.keys().all(|concept| concepts.contains(concept)),
                "a later fact was not undone"
            );
            (node.concepts, node.lacks, node.groups, node.life) = (concepts, lacks, groups, life);
        }
        for (node, index, to) in self.edges.into_iter().rev() {
            graph[node].edges[index].to = to;
        }
    }
}

fn reapply_at_neighbours(extension: &mut ExtensionManager, node: NodeId, loss: &Loss) -> Step {
    for index in 0..extension.graph[node].absorbed.len() {
        let from = extension.graph[node].absorbed[index];
        if matches!(extension.graph[from].life, Life::Merged(into, _) if into == node) {
            merging::transfer(extension, from)?;
        }
    }
    match extension.graph[node].life {
        Life::Alive => {}
        Life::Merged(..) => return merging::transfer(extension, node),
        Life::Pruned(_) | Life::Withdrawn => return Ok(()),
    }
    if extension.graph[node].is_value() {
        extension.agenda.values.push(node);
    }
    for index in 0..extension.graph[node].edges.len() {
        extension.tick()?;
        let Some(edge) = extension.graph[node].edges[index].edge() else { continue };
        let (to, moved) = extension.graph.resolve(edge.to);
        if !extension.graph[to].is_alive() {
            continue;
        }
        if to == edge.to {
            hyperresolution::fire_edge(extension, node, edge)?;
        } else {
            extension.graph.link(node, edge.role, to, [edge.fact, moved]);
        }
        extension.recheck_at_least(to, |bound| loss.concepts.contains(&bound.filler) || bound.count > 1);
    }
    Ok(())
}
