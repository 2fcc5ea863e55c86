//! A SHACL validation report, in Turtle. Each code stands for a shape and a constraint component.

use super::outcome::Outcome;
use rdfsfa::oxigraph::model::Literal;
use rdfsfa::oxigraph::model::vocab::rdf;
use rdfsfa::{Finding, Severity};
use std::io::{self, Write};

const PREFIXES: &str = "@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix code: <urn:x-rdfsfa:code#> .
@prefix report: <urn:x-rdfsfa:report#> .
";

pub(super) fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    // In SHACL a warning is a result like any other, and data conforms only if there is none.
    let conforms = outcome.report.conforms() && outcome.report.findings.is_empty();
    let summary = Literal::from(outcome.summary().join("\n"));
    write!(out, "{PREFIXES}\n[] a sh:ValidationReport ;\n  sh:conforms {conforms} ;\n  rdfs:comment {summary}")?;
    for finding in &outcome.report.findings {
        write!(out, " ;\n  sh:result [\n    {}\n  ]", parts(finding).join(" ;\n    "))?;
    }
    writeln!(out, " .")
}

fn parts(finding: &Finding) -> Vec<String> {
    let (code, text) = (finding.code, |text: &str| Literal::from(text));
    let mut parts = vec![
        "a sh:ValidationResult".to_owned(),
        format!("sh:resultSeverity sh:{}", if finding.severity == Severity::Error { "Violation" } else { "Warning" }),
        format!("sh:sourceShape code:{code}"),
        format!("sh:sourceConstraintComponent code:{code}"),
        format!("sh:resultMessage {}", text(&finding.message)),
        format!("report:fix {}", text(&finding.fix)),
    ];
    match finding.triples.first().map(|first| &first.triple) {
        Some(triple) => {
            parts.push(format!("sh:focusNode {}", triple.subject));
            if triple.predicate != rdf::TYPE {
                parts.extend([format!("sh:resultPath {}", triple.predicate), format!("sh:value {}", triple.object)]);
            }
        }
        None => parts.push(format!("sh:focusNode {}", text(finding.file.as_deref().unwrap_or_default()))),
    }
    parts.extend(finding.file.iter().map(|file| format!("report:file {}", text(file))));
    parts.extend(finding.line.map(|line| format!("report:line {line}")));
    parts
}
