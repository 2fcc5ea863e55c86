//! Tests whether some of the user's axioms suffice for a goal, by reasoning over a copy of just their triples.
//!
//! The copy declares each name as what it is in the whole, and where that could differ, in which stratum. So an
//! explanation never lists a declaration, and holds across strata, datatypes and rules like any other input.

use super::Explainer;
use crate::planner::EXPLANATION_TEST_STEPS;
use crate::{Decided, Entailment, Knowledge, Settings};
use foldhash::HashSet;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::Reason;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, TermId, Terms, Triple};
use rdfsfa_owl::built_in::{is_annotation_property, is_built_in};
use rdfsfa_owl::{Axiom, Numbered, Ontology, PropertyKind, Use};
use rdfsfa_strata::StrataMode;
use std::sync::atomic::Ordering;

/// What is to be explained.
#[derive(Clone)]
pub struct Goal {
    /// On top of the input's.
    pub terms: Terms,
    /// A triple, and then those of any expression in it. Without any, the goal is a contradiction.
    pub triples: Vec<Triple>,
}

impl Goal {
    pub(super) fn axioms(&self, ontology: &Ontology) -> Vec<Axiom> {
        let mut graph = Graph::with_terms(self.terms.clone());
        self.triples.iter().for_each(|&triple| graph.push(triple, 0));
        let question = ontology.read_question(&graph);
        let facts = question.facts(&graph).filter_map(|fact| question.axiom(&graph.terms, fact));
        question.statements.iter().map(|statement| statement.axiom.clone()).chain(facts).collect()
    }

    pub(super) fn holds(&self, knowledge: &Knowledge, budget: &Budget) -> Decided<bool> {
        if knowledge.is_contradictory(Entailment::Dl, budget)? {
            return Ok(true);
        }
        let (Some(&triple), axioms) = (self.triples.first(), self.axioms(knowledge.ontology())) else {
            return Ok(false);
        };
        if axioms.is_empty() {
            return Ok(knowledge.view(Entailment::Dl, budget)?.matching(triple.into(), &self.terms)?.next().is_some());
        }
        let dl = knowledge.dl(budget)?;
        axioms.iter().try_fold(true, |so_far, axiom| Ok(so_far && dl.entails(axiom)?))
    }
}

impl Explainer<'_> {
    /// Whether they are shown to.
    pub(super) fn suffice(&self, reasons: &[Reason], goal: &Goal, runs_rules: bool) -> Decided<bool> {
        let outcome = self.test(reasons, goal, runs_rules)?;
        self.knowledge.has_given_up_a_test.fetch_or(outcome.is_none(), Ordering::Relaxed);
        Ok(outcome == Some(true))
    }

    /// None if the test was given up. Without `runs_rules`, a triple that a rule gave stands for itself.
    pub(super) fn test(&self, reasons: &[Reason], goal: &Goal, runs_rules: bool) -> Decided<Option<bool>> {
        let whole = self.knowledge;
        let triples: Vec<_> =
            reasons.iter().flat_map(|&reason| self.triples(reason)).map(|id| whole.graph().triple(id)).collect();
        let left = self.triples_left.get().checked_sub(triples.len() + 1);
        self.triples_left.set(left.unwrap_or(0));
        left.ok_or_else(|| Undecided::Limit("the input is too large to narrow the cause down".to_owned()))?;

        let mut graph = Graph::default();
        let rules: Vec<_> = reasons
            .iter()
            .filter_map(|reason| {
                if let &Reason::Rule(position) = reason { Some(whole.settings.rules[position].clone()) } else { None }
            })
            .collect();
        let (in_rules, mut seen) = (
            rules.iter().flat_map(|rule| rule.constants()).filter_map(|term| goal.terms.find(term)),
            HashSet::default(),
        );
        let terms = triples.iter().chain(&goal.triples).flat_map(|triple| triple.parts());
        for name in terms.chain(in_rules).filter(|&name| name.0 < whole.graph().terms.count() && seen.insert(name)) {
            self.declare(name, &mut graph);
        }
        for triple in triples {
            let copy = graph.terms.intern_triple(&goal.terms, triple);
            graph.push(copy, 0);
        }
        let triples = goal.triples.iter().map(|&triple| graph.terms.intern_triple(&goal.terms, triple)).collect();

        let strata = if whole.settings.strata == StrataMode::Off { StrataMode::Off } else { StrataMode::Warn };
        let settings = Settings { strata, rules: rules.into(), is_quiet: true, ..whole.settings.clone() };
        let budget = &self.budget.clone().with_steps(EXPLANATION_TEST_STEPS);
        let part = if runs_rules {
            Knowledge::new(graph, &settings, budget)
        } else {
            Ok(Knowledge::without_rules(graph, &settings))
        };
        let outcome = part.and_then(|part| Goal { terms: part.graph().terms.clone(), triples }.holds(&part, budget));
        self.budget.check().map(|()| outcome.ok())
    }

    fn declare(&self, name: TermId, copy: &mut Graph) {
        let (whole, strata) = (&self.knowledge.graph().terms, self.knowledge.strata());
        if whole.is_literal(name) || (is_built_in(name) && !is_annotation_property(name)) {
            return;
        }
        let (kinds, layer) = (self.knowledge.ontology().kinds(), |used_as| strata.layer(name, used_as));
        let is_pun = layer(Use::Individual).is_some() && layer(Use::Class).or(layer(Use::Property)).is_some();
        // `number` is the layer that the declaration is in.
        let mut declare = |class, number: Option<u32>, is_raised: bool| {
            let number = number.filter(|_| self.knowledge.settings.strata != StrataMode::Off && (is_pun || is_raised));
            let predicate = Numbered::iri(rdf::TYPE, number).map_or(rdf::TYPE, |iri| copy.terms.intern_iri(&iri));
            let subject = copy.terms.intern(whole.get(name));
            copy.push(Triple::new(subject, predicate, class), 0);
        };
        let mut declare_as =
            |class, used_as| declare(class, layer(used_as).map(|layer| layer + 1), layer(used_as) > Some(1));
        if layer(Use::Class).is_some() {
            declare_as(owl::CLASS, Use::Class);
        }
        let property_classes: &[_] = match kinds.property(whole, name) {
            PropertyKind::Object => &[owl::OBJECT_PROPERTY],
            PropertyKind::Data => &[owl::DATATYPE_PROPERTY],
            PropertyKind::Mixed => &[owl::OBJECT_PROPERTY, owl::DATATYPE_PROPERTY],
            PropertyKind::Annotation => &[owl::ANNOTATION_PROPERTY],
            PropertyKind::Undescribed => &[],
        };
        property_classes.iter().for_each(|&class| declare_as(class, Use::Property));
        if kinds.is_datatype(whole, name) {
            declare(rdfs::DATATYPE, None, false);
        } else if is_pun || layer(Use::Individual) > Some(1) {
            declare(owl::THING, layer(Use::Individual), true);
        }
    }
}
