//! Number restrictions by arithmetic, after Faddoul, Haarslev and Möller.
//!
//! Each successor is a *proxy* for a partition: the model has as many copies of it as integer inequations call for.
//! Where the proxies cannot meet the restrictions, the planner names a partition that would help, and it is a choice
//! that one exists. A clash then shows which of its demands cannot go together, and that is noted at the node.

use super::census::{Census, Neighbour};
use super::facts::{Claim, FactId};
use super::graph::{Kind, NodeId};
use super::notes::{Demand, Note};
use super::search::Decision;
use super::{Step, Stop, Tableau};
use crate::Counting;
use crate::rules::RoleId;
use rdfsfa_arithmetic::{Plan, Proof};
use rdfsfa_clauses::Concept;

/// From this many successors on, arithmetic is quicker than merging.
const MANY: u64 = 8;

impl Tableau {
    /// Whether the role leads to data values, unless it leads to tuples or from them.
    pub(super) fn sort_of(&self, role: RoleId) -> Option<bool> {
        let tuples = &self.rules.tuples;
        (!tuples.columns.contains_key(&role) && !tuples.positions.contains(&role))
            .then(|| self.rules.roles.is_data(role))
    }

    #[inline]
    pub(super) fn is_marked(&self, node: NodeId, is_data: bool) -> bool {
        self.noted(node, &Note::Counts { is_data }).is_some()
    }

    /// Has the node's neighbours counted again, if that is by arithmetic.
    #[inline]
    pub(super) fn recount(&mut self, node: NodeId) {
        if self.is_marked(node, false) || self.is_marked(node, true) {
            self.agenda.counts.push_once(node);
        }
    }

    /// Whether the node's neighbours by the role are counted by arithmetic. If so, that is put on the agenda.
    #[inline]
    pub(super) fn leaves_to_arithmetic(&mut self, node: NodeId, role: RoleId) -> bool {
        let does = self.notes.are_used()
            && self.sort_of(role).is_some_and(|is_data| self.is_marked(node, is_data) && self.can_copy(node, is_data));
        if does {
            self.agenda.counts.push_once(node);
        }
        does
    }

    /// Turns to arithmetic if that is worth it for so many successors, and says whether it did.
    pub(super) fn turns_to_arithmetic(&mut self, node: NodeId, role: RoleId, successors: u64) -> Result<bool, Stop> {
        let is_worth_it = match self.rules.shortcuts.counting {
            Counting::Automatic => successors >= MANY,
            Counting::Arithmetic => true,
            Counting::Merging => false,
        };
        match is_worth_it.then(|| self.sort_of(role)).flatten().filter(|&is_data| self.can_copy(node, is_data)) {
            Some(is_data) => self.note(node, Note::Counts { is_data }, FactId::GIVEN).map(|()| true),
            None => Ok(false),
        }
    }

    /// Whether successors can be copied and dropped without any effect but on the node's own number restrictions.
    fn can_copy(&self, node: NodeId, is_data: bool) -> bool {
        let is_own = |value: NodeId| {
            self.nodes[value].anchor.is_none()
                && self.nodes.edges(value).all(|edge| edge.to == node)
                && !self.subjects.iter().any(|&(_, subject)| self.nodes.trace(subject).0 == value)
        };
        let has_key = || {
            let mut roles = self.rules.keys.iter().flat_map(|key| &key.roles);
            self.nodes[node].kind == Kind::Named && roles.any(|&role| self.rules.roles.is_data(role))
        };
        let mut variables =
            self.nodes.edges(node).map(|edge| edge.to).filter(|&to| self.nodes[to].kind == Kind::Variable);
        self.rules.tuples.steps.is_empty() && (!is_data || !has_key() && variables.all(is_own))
    }

    pub(super) fn apply_counts(&mut self, node: NodeId) -> Step {
        for is_data in [false, true] {
            if !self.is_open(node) || !self.is_marked(node, is_data) {
                continue;
            }
            if !self.can_copy(node, is_data) {
                self.return_to_merging(node);
            } else if let Some(step) = self.plan(node, is_data).transpose() {
                return step;
            }
        }
        Ok(())
    }

    fn return_to_merging(&mut self, node: NodeId) {
        let rules = &self.rules;
        for triggers in self.nodes[node].concepts.keys().map(|concept| rules.on(concept)) {
            let on_data = |bounds: &[crate::rules::Bound], rule: u32| rules.roles.is_data(bounds[rule as usize].role);
            triggers
                .at_least
                .iter()
                .filter(|&&rule| on_data(&rules.at_least, rule))
                .for_each(|&rule| self.agenda.at_least.push_once((node, rule)));
            triggers
                .at_most
                .iter()
                .filter(|&&rule| on_data(&rules.at_most, rule))
                .for_each(|&rule| self.agenda.at_most.push_once((node, rule)));
        }
    }

    /// Takes one step towards meeting the node's restrictions; none if they are met.
    fn plan(&mut self, node: NodeId, is_data: bool) -> Result<Option<()>, Stop> {
        let census = self.census(node, is_data);
        self.effort += (census.rows.len() + census.proxies.len() + census.singles.len()) as u64 & !255;
        self.keep_promises(node, &census)?;
        if self.add_first_proxies(node, &census)? {
            self.agenda.counts.put_back();
            return Ok(Some(()));
        }
        let plan = self.planner.plan(&census.quotas(), &census.partitions(), &census.excluded, &self.budget)?;
        let crowded = match &plan {
            Plan::Counts(counts) if is_data => self.crowded_range(&census, counts)?,
            _ => None,
        };
        if matches!(plan, Plan::Counts(_)) && crowded.is_none() {
            return Ok(None);
        }
        self.agenda.counts.put_back();
        match plan {
            Plan::Counts(_) => crowded
                .into_iter()
                .try_for_each(|(range, size)| self.note(node, Note::Crowds(range, size), FactId::GIVEN)),
            Plan::Wanted(rows) => {
                let demands = rows.into_iter().map(|at| census.rows[at].demand).collect();
                let partition =
                    self.key_of(Note::Excludes(demands, census.singles.iter().map(|single| single.node).collect()));
                self.decide(Decision::Exists(node, partition), self.nodes[node].born)
            }
            Plan::Impossible(proof) => self.refute(node, &census, proof),
        }
        .map(Some)
    }

    /// A proxy that was chosen not to count against a restriction must not come to.
    fn keep_promises(&mut self, node: NodeId, census: &Census) -> Step {
        for neighbour in census.proxies.iter().chain(&census.singles) {
            for (row, counts) in census.rows.iter().zip(&neighbour.counts) {
                if let (Demand::Most(rule), Some([edge, filler])) = (row.demand, *counts)
                    && let Some(promise) = self.noted(neighbour.node, &Note::Avoids(node, rule))
                {
                    return self.clash([edge, filler, promise]);
                }
            }
        }
        Ok(())
    }

    /// A ≥ restriction that no neighbour counts towards gets a successor, which takes no choice.
    fn add_first_proxies(&mut self, node: NodeId, census: &Census) -> Result<bool, Stop> {
        let before = self.nodes.len();
        for (at, row) in census.rows.iter().enumerate() {
            if let Demand::Least(rule) = row.demand
                && census.proxies.iter().chain(&census.singles).all(|neighbour| neighbour.counts[at].is_none())
            {
                self.add_successor(node, self.rules.at_least[rule as usize], row.reason)?;
            }
        }
        Ok(self.nodes.len() > before)
    }

    fn partition(&self, key: Concept) -> (Vec<Demand>, Vec<NodeId>) {
        let Some(Note::Excludes(demands, apart)) = self.notes.get(key) else {
            unreachable!("the key is of a partition")
        };
        (demands.clone(), apart.clone())
    }

    /// Makes a proxy. Each demand and difference rests on a fact of its own, and these follow `choice` in order.
    pub(super) fn add_proxy(&mut self, node: NodeId, partition: Concept, choice: FactId) -> Step {
        let (demands, apart) = self.partition(partition);
        let grounds = demands.iter().map(|_| FactId::GIVEN).chain(apart.iter().map(|&other| self.nodes[other].born));
        let facts: Vec<_> = grounds.map(|ground| self.facts.push(Claim::Both, [choice, ground])).collect();
        let served = |(demand, &fact): (&Demand, _)| {
            if let Demand::Least(rule) = *demand { Some((self.rules.at_least[rule as usize], fact)) } else { None }
        };
        let served: Vec<_> = demands.iter().zip(&facts).filter_map(served).collect();
        let is_data = served.iter().any(|(bound, _)| self.rules.roles.is_data(bound.role));
        let proxy = if is_data {
            self.create(Kind::Variable, None, choice)
        } else {
            self.create(Kind::Tree, Some(node), choice)
        };
        let born = self.nodes[proxy].born;
        for &(bound, fact) in &served {
            self.link(node, bound.role, proxy, [born, fact]);
            self.add(proxy, bound.filler, [born, fact])?;
        }
        for (&demand, &fact) in demands.iter().zip(&facts) {
            match demand {
                Demand::Least(_) => {}
                Demand::Room(range) => self.add(proxy, self.rules.complement(range), [born, fact])?,
                Demand::Most(rule) => {
                    let limit = self.rules.at_most[rule as usize];
                    self.note(proxy, Note::Avoids(node, rule), fact)?;
                    if let Some(&(_, linked)) =
                        served.iter().find(|(bound, _)| self.rules.roles.is_sub(bound.role, limit.role))
                    {
                        self.deny(proxy, limit.filler, [fact, linked])?;
                    }
                }
            }
        }
        apart
            .into_iter()
            .zip(&facts[demands.len()..])
            .try_for_each(|(other, &fact)| self.separate(vec![proxy, other], fact))
    }

    /// As much of a partition as a clash rests on, given the facts behind the clash.
    pub(super) fn blamed_part(&self, partition: Concept, choice: FactId, support: &[FactId]) -> Note {
        let (mut demands, mut apart) = self.partition(partition);
        let mut is_blamed = vec![false; demands.len() + apart.len()];
        for place in support.iter().filter_map(|fact| fact.0.checked_sub(choice.0 + 1)) {
            is_blamed.get_mut(place as usize).into_iter().for_each(|blamed| *blamed = true);
        }
        let mut flags = is_blamed.into_iter();
        demands.retain(|_| flags.next() == Some(true));
        apart.retain(|_| flags.next() == Some(true));
        Note::Excludes(demands, apart)
    }

    /// The proof takes the single neighbours as they are. It is a clash once none of them could do more.
    fn refute(&mut self, node: NodeId, census: &Census, Proof { weights, mut margin }: Proof) -> Step {
        let rows = || census.rows.iter().enumerate().filter(|&(at, _)| weights[at] > 0);
        let used =
            census.exclusions.iter().zip(&census.excluded).filter(|(_, rows)| rows.iter().all(|&at| weights[at] > 0));
        let mut reasons: Vec<_> = rows().map(|(_, row)| row.reason).collect();
        reasons.extend(used.clone().flat_map(|(exclusion, _)| &exclusion.reasons));
        let apart: crate::Set<_> = used.flat_map(|(exclusion, _)| &exclusion.apart).collect();
        // Whether the proof still holds after this change.
        let mut affords = |change: i128| {
            let rest = margin.map(|margin| margin + change).filter(|&rest| rest > 0);
            margin = rest.or(margin);
            rest.is_some()
        };
        // The proof can take a single for any other neighbour, unless it needs the room that it fills.
        let matters = |single: &&Neighbour| {
            let counted = || rows().filter(|&(at, _)| single.counts[at].is_some());
            let signed = counted()
                .map(|(at, row)| i128::from(weights[at]) * if matches!(row.demand, Demand::Least(_)) { 1 } else { -1 });
            apart.contains(&single.node)
                || !affords(signed.sum()) && counted().any(|(_, row)| !matches!(row.demand, Demand::Least(_)))
        };
        let singles: Vec<_> = census.singles.iter().filter(matters).collect();
        for (single, (at, row)) in singles.iter().flat_map(|single| rows().map(move |row| (single, row))) {
            match (row.demand, single.counts[at]) {
                (Demand::Least(rule), None) => match self.noted(single.node, &Note::Declines(node, rule)) {
                    Some(reason) => reasons.push(reason),
                    None if affords(-i128::from(weights[at])) => {}
                    None => {
                        let context = self.facts.both(self.nodes[node].born, self.nodes[single.node].born);
                        return self.decide(Decision::Serves(node, single.node, rule), context);
                    }
                },
                (Demand::Most(_), Some(because)) => reasons.extend(because),
                _ => {}
            }
        }
        for (at, _) in rows().filter(|(_, row)| matches!(row.demand, Demand::Most(_))) {
            let counted: Vec<_> =
                singles.iter().filter_map(|single| Some((single.node, single.counts[at]?[0]))).collect();
            for (index, &(first, one)) in counted.iter().enumerate() {
                self.tick()?;
                for &(second, other) in &counted[..index] {
                    let Some(because) = self.difference(first, second) else {
                        let context = self.facts.both(one, other);
                        return self.decide(Decision::Same(first, second), context);
                    };
                    reasons.extend(because.into_iter().filter(|&fact| !self.is_certain(fact)));
                }
            }
        }
        self.clash(reasons)
    }
}
