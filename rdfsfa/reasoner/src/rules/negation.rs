//! A rule may conclude from an absence only if that is certain.

use crate::view::Pattern;
use crate::{Decided, Entailment, Knowledge};
use rdfsfa_budget::Budget;
use rdfsfa_findings::Code;
use rdfsfa_rules::Slot;
use rdfsfa_rules::swrl::Unused;

impl Knowledge {
    /// The rules, each with its position, that have been run and that negate what is only a lower bound.
    pub(super) fn uncertain_negations(&self, skipped: &[usize], budget: &Budget) -> Decided<Vec<(usize, Unused)>> {
        let (mut terms, mut found) = (self.graph().terms.clone(), Vec::new());
        for (position, rule) in self.derived.rules.iter().enumerate().filter(|(own, _)| !skipped.contains(own)) {
            for slots in rule.negated() {
                let [subject, predicate, object] = slots.each_ref().map(|slot| match slot {
                    Slot::Constant(term) => Some(terms.intern(term)),
                    Slot::Variable(_) => None,
                });
                let pattern = Pattern { subject, predicate, object };
                if self.certainty_of(Entailment::Dl, pattern, &terms, budget)?.exact().is_err() {
                    let message = "is not used, because what its NOT EXISTS asks for may be incomplete";
                    let finding = rule.finding(Code::UnusedAxiom, message, "mend what else is left out first");
                    found.push((position, Unused { finding, stronger: Some(rule.clone()) }));
                    break;
                }
            }
        }
        Ok(found)
    }
}
