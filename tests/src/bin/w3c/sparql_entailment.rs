//! The SPARQL 1.1 entailment tests for the RDFS and OWL-Direct regimes.

use crate::manifest::{entries, file, text};
use crate::{Outcome, Verdict};
use rdfsfa::oxigraph::sparql::QuerySolution;
use rdfsfa::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use rdfsfa::{Entailment, Loader, QueryResults, StrataMode};
use std::path::Path;

pub(crate) fn run(manifest: &Path) -> Outcome<Vec<Verdict>> {
    let pattern = "?test mf:result ?result ; mf:action [ qt:query ?query ; qt:data ?data ; sd:entailmentRegime/(rdf:rest*/rdf:first)? ?regime ]
        FILTER(?regime IN (ent:RDFS, ent:OWL-Direct))";
    let rows = entries(manifest, "?regime ?query ?data ?result", pattern)?;
    Ok(rows
        .iter()
        .map(|row| (format!("{} under {}", text(&row["test"]), text(&row["regime"])), test(manifest, row)))
        .collect())
}

fn test(manifest: &Path, row: &QuerySolution) -> Outcome<()> {
    let path = |column: &str| file(manifest, &row[column]).ok_or("not a file");
    let entailment = if text(&row["regime"]) == "RDFS" { Entailment::Rdfs } else { Entailment::Dl };
    let reasoner =
        Loader::default().with_file(path("data")?).with_strata(StrataMode::Warn).load()?.with_entailment(entailment);
    let got = match reasoner.query(&std::fs::read_to_string(path("query")?)?)? {
        QueryResults::Boolean(answer) => vec![answer.to_string()],
        QueryResults::Solutions(rows) => sorted(rows.collect::<Result<_, _>>()?),
        _ => return Err("the query gives a graph".into()),
    };
    let results = std::fs::read(path("result")?)?;
    let expected = match QueryResultsParser::from_format(QueryResultsFormat::Xml).for_slice(&results)? {
        SliceQueryResultsParserOutput::Boolean(answer) => vec![answer.to_string()],
        SliceQueryResultsParserOutput::Solutions(rows) => sorted(rows.collect::<Result<_, _>>()?),
    };
    if got == expected { Ok(()) } else { Err(format!("got {got:?}, expected {expected:?}").into()) }
}

/// No expected result in the suite has two blank nodes to tell apart, so their labels are left out.
fn sorted(rows: Vec<QuerySolution>) -> Vec<String> {
    let line = |row: &QuerySolution| {
        let mut cells: Vec<_> = row
            .iter()
            .map(
                |(variable, term)| {
                    if term.is_blank_node() { format!("{variable}=[]") } else { format!("{variable}={term}") }
                },
            )
            .collect();
        cells.sort_unstable();
        cells.join(" ")
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    lines.sort_unstable();
    lines
}
