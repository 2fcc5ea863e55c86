//! Reads a manifest by querying it.

use crate::Outcome;
use rdfsfa::oxigraph::model::{NamedNode, Term};
use rdfsfa::oxigraph::sparql::QuerySolution;
use rdfsfa::{Entailment, Loader, QueryResults, StrataMode};
use std::path::{Path, PathBuf};

const BASE: &str = "http://manifest.example/";

/// The rows of a query over the manifest's listed tests, each of which is `?test`.
pub(crate) fn entries(manifest: &Path, columns: &str, pattern: &str) -> Outcome<Vec<QuerySolution>> {
    let loader = Loader::default().with_file(manifest).with_base(NamedNode::new(BASE)?).with_strata(StrataMode::Off);
    let reasoner = loader.load()?.with_entailment(Entailment::None);
    let query = format!(
        "SELECT DISTINCT ?test {columns} {{ [] mf:entries/rdf:rest*/rdf:first ?test . {pattern} }} ORDER BY ?test"
    );
    match reasoner.query(&query)? {
        QueryResults::Solutions(rows) => Ok(rows.collect::<Result<_, _>>()?),
        _ => Err("the query gives no rows".into()),
    }
}

/// The last part of an IRI, or a literal's text.
pub(crate) fn text(term: &Term) -> &str {
    match term {
        Term::NamedNode(iri) => iri.as_str().rsplit(['#', '/']).next().unwrap_or_default(),
        Term::Literal(literal) => literal.value(),
        _ => "",
    }
}

/// The file that the term names, if it is one beside the manifest.
pub(crate) fn file(manifest: &Path, term: &Term) -> Option<PathBuf> {
    let Term::NamedNode(iri) = term else { return None };
    Some(manifest.with_file_name(iri.as_str().strip_prefix(BASE)?))
}
