//! All findings on an input.

mod contradictions;
mod empty_classes;
mod literals;
mod restrictions;
mod vocabulary;

pub use literals::ill_typed_literal;
pub(crate) use restrictions::outside_dl;

use crate::{Decided, Entailment, Knowledge};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::{Code, Finding, Severity};

pub struct Validation {
    /// Errors first, then in the order of the input.
    pub findings: Vec<Finding>,
    /// Why the checks did not finish, if they did not. The findings so far hold.
    pub undecided: Option<Undecided>,
}

impl Knowledge {
    pub fn validate(&self, budget: &Budget) -> Validation {
        let mut findings: Vec<_> = self.reading_findings().cloned().collect();
        findings.extend(literals::ill_typed(&self.input));
        findings.extend(literals::unknown_datatypes(&self.input));
        findings.extend(vocabulary::unknown_names(&self.input));
        let undecided = self.find_by_reasoning(budget, &mut findings).err();
        // A contradiction in the background makes every other answer void, so that one is shown.
        findings.retain(|finding| finding.code == Code::Inconsistent || self.is_reported_on(finding));
        findings.sort_by_key(|finding| (finding.severity, finding.triples.first().copied(), finding.code));
        findings.dedup_by(|later, earlier| {
            later.code == Code::UnknownVocabulary && (later.code, &later.triples) == (earlier.code, &earlier.triples)
        });
        Validation { findings, undecided }
    }

    /// The findings of error severity, without the search for warnings.
    pub fn errors(&self, budget: &Budget) -> Decided<Vec<Finding>> {
        let mut errors: Vec<_> =
            self.reading_findings().filter(|finding| finding.severity == Severity::Error).cloned().collect();
        errors.extend(literals::ill_typed(&self.input));
        let cx = self.context(budget);
        for layer in self.layers(Entailment::Dl, budget)?.values() {
            if !layer.is_consistent(cx)? {
                errors.extend(contradictions::find(self, layer, Entailment::Dl, budget)?);
            }
        }
        Ok(errors)
    }

    /// Whether any of the finding's triples is from a source that findings are wanted on.
    fn is_reported_on(&self, finding: &Finding) -> bool {
        finding.triples.is_empty() || !finding.triples.iter().all(|&triple| self.graph().is_background(triple))
    }

    fn find_by_reasoning(&self, budget: &Budget, findings: &mut Vec<Finding>) -> Decided<()> {
        let cx = self.context(budget);
        for layer in self.layers(Entailment::Dl, budget)?.values() {
            if !layer.is_consistent(cx)? {
                findings.extend(contradictions::find(self, layer, Entailment::Dl, budget)?);
            }
        }
        findings.extend(empty_classes::find(self, budget)?);
        Ok(())
    }

    /// The findings that make the input contradictory under this much entailment.
    pub fn contradictions(&self, entailment: Entailment, budget: &Budget) -> Decided<Vec<Finding>> {
        let logical: Vec<_> =
            self.input.ill_typed().filter_map(|(triple, is_logical)| is_logical.then_some(triple)).collect();
        let mut findings = literals::ill_typed(&self.input);
        findings.retain(|finding| logical.binary_search(&finding.triples[0]).is_ok());
        if findings.is_empty() {
            for layer in self.layers(entailment, budget)?.values() {
                findings.extend(contradictions::find(self, layer, entailment, budget)?);
            }
        }
        Ok(findings)
    }
}
