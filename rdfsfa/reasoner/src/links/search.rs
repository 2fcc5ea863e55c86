//! Searches the cases where a layer forces some link without fixing which: the case splitting of Nelson and Oppen, guided
//! by conflicts.
//!
//! A case is a set of links, closed under propagation. It has a *witness* if each layer stays consistent under the
//! assumption that no other link holds: then the layers agree on what they share. If a layer does not, a minimal set of
//! those assumptions is to blame, and each way of denying it is a further case. An axiom is entailed if no case has a
//! witness that lacks it.

use super::assumptions::{Assumption, Assumptions, Choice};
use super::propagation::Case;
use crate::Decided;
use crate::layer::{Context, Layer};
use crate::quickxplain::minimal;
use crate::theory::is_top;
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use rdfsfa_owl::Axiom;
use std::collections::BTreeSet;
use std::sync::Arc;

const MOST_CASES: usize = 2_000;

/// An axiom that the layer with this number is not to entail.
type Against<'a> = Option<(u32, &'a Axiom)>;

pub(super) struct Search<'a> {
    cx: Context<'a>,
    cases_left: usize,
    /// For the present question.
    tried: HashSet<BTreeSet<Choice>>,
}

/// Whether the axiom speaks of all elements at once, so that a counterexample may not outlast a disjoint union.
pub(super) fn is_global(axiom: &Axiom) -> bool {
    let mut found = false;
    axiom.for_each_name(|name, _| found |= is_top(name));
    found
}

impl<'a> Search<'a> {
    pub(super) fn new(cx: Context<'a>) -> Self {
        Self { cx, cases_left: MOST_CASES, tried: HashSet::default() }
    }

    /// A case with its assumptions as axioms, if there is one that has a witness.
    pub(super) fn witness(&mut self, case: &Case, against: Against<'_>) -> Decided<Option<Case>> {
        self.tried.clear();
        self.within(case, &BTreeSet::new(), against)
    }

    fn within(&mut self, case: &Case, chosen: &BTreeSet<Choice>, against: Against<'_>) -> Decided<Option<Case>> {
        let (cx, mut witness) = (self.cx, case.clone());
        if !case.is_consistent(cx)? {
            return Ok(None);
        }
        if let Some((number, axiom)) = against
            && case.layers[&number].entails(cx, axiom)?
        {
            return Ok(None);
        }
        for &number in case.layers.keys() {
            let goal = against.and_then(|(own, axiom)| (own == number).then_some(axiom));
            let fails = |layer: &Layer| {
                Ok(!layer.is_consistent(cx)? || goal.map_or(Ok(false), |axiom| layer.entails(cx, axiom))?)
            };
            let assumptions = Assumptions { cx, case, number };
            let all = assumptions.all(!goal.is_some_and(is_global))?;
            if all.is_empty() {
                continue;
            }
            let apart = assumptions.assuming(&all)?;
            if !fails(&apart)? {
                witness.layers.insert(number, Arc::new(apart));
                continue;
            }
            let narrowed = |some: &[Assumption]| minimal(some, &mut |some| fails(&assumptions.assuming(some)?));
            let mut conflict = narrowed(&all)?;
            if let Some(finer) = assumptions.one_by_one(&conflict)? {
                conflict = narrowed(&finer)?;
            }
            return self.split(case, chosen, assumptions.denials(&conflict), against);
        }
        Ok(Some(witness))
    }

    fn split(
        &mut self,
        case: &Case,
        chosen: &BTreeSet<Choice>,
        choices: Vec<Choice>,
        against: Against<'_>,
    ) -> Decided<Option<Case>> {
        for choice in choices {
            let chosen: BTreeSet<_> = chosen.iter().copied().chain([choice]).collect();
            if !self.tried.insert(chosen.clone()) {
                continue;
            }
            self.cases_left = self.cases_left.checked_sub(1).ok_or_else(|| {
                Undecided::Limit(format!(
                    "some names may have to be the same, and that makes more than {MOST_CASES} cases"
                ))
            })?;
            if let Some(witness) = self.within(&choice.applied_to(self.cx, case)?, &chosen, against)? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }
}
