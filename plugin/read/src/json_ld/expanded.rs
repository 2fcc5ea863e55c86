//! The expanded form of a document (JSON-LD 1.1, 5.1), with its lines.

use super::json::{Json, Value};
use crate::rdf_12::Direction;
use std::sync::Arc;

/// What should be an IRI or a blank node identifier.
pub(super) struct Id {
    pub(super) text: Arc<str>,
    pub(super) line: u32,
}

pub(super) struct Item<'j> {
    pub(super) line: u32,
    pub(super) object: Object<'j>,
    /// JSON-LD-star: the nodes that describe the triple which this is the value of.
    pub(super) annotations: Box<[Item<'j>]>,
}

pub(super) enum Object<'j> {
    Node(Box<Node<'j>>),
    Value(ValueObject<'j>),
    List(Vec<Item<'j>>),
}

#[derive(Default)]
pub(super) struct Node<'j> {
    pub(super) id: Option<NodeId<'j>>,
    pub(super) types: Vec<Id>,
    pub(super) properties: Vec<Property<'j>>,
    pub(super) graph: Option<Vec<Item<'j>>>,
    pub(super) included: Vec<Item<'j>>,
}

pub(super) enum NodeId<'j> {
    Named(Id),
    /// JSON-LD-star: the node stands for the one triple that this says.
    Embedded(Box<Item<'j>>),
}

pub(super) struct Property<'j> {
    /// As it was written.
    pub(super) key: &'j str,
    pub(super) id: Id,
    pub(super) is_reverse: bool,
    pub(super) values: Vec<Item<'j>>,
}

pub(super) struct ValueObject<'j> {
    pub(super) value: Scalar<'j>,
    pub(super) kind: ValueKind,
}

#[derive(Clone, Copy)]
pub(super) enum Scalar<'j> {
    String(&'j str),
    Number(&'j str),
    Boolean(bool),
    /// A JSON literal.
    Json(&'j Json<'j>),
}

impl<'j> Scalar<'j> {
    pub(super) fn of(json: &'j Json<'j>) -> Option<Self> {
        match &json.value {
            Value::String(text) => Some(Self::String(text)),
            Value::Number(number) => Some(Self::Number(number)),
            Value::Boolean(truth) => Some(Self::Boolean(*truth)),
            Value::Null | Value::Array(_) | Value::Object(_) => None,
        }
    }
}

pub(super) enum ValueKind {
    /// Its datatype is that of its JSON type.
    Native,
    Typed(Arc<str>),
    Tagged(Option<Arc<str>>, Option<Direction>),
}

impl<'j> Item<'j> {
    pub(super) fn new(line: u32, object: Object<'j>) -> Self {
        Self { line, object, annotations: Box::default() }
    }

    pub(super) fn node(line: u32, node: Node<'j>) -> Self {
        Self::new(line, Object::Node(node.into()))
    }

    pub(super) fn reference(line: u32, text: Arc<str>) -> Self {
        Self::node(line, Node { id: Some(NodeId::Named(Id { text, line })), ..Node::default() })
    }

    pub(super) fn value(line: u32, value: Scalar<'j>, kind: ValueKind) -> Self {
        Self::new(line, Object::Value(ValueObject { value, kind }))
    }

    /// A graph object that holds this item.
    pub(super) fn in_graph(self) -> Self {
        Self::node(self.line, Node { graph: Some(vec![self]), ..Node::default() })
    }

    pub(super) fn as_node(&self) -> Option<&Node<'j>> {
        if let Object::Node(node) = &self.object { Some(node) } else { None }
    }
}

impl Node<'_> {
    pub(super) fn is_graph_object(&self) -> bool {
        self.graph.is_some() && self.types.is_empty() && self.properties.is_empty() && self.included.is_empty()
    }
}
