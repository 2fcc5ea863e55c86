//! The loader from outside.

mod files;
mod formats;
mod lines;
mod obo;
mod rdf_12;
mod rdf_xml;
mod turtle;

use rdfsfa_findings::Code;
use rdfsfa_graph::SourceRole;
use rdfsfa_read::{Loaded, Loader, Problem, ReadError, Remark};

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    let mut loader = Loader::default().with_base("http://e/")?;
    loader.read_bytes(name, bytes.as_ref(), SourceRole::Checked)?;
    loader.finish()
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    load(name, bytes).map(|loaded| statements(&loaded)).unwrap_err().to_string()
}

/// Each as `line subject predicate object [graph]`, with `http://e/` left out and every blank node as `_`.
fn statements(Loaded { graph, .. }: &Loaded) -> Vec<String> {
    let show = |id| match graph.terms.iri(id).and_then(|iri| iri.strip_prefix("http://e/")) {
        Some(local) => local.to_owned(),
        None if graph.terms.is_blank(id) => "_".to_owned(),
        None => graph.prefixes.abbreviate(graph.terms.get(id)),
    };
    let statement = |(id, triple): (_, rdfsfa_graph::Triple)| {
        let terms = [triple.subject, triple.predicate, triple.object].into_iter().chain(graph.graph_name(id));
        format!("{} {}", graph.line(id).unwrap_or(0), terms.map(show).collect::<Vec<_>>().join(" "))
    };
    graph.iter().map(statement).collect()
}

fn skipped_lines(loaded: &Loaded) -> Vec<u32> {
    let line = |problem: &Problem| match problem {
        Problem::InFile(Remark { code: Code::Syntax, line, .. }) => *line,
        _ => None,
    };
    loaded.problems.iter().filter_map(line).collect()
}
