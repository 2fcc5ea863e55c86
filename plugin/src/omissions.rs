//! What the readers left out, as reasons why answers may be incomplete.

use crate::read::Reading;
use crate::{Code, Finding, Undecided};
use foldhash::HashMap;
use oxrdf::Term;
use rdfsfa_budget::Budget;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, Triple, TripleId};
use rdfsfa_reasoner::{Knowledge, Omission, Settings};

impl Reading {
    /// The knowledge of the graph that this reading gave.
    pub(crate) fn knowledge(&self, graph: Graph, settings: &Settings, budget: &Budget) -> Result<Knowledge, Undecided> {
        let unused = self.findings.iter().filter(|finding| finding.code == Code::UnusedAxiom);
        let lines = unused.filter_map(|finding| finding.file.as_deref().zip(finding.line));
        let mut terms: HashMap<_, _> = lines.map(|line| (line, Vec::new())).collect();
        for (id, triple) in graph.iter().take(if terms.is_empty() { 0 } else { usize::MAX }) {
            let line = graph.source(id).map(|source| source.name.as_str()).zip(graph.line(id));
            line.and_then(|line| terms.get_mut(&line))
                .into_iter()
                .for_each(|own| own.extend([triple.subject, triple.object]));
        }
        let omission = |finding: &Finding| {
            let (code, message) = (finding.code, finding.message.clone());
            let place = finding.file.as_ref().map(|file| crate::report::place(Some(file), finding.line));
            // A store has no files to tell which ontologies it holds, and a vocabulary is trusted as it is given.
            let is_needed = || {
                place.is_some()
                    && settings.severities.of(code).is_some()
                    && imports(&graph, finding).any(|id| !graph.is_background(id))
            };
            match code {
                Code::UnusedAxiom => {
                    let own = finding.file.as_deref().zip(finding.line).and_then(|line| terms.get(&line));
                    Some(Omission::Line { place, message, terms: own.cloned().unwrap_or_default() })
                }
                Code::MissingImport if is_needed() => {
                    let message = format!("{message}; --allow {code} answers without them");
                    Some(Omission::MissingImport { place, message })
                }
                _ => None,
            }
        };
        let omissions: Vec<_> = self.findings.iter().filter_map(omission).collect();
        Knowledge::lacking(graph, &omissions, settings, budget)
    }
}

/// Whether a finding from a reader stays with a store.
pub(crate) fn is_omission(finding: &Finding) -> bool {
    matches!(finding.code, Code::UnusedAxiom | Code::MissingImport)
}

fn imported(missing: &Finding) -> Option<&str> {
    match &missing.triples.first()?.triple.object {
        Term::NamedNode(iri) => Some(iri.as_str()),
        _ => None,
    }
}

/// The triples that ask for the ontology which a finding on a missing import is about.
pub(crate) fn imports<'a>(graph: &'a Graph, missing: &Finding) -> impl Iterator<Item = TripleId> + 'a {
    let name = imported(missing).and_then(|iri| graph.terms.find_iri(iri));
    let all = graph.iter().take_while(move |_| name.is_some());
    all.filter(move |(_, triple)| triple.predicate == owl::IMPORTS && Some(triple.object) == name).map(|(id, _)| id)
}

/// Whether the graph has that ontology.
pub(crate) fn has_imported(graph: &Graph, missing: &Finding) -> bool {
    let Some(stem) = imported(missing).map(|iri| iri.trim_end_matches(['#', '/'])) else { return false };
    let names = ["", "#", "/"].map(|end| graph.terms.find_iri(&format!("{stem}{end}")));
    let is_header = |triple: Triple| match triple.predicate {
        owl::VERSION_IRI => names.contains(&Some(triple.object)),
        rdf::TYPE => triple.object == owl::ONTOLOGY && names.contains(&Some(triple.subject)),
        _ => false,
    };
    names.iter().any(Option::is_some) && graph.triples().any(is_header)
}
