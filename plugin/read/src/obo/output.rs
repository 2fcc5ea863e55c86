//! From OBO's identifiers to IRIs, and from its parts to triples.

use super::clause::Clause;
use super::error::OboError;
use super::frame::{Frame, Kind};
use crate::document::Document;
use crate::dropped::Dropped;
use crate::iri;
use foldhash::HashMap;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Triple};
use std::collections::BTreeMap;

pub(super) const OBO: &str = "http://purl.obolibrary.org/obo/";
pub(super) const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// What is said of an axiom.
pub(super) struct Annotation {
    pub(super) property: TermId,
    pub(super) value: TermId,
    /// The description of a cross-reference.
    pub(super) label: Option<TermId>,
}

pub(super) struct Output<'a, 'b> {
    pub(super) document: &'a mut Document<'b>,
    pub(super) line: u32,
    /// The ontology's short name, which identifiers without a prefix are under.
    pub(super) ontology: &'a str,
    pub(super) default_namespace: Option<&'a str>,
    spaces: HashMap<&'a str, &'a str>,
    /// A relation such as `part_of` stands for the prefixed identifier in its `xref`.
    shorthands: HashMap<&'a str, &'a str>,
    /// The relations that make annotations.
    pub(super) metadata: Vec<&'a str>,
    /// The relations that point at a class itself, and not at its members.
    pub(super) class_level: Vec<&'a str>,
    /// What is to be said of the axiom that is being read.
    pub(super) pending: Vec<Annotation>,
    /// The last triple of the clause that is being read.
    pub(super) last: Option<Triple>,
    pub(super) dropped: Dropped,
    /// The properties of annotations, each with its first line, or with none if it has a frame.
    annotations: BTreeMap<TermId, Option<u32>>,
}

impl<'a, 'b> Output<'a, 'b> {
    pub(super) fn new(document: &'a mut Document<'b>, frames: &'a [Frame<'a>]) -> Self {
        let pair = |clause: &'a Clause<'a>| clause.word(0).ok().zip(clause.word(1).ok());
        let spaces: HashMap<_, _> = frames[0].all("idspace").filter_map(pair).collect();
        document.declare([("obo", OBO), ("oboInOwl", OBO_IN_OWL)].into_iter());
        let (mut shorthands, mut metadata, mut class_level) = (HashMap::default(), Vec::new(), Vec::new());
        for (frame, id) in frames
            .iter()
            .filter(|frame| frame.kind == Kind::Typedef)
            .filter_map(|frame| Some((frame, frame.word("id")?)))
        {
            let xrefs = frame.all("xref").filter_map(|clause| clause.word(0).ok()).filter(|xref| xref.contains(':'));
            let best = xrefs.min_by_key(|xref| !xref.starts_with("BFO:") && !xref.starts_with("RO:"));
            shorthands.extend(best.filter(|_| !id.contains(':')).map(|xref| (id, xref)));
            let ids = || [id].into_iter().chain(shorthands.get(id).copied());
            metadata.extend(ids().filter(|_| frame.word("is_metadata_tag") == Some("true")));
            class_level.extend(ids().filter(|_| frame.word("is_class_level") == Some("true")));
        }
        metadata.sort_unstable();
        class_level.sort_unstable();
        let (ontology, default_namespace) =
            (frames[0].word("ontology").unwrap_or("TEMP"), frames[0].word("default-namespace"));
        Self {
            document,
            line: 1,
            ontology,
            default_namespace,
            spaces,
            shorthands,
            metadata,
            class_level,
            pending: Vec::new(),
            last: None,
            dropped: Dropped::default(),
            annotations: BTreeMap::new(),
        }
    }

    pub(super) fn name(&mut self, id: &str) -> Result<TermId, OboError> {
        let id = self.shorthands.get(id).copied().unwrap_or(id);
        let text = match id.split_once(':') {
            None => format!("{OBO}{}#{id}", self.ontology),
            Some(("http" | "https" | "ftp" | "urn", _)) => id.to_owned(),
            Some((prefix, local)) => {
                let built_in = self
                    .document
                    .graph
                    .prefixes
                    .namespace(prefix)
                    .filter(|_| ["owl", "rdf", "rdfs", "xsd", "oboInOwl"].contains(&prefix));
                match self.spaces.get(prefix).copied().or(built_in) {
                    Some(namespace) => format!("{namespace}{local}"),
                    None => format!("{OBO}{prefix}_{}{local}", if local.contains('_') { "#" } else { "" }),
                }
            }
        };
        self.iri(&text)
    }

    pub(super) fn iri(&mut self, text: &str) -> Result<TermId, OboError> {
        if let Some(iri) = self.document.checked_iri(text) {
            return Ok(iri);
        }
        let repaired = iri::repair(text).and_then(|repaired| self.document.checked_iri(&repaired));
        let iri = repaired.ok_or_else(|| OboError::InvalidIri(text.into()))?;
        let message = format!("<{text}> is not a valid IRI, and was read as <{}>", self.document.graph.terms.text(iri));
        self.document.repaired(self.line, &message);
        Ok(iri)
    }

    pub(super) fn literal(&mut self, text: &str, datatype: TermId) -> TermId {
        self.document.graph.terms.intern_literal(text, datatype)
    }

    pub(super) fn push(&mut self, subject: TermId, predicate: TermId, object: TermId) {
        self.document.graph.push(*self.last.insert(Triple::new(subject, predicate, object)), self.line);
    }

    pub(super) fn declare(&mut self, name: TermId, class: TermId) {
        self.annotations
            .extend(matches!(class, owl::OBJECT_PROPERTY | owl::ANNOTATION_PROPERTY).then_some((name, None)));
        self.push(name, rdf::TYPE, class);
    }

    pub(super) fn annotate(&mut self, subject: TermId, property: TermId, value: TermId) {
        self.annotations.entry(property).or_insert(Some(self.line));
        self.push(subject, property, value);
    }

    pub(super) fn node(&mut self, parts: &[(TermId, TermId)]) -> TermId {
        let node = self.document.graph.terms.fresh_blank();
        parts.iter().for_each(|&(predicate, object)| self.push(node, predicate, object));
        node
    }

    pub(super) fn list(&mut self, members: &[TermId]) -> TermId {
        members.iter().rfold(rdf::NIL, |rest, &first| self.node(&[(rdf::FIRST, first), (rdf::REST, rest)]))
    }

    /// A class made of others by `owl:intersectionOf` or `owl:unionOf`.
    pub(super) fn combination(&mut self, how: TermId, members: &[TermId]) -> TermId {
        let list = self.list(members);
        self.node(&[(rdf::TYPE, owl::CLASS), (how, list)])
    }

    pub(super) fn finish(mut self) {
        for (property, line) in std::mem::take(&mut self.annotations) {
            let text = self.document.graph.terms.text(property);
            let is_built_in = [rdfsfa_graph::vocab::rdfs::NAMESPACE, rdf::NAMESPACE, owl::NAMESPACE]
                .iter()
                .any(|namespace| text.starts_with(namespace));
            if let Some(line) = line.filter(|_| !is_built_in) {
                self.line = line;
                self.push(property, rdf::TYPE, owl::ANNOTATION_PROPERTY);
            }
        }
        self.dropped.report(self.document);
    }
}
