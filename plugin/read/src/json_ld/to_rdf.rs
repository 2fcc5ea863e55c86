//! Deserialize JSON-LD to RDF (JSON-LD 1.1 API, 8.1), straight from the expanded form.

use super::canonical::{self, Number};
use super::expanded::{Id, Item, Node, NodeId, Object, Property, Scalar, ValueKind, ValueObject};
use crate::document::Document;
use crate::dropped::Dropped;
use crate::error::Failure;
use crate::iri::is_absolute;
use crate::rdf_12::{self, Direction, NEEDS_FEATURE, REIFIES};
use oxrdf::Literal;
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{TermId, Triple};
use std::borrow::Cow;

const RDF_JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";

pub(super) fn deserialize(
    document: &mut Document<'_>,
    dropped: &mut Dropped,
    items: &[Item<'_>],
) -> Result<(), Failure> {
    Output { document, dropped, target: Target::Graph(None) }.graph(items)
}

/// Where triples go.
enum Target {
    Graph(Option<TermId>),
    /// A graph whose name is no IRI, which has been reported.
    Nowhere,
    /// An embedded node, which asserts nothing.
    Embedded(Vec<Triple>),
}

/// A term is `None` if it is not well-formed. That is reported once, and takes its triples with it.
struct Output<'a, 'd> {
    document: &'a mut Document<'d>,
    dropped: &'a mut Dropped,
    target: Target,
}

impl Output<'_, '_> {
    fn graph(&mut self, items: &[Item<'_>]) -> Result<(), Failure> {
        for item in items {
            if let Some(node) = item.as_node() {
                let subject = self.subject(node, "@id")?;
                self.describe(subject, node)?;
                self.annotate(None, item)?;
            } else {
                let message = format_args!("this value or list belongs to no property, so it is left out");
                self.dropped.add(item.line, "@graph", "make it the value of a property of a node", message);
            }
        }
        Ok(())
    }

    fn within(&mut self, target: Target, items: &[Item<'_>]) -> Result<Target, Failure> {
        let outer = std::mem::replace(&mut self.target, target);
        self.graph(items)?;
        Ok(std::mem::replace(&mut self.target, outer))
    }

    fn push(&mut self, parts: [Option<TermId>; 3], line: u32) -> Option<Triple> {
        let triple = Triple::new(parts[0]?, parts[1]?, parts[2]?);
        match &mut self.target {
            Target::Graph(name) => self.document.graph.push_in(*name, triple, line),
            Target::Nowhere => {}
            Target::Embedded(triples) => triples.push(triple),
        }
        Some(triple)
    }

    fn subject(&mut self, node: &Node<'_>, key: &str) -> Result<Option<TermId>, Failure> {
        self.document.step()?;
        Ok(match &node.id {
            None => Some(self.document.graph.terms.fresh_blank()),
            Some(NodeId::Named(id)) => self.resource(id, key),
            Some(NodeId::Embedded(item)) => {
                match self.within(Target::Embedded(Vec::new()), std::slice::from_ref(item))? {
                    Target::Embedded(triples) if triples.len() == 1 => {
                        let reifier = Some(self.document.graph.terms.fresh_blank());
                        self.reify(reifier, triples[0], item.line).and(reifier)
                    }
                    _ => {
                        let message =
                            format_args!("this embedded node is not one triple, so what is said of it is left out");
                        self.dropped.add(item.line, "@id", "give it one property with one value", message);
                        None
                    }
                }
            }
        })
    }

    /// In an embedded node the triple term stands apart, so that the node still is one triple.
    fn reify(&mut self, reifier: Option<TermId>, triple: Triple, line: u32) -> Option<()> {
        let terms = &mut self.document.graph.terms;
        let Some(term) = rdf_12::triple_term(terms, triple) else {
            let message = format_args!("this is said of a triple, which needs RDF 1.2, so it is left out");
            self.dropped.add(line, "@annotation", NEEDS_FEATURE, message);
            return None;
        };
        let reifies = terms.intern_iri(REIFIES);
        match self.target {
            Target::Embedded(_) => self.document.graph.push(Triple::new(reifier?, reifies, term), line),
            _ => _ = self.push([reifier, Some(reifies), Some(term)], line),
        }
        Some(())
    }

    fn annotate(&mut self, triple: Option<Triple>, item: &Item<'_>) -> Result<(), Failure> {
        for (line, node) in item.annotations.iter().filter_map(|item| Some((item.line, item.as_node()?))) {
            if let Some(triple) = triple {
                let reifier = self.subject(node, "@annotation")?;
                if self.reify(reifier, triple, line).is_some() {
                    self.describe(reifier, node)?;
                }
            } else {
                let message = format_args!("this @annotation belongs to no triple, so it is left out");
                self.dropped.add(line, "@annotation", "put it in the value of a property", message);
            }
        }
        Ok(())
    }

    fn describe(&mut self, subject: Option<TermId>, node: &Node<'_>) -> Result<(), Failure> {
        for class in &node.types {
            let object = self.resource(class, "@type");
            self.push([subject, Some(rdf::TYPE), object], class.line);
        }
        for property in &node.properties {
            let predicate = self.predicate(property);
            for item in &property.values {
                let triple = self.link([subject, predicate], property.is_reverse, property.key, item)?;
                self.annotate(triple, item)?;
            }
        }
        if let Some(items) = &node.graph {
            self.within(subject.map_or(Target::Nowhere, |name| Target::Graph(Some(name))), items)?;
        }
        self.graph(&node.included)
    }

    /// The triple to `item`, followed by those that describe it.
    fn link(
        &mut self,
        [subject, predicate]: [Option<TermId>; 2],
        is_reverse: bool,
        key: &str,
        item: &Item<'_>,
    ) -> Result<Option<Triple>, Failure> {
        match &item.object {
            Object::Value(value) => {
                self.document.step()?;
                let object = self.literal(value, key, item.line);
                Ok(self.push([subject, predicate, object], item.line))
            }
            Object::Node(node) => {
                let object = self.subject(node, key)?;
                let parts = if is_reverse { [object, predicate, subject] } else { [subject, predicate, object] };
                let triple = self.push(parts, item.line);
                self.describe(object, node).map(|()| triple)
            }
            Object::List(members) => {
                // The nodes in a list that is lost are still described.
                let is_kept = subject.and(predicate).is_some();
                let cell = |this: &mut Self, position: usize| match position < members.len() {
                    true => is_kept.then(|| this.document.graph.terms.fresh_blank()),
                    false => Some(rdf::NIL),
                };
                let mut current = cell(self, 0);
                let triple = self.push([subject, predicate, current], item.line);
                for (position, member) in members.iter().enumerate() {
                    self.link([current, Some(rdf::FIRST)], false, key, member)?;
                    self.annotate(None, member)?;
                    let rest = cell(self, position + 1);
                    self.push([current, Some(rdf::REST), rest], member.line);
                    current = rest;
                }
                Ok(triple)
            }
        }
    }

    fn predicate(&mut self, Property { key, id, values, .. }: &Property<'_>) -> Option<TermId> {
        let predicate = self.document.checked_iri(&id.text);
        if predicate.is_none() && !values.is_empty() {
            let what = if id.text.starts_with("_:") { "a blank node" } else { "no valid IRI" };
            let message =
                format_args!("the key \"{key}\" stands for <{}>, which is {what}, so it is left out", id.text);
            self.dropped.add(id.line, key, "map the key to an absolute IRI in @context", message);
        }
        predicate
    }

    fn resource(&mut self, id: &Id, key: &str) -> Option<TermId> {
        match id.text.strip_prefix("_:") {
            // A file that is read in parts keeps its labels, so they have to be ones that every syntax takes.
            Some(label) => Some(self.document.blank(&plain_label(label))),
            None => self.iri(&id.text, key, id.line),
        }
    }

    fn iri(&mut self, text: &str, key: &str, line: u32) -> Option<TermId> {
        let iri = self.document.checked_iri(text);
        if iri.is_none() {
            let (what, fix) = match is_absolute(text) || oxiri::IriRef::parse(text).is_err() {
                true => ("not a valid IRI", "write a valid IRI; a space is %20"),
                false => ("not an absolute IRI", "write an absolute IRI, or give the context a @base"),
            };
            self.dropped.add(line, key, fix, format_args!("<{text}> is {what}, so the triples with it are left out"));
        }
        iri
    }

    fn literal(&mut self, ValueObject { value, kind }: &ValueObject<'_>, key: &str, line: u32) -> Option<TermId> {
        let datatype = match (kind, value) {
            (ValueKind::Tagged(language, direction), Scalar::String(text)) => {
                return self.string(text, language.as_deref(), *direction, key, line);
            }
            (ValueKind::Typed(datatype), _) => Some(self.iri(datatype, key, line)?),
            _ => None,
        };
        if matches!(datatype, Some(rdf::LANG_STRING)) {
            let message = format_args!("a value of the type rdf:langString has no language, so it is left out");
            self.dropped.add(line, key, "give it a @language in place of its @type", message);
            return None;
        }
        let terms = &mut self.document.graph.terms;
        let (lexical_form, native): (Cow<'_, str>, _) = match value {
            Scalar::String(text) => ((*text).into(), xsd::STRING),
            Scalar::Boolean(truth) => (truth.to_string().into(), xsd::BOOLEAN),
            Scalar::Number(number) => match canonical::number(number, datatype == Some(xsd::DOUBLE)) {
                Number::Integer(text) => (text.into(), xsd::INTEGER),
                Number::Double(text) => (text.into(), xsd::DOUBLE),
            },
            Scalar::Json(json) => (canonical::json(json).into(), terms.intern_iri(RDF_JSON)),
        };
        Some(terms.intern_literal(&lexical_form, datatype.unwrap_or(native)))
    }

    fn string(
        &mut self,
        text: &str,
        language: Option<&str>,
        direction: Option<Direction>,
        key: &str,
        line: u32,
    ) -> Option<TermId> {
        let terms = &mut self.document.graph.terms;
        let Ok(tagged) = language.map(|language| Literal::new_language_tagged_literal(text, language)).transpose()
        else {
            let message = format_args!("\"{}\" is not a language tag, so its value is left out", language?);
            self.dropped.add(line, key, "write a BCP 47 tag, such as en or en-GB", message);
            return None;
        };
        if let Some(direction) = direction {
            let language = tagged.as_ref().and_then(Literal::language);
            if let Some(string) =
                language.and_then(|language| rdf_12::directional_string(terms, text, language, direction))
            {
                return Some(string);
            }
            let fix = if language.is_some() { NEEDS_FEATURE } else { "give it a @language too" };
            self.dropped.add(line, "@direction", fix, format_args!("this string is read without its @direction"));
        }
        Some(match &tagged {
            Some(literal) => terms.intern(literal),
            None => terms.intern_literal(text, xsd::STRING),
        })
    }
}

fn plain_label(label: &str) -> String {
    let mut plain = String::from("j");
    for byte in label.bytes() {
        match byte.is_ascii_alphanumeric() {
            true => plain.push(byte.into()),
            false => plain.push_str(&format!("_{byte:02x}")),
        }
    }
    plain
}
