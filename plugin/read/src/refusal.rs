//! Why a file is not read, or not to its end, whatever its syntax.

use crate::archive_kind::ArchiveKind;
use std::io;

/// It travels in an `io::Error`, since some arise inside a reader.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the file is compressed with {0}; unpack it first")]
    OtherCompression(&'static str),
    #[error("the {compression} data expands more than {ratio}-fold, and was read no further; unpack it first")]
    Expansion { compression: &'static str, ratio: u64 },
    #[error("the zstd data has a window that does not fit in memory; unpack it first")]
    LargeWindow,
    #[error("the {compression} data is damaged or cut short: {cause}")]
    DamagedData { compression: &'static str, cause: io::Error },
    #[error("a {0} archive is not read here; unpack it first")]
    Archive(ArchiveKind),
    #[error("archives are nested more than {0} deep")]
    DeepArchives(usize),
    #[error("the archive has more than {0} members, and was read no further")]
    ManyMembers(usize),
    #[error("the file is {why}; unpack it first")]
    LostMember { why: &'static str },
    #[error("a zip of more than {mib} MiB is read only as a file of its own")]
    LargeZip { mib: usize },
    #[error("the zip archive is damaged or cut short: {0}")]
    DamagedZip(zip::result::ZipError),
    #[error("members of the zip archive overlap, so it could expand without bound")]
    OverlappingMembers,
    #[error("several members of the zip archive have one name, and only one of those can be read")]
    DuplicateMembers,
    /// The tar crate's message quotes the header, so it comes shortened.
    #[error("the tar archive cannot be read: {message}")]
    DamagedTar { message: String },
    #[error("the tar archive is cut short")]
    ShortTar,
    #[error("a header has more than {mib} MiB")]
    LargeHeader { mib: u64 },
    #[error("the {container} has no RDF or OWL files")]
    NoRdf { container: &'static str },
    #[error(
        "a file in this format is read whole, and this one does not fit the memory limit; split it, or convert it to \
         N-Triples"
    )]
    LargeFile,
    #[error("no more is wanted")]
    Enough,
}

impl From<Refusal> for io::Error {
    fn from(refusal: Refusal) -> Self {
        Self::other(refusal)
    }
}
