//! Data values. All that is known of them goes to the datatype manager as constraints.

use super::facts::FactId;
use super::graph::{Kind, NodeId};
use super::{Step, Stop, Tableau};
use crate::rules::Anchored;
use crate::{Map, Set};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{Constraint, DataRange, Problem, Value, Variable, Verdict};

/// For some ranges and a number: those of the ranges that leave fewer values than that, if they do.
pub(super) type Memory = Map<(Vec<Concept>, u64), Option<Vec<Concept>>>;

/// Nodes with the same ranges and the same single group, or else one node. They make one variable.
struct Bundle {
    ranges: Vec<Concept>,
    nodes: Vec<NodeId>,
}

impl Tableau {
    pub(super) fn constant(&self, node: NodeId) -> Option<&Value> {
        match (self.nodes[node].kind, self.nodes[node].anchor) {
            (Kind::Constant, Some(anchor)) => match &self.rules.anchors[anchor.0 as usize] {
                Anchored::Value(value) => Some(value),
                _ => None,
            },
            _ => None,
        }
    }

    fn satisfies(&self, value: &Value, range: Concept) -> Option<bool> {
        let (constraint, _) = self.rules.on(range).range.as_ref()?;
        Some(constraint.set.contains(value)? != constraint.negated)
    }

    /// Whether a constant or a known tuple is in a range. `None` for others, and if an unknown datatype decides.
    pub(super) fn holds_of_constant(&self, node: NodeId, range: Concept) -> Option<bool> {
        if self.nodes[node].kind == Kind::Tuple {
            self.holds_of_tuple(node, range)
        } else {
            self.satisfies(self.constant(node)?, range)
        }
    }

    pub(crate) fn may_be(&self, node: NodeId, value: &Value) -> bool {
        self.nodes[node].concepts.keys().all(|range| self.satisfies(value, range) != Some(false))
    }

    pub(super) fn constrain(&mut self, node: NodeId, concept: Concept, fact: FactId) -> Step {
        match self.holds_of_constant(node, concept) {
            Some(false) => return self.clash([fact]),
            None if self.rules.on(concept).range.is_some() || self.nodes[node].kind == Kind::Tuple => {
                self.agenda.values.push(node);
                // A narrower proxy may have too few values for the copies that were planned.
                if self.notes.are_used() && self.nodes[node].kind == Kind::Variable {
                    let owners: Vec<_> = self.nodes.edges(node).map(|edge| edge.to).collect();
                    owners.into_iter().for_each(|owner| self.recount(owner));
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn ranges(&self, node: NodeId) -> Vec<Concept> {
        let is_open =
            |&range: &Concept| self.rules.on(range).range.is_some() && self.holds_of_constant(node, range).is_none();
        let mut ranges: Vec<_> = self.nodes[node].concepts.keys().filter(is_open).collect();
        ranges.sort_unstable();
        ranges
    }

    pub(super) fn variable(&self, ranges: &[Concept], count: u64) -> Variable {
        let constraints = ranges.iter().filter_map(|&range| self.rules.on(range).range.as_ref());
        Variable { constraints: constraints.map(|(constraint, _)| constraint.clone()).collect(), count }
    }

    /// Whether a variable is sure to have at least `count` values to choose from.
    pub(crate) fn has_room(&mut self, node: NodeId, count: u64) -> Result<bool, Undecided> {
        let is_tied = (self.rules.tuples.are_used() || self.notes.are_used())
            && self
                .nodes
                .edges(node)
                .any(|edge| self.nodes[edge.to].kind == Kind::Tuple || self.is_marked(edge.to, true));
        Ok(!is_tied && self.too_narrow(node, count)?.is_none())
    }

    fn too_narrow(&mut self, node: NodeId, count: u64) -> Result<Option<Vec<Concept>>, Undecided> {
        let key = (self.ranges(node), count);
        if let Some(known) = self.values.get(&key) {
            return Ok(known.clone());
        }
        let problem = Problem { variables: vec![self.variable(&key.0, count)], different: Vec::new() };
        let culprits = match self.rules.datatypes.solve(&problem, &self.budget)? {
            Verdict::Satisfiable => None,
            Verdict::Clash { culprits } => Some(culprits.into_iter().map(|(_, index)| key.0[index]).collect()),
        };
        self.values.insert(key, culprits.clone());
        Ok(culprits)
    }

    /// How many nodes this one is said to differ from, at most.
    pub(crate) fn rival_count(&self, node: NodeId) -> u64 {
        self.nodes[node].groups.keys().map(|group| self.groups[group as usize].len() as u64 - 1).sum()
    }

    pub(super) fn check_values(&mut self) -> Step {
        let mut checked = Set::<NodeId>::default();
        while let Some(node) = self.agenda.values.pop() {
            self.tick()?;
            if !self.nodes[node].is_alive() {
                continue;
            }
            let is_variable = self.nodes[node].kind == Kind::Variable;
            if is_variable && !self.rules.keys.is_empty() {
                for edge in self.nodes.edges(node).collect::<Vec<_>>() {
                    self.recheck_keys(edge.to, edge.role.inverse());
                }
            }
            // With more values than rivals, it can be given one last.
            if checked.contains(&node) || is_variable && self.has_room(node, self.rival_count(node) + 1)? {
                continue;
            }
            if is_variable && let Some(ranges) = self.too_narrow(node, 1)? {
                let reasons: Vec<_> =
                    ranges.into_iter().filter_map(|range| self.nodes[node].concepts.get(range)).collect();
                return self.clash(reasons);
            }
            let nodes = self.entangled(&[node], |_| true);
            checked.extend(nodes.iter().filter(|&&node| self.nodes[node].kind != Kind::Constant));
            match self.solve(&nodes) {
                Err(Stop::Undecided(_)) if self.rules.tuples.are_used() && self.budget.check().is_ok() => {
                    nodes.into_iter().for_each(|node| self.agenda.doubts.push_once(node));
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Asks again what could not be decided, now that nothing more will be known.
    pub(super) fn settle_doubts(&mut self) -> Step {
        let mut checked = Set::default();
        while let Some(node) = self.agenda.doubts.pop() {
            if self.nodes[node].is_alive() && !checked.contains(&node) {
                let nodes = self.entangled(&[node], |_| true);
                self.solve(&nodes)?;
                checked.extend(nodes.into_iter().filter(|&node| self.nodes[node].kind != Kind::Constant));
            }
        }
        Ok(())
    }

    fn members(&self, group: u32) -> impl Iterator<Item = NodeId> {
        let nodes = self.groups[group as usize].iter().map(|&node| self.nodes.trace(node).0);
        nodes.filter(move |&node| self.nodes[node].is_alive() && self.nodes[node].groups.contains(group))
    }

    /// What inequalities and the tuples that `follows` admits connect to `start`. They pass through no other constant,
    /// but for an unsupported predicate, which has one meaning for all tuples.
    pub(super) fn entangled(&self, start: &[NodeId], follows: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut found = start.to_vec();
        let (mut seen, mut seen_groups): (Set<_>, _) = (start.iter().copied().collect(), Set::default());
        let binds = |&tuple: &NodeId| {
            (self.nodes[tuple].groups.len() > 0 || self.open_memberships(tuple).next().is_some()) && follows(tuple)
        };
        let is_unfixed = |&tuple: &NodeId| {
            self.open_memberships(tuple).any(|(concept, _)| !self.rules.tuples.memberships[&concept].is_fixed)
        };
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            let kind = self.nodes[node].kind;
            if next <= start.len() || kind != Kind::Constant {
                for group in self.nodes[node].groups.keys().filter(|&group| seen_groups.insert(group)) {
                    found.extend(self.members(group).filter(|&member| seen.insert(member)));
                }
            }
            if kind == Kind::Variable && self.rules.tuples.are_used() {
                found.extend(self.tuples_with(node).filter(binds).filter(|&tuple| seen.insert(tuple)));
            } else if kind == Kind::Tuple {
                let values = self.values_of(node);
                found.extend(values.iter().filter(|&&value| seen.insert(value)));
                let others = values.iter().filter(|_| is_unfixed(&node)).flat_map(|&value| self.tuples_with(value));
                found.extend(others.filter(is_unfixed).filter(|&tuple| seen.insert(tuple)));
            }
        }
        found
    }

    fn solve(&mut self, nodes: &[NodeId]) -> Step {
        if nodes.iter().any(|&node| self.nodes[node].kind == Kind::Tuple) {
            return self.solve_tuples(nodes);
        }
        let mut bundles: Vec<Bundle> = Vec::new();
        let mut alike = Map::default();
        let mut by_group = Map::<u32, Vec<usize>>::default();
        for &node in nodes {
            let ranges = self.ranges(node);
            let place = match self.nodes[node].groups.entries() {
                &[(group, _)] if self.nodes[node].kind == Kind::Variable => {
                    *alike.entry((group, ranges.clone())).or_insert(bundles.len())
                }
                _ => bundles.len(),
            };
            if place == bundles.len() {
                self.nodes[node].groups.keys().for_each(|group| by_group.entry(group).or_default().push(place));
                bundles.push(Bundle { ranges, nodes: Vec::new() });
            }
            bundles[place].nodes.push(node);
        }
        let mut problem = Problem::default();
        for Bundle { ranges, nodes } in &bundles {
            let mut variable = self.variable(ranges, nodes.len() as u64);
            if let Some(value) = self.constant(nodes[0]) {
                let set = self.rules.datatypes.compile(&DataRange::OneOf([value.clone()].into()));
                let set = set.map_err(|error| Undecided::Unsupported(error.to_string()))?;
                variable.constraints.push(Constraint { set, negated: false });
            }
            problem.variables.push(variable);
        }
        for places in by_group.values() {
            for (index, &place) in places.iter().enumerate() {
                self.tick()?;
                problem.different.extend(places[..index].iter().map(|&other| (other, place)));
            }
        }
        let Verdict::Clash { culprits } = self.rules.datatypes.solve(&problem, &self.budget)? else { return Ok(()) };
        let mut reasons = Vec::new();
        for &(place, constraint) in &culprits {
            let Bundle { ranges, nodes } = &bundles[place];
            for node in nodes.iter().map(|&node| &self.nodes[node]) {
                reasons.extend(ranges.get(constraint).and_then(|&range| node.concepts.get(range)));
                reasons.extend(node.groups.entries().iter().map(|entry| entry.1));
            }
        }
        self.clash(reasons)
    }
}
