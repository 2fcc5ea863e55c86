//! Extending the model, where that means setting aside some of its choices.
//!
//! All facts that rest on those choices are hidden, wherever they lie in the order of facts. The rules are then applied
//! again around the nodes that lost something, and the search goes on as if the choices had never been made.

use super::facts::{Claim, FactId};
use super::graph::{Kind, Life, NodeId};
use super::label::Label;
use super::search::Mark;
use super::{Step, Tableau};
use crate::Set;
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use std::collections::BTreeMap;

/// For each fact of the model, the facts that rest directly on it, as linked lists that end in `GIVEN`.
#[derive(Default)]
pub(super) struct Dependents {
    first: Vec<FactId>,
    /// For each fact and each of its two reasons, the next fact with that reason.
    next: Vec<[FactId; 2]>,
}

#[derive(Default)]
struct Loss {
    concepts: Vec<Concept>,
    /// Whether what it lost might follow again from its edges or from the nodes merged into it.
    is_deep: bool,
}

/// What setting a choice aside can change in a node, apart from its edges.
struct Saved {
    concepts: Label<Concept>,
    lacks: Label<Concept>,
    groups: Label<u32>,
    life: Life,
}

#[derive(Default)]
pub(super) struct Repair {
    /// The nodes that were changed, as they were before, with what they lost.
    nodes: Vec<(NodeId, Saved, Loss)>,
    /// The places of hidden edges, and where they led.
    edges: Vec<(NodeId, usize, NodeId)>,
}

impl Tableau {
    fn resting_on(&mut self, choices: &[FactId]) -> Set<FactId> {
        let Dependents { first, next } = &mut self.dependents;
        for fact in (first.len() as u32..self.facts.len()).map(FactId) {
            first.push(FactId::GIVEN);
            let [one, other] = self.facts[fact].because;
            let reasons = [one, if other == one { FactId::GIVEN } else { other }];
            next.push(reasons.map(|reason| std::mem::replace(&mut first[reason.0 as usize], fact)));
        }
        let mut found = Set::default();
        let mut todo = choices.to_vec();
        while let Some(fact) = todo.pop() {
            let mut dependent = if found.insert(fact) { first[fact.0 as usize] } else { FactId::GIVEN };
            while dependent != FactId::GIVEN {
                todo.push(dependent);
                dependent = next[dependent.0 as usize][usize::from(self.facts[dependent].because[0] != fact)];
            }
        }
        found
    }

    /// Makes a model of what `prepare` adds too, without the `unwanted` choices. Returns what has to be taken back to
    /// undo that, or `None` if there is no such model; then, and after an error, nothing has changed.
    pub(super) fn extend(
        &mut self,
        mut unwanted: Vec<FactId>,
        prepare: impl Fn(&mut Self) -> Step,
    ) -> Result<Option<Repair>, Undecided> {
        let (mark, start) = (self.mark(), self.effort);

        loop {
            let repair = self.set_aside(&unwanted);
            let outcome = self.search(|tableau| prepare(tableau).and_then(|()| tableau.revisit(&repair)));
            let conflict = match outcome {
                Ok(None) => return Ok(Some(repair)),
                Ok(Some(clash)) => self.choices_behind(clash),
                Err(_) => Vec::new(),
            };
            self.take_back(mark, repair);
            if conflict.is_empty() {
                return outcome.map(|_| None);
            }
            unwanted.extend(conflict);
            // Starting afresh costs about as much as the model did.
            if !self.rules.shortcuts.local_repair || self.effort - start > u64::from(mark.facts) {
                unwanted = self.choices.iter().map(|choice| choice.fact).collect();
            }
        }
    }

    fn set_aside(&mut self, choices: &[FactId]) -> Repair {
        if choices.is_empty() {
            return Repair::default();
        }
        let hidden = self.resting_on(choices);
        self.effort += hidden.len() as u64 & !255;
        let mut repair = Repair::default();
        let mut losses = BTreeMap::<NodeId, Loss>::new();
        for &fact in &hidden {
            let node = match self.facts[fact].claim {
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
                        let edges = &mut self.nodes[end].edges;
                        let first = edges.partition_point(|edge| edge.fact < fact);
                        for (index, edge) in
                            (first..).zip(&mut edges[first..]).take_while(|(_, edge)| edge.fact == fact)
                        {
                            repair.edges.push((end, index, std::mem::replace(&mut edge.to, NodeId::NOWHERE)));
                        }
                    }
                    // Tuples and paths are made again only from the element's end.
                    for end in [from, to].into_iter().filter(|_| self.rules.tuples.are_used()) {
                        losses.entry(end).or_default().is_deep |= self.nodes[end].kind != Kind::Constant;
                    }
                    let is_smaller = self.nodes[from].edges.len() < self.nodes[to].edges.len();
                    losses.entry(if is_smaller { to } else { from }).or_default();
                    if is_smaller { from } else { to }
                }
            };
            losses.entry(node).or_default().is_deep = true;
        }
        for (id, loss) in losses {
            let node = &mut self.nodes[id];
            let is_kept = |fact| !hidden.contains(&fact);
            let saved = Saved {
                concepts: node.concepts.retain(is_kept),
                lacks: node.lacks.retain(is_kept),
                groups: node.groups.retain(is_kept),
                life: node.life,
            };
            repair.nodes.push((id, saved, loss));
            match node.life {
                _ if hidden.contains(&node.born) => node.life = Life::Withdrawn,
                Life::Merged(_, fact) | Life::Pruned(fact) if hidden.contains(&fact) => node.life = Life::Alive,
                _ => {}
            }
        }
        repair
    }

    /// Applies the rules again wherever one may have lost its conclusion.
    fn revisit(&mut self, Repair { nodes: changed, .. }: &Repair) -> Step {
        for &(node, ..) in changed {
            self.touch(node);
            if let Some(Life::Merged(_, death) | Life::Pruned(death)) =
                self.nodes[node].parent.map(|parent| self.nodes[parent].life)
            {
                self.prune(vec![node], death);
            }
        }
        for (node, _, loss) in changed {
            self.tick()?;
            if loss.is_deep {
                self.revisit_neighbours(*node, loss)?;
            }
            for index in 0..self.nodes[*node].concepts.len() {
                let (concept, fact) = self.nodes[*node].concepts.entries()[index];
                match (self.nodes[*node].is_alive(), loss.is_deep) {
                    (false, _) => break,
                    (true, true) => self.fire_locally(*node, concept, fact)?,
                    (true, false) => self.fire_generating(*node, concept, fact)?,
                }
            }
        }
        Ok(())
    }

    fn revisit_neighbours(&mut self, node: NodeId, loss: &Loss) -> Step {
        for index in 0..self.nodes[node].absorbed.len() {
            let from = self.nodes[node].absorbed[index];
            if matches!(self.nodes[from].life, Life::Merged(into, _) if into == node) {
                self.transfer(from)?;
            }
        }
        match self.nodes[node].life {
            Life::Alive => {}
            Life::Merged(..) => return self.transfer(node),
            Life::Pruned(_) | Life::Withdrawn => return Ok(()),
        }
        if self.nodes[node].is_value() {
            self.agenda.values.push(node);
        }
        for index in 0..self.nodes[node].edges.len() {
            self.tick()?;
            let edge = self.nodes[node].edges[index];
            let (to, moved) = self.resolve(edge.to);
            if !self.nodes[to].is_alive() {
                continue;
            }
            if to == edge.to {
                self.fire_edge(node, edge)?;
            } else {
                self.link(node, edge.role, to, [edge.fact, moved]);
            }
            self.recheck_at_least(to, |bound| loss.concepts.contains(&bound.filler) || bound.count > 1);
        }
        Ok(())
    }

    /// The concepts that live nodes had before the question in hand, and lack in its model.
    pub(crate) fn lost(&self) -> impl Iterator<Item = (NodeId, Concept)> {
        let lost =
            self.repair.nodes.iter().flat_map(|(node, _, loss)| loss.concepts.iter().map(|&concept| (*node, concept)));
        lost.filter(|&(node, concept)| self.nodes[node].is_alive() && !self.nodes[node].concepts.contains(concept))
    }

    pub(super) fn take_back(&mut self, mark: Mark, repair: Repair) {
        self.subjects.clear();
        self.backtrack(mark);
        for (id, Saved { concepts, lacks, groups, life }, _) in repair.nodes {
            let node = &mut self.nodes[id];
            (node.concepts, node.lacks, node.groups, node.life) = (concepts, lacks, groups, life);
        }
        for (node, index, to) in repair.edges.into_iter().rev() {
            self.nodes[node].edges[index].to = to;
        }
    }
}
