//! Matchmaking: how well an offer fits a request (Li and Horrocks, "A Software Framework for Matchmaking Based on
//! Semantic Web Technology", WWW 2003).

use crate::certainty::Question;
use crate::layer::Unfolding;
use crate::{Answer, Decided, Dl, Entailment, Knowledge};
use rdfsfa_budget::Budget;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class, Individual};
use std::fmt;

/// How well an offer fits a request. The best is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Degree {
    /// They are equivalent.
    Exact,
    /// The request is within the offer.
    PlugIn,
    /// The offer is within the request.
    Subsume,
    /// Something can be in both.
    Intersection,
    /// Nothing can be in both.
    Disjoint,
}

impl fmt::Display for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::PlugIn => "plugin",
            Self::Subsume => "subsume",
            Self::Intersection => "intersection",
            Self::Disjoint => "disjoint",
        })
    }
}

impl Knowledge {
    /// Like [`is_contradictory`](Self::is_contradictory) for DL entailment, and quicker among very many offers.
    pub fn is_contradictory_when_unfolded(&self, budget: &Budget) -> Decided<bool> {
        let cx = self.context(budget);
        self.layers(Entailment::Dl, budget)?.values().try_fold(self.input.has_ill_typed_assertion(), |so_far, layer| {
            Ok(so_far || !layer.unfolding(cx.input).rest.is_consistent(cx)?)
        })
    }

    /// The offers beside the request, each with its class: the named classes and the individuals within `kind`, or
    /// without one, the classes that have a description and are in no other.
    pub fn offers(
        &self,
        request: &Class,
        kind: Option<&Class>,
        budget: &Budget,
    ) -> Decided<Answer<Vec<(TermId, Class)>>> {
        let within = |kind| [Question::subclasses(self.strata(), kind), Question::members(self.strata(), kind)];
        let questions = || kind.into_iter().flat_map(within).chain([Question::CONSISTENCY]);
        self.answer(self.dl(budget)?.offers(request, kind)?, Entailment::Dl, questions, budget)
    }

    /// It is undecided if an axiom that was left out could change it.
    pub fn degree(&self, request: &Class, offer: &Class, budget: &Budget) -> Decided<Degree> {
        let dl = self.dl(budget)?;
        let holds = |first: &Class, second: &Class, make: fn(Class, Class) -> Axiom| -> Decided<bool> {
            let question = || [Question::of_axiom(self.strata(), &make(first.clone(), second.clone()))];
            Ok(self.verdict(dl.entails_of_offers(first, second, make)?, Entailment::Dl, question, budget)?.decided()?)
        };
        if holds(request, offer, |first, second| Axiom::DisjointClasses(vec![first, second]))? {
            return Ok(Degree::Disjoint);
        }
        Ok(match (holds(request, offer, Axiom::SubClassOf)?, holds(offer, request, Axiom::SubClassOf)?) {
            (true, true) => Degree::Exact,
            (true, false) => Degree::PlugIn,
            (false, true) => Degree::Subsume,
            (false, false) => Degree::Intersection,
        })
    }
}

impl<'a> Dl<'a> {
    fn unfolding(&self, class: &Class) -> (u32, &'a Unfolding) {
        let number = self.layers_of(class)[0];
        (number, self.layer(Some(number)).unfolding(self.cx.input))
    }

    fn entails_of_offers(&self, first: &Class, second: &Class, make: fn(Class, Class) -> Axiom) -> Decided<bool> {
        let (number, unfolding) = self.unfolding(if *first == Class::Thing { second } else { first });
        match unfolding.unfolded(first).zip(unfolding.unfolded(second)) {
            Some((first, second)) if self.linked.witness(self.cx, number)?.is_none() => {
                unfolding.rest.entails(self.cx, &make(first.clone(), second.clone()))
            }
            _ => self.entails(&make(first.clone(), second.clone())),
        }
    }

    fn offers(&self, request: &Class, kind: Option<&Class>) -> Decided<Vec<(TermId, Class)>> {
        let (number, unfolding) = self.unfolding(request);
        let names = if kind.is_some() { &self.layer(Some(number)).theory.classes } else { &unfolding.defined };
        let mut offers = Vec::new();
        for (name, class) in names.iter().map(|&name| (name, Class::of(name))) {
            let is_other = class != *request && Some(&class) != kind && self.cx.input.terms().is_iri(name);
            if is_other && kind.map_or(Ok(true), |kind| self.entails_of_offers(&class, kind, Axiom::SubClassOf))? {
                offers.push((name, class));
            }
        }
        let has_individuals = !self.layer(Some(number)).theory.individuals.is_empty();
        for name in kind.filter(|_| has_individuals).map_or(Ok(Vec::new()), |kind| self.instances(kind))? {
            offers.push((name, Class::OneOf(vec![Individual::of(self.cx.input.terms(), name)])));
        }
        Ok(offers)
    }
}
