//! Create Term Definition (JSON-LD 1.1 API, 4.2).

use super::active_context::{
    Definitions, Layer, Name, Relative, Term, check_length, compact_iri, expand_iri, is_blank,
};
use super::keyword::{Keyword, is_reserved};
use super::local_context::{ContextDefinition, WrittenTerm};
use crate::error::Failure;
use crate::iri::is_absolute;
use std::sync::Arc;

const MAX_DEPENDENCIES: usize = 128;

/// Adds the terms of `local` to `definitions`, and returns how many terms that took to write.
pub(super) fn define_terms(
    definitions: &mut Definitions,
    local: &ContextDefinition,
    overrides_protected: bool,
) -> Result<usize, Failure> {
    let mut definer = Definer { definitions, local, overrides_protected, layer: Layer::default(), open: Vec::new() };
    // In a fixed order, so that the same one of several faults is reported each time.
    let mut names: Vec<_> = local.terms.iter().map(|(name, term)| (term.line, name)).collect();
    names.sort_unstable();
    names.into_iter().try_for_each(|(_, name)| definer.define(name))?;
    let layer = definer.layer;
    Ok(definitions.push(layer))
}

struct Definer<'a> {
    definitions: &'a mut Definitions,
    local: &'a ContextDefinition,
    overrides_protected: bool,
    layer: Layer,
    /// The terms that wait for one that they depend on.
    open: Vec<&'a str>,
}

impl<'a> Definer<'a> {
    /// Does nothing unless the local context has the term, and it is not defined yet.
    fn define(&mut self, name: &str) -> Result<(), Failure> {
        let Some((name, written)) = self.local.terms.get_key_value(name) else { return Ok(()) };
        if self.layer.terms.contains_key(name) {
            return Ok(());
        }
        if self.open.contains(&&**name) {
            return Err(refusal(name, written, "is defined by way of itself (cyclic IRI mapping)"));
        }
        if self.open.len() >= MAX_DEPENDENCIES {
            return Err(refusal(name, written, &format!("ends a chain of more than {MAX_DEPENDENCIES} terms")));
        }
        self.open.push(name);
        let mut term = self.create(name, written)?.map(Arc::new);
        self.open.pop();
        if let Some(previous) = self.definitions.term(name).filter(|previous| previous.is_protected).cloned() {
            if !self.overrides_protected {
                if term.is_none_or(|term| Term { is_protected: true, ..Term::clone(&term) } != *previous) {
                    return Err(refusal(name, written, "is protected, and may not be redefined"));
                }
                term = Some(previous);
            }
            self.definitions.protected_count -= 1;
        }
        self.definitions.protected_count += usize::from(term.as_ref().is_some_and(|term| term.is_protected));
        self.layer.terms.insert(Arc::clone(name), term);
        Ok(())
    }

    /// `None` if it is mapped to a reserved word.
    fn create(&mut self, name: &'a str, written: &WrittenTerm) -> Result<Option<Term>, Failure> {
        let type_mapping = self.type_mapping(name, written)?;
        let mapping = match &written.id {
            Some(None) => Name::Null,
            Some(Some(id)) if is_reserved(id) => return Ok(None),
            Some(Some(id)) if id != name || written.is_reverse => self.given_mapping(name, id, written)?,
            _ => self.implied_mapping(name, written)?,
        };
        for name in [Some(&mapping), type_mapping.as_ref()] {
            if let Some(Name::Id(iri)) = name {
                check_length(iri, written.line)?;
            }
        }
        let ends_like_a_namespace = |iri: &str| iri.ends_with([':', '/', '?', '#', '[', ']', '@']) || is_blank(iri);
        let is_prefix = written.prefix.unwrap_or_else(|| {
            written.is_simple
                && !name.contains([':', '/'])
                && matches!(&mapping, Name::Id(iri) if ends_like_a_namespace(iri))
        });
        if is_prefix && matches!(mapping, Name::Keyword(_)) {
            return Err(refusal(name, written, "is a keyword, and so cannot be a prefix"));
        }
        if let Some(index) = &written.index
            && !matches!(self.expand(index)?, Name::Id(iri) if is_absolute(&iri))
        {
            return Err(refusal(name, written, "has an @index that is no property"));
        }
        Ok(Some(Term {
            mapping,
            is_prefix,
            is_protected: written.protected.or(self.local.protected).unwrap_or(false),
            is_reverse: written.is_reverse,
            container: written.container,
            index: written.index.clone(),
            context: written.context.clone(),
            language: written.language.clone().filter(|_| written.type_mapping.is_none()),
            direction: written.direction.filter(|_| written.type_mapping.is_none()),
            nest: written.nest.clone(),
            type_mapping,
        }))
    }

    fn type_mapping(&mut self, name: &str, written: &WrittenTerm) -> Result<Option<Name>, Failure> {
        let is_type_map = written.container.has(Keyword::Type);
        let Some(given) = &written.type_mapping else { return Ok(is_type_map.then_some(Name::Keyword(Keyword::Id))) };
        match self.expand(given)? {
            mapping @ Name::Keyword(Keyword::Id | Keyword::Vocab) => Ok(Some(mapping)),
            _ if is_type_map => Err(refusal(name, written, "is a type map, whose @type is @id or @vocab")),
            mapping @ Name::Keyword(Keyword::Json | Keyword::None) => Ok(Some(mapping)),
            Name::Id(iri) if is_absolute(&iri) => Ok(Some(Name::Id(iri))),
            _ => Err(refusal(name, written, &format!("has the @type \"{given}\", which is no IRI"))),
        }
    }

    fn given_mapping(&mut self, name: &str, id: &str, written: &WrittenTerm) -> Result<Name, Failure> {
        let mapping = self.expand(id)?;
        let is_allowed = match &mapping {
            Name::Id(iri) => is_absolute(iri) || is_blank(iri),
            Name::Keyword(keyword) => *keyword != Keyword::Context && !written.is_reverse,
            Name::Null => !written.is_reverse,
        };
        if !is_allowed {
            return Err(refusal(
                name,
                written,
                &format!("is mapped to \"{id}\", which is no IRI (invalid IRI mapping)"),
            ));
        }
        let looks_like_an_iri = name.contains('/') || name.trim_matches(':').contains(':');
        if looks_like_an_iri && !written.is_reverse && self.expand_without_term(name)? != mapping {
            return Err(refusal(name, written, "has the form of an IRI, and may not be mapped to another"));
        }
        Ok(mapping)
    }

    /// The mapping of a term that has no `@id`.
    fn implied_mapping(&mut self, name: &str, written: &WrittenTerm) -> Result<Name, Failure> {
        if let Some((prefix, suffix)) = compact_iri(name) {
            self.define(prefix)?;
            if let Some(Term { mapping: Name::Id(namespace), .. }) = self.term(prefix) {
                return Ok(Name::Id([namespace, suffix].concat().into()));
            }
        }
        match self.expand_without_term(name)? {
            Name::Id(iri) if !iri.contains(':') => {
                Err(refusal(name, written, "has no @id, and the context has no @vocab (invalid IRI mapping)"))
            }
            mapping => Ok(mapping),
        }
    }

    fn term(&self, name: &str) -> Option<&Term> {
        self.layer.terms.get(name).map_or_else(|| self.definitions.term(name), Option::as_ref).map(Arc::as_ref)
    }

    fn expand(&mut self, value: &str) -> Result<Name, Failure> {
        if let Some(keyword) = Keyword::named(value) {
            return Ok(Name::Keyword(keyword));
        }
        self.define(value)?;
        match self.term(value) {
            Some(term) => Ok(term.mapping.clone()),
            None => self.expand_without_term(value),
        }
    }

    /// What `value` means if it is not a term itself.
    fn expand_without_term(&mut self, value: &str) -> Result<Name, Failure> {
        if let Some((prefix, _)) = compact_iri(value) {
            self.define(prefix)?;
        }
        let term = |name: &str| self.term(name).filter(|_| name != value);
        Ok(expand_iri(value, Relative::Vocabulary, term, self.definitions.vocab.as_deref(), None))
    }
}

fn refusal(name: &str, written: &WrittenTerm, why: &str) -> Failure {
    Failure::at(written.line, format!("the term \"{name}\" {why}"))
}
