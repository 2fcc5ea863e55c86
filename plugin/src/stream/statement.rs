//! Triples that mean the same in every stage and process, which the ids of a graph do not.

use super::error::StreamError;
use foldhash::HashMap;
use foldhash::quality::FixedState;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};
use rdfsfa_graph::rdf_12::language_and_direction;
use rdfsfa_graph::{TermId, Terms};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::hash::BuildHasher;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Term<'a> {
    Iri(#[serde(borrow)] Cow<'a, str>),
    /// Its file, and its label there.
    Blank(u32, #[serde(borrow)] Cow<'a, str>),
    /// Its lexical form and its datatype.
    Typed(#[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>),
    /// Its text, and its language with any base direction.
    Tagged(#[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>),
    /// Only an object can be a triple term. So these are the subject and the predicate of each level, and the last object.
    Triple(#[serde(borrow)] Vec<Term<'a>>),
}

/// The id of each blank node so far.
pub(super) type Blanks<'a> = HashMap<(u32, Cow<'a, str>), TermId>;

impl<'a> Term<'a> {
    pub(super) fn new(file: u32, term: TermRef<'a>) -> Self {
        match term {
            TermRef::NamedNode(iri) => Self::Iri(iri.as_str().into()),
            TermRef::BlankNode(node) => Self::Blank(file, node.as_str().into()),
            TermRef::Literal(literal) => match language_and_direction(literal) {
                Some(language) => Self::Tagged(literal.value().into(), language),
                None => Self::Typed(literal.value().into(), literal.datatype().as_str().into()),
            },
            #[cfg(feature = "rdf-12")]
            TermRef::Triple(triple) => {
                let head = [triple.subject.as_ref().into(), triple.predicate.as_ref().into()];
                let mut parts = Vec::from(head.map(|part| Self::new(file, part)));
                match Self::new(file, triple.object.as_ref()) {
                    Self::Triple(inner) => parts.extend(inner),
                    object => parts.push(object),
                }
                Self::Triple(parts)
            }
            #[allow(unreachable_patterns, reason = "another crate may have given oxrdf triple terms")]
            _ => Self::Triple(Vec::new()),
        }
    }

    /// The same in all processes of one build.
    pub(super) fn key(&self) -> u32 {
        FixedState::default().hash_one(self) as u32
    }

    pub(super) fn into_owned(self) -> Term<'static> {
        let owned = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        match self {
            Self::Iri(iri) => Term::Iri(owned(iri)),
            Self::Blank(file, label) => Term::Blank(file, owned(label)),
            Self::Typed(text, datatype) => Term::Typed(owned(text), owned(datatype)),
            Self::Tagged(text, language) => Term::Tagged(owned(text), owned(language)),
            Self::Triple(parts) => Term::Triple(parts.into_iter().map(Self::into_owned).collect()),
        }
    }

    /// None for a triple term that is malformed, or that this build cannot hold.
    pub(super) fn intern(&self, terms: &mut Terms, blanks: &mut Blanks<'a>) -> Option<TermId> {
        Some(match self {
            Self::Iri(iri) => terms.intern_iri(iri),
            Self::Blank(file, label) => *blanks.entry((*file, label.clone())).or_insert_with(|| terms.fresh_blank()),
            Self::Typed(text, datatype) => {
                terms.intern(LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype)))
            }
            Self::Tagged(text, tag) => terms.intern(match tag.split_once("--") {
                #[cfg(feature = "rdf-12")]
                Some((language, direction)) => {
                    let direction =
                        if direction == "rtl" { oxrdf::BaseDirection::Rtl } else { oxrdf::BaseDirection::Ltr };
                    LiteralRef::new_directional_language_tagged_literal_unchecked(text, language, direction)
                }
                _ => LiteralRef::new_language_tagged_literal_unchecked(text, tag),
            }),
            #[cfg(feature = "rdf-12")]
            Self::Triple(parts) => {
                let mut plain = |part: &Self| part.intern(terms, blanks).map(|id| terms.get(id).into_owned());
                let (mut whole, (levels, _)) = (plain(parts.last()?)?, parts.as_chunks());
                for [subject, predicate] in levels.iter().rev() {
                    whole = oxrdf::Triple::from_terms(plain(subject)?, plain(predicate)?, whole).ok()?.into();
                }
                terms.intern(&whole)
            }
            #[cfg(not(feature = "rdf-12"))]
            Self::Triple(_) => return None,
        })
    }
}

/// A file's number, and a line in it. The order is that of the input.
pub(super) type Place = (u32, u32);

/// A triple with its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Statement<'a> {
    pub(super) place: Place,
    #[serde(borrow)]
    pub(super) terms: [Term<'a>; 3],
}

/// The end of a triple by which it is keyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum End {
    Subject,
    Object,
}

impl End {
    pub(super) const BOTH: [Self; 2] = [Self::Object, Self::Subject];
}

impl<'a> Statement<'a> {
    /// The term at this end, and the one at the other.
    pub(super) fn ends(&self, end: End) -> (&Term<'a>, &Term<'a>) {
        let [subject, _, object] = &self.terms;
        if end == End::Subject { (subject, object) } else { (object, subject) }
    }

    pub(super) fn into_owned(self) -> Statement<'static> {
        Statement { place: self.place, terms: self.terms.map(Term::into_owned) }
    }

    /// Adds its bytes to the buffer.
    pub(super) fn pack_into(&self, buffer: Vec<u8>) -> Vec<u8> {
        postcard::to_extend(self, buffer).expect("all its sequences have lengths")
    }

    pub(super) fn pack(&self) -> Packed {
        Packed(self.pack_into(Vec::new()).into())
    }
}

/// A statement in postcard's encoding, which is how it is kept, on disk and in memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Packed<Bytes = Box<[u8]>>(pub(super) Bytes);

pub(super) type PackedRef<'a> = Packed<&'a [u8]>;

impl Packed {
    pub(super) fn as_ref(&self) -> PackedRef<'_> {
        Packed(&self.0)
    }
}

impl<'a> PackedRef<'a> {
    pub(super) fn unpack(self) -> Result<Statement<'a>, StreamError> {
        postcard::from_bytes(self.0).map_err(|_| StreamError::Damaged)
    }

    /// None only if it does not unpack either.
    pub(super) fn place(self) -> Option<Place> {
        postcard::from_bytes(self.0).ok()
    }
}
