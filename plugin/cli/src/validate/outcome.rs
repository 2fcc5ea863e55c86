//! What every form of the report says beside the findings.

use crate::output::json::{Checks, Extent};
use crate::terminal::printable;
use rdfsfa::{Code, Coverage, InputSummary, Report, Severity};
use std::collections::BTreeMap;
use std::fmt::Display;

const MOST_FILES_NAMED: usize = 3;

/// A report without the findings that have been accepted.
pub(super) struct Outcome {
    pub(super) report: Report,
    pub(super) accepted: usize,
    pub(super) is_streamed: bool,
}

impl Outcome {
    pub(super) fn count(&self, severity: Severity) -> usize {
        self.report.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    pub(super) fn counts(&self) -> BTreeMap<(Severity, Code), usize> {
        let mut counts = BTreeMap::new();
        self.report
            .findings
            .iter()
            .for_each(|finding| *counts.entry((finding.severity, finding.code)).or_default() += 1);
        counts
    }

    fn checks(&self) -> Checks {
        let codes = |coverage| {
            Code::ALL.iter().filter(|&&code| self.report.coverage(code) == coverage).map(Code::to_string).collect()
        };
        Checks { whole: codes(Coverage::Whole), per_term: codes(Coverage::PerTerm), skipped: codes(Coverage::Skipped) }
    }

    pub(super) fn extent(&self) -> Extent<'_> {
        Extent {
            accepted: Some(self.accepted).filter(|&count| count > 0),
            read: (&self.report.read).into(),
            checks: self.is_streamed.then(|| self.checks()),
        }
    }

    /// The same in sentences, with the counts last.
    pub(super) fn summary(&self) -> Vec<String> {
        let Checks { whole, per_term, skipped } = self.checks();
        let checks =
            [("checked in full", whole), ("checked for one term at a time", per_term), ("not checked", skipped)];
        let [errors, warnings] =
            [Severity::Error, Severity::Warning].map(|severity| counted(self.count(severity), severity));
        let accepted = if self.accepted > 0 { format!(", and {} accepted", self.accepted) } else { String::new() };
        let end = self.report.undecided.as_ref().map(|reason| format!(" so far; not all checks finished: {reason}"));
        let checks =
            checks.into_iter().filter(|_| self.is_streamed).map(|(how, codes)| format!("{how}: {}", codes.join(", ")));
        checks
            .chain(self.what_was_read())
            .chain([format!("{errors}, {warnings}{accepted}{}", end.unwrap_or_default())])
            .collect()
    }

    /// A line for each reason to skip files, and one for what was read.
    fn what_was_read(&self) -> Vec<String> {
        let InputSummary { files, triples, skipped, .. } = &self.report.read;
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        skipped.iter().for_each(|one| by_reason.entry(&one.reason).or_default().push(one.file.as_str()));
        let line = |(reason, files): (&String, Vec<&str>)| {
            let (named, rest) = files.split_at(files.len().min(MOST_FILES_NAMED));
            let rest = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            printable(&format!("skipped {}{rest}: {reason}", named.join(", ")))
        };
        let read = format!("read {} from {}", counted(*triples, "triple"), counted(*files, "file"));
        by_reason.into_iter().map(line).chain([read]).collect()
    }
}

fn counted(count: impl Display, noun: impl Display) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
