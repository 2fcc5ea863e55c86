//! What can be wrong with a document's prolog and references.

use crate::error::shown;
use crate::scanner::END;

/// Each string is the document's text at the fault, cut short.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum XmlError {
    #[error("expected the end of {0}, found {END}")]
    Unclosed(String),
    #[error("the declaration {0} is not well-formed")]
    MalformedDeclaration(String),
    #[error("expected a declaration or `]>`, found {0}")]
    NoDeclaration(String),
    #[error("parameter entities are circular, or nested more than {0} deep")]
    DeepParameterEntities(usize),
    #[error("entities and defaults expand to more than 1 MiB plus {growth} times the size of the file")]
    Expansion { growth: usize },
    #[error("expected a reference that ends in `;`, found {0}; write a plain & as &amp;")]
    UnendedReference(String),
    #[error("the reference {0} is to no character and no declared entity")]
    UndeclaredEntity(String),
    #[error("the reference {0} is to an external entity, which is never opened")]
    ExternalEntity(String),
    #[error("the reference {0} is circular, or nested deeper than the limit of {1} entities")]
    DeepEntity(String, usize),
    #[error("the reference {0} is to an entity that holds markup, which is not read; write it out in place")]
    EntityWithMarkup(String),
}

impl XmlError {
    pub(super) fn unclosed(start: &str) -> Self {
        Self::Unclosed(shown(start))
    }
}
