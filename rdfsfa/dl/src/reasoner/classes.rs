//! Classification by known and possible subsumers, after Glimm, Horrocks, Motik, Shearer and Stoilos, "A Novel Approach
//! to Ontology Classification" (2012).
//!
//! Saturation settles most classes. For each of the others, a model gives the subsumers that are certain and those that
//! are possible. Every further model strikes out more of the possible ones, and only the rest are tested.

use super::{Reasoner, State, X};
use crate::Hierarchy;
use crate::tableau::Assumption::{Has, Lacks};
use crate::tableau::{CompletionGraph, Repair};
use rdfsfa_budget::{Budget, Undecided, threads};
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_saturation::Saturation;

/// A class, by its position among those that are classified. The order is that of their concepts.
type Goal = u32;

const THING: Goal = 0;

#[derive(Default)]
struct Subsumers {
    is_empty: bool,
    known: Vec<Goal>,
    /// The others that no model has ruled out, once there has been a model.
    possible: Option<Vec<Goal>>,
}

impl Subsumers {
    fn is_settled(&self) -> bool {
        self.is_empty || self.possible.as_ref().is_some_and(Vec::is_empty)
    }
}

struct Classification<'a> {
    reasoner: &'a mut Reasoner,
    budget: &'a Budget,
    /// These three are by goal.
    concepts: Vec<Concept>,
    names: Vec<TermId>,
    subsumers: Vec<Subsumers>,
    /// By concept.
    goals: Vec<Option<Goal>>,
    /// The goals that saturation has not settled, the more general first.
    open: Vec<Goal>,
}

impl Reasoner {
    /// The entailed hierarchy of the classes, with `owl:Thing` and `owl:Nothing`.
    pub fn classify(&mut self, classes: &[TermId], budget: &Budget) -> Result<Hierarchy, Undecided> {
        match self.find_models(classes, budget)? {
            Some(classification) => classification.finish(),
            None => Ok(Hierarchy::new(owl::THING, owl::NOTHING, classes.iter().copied(), [(owl::THING, owl::NOTHING)])),
        }
    }

    /// Those of the classes that can have no member.
    pub fn unsatisfiable_classes(&mut self, classes: &[TermId], budget: &Budget) -> Result<Vec<TermId>, Undecided> {
        let mut empty = classes.to_vec();
        if let Some(Classification { names, subsumers, .. }) = self.find_models(classes, budget)? {
            let found: crate::Set<_> =
                names.iter().zip(&subsumers).filter(|(_, own)| own.is_empty).map(|x| x.0).collect();
            empty.retain(|class| found.contains(class));
        }
        Ok(empty)
    }

    /// Finds a model for each class that has one. `None` if the clauses are inconsistent.
    fn find_models<'a>(
        &'a mut self,
        classes: &[TermId],
        budget: &'a Budget,
    ) -> Result<Option<Classification<'a>>, Undecided> {
        let classes = || classes.iter().chain(&[owl::THING, owl::NOTHING]).copied();
        let known: Option<Vec<_>> = classes().map(|class| Some((self.clauses.find_concept(class)?, class))).collect();
        // Without assertions, a model of ⊤ is one of the clauses, so saturation may leave the tableau nothing to do.
        let mut named = match known.filter(|_| self.clauses.clauses().iter().all(Clause::holds_trivially)) {
            Some(known) => known,
            None => {
                let Some(model) = self.model(budget)? else { return Ok(None) };
                classes().map(|class| (model.rules_mut().class(class), class)).collect()
            }
        };
        named.sort_unstable();
        named.dedup();
        let (concepts, names): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        let mut goals = vec![None; concepts[concepts.len() - 1].index() + 1];
        (0..).zip(&concepts).for_each(|(goal, concept)| goals[concept.index()] = Some(goal));
        let subsumers = self.saturate(&concepts, &goals, budget)?;
        let mut open: Vec<_> =
            (0..concepts.len() as Goal).filter(|&goal| !subsumers[goal as usize].is_settled()).collect();
        open.sort_by_key(|&goal| subsumers[goal as usize].known.len());
        let mut classification = Classification { reasoner: self, budget, concepts, names, subsumers, goals, open };
        for goal in classification.open.clone() {
            classification.find_model(goal)?;
        }
        Ok((!classification.subsumers[THING as usize].is_empty).then_some(classification))
    }

    fn saturate(
        &self,
        concepts: &[Concept],
        goals: &[Option<Goal>],
        budget: &Budget,
    ) -> Result<Vec<Subsumers>, Undecided> {
        if !self.optimisations.saturation {
            return Ok(concepts.iter().map(|_| Subsumers::default()).collect());
        }
        let (clauses, datatypes) = (&self.clauses, &self.datatypes);
        let of_clauses = &concepts[..concepts.partition_point(|concept| concept.index() < clauses.concept_count())];
        let saturation = match &self.state {
            State::Consistent(model) => {
                Saturation::run_with_roles(clauses, &model.rules().roles, of_clauses, budget, datatypes)
            }
            _ => Saturation::run_with(clauses, of_clauses, budget, datatypes),
        }?;
        // Saturation has not seen the facts that a batch leaves in the cache, so its models may not be any.
        let has_models =
            !matches!(&self.state, State::Consistent(model) if model.is_of_batch() && model.rules().has_nominals);
        Ok(threads::gather(concepts, |_, &concept| {
            let (goal, known) = (|concept: &Concept| *goals.get(concept.index())?, saturation.subsumers(concept));
            let is_open = |concept: &&Concept| known.binary_search(concept).is_err();
            let possible =
                if saturation.is_complete(concept) { Some(&[][..]) } else { saturation.possible_subsumers(concept) };
            let mut subsumers = Subsumers {
                is_empty: saturation.is_unsatisfiable(concept),
                known: Vec::with_capacity(known.len()),
                possible: possible
                    .filter(|_| has_models)
                    .map(|possible| possible.iter().filter(is_open).filter_map(goal).collect()),
            };
            subsumers.known.extend(known.iter().filter_map(goal));
            [subsumers]
        }))
    }
}

impl Classification<'_> {
    fn find_model(&mut self, goal: Goal) -> Result<(), Undecided> {
        if self.subsumers[goal as usize].possible.is_some() {
            return Ok(());
        }
        let label = self.try_without(goal, None)?;
        let subsumers = &mut self.subsumers[goal as usize];
        let Some(label) = label else {
            subsumers.is_empty = true;
            return Ok(());
        };
        subsumers.known.extend(label.iter().filter(|entry| entry.1).map(|entry| entry.0).chain([THING, goal]));
        subsumers.known.sort_unstable();
        subsumers.known.dedup();
        let open = label.iter().map(|entry| entry.0).filter(|other| subsumers.known.binary_search(other).is_err());
        subsumers.possible = Some(open.collect());
        Ok(())
    }

    /// The classes of a member of `goal` that lacks a class, sorted, each with whether it is certain.
    fn try_without(&mut self, goal: Goal, lacking: Option<Goal>) -> Result<Option<Vec<(Goal, bool)>>, Undecided> {
        let Some(model) = self.reasoner.model(self.budget)? else { return Ok(None) };
        let has = [&goal].into_iter().chain(&self.subsumers[goal as usize].known);
        let lacks = lacking.map(|goal| Lacks(X, self.concepts[goal as usize]));
        let assumptions: Vec<_> = has.map(|&goal| Has(X, self.concepts[goal as usize])).chain(lacks).collect();
        let read = |graph: &CompletionGraph, _: &Repair| {
            let as_goal =
                |(concept, is_certain): (Concept, _)| Some(((*self.goals.get(concept.index())?)?, is_certain));
            graph.concepts_of(X).filter_map(as_goal).collect()
        };
        let Some(mut label): Option<Vec<_>> = model.try_with(&assumptions, self.budget, read)? else { return Ok(None) };
        label.sort_unstable();
        for &(goal, _) in &label {
            if let Some(possible) = &mut self.subsumers[goal as usize].possible {
                possible.retain(|other| label.binary_search_by_key(other, |entry| entry.0).is_ok());
            }
        }
        Ok(Some(label))
    }

    /// Tests the possible subsumers.
    fn finish(mut self) -> Result<Hierarchy, Undecided> {
        for goal in std::mem::take(&mut self.open) {
            let known = self.subsumers[goal as usize].known.clone();
            known.into_iter().for_each(|subsumer| self.inherit(goal, subsumer));
            while let Some(candidate) = self.subsumers[goal as usize].possible.as_mut().and_then(Vec::pop) {
                if self.try_without(goal, Some(candidate))?.is_none() {
                    self.subsumers[goal as usize].known.push(candidate);
                    self.inherit(goal, candidate);
                }
            }
            self.subsumers[goal as usize].known.sort_unstable();
        }
        let above: Vec<_> = self.subsumers.into_iter().map(|own| (!own.is_empty).then_some(own.known)).collect();
        Ok(Hierarchy::of_closure(&self.names, &above))
    }

    /// What subsumes a subsumer needs no test.
    fn inherit(&mut self, goal: Goal, subsumer: Goal) {
        if let Ok([Subsumers { known, possible: Some(possible), .. }, above]) =
            self.subsumers.get_disjoint_mut([goal as usize, subsumer as usize])
        {
            known.extend(possible.extract_if(.., |candidate| above.known.contains(candidate)));
        }
    }
}
