//! The values of a property under its container mapping (JSON-LD 1.1 API, 5.1.2, steps 13.5 to 13.12).

use super::active_context::{ActiveContext, Name, Relative, Term};
use super::context_processing::Scope;
use super::expanded::{Id, Item, Node, NodeId, Object, Property, Scalar, ValueKind};
use super::expansion::{Expander, Place, direction, identifier, scalar};
use super::json::Member;
use super::keyword::Keyword;
use crate::error::Failure;
use std::sync::Arc;

impl Expander<'_> {
    pub(super) fn values<'j>(
        &mut self,
        context: &ActiveContext,
        term: Option<&Term>,
        Member { key, value, .. }: &'j Member<'j>,
    ) -> Result<Vec<Item<'j>>, Failure> {
        let place = Place { key: Some(key), ..Place::default() };
        let Some(term) = term else { return self.items(context, place, value) };
        let has = |keyword| term.container.has(keyword);
        let is_map = has(Keyword::Index) || has(Keyword::Id) || has(Keyword::Type);
        let is_json = term.type_mapping == Some(Name::Keyword(Keyword::Json));
        let mut items = match value.as_object() {
            _ if is_json => vec![Item::value(value.line, Scalar::Json(value), ValueKind::Native)],
            Some(map) if has(Keyword::Language) => language_map(context, term, map)?,
            Some(map) if is_map => self.map(context, term, place, map)?,
            _ => self.items(context, Place { is_in_list: has(Keyword::List), ..place }, value)?,
        };
        // Null, and an object that stands for it, is no list.
        if has(Keyword::List) && (value.is_array() || !matches!(items[..], [] | [Item { object: Object::List(_), .. }]))
        {
            items = vec![Item::new(value.line, Object::List(items))];
        }
        if has(Keyword::Graph) && !is_map {
            items = items.into_iter().map(Item::in_graph).collect();
        }
        Ok(items)
    }

    /// An index map, an id map or a type map.
    fn map<'j>(
        &mut self,
        context: &ActiveContext,
        term: &Term,
        place: Place<'j>,
        map: &'j [Member<'j>],
    ) -> Result<Vec<Item<'j>>, Failure> {
        let has = |keyword| term.container.has(keyword);
        let outer = context.previous.as_deref().filter(|_| !has(Keyword::Index)).unwrap_or(context);
        let mut items = Vec::new();
        for member in map {
            let typed = match has(Keyword::Type) {
                true => self.contexts.scoped(outer, (outer, &member.key), Scope::Type, member.line)?,
                false => None,
            };
            let is_indexed = context.keyword(&member.key) != Some(Keyword::None);
            for mut item in
                self.items(typed.as_ref().unwrap_or(outer), Place { is_in_map: true, ..place }, &member.value)?
            {
                if has(Keyword::Graph) && !item.as_node().is_some_and(Node::is_graph_object) {
                    item = item.in_graph();
                }
                if is_indexed && (term.index.is_some() || !has(Keyword::Index)) {
                    let Object::Node(node) = &mut item.object else { return Err(member.invalid("node objects")) };
                    add_key(context, term, member, node);
                }
                items.push(item);
            }
        }
        Ok(items)
    }
}

/// Gives a node of a map what its key says of it.
fn add_key<'j>(context: &ActiveContext, term: &Term, member: &'j Member<'j>, node: &mut Node<'j>) {
    let (key, line) = (&*member.key, member.line);
    let id = |value, relative| identifier(context, value, relative).map(|text| Id { text, line });
    if let Some(index) = &term.index {
        let values = scalar(context, Some(index), Scalar::String(key), line).into_iter().collect();
        node.properties.extend(id(index, Relative::Vocabulary).map(|id| Property {
            key,
            id,
            is_reverse: false,
            values,
        }));
    } else if term.container.has(Keyword::Type) {
        node.types.extend(id(key, Relative::Either));
    } else if node.id.is_none() {
        node.id = id(key, Relative::Document).map(NodeId::Named);
    }
}

fn language_map<'j>(context: &ActiveContext, term: &Term, map: &'j [Member<'j>]) -> Result<Vec<Item<'j>>, Failure> {
    let mut items = Vec::new();
    for member in map {
        let language = (context.keyword(&member.key) != Some(Keyword::None)).then(|| Arc::from(&*member.key));
        for value in member.value.items().iter().filter(|value| !value.is_null()) {
            let text = value.as_str().ok_or_else(|| member.invalid("strings, since it is a key of a language map"))?;
            items.push(Item::value(
                value.line,
                Scalar::String(text),
                ValueKind::Tagged(language.clone(), direction(context, Some(term))),
            ));
        }
    }
    Ok(items)
}
