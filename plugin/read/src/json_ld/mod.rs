//! JSON-LD 1.1, read as "JSON-LD 1.1 Processing Algorithms and API" says: <https://www.w3.org/TR/json-ld11-api/>.
//!
//! The algorithms are written here because they have to keep the line of each value, say what they leave out, and
//! share processed contexts between files.

mod active_context;
mod canonical;
mod containers;
mod context_processing;
mod expanded;
mod expansion;
mod json;
mod keyword;
mod local_context;
mod remote;
mod term_definition;
mod to_rdf;

pub(crate) use remote::{ContextCache, Contexts};

use crate::document::Document;
use crate::dropped::Dropped;
use crate::error::Failure;
use crate::iri;
use context_processing::Processor;
use expansion::Expander;

pub(crate) fn read(document: &mut Document<'_>, contexts: &Contexts, text: &str) -> Result<(), Failure> {
    let json = json::parse(text, document.budget)?;
    let mut dropped = Dropped::default();
    let contexts = Processor::new(contexts, document.budget, document.base, text.len());
    let (items, outermost) = Expander::document(contexts, &mut dropped, &json)?;
    let first = document.graph.next_id();
    to_rdf::deserialize(document, &mut dropped, &items)?;
    if document.graph.next_id() == first && text.contains(':') && !text.contains("\"@") {
        return Err(Failure::at(1, "this is JSON, but not JSON-LD: it has no \"@context\""));
    }
    if let Some(context) = outermost {
        document.declare(context.prefixes().filter(|(_, namespace)| iri::is_valid(namespace)));
        document.declared_base = context.base.as_deref().map(|base| base.as_str().to_owned());
    }
    dropped.report(document);
    Ok(())
}
