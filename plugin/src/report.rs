//! Findings, with their triples spelled out.

use oxrdf::{GraphName, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use rdfsfa_budget::Undecided;
use rdfsfa_findings::{Code, Severity};
use rdfsfa_graph::{Graph, TermId, Terms, TripleId};
use rdfsfa_owl::Ontology;
use std::fmt;

/// How many of its triples a finding displays.
const MOST_SHOWN: usize = 20;

/// The outcome of validation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Errors first, then in the order of the input.
    pub findings: Vec<Finding>,
    /// Why not all checks finished, if they did not. The findings hold all the same.
    pub undecided: Option<Undecided>,
}

impl Report {
    /// Whether all checks finished and none found an error.
    pub fn conforms(&self) -> bool {
        self.undecided.is_none() && self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }
}

/// One fault in the input. It displays as the text report shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of fault it is.
    pub code: Code,
    /// Whether it makes the input fail validation.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub fix: String,
    /// The few triples that cause it, the likeliest one to change first. A `syntax` finding has none.
    pub triples: Vec<SourceTriple>,
    /// The file of the first triple, or of the statement that could not be parsed.
    pub file: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<u32>,
}

/// A triple of the input, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceTriple {
    /// The triple as it was written.
    pub triple: Triple,
    /// None for a triple from a store.
    pub file: Option<String>,
    /// The line, from 1.
    pub line: Option<u32>,
    /// With the input's prefixes.
    abbreviated: String,
}

impl Finding {
    /// With the graph's ontology, expressions are shown in the place of their blank nodes.
    pub(crate) fn new(graph: &Graph, ontology: Option<&Ontology>, finding: rdfsfa_findings::Finding) -> Self {
        let rdfsfa_findings::Finding { code, severity, message, fix, triples } = finding;
        let triples: Vec<_> = triples.into_iter().filter_map(|id| SourceTriple::new(graph, ontology, id)).collect();
        let (file, line) = triples.first().map_or((None, None), |first| (first.file.clone(), first.line));
        Self { code, severity, message, fix, triples, file, line }
    }

    /// Gives each triple the file and line that `place` knows for it.
    pub(crate) fn locate(&mut self, place: impl Fn(&Triple) -> Option<(String, Option<u32>)>) {
        for source in &mut self.triples {
            (source.file, source.line) = place(&source.triple).map_or((None, None), |(file, line)| (Some(file), line));
        }
        (self.file, self.line) = self.triples.first().map_or((None, None), |first| (first.file.clone(), first.line));
    }

    /// A finding on a place in a file rather than on triples.
    pub(crate) fn at(graph: &Graph, finding: rdfsfa_findings::Finding, file: String, line: u32) -> Self {
        Self { file: Some(file), line: Some(line), ..Self::new(graph, None, finding) }
    }
}

impl SourceTriple {
    fn new(graph: &Graph, ontology: Option<&Ontology>, id: TripleId) -> Option<Self> {
        let triple = graph.triple(id);
        let plainly = || {
            format!("{} .", [triple.subject, triple.predicate, triple.object].map(|term| graph.show(term)).join(" "))
        };
        Some(Self {
            triple: as_rdf(&graph.terms, triple)?.into_owned(),
            file: graph.source(id).map(|source| source.name.clone()).filter(|name| !name.is_empty()),
            line: graph.line(id),
            abbreviated: ontology.map_or_else(plainly, |ontology| ontology.show(graph, id)),
        })
    }
}

/// The triple, unless RDF cannot write it: reasoning can put a literal or a blank node where RDF allows none.
#[inline]
pub(crate) fn as_rdf(terms: &Terms, triple: rdfsfa_graph::Triple) -> Option<TripleRef<'_>> {
    let subject: NamedOrBlankNodeRef<'_> = match terms.get(triple.subject) {
        TermRef::NamedNode(node) => node.into(),
        TermRef::BlankNode(node) => node.into(),
        _ => return None,
    };
    let TermRef::NamedNode(predicate) = terms.get(triple.predicate) else { return None };
    Some(TripleRef::new(subject, predicate, terms.get(triple.object)))
}

pub(crate) fn as_graph_name(terms: &Terms, name: Option<TermId>) -> GraphName {
    match name.map(|name| terms.get(name)) {
        Some(TermRef::NamedNode(name)) => name.into_owned().into(),
        Some(TermRef::BlankNode(name)) => name.into_owned().into(),
        _ => GraphName::DefaultGraph,
    }
}

fn place(file: Option<&str>, line: Option<u32>) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{file}:{line}"),
        (file, _) => file.unwrap_or_default().to_owned(),
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![format!("{}[{}]: {}", self.severity, self.code, self.message)];
        let places: Vec<_> =
            self.triples.iter().take(MOST_SHOWN).map(|triple| place(triple.file.as_deref(), triple.line)).collect();
        let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
        lines.extend(
            places.iter().zip(&self.triples).map(|(place, triple)| format!("  {place:width$}  {}", triple.abbreviated)),
        );
        if self.triples.len() > MOST_SHOWN {
            lines.push(format!("  and {} more", self.triples.len() - MOST_SHOWN));
        }
        if self.triples.is_empty() && self.file.is_some() {
            lines.push(format!("  {}", place(self.file.as_deref(), self.line)));
        }
        lines.push(format!("  fix: {}", self.fix));
        // The input's text must not be able to steer a terminal or forge a line.
        let printable = |line: &String| {
            line.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect::<String>()
        };
        f.write_str(&lines.iter().map(printable).collect::<Vec<_>>().join("\n"))
    }
}
