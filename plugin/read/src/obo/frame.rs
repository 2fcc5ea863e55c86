//! The header, or one stanza with its clauses.

use super::clause::Clause;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Header,
    Term,
    Typedef,
    Instance,
    Unknown,
}

pub(super) struct Frame<'a> {
    pub(super) kind: Kind,
    pub(super) line: u32,
    pub(super) clauses: Vec<Clause<'a>>,
    /// The lines that are no clauses.
    pub(super) broken: Vec<&'a [u8]>,
}

impl<'a> Frame<'a> {
    pub(super) fn all<'b>(&'b self, tag: &'b str) -> impl Iterator<Item = &'b Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    /// How many lines have the tag, broken ones too.
    pub(super) fn count(&self, tag: &str) -> usize {
        self.all(tag).count() + self.broken.iter().filter(|line| line.starts_with(tag.as_bytes())).count()
    }

    pub(super) fn word(&self, tag: &str) -> Option<&str> {
        self.clauses.iter().find(|clause| clause.tag == tag)?.word(0).ok()
    }
}
