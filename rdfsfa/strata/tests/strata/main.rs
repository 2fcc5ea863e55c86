//! The crate by itself, on graphs that have one statement to a line.

mod amend;
mod blame;
mod convert;
mod cycles;
mod ties;

use rdfsfa_datatypes::Datatypes;
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::{Graph, SourceRole, TermId, Triple};
use rdfsfa_owl::Ontology;
use rdfsfa_strata::{Policy, Strata, StrataMode};

const PREFIXES: &str = "PREFIX : <urn:x#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
    PREFIX fa: <http://dl-web.man.ac.uk/rdfsfa/ns#> ";

const ENFORCE: Policy = Policy { mode: StrataMode::Enforce, unstratified: Vec::new(), is_strict: false };

fn push(graph: &mut Graph, text: &str) {
    for (line, statement) in (1..).zip(text.lines()) {
        for triple in oxttl::TurtleParser::new().for_slice(&format!("{PREFIXES}{statement}")) {
            let (triple, terms) = (triple.unwrap(), &mut graph.terms);
            let ids = [terms.intern(&triple.subject), terms.intern(&triple.predicate), terms.intern(&triple.object)];
            graph.push(Triple::new(ids[0], ids[1], ids[2]), line);
        }
    }
}

struct Case {
    graph: Graph,
    ontology: Ontology,
    strata: Strata,
    findings: Vec<Finding>,
}

impl Case {
    fn new(data: &str) -> Self {
        Self::with_schema("", data)
    }

    fn with_schema(schema: &str, data: &str) -> Self {
        let mut graph = Graph::default();
        for (name, role, text) in [("schema", SourceRole::Background, schema), ("data", SourceRole::Checked, data)] {
            if !text.is_empty() {
                graph.begin_source(name, role);
                push(&mut graph, text);
            }
        }
        Self::infer(graph, &ENFORCE)
    }

    fn infer(graph: Graph, policy: &Policy) -> Self {
        let ontology = Ontology::read(&graph, &Datatypes::default());
        let (strata, findings) = Strata::infer(&graph, &ontology, policy);
        Self { graph, ontology, strata, findings }
    }

    fn name(&self, local: &str) -> TermId {
        self.graph.terms.find_iri(&format!("urn:x#{local}")).unwrap()
    }

    /// Of each of the names, which spaces part.
    fn strata_of(&self, locals: &str) -> Vec<Option<u32>> {
        locals.split(' ').map(|local| self.strata.stratum(self.name(local))).collect()
    }

    /// The lines of the data in each clash, sorted.
    fn clashes(&self) -> Vec<Vec<u32>> {
        let lines = |finding: &Finding| {
            let own = finding.triples.iter().filter(|&&id| !self.graph.is_background(id));
            let lines: std::collections::BTreeSet<_> = own.filter_map(|&id| self.graph.line(id)).collect();
            Vec::from_iter(lines)
        };
        let mut all: Vec<_> =
            self.findings.iter().filter(|finding| finding.code == Code::StratumClash).map(lines).collect();
        all.sort();
        all
    }
}
