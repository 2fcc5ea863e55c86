//! The RDF 1.1 semantics tests.

use crate::manifest::{entries, file, text};
use crate::{Outcome, Verdict};
use rdfsfa::oxigraph::sparql::QuerySolution;
use rdfsfa::{Code, Entailment, Loader, StrataMode};
use std::path::Path;

pub(crate) fn run(manifest: &Path) -> Outcome<Vec<Verdict>> {
    let pattern = "?test a ?kind ; mf:entailmentRegime ?regime ; mf:action ?premise ; mf:result ?result";
    let rows = entries(manifest, "?kind ?regime ?premise ?result", pattern)?;
    Ok(rows.iter().map(|row| (text(&row["test"]).to_owned(), test(manifest, row))).collect())
}

fn test(manifest: &Path, row: &QuerySolution) -> Outcome<()> {
    let entailment = if text(&row["regime"]) == "simple" { Entailment::None } else { Entailment::Rdfs };
    let premise = file(manifest, &row["premise"]).ok_or("the premise is no file")?;
    let reasoner =
        Loader::default().with_file(premise).with_strata(StrataMode::Warn).load()?.with_entailment(entailment);
    let holds = match file(manifest, &row["result"]) {
        Some(conclusion) => reasoner.entails(&Loader::default().with_file(conclusion))?,
        // The suite lets an error stand for the conclusion `false`.
        None => {
            reasoner.is_contradictory()?
                || reasoner.validate().findings.iter().any(|finding| finding.code == Code::IllTypedLiteral)
        }
    };
    if holds == (text(&row["kind"]) == "PositiveEntailmentTest") {
        Ok(())
    } else {
        Err(format!("the answer was {holds}").into())
    }
}
