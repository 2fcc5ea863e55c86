//! The statements that bulk data is made of: no brackets, escapes or relative IRIs. They are read without oxttl, for
//! speed.

use super::tokens::Tokens;
use crate::document::Document;
use foldhash::HashMap;
use oxrdf::LiteralRef;
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{TermId, Triple};
use smallvec::SmallVec;

pub(super) type Namespaces = HashMap<String, String>;

/// Reads the next statement and returns what follows it; or reads nothing, if it is not a plain one.
pub(super) fn statement<'a>(
    document: &mut Document<'_>,
    namespaces: &Namespaces,
    mut tokens: Tokens<'a>,
) -> Option<Tokens<'a>> {
    let (mut terms, mut triples) = (Terms { document, namespaces }, SmallVec::<[_; 16]>::new());
    let subject = terms.node(tokens.next()?.0)?;
    let mut predicate = terms.predicate(tokens.next()?.0)?;
    loop {
        let (token, line) = tokens.next()?;
        triples.push((Triple::new(subject, predicate, terms.object(token, &mut tokens)?), line));
        match tokens.next()?.0 {
            b"," => {}
            b";" => match tokens.next()?.0 {
                b"." => break,
                token => predicate = terms.predicate(token)?,
            },
            b"." => break,
            _ => return None,
        }
    }
    triples.into_iter().for_each(|(triple, line)| document.graph.push(triple, line));
    Some(tokens)
}

struct Terms<'a, 'b> {
    document: &'a mut Document<'b>,
    namespaces: &'a Namespaces,
}

fn is_simple(name: &str) -> bool {
    !name.starts_with(['-', '.']) && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
}

impl Terms<'_, '_> {
    fn iri(&mut self, token: &[u8]) -> Option<TermId> {
        let text = str::from_utf8(token).ok()?;
        if let Some(rest) = text.strip_prefix('<') {
            // Resolving may remove the segments `.` and `..`.
            return self.document.checked_iri(rest.strip_suffix('>').filter(|iri| !iri.contains("/."))?);
        }
        let (prefix, local) = text.split_once(':').filter(|(_, local)| is_simple(local))?;
        self.document.checked_iri(&[self.namespaces.get(prefix)?, local].concat())
    }

    fn predicate(&mut self, token: &[u8]) -> Option<TermId> {
        if token == b"a" { Some(rdf::TYPE) } else { self.iri(token) }
    }

    fn node(&mut self, token: &[u8]) -> Option<TermId> {
        let Some(label) = token.strip_prefix(b"_:") else { return self.iri(token) };
        Some(self.document.blank(str::from_utf8(label).ok().filter(|label| !label.is_empty() && is_simple(label))?))
    }

    fn object(&mut self, token: &[u8], tokens: &mut Tokens<'_>) -> Option<TermId> {
        let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
        let (value, datatype) = match token {
            [b'"', value @ .., b'"'] if memchr::memchr2(b'"', b'\\', value).is_none() => match tokens.next_byte()? {
                b'@' => {
                    let tag @ [_, b'a'..=b'z', b'a'..=b'z'] = tokens.next()?.0 else { return None };
                    let [value, language] = [value, &tag[1..]].map(|text| str::from_utf8(text).ok());
                    return Some(
                        self.document.term(LiteralRef::new_language_tagged_literal_unchecked(value?, language?)),
                    );
                }
                b'^' => match tokens.next()?.0.strip_prefix(b"^^")? {
                    b"" => (value, self.iri(tokens.next()?.0)?),
                    name => (value, self.iri(name)?),
                },
                _ => (value, xsd::STRING),
            },
            b"true" | b"false" => (token, xsd::BOOLEAN),
            [b'0'..=b'9' | b'-', ..] => {
                token
                    .strip_prefix(b"-")
                    .unwrap_or(token)
                    .splitn(2, |&byte| byte == b'.')
                    .all(is_digits)
                    .then_some(())?;
                (token, if token.contains(&b'.') { xsd::DECIMAL } else { xsd::INTEGER })
            }
            _ => return self.node(token),
        };
        Some(self.document.graph.terms.intern_literal(str::from_utf8(value).ok()?, datatype))
    }
}
