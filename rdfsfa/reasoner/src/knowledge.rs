//! One input, and all that follows from it.

use crate::input::Input;
use crate::layer::{Context, Layer};
use crate::lazy::Lazy;
use crate::links::{self, Layers, Linked};
use crate::rules::{Derived, Instance};
use crate::theory::Theory;
use crate::upkeep::Ledger;
use crate::view::Indexes;
use crate::{Decided, Entailment, Settings};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::{Finding, counted};
use rdfsfa_graph::{Graph, TripleId};
use rdfsfa_owl::Ontology;
use rdfsfa_strata::Strata;
use std::sync::Arc;

pub struct Knowledge {
    pub(crate) input: Input,
    pub(crate) settings: Settings,
    pub(crate) derived: Arc<Derived>,
    pub(crate) unlinked: Lazy<Layers>,
    pub(crate) linked: Lazy<Linked>,
    pub(crate) indexes: Indexes,
    pub(crate) ledger: Lazy<Ledger>,
}

impl Knowledge {
    /// Reads the graph as OWL and infers its strata. Reasoning waits for a question.
    pub(crate) fn without_rules(graph: Graph, settings: &Settings) -> Self {
        Self {
            input: Input::new(graph, settings),
            settings: settings.clone(),
            derived: Arc::default(),
            unlinked: Lazy::default(),
            linked: Lazy::default(),
            indexes: Indexes::default(),
            ledger: Lazy::default(),
        }
    }

    /// The same, for a graph whose triples from `first` on are those that rules gave.
    pub(crate) fn with_derived(graph: Graph, settings: &Settings, first: TripleId, instances: &[Instance]) -> Self {
        let mut knowledge = Self::without_rules(graph, settings);
        knowledge.input.first_derived = Some(first);
        instances.iter().for_each(|instance| knowledge.input.add_instance(instance));
        knowledge
    }

    /// Its terms are frozen, so a clone of them is cheap.
    pub fn graph(&self) -> &Graph {
        &self.input.graph
    }

    pub fn ontology(&self) -> &Ontology {
        &self.input.ontology
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn strata(&self) -> &Strata {
        &self.input.strata
    }

    /// The findings on how the triples were read, which take no reasoning.
    pub fn reading_findings(&self) -> impl Iterator<Item = &Finding> {
        self.input.ontology.findings.iter().chain(self.input.findings.iter())
    }

    pub(crate) fn context<'a>(&'a self, budget: &'a Budget) -> Context<'a> {
        Context { input: &self.input, budget }
    }

    /// Only DL entailment links the layers.
    pub(crate) fn layers(&self, entailment: Entailment, budget: &Budget) -> Decided<&Layers> {
        if entailment == Entailment::Dl {
            return Ok(&self.linked(budget)?.case.layers);
        }
        let split = || {
            Ok(Theory::by_layer(&self.input)
                .into_iter()
                .map(|(number, theory)| (number, Arc::new(Layer::new(theory))))
                .collect())
        };
        self.unlinked.get(budget, split)
    }

    pub(crate) fn linked(&self, budget: &Budget) -> Decided<&Linked> {
        self.linked.get(budget, || links::link(self.context(budget), self.layers(Entailment::Rl, budget)?.clone()))
    }

    /// Whether this much entailment finds a contradiction. If not, and there is no [`doubt`](Self::doubt), DL
    /// entailment has shown that there is none.
    pub fn is_contradictory(&self, entailment: Entailment, budget: &Budget) -> Decided<bool> {
        if entailment == Entailment::None {
            return Ok(false);
        }
        if self.input.has_ill_typed_assertion {
            return Ok(true);
        }
        let cx = self.context(budget);
        for layer in self.layers(entailment, budget)?.values() {
            let is_contradictory = match entailment {
                Entailment::Dl => !layer.is_consistent(cx)?,
                _ => {
                    layer.false_datatype_claim(cx)?.is_some()
                        || layer.closure(cx, entailment)?.clashes(&layer.theory).next().is_some()
                }
            };
            if is_contradictory {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Why DL entailment may miss something here, if it may. What it does find holds all the same.
    pub fn doubt(&self, budget: &Budget) -> Decided<Option<String>> {
        if let Some(doubt) = self.lacks_facts() {
            return Ok(Some(doubt));
        }
        let mut left_out = self.input.left_out();
        let Some(first) = left_out.next() else {
            return Ok(self.linked(budget)?.doubt.clone().or_else(|| self.derived.doubt.clone()));
        };
        let place = first.triples.first().and_then(|&triple| self.graph().place(triple));
        let mut doubt = format!("{}{}", place.map_or_else(String::new, |place| place + ": "), first.message);
        if let more @ 1.. = left_out.count() {
            doubt += &format!(" (and {more} more like it)");
        }
        Ok(Some(doubt))
    }

    /// Why any level of entailment may miss something here, if facts have been set aside.
    pub fn lacks_facts(&self) -> Option<String> {
        let count = self.input.set_aside;
        (count > 0).then(|| format!("{} had to be set aside to end a contradiction", counted(count, "fact")))
    }

    /// Passes a "yes" on, and a "no" only if it is certain.
    pub fn certain(&self, is_entailed: bool, budget: &Budget) -> Decided<bool> {
        match if is_entailed { None } else { self.doubt(budget)? } {
            Some(doubt) => Err(Undecided::Unsupported(doubt)),
            None => Ok(is_entailed),
        }
    }

    pub fn is_consistent(&self, budget: &Budget) -> Decided<bool> {
        Ok(!self.certain(self.is_contradictory(Entailment::Dl, budget)?, budget)?)
    }
}
