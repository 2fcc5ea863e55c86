//! The RDF and OWL files under a folder.

use crate::error::ReadError;
use crate::format::{self, Format};
use crate::imports;
use crate::text::Text;
use foldhash::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) fn files(folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    list(folder, &mut HashSet::default(), &mut files)?;
    if files.is_empty() {
        return Err(ReadError::io(folder, io::Error::other("the folder has no RDF or OWL files")));
    }
    Ok(files)
}

fn list(folder: &Path, seen: &mut HashSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result<(), ReadError> {
    let failed = |cause| ReadError::io(folder, cause);
    if !seen.insert(folder.canonicalize().map_err(failed)?) {
        return Ok(());
    }
    let names = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = names.map_err(failed)?;
    names.sort();
    for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
        let path = folder.join(name);
        if path.is_dir() {
            list(&path, seen, files)?;
        } else if is_input(&path) {
            files.push(path);
        }
    }
    Ok(())
}

/// Most XML and JSON is not RDF, so for those the content decides. One that cannot be opened is listed, to be refused
/// aloud.
fn is_input(path: &Path) -> bool {
    let signs: &[&str] = match format::extension(&path.to_string_lossy()).as_deref() {
        Some("xml") => &["/22-rdf-syntax-ns#", "/2002/07/owl#"],
        Some("json") => &["\"@context\"", "\"@id\"", "\"@graph\""],
        other => return other.is_some_and(|extension| extension.parse::<Format>().is_ok()),
    };
    let has_sign =
        |text: Text<'_>| signs.iter().any(|sign| memchr::memmem::find(&text.head, sign.as_bytes()).is_some());
    !path.ends_with(imports::CATALOG)
        && File::open(path).ok().and_then(|file| Text::open(file).ok()).is_none_or(has_sign)
}
