//! All that stays in memory: the schema, and what the checks let through.

use super::record::{
    self, AXIOM, BRIDGE, DOUBT, EXAMPLE, FILE, IMPORT, PREFIX, PROBLEM, READ, SKIPPED, Statement, TIE, TYPED, WITNESS,
    broken, unescaped,
};
use super::ties::Sieve;
use crate::Code;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::{Graph, Prefixes, SourceRole, TripleId};
use rdfsfa_read::{InputSummary, Problem, Remark, Skipped};
use std::collections::{BTreeMap, BTreeSet};
use std::io;

/// The share of the memory limit that each kind of statement may take as text.
const SHARE: usize = 16;
/// What a witness comes to as part of a finding.
const WITNESS_BYTES: usize = 6_000;

#[derive(Clone)]
pub(super) struct Residue {
    pub(super) memory: usize,
    files: BTreeMap<u32, (String, SourceRole)>,
    prefixes: Prefixes,
    /// Lines of statements: those of the schema, and ties.
    needed: String,
    examples: BTreeMap<String, String>,
    example_bytes: usize,
    sieve: Sieve<String>,
    /// Sorted, so that the report does not depend on the order in which batches end.
    witnesses: BTreeSet<String>,
    /// Terms, as statements write them.
    typed: HashSet<String>,
    /// None once there have been too many.
    pub(super) bridges: Option<String>,
    pub(super) problems: Vec<Problem>,
    pub(super) read: InputSummary,
    pub(super) missing_imports: HashSet<String>,
    pub(super) doubt: Option<String>,
}

impl Residue {
    pub(super) fn new(memory: usize) -> Self {
        Self {
            memory,
            files: BTreeMap::new(),
            prefixes: Prefixes::default(),
            needed: String::new(),
            examples: BTreeMap::new(),
            example_bytes: 0,
            sieve: Sieve::new(1024, memory / WITNESS_BYTES / 2),
            witnesses: BTreeSet::new(),
            typed: HashSet::default(),
            bridges: Some(String::new()),
            problems: Vec::new(),
            read: InputSummary::default(),
            missing_imports: HashSet::default(),
            doubt: None,
        }
    }

    pub(super) fn take(&mut self, line: &str) -> io::Result<()> {
        let (tag, rest) = line.split_once('\t').ok_or_else(broken)?;
        let is_full = self.witnesses.len() + self.problems.len() >= self.memory / WITNESS_BYTES;
        match (tag, &rest.split('\t').collect::<Vec<_>>()[..]) {
            (FILE, [number, is_checked, name]) => {
                let role = if *is_checked == "true" { SourceRole::Checked } else { SourceRole::Background };
                self.files.insert(number.parse().map_err(|_| broken())?, (unescaped(name).into_owned(), role));
            }
            (PREFIX, [name, namespace]) => self.prefixes.declare(&unescaped(name), &unescaped(namespace)),
            (AXIOM, _) => self.needed.extend([rest, "\n"]),
            (EXAMPLE, [key, statement @ ..]) if !self.examples.contains_key(*key) => {
                self.example_bytes += line.len();
                self.examples.insert((*key).to_owned(), statement.join("\t"));
            }
            (TIE, [first, second, statements @ ..])
                if self.sieve.admits([first, second].map(|key| (*key).to_owned())) =>
            {
                statements.chunks(5).for_each(|fields| self.needed.extend([&fields.join("\t"), "\n"]));
            }
            (EXAMPLE | TIE, _) => {}
            (WITNESS | PROBLEM | TYPED, _) if is_full => {
                self.doubt.get_or_insert_with(|| "there are more faults than fit the memory limit".to_owned());
            }
            (WITNESS, _) => _ = self.witnesses.insert(rest.to_owned()),
            (TYPED, [term]) => _ = self.typed.insert((*term).to_owned()),
            (PROBLEM, [code, file, line, message, fix, cause]) => {
                let code = Code::named(code).ok_or_else(broken)?;
                let [file, message, fix, cause] = [file, message, fix, cause].map(|text| unescaped(text).into_owned());
                let (line, cause) = (line.parse().ok(), Some(cause).filter(|cause| !cause.is_empty()));
                self.problems.push(Problem::InFile(Remark { code, file, line, message, fix, cause }));
            }
            (READ, [files, triples]) => {
                self.read.files += files.parse::<u64>().map_err(|_| broken())?;
                self.read.triples += triples.parse::<u64>().map_err(|_| broken())?;
            }
            (SKIPPED, [file, reason]) => self.read.skipped.push(Skipped::new(unescaped(file), unescaped(reason))),
            (BRIDGE, _) => {
                self.bridges.take_if(|bridges| bridges.len() > self.memory / SHARE);
                self.bridges.iter_mut().for_each(|bridges| bridges.extend([rest, "\n"]));
            }
            (IMPORT, [iri]) => _ = self.missing_imports.insert(unescaped(iri).into_owned()),
            (DOUBT, [reason]) => _ = self.doubt.get_or_insert_with(|| unescaped(reason).into_owned()),
            _ => return Err(record::broken()),
        }
        if self.needed.len() + self.example_bytes > 2 * self.memory / SHARE {
            return Err(io::Error::other(
                "the schema, with one use of each class and property, does not fit the memory limit",
            ));
        }
        Ok(())
    }

    pub(super) fn statements(&self) -> io::Result<Vec<Statement<'_>>> {
        let lines = self.needed.lines().chain(self.bridges.iter().flat_map(|bridges| bridges.lines()));
        let (all, mut seen) =
            (lines.chain(self.examples.values().chain(&self.witnesses).map(String::as_str)), HashSet::default());
        all.filter(|&text| seen.insert(text)).map(Statement::parse).collect()
    }

    /// The statements, which are in the order of the input, as a graph in which they have their positions as ids.
    pub(super) fn graph<'a>(&self, statements: impl Iterator<Item = Statement<'a>>) -> io::Result<Graph> {
        let (mut graph, mut blanks, mut file) = (Graph::default(), HashMap::default(), None);
        (graph.prefixes, graph.is_excerpt) = (self.prefixes.clone(), true);
        for statement in statements {
            if file.replace(statement.file) != Some(statement.file) {
                let (name, role) = self.files.get(&statement.file).ok_or_else(broken)?;
                graph.begin_source(name, *role);
            }
            statement.push(&mut graph, &mut blanks)?;
            let (texts, ids) =
                (statement.text.split('\t').skip(2), graph.triple(TripleId(graph.next_id().0 - 1)).parts());
            let typed =
                texts.zip(ids).take_while(|_| !self.typed.is_empty()).filter(|(text, _)| self.typed.contains(*text));
            graph.fully_typed.extend(typed.map(|(_, id)| id.0));
        }
        Ok(graph)
    }
}
