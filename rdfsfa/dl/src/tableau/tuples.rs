//! Tuples of data values: making them, and asking the datatype manager whether their values exist.

use super::facts::FactId;
use super::graph::{Edge, Kind, NodeId};
use super::{Step, Tableau};
use crate::rules::{Effect, RoleId};
use crate::{Map, Set};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{Condition, TupleVerdict};
use smallvec::SmallVec;

/// The most combinations of one element's values.
const MAX_COMBINATIONS: usize = 100_000;

pub(super) type Places = SmallVec<[NodeId; 4]>;

impl Tableau {
    /// The edges to a tuple's values, by position.
    pub(super) fn places(&self, tuple: NodeId) -> impl Iterator<Item = Edge> {
        self.rules
            .tuples
            .positions
            .iter()
            .map_while(move |&role| self.nodes.edges(tuple).find(|edge| edge.role == role))
    }

    pub(super) fn values_of(&self, tuple: NodeId) -> Places {
        self.places(tuple).map(|edge| edge.to).collect()
    }

    /// The values of a tuple, if they are the same constants in every model.
    pub(super) fn known_tuple(&self, tuple: NodeId) -> Option<Places> {
        let known =
            |edge: Edge| (self.nodes[edge.to].kind == Kind::Constant && self.is_certain(edge.fact)).then_some(edge.to);
        self.places(tuple).map(known).collect()
    }

    /// Whether a known tuple is in an expression. `None` for other tuples, and if an unsupported predicate decides.
    pub(super) fn holds_of_tuple(&self, tuple: NodeId, range: Concept) -> Option<bool> {
        let membership = self.rules.tuples.memberships.get(&range)?;
        let values = self
            .known_tuple(tuple)?
            .into_iter()
            .map(|value| self.constant(value))
            .collect::<Option<SmallVec<[_; 4]>>>()?;
        Some(membership.set.contains(&values)? != membership.negated)
    }

    /// The tuples that a value is in.
    pub(super) fn tuples_with(&self, value: NodeId) -> impl Iterator<Item = NodeId> {
        self.nodes.edges(value).map(|edge| edge.to).filter(|&to| self.nodes[to].kind == Kind::Tuple)
    }

    pub(super) fn create_tuple(&mut self, values: &[NodeId], reason: FactId) -> Result<NodeId, super::Stop> {
        let tuple = self.create(Kind::Tuple, None, reason);
        let born = [self.nodes[tuple].born, FactId::GIVEN];
        for (position, &value) in values.iter().enumerate() {
            self.link_new(tuple, self.rules.tuples.positions[position], value, born);
        }
        self.rules.tuples.marker.into_iter().try_for_each(|marker| self.add(tuple, marker, born))?;
        Ok(tuple)
    }

    /// One edge to each of the node's neighbours by the role.
    pub(super) fn neighbours(&self, node: NodeId, role: RoleId) -> Vec<Edge> {
        let mut edges: Vec<_> =
            self.nodes.edges(node).filter(|edge| self.rules.roles.is_sub(edge.role, role)).collect();
        edges.sort_by_key(|edge| edge.to);
        edges.dedup_by_key(|edge| edge.to);
        edges
    }

    /// U₁(x, v₁), …, Uₙ(x, vₙ) → x has the tuple (v₁, …, vₙ), where a restriction of x looks at all such tuples.
    pub(super) fn combine(&mut self, node: NodeId) -> Step {
        let effects = self.nodes[node].concepts.keys().flat_map(|concept| &self.rules.on(concept).effects);
        let mut tables: Vec<_> =
            effects.filter_map(|effect| if let Effect::Combines(role) = *effect { Some(role) } else { None }).collect();
        tables.sort_unstable();
        tables.dedup();
        tables.retain(|_| self.nodes[node].is_alive());
        for role in tables {
            let columns: Vec<_> =
                self.rules.tuples.columns[&role].iter().map(|&column| self.neighbours(node, column)).collect();
            let total = columns.iter().fold(1, |total: usize, column| total.saturating_mul(column.len()));
            if total > MAX_COMBINATIONS {
                return Err(
                    Undecided::Limit(format!("an object has more than {MAX_COMBINATIONS} tuples of values")).into()
                );
            }
            let present: Set<_> = self.neighbours(node, role).into_iter().map(|edge| self.values_of(edge.to)).collect();
            for mut number in 0..total {
                self.tick()?;
                let pick = |column: &Vec<Edge>| {
                    let edge = column[number % column.len()];
                    number /= column.len();
                    (edge.to, edge.fact)
                };
                let (values, reasons): (Places, SmallVec<[_; 4]>) = columns.iter().map(pick).unzip();
                if !present.contains(&values) {
                    let reason = self.facts.all(reasons);
                    let tuple = self.create_tuple(&values, reason)?;
                    self.link_new(node, role, tuple, [self.nodes[tuple].born, FactId::GIVEN]);
                }
            }
        }
        Ok(())
    }

    /// The expressions of a tuple that its values alone do not settle.
    pub(super) fn open_memberships(&self, tuple: NodeId) -> impl Iterator<Item = (Concept, FactId)> {
        let is_open = move |&(concept, _): &(Concept, FactId)| {
            self.rules.tuples.memberships.contains_key(&concept) && self.holds_of_tuple(tuple, concept) != Some(true)
        };
        self.nodes[tuple].concepts.entries().iter().copied().filter(is_open)
    }

    /// Checks values and tuples that constrain each other.
    pub(super) fn solve_tuples(&mut self, nodes: &[NodeId]) -> Step {
        let mut conditions: Vec<(Condition, SmallVec<[FactId; 4]>)> = Vec::new();
        let mut by_group = Map::<u32, Vec<(Vec<usize>, SmallVec<[FactId; 4]>)>>::default();
        for &node in nodes {
            self.tick()?;
            let (variables, placed): (Vec<_>, SmallVec<[_; 4]>) = match self.nodes[node].kind {
                Kind::Tuple => self.places(node).map(|edge| (edge.to.0 as usize, edge.fact)).unzip(),
                _ => (vec![node.0 as usize], SmallVec::new()),
            };
            let with = |fact| placed.iter().copied().chain([fact]).collect::<SmallVec<[_; 4]>>();
            conditions
                .extend(self.constant(node).map(|value| (Condition::Is(variables[0], value.clone()), SmallVec::new())));
            for range in self.ranges(node) {
                let own = self.rules.on(range).range.as_ref().zip(self.nodes[node].concepts.get(range));
                conditions.extend(own.map(|((constraint, _), fact)| {
                    (
                        Condition::Member {
                            variable: variables[0],
                            set: constraint.set.clone(),
                            negated: constraint.negated,
                        },
                        with(fact),
                    )
                }));
            }
            for (concept, fact) in self.open_memberships(node) {
                let membership = &self.rules.tuples.memberships[&concept];
                let (set, negated) = (membership.set.clone(), membership.negated);
                conditions.push((Condition::Tuple { variables: variables.clone(), set, negated }, with(fact)));
            }
            for &(group, fact) in self.nodes[node].groups.entries() {
                let members = by_group.entry(group).or_default();
                for (others, reasons) in &*members {
                    let reasons = with(fact).into_iter().chain(reasons.iter().copied()).collect();
                    conditions.push((Condition::Different(others.clone(), variables.clone()), reasons));
                }
                members.push((variables.clone(), with(fact)));
            }
        }
        // The solver blames earlier conditions first, and old reasons make for long jumps back.
        conditions.sort_by_key(|(_, reasons)| reasons.iter().map(|&fact| self.facts[fact].level).max().unwrap_or(0));
        let (conditions, reasons): (Vec<_>, Vec<_>) = conditions.into_iter().unzip();
        match self.solver.solve(&conditions, &self.budget)? {
            TupleVerdict::Satisfiable => Ok(()),
            TupleVerdict::Clash { culprits } => self.clash(culprits.into_iter().flat_map(|at| reasons[at].clone())),
        }
    }
}
