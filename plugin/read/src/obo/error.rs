//! Why a line or a frame is left out.

use crate::encoding::NOT_UTF_8;

#[derive(Debug, thiserror::Error)]
pub(super) enum OboError {
    #[error("{NOT_UTF_8}")]
    NotUtf8,
    #[error("write `tag: value`")]
    NoTag,
    #[error("{tag} lacks a value")]
    NoValue { tag: String },
    #[error("{tag} is true or false")]
    NotBoolean { tag: String },
    #[error("{tag} takes one identifier; a comment starts with !")]
    SeveralIdentifiers { tag: String },
    #[error("the string is not closed")]
    OpenString,
    #[error("the frame has no id, and is left out")]
    NoId,
    #[error("the frames are [Term], [Typedef] and [Instance]; this one is left out")]
    UnknownFrame,
    #[error("gci_relation and gci_filler go together")]
    HalfGci,
    #[error("<{0}> is no IRI")]
    InvalidIri(String),
    /// In the value of `owl-axioms`.
    #[error("{}", .0.message)]
    Functional(rdfsfa_syntax::SyntaxError),
}
