//! Narrows an entailment down to the few triples that it needs, by halving (QuickXplain).

use crate::Decided;
use crate::layer::Context;
use crate::theory::{Premise, Theory};
use rdfsfa_clauses::Clauses;
use rdfsfa_dl::Reasoner;
use rdfsfa_graph::TripleId;
use rdfsfa_owl::{Axiom, Class, Fact};
use std::time::Duration;

/// A part of a hard problem can be harder than the whole. One that takes longer than this is kept as it is.
const LONGEST_TEST: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Premise(&'a Premise),
    Fact(Fact),
}

/// Searches that together put at most so many axioms to the calculus.
pub(super) struct Search<'a> {
    pub(super) cx: Context<'a>,
    pub(super) axioms_left: usize,
}

pub(super) fn contradiction() -> Axiom {
    Axiom::SubClassOf(Class::Thing, Class::Nothing)
}

impl Search<'_> {
    pub(super) fn all_items<'b>(&self, theory: &'b Theory) -> Vec<Item<'b>> {
        let premises =
            theory.premises.iter().filter(|premise| !premise.is_outside_dl(self.cx.input)).map(Item::Premise);
        premises.chain(theory.facts(self.cx.input).map(Item::Fact)).collect()
    }

    /// A minimal part of the items, which entail the goal, that still does; none if the search ran out of axioms.
    pub(super) fn narrow<'b>(&mut self, items: &[Item<'b>], goal: &Axiom) -> Decided<Option<Vec<Item<'b>>>> {
        let needed = self.needed(&mut Vec::new(), false, items, goal)?;
        Ok((self.axioms_left > 0).then_some(needed))
    }

    /// Those of the candidates that the goal needs beside `kept`.
    fn needed<'b>(
        &mut self,
        kept: &mut Vec<Item<'b>>,
        has_grown: bool,
        candidates: &[Item<'b>],
        goal: &Axiom,
    ) -> Decided<Vec<Item<'b>>> {
        if self.axioms_left == 0 || (has_grown && self.entail(kept, goal)?) {
            return Ok(Vec::new());
        }
        if candidates.len() <= 1 {
            return Ok(candidates.to_vec());
        }
        let ((first, second), before) = (candidates.split_at(candidates.len() / 2), kept.len());
        kept.extend(first);
        let mut needed = self.needed(kept, true, second, goal)?;
        kept.truncate(before);
        kept.extend(&needed);
        let from_first = self.needed(kept, !needed.is_empty(), first, goal)?;
        kept.truncate(before);
        needed.splice(..0, from_first);
        Ok(needed)
    }

    fn entail(&mut self, items: &[Item<'_>], goal: &Axiom) -> Decided<bool> {
        let (input, mut clauses) = (self.cx.input, Clauses::default());
        self.axioms_left = self.axioms_left.saturating_sub(items.len() + 1);
        for item in items {
            match *item {
                Item::Premise(premise) => clauses.add(&premise.statement(input).axiom),
                Item::Fact(fact) => {
                    input.ontology.axiom(input.terms(), fact).iter().for_each(|axiom| clauses.add(axiom))
                }
            }
        }
        let outcome = Reasoner::new(clauses, input.datatypes().clone())
            .entails(goal, &self.cx.budget.clone().with_timeout(LONGEST_TEST));
        self.cx.budget.check().map(|()| outcome.unwrap_or(false))
    }

    /// The main triple of each item: facts first, as those are what is usually wrong. An axiom that another layer
    /// implies gives way to its reasons there.
    pub(super) fn triples(&mut self, items: &[Item<'_>]) -> Decided<Vec<TripleId>> {
        let (mut facts, mut others) = (Vec::new(), Vec::new());
        for item in items {
            match *item {
                Item::Fact(fact) => facts.push(fact.triple),
                Item::Premise(Premise::Implied(implied)) if let Some((theory, cause)) = &implied.cause => {
                    let reasons = self.narrow(&self.all_items(theory), cause)?.unwrap_or_default();
                    others.extend(self.triples(&reasons)?);
                }
                Item::Premise(premise) => others.extend(premise.statement(self.cx.input).triples.first()),
            }
        }
        facts.sort_unstable_by(|a, b| b.cmp(a));
        facts.extend(others);
        Ok(facts)
    }
}
