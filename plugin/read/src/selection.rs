//! Which files of a folder or an archive are read, and why the others are not.

use crate::archive_kind::ArchiveKind;
use crate::compression::unpacked_name;
use crate::format::{self, Format};
use crate::text::Text;

/// The name that Protégé and ROBOT give a catalog.
pub(crate) const CATALOG: &str = "catalog-v001.xml";

/// Why a file is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Hidden,
    OtherExtension,
    OtherXml,
    OtherJson,
    Catalog,
    Link,
    Special,
    OtherArchive,
    Encrypted,
    OtherCompression,
}

impl Reason {
    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Hidden => "hidden",
            Self::OtherExtension => "no extension of RDF or OWL",
            Self::OtherXml => "XML that is not RDF or OWL",
            Self::OtherJson => "JSON that is not JSON-LD",
            Self::Catalog => "a catalog of imports",
            Self::Link => "a link inside an archive",
            Self::Special => "not a regular file",
            Self::OtherArchive => "an archive of an unsupported kind",
            Self::Encrypted => "encrypted",
            Self::OtherCompression => "compressed by an unsupported method",
        }
    }
}

/// What a file's content has to show for it to be read.
#[derive(Clone, Copy)]
pub(crate) enum ContentFilter {
    Anything,
    /// Most XML is not RDF or OWL.
    RdfInXml,
    /// Nor is most JSON.
    RdfInJson,
}

impl ContentFilter {
    /// By the last part of a path.
    pub(crate) fn by_name(name: &str) -> Result<Self, Reason> {
        let lower = name.to_ascii_lowercase();
        let ends = |suffixes: &[&str]| suffixes.iter().any(|suffix| lower.ends_with(suffix));
        match format::extension(name).as_deref() {
            _ if is_hidden(name) => Err(Reason::Hidden),
            _ if name == CATALOG => Err(Reason::Catalog),
            Some("tar") if ends(&[".xz", ".lz4", ".7z"]) => Err(Reason::OtherArchive),
            _ if ArchiveKind::of_name(name).is_some() => Ok(Self::Anything),
            Some("xml") => Ok(Self::RdfInXml),
            Some("json") => Ok(Self::RdfInJson),
            Some(extension) if extension.parse::<Format>().is_ok() => Ok(Self::Anything),
            _ if ends(&[".7z", ".rar", ".txz"]) || unpacked_name(&lower).ends_with(".zip") => Err(Reason::OtherArchive),
            _ => Err(Reason::OtherExtension),
        }
    }

    pub(crate) fn by_content(self, text: &Text<'_>) -> Result<(), Reason> {
        let (signs, reason): (&[&str], _) = match self {
            Self::Anything => return Ok(()),
            Self::RdfInXml => (&["/22-rdf-syntax-ns#", "/2002/07/owl#"], Reason::OtherXml),
            Self::RdfInJson => (&["\"@context\"", "\"@id\"", "\"@graph\""], Reason::OtherJson),
        };
        signs.iter().any(|sign| memchr::memmem::find(&text.head, sign.as_bytes()).is_some()).then_some(()).ok_or(reason)
    }
}

/// `__MACOSX` is where a zip made on macOS keeps the attributes of its files.
pub(crate) fn is_hidden(name: &str) -> bool {
    name.starts_with('.') && !matches!(name, "." | "..") || name == "__MACOSX"
}
