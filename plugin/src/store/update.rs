//! The writing half of SPARQL Update.

use super::Transaction;
use super::document::FreshBlanks;
use crate::sparql::DeleteInsert;
use crate::{Graphs, WriteError};
use oxrdf::{GraphName, GraphNameRef, NamedNode, NamedOrBlankNode, Quad};
use spareval::DeleteInsertQuad;
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::GraphTarget;

impl Transaction<'_> {
    /// Runs a SPARQL update. `WHERE` sees what a query does; only asserted quads can be deleted. `LOAD` is refused,
    /// since it would reach files or the network.
    pub fn update(&mut self, update: &str) -> Result<(), WriteError> {
        self.update_using(update, &Graphs::default())
    }

    /// Runs an update whose `WHERE` clauses see these graphs. It may then have no `USING` or `WITH` of its own.
    pub fn update_using(&mut self, update: &str, graphs: &Graphs) -> Result<(), WriteError> {
        let parsed = self.before.parse_update(update)?;
        for operation in parsed.operations {
            match operation {
                Operation::InsertData { data } => {
                    let mut fresh = FreshBlanks::default();
                    for quad in data {
                        self.insert(&fresh.rename(Quad::new(
                            quad.subject,
                            quad.predicate,
                            quad.object,
                            graph_name(quad.graph_name),
                        )));
                    }
                }
                Operation::DeleteData { data } => {
                    for quad in data {
                        self.remove(&Quad::new(quad.subject, quad.predicate, quad.object, graph_name(quad.graph_name)));
                    }
                }
                Operation::DeleteInsert { delete, insert, using, pattern } => {
                    let using = match (using, graphs.dataset()) {
                        (Some(_), Some(_)) => {
                            return Err(WriteError::Invalid("the update chooses graphs of its own".to_owned()));
                        }
                        (own, given) => own.or(given),
                    };
                    let operation = DeleteInsert {
                        text: update,
                        base: parsed.base_iri.clone(),
                        delete,
                        insert,
                        using,
                        pattern: *pattern,
                    };
                    let mut changes = self.whole()?.changes(operation)?;
                    // All deletions come before any insertion, whichever rows they are from.
                    changes.sort_by_key(|change| matches!(change, DeleteInsertQuad::Insert(_)));
                    for change in changes {
                        match change {
                            DeleteInsertQuad::Delete(quad) => self.remove(&quad),
                            DeleteInsertQuad::Insert(quad) => self.insert(&quad),
                        }
                    }
                }
                Operation::Create { graph, silent } => {
                    self.require(&graph, false, silent)?;
                    self.quads.insert_graph(graph.as_ref());
                }
                Operation::Clear { graph, silent } => self.empty(graph, silent, false)?,
                Operation::Drop { graph, silent } => self.empty(graph, silent, true)?,
                Operation::Load { silent: true, .. } => {}
                Operation::Load { .. } => {
                    return Err(WriteError::Invalid(
                        "LOAD reaches no file and no network; load the data directly".to_owned(),
                    ));
                }
            }
        }
        Ok(())
    }

    fn require(&self, graph: &NamedNode, exists: bool, silent: bool) -> Result<(), WriteError> {
        if silent || self.quads.contains_graph(graph.as_ref())? == exists {
            return Ok(());
        }
        Err(WriteError::Invalid(format!(
            "the graph {graph} {}",
            if exists { "does not exist" } else { "exists already" }
        )))
    }

    fn empty(&mut self, target: GraphTarget, silent: bool, drops: bool) -> Result<(), WriteError> {
        let named: Vec<NamedOrBlankNode> = match &target {
            GraphTarget::NamedNode(graph) => self.require(graph, true, silent).map(|()| vec![graph.clone().into()])?,
            GraphTarget::DefaultGraph => Vec::new(),
            GraphTarget::NamedGraphs | GraphTarget::AllGraphs => self.quads.graphs()?,
        };
        if matches!(target, GraphTarget::DefaultGraph | GraphTarget::AllGraphs) {
            self.clear(GraphNameRef::DefaultGraph)?;
        }
        for graph in &named {
            self.clear(graph.as_ref().into())?;
            if drops {
                self.quads.remove_graph(graph.as_ref())?;
            }
        }
        Ok(())
    }
}

fn graph_name(name: spargebra::term::GraphName) -> GraphName {
    match name {
        spargebra::term::GraphName::NamedNode(name) => name.into(),
        spargebra::term::GraphName::DefaultGraph => GraphName::DefaultGraph,
    }
}
