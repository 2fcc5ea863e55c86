//! SARIF 2.1.0, which code scanning and editors read.

use super::Outcome;
use rdfsfa::{Code, Finding};
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use std::path::Path;

pub(super) fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let report = &outcome.report;
    let rules: Vec<_> = Code::ALL.iter().map(|code| json!({ "id": code.to_string() })).collect();
    let stopped =
        report.undecided.iter().map(|reason| json!({ "level": "error", "message": message(&reason.to_string()) }));
    let log = json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "rdfsfa", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{
                "executionSuccessful": report.undecided.is_none(),
                "toolExecutionNotifications": stopped.collect::<Vec<_>>(),
            }],
            "properties": outcome.fields().into_iter().map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>(),
            "results": report.findings.iter().map(result).collect::<Vec<_>>(),
        }],
    });
    writeln!(out, "{log:#}")
}

/// In a message, square brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn result(finding: &Finding) -> Value {
    let related = finding.triples.iter().enumerate().filter_map(|(id, triple)| {
        let place = place(triple.file.as_deref()?, triple.line, None);
        Some(json!({ "id": id, "physicalLocation": place, "message": message(&triple.to_string()) }))
    });
    let own = finding
        .file
        .iter()
        .map(|file| json!({ "physicalLocation": place(file, finding.line, finding.source_line.as_deref()) }));
    json!({
        "ruleId": finding.code.to_string(),
        "level": finding.severity.to_string(),
        "message": message(&format!("{}. Fix: {}.", finding.message, finding.fix)),
        "locations": own.collect::<Vec<_>>(),
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn place(file: &str, line: Option<u32>, text: Option<&str>) -> Value {
    let encoded = |part: &str| form_urlencoded::byte_serialize(part.as_bytes()).collect::<String>().replace('+', "%20");
    let path = file.split(std::path::is_separator).map(encoded).collect::<Vec<_>>().join("/");
    let uri = if Path::new(file).is_absolute() { format!("file:///{}", path.trim_start_matches('/')) } else { path };
    let mut place = json!({ "artifactLocation": { "uri": uri } });
    if let Some(line) = line {
        place["region"] = json!({ "startLine": line });
        text.into_iter().for_each(|text| place["region"]["snippet"] = json!({ "text": text }));
    }
    place
}
