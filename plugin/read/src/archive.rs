//! The texts in a file: itself, or the members of a zip ([APPNOTE](https://pkware.cachefly.net/webdocs/casestudies/APPNOTE.TXT))
//! or tar ([POSIX pax](https://pubs.opengroup.org/onlinepubs/9699919799/utilities/pax.html)) archive. Nothing is written
//! to disk, and a member's name is never used as a path.

use crate::compression::{Expansion, peek};
use crate::error::{Failure, ReadError, shorten};
use crate::selection::{Reason, Wanted, is_hidden};
use crate::text::Text;
use rdfsfa_budget::Budget;
use std::cell::Cell;
use std::fmt;
use std::io::{self, Cursor, Read, Seek};
use zip::result::ZipError;

const MAX_DEPTH: usize = 4;
const MAX_MEMBERS: usize = 500_000;
/// A zip is read from its end, so one that comes through a pipe or out of another archive is held in memory.
pub(crate) const MAX_HELD_BYTES: usize = 256 << 20;
/// The limit on what a tar has between two members: padding, long names and attributes.
const MAX_HEADER_BYTES: u64 = 4 << 20;
const TAR_BLOCK_BYTES: u64 = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Zip,
    Tar,
}

impl Kind {
    pub(crate) fn of_name(name: &str) -> Option<Self> {
        const TAR: [&str; 8] = [".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tbz", ".tar.zst", ".tzst"];
        let name = name.to_ascii_lowercase();
        let is_tar = TAR.iter().any(|suffix| name.ends_with(suffix));
        name.ends_with(".zip").then_some(Self::Zip).or(is_tar.then_some(Self::Tar))
    }

    pub(crate) fn of_content(head: &[u8]) -> Option<Self> {
        let has = |at: usize, marks: [&[u8]; 2]| marks.iter().any(|mark| head.get(at..at + mark.len()) == Some(mark));
        let is_tar = has(257, [b"ustar\0", b"ustar  \0"]);
        has(0, [b"PK\x03\x04", b"PK\x05\x06"]).then_some(Self::Zip).or(is_tar.then_some(Self::Tar))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Zip { "zip" } else { "tar" })
    }
}

/// What there is under one name.
pub(crate) enum Found<'a> {
    Text(Text<'a>),
    Skipped(Reason),
    Unreadable(Failure),
}

/// An error that it returns ends the walk.
type Visit<'a> = &'a mut dyn FnMut(&str, Found<'_>) -> Result<(), ReadError>;

enum Stop {
    /// The file or archive that is being opened cannot be read further.
    Here(Failure),
    Everywhere(ReadError),
}

impl<E: Into<Failure>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Here(error.into())
    }
}

fn refused(message: impl Into<String>) -> Stop {
    io::Error::other(message.into()).into()
}

/// Goes through one file. A member is called by the name of its archive, a slash, and its own.
pub(crate) struct Walk<'a> {
    visit: Visit<'a>,
    budget: &'a Budget,
    max_held: usize,
    expansion: Expansion,
    depth: usize,
    member_count: usize,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(budget: &'a Budget, max_held: usize, visit: Visit<'a>) -> Self {
        Self { visit, budget, max_held, expansion: Expansion::default(), depth: 0, member_count: 0 }
    }

    pub(crate) fn file(mut self, name: &str, mut file: impl Read + Seek, wanted: Wanted) -> Result<(), ReadError> {
        let mut head = [0; 4];
        // A pipe cannot seek.
        if file.stream_position().is_err() {
            return self.stream(name, file, wanted);
        }
        let is_zip = file.read_exact(&mut head).is_ok() && Kind::of_content(&head).is_some();
        let outcome = match file.rewind() {
            Ok(()) if is_zip => self.inside(|walk| walk.zip(name, &mut walk.expansion.of(file))),
            Ok(()) => return self.stream(name, file, wanted),
            Err(cause) => Err(cause.into()),
        };
        self.settle(name, outcome)
    }

    pub(crate) fn stream(mut self, name: &str, input: impl Read, wanted: Wanted) -> Result<(), ReadError> {
        let outcome = self.open(name, &mut self.expansion.of(input), wanted);
        self.settle(name, outcome)
    }

    fn settle(&mut self, name: &str, outcome: Result<(), Stop>) -> Result<(), ReadError> {
        match outcome {
            Ok(()) => Ok(()),
            Err(Stop::Here(failure)) => (self.visit)(name, Found::Unreadable(failure)),
            Err(Stop::Everywhere(error)) => Err(error),
        }
    }

    fn tell(&mut self, name: &str, found: Found<'_>) -> Result<(), Stop> {
        (self.visit)(name, found).map_err(Stop::Everywhere)
    }

    /// Whether a limit on the whole file has been passed. That has then been told, of the member that passed it.
    fn is_over(&self) -> bool {
        self.expansion.is_excessive() || self.member_count > MAX_MEMBERS
    }

    fn open(&mut self, name: &str, input: &mut dyn Read, wanted: Wanted) -> Result<(), Stop> {
        let (head, mut input) = peek(self.expansion.unpack(input)?, TAR_BLOCK_BYTES)?;
        // The oldest kind of tar has no mark, and an archive that is damaged must not pass for text.
        match Kind::of_content(&head).or(Kind::of_name(name)) {
            Some(Kind::Tar) => self.inside(|walk| walk.tar(name, &mut input)),
            Some(Kind::Zip) => self.inside(|walk| {
                let mut held = Vec::new();
                if input.take(walk.max_held as u64 + 1).read_to_end(&mut held)? > walk.max_held {
                    let limit = walk.max_held >> 20;
                    return Err(refused(format!("a zip of more than {limit} MiB is read only as a file of its own")));
                }
                walk.zip(name, &mut Cursor::new(held))
            }),
            None => {
                let text = Text::of_unpacked(input)?;
                self.tell(name, wanted.by_content(&text).map_or_else(Found::Skipped, |()| Found::Text(text)))
            }
        }
    }

    fn inside(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        if self.depth == MAX_DEPTH {
            return Err(refused(format!("archives are nested more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let outcome = read(self);
        self.depth -= 1;
        outcome
    }

    /// The member's whole name and what is wanted of it, unless it is passed over. One in a hidden folder is told as that.
    fn select(&mut self, archive: &str, member: &str, is_folder: bool) -> Result<Option<(String, Wanted)>, Stop> {
        self.budget.check()?;
        self.member_count += 1;
        if self.member_count > MAX_MEMBERS {
            return Err(refused(format!("the archive has more than {MAX_MEMBERS} members, and was read no further")));
        }
        let parts: Vec<_> = member.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
        let name = |parts: &[&str]| format!("{archive}/{}", shorten(&parts.join("/")));
        if let Some(name) = parts.iter().position(|part| is_hidden(part)).map(|at| name(&parts[..=at])) {
            return self.tell(&name, Found::Skipped(Reason::Hidden)).map(|()| None);
        }
        match Wanted::by_name(parts.last().unwrap_or(&"")) {
            _ if is_folder => Ok(None),
            Ok(wanted) => Ok(Some((name(&parts), wanted))),
            Err(reason) => self.tell(&name(&parts), Found::Skipped(reason)).map(|()| None),
        }
    }

    fn zip(&mut self, archive: &str, input: &mut (impl Read + Seek)) -> Result<(), Stop> {
        let damaged = |error: ZipError| refused(format!("the zip archive is damaged or cut short: {error}"));
        let mut zip = zip::ZipArchive::new(input).map_err(damaged)?;
        if zip.has_overlapping_entries().map_err(damaged)? {
            return Err(refused("members of the zip archive overlap, so it could expand without bound"));
        }
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index).map_err(damaged)?;
            let obstacle = match entry.compression() {
                _ if entry.is_symlink() => Some(Reason::Link),
                _ if entry.encrypted() => Some(Reason::Encrypted),
                method => (!zip::SUPPORTED_COMPRESSION_METHODS.contains(&method)).then_some(Reason::OtherCompression),
            };
            let member = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
            let Some((name, wanted)) = self.select(archive, &member, entry.is_dir())? else { continue };
            let outcome = match obstacle {
                Some(reason) => self.tell(&name, Found::Skipped(reason)),
                None => (zip.by_index(index).map_err(damaged))
                    .and_then(|content| self.open(&name, &mut self.expansion.limit("zip", content), wanted)),
            };
            self.settle(&name, outcome).map_err(Stop::Everywhere)?;
            if self.is_over() {
                return Ok(());
            }
        }
        if zip.has_duplicate_names() {
            return Err(refused("several members of the zip archive have one name, and only one of those can be read"));
        }
        Ok(())
    }

    fn tar(&mut self, archive: &str, input: &mut dyn Read) -> Result<(), Stop> {
        let header_bytes_left = Cell::new(Some(MAX_HEADER_BYTES));
        let mut tar = tar::Archive::new(TarInput { input, header_bytes_left: &header_bytes_left });
        // Archives that were joined end to end have zeros between them. This also reaches a compression's checksum.
        tar.set_ignore_zeros(true);
        for entry in tar.entries()? {
            let entry = entry.map_err(|error| refused(shorten(&format!("the tar archive cannot be read: {error}"))))?;
            header_bytes_left.set(None);
            let (kind, member) =
                (entry.header().entry_type(), String::from_utf8_lossy(&entry.path_bytes()).into_owned());
            let is_folder = kind.is_dir() || kind.is_pax_global_extensions() || member.ends_with('/');
            // The holes of a sparse member are a compression.
            let mut content: Box<dyn Read> =
                if kind.is_gnu_sparse() { Box::new(self.expansion.limit("tar", entry)) } else { Box::new(entry) };
            if let Some((name, wanted)) = self.select(archive, &member, is_folder)? {
                let outcome = match kind {
                    _ if kind.is_symlink() || kind.is_hard_link() => self.tell(&name, Found::Skipped(Reason::Link)),
                    tar::EntryType::Char | tar::EntryType::Block | tar::EntryType::Fifo => {
                        self.tell(&name, Found::Skipped(Reason::Special))
                    }
                    _ => self.open(&name, &mut content, wanted),
                };
                self.settle(&name, outcome).map_err(Stop::Everywhere)?;
                if self.is_over() {
                    return Ok(());
                }
            }
            while io::copy(&mut content.by_ref().take(1 << 20), &mut io::sink())? > 0 {
                self.budget.check()?;
            }
            header_bytes_left.set(Some(MAX_HEADER_BYTES));
        }
        Ok(())
    }
}

/// The tar crate would hold a header of any size, and would take the end of the input for the end of a member.
struct TarInput<'a> {
    input: &'a mut dyn Read,
    /// None within a member.
    header_bytes_left: &'a Cell<Option<u64>>,
}

impl Read for TarInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        match self.header_bytes_left.get().map(|left| left.checked_sub(count as u64)) {
            None if count == 0 && !buffer.is_empty() => return Err(io::Error::other("the tar archive is cut short")),
            None => {}
            Some(None) => {
                return Err(io::Error::other(format!("a header has more than {} MiB", MAX_HEADER_BYTES >> 20)));
            }
            Some(left) => self.header_bytes_left.set(left),
        }
        Ok(count)
    }
}
