//! Where the contexts that a document names come from, and what one load remembers of contexts.

use super::active_context::Definitions;
use super::json;
use super::local_context::{ContextDefinition, LocalContext};
use crate::error::Failure;
use crate::text::{Delimiter, Text};
use crate::{encoding, imports, iri};
use foldhash::HashMap;
use rdfsfa_budget::Budget;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_CONTEXT_BYTES: usize = 16 << 20;
/// A cache starts anew when it holds about this many bytes.
const MAX_CACHED_BYTES: usize = 32 << 20;
const BYTES_OF_A_TERM: usize = 256;

/// The contexts that one document may use.
#[derive(Clone, Default)]
pub(crate) struct Contexts {
    /// By the key of the IRI.
    given: HashMap<String, PathBuf>,
    /// Text that is no file itself, such as the body of a request, must not reach any.
    may_name_files: bool,
    pub(super) cache: ContextCache,
}

/// Contexts that have been read or processed. Its clones share them.
#[derive(Clone, Default)]
pub(crate) struct ContextCache(Arc<Mutex<Cached>>);

#[derive(Default)]
struct Cached {
    /// Where all processing starts.
    empty: Arc<Definitions>,
    files: Bounded<(String, PathBuf), Arc<LocalContext>>,
    /// The contexts that documents hold, by their text.
    embedded: Bounded<(String, Option<String>), Arc<LocalContext>>,
    steps: Bounded<Step, Outcome>,
}

/// One context definition applied to what was defined before it. Both are known by their addresses.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Step {
    before: usize,
    definition: usize,
    overrides_protected: bool,
    /// The vocabulary mapping that it sets, which may depend on the base.
    vocab: Option<Arc<str>>,
}

struct Outcome {
    after: Arc<Definitions>,
    /// While these live, no others can have the addresses in the step.
    _sources: (Arc<Definitions>, Arc<ContextDefinition>),
}

struct Bounded<K, V> {
    entries: HashMap<K, V>,
    bytes: usize,
}

impl<K, V> Default for Bounded<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::default(), bytes: 0 }
    }
}

impl<K: std::hash::Hash + Eq, V> Bounded<K, V> {
    fn insert(&mut self, key: K, value: V, bytes: usize) {
        if self.bytes > MAX_CACHED_BYTES {
            *self = Self::default();
        }
        self.bytes += bytes + BYTES_OF_A_TERM;
        self.entries.insert(key, value);
    }
}

impl Step {
    pub(super) fn new(
        before: &Arc<Definitions>,
        definition: &Arc<ContextDefinition>,
        overrides_protected: bool,
        vocab: Option<Arc<str>>,
    ) -> Self {
        let (before, definition) = (Arc::as_ptr(before).addr(), Arc::as_ptr(definition).addr());
        Self { before, definition, overrides_protected, vocab }
    }
}

impl ContextCache {
    fn lock(&self) -> MutexGuard<'_, Cached> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn empty(&self) -> Arc<Definitions> {
        Arc::clone(&self.lock().empty)
    }

    pub(super) fn after(&self, step: &Step) -> Option<Arc<Definitions>> {
        self.lock().steps.entries.get(step).map(|outcome| Arc::clone(&outcome.after))
    }

    pub(super) fn remember(
        &self,
        step: Step,
        sources: (Arc<Definitions>, Arc<ContextDefinition>),
        after: Arc<Definitions>,
        term_count: usize,
    ) {
        self.lock().steps.insert(step, Outcome { after, _sources: sources }, term_count * BYTES_OF_A_TERM);
    }

    /// The first context that was written like `local`, whose steps may be known. Its lines may be another file's.
    pub(super) fn first_like(&self, local: &Arc<LocalContext>) -> Arc<LocalContext> {
        let (key, embedded) = ((local.text.clone(), local.relative_to.clone()), &mut self.lock().embedded);
        embedded.entries.get(&key).cloned().unwrap_or_else(|| {
            embedded.insert(key, Arc::clone(local), 8 * local.text.len());
            Arc::clone(local)
        })
    }
}

impl Contexts {
    pub(crate) fn new(given: HashMap<String, PathBuf>, may_name_files: bool, cache: &ContextCache) -> Self {
        Self { given, may_name_files, cache: cache.clone() }
    }

    /// The context at `url`, its file, and how many bytes had to be read. An error is at `line`.
    pub(super) fn load(
        &self,
        url: &str,
        line: u32,
        budget: &Budget,
    ) -> Result<(Arc<LocalContext>, PathBuf, usize), Failure> {
        let local = || iri::local_path(url).filter(|_| self.may_name_files && url.starts_with("file:"));
        let path = self.given.get(&imports::key(url)).cloned().or_else(local).ok_or_else(|| {
            Failure::at(line, format!("the network is never used: save <{url}>, and pass --import {url}=FILE"))
        })?;
        let key = (url.to_owned(), path.clone());
        if let Some(context) = self.cache.lock().files.entries.get(&key) {
            return Ok((Arc::clone(context), path, 0));
        }
        if !path.is_file() {
            return Err(Failure::at(line, format!("the context {}: there is no such file", path.display())));
        }
        let (context, size) = read(&path, url, budget).map_err(|failure| in_context(failure, &path, line))?;
        self.cache.lock().files.insert(key, Arc::clone(&context), size);
        Ok((context, path, size))
    }
}

fn read(path: &Path, url: &str, budget: &Budget) -> Result<(Arc<LocalContext>, usize), Failure> {
    let admit = |size| match size {
        ..=MAX_CONTEXT_BYTES => Ok(()),
        _ => Err(Failure::at(1, format!("it is larger than {} MiB", MAX_CONTEXT_BYTES >> 20))),
    };
    let bytes = Text::open(File::open(path)?)?.whole(Delimiter::Quote, admit)?;
    let json = json::parse(encoding::utf_8(&bytes)?, budget)?;
    let context = json.get("@context").ok_or_else(|| Failure::at(1, "it is no object with a \"@context\""))?;
    Ok((LocalContext::parse(context, url)?.into(), bytes.len()))
}

/// A failure in the file `path`, as one at the `line` that names the file. The innermost file is the one to mend.
pub(super) fn in_context(failure: Failure, path: &Path, line: u32) -> Failure {
    const START: &str = "the context ";
    match failure {
        Failure::Syntax { message, .. } if message.starts_with(START) => Failure::Syntax { line, message },
        Failure::Syntax { line: own, message } => {
            Failure::at(line, format!("{START}{}:{own}: {message}", path.display()))
        }
        Failure::Io(cause) => Failure::at(line, format!("{START}{}: {cause}", path.display())),
        other => other,
    }
}
