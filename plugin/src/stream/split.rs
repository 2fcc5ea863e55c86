//! The first stage: from files to records.

use super::record::{self, AXIOM, EXAMPLE, FILE, IMPORT, OBJECT, PREFIX, PROBLEM, READ, SKIPPED, SUBJECT, escaped};
use super::{Emit, failed};
use crate::{LoadError, Loader};
use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, SourceRole, Terms, Triple};
use rdfsfa_read::{Loaded, Part, Problem, Remark};
use std::fmt::Write;
use std::hash::BuildHasher;
use std::io;

/// How many links by one property to one object go to that object, from each block of the input. One is enough to give
/// it a type, and a popular object would have more than fit.
const MOST_INCOMING: u32 = 64;
/// How many times its size a file takes in memory when it is read whole.
const GROWTH: usize = 8;

pub(super) fn run(loader: &Loader, memory: usize, start: (u32, u32), emit: Emit<'_>) -> Result<(), LoadError> {
    let _span = tracing::info_span!("split").entered();
    if !loader.can_stream() {
        return Err(LoadError::Unreadable("streaming takes files and texts, and no stores, quads or rules".to_owned()));
    }
    let mut splitter = Splitter { emit, start, said: HashSet::default() };
    let mut take = |part: Part<'_>| splitter.take(&part);
    let Loaded { graph, problems, read } = loader.read_files(Graph::default(), Some((memory / GROWTH, &mut take)))?;
    let line = |problem| match problem {
        Problem::MissingImport { triple } => {
            format!("{IMPORT}\t{}", escaped(graph.terms.text(graph.triple(triple).object)))
        }
        Problem::InFile(remark) => splitter.remark(remark),
    };
    let mut lines: Vec<_> = problems.into_iter().map(line).collect();
    // Of the parts of one file, the first counts it.
    lines.push(format!("{READ}\t{}\t{}", if start.1 > 1 { 0 } else { read.files }, read.triples));
    lines.extend(read.skipped.iter().map(|one| format!("{SKIPPED}\t{}\t{}", escaped(&one.file), escaped(&one.reason))));
    lines.iter().try_for_each(|line| (splitter.emit)(line)).map_err(failed)
}

/// Whether a triple of plain data bears on how other triples are checked.
fn is_about_schema(terms: &Terms, triple: Triple) -> bool {
    matches!(triple.predicate, owl::IMPORTS | owl::VERSION_IRI) || rdfsfa_lints::guides_checks(terms, triple)
}

struct Splitter<'a> {
    emit: Emit<'a>,
    start: (u32, u32),
    /// The files, prefixes and examples so far.
    said: HashSet<String>,
}

impl Splitter<'_> {
    fn line(&self, line: u32) -> u32 {
        line.saturating_add(self.start.1.saturating_sub(1))
    }

    fn remark(&self, Remark { code, file, line, message, fix, cause }: Remark) -> String {
        let line = line.map(|line| self.line(line).to_string());
        let fields = [file, line.unwrap_or_default(), message, fix, cause.unwrap_or_default()];
        format!("{PROBLEM}\t{code}\t{}", fields.each_ref().map(|field| escaped(field)).join("\t"))
    }

    fn once(&mut self, key: String, rest: &str) -> io::Result<()> {
        if self.said.contains(&key) {
            return Ok(());
        }
        (self.emit)(&format!("{key}{rest}")).map(|()| _ = self.said.insert(key))
    }

    fn take(&mut self, &Part { number, name, role, graph }: &Part<'_>) -> io::Result<()> {
        let (file, terms) = (self.start.0.saturating_add(number), &graph.terms);
        self.once(format!("{FILE}\t{file}\t{}\t{}", role == SourceRole::Checked, escaped(name)), "")?;
        for (name, namespace) in graph.prefixes.iter() {
            self.once(format!("{PREFIX}\t{}\t{}", escaped(name), escaped(namespace)), "")?;
        }
        let (mut uses, mut incoming) = (HashSet::default(), HashMap::<_, u32>::default());
        let (mut statement, mut line) = (String::new(), String::new());
        for ((id, triple), plain) in graph.iter().zip(rdfsfa_owl::data_triples(graph)) {
            statement.clear();
            _ = write!(statement, "\t{file}\t{}", self.line(graph.line(id).unwrap_or(0)));
            let [subject, predicate, object] = triple.parts().map(|term| {
                statement.push('\t');
                let start = statement.len();
                record::write_term(&mut statement, file, terms.get(term));
                start..statement.len()
            });
            // What the data is blamed for and checked against takes all of its vocabulary.
            let is_data = |plain: &Triple| role == SourceRole::Checked && !is_about_schema(terms, *plain);
            let Some(plain) = plain.filter(is_data) else {
                (self.emit)(&format!("{AXIOM}{statement}"))?;
                continue;
            };
            let (is_type, is_literal) = (plain.predicate == rdf::TYPE, terms.is_literal(triple.object));
            // A triple term says nothing of its property, and is nobody's object.
            let is_triple_term = terms.is_triple_term(triple.object);
            if !is_triple_term && uses.insert((triple.predicate, is_type.then_some(triple.object), is_literal)) {
                let value =
                    if is_type { &statement[object.clone()] } else { ["object", "literal"][usize::from(is_literal)] };
                self.once(format!("{EXAMPLE}\t{} {value}", &statement[predicate]), &statement)?;
            }
            let is_incoming = !is_type && !is_literal && !is_triple_term && {
                let count = incoming.entry((triple.predicate, triple.object)).or_default();
                *count += 1;
                *count <= MOST_INCOMING
            };
            for (tag, term) in [(SUBJECT, subject), (OBJECT, object)].into_iter().take(1 + usize::from(is_incoming)) {
                line.clear();
                _ = write!(line, "{tag}\t{:08x}{statement}", FixedState::default().hash_one(&statement[term]) as u32);
                (self.emit)(&line)?;
            }
        }
        Ok(())
    }
}
