//! A [SHACL validation report](https://www.w3.org/TR/shacl/#validation-report), in Turtle. Each code stands for a shape
//! and a constraint component.

use super::outcome::Outcome;
use crate::output::rdf::QuadWriter;
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::vocab::{rdf, rdfs};
use rdfsfa::oxigraph::model::{BlankNode, GraphNameRef, Literal, NamedNode, QuadRef, Term};
use rdfsfa::{Finding, Severity};
use std::io::{self, Write};

const SH: &str = "http://www.w3.org/ns/shacl#";
const CODE: &str = "urn:x-rdfsfa:code#";
const REPORT: &str = "urn:x-rdfsfa:report#";
const PREFIXES: [(&str, &str); 4] =
    [("sh", SH), ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"), ("code", CODE), ("report", REPORT)];

fn name(namespace: &str, local: &str) -> NamedNode {
    NamedNode::new_unchecked([namespace, local].concat())
}

pub(super) fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let (findings, mut writer) = (&outcome.report.findings, QuadWriter::new(RdfFormat::Turtle, PREFIXES, out)?);
    let mut state = |node: &BlankNode, (property, value): (NamedNode, Term)| {
        writer.write(QuadRef::new(node, &property, &value, GraphNameRef::DefaultGraph))
    };
    let stem = unused_stem(findings);
    let results = || (1..=findings.len()).map(|number| BlankNode::new_unchecked(format!("{stem}-{number}")));
    // In SHACL a warning is a result like any other, and data conforms only if there is none.
    let conforms = outcome.report.conforms() && findings.is_empty();
    let head = [
        (rdf::TYPE.into(), name(SH, "ValidationReport").into()),
        (name(SH, "conforms"), Literal::from(conforms).into()),
        (rdfs::COMMENT.into(), Literal::from(outcome.summary().join("\n")).into()),
    ];
    let (report, links) = (BlankNode::new_unchecked(&stem), results().map(|node| (name(SH, "result"), node.into())));
    head.into_iter().chain(links).try_for_each(|statement| state(&report, statement))?;
    for (node, finding) in results().zip(findings) {
        describe(finding).into_iter().try_for_each(|statement| state(&node, statement))?;
    }
    writer.finish().map(drop)
}

/// A start for the labels of the report's own nodes, which no node of the data has.
fn unused_stem(findings: &[Finding]) -> String {
    let mut stem = "report".to_owned();
    for triple in findings.iter().filter_map(|finding| Some(finding.triples.first()?.triple.to_string())) {
        while triple.contains(&format!("_:{stem}")) {
            stem.push('_');
        }
    }
    stem
}

fn describe(finding: &Finding) -> Vec<(NamedNode, Term)> {
    let (code, text) = (name(CODE, &finding.code.to_string()), |text: &str| Term::from(Literal::from(text)));
    let severity = if finding.severity == Severity::Error { "Violation" } else { "Warning" };
    let mut statements = vec![
        (rdf::TYPE.into(), name(SH, "ValidationResult").into()),
        (name(SH, "resultSeverity"), name(SH, severity).into()),
        (name(SH, "sourceShape"), code.clone().into()),
        (name(SH, "sourceConstraintComponent"), code.into()),
        (name(SH, "resultMessage"), text(&finding.message)),
        (name(REPORT, "fix"), text(&finding.fix)),
    ];
    match finding.triples.first().map(|first| first.triple.clone()) {
        Some(triple) => {
            statements.push((name(SH, "focusNode"), triple.subject.into()));
            if triple.predicate != rdf::TYPE {
                statements
                    .extend([(name(SH, "resultPath"), triple.predicate.into()), (name(SH, "value"), triple.object)]);
            }
        }
        None => statements.push((name(SH, "focusNode"), text(finding.file.as_deref().unwrap_or_default()))),
    }
    statements.extend(finding.file.iter().map(|file| (name(REPORT, "file"), text(file))));
    statements.extend(finding.line.map(|line| (name(REPORT, "line"), Literal::from(line).into())));
    statements
}
