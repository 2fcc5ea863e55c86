//! What a file imports and is called: the imports closure of [OWL 2](https://www.w3.org/TR/owl2-syntax/#Imports).

use crate::iri::{below, local_path};
use crate::selection::ContentFilter;
use crate::text::Text;
use foldhash::HashSet;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, Triple, TripleId};
use std::fs::File;
use std::path::{Path, PathBuf};

/// The form in which the IRIs of ontologies are compared.
pub(crate) fn key(iri: &str) -> String {
    iri.trim_end_matches(['#', '/']).to_owned()
}

pub(crate) fn is_built_in(iri: &str) -> bool {
    [rdf::NAMESPACE, rdfs::NAMESPACE, owl::NAMESPACE].map(key).contains(&key(iri))
}

/// What the triples of one file say about ontologies.
#[derive(Default)]
pub(crate) struct Header {
    pub(crate) names: Vec<String>,
    pub(crate) imports: Vec<TripleId>,
}

impl Header {
    pub(crate) fn needs(Triple { predicate, object, .. }: Triple) -> bool {
        (predicate, object) == (rdf::TYPE, owl::ONTOLOGY)
            || matches!(
                predicate,
                owl::VERSION_IRI
                    | owl::IMPORTS
                    | owl::PRIOR_VERSION
                    | owl::BACKWARD_COMPATIBLE_WITH
                    | owl::INCOMPATIBLE_WITH
            )
    }

    /// Of the triples from `first` on.
    pub(crate) fn of(graph: &Graph, first: TripleId) -> Self {
        let (mut header, mut ontologies, mut mentioned) = (Self::default(), Vec::new(), HashSet::default());
        for (id, triple) in graph.stretch(first.0..graph.next_id().0).filter(|&(_, triple)| Self::needs(triple)) {
            match triple.predicate {
                rdf::TYPE if triple.object == owl::ONTOLOGY => ontologies.push(triple.subject),
                owl::VERSION_IRI => header.names.extend(graph.terms.iri(triple.object).map(key)),
                owl::IMPORTS | owl::PRIOR_VERSION | owl::BACKWARD_COMPATIBLE_WITH | owl::INCOMPATIBLE_WITH => {
                    mentioned.extend((triple.object != triple.subject).then_some(triple.object));
                    if triple.predicate == owl::IMPORTS {
                        header.imports.push(id);
                        header.names.extend(graph.terms.iri(triple.subject).map(key));
                    }
                }
                _ => {}
            }
        }
        // A file often says that what it imports is an ontology, without holding it.
        ontologies.retain(|ontology| !mentioned.contains(ontology));
        header.names.extend(ontologies.into_iter().filter_map(|ontology| graph.terms.iri(ontology)).map(key));
        header
    }
}

/// An `owl:imports`, and where its file may be looked for. Text that is no file, such as a request, has nowhere.
#[derive(Clone)]
pub(crate) struct Import {
    pub(crate) triple: TripleId,
    /// The folders whose catalogs serve it, the nearest first.
    pub(crate) catalogs: Vec<PathBuf>,
    /// The file that it names itself.
    pub(crate) file: Option<PathBuf>,
}

/// The RDF or OWL file that `iri` names, as a `file:` URL or relative to the `base` of a file in `folder`.
pub(crate) fn named_file(iri: &str, base: &str, folder: &Path) -> Option<PathBuf> {
    let iri = iri.split('#').next()?;
    let relative = || below("", iri.strip_prefix(&base[..=base.split('#').next()?.rfind('/')?])?);
    let beside = relative().map(|path| folder.join(path.strip_prefix(".").unwrap_or(&path)));
    // Data must not be able to have just any file quoted in a message.
    let is_rdf = |path: &PathBuf| {
        let wanted = path.file_name().and_then(|name| ContentFilter::by_name(&name.to_string_lossy()).ok());
        let text = || File::open(path).ok().and_then(|file| Text::open(file).ok());
        wanted.is_some_and(|wanted| path.is_file() && text().is_none_or(|text| wanted.by_content(&text).is_ok()))
    };
    beside.into_iter().chain(iri.starts_with("file:").then(|| local_path(iri)).flatten()).find(is_rdf)
}
