//! The report as one page, without scripts or other files.

use super::drawing::{draw, escaped};
use super::groups::{Group, groups};
use super::outcome::Outcome;
use crate::output::findings::place;
use rdfsfa::Finding;
use std::io::{self, Write};

const HEAD: &str = concat!(
    r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Validation report</title><style>"#,
    include_str!("report.css"),
    "</style><h1>Validation report</h1>"
);
const MOST_TRIPLES: usize = 20;

pub(super) fn write(out: &mut impl Write, outcome: &Outcome, most: usize) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    outcome.summary().iter().rev().try_for_each(|line| writeln!(out, "<p>{}</p>", escaped(line)))?;
    chart(out, outcome)?;
    for Group { shown, rest } in groups(&outcome.report.findings, most) {
        shown.into_iter().try_for_each(|finding| section(out, finding))?;
        if let Some((head, lines)) = rest.split_first() {
            let items: String = lines.iter().map(|line| format!("<li>{}", escaped(line.trim()))).collect();
            writeln!(out, "<p><em>{}</em></p><ul>{items}</ul>", escaped(head))?;
        }
    }
    writeln!(out, "</html>")
}

fn chart(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let counts = outcome.counts();
    let (height, most) = (24 * counts.len(), counts.values().copied().max().unwrap_or(1));
    writeln!(out, r#"<svg role="img" aria-label="Findings by code" width="680" viewBox="0 0 680 {height}">"#)?;
    for (row, ((severity, code), count)) in counts.into_iter().enumerate() {
        let (top, width) = (24 * row, (400 * count / most).max(2));
        write!(out, r#"<g class="{severity}" transform="translate(0 {top})"><text y="16">{code}</text>"#)?;
        writeln!(
            out,
            r#"<rect class="bar" x="200" y="3" width="{width}" height="17"/><text x="{}" y="16">{count}</text></g>"#,
            width + 208
        )?;
    }
    writeln!(out, "</svg>")
}

fn section(out: &mut impl Write, finding: &Finding) -> io::Result<()> {
    let Finding { severity, code, .. } = finding;
    writeln!(out, r#"<section class="{severity}"><h2><b>{code}</b> {}</h2><table>"#, escaped(&finding.message))?;
    let place = |file: &Option<String>, line| escaped(&place(file.as_deref(), line));
    let rows =
        finding.triples.iter().take(MOST_TRIPLES).map(|triple| (place(&triple.file, triple.line), triple.to_string()));
    let source = finding
        .triples
        .is_empty()
        .then(|| (place(&finding.file, finding.line), finding.source_line.clone().unwrap_or_default()));
    let more = (finding.triples.len() > MOST_TRIPLES)
        .then(|| (String::new(), format!("and {} more", finding.triples.len() - MOST_TRIPLES)));
    rows.chain(source)
        .chain(more)
        .try_for_each(|(place, text)| writeln!(out, "<tr><td>{place}<td>{}", escaped(&text)))?;
    writeln!(out, "</table>")?;
    draw(out, &finding.steps)?;
    let why: String =
        finding.explanation.iter().take(MOST_TRIPLES).map(|reason| format!("<li>{}", escaped(&reason.words))).collect();
    writeln!(out, "<ul>{why}</ul><p><b>fix</b> {}</p></section>", escaped(&finding.fix))
}
