//! The report as one page, without scripts or other files.

use super::Outcome;
use super::text::{Group, groups};
use rdfsfa::oxigraph::model::TermRef;
use rdfsfa::oxigraph::model::vocab::rdf;
use rdfsfa::{Code, Finding, Report};
use std::collections::BTreeMap;
use std::io::{self, Write};

const HEAD: &str = concat!(
    r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Validation report</title><style>"#,
    include_str!("report.css"),
    r#"</style><h1>Validation report</h1>
<svg width="0" height="0"><marker id="arrow" markerUnits="userSpaceOnUse" markerWidth="10" markerHeight="10" refX="9" refY="5" orient="auto"><path d="M0 0L10 5L0 10z"/></marker></svg>"#
);
const MOST_TRIPLES: usize = 20;
const LONGEST_NAME: usize = 22;

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(char::is_control, "\u{fffd}")
}

pub(super) fn write(out: &mut impl Write, outcome: &Outcome, most: usize) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    outcome.summary().iter().rev().try_for_each(|line| writeln!(out, "<p>{}</p>", escaped(line)))?;
    chart(out, &outcome.report.findings)?;
    for Group { shown, rest } in groups(&outcome.report.findings, most) {
        shown.into_iter().try_for_each(|finding| section(out, &outcome.report, finding))?;
        rest.iter().try_for_each(|line| writeln!(out, "<p><em>{}</em></p>", escaped(line)))?;
    }
    writeln!(out, "</html>")
}

fn chart(out: &mut impl Write, findings: &[Finding]) -> io::Result<()> {
    let mut counts = BTreeMap::<_, usize>::new();
    findings.iter().for_each(|finding| *counts.entry((finding.severity, finding.code)).or_default() += 1);
    let (height, most) = (24 * counts.len(), counts.values().copied().max().unwrap_or(1));
    writeln!(out, r#"<svg role="img" aria-label="Findings by code" width="680" viewBox="0 0 680 {height}">"#)?;
    for (row, ((severity, code), count)) in counts.into_iter().enumerate() {
        let (top, width) = (24 * row, (420 * count / most).max(2));
        write!(out, r#"<g class="{severity}" transform="translate(0 {top})"><text y="16">{code}</text>"#)?;
        writeln!(
            out,
            r#"<rect class="bar" x="170" y="3" width="{width}" height="17"/><text x="{}" y="16">{count}</text></g>"#,
            width + 178
        )?;
    }
    writeln!(out, "</svg>")
}

fn section(out: &mut impl Write, report: &Report, finding: &Finding) -> io::Result<()> {
    let Finding { severity, code, .. } = finding;
    writeln!(out, r#"<section class="{severity}"><h2><b>{code}</b> {}</h2><table>"#, escaped(&finding.message))?;
    let place = |file: &Option<String>, line: Option<u32>| {
        escaped(&file.iter().cloned().chain(line.map(|line| line.to_string())).collect::<Vec<_>>().join(":"))
    };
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
    if *code == Code::StratumClash {
        draw(out, report, finding)?;
    }
    let why: String =
        finding.explanation.iter().take(MOST_TRIPLES).map(|reason| format!("<li>{}", escaped(&reason.words))).collect();
    writeln!(out, "<ul>{why}</ul><p><b>fix</b> {}</p></section>", escaped(&finding.fix))
}

/// The names stand in a ring, with an arrow for each triple. The likeliest one to be wrong is in colour.
fn draw(out: &mut impl Write, report: &Report, finding: &Finding) -> io::Result<()> {
    let triples: Vec<_> = finding.triples.iter().take(MOST_TRIPLES).map(|source| source.triple.as_ref()).collect();
    let (mut names, mut links) = (Vec::<TermRef<'_>>::new(), Vec::new());
    for triple in &triples {
        links.push([triple.subject.into(), triple.object].map(|term| {
            names.iter().position(|&known| known == term).unwrap_or_else(|| {
                names.push(term);
                names.len() - 1
            })
        }));
    }
    let short = |term: TermRef<'_>| {
        let name: Vec<_> = report.abbreviate(term).chars().collect();
        let cut = name.len().saturating_sub(LONGEST_NAME);
        escaped(&(cut > 0).then_some('…').into_iter().chain(name[cut..].iter().copied()).collect::<String>())
    };
    let radius = if names.len() > 2 { 20.0 * names.len() as f64 } else { 0.0 };
    let at = |name: usize| {
        let angle = std::f64::consts::TAU * name as f64 / names.len() as f64;
        (400.0 - 280.0 * angle.cos(), 85.0 + radius * (1.0 - angle.sin()))
    };
    writeln!(out, r#"<svg role="img" aria-label="The clash" width="800" viewBox="0 0 800 {}">"#, 2.0 * radius + 150.0)?;
    for (position, (triple, &[from, to])) in triples.iter().zip(&links).enumerate() {
        let ((x1, y1), (x2, y2)) = (at(from), at(to));
        let earlier = links[..position].iter().filter(|&&link| link == [from, to]).count() as f64;
        let (path, (x, y)) = if from == to {
            (format!("M{:.0} {:.0}c-30 -60 70 -60 40 0", x1 - 20.0, y1 - 13.0), (x1, y1 - 64.0 + 16.0 * earlier))
        } else {
            let (dx, dy) = (x2 - x1, y2 - y1);
            let (bend, side) = ((30.0 + 45.0 * earlier) / dx.hypot(dy), (95.0 / dx.abs()).min(15.0 / dy.abs()));
            let (cx, cy) = ((x1 + x2) / 2.0 + dy * bend, (y1 + y2) / 2.0 - dx * bend);
            let path = format!("M{x1:.0} {y1:.0}Q{cx:.0} {cy:.0} {:.0} {:.0}", x2 - dx * side, y2 - dy * side);
            (path, ((x1 + x2) / 4.0 + cx / 2.0, (y1 + y2) / 4.0 + cy / 2.0 + 4.0))
        };
        let label = if triple.predicate == rdf::TYPE { "is a".to_owned() } else { short(triple.predicate.into()) };
        write!(out, r#"<path class="link{}" d="{path}"/>"#, if position == 0 { " suspect" } else { "" })?;
        writeln!(out, r#"<text class="label" x="{x:.0}" y="{y:.0}">{label}</text>"#)?;
    }
    for (position, &name) in names.iter().enumerate() {
        let (x, y) = at(position);
        write!(
            out,
            r#"<g transform="translate({x:.0} {y:.0})"><rect class="name" x="-95" y="-13" width="190" height="26" rx="6"/>"#
        )?;
        writeln!(out, r#"<text text-anchor="middle" y="4">{}</text></g>"#, short(name))?;
    }
    writeln!(out, "</svg>")
}
