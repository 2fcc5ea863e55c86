//! Contexts as they are written (JSON-LD 1.1, 9.15), checked for all that does not depend on where they are used.

use super::canonical;
use super::json::{Json, Member, Value};
use super::keyword::{Keyword, Keywords, is_reserved};
use crate::error::Failure;
use crate::iri::is_absolute;
use crate::rdf_12::Direction;
use foldhash::HashMap;
use oxiri::Iri;
use std::sync::Arc;

/// An entry that may be missing, null or a value.
pub(super) type Nullable<T> = Option<Option<T>>;

pub(super) struct LocalContext {
    pub(super) entries: Vec<(u32, Entry)>,
    pub(super) propagate: Option<bool>,
    /// Its canonical JSON, by which contexts are compared.
    pub(super) text: String,
    /// The URL of its file, if it names another context by a relative reference.
    pub(super) relative_to: Option<String>,
}

pub(super) enum Entry {
    Null,
    /// An absolute URL.
    Remote(String),
    Definition(Arc<ContextDefinition>),
}

#[derive(Clone, Default)]
pub(super) struct ContextDefinition {
    pub(super) line: u32,
    pub(super) import: Option<String>,
    pub(super) base: Nullable<String>,
    pub(super) vocab: Nullable<String>,
    pub(super) language: Nullable<Arc<str>>,
    pub(super) direction: Nullable<Direction>,
    pub(super) protected: Option<bool>,
    pub(super) terms: HashMap<Arc<str>, WrittenTerm>,
}

#[derive(Clone, Default)]
pub(super) struct WrittenTerm {
    pub(super) line: u32,
    /// Whether it is a string and no map.
    pub(super) is_simple: bool,
    /// The value of `@id`, or of `@reverse`.
    pub(super) id: Nullable<String>,
    pub(super) is_reverse: bool,
    pub(super) type_mapping: Option<String>,
    pub(super) container: Keywords,
    pub(super) index: Option<Arc<str>>,
    pub(super) context: Option<Arc<LocalContext>>,
    pub(super) language: Nullable<Arc<str>>,
    pub(super) direction: Nullable<Direction>,
    pub(super) nest: Option<Arc<str>>,
    pub(super) prefix: Option<bool>,
    pub(super) protected: Option<bool>,
}

impl LocalContext {
    /// `url` is that of the file which holds it.
    pub(super) fn parse(json: &Json<'_>, url: &str) -> Result<Self, Failure> {
        let entry = |item: &Json<'_>| match &item.value {
            Value::Null => Ok(Entry::Null),
            Value::String(reference) => resolve(reference, url, item.line).map(Entry::Remote),
            Value::Object(members) => Ok(Entry::Definition(ContextDefinition::parse(members, item.line, url)?.into())),
            _ => Err(Failure::at(item.line, "invalid local context: a context is an object, an IRI or null")),
        };
        let entries = json.items().iter().map(|item| Ok((item.line, entry(item)?))).collect::<Result<_, Failure>>()?;
        let propagate = json.get("@propagate").and_then(Json::as_bool);
        let relative_to = names_a_neighbour(json).then(|| url.to_owned());
        Ok(Self { entries, propagate, text: canonical::json(json), relative_to })
    }
}

fn names_a_neighbour(context: &Json<'_>) -> bool {
    let is_relative = |json: &Json<'_>| json.as_str().is_some_and(|reference| !is_absolute(reference));
    let scopes_one = |term: &Member<'_>| term.value.get("@context").is_some_and(names_a_neighbour);
    context.items().iter().any(|item| {
        is_relative(item.get("@import").unwrap_or(item)) || item.as_object().unwrap_or_default().iter().any(scopes_one)
    })
}

fn resolve(reference: &str, url: &str, line: u32) -> Result<String, Failure> {
    let resolved = Iri::parse_unchecked(url).resolve(reference);
    resolved.map(Iri::into_inner).map_err(|e| Failure::at(line, format!("\"{reference}\" is no IRI of a context: {e}")))
}

impl ContextDefinition {
    fn parse(members: &[Member<'_>], line: u32, url: &str) -> Result<Self, Failure> {
        let mut definition = Self { line, ..Self::default() };
        for member in members {
            match Keyword::named(&member.key) {
                Some(Keyword::Version) => match &member.value.value {
                    Value::Number(number) if number.parse() == Ok(1.1) => {}
                    _ => return Err(member.invalid("the number 1.1")),
                },
                Some(Keyword::Import) => definition.import = Some(resolve(member.string()?, url, member.line)?),
                Some(Keyword::Base) => definition.base = Some(member.nullable()?),
                Some(Keyword::Vocab) => definition.vocab = Some(member.nullable()?),
                Some(Keyword::Language) => definition.language = Some(member.nullable()?),
                Some(Keyword::Direction) => definition.direction = Some(member.direction()?),
                Some(Keyword::Propagate) => _ = member.boolean()?,
                Some(Keyword::Protected) => definition.protected = Some(member.boolean()?),
                Some(Keyword::Type) if only_makes_a_set(&member.value) => {
                    definition.terms.insert("@type".into(), WrittenTerm::parse(member, url)?);
                }
                Some(Keyword::Annotation) => {}
                Some(_) => return Err(Failure::at(member.line, format!("keyword redefinition: {}", member.key))),
                None if is_reserved(&member.key) => {}
                None if member.key.is_empty() => {
                    return Err(Failure::at(member.line, "invalid term definition: a term may not be empty"));
                }
                None => _ = definition.terms.insert(member.key.as_ref().into(), WrittenTerm::parse(member, url)?),
            }
        }
        Ok(definition)
    }

    /// This definition on top of the one that it imports.
    pub(super) fn merged_into(&self, imported: &Self) -> Self {
        let borrowed = |(name, term): (&Arc<str>, &WrittenTerm)| {
            (Arc::clone(name), WrittenTerm { line: self.line, ..term.clone() })
        };
        let own = self.clone();
        Self {
            line: own.line,
            import: None,
            base: own.base.or_else(|| imported.base.clone()),
            vocab: own.vocab.or_else(|| imported.vocab.clone()),
            language: own.language.or_else(|| imported.language.clone()),
            direction: own.direction.or(imported.direction),
            protected: own.protected.or(imported.protected),
            terms: imported.terms.iter().map(borrowed).chain(own.terms).collect(),
        }
    }
}

/// All that a context may say of `@type`.
fn only_makes_a_set(json: &Json<'_>) -> bool {
    let is_allowed = |member: &Member<'_>| {
        member.key == "@protected" || member.key == "@container" && member.value.as_str() == Some("@set")
    };
    json.as_object().is_some_and(|members| !members.is_empty() && members.iter().all(is_allowed))
}

impl WrittenTerm {
    fn parse(written: &Member<'_>, url: &str) -> Result<Self, Failure> {
        let mut term = Self { line: written.line, ..Self::default() };
        let members = match &written.value.value {
            Value::Null => return Ok(Self { id: Some(None), ..term }),
            Value::String(id) => return Ok(Self { id: Some(Some(id.to_string())), is_simple: true, ..term }),
            Value::Object(members) => members,
            _ => return Err(written.invalid("an IRI, an object or null")),
        };
        let refuse = |why: &str| Err(Failure::at(written.line, format!("the term \"{}\" {why}", written.key)));
        for member in members {
            match Keyword::named(&member.key) {
                Some(Keyword::Id) => term.id = Some(member.nullable()?),
                Some(Keyword::Reverse) => (term.id, term.is_reverse) = (Some(Some(member.string()?.to_owned())), true),
                Some(Keyword::Type) => term.type_mapping = Some(member.string()?.to_owned()),
                Some(Keyword::Container) => term.container = member.container()?,
                Some(Keyword::Index) => term.index = Some(member.string()?.into()),
                Some(Keyword::Context) => term.context = Some(LocalContext::parse(&member.value, url)?.into()),
                Some(Keyword::Language) => term.language = Some(member.nullable()?),
                Some(Keyword::Direction) => term.direction = Some(member.direction()?),
                Some(Keyword::Nest) => term.nest = Some(member.string()?.into()),
                Some(Keyword::Prefix) => term.prefix = Some(member.boolean()?),
                Some(Keyword::Protected) => term.protected = Some(member.boolean()?),
                _ => return refuse(&format!("has the key \"{}\", which no term definition takes", member.key)),
            }
        }
        if term.is_reverse && (written.value.get("@id").is_some() || term.nest.is_some()) {
            return refuse("is a reverse property, and so takes neither @id nor @nest");
        }
        if term.is_reverse && !term.container.are_among(&[Keyword::Set, Keyword::Index]) {
            return refuse("is a reverse property, whose container can only be @set or @index");
        }
        if term.index.is_some() && !term.container.has(Keyword::Index) {
            return refuse("has an @index, but its container is not @index");
        }
        if term.nest.as_deref().and_then(Keyword::named).is_some_and(|keyword| keyword != Keyword::Nest) {
            return refuse("is nested under a keyword other than @nest");
        }
        if term.prefix.is_some() && written.key.contains([':', '/']) {
            return refuse("has a colon or a slash, and so takes no @prefix");
        }
        Ok(term)
    }
}

impl Member<'_> {
    pub(super) fn invalid(&self, expected: &str) -> Failure {
        Failure::at(self.value.line, format!("the value of \"{}\" must be {expected}", self.key))
    }

    pub(super) fn string(&self) -> Result<&str, Failure> {
        self.value.as_str().ok_or_else(|| self.invalid("a string"))
    }

    pub(super) fn direction(&self) -> Result<Option<Direction>, Failure> {
        let direction = self.value.as_str().and_then(Direction::named);
        if direction.is_some() || self.value.is_null() {
            Ok(direction)
        } else {
            Err(self.invalid("\"ltr\" or \"rtl\""))
        }
    }

    fn nullable<T: for<'a> From<&'a str>>(&self) -> Result<Option<T>, Failure> {
        if self.value.is_null() { Ok(None) } else { Ok(Some(self.string()?.into())) }
    }

    fn boolean(&self) -> Result<bool, Failure> {
        self.value.as_bool().ok_or_else(|| self.invalid("true or false"))
    }

    fn container(&self) -> Result<Keywords, Failure> {
        use Keyword::{Graph, Id, Index, Language, List, Set, Type};
        const MIXES: [&[Keyword]; 5] =
            [&[List], &[Set, Language], &[Set, Type], &[Set, Graph, Id], &[Set, Graph, Index]];
        let invalid = || self.invalid("@list, @set, @language, @type, @id, @index or @graph, or a mix that is allowed");
        let mut container = Keywords::default();
        for item in self.value.items().iter().filter(|_| !self.value.is_null()) {
            container.insert(item.as_str().and_then(Keyword::named).ok_or_else(invalid)?);
        }
        if MIXES.iter().any(|mix| container.are_among(mix)) { Ok(container) } else { Err(invalid()) }
    }
}
