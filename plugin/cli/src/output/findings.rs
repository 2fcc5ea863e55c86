//! Findings as text and as JSON.

use crate::exit::say;
use rdfsfa::{Code, Finding, Report, Severity, SourceTriple, Undecided};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// How many findings of one code are written out in the text report, and as warnings beside other output.
const MOST_IN_REPORT: usize = 20;
const MOST_AS_WARNINGS: usize = 3;

/// The findings up to the cap for each code, then a line for each code that has more.
fn capped(findings: &[Finding], cap: usize, hint: &str) -> Vec<String> {
    let mut counts = BTreeMap::<Code, usize>::new();
    let is_shown = |finding: &&Finding| *counts.entry(finding.code).and_modify(|count| *count += 1).or_insert(1) <= cap;
    let mut paragraphs: Vec<_> = findings.iter().filter(is_shown).map(ToString::to_string).collect();
    paragraphs.extend(
        counts
            .into_iter()
            .filter(|&(_, count)| count > cap)
            .map(|(code, count)| format!("{} more of {code}; {hint}", count - cap)),
    );
    paragraphs
}

pub(crate) fn warn(findings: &[Finding]) {
    capped(findings, MOST_AS_WARNINGS, "`rdfsfa validate` shows more").into_iter().for_each(say);
}

pub(crate) fn write_text(out: &mut impl Write, report: &Report) -> io::Result<()> {
    for paragraph in capped(&report.findings, MOST_IN_REPORT, "--report json lists them all") {
        writeln!(out, "{paragraph}\n")?;
    }
    let [errors, warnings] = [Severity::Error, Severity::Warning].map(|severity| {
        let count = report.findings.iter().filter(|finding| finding.severity == severity).count();
        format!("{count} {severity}{}", if count == 1 { "" } else { "s" })
    });
    match &report.undecided {
        Some(reason) => writeln!(out, "{errors}, {warnings} so far; not all checks finished: {reason}"),
        None => writeln!(out, "{errors}, {warnings}"),
    }
}

pub(crate) fn write_json(out: &mut impl Write, findings: &[Finding], undecided: Option<&Undecided>) -> io::Result<()> {
    let conforms = undecided.is_none() && findings.iter().all(|finding| finding.severity != Severity::Error);
    write!(out, "{{\"conforms\":{conforms},")?;
    if let Some(reason) = undecided {
        write!(out, "\"undecided\":{},", json!(reason.to_string()))?;
    }
    write!(out, "\"findings\":[")?;
    for (position, finding) in findings.iter().enumerate() {
        write!(out, "{}\n{}", if position == 0 { "" } else { "," }, finding_as_json(finding))?;
    }
    writeln!(out, "]}}")
}

fn finding_as_json(finding: &Finding) -> Value {
    let triple = |source: &SourceTriple| {
        json!({
            "subject": source.triple.subject.to_string(),
            "predicate": source.triple.predicate.to_string(),
            "object": source.triple.object.to_string(),
            "file": source.file,
            "line": source.line,
        })
    };
    json!({
        "code": finding.code.to_string(),
        "severity": finding.severity.to_string(),
        "message": finding.message,
        "fix": finding.fix,
        "file": finding.file,
        "line": finding.line,
        "triples": finding.triples.iter().map(triple).collect::<Vec<_>>(),
        "explanation": super::explanations::reasons_as_json(&finding.explanation),
    })
}
