//! The changes of one write.

use super::pending::Pending;
use super::{Store, enforce};
use crate::omissions::{has_imported, imports, is_omission};
use crate::reasoner::refuse_syntax_errors;
use crate::report::{as_graph_name, as_rdf};
use crate::{Code, Finding, Loader, Reasoner, ReasoningError, Severity, WriteError};
use foldhash::HashMap;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, GraphName, GraphNameRef, NamedOrBlankNode, Quad, QuadRef, TermRef, Triple};
use rdfsfa_graph::Terms;
use rdfsfa_graph::rdf_12::{for_each_blank, is_triple_term};
use rdfsfa_reasoner::{Edit, Knowledge};
use std::sync::Arc;

/// Changes that are made together or not at all. Each sees those before it.
pub struct Transaction<'a> {
    store: &'a Store,
    pub(super) quads: oxigraph::store::Transaction<'a>,
    /// Like `last`, it has nothing set aside.
    pub(super) before: Reasoner,
    /// The last reasoner over `quads`, and how they have changed since, unless that is too much to keep track of.
    last: Reasoner,
    pending: Option<Pending>,
    /// The inserted quads with a typed literal, as they were written: oxigraph keeps its own idea of the value, and
    /// takes some ill-typed literals for valid ones.
    typed: Vec<Quad>,
    /// The file and line of each loaded triple.
    places: HashMap<Triple, (usize, Option<u32>)>,
    files: Vec<String>,
    /// What the readers of those files had to say.
    remarks: Vec<Finding>,
    /// Those of them on what was left out that `last` does not know of yet.
    omissions: Vec<Finding>,
    takes_contradictions: bool,
}

impl<'a> Transaction<'a> {
    pub(super) fn begin(store: &'a Store) -> Result<Self, WriteError> {
        let (quads, before) = (store.shared.asserted.start_transaction()?, store.snapshot().whole());
        Ok(Self {
            store,
            quads,
            pending: Some(Pending::since(&before.knowledge)),
            last: before.clone(),
            before,
            typed: Vec::new(),
            places: HashMap::default(),
            files: Vec::new(),
            remarks: Vec::new(),
            omissions: Vec::new(),
            takes_contradictions: false,
        })
    }

    /// Adds a quad.
    pub fn insert<'b>(&mut self, quad: impl Into<QuadRef<'b>>) {
        let quad = quad.into();
        self.typed.extend(is_typed(quad).then(|| quad.into_owned()));
        self.quads.insert(quad);
        self.note(quad, true);
    }

    /// Removes a quad.
    pub fn remove<'b>(&mut self, quad: impl Into<QuadRef<'b>>) {
        let quad = quad.into();
        self.note(quad, false);
        self.quads.remove(quad);
    }

    /// To be called while oxigraph has the quad, as only it can say how it spells a typed literal.
    fn note(&mut self, quad: QuadRef<'_>, is_there: bool) {
        let Some(pending) = &mut self.pending else { return };
        let QuadRef { subject, predicate, object, graph_name } = quad;
        let read_back =
            || self.quads.quads_for_pattern(Some(subject), Some(predicate), Some(object), Some(graph_name)).next();
        match is_typed(quad).then(read_back).flatten() {
            None => pending.note(quad, is_there),
            Some(Ok(kept)) => pending.note(kept.as_ref(), is_there),
            // Reading all quads afresh will meet the error again, and report it.
            Some(Err(_)) => self.pending = None,
        }
        self.pending.take_if(|pending| pending.is_too_large());
    }

    /// Adds all that the loader's sources hold, imports included, with blank nodes of its own.
    pub fn load(&mut self, sources: &Loader) -> Result<(), WriteError> {
        self.load_into(sources, GraphNameRef::DefaultGraph)
    }

    /// As [`load`](Self::load), putting into `target` what the sources have in their default graph.
    pub fn load_into(&mut self, sources: &Loader, target: GraphNameRef<'_>) -> Result<(), WriteError> {
        let (graph, reading) = sources.read(Terms::default())?;
        let mut remarks = self.before.graded(reading.findings);
        remarks.retain(|finding| {
            finding.code != Code::MissingImport || !has_imported(self.before.knowledge.graph(), finding)
        });
        let errors = remarks.extract_if(.., |finding| finding.severity == Severity::Error).collect::<Vec<_>>();
        refuse_syntax_errors(&errors)?;
        if !errors.is_empty() {
            return Err(WriteError::Refused(errors));
        }
        let stays = |finding: &&Finding| is_omission(finding) && sources.settings.severities.of(finding.code).is_some();
        self.omissions.extend(remarks.iter().filter(stays).cloned());
        self.pending.take_if(|_| !self.omissions.is_empty());
        self.remarks.append(&mut remarks);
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

    /// In a store that [sets facts aside](Loader::set_aside), lets this write bring contradictions that can be ended so.
    /// It is for data that comes as it is.
    pub fn set_aside(&mut self) {
        self.takes_contradictions = self.before.knowledge.settings().sets_aside;
    }

    /// The warnings from reading what has been loaded so far, such as of data that a reader had to leave out.
    pub fn warnings(&self) -> &[Finding] {
        &self.remarks
    }

    /// A reasoner over the store with the changes so far.
    pub fn snapshot(&mut self) -> Result<Reasoner, WriteError> {
        Ok(self.whole()?.without_contradictions().map_err(ReasoningError::from)?)
    }

    /// The same, with nothing set aside.
    pub(super) fn whole(&mut self) -> Result<Reasoner, WriteError> {
        if !self.pending.as_ref().is_some_and(Pending::is_empty) {
            let edited = self.edited(self.pending.as_ref().map(Pending::to_edit).as_ref())?;
            self.advance(edited)?;
        }
        Ok(self.last.clone())
    }

    fn edited(&self, edit: Option<&Edit>) -> Result<Option<Knowledge>, ReasoningError> {
        Ok(edit.map(|edit| self.last.knowledge.edited(edit, &self.store.limits.0)).transpose()?.flatten())
    }

    /// Brings `last` up to date: with the outcome of incremental maintenance, or failing that afresh.
    fn advance(&mut self, edited: Option<Knowledge>) -> Result<(), WriteError> {
        let (mut reading, limits) = (self.last.reading.clone(), &self.store.limits);
        let knowledge = match edited {
            Some(knowledge) => knowledge,
            None => {
                let graph = self.store.shared.schema.with_quads(self.quads.iter(), limits)?;
                let findings = &mut Arc::make_mut(&mut reading).findings;
                for new in self.omissions.drain(..) {
                    findings.retain(|old| (old.code, &old.message) != (new.code, &new.message));
                    findings.push(new);
                }
                let is_missing =
                    |finding: &Finding| imports(&graph, finding).next().is_some() && !has_imported(&graph, finding);
                findings.retain(|finding| finding.code != Code::MissingImport || is_missing(finding));
                reading.knowledge(graph, self.before.knowledge.settings(), &limits.0).map_err(ReasoningError::from)?
            }
        };
        self.pending = Some(Pending::since(&knowledge));
        self.last = Reasoner::new(knowledge, reading, limits.clone());
        Ok(())
    }

    /// Removes the quads of a graph.
    pub(super) fn clear(&mut self, graph: GraphNameRef<'_>) -> Result<(), WriteError> {
        for quad in self.quads.quads_for_pattern(None, None, None, Some(graph)) {
            let Some(pending) = &mut self.pending else { break };
            pending.note(quad?.as_ref(), false);
            self.pending.take_if(|pending| pending.is_too_large());
        }
        Ok(self.quads.clear_graph(graph)?)
    }

    /// The errors that the changes bring. If there are none, `last` is up to date.
    fn new_errors(&mut self) -> Result<Vec<Finding>, WriteError> {
        let ill_typed = enforce::ill_typed(&self.before, &self.typed);
        if !ill_typed.is_empty() {
            return Ok(ill_typed);
        }
        if !self.pending.as_ref().is_some_and(Pending::is_empty) {
            let edit = self.pending.as_ref().map(Pending::to_edit);
            let edited = self.edited(edit.as_ref())?;
            if let Some(edit) =
                edit.filter(|_| !self.takes_contradictions && Arc::ptr_eq(&self.last.knowledge, &self.before.knowledge))
            {
                let nearby = enforce::nearby(&self.before, &edit, edited.as_ref())?;
                if !nearby.is_empty() {
                    return Ok(nearby);
                }
            }
            self.advance(edited)?;
        }
        Ok(enforce::new_errors(&self.before, &self.last)?)
    }

    /// Checks the outcome, and returns a reasoner over it.
    pub(super) fn commit(mut self) -> Result<Reasoner, WriteError> {
        let (mut findings, mut outcome) = (self.new_errors()?, self.store.snapshot());
        let can_wait = |finding: &Finding| {
            self.takes_contradictions && matches!(finding.code, Code::Inconsistent | Code::RangeViolation)
        };
        if findings.iter().all(can_wait) && !Arc::ptr_eq(&self.last.knowledge, &self.before.knowledge) {
            outcome = self.last.clone().without_contradictions().map_err(ReasoningError::from)?;
            if !self.takes_contradictions {
                findings = enforce::newly_set_aside(&self.before, &outcome);
            } else if !outcome.is_contradictory()? {
                findings.clear();
            }
        }
        if findings.is_empty() {
            // Whoever set the limits has been told that the write failed, or soon will be.
            self.store.limits.0.check().map_err(ReasoningError::from)?;
            self.quads.commit()?;
            return Ok(outcome);
        }
        for finding in &mut findings {
            finding.locate(|triple| self.places.get(triple).map(|&(file, line)| (self.files[file].clone(), line)));
        }
        Err(WriteError::Refused(findings))
    }
}

/// A triple term may have a typed literal inside.
fn is_typed(quad: QuadRef<'_>) -> bool {
    is_triple_term(quad.object)
        || matches!(quad.object, TermRef::Literal(literal) if literal.language().is_none() && literal.datatype() != xsd::STRING)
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
        for_each_blank(&mut quad.object, &mut rename);
        if let GraphName::BlankNode(node) = &mut quad.graph_name {
            rename(node);
        }
        quad
    }
}
