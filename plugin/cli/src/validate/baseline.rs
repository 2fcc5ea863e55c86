//! The findings that a team has accepted. Each is known by its code and its first triple, so lines can move.

use crate::exit::Failure;
use rdfsfa::oxigraph::model::Term;
use rdfsfa::{Finding, SourceTriple};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::Path;

const VERSION: u64 = 1;

/// How many findings there may be with each code and mark.
pub(super) struct Baseline(HashMap<(String, String), usize>);

/// What a finding can be known by, the best first. The labels of blank nodes change from run to run.
fn marks(finding: &Finding) -> Vec<String> {
    let mark = |SourceTriple { triple, .. }: &SourceTriple| {
        let terms: [Term; 3] = [triple.subject.clone().into(), triple.predicate.clone().into(), triple.object.clone()];
        terms.map(|term| if term.is_blank_node() { "[]".to_owned() } else { term.to_string() }).join(" ")
    };
    let unplaced = || format!("{}: {}", finding.file.as_deref().unwrap_or_default(), finding.message);
    finding.triples.iter().map(mark).chain(finding.triples.is_empty().then(unplaced)).collect()
}

pub(super) fn write(file: &Path, findings: &[Finding]) -> Result<(), Failure> {
    let entry =
        |finding: &Finding| format!("\n{}", json!({ "code": finding.code.to_string(), "at": marks(finding)[0] }));
    let mut entries: Vec<_> = findings.iter().map(entry).collect();
    entries.sort_unstable();
    std::fs::write(file, format!("{{\"version\":{VERSION},\"findings\":[{}\n]}}\n", entries.join(",")))
        .map_err(|error| Failure::Call(format!("cannot write {}: {error}", file.display())))
}

pub(super) fn read(file: &Path) -> Result<Baseline, Failure> {
    let failed = |why: String| Failure::Call(format!("cannot read the baseline {}: {why}", file.display()));
    let text = std::fs::read_to_string(file).map_err(|error| failed(error.to_string()))?;
    let json: Value =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| failed(error.to_string()))?;
    let foreign = || failed("--write-baseline of this version or an earlier one did not write it".to_owned());
    let mut counts = HashMap::new();
    for entry in json["findings"].as_array().filter(|_| json["version"] == VERSION).ok_or_else(foreign)? {
        let (code, mark) = entry["code"].as_str().zip(entry["at"].as_str()).ok_or_else(foreign)?;
        *counts.entry((code.to_owned(), mark.to_owned())).or_default() += 1;
    }
    Ok(Baseline(counts))
}

impl Baseline {
    /// Each entry takes out one finding: by its first triple, or failing that by any, as their order can change.
    pub(super) fn remove_from(mut self, findings: &mut Vec<Finding>) {
        for most in [1, usize::MAX] {
            findings.retain(|finding| {
                let takes = |mark| {
                    self.0.get_mut(&(finding.code.to_string(), mark)).filter(|left| **left > 0).map(|left| *left -= 1)
                };
                marks(finding).into_iter().take(most).find_map(takes).is_none()
            });
        }
    }
}
