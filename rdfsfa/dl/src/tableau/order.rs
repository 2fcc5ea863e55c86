//! Blocking where paths carry values between a node and its parent, after Lutz and Miličić.
//!
//! The blocker's subtree takes the node's place with other values. That is right if the shared values of both lie in
//! the same order, among each other and among the landmarks, and the subtree sees no more of them than that order: the
//! rationals are dense, so all its values can then be moved along. The order is chosen only when all else is done, and
//! only where a node is blocked.

use super::blocking::{Status, Tie, Ties};
use super::facts::FactId;
use super::graph::{Kind, NodeId};
use super::notes::Note;
use super::{Step, Stop, Tableau};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{DataRange, Value};
use std::collections::BTreeSet;

/// How many nodes that cannot be blocked for sure are expanded in one search, in the hope of a clash or an end.
const MAX_UNFOLDINGS: u32 = 32;

/// A concept that makes its members choose, and what they choose among. The last is "not numbers".
struct Alternatives(Concept, Vec<Concept>);

#[derive(Default)]
pub(super) struct Order {
    landmarks: Vec<Value>,
    /// Where a value lies among the landmarks.
    stretches: Option<Alternatives>,
    /// How the two values of a tuple lie.
    comparisons: Option<Alternatives>,
    /// The nodes that a path joins to their parent, or once did.
    pub(super) crossed: BTreeSet<NodeId>,
    pub(super) unfoldings: u32,
}

impl Tableau {
    fn chosen(&self, node: NodeId, among: Option<&Alternatives>) -> Option<Concept> {
        among?.1.iter().copied().find(|&concept| self.nodes[node].concepts.contains(concept))
    }

    fn comparison(&self, first: NodeId, second: NodeId) -> Option<NodeId> {
        let Alternatives(choice, _) = self.order.comparisons.as_ref()?;
        let near = if self.nodes[first].kind == Kind::Variable { first } else { second };
        self.tuples_with(near)
            .find(|&tuple| self.nodes[tuple].concepts.contains(*choice) && self.values_of(tuple)[..] == [first, second])
    }

    /// The pairs of positions whose values are not both constants.
    fn open_pairs(&self, values: &[NodeId]) -> Vec<(usize, usize)> {
        let pairs = (0..values.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs
            .filter(|&(first, second)| [first, second].iter().any(|&at| self.nodes[values[at]].kind == Kind::Variable))
            .collect()
    }

    /// Adds all that is known of the values that the node shares with its parent.
    pub(super) fn tie_by_paths(&self, node: NodeId, parent: NodeId, ties: &mut Ties) {
        ties.extend(self.crossings(node, parent).map(Tie::Crosses));
        let (crossings, values): (Vec<_>, Vec<_>) = self.shared_values(node, parent).into_iter().unzip();
        for ((at, crossings), &value) in (0..).zip(crossings).zip(&values) {
            ties.extend(crossings.into_iter().map(|crossing| Tie::Shares(at, crossing)));
            ties.extend((self.nodes[value].kind == Kind::Constant).then_some(Tie::Knows(at, value)));
            ties.extend(self.chosen(value, self.order.stretches.as_ref()).map(|stretch| Tie::Lies(at, at, stretch)));
        }
        for (first, second) in self.open_pairs(&values) {
            let tuple = self.comparison(values[first], values[second]);
            let order = tuple.and_then(|tuple| self.chosen(tuple, self.order.comparisons.as_ref()));
            ties.extend(order.map(|order| Tie::Lies(first as u32, second as u32, order)));
        }
    }

    /// Takes one step towards making every block right; none if they all are.
    pub(super) fn check_order(&mut self) -> Result<Option<()>, Stop> {
        self.order.crossed.split_off(&NodeId(self.nodes.len()));
        let is_replaced = |&node: &NodeId| {
            matches!(self.nodes[node].status, Status::Blocked(_) | Status::Witnessed(_)) && self.nodes[node].is_alive()
        };
        let blocked: Vec<_> = self.order.crossed.iter().copied().filter(is_replaced).collect();
        let (before, mut has_moved, mut pairs) = (self.facts.len(), false, Vec::new());
        for node in blocked {
            self.tick()?;
            let blocker = if let Status::Blocked(blocker) = self.nodes[node].status { Some(blocker) } else { None };
            if !self.is_still_blocked(node) {
                blocker.into_iter().chain([node]).for_each(|node| self.touch(node));
                has_moved = true;
            } else if !self.shared_variables(node).is_empty() {
                pairs.extend(blocker.map(|blocker| (node, blocker)));
            }
        }
        if has_moved {
            return Ok(Some(()));
        }
        for &(node, blocker) in &pairs {
            self.tick()?;
            match self.landmarks_below(blocker) {
                Some(mut landmarks) => {
                    landmarks.retain(|landmark| !self.order.landmarks.contains(landmark));
                    self.order.stretches.take_if(|_| !landmarks.is_empty());
                    self.order.landmarks.extend(landmarks);
                }
                None => return self.unfold(node).map(Some),
            }
        }
        pairs.into_iter().flat_map(<[NodeId; 2]>::from).try_for_each(|node| self.ask_for_order(node))?;
        Ok((self.facts.len() > before).then_some(()))
    }

    fn shared(&self, node: NodeId) -> Vec<NodeId> {
        self.nodes[node]
            .parent
            .into_iter()
            .flat_map(|parent| self.shared_values(node, parent))
            .map(|entry| entry.1)
            .collect()
    }

    fn shared_variables(&self, node: NodeId) -> Vec<NodeId> {
        self.shared(node).into_iter().filter(|&value| self.nodes[value].kind == Kind::Variable).collect()
    }

    /// The numbers that the values which hang together with the blocker's shared ones are compared with. None if more
    /// than their order matters.
    fn landmarks_below(&self, blocker: NodeId) -> Option<Vec<Value>> {
        let is_in_tree =
            |tuple| self.nodes.edges(tuple).all(|edge| !matches!(self.nodes[edge.to].kind, Kind::Named | Kind::Root));
        let (start, mut landmarks) = (self.shared_variables(blocker), Vec::new());
        let not_numbers = self.order.stretches.as_ref().and_then(|stretches| stretches.1.last());
        if not_numbers.is_some_and(|&other| start.iter().any(|&value| self.nodes[value].concepts.contains(other))) {
            return None;
        }
        for node in self.entangled(&start, is_in_tree) {
            if let Some(value) = self.constant(node) {
                landmarks.extend(self.rules.datatypes.landmarks(&DataRange::OneOf([value.clone()].into()))?);
                continue;
            }
            for range in self.nodes[node].concepts.keys().filter_map(|concept| self.rules.written.get(&concept)) {
                landmarks.extend(self.rules.datatypes.landmarks(range)?);
            }
            // A value that a nominal has too cannot be moved.
            let mut holders =
                self.nodes.edges(node).map(|edge| edge.to).filter(|&to| self.nodes[to].kind == Kind::Tree);
            if holders.any(|holder| self.nominals_of(holder).any(|root| self.crossings(holder, root).next().is_some()))
            {
                return None;
            }
        }
        let mut seen = crate::Set::default();
        landmarks.retain(|landmark| seen.insert(landmark.clone()));
        Some(landmarks)
    }

    fn unfold(&mut self, node: NodeId) -> Step {
        self.order.unfoldings += 1;
        if self.order.unfoldings > MAX_UNFOLDINGS {
            let reason = "values are compared along an endless chain of objects, which is decided only for the order of \
                          decimals: without integers, dates, arithmetic or named objects on the way";
            return Err(Undecided::Unsupported(reason.to_owned()).into());
        }
        self.touch(node);
        self.note(node, Note::Unfolds, FactId::GIVEN)
    }

    /// Makes the node's shared values choose their order.
    fn ask_for_order(&mut self, node: NodeId) -> Step {
        if self.order.stretches.is_none() {
            let ranges = DataRange::stretches(&self.order.landmarks);
            let concepts = ranges.iter().map(|range| self.rules.range(range)).collect::<Result<Vec<_>, _>>()?;
            self.order.stretches = Some(Alternatives(self.rules.one_of(&concepts), concepts));
        }
        if self.order.comparisons.is_none() {
            let concepts = DataRange::orders()
                .iter()
                .map(|order| self.rules.tuple_range(order, 2))
                .collect::<Result<Vec<_>, _>>()?;
            self.order.comparisons = Some(Alternatives(self.rules.one_of(&concepts), concepts));
        }
        let [place, compare] = [&self.order.stretches, &self.order.comparisons]
            .map(|among| among.as_ref().map_or(Concept::THING, |among| among.0));
        for value in self.shared_variables(node) {
            self.add(value, place, [FactId::GIVEN; 2])?;
        }
        let values = self.shared(node);
        for pair in self.open_pairs(&values).into_iter().map(|(first, second)| [values[first], values[second]]) {
            if self.comparison(pair[0], pair[1]).is_none() {
                let reason = self.facts.all(pair.map(|value| self.nodes[value].born));
                let tuple = self.create_tuple(&pair, reason)?;
                self.add(tuple, compare, [FactId::GIVEN; 2])?;
            }
        }
        Ok(())
    }
}
