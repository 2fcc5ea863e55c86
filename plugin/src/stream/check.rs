//! The second stage: the schema with the triples of some terms at a time.

use super::record::{DOUBT, SUBJECT, Statement, TYPED, WITNESS, broken, escaped};
use super::residue::Residue;
use super::spill::Spill;
use super::{Emit, failed, ties};
use crate::{Code, LoadError, Loader, StrataMode, Undecided};
use foldhash::HashSet;
use rdfsfa_budget::threads;
use rdfsfa_findings::Finding;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_reasoner::{Knowledge, Settings};
use std::collections::BTreeMap;
use std::io;

/// A batch takes about this many times the size of its text.
const GROWTH: usize = 5;
const LARGEST_BATCH: usize = 32 << 20;

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
enum Stop {
    Io(#[from] io::Error),
    Undecided(#[from] Undecided),
}

pub(super) fn run(loader: &Loader, residue: &Residue, spill: Spill, emit: Emit<'_>) -> Result<(), LoadError> {
    let _span = tracing::info_span!("check").entered();
    // The batches do not depend on the number of threads, and so neither does the report.
    let capacity = (residue.memory / (2 * GROWTH)).min(LARGEST_BATCH);
    let at_once = (residue.memory / (GROWTH * capacity)).min(threads::count());
    let (schema, mut batches) = (residue.statements().map_err(failed)?, spill.batches(capacity).map_err(failed)?);
    let (total, mut done) = (batches.iter().map(|batch| batch.size as u64).sum(), 0);
    while !batches.is_empty() {
        loader.tell("checking", done, Some(total));
        let next: Vec<_> = batches.drain(..at_once.min(batches.len())).collect();
        done += next.iter().map(|batch| batch.size as u64).sum::<u64>();
        let outputs = threads::map(next, true, |batch| {
            let mut records = Vec::new();
            batch.each_text(capacity, &mut |text, is_whole| {
                records.extend(
                    (!is_whole).then(|| format!("{DOUBT}\tone term has more triples than fit the memory limit")),
                );
                check(loader, residue, &schema, text).map(|found| records.extend(found))
            })?;
            Ok(records)
        });
        let outputs = outputs.into_iter().collect::<Result<Vec<_>, Stop>>().map_err(|stop| match stop {
            Stop::Io(error) => failed(error),
            Stop::Undecided(reason) => reason.into(),
        })?;
        outputs.iter().flatten().try_for_each(|record| emit(record)).map_err(failed)?;
    }
    Ok(())
}

/// Which end of a statement is one of the batch's own terms.
#[derive(Clone, Copy)]
enum End {
    Subject,
    Object,
}

fn check(loader: &Loader, residue: &Residue, schema: &[Statement<'_>], text: &str) -> Result<Vec<String>, Stop> {
    let mut statements: Vec<_> = schema.iter().map(|&statement| (statement, None)).collect();
    for line in text.lines() {
        let end = if line.starts_with(SUBJECT) { End::Subject } else { End::Object };
        statements.push((Statement::parse(line.splitn(3, '\t').nth(2).ok_or_else(broken)?)?, Some(end)));
    }
    statements.sort_by_key(|(statement, _)| (statement.file, statement.line));
    let mut graph = residue.graph(statements.iter().map(|entry| entry.0))?;
    let own = graph.iter().zip(&statements).filter_map(|((id, triple), (_, end))| {
        end.map(|end| (if matches!(end, End::Subject) { triple.subject } else { triple.object }, id))
    });
    let (own, budget): (Vec<_>, _) = (own.collect(), &loader.limits.0);
    graph.fully_typed.extend(own.iter().map(|(term, _)| term.0));
    let knowledge = Knowledge::new(graph, &Settings { strata: StrataMode::Off, ..loader.settings.clone() }, budget)?;
    let (faults, ontology) = (knowledge.faults(budget), knowledge.ontology());
    budget.check()?;

    // A property or class under a built-in one makes axioms of what looked like data.
    let axioms = ontology.statements.iter().flat_map(|statement| statement.triples.iter().copied());
    let axioms = axioms.chain(ontology.declarations.iter().map(|declaration| declaration.triple));
    let witnesses = faults.findings.iter().flat_map(|finding| finding.triples.iter().copied()).chain(axioms);
    let of_data = witnesses.filter_map(|id| statements.get(id.index())).filter(|(_, end)| end.is_some());
    let mut records: Vec<_> = of_data.map(|(statement, _)| format!("{WITNESS}\t{}", statement.text)).collect();
    records.extend(types(&knowledge, &faults.findings, &own, |id| statements[id.index()].0.text));
    let unexplained =
        faults.findings.iter().find(|finding| finding.code == Code::Inconsistent && finding.triples.is_empty());
    let doubt =
        unexplained.map(|finding| finding.message.clone()).or(faults.undecided.map(|reason| reason.to_string()));
    records.extend(doubt.map(|reason| format!("{DOUBT}\t{}", escaped(&reason))));
    if loader.settings.strata != StrataMode::Off {
        records.extend(ties::records(&knowledge, own, |id: TripleId| statements[id.index()].0.text));
    }
    Ok(records)
}

/// Some findings rest on a type that a term lacks. The last stage can repeat those only if it has all its types.
fn types<'a>(
    knowledge: &Knowledge,
    findings: &[Finding],
    own: &[(TermId, TripleId)],
    text: impl Fn(TripleId) -> &'a str,
) -> Vec<String> {
    let graph = knowledge.graph();
    let resting = findings.iter().filter(|finding| matches!(finding.code, Code::UnexpectedUse | Code::UnknownTerm));
    let ends = resting.flat_map(|finding| finding.triples.first()).flat_map(|&id| {
        let (triple, fields) = (graph.triple(id), text(id).split('\t').skip(2));
        triple.parts().into_iter().zip(fields).filter(|(term, _)| graph.fully_typed.contains(term.0))
    });
    let (judged, mut described): (BTreeMap<_, _>, _) = (ends.collect(), HashSet::default());
    let about = own.iter().filter(|&&(term, id)| judged.contains_key(&term) && graph.triple(id).subject == term);
    let is_type = |id| knowledge.ontology().vocabulary().plain(graph.triple(id)).predicate == rdf::TYPE;
    let needed = about.filter(|&&(term, id)| described.insert(term) | is_type(id));
    let witnesses = needed.map(|&(_, id)| format!("{WITNESS}\t{}", text(id)));
    witnesses.chain(judged.values().map(|term| format!("{TYPED}\t{term}"))).collect()
}
