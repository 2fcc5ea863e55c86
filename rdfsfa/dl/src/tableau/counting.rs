//! Number restrictions one by one: making successors, and merging them.

use super::agenda::Task;
use super::facts::FactId;
use super::graph::{Kind, NodeId};
use super::search::Decision;
use super::{Step, Stop, Tableau};
use crate::Map;
use crate::rules::Bound;
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;

/// The most successors that one restriction may ask for, since each gets a node.
const MAX_SUCCESSORS: u64 = 100_000;

/// A neighbour that a restriction counts, and the edge and the filler that make it count.
type Counted = (NodeId, [FactId; 2]);

impl Tableau {
    fn counted(&self, node: NodeId, bound: Bound) -> impl Iterator<Item = Counted> {
        let edges = self.nodes[node].edges.iter().filter(move |edge| self.rules.roles.is_sub(edge.role, bound.role));
        edges
            .filter(|edge| self.nodes[edge.to].is_alive())
            .filter_map(move |edge| Some((edge.to, [edge.fact, self.nodes[edge.to].concepts.get(bound.filler)?])))
    }

    /// Whether `other` hangs in another tree and reaches `node` as a nominal. It may stand for any number of elements,
    /// none included.
    pub(super) fn is_stranger(&self, node: NodeId, other: NodeId) -> bool {
        self.nodes[node].kind != Kind::Tree && self.nodes[other].parent.is_some_and(|parent| parent != node)
    }

    pub(super) fn recheck_at_least(&mut self, node: NodeId, is_affected: impl Fn(Bound) -> bool) {
        for concept in self.nodes[node].concepts.keys().filter(|_| !self.nodes[node].is_value()) {
            for &rule in &self.rules.on(concept).at_least {
                if is_affected(self.rules.at_least[rule as usize]) {
                    self.agenda.at_least.push_once((node, rule));
                }
            }
        }
    }

    /// A(x) → n new, pairwise different y with R(x, y) and B(y), unless x has n such neighbours.
    pub(super) fn apply_at_least(&mut self, (node, rule): Task) -> Step {
        let bound = self.rules.at_least[rule as usize];
        let Some(reason) = self.nodes[node].concepts.get(bound.of) else { return Ok(()) };
        if !self.is_open(node)
            || self.leaves_to_arithmetic(node, bound.role)
            || self.has_enough(node, bound)
            || self.turns_to_arithmetic(node, bound.role, bound.count)?
        {
            return Ok(());
        }
        if bound.count > MAX_SUCCESSORS {
            let count = bound.count;
            return Err(Undecided::Limit(format!(
                "a cardinality of {count} is over the limit of {MAX_SUCCESSORS} for counting one by one"
            ))
            .into());
        }
        let successors: Vec<_> =
            (0..bound.count).map(|_| self.add_successor(node, bound, reason)).collect::<Result<_, _>>()?;
        if bound.count > 1 { self.separate(successors, reason) } else { Ok(()) }
    }

    pub(super) fn add_successor(&mut self, node: NodeId, bound: Bound, reason: FactId) -> Result<NodeId, Stop> {
        let successor = match self.rules.tuples.columns.get(&bound.role).cloned() {
            Some(columns) => {
                let value = |role| self.add_successor(node, Bound { role, filler: Concept::THING, ..bound }, reason);
                let values = columns.into_iter().map(value).collect::<Result<Vec<_>, _>>()?;
                self.create_tuple(&values, reason)?
            }
            None if self.rules.roles.is_data(bound.role) => {
                let value = self.create(Kind::Variable, None, reason);
                let is_dropped = self.nodes[node].kind == Kind::Tree && !self.rules.tuples.steps.is_empty();
                self.nodes[value].owner = is_dropped.then_some(node);
                value
            }
            None => self.create(Kind::Tree, Some(node), reason),
        };
        let born = [self.nodes[successor].born, FactId::GIVEN];
        self.link_new(node, bound.role, successor, born);
        self.add(successor, bound.filler, born).map(|()| successor)
    }

    /// Two nodes are two elements, but two data values only if they are known to differ.
    fn has_enough(&self, node: NodeId, bound: Bound) -> bool {
        let mut witnesses =
            self.counted(node, bound).map(|entry| entry.0).filter(|&other| !self.is_stranger(node, other));
        if bound.count == 1 {
            return witnesses.next().is_some();
        }
        let mut witnesses: Vec<_> = witnesses.collect();
        witnesses.sort_unstable();
        witnesses.dedup();
        let is_data = self.rules.roles.is_data(bound.role);
        (if is_data { self.largest_group(&witnesses).len() } else { witnesses.len() }) as u64 >= bound.count
    }

    /// The positions of the most nodes that one group, or being constants, makes pairwise different, with the reasons.
    fn largest_group(&self, nodes: &[NodeId]) -> Vec<(usize, FactId)> {
        let mut groups = Map::<Option<u32>, Vec<_>>::default();
        for (position, &node) in nodes.iter().enumerate() {
            let constant = (self.nodes[node].kind == Kind::Constant).then_some((None, FactId::GIVEN));
            let own = self.nodes[node].groups.entries().iter().map(|&(group, fact)| (Some(group), fact));
            for (group, fact) in own.chain(constant) {
                groups.entry(group).or_default().push((position, fact));
            }
        }
        groups.into_values().max_by_key(Vec::len).unwrap_or_default()
    }

    /// A(x), and R(x, yᵢ) and B(yᵢ) for n + 1 different yᵢ → two of them are the same.
    pub(super) fn apply_at_most(&mut self, (node, rule): Task) -> Step {
        let bound = self.rules.at_most[rule as usize];
        let Some(reason) = self.nodes[node].concepts.get(bound.of).filter(|_| self.nodes[node].is_alive()) else {
            return Ok(());
        };
        let mut counted: SmallVec<[Counted; 4]> = self.counted(node, bound).collect();
        counted.sort_by_key(|&(other, _)| (self.nodes[other].kind, other));
        counted.dedup_by_key(|entry| entry.0);
        let own = counted.iter().filter(|entry| self.is_proxy(node, entry.0)).count() as u64;
        let is_hard = bound.count > 1 && own > 1 && counted.len() as u64 > bound.count;
        if self.leaves_to_arithmetic(node, bound.role) || is_hard && self.turns_to_arithmetic(node, bound.role, own)? {
            counted.retain(|entry| !self.is_proxy(node, entry.0));
        }
        let stranger = counted.iter().copied().find(|&(other, _)| self.is_stranger(node, other));
        if counted.len() as u64 <= bound.count && stranger.is_none() {
            return Ok(());
        }
        self.agenda.at_most.put_back();
        match stranger {
            Some(stranger) if bound.count > 1 || self.nodes[counted[0].0].kind == Kind::Tree => {
                self.pin_down(stranger, &counted)
            }
            _ if bound.count == 1 => {
                let (first, kept) = counted[0];
                for &(other, because) in &counted[1..] {
                    if [node, first, other].iter().all(|&node| self.nodes[node].is_alive()) {
                        let reason = self.facts.all([reason, kept[0], kept[1], because[0], because[1]]);
                        self.merge(first, other, reason)?;
                    }
                }
                Ok(())
            }
            _ => self.merge_some(&counted, bound.count as usize, reason),
        }
    }

    /// The rule for new nominals. A root cannot count a stranger, so the stranger is either one of the roots that are
    /// counted already, or becomes a new one. The new ones are pairwise different, which bounds their number.
    fn pin_down(&mut self, (stranger, because): Counted, counted: &[Counted]) -> Step {
        let mut roots = counted.iter().filter(|entry| self.nodes[entry.0].kind != Kind::Tree);
        if let Some(&(root, other)) = roots.find(|entry| self.difference(entry.0, stranger).is_none()) {
            let context = self.facts.all([because[0], other[0]]);
            return self.decide(Decision::Same(root, stranger), context);
        }
        let root = self.create(Kind::Root, None, because[0]);
        self.merge(root, stranger, self.nodes[root].born)
    }

    /// Finds more than `limit` neighbours that are pairwise different, or else tries to merge two.
    fn merge_some(&mut self, counted: &[Counted], limit: usize, reason: FactId) -> Step {
        let nodes: Vec<_> = counted.iter().map(|entry| entry.0).collect();
        let (mut clique, enrolled): (Vec<_>, Vec<_>) = self.largest_group(&nodes).into_iter().take(limit + 1).unzip();
        let mut is_taken = vec![false; nodes.len()];
        clique.iter().for_each(|&position| is_taken[position] = true);
        let mut pair = None;
        for position in (0..nodes.len()).filter(|&position| !is_taken[position]) {
            self.tick()?;
            if clique.len() > limit {
                break;
            }
            match clique.iter().find(|&&member| self.difference(nodes[member], nodes[position]).is_none()) {
                Some(&member) => pair = pair.or(Some((counted[member], counted[position]))),
                None => clique.push(position),
            }
        }
        if let Some(((first, one), (second, other))) = pair.filter(|_| clique.len() <= limit) {
            let context = self.facts.all([one[0], other[0]]);
            return self.decide(Decision::Same(first, second), context);
        }
        let mut reasons: crate::Set<_> = clique.iter().flat_map(|&member| counted[member].1).collect();
        for (index, &member) in clique.iter().enumerate().skip(enrolled.len()) {
            self.tick()?;
            let others = clique[..index].iter().filter_map(|&other| self.difference(nodes[member], nodes[other]));
            reasons.extend(others.flatten());
        }
        reasons.extend(enrolled);
        self.clash(reasons.into_iter().chain([reason]))
    }
}
