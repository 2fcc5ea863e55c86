//! Files, folders and imports.

use crate::document::Document;
use crate::error::{Failure, Problem, ReadError};
use crate::format::{self, Format};
use crate::imports::{self, Header};
use crate::{compression, encoding, iri, json_ld, lines, turtle, xml};
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::Budget;
use rdfsfa_graph::{Graph, SourceRole, TripleId};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// How much of a file is read before its encoding and format are guessed.
const HEAD_BYTES: u64 = 64 << 10;

/// Gathers inputs into one graph. Set its options before reading; after an error it may hold part of a file.
#[derive(Default)]
pub struct Loader {
    graph: Graph,
    problems: Vec<Problem>,
    format: Option<Format>,
    base: Option<String>,
    budget: Budget,
    import_files: HashMap<String, PathBuf>,
    visited: HashSet<PathBuf>,
    /// The keys of the ontologies and documents that have been read.
    present: HashSet<String>,
    /// Each `owl:imports`, with the folder of its file.
    imports: Vec<(TripleId, Option<PathBuf>)>,
}

/// All input, and what was wrong with it.
#[derive(Debug)]
pub struct Loaded {
    pub graph: Graph,
    pub problems: Vec<Problem>,
}

impl Loader {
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

    /// Reads `file` if `iri` is imported.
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

    /// Reads a file, the RDF and OWL files under a folder, or standard input for `-`.
    /// A file that is given again is not read again, and keeps its first role.
    pub fn read_path(&mut self, path: &Path, role: SourceRole) -> Result<(), ReadError> {
        if path == Path::new("-") {
            return self.read("-", io::stdin().lock(), None, role);
        }
        if !path.is_dir() {
            return self.read_file(path, role, None);
        }
        let mut files = Vec::new();
        list_files(path, &mut HashSet::default(), &mut files)?;
        if files.is_empty() {
            return Err(io_error(path, io::Error::other("the folder has no RDF or OWL files")));
        }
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
        Ok(Loaded { graph: self.graph, problems: self.problems })
    }

    /// What `import` names, if that has not been read.
    fn wanted(&self, import: TripleId) -> Option<String> {
        let iri = self.graph.terms.text(self.graph.triple(import).object);
        (!imports::is_built_in(iri) && !self.present.contains(&imports::key(iri))).then(|| iri.to_owned())
    }

    fn read_file(&mut self, path: &Path, role: SourceRole, catalog_folder: Option<&Path>) -> Result<(), ReadError> {
        let file = File::open(path).map_err(|cause| io_error(path, cause))?;
        // A pipe has no canonical path.
        if !self.visited.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return Ok(());
        }
        let first = self.imports.len();
        self.read(&path.to_string_lossy(), file, path.parent(), role)?;
        let inherited: Vec<_> = (self.imports[first..].iter())
            .filter_map(|&(triple, _)| Some((triple, Some(catalog_folder?.to_owned()))))
            .collect();
        self.imports.extend(inherited);
        Ok(())
    }

    fn read(&mut self, name: &str, input: impl Read, folder: Option<&Path>, role: SourceRole) -> Result<(), ReadError> {
        self.budget.check()?;
        let (url, first) = (iri::file_url(Path::new(name)), self.graph.next_id());
        let base = self.base.as_deref().unwrap_or(&url);
        let mut document = Document::begin(&mut self.graph, &self.budget, base, name, role);
        let claims = format::extension(name).and_then(|extension| extension.parse().ok());
        parse(&mut document, input, self.format, claims).map_err(|failure| failure.in_file(name))?;
        let Document { declared_base, problems, .. } = document;
        if let Some(Problem::Syntax { line, message, .. }) = problems.first()
            && self.graph.next_id() == first
        {
            return Err(Failure::at(*line, format!("no statement could be read as RDF: {message}")).in_file(name));
        }
        self.problems.extend(problems);
        let header = Header::of(&self.graph, first);
        self.present.extend(declared_base.iter().chain([&url]).map(|iri| imports::key(iri)).chain(header.names));
        self.imports.extend(header.imports.into_iter().map(|triple| (triple, folder.map(Path::to_owned))));
        Ok(())
    }
}

fn parse(
    document: &mut Document<'_>,
    input: impl Read,
    given: Option<Format>,
    claims: Option<Format>,
) -> Result<(), Failure> {
    let (mut input, mut bytes) = (compression::unpack(input)?, Vec::new());
    input.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes)?;
    if let Some(foreign) = encoding::foreign(&bytes)? {
        read_rest(&mut input, &mut bytes, document.budget)?;
        bytes = encoding::decode(foreign, &bytes)?;
    } else if bytes.starts_with(encoding::UTF_8_MARK) {
        bytes.drain(..encoding::UTF_8_MARK.len());
    }
    let may_be_empty = |format| matches!(format, Format::Turtle | Format::TriG | Format::NTriples | Format::NQuads);
    if bytes.is_empty() && !given.or(claims).is_none_or(may_be_empty) {
        return Err(Failure::at(1, "the file is empty"));
    }
    // Only the line formats can be read without holding the whole file.
    let is_lines = |format| matches!(format, Some(Format::NTriples | Format::NQuads));
    if !is_lines(given.or_else(|| is_lines(claims).then(|| format::detect(&bytes, claims)))) {
        read_rest(&mut input, &mut bytes, document.budget)?;
    }
    let read_owl = match given.unwrap_or_else(|| format::detect(&bytes, claims)) {
        Format::NTriples => return lines::read(document, bytes, input, false),
        Format::NQuads => return lines::read(document, bytes, input, true),
        Format::Turtle | Format::TriG => return turtle::read(document, &bytes),
        Format::RdfXml => return xml::read(document, encoding::utf_8(&bytes)?),
        Format::JsonLd => return json_ld::read(document, encoding::utf_8(&bytes)?),
        Format::Functional => rdfsfa_syntax::read_functional,
        Format::OwlXml => rdfsfa_syntax::read_owl_xml,
        Format::Manchester => rdfsfa_syntax::read_manchester,
    };
    read_owl(encoding::utf_8(&bytes)?, Some(document.base), document.graph).map_err(|e| Failure::at(e.line, e.message))
}

fn read_rest(input: &mut impl Read, bytes: &mut Vec<u8>, budget: &Budget) -> Result<(), Failure> {
    while input.by_ref().take(4 << 20).read_to_end(bytes)? > 0 {
        budget.check()?;
    }
    Ok(())
}

fn io_error(path: &Path, cause: io::Error) -> ReadError {
    ReadError::Io { file: path.display().to_string(), cause }
}

fn list_files(folder: &Path, seen: &mut HashSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result<(), ReadError> {
    let failed = |cause| io_error(folder, cause);
    if !seen.insert(folder.canonicalize().map_err(failed)?) {
        return Ok(());
    }
    let names = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = names.map_err(failed)?;
    names.sort();
    for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
        let path = folder.join(name);
        if path.is_dir() {
            list_files(&path, seen, files)?;
        } else if is_input(&path).map_err(|cause| io_error(&path, cause))? {
            files.push(path);
        }
    }
    Ok(())
}

/// Most XML and JSON is not RDF, so for those the content decides.
fn is_input(path: &Path) -> io::Result<bool> {
    let name = path.to_string_lossy();
    // Such a file is listed so that it is refused aloud.
    let packed = [".bz2", ".xz", ".zst", ".zip"].iter().find_map(|suffix| name.strip_suffix(suffix));
    let signs: &[&str] = match format::extension(packed.unwrap_or(&name)).as_deref() {
        Some("xml") => &["/22-rdf-syntax-ns#", "/2002/07/owl#"],
        Some("json") => &["\"@context\"", "\"@id\"", "\"@graph\""],
        other => return Ok(other.is_some_and(|extension| extension.parse::<Format>().is_ok())),
    };
    if packed.is_some() || path.ends_with(imports::CATALOG) {
        return Ok(false);
    }
    let mut head = Vec::new();
    compression::unpack(File::open(path)?)?.take(HEAD_BYTES).read_to_end(&mut head)?;
    // Without its zeros, ASCII in UTF-16 is ASCII.
    head.retain(|&byte| byte != 0);
    Ok(signs.iter().any(|sign| memchr::memmem::find(&head, sign.as_bytes()).is_some()))
}
