//! What a node's number restrictions ask for, and how its neighbours stand to them.

use super::Tableau;
use super::facts::FactId;
use super::graph::{Edge, Kind, NodeId};
use super::notes::{Demand, Note};
use crate::Map;
use crate::rules::Bound;
use rdfsfa_arithmetic::{Partition, Quota};
use smallvec::SmallVec;
use std::collections::BTreeMap;

pub(super) struct Row {
    pub(super) demand: Demand,
    pub(super) count: u64,
    pub(super) reason: FactId,
}

pub(super) struct Neighbour {
    pub(super) node: NodeId,
    /// For each row, why it counts there, if it does.
    pub(super) counts: Vec<Option<[FactId; 2]>>,
}

/// No neighbour but those `apart` suits all of some rows.
pub(super) struct Exclusion {
    pub(super) apart: Vec<NodeId>,
    pub(super) reasons: SmallVec<[FactId; 2]>,
}

pub(super) struct Census {
    pub(super) rows: Vec<Row>,
    /// The node's own successors. Each stands for any number of elements like it, none included.
    pub(super) proxies: Vec<Neighbour>,
    /// The others that matter. Each is one element.
    pub(super) singles: Vec<Neighbour>,
    pub(super) exclusions: Vec<Exclusion>,
    /// The rows of each exclusion.
    pub(super) excluded: Vec<Vec<usize>>,
}

impl Census {
    /// What is left of each row for the proxies.
    pub(super) fn quotas(&self) -> Vec<Quota> {
        let quota = |(at, row): (usize, &Row)| {
            let taken = self.singles.iter().filter(|single| single.counts[at].is_some()).count();
            let left = row.count.saturating_sub(taken as u64);
            if matches!(row.demand, Demand::Least(_)) { Quota::AtLeast(left) } else { Quota::AtMost(left) }
        };
        self.rows.iter().enumerate().map(quota).collect()
    }

    pub(super) fn partitions(&self) -> Vec<Partition> {
        let suits = |(row, counts): (&Row, &Option<_>)| matches!(row.demand, Demand::Least(_)) == counts.is_some();
        self.proxies.iter().map(|proxy| self.rows.iter().zip(&proxy.counts).map(suits).collect()).collect()
    }
}

impl Tableau {
    pub(super) fn is_proxy(&self, node: NodeId, neighbour: NodeId) -> bool {
        self.nodes[neighbour].kind == Kind::Variable || self.nodes[neighbour].parent == Some(node)
    }

    pub(super) fn census(&self, node: NodeId, is_data: bool) -> Census {
        let rows = self.rows(node, is_data);
        let places: Map<_, _> = rows.iter().enumerate().map(|(at, row)| (row.demand, at)).collect();
        let mut neighbours = BTreeMap::<_, SmallVec<[Edge; 2]>>::new();
        for edge in self.nodes.edges(node).filter(|edge| self.rules.roles.is_data(edge.role) == is_data) {
            if self.nodes[edge.to].kind != Kind::Tuple && !self.is_stranger(node, edge.to) {
                neighbours.entry(edge.to).or_default().push(edge);
            }
        }
        let (exclusions, excluded): (Vec<_>, _) = self
            .notes_of(node)
            .filter_map(|(note, fact)| {
                let Note::Excludes(demands, apart) = note else { return None };
                let suited = demands.iter().map(|demand| places.get(demand).copied()).collect::<Option<Vec<_>>>()?;
                Some((
                    self.exclusion(node, apart, fact)
                        .filter(|found| found.apart.iter().all(|&other| self.nodes[other].is_value() == is_data))?,
                    suited,
                ))
            })
            .unzip();
        let apart: crate::Set<_> = exclusions.iter().flat_map(|exclusion| &exclusion.apart).copied().collect();
        apart.iter().for_each(|&other| _ = neighbours.entry(other).or_default());
        let (mut proxies, mut singles) = (Vec::new(), Vec::new());
        for (other, edges) in neighbours {
            let counts: Vec<_> = rows.iter().map(|row| self.counts_in(row.demand, other, &edges)).collect();
            if self.is_proxy(node, other) {
                proxies.push(Neighbour { node: other, counts });
            } else if is_data || apart.contains(&other) || counts.iter().any(Option::is_some) {
                singles.push(Neighbour { node: other, counts });
            }
        }
        Census { rows, proxies, singles, exclusions, excluded }
    }

    fn rows(&self, node: NodeId, is_data: bool) -> Vec<Row> {
        let mut rows = Vec::new();
        for &(concept, reason) in self.nodes[node].concepts.entries() {
            let triggers = self.rules.on(concept);
            let least = triggers.at_least.iter().map(|&rule| (Demand::Least(rule), self.rules.at_least[rule as usize]));
            let most = triggers.at_most.iter().map(|&rule| (Demand::Most(rule), self.rules.at_most[rule as usize]));
            let own = least.chain(most).filter(|(_, bound)| self.sort_of(bound.role) == Some(is_data));
            rows.extend(own.map(|(demand, bound)| Row { demand, count: bound.count, reason }));
        }
        for (note, _) in self.notes_of(node).filter(|_| is_data) {
            if let Note::Crowds(range, count) = *note {
                rows.push(Row { demand: Demand::Room(range), count, reason: FactId::GIVEN });
            }
        }
        rows
    }

    /// None if merges have made one of the nodes something other than one element.
    fn exclusion(&self, node: NodeId, apart: &[NodeId], fact: FactId) -> Option<Exclusion> {
        let mut exclusion = Exclusion { apart: Vec::new(), reasons: [fact].into_iter().collect() };
        for &other in apart {
            let (other, merges) = self.nodes.trace(other);
            (self.nodes[other].is_alive() && !self.is_proxy(node, other) && !self.is_stranger(node, other))
                .then_some(())?;
            exclusion.apart.push(other);
            exclusion.reasons.extend(merges);
        }
        Some(exclusion)
    }

    fn counts_in(&self, demand: Demand, neighbour: NodeId, edges: &[Edge]) -> Option<[FactId; 2]> {
        let label = &self.nodes[neighbour].concepts;
        let counted_by = |bound: Bound| {
            let edge = edges.iter().find(|edge| self.rules.roles.is_sub(edge.role, bound.role))?;
            Some([edge.fact, label.get(bound.filler)?])
        };
        match demand {
            Demand::Least(rule) => counted_by(self.rules.at_least[rule as usize]),
            Demand::Most(rule) => counted_by(self.rules.at_most[rule as usize]),
            Demand::Room(range) if self.nodes[neighbour].kind == Kind::Constant => {
                (self.holds_of_constant(neighbour, range) == Some(true)).then_some([FactId::GIVEN; 2])
            }
            Demand::Room(range) => (!label.contains(self.rules.complement(range))).then_some([FactId::GIVEN; 2]),
        }
    }
}
