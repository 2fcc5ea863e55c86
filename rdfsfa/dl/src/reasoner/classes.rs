//! Classification by known and possible subsumers, after Glimm, Horrocks, Motik, Shearer and Stoilos, "A Novel Approach
//! to Ontology Classification" (2012).
//!
//! Saturation settles most classes. For each of the others, a model gives the subsumers that are certain and those that
//! are possible. Every further model strikes out more of the possible ones, and only the rest are tested.

use super::{Reasoner, X};
use crate::tableau::Assumption::{Has, Lacks};
use crate::tableau::{CompletionGraph, Repair, Tableau};
use crate::{Hierarchy, Map};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::Concept;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_saturation::Saturation;

#[derive(Default)]
struct Subsumers {
    is_empty: bool,
    known: Vec<Concept>,
    /// The others that no model has ruled out, once there has been a model.
    possible: Option<Vec<Concept>>,
}

struct Classification<'a> {
    model: &'a mut Tableau,
    names: Map<Concept, TermId>,
    /// The goals, the more specific first: their models say the most about others.
    order: Vec<Concept>,
    subsumers: Map<Concept, Subsumers>,
    budget: &'a Budget,
}

impl Reasoner {
    /// The entailed hierarchy of the classes, with `owl:Thing` and `owl:Nothing`.
    pub fn classify(&mut self, classes: &[TermId], budget: &Budget) -> Result<Hierarchy, Undecided> {
        let pairs = match self.find_models(classes, budget)? {
            Some(mut classification) => classification.finish()?,
            None => vec![(owl::THING, owl::NOTHING)],
        };
        Ok(Hierarchy::new(owl::THING, owl::NOTHING, classes.iter().copied(), pairs))
    }

    /// Those of the classes that can have no member.
    pub fn unsatisfiable_classes(&mut self, classes: &[TermId], budget: &Budget) -> Result<Vec<TermId>, Undecided> {
        let mut empty = classes.to_vec();
        if let Some(Classification { model, subsumers, .. }) = self.find_models(classes, budget)? {
            empty.retain(|&class| subsumers[&model.rules_mut().class(class)].is_empty);
        }
        Ok(empty)
    }

    /// Finds a model for each class that has one.
    fn find_models<'a>(
        &'a mut self,
        classes: &[TermId],
        budget: &'a Budget,
    ) -> Result<Option<Classification<'a>>, Undecided> {
        let Some(model) = self.model(budget)? else { return Ok(None) };
        let names: Map<_, _> =
            classes.iter().chain([&owl::THING]).map(|&class| (model.rules_mut().class(class), class)).collect();
        let mut order: Vec<_> = names.keys().copied().collect();
        order.sort_unstable();
        let subsumers = order.iter().map(|&goal| (goal, Subsumers::default())).collect();
        let mut classification = Classification { model, names, order, subsumers, budget };
        if classification.model.rules().optimisations.saturation {
            classification.saturate()?;
        }
        for goal in classification.order.clone() {
            classification.find_model(goal)?;
        }
        Ok(Some(classification))
    }
}

impl Classification<'_> {
    fn saturate(&mut self) -> Result<(), Undecided> {
        let rules = self.model.rules();
        let goals: Vec<_> =
            self.order.iter().copied().filter(|goal| goal.index() < rules.clauses.concept_count()).collect();
        let saturation =
            Saturation::run_with_roles(&rules.clauses, &rules.roles, &goals, self.budget, &rules.datatypes)?;
        for goal in goals {
            let known = saturation.subsumers(goal);
            let is_asked = |concept: &Concept| self.names.contains_key(concept);
            let is_open = |concept: &Concept| is_asked(concept) && known.binary_search(concept).is_err();
            let possible = if saturation.is_complete(goal) { Some(known) } else { saturation.possible_subsumers(goal) };
            let subsumers = Subsumers {
                is_empty: saturation.is_unsatisfiable(goal),
                known: known.iter().copied().filter(is_asked).collect(),
                possible: possible.map(|possible| possible.iter().copied().filter(is_open).collect()),
            };
            self.subsumers.insert(goal, subsumers);
        }
        self.order.sort_by_cached_key(|goal| self.subsumers[goal].known.len());
        Ok(())
    }

    fn find_model(&mut self, goal: Concept) -> Result<(), Undecided> {
        let subsumers = &self.subsumers[&goal];
        if subsumers.is_empty || subsumers.possible.is_some() {
            return Ok(());
        }
        let label = self.try_without(goal, None)?;
        let subsumers = self.subsumers.entry(goal).or_default();
        let Some(label) = label else {
            subsumers.is_empty = true;
            return Ok(());
        };
        subsumers.known.extend(label.iter().filter(|entry| entry.1).map(|entry| entry.0));
        subsumers.known.sort_unstable();
        subsumers.known.dedup();
        let open = label.iter().map(|entry| entry.0).filter(|concept| subsumers.known.binary_search(concept).is_err());
        subsumers.possible = Some(open.collect());
        Ok(())
    }

    /// The classes of a member of `goal` that lacks a concept, sorted, each with whether it is certain.
    fn try_without(
        &mut self,
        goal: Concept,
        lacking: Option<Concept>,
    ) -> Result<Option<Vec<(Concept, bool)>>, Undecided> {
        let mut assumptions = vec![Has(X, goal)];
        assumptions.extend(self.subsumers[&goal].known.iter().map(|&known| Has(X, known)));
        assumptions.extend(lacking.map(|concept| Lacks(X, concept)));
        let read = |graph: &CompletionGraph, _: &Repair| {
            graph.concepts_of(X).filter(|entry| self.names.contains_key(&entry.0)).collect()
        };
        let Some(mut label): Option<Vec<_>> = self.model.try_with(&assumptions, self.budget, read)? else {
            return Ok(None);
        };
        label.sort_unstable();
        for (concept, _) in &label {
            if let Some(possible) = self.subsumers.get_mut(concept).and_then(|subsumers| subsumers.possible.as_mut()) {
                possible.retain(|other| label.binary_search_by_key(other, |entry| entry.0).is_ok());
            }
        }
        Ok(Some(label))
    }

    /// Tests the possible subsumers, and returns all inclusions.
    fn finish(&mut self) -> Result<Vec<(TermId, TermId)>, Undecided> {
        let mut pairs = Vec::new();
        for goal in self.order.clone() {
            let known = self.subsumers[&goal].known.clone();
            known.into_iter().for_each(|concept| self.inherit(goal, concept));
            while let Some(candidate) = self.subsumers.get_mut(&goal).and_then(|own| own.possible.as_mut()?.pop()) {
                if self.try_without(goal, Some(candidate))?.is_none() {
                    self.subsumers.entry(goal).or_default().known.push(candidate);
                    self.inherit(goal, candidate);
                }
            }
            let (name, subsumers) = (self.names[&goal], &self.subsumers[&goal]);
            pairs.extend(subsumers.known.iter().map(|concept| (name, self.names[concept])));
            pairs.extend(subsumers.is_empty.then_some((name, owl::NOTHING)));
        }
        Ok(pairs)
    }

    /// What subsumes a subsumer needs no test.
    fn inherit(&mut self, goal: Concept, subsumer: Concept) {
        if subsumer != goal
            && let [Some(Subsumers { known, possible: Some(possible), .. }), Some(above)] =
                self.subsumers.get_disjoint_mut([&goal, &subsumer])
        {
            known.extend(possible.extract_if(.., |candidate| above.known.contains(candidate)));
        }
    }
}
