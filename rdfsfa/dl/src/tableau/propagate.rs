//! The rules that need no choice and no new successor.

use super::facts::{Claim, FactId};
use super::graph::{Edge, Kind, NodeId};
use super::{Step, Stop, Tableau};
use crate::rules::{Effect, RoleId};
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;

type Reasons = SmallVec<[FactId; 8]>;

/// Where an implication with several alternatives stands at a node.
pub(super) enum Standing {
    /// It does not apply, or an alternative holds.
    Settled,
    /// A choice is needed: the alternative to try first, and why the body holds.
    Open(Concept, FactId),
}

impl Tableau {
    pub(super) fn propagate(&mut self) -> Step {
        self.tick()?;
        while self.fired < self.facts.len() {
            let fact = FactId(self.fired);
            self.fired += 1;
            self.tick()?;
            match self.facts[fact].claim {
                Claim::Has(node, concept) if self.nodes[node].is_alive() => {
                    self.fire_locally(node, concept, fact)?;
                    self.fire_along_edges(node, concept, fact)?;
                }
                Claim::Lacks(node, concept) if self.nodes[node].is_alive() => {
                    for rule in self.disjunctions_offering(node, concept) {
                        self.weigh(node, rule)?;
                    }
                    self.recount(node);
                }
                Claim::Edge(from, role, to) if self.nodes[from].is_alive() && self.nodes[to].is_alive() => {
                    self.fire_edge(from, Edge { role, to, fact })?;
                }
                Claim::InGroup { node, .. } if self.nodes[node].is_value() => self.agenda.values.push(node),
                _ => {}
            }
        }
        Ok(())
    }

    /// At least those whose bodies hold at the node. After many questions, most are about other nodes' concepts.
    fn disjunctions_offering(&self, node: NodeId, concept: Concept) -> SmallVec<[u32; 8]> {
        let (all, label) = (&self.rules.on(concept).offered_by, &self.nodes[node].concepts);
        let own = || label.keys().map(|held| &self.rules.on(held).disjunctions);
        if all.len() <= 8 * label.len() || own().map(|rules| rules.len()).sum::<usize>() >= all.len() {
            return all.iter().copied().collect();
        }
        own()
            .flatten()
            .copied()
            .filter(|&rule| self.rules.implications[rule as usize].head.contains(&concept))
            .collect()
    }

    /// The rules of a concept that do not look at the node's edges.
    pub(super) fn fire_locally(&mut self, node: NodeId, concept: Concept, fact: FactId) -> Step {
        self.touch(node);
        if self.nodes[node].is_value() {
            self.constrain(node, concept, fact)?;
            // What is said of every individual is not said of data values.
            if concept == Concept::THING {
                return Ok(());
            }
        }
        for index in 0..self.rules.on(concept).implies.len() {
            self.add(node, self.rules.on(concept).implies[index], [fact, FactId::GIVEN])?;
        }
        self.fire_conjunctions(node, concept)?;
        for index in 0..self.rules.on(concept).disjunctions.len() {
            let rule = self.rules.on(concept).disjunctions[index];
            if matches!(self.weigh(node, rule)?, Standing::Open(..)) && self.is_open(node) {
                self.agenda.disjunctions.push((node, rule));
            }
        }

        for &rule in &self.rules.on(concept).at_most {
            let bound = self.rules.at_most[rule as usize];
            if self.nodes[node].edges.iter().any(|edge| self.rules.roles.is_sub(edge.role, bound.role)) {
                self.agenda.at_most.push_once((node, rule));
            }
        }
        self.fire_generating(node, concept, fact)
    }

    /// The rules of a concept that can make an edge or a merge.
    pub(super) fn fire_generating(&mut self, node: NodeId, concept: Concept, fact: FactId) -> Step {
        if self.nodes[node].is_value() {
            return Ok(());
        }
        if self.is_open(node) {
            self.rules.on(concept).at_least.iter().for_each(|&rule| self.agenda.at_least.push((node, rule)));
        }
        for index in 0..self.rules.on(concept).effects.len() {
            if self.nodes[node].is_alive() {
                self.take_effect(node, concept, self.rules.on(concept).effects[index], fact)?;
            }
        }
        Ok(())
    }

    /// A₁(x), …, Aₙ(x) → B(x).
    fn fire_conjunctions(&mut self, node: NodeId, concept: Concept) -> Step {
        let (rules, label) = (&self.rules.on(concept).conjunctions, &self.nodes[node].concepts);
        let mut ready = SmallVec::<[u32; 8]>::new();
        if rules.len() > 8 * label.len() {
            for other in label.keys() {
                let rest = &rules[rules.partition_point(|rule| rule.0 < other)..];
                ready.extend(rest.iter().take_while(|rule| rule.0 == other).map(|rule| rule.1));
            }
        } else {
            ready.extend(rules.iter().filter(|rule| label.contains(rule.0)).map(|rule| rule.1));
        }
        for rule in ready {
            let then = self.rules.implications[rule as usize].head.first().copied().unwrap_or(Concept::NOTHING);
            if !self.nodes[node].concepts.contains(then)
                && let Some(reasons) = self.body(node, rule)
            {
                let reason = self.facts.all(reasons[1..].iter().copied());
                self.add(node, then, [reasons[0], reason])?;
            }
        }
        Ok(())
    }

    fn body(&self, node: NodeId, rule: u32) -> Option<Reasons> {
        let body = &self.rules.implications[rule as usize].body;
        body.iter().map(|&concept| self.nodes[node].concepts.get(concept)).collect()
    }

    /// A₁(x), …, Aₙ(x) → B₁(x) ∨ … ∨ Bₘ(x). If all alternatives but one are ruled out, that one is added.
    pub(super) fn weigh(&mut self, node: NodeId, rule: u32) -> Result<Standing, Stop> {
        let head = &self.rules.implications[rule as usize].head;
        let Some(mut reasons) = self.body(node, rule) else { return Ok(Standing::Settled) };
        if head.iter().any(|&concept| self.nodes[node].concepts.contains(concept)) {
            return Ok(Standing::Settled);
        }
        let body_length = reasons.len();
        let mut open = SmallVec::<[Concept; 8]>::new();
        for &concept in head {
            match self.refutation(node, concept) {
                Some(reason) => reasons.push(reason),
                None => open.push(concept),
            }
        }
        match open.iter().copied().min_by_key(|&concept| self.reluctance(node, concept)) {
            Some(best) if open.len() > 1 => Ok(Standing::Open(best, self.facts.all(reasons.drain(..body_length)))),
            last => {
                let reason = self.facts.all(reasons);
                self.add(node, last.unwrap_or(Concept::NOTHING), [reason, FactId::GIVEN])?;
                Ok(Standing::Settled)
            }
        }
    }

    /// A reason why the concept cannot hold, if one is at hand.
    fn refutation(&self, node: NodeId, concept: Concept) -> Option<FactId> {
        if concept == Concept::NOTHING || self.holds_of_constant(node, concept) == Some(false) {
            return Some(FactId::GIVEN);
        }
        let mut opposites = self.rules.on(concept).opposites.iter().take(16);
        self.nodes[node]
            .lacks
            .get(concept)
            .or_else(|| opposites.find_map(|&other| self.nodes[node].concepts.get(other)))
    }

    /// How late to try an alternative. One that claims a class name comes later, as each such claim may need a test.
    fn reluctance(&self, node: NodeId, concept: Concept) -> u64 {
        let (triggers, strategy) = (self.rules.on(concept), self.strategy());
        // It costs nothing to choose that an individual is itself.
        if let [Effect::Is(anchor)] = triggers.effects[..]
            && self.find(anchor).is_some_and(|own| self.nodes.trace(own).0 == node)
        {
            return 0;
        }
        let is_named =
            concept.index() < self.rules.clauses.concept_count() && self.rules.clauses.class(concept).is_some();
        let is_disliked = triggers.at_least.is_empty() == strategy.likes_growth;
        1 + u64::from(is_named)
            + 2 * u64::from(is_disliked)
            + if strategy.heeds_failures { triggers.failures } else { 0 }
    }

    fn take_effect(&mut self, node: NodeId, concept: Concept, effect: Effect, fact: FactId) -> Step {
        match effect {
            Effect::Excludes(set) => {
                let (set, label) = (&self.rules.disjoint[set as usize], &self.nodes[node].concepts);
                let rival = if set.len() < 2 * label.len() {
                    set.iter().filter(|&&other| other != concept).find_map(|&other| label.get(other))
                } else {
                    let is_rival = |other| other != concept && set.binary_search(&other).is_ok();
                    label.entries().iter().find(|entry| is_rival(entry.0)).map(|entry| entry.1)
                };
                if let Some(rival) = rival {
                    return self.clash([fact, rival]);
                }
            }
            Effect::Loop(role) => self.link(node, role, node, [fact, FactId::GIVEN]),
            Effect::NoLoop(role) => {
                let found = self.nodes.between(node, node).find(|edge| self.rules.roles.is_sub(edge.role, role));
                if let Some(edge) = found {
                    return self.clash([fact, edge.fact]);
                }
            }
            Effect::Is(anchor) | Effect::IsNot(anchor) => {
                let (other, located) = self.locate(anchor)?;
                let reason = self.facts.both(fact, located);
                return match effect {
                    Effect::Is(_) => self.merge(node, other, reason),
                    _ => self.separate(vec![node, other], reason),
                };
            }
            Effect::NameLinksTo(..) | Effect::Key(_) if self.nodes[node].kind != Kind::Named => {}
            Effect::LinksTo(role, anchor) | Effect::NameLinksTo(role, anchor) => {
                let (other, located) = self.locate(anchor)?;
                self.link(node, role, other, [fact, located]);
            }
            Effect::Key(key) => self.agenda.keys.push_once((node, key)),
            Effect::Combines(_) => self.agenda.tuples.push_once(node),
        }
        Ok(())
    }

    /// The rules of a concept that reach the node's neighbours.
    fn fire_along_edges(&mut self, node: NodeId, concept: Concept, fact: FactId) -> Step {
        let triggers = self.rules.on(concept);
        // A node has ⊤ before any edge, and each new edge looks at the whole label.
        if concept == Concept::THING || triggers.all.is_empty() && triggers.counted_by.is_empty() {
            return Ok(());
        }
        for index in 0..self.nodes[node].edges.len() {
            let edge = self.nodes[node].edges[index];
            // An edge that waits to be fired will see this concept then.
            if edge.fact.0 < self.fired && self.nodes[edge.to].is_alive() {
                self.pass(concept, fact, edge)?;
                for &rule in &self.rules.on(concept).counted_by {
                    let bound = self.rules.at_most[rule as usize];
                    if self.rules.roles.is_sub(edge.role.inverse(), bound.role)
                        && self.nodes[edge.to].concepts.contains(bound.of)
                    {
                        self.agenda.at_most.push_once((edge.to, rule));
                    }
                }
            }
        }

        Ok(())
    }

    /// A(x), R(x, y) → B(y), for A ⊑ ∀R.B.
    #[inline]
    fn pass(&mut self, concept: Concept, fact: FactId, edge: Edge) -> Step {
        for index in self.rules.step(concept, edge.role)? {
            self.tick()?;
            let target = self.rules.target(index);
            // A known value has no choice, and that it is outside a range has no consequence.
            let range = self.rules.on(target).splits;
            match range.and_then(|range| Some((range, self.holds_of_constant(edge.to, range)?))) {
                Some((range, true)) => self.add(edge.to, range, [FactId::GIVEN; 2])?,
                Some((_, false)) => {}
                None => self.add(edge.to, target, [fact, edge.fact])?,
            }
        }
        Ok(())
    }

    pub(super) fn fire_edge(&mut self, from: NodeId, edge: Edge) -> Step {
        self.fire_direction(from, edge)?;
        self.fire_direction(edge.to, Edge { role: edge.role.inverse(), to: from, fact: edge.fact })?;
        let (from, edge) = if self.nodes[from].is_value() {
            (edge.to, Edge { role: edge.role.inverse(), to: from, fact: edge.fact })
        } else {
            (from, edge)
        };
        let rivals: SmallVec<[RoleId; 4]> = self.rules.roles.rivals(edge.role).collect();
        if rivals.is_empty() {
            return Ok(());
        }
        // R(x, y), S(x, z) → y ≠ z, for disjoint R and S. Only data values can be equal without being merged.
        let is_rival = |other: &Edge| rivals.iter().any(|&rival| self.rules.roles.is_sub(other.role, rival));
        let others: Vec<_> = if self.nodes[edge.to].is_value() {
            self.nodes.edges(from).filter(is_rival).collect()
        } else {
            self.nodes.between(from, edge.to).filter(is_rival).collect()
        };
        for other in others {
            if other.to == edge.to || self.difference(other.to, edge.to).is_none() {
                let reason = self.facts.both(edge.fact, other.fact);
                self.separate(vec![edge.to, other.to], reason)?;
            }
        }
        Ok(())
    }

    fn fire_direction(&mut self, from: NodeId, edge: Edge) -> Step {
        if self.nodes[from].kind == Kind::Tree {
            self.touch(from);
        }
        self.recount(from);
        if self.rules.tuples.are_used() {
            match (self.nodes[from].kind, self.nodes[edge.to].kind) {
                (Kind::Tuple, _) => self.agenda.values.push(from),
                (Kind::Constant | Kind::Variable, _) => {}
                (_, Kind::Constant | Kind::Variable) => self.agenda.tuples.push_once(from),
                _ => {}
            }
        }
        self.follow_paths(from, edge);
        for index in 0..self.nodes[from].concepts.len() {
            let (concept, fact) = self.nodes[from].concepts.entries()[index];
            self.pass(concept, fact, edge)?;
            for &rule in &self.rules.on(concept).at_most {
                if self.rules.roles.is_sub(edge.role, self.rules.at_most[rule as usize].role) {
                    self.agenda.at_most.push_once((from, rule));
                }
            }
            if from == edge.to {
                for index in 0..self.rules.on(concept).effects.len() {
                    if let effect @ Effect::NoLoop(_) = self.rules.on(concept).effects[index] {
                        self.take_effect(from, concept, effect, fact)?;
                    }
                }
            }
        }
        if from == edge.to {
            for index in 0..self.rules.if_self.len() {
                let (role, then) = self.rules.if_self[index];
                if self.rules.roles.is_sub(edge.role, role) {
                    self.add(from, then, [edge.fact, FactId::GIVEN])?;
                }
            }
        }
        self.recheck_keys(from, edge.role);
        Ok(())
    }
}
