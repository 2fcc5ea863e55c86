//! The first stage: from files to records.

use super::error::StreamError;
use super::record::{Emit, Record, Usage};
use super::statement::{End, Statement, Term};
use crate::{LoadError, Loader};
use foldhash::HashSet;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, SourceRole, Terms, Triple};
use rdfsfa_read::{Loaded, Part, Problem, Remark, Skipped};
use std::io;

/// How many times its size a file takes in memory when it is read whole.
const GROWTH: usize = 8;

/// `start` has the numbers of the first file and of its first line.
pub(super) fn run(loader: &Loader, memory: usize, start: (u32, u32), emit: Emit<'_>) -> Result<(), LoadError> {
    let _span = tracing::info_span!("split").entered();
    if !loader.can_stream() {
        return Err(StreamError::OtherSource.into());
    }
    let mut splitter = Splitter { emit, start, file: None, prefixes: HashSet::default(), uses: HashSet::default() };
    let mut take = |part: Part<'_>| splitter.take(&part).map_err(io::Error::other);
    let Loaded { graph, problems, read } = loader.read_files(Graph::default(), Some((memory / GROWTH, &mut take)))?;
    let problems = problems.into_iter().map(|problem| match problem {
        Problem::MissingImport { triple } => {
            Record::MissingImport(graph.terms.text(graph.triple(triple).object).into())
        }
        Problem::InFile(remark) => {
            Record::Remark(Remark { line: remark.line.map(|line| moved(line, start)), ..remark })
        }
    });
    // Of the parts of one file, the first counts it.
    let counts = Record::Read { files: if start.1 > 1 { 0 } else { read.files }, triples: read.triples };
    let skipped = read.skipped.into_iter().map(|Skipped { file, reason, .. }| Record::Skipped { file, reason });
    Ok(problems.chain([counts]).chain(skipped).try_for_each(splitter.emit)?)
}

fn moved(line: u32, (_, first_line): (u32, u32)) -> u32 {
    line.saturating_add(first_line.saturating_sub(1))
}

/// Whether a triple of plain data bears on how other triples are checked.
fn is_about_schema(terms: &Terms, triple: Triple) -> bool {
    matches!(triple.predicate, owl::IMPORTS | owl::VERSION_IRI) || rdfsfa_lints::guides_checks(terms, triple)
}

struct Splitter<'a> {
    emit: Emit<'a>,
    start: (u32, u32),
    /// What has been emitted, and need not be again.
    file: Option<u32>,
    prefixes: HashSet<(String, String)>,
    uses: HashSet<Usage>,
}

impl Splitter<'_> {
    fn take(&mut self, &Part { number, name, role, graph }: &Part<'_>) -> Result<(), StreamError> {
        let (file, terms) = (self.start.0.saturating_add(number), &graph.terms);
        let is_checked = role == SourceRole::Checked;
        if self.file.replace(file) != Some(file) {
            (self.emit)(Record::File { number: file, name: name.into(), is_checked })?;
        }
        for (name, namespace) in graph.prefixes.iter() {
            if self.prefixes.insert((name.into(), namespace.into())) {
                (self.emit)(Record::Prefix { name: name.into(), namespace: namespace.into() })?;
            }
        }
        let mut uses = HashSet::default();
        for ((id, triple), plain) in graph.iter().zip(rdfsfa_owl::data_triples(graph)) {
            let place = (file, moved(graph.line(id).unwrap_or(0), self.start));
            let statement = Statement { place, terms: triple.parts().map(|term| Term::new(file, terms.get(term))) };
            // What the data is blamed for and checked against takes all of its vocabulary.
            // An inequality can clash with the links of an object that is neither of its ends.
            let is_sorted = |&plain: &Triple| {
                is_checked && plain.predicate != owl::DIFFERENT_FROM && !is_about_schema(terms, plain)
            };
            let Some(plain) = plain.filter(is_sorted) else {
                (self.emit)(Record::Schema(statement))?;
                continue;
            };
            let (is_type, is_literal) = (plain.predicate == rdf::TYPE, terms.is_literal(triple.object));
            // A triple term says nothing of its property, and is nobody's object.
            let is_triple_term = terms.is_triple_term(triple.object);
            if !is_triple_term
                && uses.insert((triple.predicate, is_type.then_some(triple.object), is_literal))
                && self.uses.insert(Usage::of(&statement, is_type))
            {
                (self.emit)(Record::Example { statement: statement.clone(), is_type })?;
            }
            (self.emit)(match is_type || is_literal || is_triple_term {
                true => Record::Data { end: End::Subject, statement },
                false => Record::Link(statement),
            })?;
        }
        Ok(())
    }
}
