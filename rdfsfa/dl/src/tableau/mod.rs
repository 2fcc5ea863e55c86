//! A hypertableau for SROIQ(D).
//!
//! It builds one model of the whole input and keeps it. A question is a few assumptions that are added on top and then
//! taken back. If they conflict with choices that the model made, just those choices are set aside (`repair`), so the
//! cost of a question depends on what it touches rather than on the size of the data.
//!
//! In the model, a concept holds of a node exactly if it is in the node's label. A fact that rests on no choice holds
//! in every model.

mod agenda;
mod blocking;
mod counting;
mod facts;
mod graph;
mod keys;
mod label;
mod propagate;
mod repair;
mod search;
mod values;

pub(crate) use graph::{Kind, NodeId};

use crate::rules::{Anchor, RoleId, Rules};
use agenda::Agenda;
use blocking::Blocking;
use facts::{FactId, Facts};
use graph::Nodes;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::Concept;
use repair::Dependents;
use search::{Choice, Mark};

/// Why a rule could not finish.
enum Stop {
    Clash(FactId),
    Undecided(Box<Undecided>),
}

impl From<Undecided> for Stop {
    fn from(undecided: Undecided) -> Self {
        Self::Undecided(Box::new(undecided))
    }
}

type Step = Result<(), Stop>;

/// What an assumption speaks of. The numbers tell apart the new elements of one question, and count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Known(Anchor),
    Element(u32),
    Value(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assumption {
    Has(Subject, Concept),
    Lacks(Subject, Concept),
    Link(Subject, RoleId, Subject),
    Same(Subject, Subject),
    Different(Subject, Subject),
}

pub(crate) struct Tableau {
    pub(crate) rules: Rules,
    pub(crate) nodes: Nodes,
    facts: Facts,
    /// The facts below this index have set off their rules.
    fired: u32,
    /// The node of each anchor that has one.
    anchored: Vec<Option<NodeId>>,
    /// Nodes that are pairwise different, as they were when that was found.
    groups: Vec<Vec<NodeId>>,
    agenda: Agenda,
    blocking: Blocking,
    choices: Vec<Choice>,
    /// The new elements and values of the question in hand.
    subjects: Vec<(Subject, NodeId)>,
    /// Built when a question first conflicts with the model.
    dependents: Option<Dependents>,
    values: values::Memory,
    /// Named nodes that have had a key value with few possibilities.
    tight_owners: crate::Set<NodeId>,
    budget: Budget,
    /// Counts work, for reading the clock and for weighing repairs.
    effort: u64,
}

impl Tableau {
    /// A model of the rules and their assertions, if there is one.
    pub(crate) fn build(rules: Rules, budget: &Budget) -> Result<Option<Self>, Undecided> {
        let mut tableau = Self {
            rules,
            nodes: Nodes::default(),
            facts: Facts::default(),
            fired: 0,
            anchored: Vec::new(),
            groups: Vec::new(),
            agenda: Agenda::default(),
            blocking: Blocking::default(),
            choices: Vec::new(),
            subjects: Vec::new(),
            dependents: None,
            values: values::Memory::default(),
            tight_owners: crate::Set::default(),
            budget: budget.clone(),
            effort: 0,
        };
        let loaded = tableau.load().and_then(|()| tableau.propagate());
        tableau.agenda.postpone_disjunctions();
        Ok(tableau.search(loaded, 0)?.is_none().then_some(tableau))
    }

    fn load(&mut self) -> Step {
        let given = [FactId::GIVEN; 2];
        let assertions = std::mem::take(&mut self.rules.assertions);
        // No model is empty.
        if !self.rules.anchors.iter().any(|anchored| matches!(anchored, crate::rules::Anchored::Individual(_))) {
            self.create(Kind::Root, None, FactId::GIVEN);
        }
        for anchor in 0..self.rules.anchors.len() as u32 {
            self.tick()?;
            self.locate(Anchor(anchor))?;
        }
        for (from, role, to) in assertions.links {
            self.tick()?;
            let (from, to) = (self.locate(from)?.0, self.locate(to)?.0);
            self.link_new(from, role, to, given);
        }
        for (anchor, concept) in assertions.members {
            self.tick()?;
            let node = self.locate(anchor)?.0;
            self.add(node, concept, given)?;
        }
        for anchors in assertions.different {
            let nodes = anchors.into_iter().filter_map(|anchor| self.find(anchor)).collect();
            self.separate(nodes, FactId::GIVEN)?;
        }
        assertions.same.into_iter().try_for_each(|(first, second)| {
            self.tick()?;
            self.assume(Assumption::Same(Subject::Known(first), Subject::Known(second)))
        })
    }

    /// Gives nodes to individuals that the input does not mention. Returns whether there still is a model: keys apply
    /// to them. After an error the tableau is of no use.
    pub(crate) fn introduce(&mut self, anchors: &[Anchor], budget: &Budget) -> Result<bool, Undecided> {
        self.budget = budget.clone();
        // A backjump may take the new nodes with it, but what it has learnt stays.
        while anchors.iter().any(|&anchor| self.find(anchor).is_none()) {
            self.dependents = None;
            let located = anchors.iter().try_for_each(|&anchor| self.locate(anchor).map(drop));
            if self.search(located, 0)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Looks for a model of the assumptions too, and lets `inspect` read it. In it, a fact is certain if it follows
    /// from the assumptions.
    pub(crate) fn try_with<T>(
        &mut self,
        assumptions: &[Assumption],
        budget: &Budget,
        inspect: impl FnOnce(&Self) -> T,
    ) -> Result<Option<T>, Undecided> {
        budget.check()?;
        self.budget = budget.clone();
        let (mark, floor, first_node, start) = (self.mark(), self.choices.len(), self.nodes.len(), self.effort);
        let mut set_aside = Vec::new();
        loop {
            let repair = self.set_aside(&set_aside);
            let assumed = assumptions.iter().try_for_each(|&assumption| self.assume(assumption));
            let prepared = assumed.and_then(|()| self.revisit(&repair));
            let outcome = self.search(prepared, floor);
            let conflict = match outcome {
                Ok(None) => {
                    let found = inspect(self);
                    self.remember_witnesses(first_node, mark.blocking);
                    self.restore(mark, floor, repair);
                    return Ok(Some(found));
                }
                Ok(Some(clash)) => self.choices_behind(clash),
                Err(_) => Vec::new(),
            };
            self.restore(mark, floor, repair);
            if conflict.is_empty() {
                return outcome.map(|_| None);
            }
            set_aside.extend(conflict);
            // Starting afresh costs about as much as the model did.
            if !self.rules.shortcuts.local_repair || self.effort - start > u64::from(mark.facts) {
                set_aside = self.choices.iter().map(|choice| choice.fact).collect();
            }
        }
    }

    fn restore(&mut self, mark: Mark, floor: usize, repair: repair::Repair) {
        self.choices.truncate(floor);
        self.subjects.clear();
        self.backtrack(mark);
        self.take_back(repair);
    }

    fn assume(&mut self, assumption: Assumption) -> Step {
        match assumption {
            Assumption::Has(subject, concept) => {
                let (node, reason) = self.subject(subject)?;
                self.add(node, concept, [reason, FactId::GIVEN])
            }
            Assumption::Lacks(subject, concept) => {
                let (node, reason) = self.subject(subject)?;
                self.deny(node, concept, [reason, FactId::GIVEN])
            }
            Assumption::Link(first, _, second)
            | Assumption::Same(first, second)
            | Assumption::Different(first, second) => {
                let ((first, one), (second, other)) = (self.subject(first)?, self.subject(second)?);
                let reason = self.facts.both(one, other);
                match assumption {
                    Assumption::Link(_, role, _) => self.link(first, role, second, [reason, FactId::GIVEN]),
                    Assumption::Same(..) => self.merge(first, second, reason)?,
                    _ => self.separate(vec![first, second], reason)?,
                }
                Ok(())
            }
        }
    }

    fn subject(&mut self, subject: Subject) -> Result<(NodeId, FactId), Stop> {
        let kind = match subject {
            Subject::Known(anchor) => return self.locate(anchor),
            Subject::Element(_) => Kind::Root,
            Subject::Value(_) => Kind::Variable,
        };
        let node = self.first_node(subject).unwrap_or_else(|| {
            let node = self.create(kind, None, FactId::GIVEN);
            self.subjects.push((subject, node));
            node
        });
        Ok(self.resolve(node))
    }

    fn first_node(&self, subject: Subject) -> Option<NodeId> {
        match subject {
            Subject::Known(anchor) => self.find(anchor),
            _ => self.subjects.iter().find(|entry| entry.0 == subject).map(|entry| entry.1),
        }
    }

    /// The node that stands for a subject in this model, and whether it does in every model.
    pub(crate) fn node_of(&self, subject: Subject) -> Option<(NodeId, bool)> {
        let (node, merges) = self.nodes.trace(self.first_node(subject)?);
        Some((node, merges.into_iter().all(|merge| self.is_certain(merge))))
    }

    /// The last node that a subject becomes without a choice. Subjects that share it are the same in every model.
    pub(crate) fn certain_node(&self, subject: Subject) -> Option<NodeId> {
        let mut node = self.first_node(subject)?;
        while let graph::Life::Merged(into, merge) = self.nodes[node].life
            && self.is_certain(merge)
        {
            node = into;
        }
        Some(node)
    }

    /// The anchors that a live node stands for in this model, each with whether it does in every model.
    pub(crate) fn anchors_at(&self, node: NodeId) -> Vec<(Anchor, bool)> {
        let mut found = Vec::new();
        let mut todo = vec![(node, true)];
        while let Some((node, is_certain)) = todo.pop() {
            found.extend(self.nodes[node].anchor.map(|anchor| (anchor, is_certain)));
            for &from in &self.nodes[node].absorbed {
                if let graph::Life::Merged(into, merge) = self.nodes[from].life
                    && into == node
                {
                    todo.push((from, is_certain && self.is_certain(merge)));
                }
            }
        }
        found
    }

    pub(crate) fn is_certain(&self, fact: FactId) -> bool {
        self.facts[fact].level == 0
    }

    /// The concepts of a subject in this model, each with whether it is certain.
    pub(crate) fn concepts_of(&self, subject: Subject) -> impl Iterator<Item = (Concept, bool)> {
        self.node_of(subject).into_iter().flat_map(move |(node, is_certain)| {
            let entries = self.nodes[node].concepts.entries().iter();
            entries.map(move |&(concept, fact)| (concept, is_certain && self.is_certain(fact)))
        })
    }

    /// `None` if the subject lacks the concept in this model, and otherwise whether it has it for certain.
    pub(crate) fn membership(&self, subject: Subject, concept: Concept) -> Option<bool> {
        let (node, is_certain) = self.node_of(subject)?;
        Some(self.is_certain(self.nodes[node].concepts.get(concept)?) && is_certain)
    }

    /// The number of facts, as a starting point for [`Self::gained`].
    pub(crate) fn size(&self) -> u32 {
        self.facts.len()
    }

    /// The live nodes that got `concept` since there were `size` facts, each with whether that is certain.
    pub(crate) fn gained(&self, concept: Concept, size: u32) -> impl Iterator<Item = (NodeId, bool)> {
        (size..self.facts.len()).map(FactId).filter_map(move |fact| match self.facts[fact].claim {
            facts::Claim::Has(node, gained) if gained == concept && self.nodes[node].is_alive() => {
                Some((node, self.is_certain(fact)))
            }
            _ => None,
        })
    }
}
