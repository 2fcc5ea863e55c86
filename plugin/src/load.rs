//! Gathers input from files and stores.

use crate::{Counting, Finding, Format, Limits, LoadError, Reasoner, StrataMode, rules};
use oxigraph::store::Store;
use oxrdf::{GraphNameRef, NamedNode, Quad};
use rdfsfa_datatypes::{Checker, Predicate};
use rdfsfa_findings::Code;
use rdfsfa_graph::{Graph, SourceRole, Terms, Triple};
use rdfsfa_read::{Loaded, Problem, TakePart};
use rdfsfa_reasoner::{Knowledge, Settings};
use rdfsfa_rules::Rule;
use std::path::PathBuf;

enum Source {
    Path(PathBuf, SourceRole),
    Text { name: String, bytes: Vec<u8> },
    Quads(Vec<Quad>),
    Store(Store),
}

#[derive(Clone)]
enum Rules {
    Path(PathBuf),
    Text { name: String, text: String },
}

/// The input of a [`Reasoner`] and how to take it. Nothing is read before [`load`](Self::load).
///
/// ```
/// use rdfsfa::{Loader, StrataMode};
///
/// let reasoner = Loader::default()
///     .with_strata(StrataMode::Warn)
///     .with_text("concepts.ttl", "<urn:Concept> a <urn:Concept> .")
///     .load()?;
/// assert_eq!(reasoner.validate().findings[0].code.to_string(), "stratum-clash");
/// # Ok::<(), rdfsfa::LoadError>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Loader {
    sources: Vec<Source>,
    rules: Vec<Rules>,
    format: Option<Format>,
    base: Option<NamedNode>,
    imports: Vec<(NamedNode, PathBuf)>,
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    progress: Option<Box<Tell>>,
}

type Tell = dyn Fn(Progress<'_>) + Send + Sync;

/// How far loading has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The file that is being read, or a word for the step that follows.
    pub task: &'a str,
    /// In bytes.
    pub done: u64,
    /// None if it is not known.
    pub total: Option<u64>,
}

impl Loader {
    /// Adds a file, all RDF and OWL files under a folder, or for `-` standard input.
    pub fn with_file(self, path: impl Into<PathBuf>) -> Self {
        self.with(Source::Path(path.into(), SourceRole::Checked))
    }

    /// Adds a file or folder that is used, but not reported on.
    pub fn with_schema(self, path: impl Into<PathBuf>) -> Self {
        self.with(Source::Path(path.into(), SourceRole::Background))
    }

    /// Adds a document that is in memory. Findings call it `name`.
    pub fn with_text(self, name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        self.with(Source::Text { name: name.into(), bytes: text.into() })
    }

    /// Adds quads. Their blank nodes keep their labels.
    pub fn with_quads(self, quads: impl IntoIterator<Item = Quad>) -> Self {
        self.with(Source::Quads(quads.into_iter().collect()))
    }

    /// Adds all graphs of a store, as they are when [`load`](Self::load) is called.
    pub fn with_store(self, store: &Store) -> Self {
        self.with(Source::Store(store.clone()))
    }

    /// Adds a file of rules: SPARQL `CONSTRUCT` queries, one after another, under shared prefixes.
    pub fn with_rules_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.rules.push(Rules::Path(path.into()));
        self
    }

    /// Adds such rules from memory. Messages call them `name`.
    pub fn with_rules(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.rules.push(Rules::Text { name: name.into(), text: text.into() });
        self
    }

    fn with(mut self, source: Source) -> Self {
        self.sources.push(source);
        self
    }

    /// Takes all files and texts to be in this format, in place of telling it by name and content.
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Resolves relative IRIs against this one, in place of each file's own location.
    pub fn with_base(self, base: NamedNode) -> Self {
        Self { base: Some(base), ..self }
    }

    /// Says which file an `owl:imports` of this IRI means, or a JSON-LD context.
    pub fn with_import(mut self, ontology: NamedNode, file: impl Into<PathBuf>) -> Self {
        self.imports.push((ontology, file.into()));
        self
    }

    /// Says what happens when no strata fit. The default is [`StrataMode::Enforce`].
    pub fn with_strata(mut self, mode: StrataMode) -> Self {
        self.settings.strata = mode;
        self
    }

    /// Exempts a class or property that crosses strata on purpose.
    pub fn with_unstratified(mut self, name: NamedNode) -> Self {
        self.settings.unstratified.push(name);
        self
    }

    /// Adds a base datatype.
    pub fn with_datatype(mut self, checker: impl Checker) -> Self {
        self.settings.datatypes = self.settings.datatypes.with_checker(checker);
        self
    }

    /// Adds a predicate on data values. It is a datatype expression, and a SPARQL function.
    pub fn with_predicate(mut self, predicate: impl Predicate) -> Self {
        self.settings.datatypes = self.settings.datatypes.with_predicate(predicate);
        self
    }

    /// Says how number restrictions are met. That changes no answer, only how long one takes.
    pub fn with_counting(mut self, counting: Counting) -> Self {
        self.settings.counting = counting;
        self
    }

    /// Limits the loading, and the reasoner until it is given other limits.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Has `tell` called as the loading goes on, often.
    pub fn with_progress(self, tell: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Box::new(tell)), ..self }
    }

    /// Reads the input, infers its strata and runs any rules. Other reasoning waits for a question.
    pub fn load(self) -> Result<Reasoner, LoadError> {
        let (graph, problems) = self.read(Terms::default())?;
        let rules = self.rules.iter().map(|rules| rules.read(&graph)).collect::<Result<Vec<_>, _>>()?.concat().into();
        Ok(Reasoner::new(
            Knowledge::new(graph, &Settings { rules, ..self.settings }, &self.limits.0)?,
            problems,
            self.limits,
        ))
    }

    /// A loader that takes input as this one does, and has none.
    pub(crate) fn settings_only(&self) -> Self {
        Self { settings: self.settings.clone(), rules: self.rules.clone(), ..Self::default() }
    }

    pub(crate) fn read(&self, terms: Terms) -> Result<(Graph, Vec<Finding>), LoadError> {
        let budget = &self.limits.0;
        // Quads go first, so that the blank nodes of files get labels that these do not have.
        let mut graph = Graph::with_terms(terms);
        for source in &self.sources {
            match source {
                Source::Quads(quads) => quads.iter().for_each(|quad| push(&mut graph, quad)),
                Source::Store(store) => {
                    for (count, quad) in store.iter().enumerate() {
                        if count % (1 << 14) == 0 {
                            budget.check()?;
                        }
                        push(&mut graph, &quad?);
                    }
                }
                Source::Path(..) | Source::Text { .. } => {}
            }
        }
        let Loaded { graph, problems } = self.read_files(graph, None)?;
        let findings = problems.into_iter().map(|problem| finding(&graph, problem)).collect();
        Ok((graph, findings))
    }

    pub(crate) fn can_stream(&self) -> bool {
        self.rules.is_empty()
            && self.sources.iter().all(|source| matches!(source, Source::Path(..) | Source::Text { .. }))
    }

    pub(crate) fn tell(&self, task: &str, done: u64, total: Option<u64>) {
        self.progress.iter().for_each(|tell| tell(Progress { task, done, total }));
    }

    /// Adds the files and texts to the graph, or gives them away in parts.
    pub(crate) fn read_files(&self, graph: Graph, parts: Option<(usize, TakePart<'_>)>) -> Result<Loaded, LoadError> {
        let (budget, tell) = (&self.limits.0, |task: &str, done, total| self.tell(task, done, total));
        let unreadable = |error: rdfsfa_read::ReadError| {
            budget.check().map_or_else(LoadError::from, |()| LoadError::Unreadable(error.to_string()))
        };
        let mut files =
            rdfsfa_read::Loader::default().with_graph(graph).with_budget(budget.clone()).with_progress(&tell);
        if let Some((largest_file, take)) = parts {
            files = files.in_parts(largest_file, take);
        }
        if let Some(format) = self.format {
            files = files.with_format(format);
        }
        if let Some(base) = &self.base {
            files = files.with_base(base.as_str()).map_err(unreadable)?;
        }
        for (ontology, file) in &self.imports {
            files = files.with_import(ontology.as_str(), file.clone());
        }
        for source in &self.sources {
            match source {
                Source::Path(path, role) => files.read_path(path, *role).map_err(unreadable)?,
                Source::Text { name, bytes } => {
                    files.read_bytes(name, bytes, SourceRole::Checked).map_err(unreadable)?
                }
                Source::Quads(_) | Source::Store(_) => {}
            }
        }
        let mut loaded = files.finish().map_err(unreadable)?;
        // A syntax error in the background is shown too, since it loses a statement.
        loaded.problems.retain(|problem| !matches!(problem, Problem::Repaired { role: SourceRole::Background, .. }));
        self.tell("reasoning", 0, None);
        Ok(loaded)
    }
}

impl Rules {
    fn read(&self, graph: &Graph) -> Result<Vec<Rule>, LoadError> {
        match self {
            Self::Text { name, text } => rules::read(name, text, &graph.prefixes),
            Self::Path(path) => {
                let text = std::fs::read_to_string(path)
                    .map_err(|error| LoadError::Unreadable(format!("{}: {error}", path.display())))?;
                rules::read(&path.display().to_string(), &text, &graph.prefixes)
            }
        }
    }
}

pub(crate) fn push(graph: &mut Graph, quad: &Quad) {
    let terms = &mut graph.terms;
    let triple = Triple::new(terms.intern(&quad.subject), terms.intern(&quad.predicate), terms.intern(&quad.object));
    let name = match quad.graph_name.as_ref() {
        GraphNameRef::NamedNode(name) => Some(terms.intern(name)),
        GraphNameRef::BlankNode(name) => Some(terms.intern(name)),
        GraphNameRef::DefaultGraph => None,
    };
    graph.push_in(name, triple, 0);
}

pub(crate) fn finding(graph: &Graph, problem: Problem) -> Finding {
    use rdfsfa_findings::Finding as Inner;
    let at = |finding, file, line| Finding::new(graph, None, Inner { place: Some((file, line)), ..finding });
    match problem {
        Problem::Syntax { file, line, message, .. } => at(
            Inner::new(Code::Syntax, message, "correct the statement; the rest of the file was read", []),
            file,
            line,
        ),
        Problem::Repaired { file, line, message, .. } => {
            at(Inner::new(Code::RepairedIri, message, "write the IRI as it was read, or rename it", []), file, line)
        }
        Problem::Unused { file, line, message } => at(
            Inner::new(Code::UnusedAxiom, message, "say what answers depend on in owl-axioms or as a rule", []),
            file,
            line,
        ),
        Problem::MissingImport { triple } => {
            let iri = graph.terms.text(graph.triple(triple).object);
            let message = format!("the import <{iri}> is not among the files, so its axioms are not used");
            Finding::new(
                graph,
                None,
                Inner::new(
                    Code::MissingImport,
                    message,
                    format!("add its file to the input, or pass --import {iri}=FILE"),
                    [triple],
                ),
            )
        }
    }
}
