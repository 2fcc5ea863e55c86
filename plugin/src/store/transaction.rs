//! The changes of one write.

use super::{Store, enforce};
use crate::reasoner::refuse_syntax_errors;
use crate::report::{as_graph_name, as_rdf};
use crate::{Loader, Reasoner, ReasoningError, WriteError};
use foldhash::HashMap;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, GraphName, GraphNameRef, NamedOrBlankNode, Quad, QuadRef, Term, TermRef, Triple};
use rdfsfa_graph::Terms;

/// Changes that are made together or not at all. Each sees those before it.
pub struct Transaction<'a> {
    store: &'a Store,
    pub(super) quads: oxigraph::store::Transaction<'a>,
    pub(super) before: Reasoner,
    /// A reasoner over `quads`, until they next change.
    current: Option<Reasoner>,
    /// The inserted quads with a typed literal, as they were written: oxigraph keeps its own idea of the value, and
    /// takes some ill-typed literals for valid ones.
    typed: Vec<Quad>,
    /// The file and line of each loaded triple.
    places: HashMap<Triple, (usize, Option<u32>)>,
    files: Vec<String>,
}

impl<'a> Transaction<'a> {
    pub(super) fn begin(store: &'a Store) -> Result<Self, WriteError> {
        let (quads, before) = (store.shared.asserted.start_transaction()?, store.snapshot());
        Ok(Self {
            store,
            quads,
            current: Some(before.clone()),
            before,
            typed: Vec::new(),
            places: HashMap::default(),
            files: Vec::new(),
        })
    }

    /// Adds a quad.
    pub fn insert<'b>(&mut self, quad: impl Into<QuadRef<'b>>) {
        let quad = quad.into();
        if matches!(quad.object, TermRef::Literal(literal) if literal.language().is_none() && literal.datatype() != xsd::STRING)
        {
            self.typed.push(quad.into_owned());
        }
        self.change().insert(quad);
    }

    /// Removes a quad.
    pub fn remove<'b>(&mut self, quad: impl Into<QuadRef<'b>>) {
        self.change().remove(quad);
    }

    /// Adds all that the loader's sources hold, imports included, with blank nodes of its own.
    pub fn load(&mut self, sources: &Loader) -> Result<(), WriteError> {
        self.load_into(sources, GraphNameRef::DefaultGraph)
    }

    /// As [`load`](Self::load), putting into `target` what the sources have in their default graph.
    pub fn load_into(&mut self, sources: &Loader, target: GraphNameRef<'_>) -> Result<(), WriteError> {
        let (graph, problems) = sources.read(Terms::default())?;
        refuse_syntax_errors(&problems)?;
        let mut fresh = FreshBlanks::default();
        for (id, triple) in graph.iter() {
            let Some(triple) = as_rdf(&graph.terms, triple) else { continue };
            let mut quad =
                fresh.rename(triple.into_owned().in_graph(as_graph_name(&graph.terms, graph.graph_name(id))));
            if quad.graph_name.is_default_graph() {
                quad.graph_name = target.into_owned();
            }
            self.insert(&quad);
            if let Some(source) = graph.source(id) {
                if self.files.last() != Some(&source.name) {
                    self.files.push(source.name.clone());
                }
                self.places.insert(quad.into(), (self.files.len() - 1, graph.line(id)));
            }
        }
        Ok(())
    }

    /// A reasoner over the store with the changes so far.
    pub fn snapshot(&mut self) -> Result<Reasoner, WriteError> {
        if let Some(current) = &self.current {
            return Ok(current.clone());
        }
        let quads = self.quads.iter().collect::<Result<Vec<_>, _>>()?;
        let loader = self.store.shared.settings.settings_only().with_limits(self.store.limits.clone());
        Ok(self.current.insert(loader.with_quads(quads).load()?).clone())
    }

    pub(super) fn change(&mut self) -> &mut oxigraph::store::Transaction<'a> {
        self.current = None;
        &mut self.quads
    }

    /// Checks the outcome, and returns a reasoner over it.
    pub(super) fn commit(mut self) -> Result<Reasoner, WriteError> {
        let after = self.snapshot()?;
        let mut findings = enforce::ill_typed(&after, &self.typed);
        if findings.is_empty() {
            findings = enforce::new_errors(&self.before, &after)?;
        }
        if findings.is_empty() {
            // Whoever set the limits has been told that the write failed, or soon will be.
            self.store.limits.0.check().map_err(ReasoningError::from)?;
            self.quads.commit()?;
            return Ok(after);
        }
        for finding in &mut findings {
            finding.locate(|triple| self.places.get(triple).map(|&(file, line)| (self.files[file].clone(), line)));
        }
        Err(WriteError::Refused(findings))
    }
}

/// Gives the blank nodes of one document labels that the store does not have.
#[derive(Default)]
pub(super) struct FreshBlanks(HashMap<BlankNode, BlankNode>);

impl FreshBlanks {
    pub(super) fn rename(&mut self, mut quad: Quad) -> Quad {
        let mut rename = |node: &mut BlankNode| *node = self.0.entry(node.clone()).or_default().clone();
        if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
            rename(node);
        }
        if let Term::BlankNode(node) = &mut quad.object {
            rename(node);
        }
        if let GraphName::BlankNode(node) = &mut quad.graph_name {
            rename(node);
        }
        quad
    }
}
