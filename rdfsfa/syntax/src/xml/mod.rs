//! What [XML 1.0](https://www.w3.org/TR/xml/) asks of a processor that does not validate (section 5.1), and quick-xml
//! leaves to its callers.
//!
//! The readers of OWL/XML and RDF/XML share it. Nothing outside the document is ever opened.

mod dtd;
mod entities;
mod error;

pub use dtd::Dtd;
pub use entities::Expander;
pub(crate) use entities::append_lines;
pub use error::XmlError;

/// The quoted value that `text` starts with, and what follows it.
pub(crate) fn quoted(text: &str) -> Option<(&str, &str)> {
    let mark = *text.as_bytes().first().filter(|mark| matches!(mark, b'"' | b'\''))?;
    let end = 1 + memchr::memchr(mark, &text.as_bytes()[1..])?;
    Some((&text[1..end], &text[end + 1..]))
}
