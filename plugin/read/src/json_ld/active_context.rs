//! The active context (JSON-LD 1.1 API, 4.1) and IRI Expansion (5.2).

use super::keyword::{Keyword, Keywords, is_reserved};
use super::local_context::{LocalContext, Nullable};
use crate::error::Failure;
use crate::iri::is_absolute;
use crate::rdf_12::Direction;
use foldhash::HashMap;
use oxiri::{Iri, IriParseError};
use std::sync::Arc;

/// The IRIs of a context are copied into each name that is made from them.
const MAX_IRI_BYTES: usize = 4096;

/// It is cheap to clone.
#[derive(Clone, Default)]
pub(super) struct ActiveContext {
    pub(super) base: Option<Arc<Iri<String>>>,
    pub(super) definitions: Arc<Definitions>,
    /// What the next node object goes back to, under a context that does not propagate.
    pub(super) previous: Option<Arc<ActiveContext>>,
}

/// The part of an active context that files at different places can share.
#[derive(Clone, Default)]
pub(super) struct Definitions {
    /// The newest is last, so that a small context need not copy a large one.
    layers: Vec<Arc<Layer>>,
    pub(super) protected_count: usize,
    pub(super) vocab: Option<Arc<str>>,
    pub(super) language: Option<Arc<str>>,
    pub(super) direction: Option<Direction>,
}

#[derive(Default)]
pub(super) struct Layer {
    /// `None` hides the term of an older layer.
    pub(super) terms: HashMap<Arc<str>, Option<Arc<Term>>>,
    /// Those of `terms` that are prefixes, which each file wants to know.
    prefixes: Vec<Arc<str>>,
}

/// A term definition.
#[derive(Clone, PartialEq)]
pub(super) struct Term {
    pub(super) mapping: Name,
    pub(super) is_prefix: bool,
    pub(super) is_protected: bool,
    pub(super) is_reverse: bool,
    pub(super) type_mapping: Option<Name>,
    pub(super) container: Keywords,
    pub(super) index: Option<Arc<str>>,
    pub(super) context: Option<Arc<LocalContext>>,
    pub(super) language: Nullable<Arc<str>>,
    pub(super) direction: Nullable<Direction>,
    pub(super) nest: Option<Arc<str>>,
}

impl PartialEq for LocalContext {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// What a string expands to.
#[derive(Clone, PartialEq)]
pub(super) enum Name {
    Keyword(Keyword),
    /// An IRI or a blank node identifier, unless the string could not be made one.
    Id(Arc<str>),
    /// A term that is mapped to null.
    Null,
}

/// What a string that is no IRI is relative to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relative {
    Vocabulary,
    Document,
    /// The vocabulary mapping if there is one.
    Either,
}

impl Definitions {
    pub(super) fn term(&self, name: &str) -> Option<&Arc<Term>> {
        self.layers.iter().rev().find_map(|layer| layer.terms.get(name))?.as_ref()
    }

    /// Joins layers of like size, so that there are few. Returns how many terms the newest then has.
    pub(super) fn push(&mut self, mut layer: Layer) -> usize {
        while let Some(below) = self.layers.pop_if(|below| below.terms.len() <= 2 * layer.terms.len()) {
            for (name, term) in &below.terms {
                layer.terms.entry(Arc::clone(name)).or_insert_with(|| term.clone());
            }
        }
        let prefixes = layer.terms.iter().filter(|(_, term)| term.as_ref().is_some_and(|term| term.is_prefix));
        layer.prefixes = prefixes.map(|(name, _)| Arc::clone(name)).collect();
        let size = layer.terms.len();
        self.layers.extend((size > 0).then(|| layer.into()));
        size
    }
}

impl ActiveContext {
    pub(super) fn term(&self, name: &str) -> Option<&Term> {
        self.definitions.term(name).map(Arc::as_ref)
    }

    pub(super) fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        let names = self.definitions.layers.iter().flat_map(|layer| &layer.prefixes);
        names.filter_map(|name| match self.term(name)? {
            Term { mapping: Name::Id(namespace), is_prefix: true, .. } => Some((&**name, &**namespace)),
            _ => None,
        })
    }

    /// The keyword that `key` is, or is an alias of.
    pub(super) fn keyword(&self, key: &str) -> Option<Keyword> {
        Keyword::named(key).or_else(|| match self.term(key)?.mapping {
            Name::Keyword(keyword) => Some(keyword),
            _ => None,
        })
    }

    pub(super) fn expand(&self, value: &str, relative: Relative) -> Name {
        let vocab = self.definitions.vocab.as_deref();
        expand_iri(value, relative, |name| self.term(name), vocab, self.base.as_deref())
    }
}

/// A reserved word, and a reference that cannot be resolved, stay as they are. They are reported where they are used.
pub(super) fn expand_iri<'a>(
    value: &str,
    relative: Relative,
    term: impl Fn(&str) -> Option<&'a Term>,
    vocab: Option<&str>,
    base: Option<&Iri<String>>,
) -> Name {
    if let Some(keyword) = Keyword::named(value) {
        return Name::Keyword(keyword);
    }
    if let Some(term) = term(value)
        && (relative != Relative::Document || matches!(term.mapping, Name::Keyword(_)))
    {
        return term.mapping.clone();
    }
    if let Some((prefix, suffix)) = compact_iri(value)
        && let Some(Term { mapping: Name::Id(namespace), is_prefix: true, .. }) = term(prefix)
    {
        return Name::Id([namespace, suffix].concat().into());
    }
    Name::Id(match (vocab, base) {
        _ if is_absolute(value) || is_blank(value) || is_reserved(value) => value.into(),
        (Some(vocab), _) if relative != Relative::Document => [vocab, value].concat().into(),
        (_, Some(base)) if relative != Relative::Vocabulary => {
            resolve(base, value).map_or_else(|_| value.into(), |iri| iri.as_str().into())
        }
        _ => value.into(),
    })
}

pub(super) fn check_length(iri: &str, line: u32) -> Result<(), Failure> {
    match iri.len() {
        ..=MAX_IRI_BYTES => Ok(()),
        _ => Err(Failure::at(line, format!("an IRI in a context is longer than {MAX_IRI_BYTES} bytes"))),
    }
}

/// RFC 3986, 5.2.2. oxiri removes dot segments only from a reference that has no authority, and never from the base.
pub(super) fn resolve(base: &Iri<String>, reference: &str) -> Result<Iri<String>, IriParseError> {
    if let Some(rest) = reference.strip_prefix("//") {
        let (authority, path) = reference.split_at(2 + rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let root = base.resolve(authority)?;
        return if path.starts_with("//") { base.resolve(reference) } else { root.resolve(path) };
    }
    let folder = &base.path()[..base.path().rfind('/').map_or(0, |slash| slash + 1)];
    let has_path = !reference.is_empty() && !reference.starts_with(['?', '#']);
    if has_path && folder.contains("./") && folder.starts_with('/') && !folder.starts_with("//") {
        return base.resolve(folder)?.resolve(reference);
    }
    base.resolve(reference)
}

/// The prefix and the suffix.
pub(super) fn compact_iri(value: &str) -> Option<(&str, &str)> {
    value.split_once(':').filter(|(prefix, suffix)| !matches!(*prefix, "" | "_") && !suffix.starts_with("//"))
}

pub(super) fn is_blank(value: &str) -> bool {
    value.starts_with("_:")
}
