//! Expansion (JSON-LD 1.1 API, 5.1). What is free-floating or not well-formed is kept, for `to_rdf` to report.

use super::active_context::{ActiveContext, Name, Relative, Term};
use super::context_processing::{Processor, Scope};
use super::expanded::{Id, Item, Node, NodeId, Object, Property, Scalar, ValueKind};
use super::json::{Json, Member, Value};
use super::keyword::{Keyword, Keywords, is_reserved};
use crate::dropped::Dropped;
use crate::error::Failure;
use crate::rdf_12::Direction;
use std::borrow::Cow;
use std::sync::Arc;

pub(super) struct Expander<'a> {
    pub(super) contexts: Processor<'a>,
    dropped: &'a mut Dropped,
    /// The first context that the document gives, which names its prefixes and its base.
    outermost: Option<ActiveContext>,
}

/// Where an element stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'j> {
    /// The active property, unless that is a keyword.
    pub(super) key: Option<&'j str>,
    /// Whether it is a value in an index, id or type map, which a type's context still reaches.
    pub(super) is_in_map: bool,
    /// Whether an array here is a list.
    pub(super) is_in_list: bool,
}

/// The entries of one object, before it is known what kind of object they make.
#[derive(Default)]
struct Entries<'j> {
    keywords: Keywords,
    node: Node<'j>,
    value: Option<&'j Member<'j>>,
    /// The last entry for `@type`.
    type_entry: Option<&'j Member<'j>>,
    is_json: bool,
    language: Option<&'j str>,
    direction: Option<Direction>,
    /// Of `@list` or `@set`.
    members: Vec<Item<'j>>,
    annotations: Vec<Item<'j>>,
}

/// The contexts of an object.
#[derive(Clone, Copy)]
struct Within<'c> {
    active: &'c ActiveContext,
    /// The one from before those of its types.
    for_types: &'c ActiveContext,
}

impl<'a> Expander<'a> {
    pub(super) fn document<'j>(
        contexts: Processor<'a>,
        dropped: &'a mut Dropped,
        json: &'j Json<'j>,
    ) -> Result<(Vec<Item<'j>>, Option<ActiveContext>), Failure> {
        let initial = contexts.initial.clone();
        let mut expander = Self { contexts, dropped, outermost: None };
        let mut items = expander.items(&initial, Place::default(), json)?;
        // An object that only holds a graph stands for the default graph.
        if let [Item { object: Object::Node(node), .. }] = &mut items[..]
            && !json.is_array()
            && node.id.is_none()
            && node.is_graph_object()
        {
            items = node.graph.take().unwrap_or_default();
        }
        Ok((items, expander.outermost))
    }

    pub(super) fn items<'j>(
        &mut self,
        context: &ActiveContext,
        place: Place<'j>,
        json: &'j Json<'j>,
    ) -> Result<Vec<Item<'j>>, Failure> {
        let mut items = Vec::with_capacity(json.items().len());
        for element in json.items() {
            self.contexts.tick()?;
            match &element.value {
                Value::Null => {}
                Value::Array(_) if place.is_in_list => {
                    items.push(Item::new(element.line, Object::List(self.items(context, place, element)?)));
                }
                Value::Array(_) => items.extend(self.items(context, place, element)?),
                Value::Object(members) => self.object(context, place, (element.line, members), &mut items)?,
                _ => {
                    let scoped = self.under_key(context, context, place, element.line)?;
                    let context = scoped.as_ref().unwrap_or(context);
                    items.extend(Scalar::of(element).and_then(|value| scalar(context, place.key, value, element.line)));
                }
            }
        }
        Ok(items)
    }

    /// `active` with the property-scoped context of the place, if it has one.
    fn under_key(
        &mut self,
        active: &ActiveContext,
        defining: &ActiveContext,
        place: Place<'_>,
        line: u32,
    ) -> Result<Option<ActiveContext>, Failure> {
        place.key.map_or(Ok(None), |key| self.contexts.scoped(active, (defining, key), Scope::Property, line))
    }

    fn object<'j>(
        &mut self,
        outer: &ActiveContext,
        place: Place<'j>,
        (line, members): (u32, &'j [Member<'j>]),
        out: &mut Vec<Item<'j>>,
    ) -> Result<(), Failure> {
        let has = |keyword| members.iter().any(|member| outer.keyword(&member.key) == Some(keyword));
        let is_new_node = || !(place.is_in_map || has(Keyword::Value) || members.len() == 1 && has(Keyword::Id));
        let start = outer.previous.as_deref().filter(|_| is_new_node()).unwrap_or(outer);
        let mut context = self.under_key(start, outer, place, line)?.map_or(Cow::Borrowed(start), Cow::Owned);
        for member in members.iter().filter(|member| member.key == "@context") {
            context = Cow::Owned(self.contexts.embedded(&context, &member.value)?);
            self.outermost.get_or_insert_with(|| ActiveContext::clone(&context));
        }
        let typed = self.under_types(&context, members)?;
        let within = Within { active: typed.as_ref().unwrap_or(&context), for_types: &context };
        let mut entries = Entries::default();
        self.entries(within, place, members, &mut entries)?;
        entries.finish(line, place, out)
    }

    /// `context` with the type-scoped contexts of an object, if it has any.
    fn under_types(
        &mut self,
        context: &ActiveContext,
        members: &[Member<'_>],
    ) -> Result<Option<ActiveContext>, Failure> {
        let mut scoping = Vec::new();
        for member in members.iter().filter(|member| context.keyword(&member.key) == Some(Keyword::Type)) {
            let types = member.value.items().iter().filter_map(|item| Some((&member.key, item.as_str()?, item.line)));
            scoping.extend(types.filter(|(_, name, _)| context.term(name).is_some_and(|term| term.context.is_some())));
        }
        scoping.sort_unstable();
        scoping.into_iter().try_fold(None, |typed: Option<ActiveContext>, (_, name, line)| {
            self.contexts.scoped(typed.as_ref().unwrap_or(context), (context, name), Scope::Type, line)
        })
    }

    fn entries<'j>(
        &mut self,
        within: Within<'_>,
        place: Place<'j>,
        members: &'j [Member<'j>],
        entries: &mut Entries<'j>,
    ) -> Result<(), Failure> {
        for member in members {
            match within.active.expand(&member.key, Relative::Vocabulary) {
                Name::Null | Name::Keyword(Keyword::Context) => {}
                Name::Keyword(keyword) => self.keyword(within, place, keyword, member, entries)?,
                Name::Id(iri) => entries.node.properties.extend(self.property(within.active, member, iri, false)?),
            }
        }
        Ok(())
    }

    fn property<'j>(
        &mut self,
        context: &ActiveContext,
        member: &'j Member<'j>,
        iri: Arc<str>,
        is_in_reverse: bool,
    ) -> Result<Option<Property<'j>>, Failure> {
        let key = &*member.key;
        if !iri.contains(':') {
            self.undefined(member);
            return Ok(None);
        }
        let term = context.term(key);
        let values = self.values(context, term, member)?;
        let is_reverse = is_in_reverse != term.is_some_and(|term| term.is_reverse);
        if let Some(value) = values.iter().find(|value| is_reverse && value.as_node().is_none()) {
            return Err(Failure::at(
                value.line,
                format!("\"{key}\" is a reverse property, so its values must be nodes"),
            ));
        }
        Ok(Some(Property { key, id: Id { text: iri, line: member.line }, is_reverse, values }))
    }

    fn undefined(&mut self, Member { key, line, value }: &Member<'_>) {
        if value.items().iter().all(Json::is_null) {
            return;
        }
        let (why, fix) = match is_reserved(key) {
            true => ("is no keyword of JSON-LD", "correct its spelling, or remove it"),
            false => ("is defined by no context", "define it in @context, or map it to null there if it is not data"),
        };
        self.dropped.add(*line, key, fix, format_args!("the key \"{key}\" {why}, so its value is left out"));
    }

    fn keyword<'j>(
        &mut self,
        within: Within<'_>,
        place: Place<'j>,
        keyword: Keyword,
        member: &'j Member<'j>,
        entries: &mut Entries<'j>,
    ) -> Result<(), Failure> {
        let (context, value) = (within.active, &member.value);
        if keyword == Keyword::Nest {
            return self.nest(within, place, member, entries);
        }
        if !entries.keywords.insert(keyword) && !matches!(keyword, Keyword::Type | Keyword::Included) {
            return Err(Failure::at(
                member.line,
                format!("colliding keywords: the object has \"{}\" twice", member.key),
            ));
        }
        match keyword {
            Keyword::Id => entries.node.id = Some(self.id(context, member)?),
            Keyword::Type => entries.types(within.for_types, member)?,
            Keyword::Graph => entries.node.graph = Some(self.items(context, Place::default(), value)?),
            Keyword::Included => entries.node.included.extend(self.nodes(context, member)?),
            Keyword::Annotation => entries.annotations = self.nodes(context, member)?,
            Keyword::Value => entries.value = Some(member),
            Keyword::Language => entries.language = Some(member.string()?),
            Keyword::Direction => entries.direction = member.direction()?,
            Keyword::Index => _ = member.string()?,
            Keyword::List | Keyword::Set => {
                let is_in_list = keyword == Keyword::List || place.is_in_list;
                entries.members = self.items(context, Place { key: place.key, is_in_map: false, is_in_list }, value)?;
            }
            Keyword::Reverse => self.reverse(context, member, &mut entries.node)?,
            _ => {
                let message = format_args!("\"{}\" means nothing outside a context, so it is left out", member.key);
                self.dropped.add(member.line, &member.key, "move it into @context, or remove it", message);
            }
        }
        Ok(())
    }

    fn id<'j>(&mut self, context: &ActiveContext, member: &'j Member<'j>) -> Result<NodeId<'j>, Failure> {
        if member.value.as_object().is_some() {
            let embedded = self.nodes(context, member)?.pop().ok_or_else(|| member.invalid("a string"))?;
            return Ok(NodeId::Embedded(embedded.into()));
        }
        let text = identifier(context, member.string()?, Relative::Document).ok_or_else(|| member.invalid("an IRI"))?;
        Ok(NodeId::Named(Id { text, line: member.value.line }))
    }

    fn nodes<'j>(&mut self, context: &ActiveContext, member: &'j Member<'j>) -> Result<Vec<Item<'j>>, Failure> {
        let items = self.items(context, Place::default(), &member.value)?;
        if items.iter().all(|item| item.as_node().is_some()) { Ok(items) } else { Err(member.invalid("node objects")) }
    }

    fn reverse<'j>(&mut self, outer: &ActiveContext, map: &'j Member<'j>, node: &mut Node<'j>) -> Result<(), Failure> {
        let members = map.value.as_object().ok_or_else(|| map.invalid("an object"))?;
        let outer = outer.previous.as_deref().unwrap_or(outer);
        let own = map.value.get("@context").map(|local| self.contexts.embedded(outer, local)).transpose()?;
        let context = own.as_ref().unwrap_or(outer);
        for member in members {
            match context.expand(&member.key, Relative::Vocabulary) {
                Name::Null | Name::Keyword(Keyword::Context) => {}
                Name::Keyword(_) => return Err(map.invalid("an object without keywords")),
                Name::Id(iri) => node.properties.extend(self.property(context, member, iri, true)?),
            }
        }
        Ok(())
    }

    fn nest<'j>(
        &mut self,
        within: Within<'_>,
        place: Place<'j>,
        member: &'j Member<'j>,
        entries: &mut Entries<'j>,
    ) -> Result<(), Failure> {
        let scoped = self.contexts.scoped(within.active, (within.active, &member.key), Scope::Property, member.line)?;
        let active = scoped.as_ref().unwrap_or(within.active);
        for nested in member.value.items() {
            let is_value = |member: &Member<'_>| active.keyword(&member.key) == Some(Keyword::Value);
            let members = nested.as_object().filter(|members| !members.iter().any(is_value));
            let members = members.ok_or_else(|| member.invalid("objects that have no @value"))?;
            if let Some(ignored) = nested.get("@context") {
                let message = format_args!("a @context directly under \"{}\" is not applied", member.key);
                self.dropped.add(ignored.line, &member.key, "move it to the object around it", message);
            }
            self.entries(Within { active, ..within }, place, members, entries)?;
        }
        Ok(())
    }
}

impl<'j> Entries<'j> {
    fn types(&mut self, context: &ActiveContext, member: &'j Member<'j>) -> Result<(), Failure> {
        self.type_entry = Some(member);
        for item in member.value.items() {
            let name = item.as_str().ok_or_else(|| member.invalid("a string, or an array of strings"))?;
            self.is_json = context.keyword(name) == Some(Keyword::Json);
            self.node
                .types
                .extend(identifier(context, name, Relative::Either).map(|text| Id { text, line: item.line }));
        }
        Ok(())
    }

    fn finish(mut self, line: u32, place: Place<'_>, out: &mut Vec<Item<'j>>) -> Result<(), Failure> {
        use Keyword::{Annotation, Direction, Index, Language, List, Set, Type};
        let (keywords, annotations) = (self.keywords, std::mem::take(&mut self.annotations).into());
        let has_only = |allowed: &[Keyword]| keywords.are_among(allowed) && self.node.properties.is_empty();
        let item = if let Some(member) = self.value {
            if !has_only(&[Keyword::Value, Index, Annotation, Type])
                && !has_only(&[Keyword::Value, Index, Annotation, Language, Direction])
            {
                let message = "invalid value object: beside @value it takes either @type, or @language and @direction";
                return Err(Failure::at(line, message));
            }
            let Some((value, kind)) = self.literal(member)? else { return Ok(()) };
            Item::value(member.value.line, value, kind)
        } else if keywords.has(List) || keywords.has(Set) {
            if !has_only(&[List, Index, Annotation]) && !has_only(&[Set, Index]) {
                return Err(Failure::at(line, "invalid set or list object: beside @set or @list it takes only @index"));
            }
            if keywords.has(Set) && !place.is_in_list {
                out.append(&mut self.members);
                return Ok(());
            }
            Item::new(line, Object::List(self.members))
        } else if keywords.has(Language) && has_only(&[Language]) {
            return Ok(());
        } else {
            Item::node(line, self.node)
        };
        out.push(Item { annotations, ..item });
        Ok(())
    }

    /// `None` for a null value.
    fn literal(&mut self, member: &'j Member<'j>) -> Result<Option<(Scalar<'j>, ValueKind)>, Failure> {
        if let Some(entry) = self.type_entry.filter(|entry| entry.value.is_array() || self.node.types.len() > 1) {
            return Err(entry.invalid("one IRI, since the object has a @value"));
        }
        let value = match Scalar::of(&member.value) {
            _ if self.is_json => return Ok(Some((Scalar::Json(&member.value), ValueKind::Native))),
            Some(value) => value,
            None if member.value.is_null() => return Ok(None),
            None => return Err(member.invalid("a string, a number, a boolean or null")),
        };
        let kind = match (value, self.node.types.pop()) {
            (_, Some(datatype)) => ValueKind::Typed(datatype.text),
            (Scalar::String(_), None) => ValueKind::Tagged(self.language.map(Arc::from), self.direction),
            _ if self.language.is_some() => return Err(member.invalid("a string, since it has a @language")),
            _ => ValueKind::Native,
        };
        Ok(Some((value, kind)))
    }
}

/// `None` for a term that is mapped to null. A keyword is kept as it was written, to be reported as no IRI.
pub(super) fn identifier(context: &ActiveContext, value: &str, relative: Relative) -> Option<Arc<str>> {
    match context.expand(value, relative) {
        Name::Id(text) => Some(text),
        Name::Keyword(_) => Some(value.into()),
        Name::Null => None,
    }
}

/// Value Expansion (5.3).
pub(super) fn scalar<'j>(context: &ActiveContext, key: Option<&str>, value: Scalar<'j>, line: u32) -> Option<Item<'j>> {
    let term = key.and_then(|key| context.term(key));
    let reference = |text, relative| Some(Item::reference(line, identifier(context, text, relative)?));
    let kind = match (term.and_then(|term| term.type_mapping.as_ref()), value) {
        (Some(Name::Keyword(Keyword::Id)), Scalar::String(text)) => return reference(text, Relative::Document),
        (Some(Name::Keyword(Keyword::Vocab)), Scalar::String(text)) => return reference(text, Relative::Either),
        (Some(Name::Id(datatype)), _) => ValueKind::Typed(Arc::clone(datatype)),
        (_, Scalar::String(_)) => {
            let language = term.and_then(|term| term.language.as_ref()).unwrap_or(&context.definitions.language);
            ValueKind::Tagged(language.clone(), direction(context, term))
        }
        _ => ValueKind::Native,
    };
    Some(Item::value(line, value, kind))
}

pub(super) fn direction(context: &ActiveContext, term: Option<&Term>) -> Option<Direction> {
    term.and_then(|term| term.direction).unwrap_or(context.definitions.direction)
}
