//! All findings on an input.

mod closed_world;
mod contradictions;
mod empty_classes;
mod independent;
mod literals;
mod messages;
mod restrictions;
mod vocabulary;

pub use literals::ill_typed_literal;
pub(crate) use restrictions::outside_dl;

use crate::links::Layers;
use crate::{Decided, Entailment, Knowledge};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::{Code, Finding, Severity};

/// Whether what the data does not say may still be so.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum World {
    Open,
    Closed,
}

pub struct Validation {
    /// Errors first, then in the order of the input.
    pub findings: Vec<Finding>,
    /// Why the checks did not finish, if they did not. The findings so far hold.
    pub undecided: Option<Undecided>,
}

impl Knowledge {
    /// The findings on triples: all but those on empty classes, in no order, and on any source.
    pub fn faults(&self, budget: &Budget) -> Validation {
        let mut findings: Vec<_> = self.reading_findings().cloned().collect();
        findings.extend(literals::ill_typed(&self.input));
        findings.extend(literals::unknown_datatypes(&self.input));
        findings.extend(vocabulary::unknown_names(&self.input));
        let search = |layers: &Layers| {
            layers.values().try_for_each(|layer| independent::find(self, layer, budget, &mut findings))
        };
        let undecided = self.layers(Entailment::Dl, budget).and_then(search).err();
        Validation { findings, undecided }
    }

    pub fn validate(&self, world: World, budget: &Budget) -> Validation {
        let Validation { mut findings, mut undecided } = self.faults(budget);
        let mut further = || {
            for layer in self.layers(Entailment::Dl, budget)?.values().filter(|_| world == World::Closed) {
                closed_world::find(self.context(budget), layer, &mut findings)?;
            }
            empty_classes::find(self, budget).map(|empty| findings.extend(empty))
        };
        undecided = undecided.or_else(|| further().err());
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
                errors.extend(contradictions::find(self, layer, Entailment::Dl, &Default::default(), budget)?.findings);
            }
        }
        Ok(errors)
    }

    /// Whether any of the finding's triples is from a source that findings are wanted on.
    fn is_reported_on(&self, finding: &Finding) -> bool {
        finding.triples.is_empty() || !finding.triples.iter().all(|&triple| self.graph().is_background(triple))
    }

    /// The findings that make the input contradictory under this much entailment.
    pub fn contradictions(&self, entailment: Entailment, budget: &Budget) -> Decided<Vec<Finding>> {
        let logical: Vec<_> =
            self.input.ill_typed().filter_map(|(triple, is_logical)| is_logical.then_some(triple)).collect();
        let mut findings = literals::ill_typed(&self.input);
        findings.retain(|finding| logical.binary_search(&finding.triples[0]).is_ok());
        if findings.is_empty() {
            for layer in self.layers(entailment, budget)?.values() {
                findings.extend(contradictions::find(self, layer, entailment, &Default::default(), budget)?.findings);
            }
        }
        Ok(findings)
    }
}
