//! [OASIS XML Catalogs 1.1](https://www.oasis-open.org/committees/download.php/14809/xml-catalogs.html), as far as they
//! lead to local files. Entries for system identifiers count as those for URIs.

use crate::encoding;
use crate::error::{Failure, ReadError};
use crate::imports::key;
use crate::iri::{below, local_path};
use crate::position::LineCounter;
use crate::selection::CATALOG;
use crate::text::{Delimiter, Text};
use foldhash::{HashMap, HashSet};
use quick_xml::events::{BytesStart, Event};
use std::cmp::Reverse;
use std::fs::File;
use std::path::{Path, PathBuf};

/// The kinds of entry, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Uri,
    Rewrite,
    Suffix,
    Delegate,
    NextCatalog,
}

struct Entry {
    kind: Kind,
    /// The IRI, or its start or end.
    pattern: String,
    base: PathBuf,
    target: String,
}

impl Entry {
    fn of(tag: &BytesStart<'_>, base: &Path) -> Option<Self> {
        let (kind, pattern, target) = match tag.local_name().as_ref() {
            b"uri" => (Kind::Uri, "name", "uri"),
            b"system" => (Kind::Uri, "systemId", "uri"),
            b"rewriteURI" => (Kind::Rewrite, "uriStartString", "rewritePrefix"),
            b"rewriteSystem" => (Kind::Rewrite, "systemIdStartString", "rewritePrefix"),
            b"uriSuffix" => (Kind::Suffix, "uriSuffix", "uri"),
            b"systemSuffix" => (Kind::Suffix, "systemIdSuffix", "uri"),
            b"delegateURI" => (Kind::Delegate, "uriStartString", "catalog"),
            b"delegateSystem" => (Kind::Delegate, "systemIdStartString", "catalog"),
            b"nextCatalog" => (Kind::NextCatalog, "", "catalog"),
            _ => return None,
        };
        let pattern = if kind == Kind::NextCatalog { String::new() } else { attribute(tag, pattern)? };
        Some(Self { kind, pattern, base: base.to_owned(), target: reference(tag, target)? })
    }

    /// The file or catalog that it gives for `iri`, if there is such a file.
    fn apply(&self, iri: &str) -> Option<PathBuf> {
        let target = match self.kind {
            Kind::Uri if key(&self.pattern) == key(iri) => local_path(&self.target)?,
            Kind::Suffix if key(iri).ends_with(&key(&self.pattern)) => local_path(&self.target)?,
            Kind::Delegate | Kind::NextCatalog if iri.starts_with(&self.pattern) => local_path(&self.target)?,
            Kind::Rewrite => {
                below(&self.target, key(iri).strip_prefix(&self.pattern).or(iri.strip_prefix(&self.pattern))?)?
            }
            _ => return None,
        };
        Some(self.base.join(target)).filter(|file| file.is_file())
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.unescape_value().ok()?.trim().to_owned())
}

/// Editors on Windows write paths where URIs belong.
fn reference(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    attribute(tag, name).map(|text| text.replace('\\', "/").replace("%5C", "/").replace("%5c", "/"))
}

/// The catalogs that have been read, by their canonical paths.
#[derive(Default)]
pub(crate) struct Catalogs(HashMap<PathBuf, Vec<Entry>>);

impl Catalogs {
    /// The file that the catalog in `folder`, or one that it leads to, gives for `iri`.
    pub(crate) fn resolve(&mut self, folder: &Path, iri: &str) -> Result<Option<PathBuf>, ReadError> {
        let (mut waiting, mut seen) = (vec![folder.join(CATALOG)], HashSet::default());
        while let Some(path) = waiting.pop() {
            let Some(id) = path.canonicalize().ok().filter(|id| id.is_file() && seen.insert(id.clone())) else {
                continue;
            };
            if !self.0.contains_key(&id) {
                self.0.insert(id.clone(), read(&path).map_err(|failure| failure.in_file(path.display()))?);
            }
            let first = waiting.len();
            for (kind, file) in self.0[&id].iter().filter_map(|entry| Some((entry.kind, entry.apply(iri)?))) {
                match kind {
                    Kind::Delegate | Kind::NextCatalog => waiting.push(file),
                    Kind::Uri | Kind::Rewrite | Kind::Suffix => return Ok(Some(file)),
                }
            }
            waiting[first..].reverse();
        }
        Ok(None)
    }
}

/// The entries in the order in which they are tried: of one kind, the longest match first.
fn read(path: &Path) -> Result<Vec<Entry>, Failure> {
    let bytes = Text::open(File::open(path)?)?.whole(Delimiter::Tag, |_| Ok(()))?;
    let mut reader = quick_xml::Reader::from_str(encoding::utf_8(&bytes)?);
    reader.config_mut().expand_empty_elements = true;
    let (mut entries, mut bases) = (Vec::new(), Vec::from_iter(path.parent().map(Path::to_owned)));
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                let mut base = bases.last().cloned().unwrap_or_default();
                base.extend(reference(&tag, "xml:base").and_then(|reference| local_path(&reference)));
                if base.is_file() {
                    base.pop();
                }
                entries.extend(Entry::of(&tag, &base));
                bases.push(base);
            }
            Ok(Event::End(_)) => _ = bases.pop(),
            Ok(Event::Eof) => break,
            Ok(_) => {}
            Err(e) => return Err(Failure::at(LineCounter::new(&bytes).line_at(reader.error_position() as usize), e)),
        }
    }
    entries.sort_by_key(|entry| (entry.kind, Reverse(if entry.kind == Kind::Uri { 0 } else { entry.pattern.len() })));
    Ok(entries)
}
