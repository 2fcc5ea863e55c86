//! The files under a folder, in order of name.

use crate::selection::{ContentFilter, Reason, is_hidden};
use foldhash::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub(crate) enum Entry {
    File(ContentFilter),
    Skipped(Reason),
    /// A folder that cannot be listed.
    Unreadable(io::Error),
}

pub(crate) fn entries(folder: &Path) -> Vec<(PathBuf, Entry)> {
    let mut entries = Vec::new();
    list(folder, &mut HashSet::default(), &mut entries);
    entries
}

fn list(folder: &Path, seen: &mut HashSet<PathBuf>, entries: &mut Vec<(PathBuf, Entry)>) {
    let mut names = || match seen.insert(folder.canonicalize()?) {
        true => fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect(),
        false => io::Result::Ok(Vec::new()),
    };
    let mut names = match names() {
        Ok(names) => names,
        Err(cause) => return entries.push((folder.to_owned(), Entry::Unreadable(cause))),
    };
    names.sort();
    for name in names {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        // A link that leads nowhere has no kind, and is refused aloud when it is opened.
        let kind = path.metadata().ok().map(|about| about.file_type());
        if kind.is_some_and(|kind| kind.is_dir()) && !is_hidden(&name) {
            list(&path, seen, entries);
            continue;
        }
        entries.push(match ContentFilter::by_name(&name) {
            // Opening a pipe could block for ever.
            Ok(_) if kind.is_some_and(|kind| !kind.is_file()) => (path, Entry::Skipped(Reason::Special)),
            Ok(wanted) => (path, Entry::File(wanted)),
            Err(reason) => (path, Entry::Skipped(reason)),
        });
    }
}
