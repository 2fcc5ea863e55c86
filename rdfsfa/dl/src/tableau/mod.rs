//! A hypertableau for SROIQ with tuples of data values.
//!
//! It builds one model of the whole input and keeps it. A question is a few assumptions that are added on top and then
//! taken back. If they conflict with choices that the model made, just those choices are set aside (`repair`), so the
//! cost of a question depends on what it touches rather than on the size of the data.
//!
//! In the model, a concept holds of a node exactly if it is in the node's label. A fact that rests on no choice holds
//! in every model.

mod agenda;
mod arithmetic;
mod blocking;
mod cases;
mod census;
mod counting;
mod facts;
mod graph;
mod keys;
mod label;
mod notes;
mod order;
mod paths;
mod propagate;
mod reading;
mod repair;
mod room;
mod search;
mod tuples;
mod values;
mod witnesses;

pub(crate) use cases::Cases;
pub(crate) use graph::{Kind, NodeId};

use crate::rules::{Anchor, RoleId, Rules};
use agenda::Agenda;
use blocking::Blocking;
use facts::{FactId, Facts};
use graph::Nodes;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::Concept;
use repair::Dependents;
use search::Choice;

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
    witnesses: witnesses::Witnesses,
    /// What was set aside for the question in hand.
    repair: repair::Repair,
    choices: Vec<Choice>,
    /// The new elements and values of the question in hand.
    subjects: Vec<(Subject, NodeId)>,
    dependents: Dependents,
    postpones_disjunctions: bool,
    /// Whether all disjunctions of the input are on the agenda or settled.
    is_loaded: bool,
    notes: notes::Notes,
    planner: rdfsfa_arithmetic::Planner,
    solver: rdfsfa_datatypes::TupleSolver,
    order: order::Order,
    restarts: u32,
    values: values::Memory,
    /// Named nodes that have had a key value with few possibilities.
    tight_owners: crate::Set<NodeId>,
    budget: Budget,
    /// Counts work, for reading the clock and for weighing repairs.
    pub(crate) effort: u64,
}

impl Tableau {
    /// A model of the rules and their assertions, if there is one.
    pub(crate) fn build(rules: Rules, budget: &Budget) -> Result<Option<Self>, Undecided> {
        let mut tableau = Self {
            solver: rdfsfa_datatypes::TupleSolver::new(rules.datatypes.clone()),
            rules,
            is_loaded: false,
            notes: Default::default(),
            planner: Default::default(),
            order: Default::default(),
            nodes: Nodes::default(),
            facts: Facts::default(),
            fired: 0,
            anchored: Vec::new(),
            groups: Vec::new(),
            agenda: Agenda::default(),
            blocking: Blocking::default(),
            witnesses: Default::default(),
            repair: Default::default(),
            choices: Vec::new(),
            subjects: Vec::new(),
            dependents: Dependents::default(),
            postpones_disjunctions: true,
            restarts: 0,
            values: values::Memory::default(),
            tight_owners: crate::Set::default(),
            budget: budget.clone(),
            effort: 0,
        };
        if tableau.search(Self::load)?.is_some() {
            return Ok(None);
        }
        // A clash then undoes the choices that it rests on, and not all that were made after them.
        let mut backlog: Vec<_> = std::iter::from_fn(|| tableau.agenda.disjunctions.pop()).collect();
        backlog.sort_by_key(|task| task.0);
        tableau.postpones_disjunctions = false;
        for batch in backlog.chunks(tableau.rules.shortcuts.batch) {
            let enqueue = |tableau: &mut Self| {
                batch.iter().for_each(|&task| tableau.agenda.disjunctions.push(task));
                Ok(())
            };
            if tableau.extend(Vec::new(), enqueue)?.is_none() {
                return Ok(None);
            }
        }
        tableau.is_loaded = true;
        if tableau.extend(Vec::new(), |_| Ok(()))?.is_none() {
            return Ok(None);
        }
        tableau.freeze_blockers();
        Ok(Some(tableau))
    }

    fn load(&mut self) -> Step {
        let given = [FactId::GIVEN; 2];
        let assertions = std::mem::take(&mut self.rules.assertions);
        self.create(Kind::Root, None, FactId::GIVEN);
        self.nodes[NodeId::NOWHERE].life = graph::Life::Withdrawn;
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
    /// to them.
    pub(crate) fn introduce(&mut self, anchors: &[Anchor], budget: &Budget) -> Result<bool, Undecided> {
        self.budget = budget.clone();
        Ok(self
            .extend(Vec::new(), |tableau| anchors.iter().try_for_each(|&anchor| tableau.locate(anchor).map(drop)))?
            .is_some())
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
        let (mark, first_node) = (self.mark(), self.nodes.len());
        let repair = self
            .extend(Vec::new(), |tableau| assumptions.iter().try_for_each(|&assumption| tableau.assume(assumption)))?;
        Ok(repair.map(|repair| {
            self.repair = repair;
            let found = inspect(self);
            let repair = std::mem::take(&mut self.repair);
            self.remember_witnesses(first_node, mark.blocking);
            self.take_back(mark, repair);
            found
        }))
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
}
