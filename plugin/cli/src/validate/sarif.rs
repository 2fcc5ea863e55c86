//! SARIF 2.1.0, which code scanning and editors read.

use super::outcome::Outcome;
use rdfsfa::{Code, Finding};
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use std::path::Path;

/// Code scanning on GitHub refuses a file with more results in one run, or with more runs.
const MOST_RESULTS: usize = 25_000;
const MOST_RUNS: usize = 20;

pub(super) fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let findings = &outcome.report.findings;
    let (listed, rest) = findings.split_at(findings.len().min(MOST_RESULTS * MOST_RUNS));
    let stopped = outcome.report.undecided.iter().map(ToString::to_string);
    let cut =
        (!rest.is_empty()).then(|| format!("{} more findings do not fit; --report json lists them all", rest.len()));
    let notes: Vec<_> = stopped.chain(cut).map(|note| json!({ "level": "error", "message": message(&note) })).collect();
    let run = |(number, findings): (usize, &[Finding])| {
        let mut run = json!({
            "tool": { "driver": {
                "name": "rdfsfa",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Code::ALL.iter().copied().map(rule).collect::<Vec<_>>(),
            } },
            "invocations": [{ "executionSuccessful": notes.is_empty(), "toolExecutionNotifications": notes }],
            "properties": outcome.fields().into_iter().map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>(),
            "results": findings.iter().map(result).collect::<Vec<_>>(),
        });
        // Runs of one tool in one file must differ in their category.
        if number > 0 {
            run["automationDetails"] = json!({ "id": format!("rdfsfa-part-{}/", number + 1) });
        }
        run
    };
    let parts = listed.chunks(MOST_RESULTS).chain(listed.is_empty().then_some(listed));
    let log = json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": parts.enumerate().map(run).collect::<Vec<_>>(),
    });
    writeln!(out, "{log:#}")
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.to_string(),
        "shortDescription": message(code.description()),
        "fullDescription": message(&format!("{} {}", code.description(), code.advice())),
        "help": message(code.advice()),
        "defaultConfiguration": { "level": code.usual_severity().to_string() },
    })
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
    let (is_absolute, mut segments) = (Path::new(file).is_absolute(), Vec::new());
    for segment in file.split(std::path::is_separator).filter(|segment| !matches!(*segment, "" | ".")) {
        if segment != ".." || (segments.pop_if(|last| *last != "..").is_none() && !is_absolute) {
            segments.push(segment);
        }
    }
    let path = segments.into_iter().map(encoded).collect::<Vec<_>>().join("/");
    let uri = if is_absolute { format!("file:///{path}") } else { path };
    let mut place = json!({ "artifactLocation": { "uri": uri } });
    if let Some(line) = line {
        place["region"] = json!({ "startLine": line });
        text.into_iter().for_each(|text| place["region"]["snippet"] = json!({ "text": text }));
    }
    place
}
