//! The kinds of archive, by name and by content.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArchiveKind {
    Zip,
    Tar,
}

impl ArchiveKind {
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

impl fmt::Display for ArchiveKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Zip { "zip" } else { "tar" })
    }
}
