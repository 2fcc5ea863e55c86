//! Files, folders and imports.

use crate::compression::Counted;
use crate::document::{Document, Drain};
use crate::error::{Failure, Problem, ReadError};
use crate::format::{self, Format};
use crate::imports::{self, Header};
use crate::json_ld::{ContextCache, Contexts};
use crate::parse::parse;
use crate::summary::InputSummary;
use crate::{folder, iri};
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::Budget;
use rdfsfa_graph::{Graph, SourceRole, TripleId};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Some of the triples of one file. Its blank nodes have labels that hold throughout that file.
pub struct Part<'a> {
    /// The file's position among those read.
    pub number: u32,
    pub name: &'a str,
    pub role: SourceRole,
    pub graph: &'a Graph,
}

pub type TakePart<'a> = &'a mut dyn FnMut(Part<'_>) -> io::Result<()>;
/// It is told a file's name, how many of its bytes have been read, and its size if that is known.
type Tell<'a> = &'a (dyn Fn(&str, u64, Option<u64>) + Sync);

/// Gathers inputs into one graph. Set its options before reading; after an error it may hold part of a file.
#[derive(Default)]
pub struct Loader<'a> {
    graph: Graph,
    problems: Vec<Problem>,
    summary: InputSummary,
    format: Option<Format>,
    base: Option<String>,
    budget: Budget,
    import_files: HashMap<String, PathBuf>,
    context_cache: ContextCache,
    visited: HashSet<PathBuf>,
    /// The keys of the ontologies and documents that have been read.
    present: HashSet<String>,
    /// Each `owl:imports`, with the folder of its file.
    imports: Vec<(TripleId, Option<PathBuf>)>,
    file_count: u32,
    parts: Option<(usize, TakePart<'a>)>,
    progress: Option<Tell<'a>>,
}

/// All input, and what was wrong with it.
#[derive(Debug)]
pub struct Loaded {
    pub graph: Graph,
    pub problems: Vec<Problem>,
    pub read: InputSummary,
}

impl<'a> Loader<'a> {
    /// Reads the given inputs, though not their imports, as `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Resolves the relative IRIs of the given inputs against `iri`, and not against their `file:` URLs.
    pub fn with_base(self, iri: &str) -> Result<Self, ReadError> {
        oxiri::Iri::parse(iri).map_err(|e| ReadError::Base { iri: iri.to_owned(), message: e.to_string() })?;
        Ok(Self { base: Some(iri.to_owned()), ..self })
    }

    /// Reads `file` if `iri` is imported, or named as a JSON-LD context.
    #[must_use]
    pub fn with_import(mut self, iri: &str, file: PathBuf) -> Self {
        self.import_files.insert(imports::key(iri), file);
        self
    }

    /// Starts from the terms and triples of `graph`, whose imports are followed like any others.
    #[must_use]
    pub fn with_graph(mut self, graph: Graph) -> Self {
        let header = Header::of(&graph, TripleId(0));
        self.present.extend(header.names);
        self.imports.extend(header.imports.into_iter().map(|triple| (triple, None)));
        Self { graph, ..self }
    }

    /// Stops with [`ReadError::Undecided`] when `budget` runs out.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Gives the triples to `take`, and keeps only those about imports. A file that has to be read whole is refused if
    /// it has more than `largest_file` bytes.
    #[must_use]
    pub fn in_parts(self, largest_file: usize, take: TakePart<'a>) -> Self {
        Self { parts: Some((largest_file, take)), ..self }
    }

    #[must_use]
    pub fn with_progress(self, tell: Tell<'a>) -> Self {
        Self { progress: Some(tell), ..self }
    }

    fn counted<'b, R: Read>(&self, input: R, name: &'b str, size: Option<u64>) -> impl Read + use<'a, 'b, R> {
        let progress = self.progress;
        Counted::new(input, move |count| progress.into_iter().for_each(|tell| tell(name, count, size)))
    }

    /// Reads a file, the RDF and OWL files under a folder, or standard input for `-`.
    /// A file that is given again is not read again, and keeps its first role.
    pub fn read_path(&mut self, path: &Path, role: SourceRole) -> Result<(), ReadError> {
        if path == Path::new("-") {
            return self.read("-", self.counted(io::stdin().lock(), "-", None), Some(Path::new("")), role);
        }
        if !path.is_dir() {
            return self.read_file(path, role, None);
        }
        let files = folder::files(path)?;
        files.iter().try_for_each(|file| self.read_file(file, role, None))
    }

    /// Reads `bytes` as if they were the file `name`.
    pub fn read_bytes(&mut self, name: &str, bytes: &[u8], role: SourceRole) -> Result<(), ReadError> {
        self.read(name, bytes, None, role)
    }

    /// Follows `owl:imports`, in the role of background.
    pub fn finish(mut self) -> Result<Loaded, ReadError> {
        (self.format, self.base) = (None, None);
        let (mut catalogs, mut next) = (HashMap::default(), 0);
        while let Some((triple, folder)) = self.imports.get(next).cloned() {
            next += 1;
            let Some(iri) = self.wanted(triple) else { continue };
            let key = imports::key(&iri);
            let mut file = self.import_files.get(&key).cloned();
            if let (None, Some(folder)) = (&file, folder) {
                if !catalogs.contains_key(&folder) {
                    let catalog = imports::read_catalog(&folder)
                        .map_err(|e| e.in_file(folder.join(imports::CATALOG).display()))?;
                    catalogs.insert(folder.clone(), catalog);
                }
                // The catalog goes on to serve the imports of the files that it leads to.
                file = catalogs[&folder].get(&key).cloned();
                if let Some(file) = &file {
                    self.read_file(file, SourceRole::Background, Some(&folder))?;
                }
            }
            if let Some(file) = file {
                self.read_file(&file, SourceRole::Background, None)?;
                self.present.insert(key);
            }
        }
        for (triple, _) in std::mem::take(&mut self.imports) {
            if let Some(iri) = self.wanted(triple) {
                self.present.insert(imports::key(&iri));
                self.problems.push(Problem::MissingImport { triple });
            }
        }
        Ok(Loaded { graph: self.graph, problems: self.problems, read: self.summary })
    }

    /// What `import` names, if that has not been read.
    fn wanted(&self, import: TripleId) -> Option<String> {
        let iri = self.graph.terms.text(self.graph.triple(import).object);
        (!imports::is_built_in(iri) && !self.present.contains(&imports::key(iri))).then(|| iri.to_owned())
    }

    fn read_file(&mut self, path: &Path, role: SourceRole, catalog_folder: Option<&Path>) -> Result<(), ReadError> {
        let file = File::open(path).map_err(|cause| ReadError::io(path, cause))?;
        // A pipe has no canonical path.
        if !self.visited.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return Ok(());
        }
        let first = self.imports.len();
        let (name, size) =
            (path.to_string_lossy(), file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len()));
        self.read(&name, self.counted(file, &name, size), path.parent(), role)?;
        let inherited: Vec<_> = (self.imports[first..].iter())
            .filter_map(|&(triple, _)| Some((triple, Some(catalog_folder?.to_owned()))))
            .collect();
        self.imports.extend(inherited);
        Ok(())
    }

    /// Only a file on disk has a `folder`, and standard input.
    fn read(&mut self, name: &str, input: impl Read, folder: Option<&Path>, role: SourceRole) -> Result<(), ReadError> {
        self.budget.check()?;
        let (url, first) = (iri::file_url(Path::new(name)), self.graph.next_id());
        let (base, mut scratch, number) = (self.base.as_deref().unwrap_or(&url), Graph::default(), self.file_count);
        self.file_count += 1;
        let mut hand_over;
        let mut document = match &mut self.parts {
            None => Document::begin(&mut self.graph, &self.budget, base, name, role),
            Some((largest_file, take)) => {
                let whole = &mut self.graph;
                whole.begin_source(name, role);
                hand_over = |graph: &Graph| {
                    for (id, triple) in graph.iter().filter(|&(_, triple)| Header::needs(triple)) {
                        let copy = whole.terms.intern_triple(&graph.terms, triple);
                        whole.push(copy, graph.line(id).unwrap_or(0));
                    }
                    take(Part { number, name, role, graph })
                };
                let mut document = Document::begin(&mut scratch, &self.budget, base, name, role);
                document.drain = Some(Drain { take: &mut hand_over, largest_file: *largest_file });
                document
            }
        };
        document.contexts = Contexts::new(self.import_files.clone(), folder.is_some(), &self.context_cache);
        let claims = format::extension(name).and_then(|extension| extension.parse().ok());
        let parsed = parse(&mut document, input, self.format, claims).and_then(|()| document.end_block());
        parsed.map_err(|failure| failure.in_file(name))?;
        let broken = document.first_broken().map(|(line, message)| (line, message.to_owned()));
        let Document { declared_base, remarks, has_drained, .. } = document;
        if let Some((line, message)) = broken.filter(|_| self.graph.next_id() == first && !has_drained) {
            return Err(Failure::at(line, format!("no statement could be read as RDF: {message}")).in_file(name));
        }
        self.problems.extend(remarks.into_iter().map(Problem::InFile));
        let header = Header::of(&self.graph, first);
        self.present.extend(declared_base.iter().chain([&url]).map(|iri| imports::key(iri)).chain(header.names));
        self.imports.extend(header.imports.into_iter().map(|triple| (triple, folder.map(Path::to_owned))));
        Ok(())
    }
}
