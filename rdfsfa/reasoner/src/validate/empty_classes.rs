//! Findings on classes that can have no members: one for each root cause.

use crate::explain::EmptyClass;
use crate::{Decided, Knowledge};
use rdfsfa_budget::Budget;
use rdfsfa_findings::{Code, Finding, Reason};
use rdfsfa_owl::{Axiom, Class};

/// What finding the reasons may cost, in triples reasoned over.
const MOST_TRIPLES: usize = 1_000_000;

pub(super) fn find(knowledge: &Knowledge, budget: &Budget) -> Decided<Vec<Finding>> {
    let finding = |EmptyClass { class, reasons, heirs, .. }| {
        let own = knowledge.ontology().statements.iter().filter(|statement| {
            matches!(statement.axiom, Axiom::SubClassOf(Class::Named(own), _) | Axiom::EquivalentClasses(Class::Named(own), _) if own == class)
        });
        let mut triples: Vec<_> = match &reasons {
            Some(reasons) => reasons.iter().copied().filter_map(Reason::triple).collect(),
            None => own.map(|statement| statement.triples[0]).collect(),
        };
        triples.sort_by_key(|&triple| knowledge.graph().triple(triple).subject != class);
        let with_heirs = if heirs.is_empty() {
            String::new()
        } else {
            format!(", and for that reason neither can {} more", heirs.len())
        };
        let message = format!("the class {} can have no members{with_heirs}", knowledge.graph().show(class));
        let fix = "these axioms rule out every member; remove or weaken one of them";
        Finding {
            reasons: reasons.unwrap_or_default(),
            ..Finding::new(Code::UnsatisfiableClass, message, fix, triples)
        }
    };
    let roots = knowledge.empty_classes_within(MOST_TRIPLES, budget)?;
    Ok(roots.into_iter().filter(|root| !root.is_on_purpose || !root.heirs.is_empty()).map(finding).collect())
}
