//! Findings as warnings and as JSON.

use crate::exit::say;
use rdfsfa::{Code, Finding, Severity, SourceTriple, Undecided};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// How many findings of one code are written out beside other output.
const MOST_WARNINGS: usize = 3;

pub(crate) fn warn(findings: &[Finding]) {
    let mut counts = BTreeMap::<Code, usize>::new();
    let is_shown =
        |finding: &&Finding| *counts.entry(finding.code).and_modify(|count| *count += 1).or_insert(1) <= MOST_WARNINGS;
    findings.iter().filter(is_shown).for_each(say);
    for (code, count) in counts.into_iter().filter(|&(_, count)| count > MOST_WARNINGS) {
        say(format_args!("{} more of {code}; `rdfsfa validate` shows more", count - MOST_WARNINGS));
    }
}

pub(crate) fn write_json(
    out: &mut impl Write,
    findings: &[Finding],
    undecided: Option<&Undecided>,
    fields: &[(&str, Value)],
) -> io::Result<()> {
    let conforms = undecided.is_none() && findings.iter().all(|finding| finding.severity != Severity::Error);
    write!(out, "{{\"conforms\":{conforms},")?;
    if let Some(reason) = undecided {
        write!(out, "\"undecided\":{},", json!(reason.to_string()))?;
    }
    fields.iter().try_for_each(|(name, value)| write!(out, "\"{name}\":{value},"))?;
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
        "cause": finding.cause,
        "file": finding.file,
        "line": finding.line,
        "triples": finding.triples.iter().map(triple).collect::<Vec<_>>(),
        "explanation": super::explanations::reasons_as_json(&finding.explanation),
    })
}
