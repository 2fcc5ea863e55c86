//! What a file imports and is called, and the catalogs that say where imports are.

use crate::encoding;
use crate::error::Failure;
use crate::iri::local_path;
use crate::position::LineCounter;
use crate::text::{Delimiter, Text};
use foldhash::{HashMap, HashSet};
use quick_xml::events::Event;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, Triple, TripleId};
use std::path::{Path, PathBuf};

pub(crate) const CATALOG: &str = "catalog-v001.xml";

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

/// The local files that the catalog in `folder` lists, by key.
pub(crate) fn read_catalog(folder: &Path) -> Result<HashMap<String, PathBuf>, Failure> {
    let (mut files, path) = (HashMap::default(), folder.join(CATALOG));
    if !path.is_file() {
        return Ok(files);
    }
    let bytes = Text::open(std::fs::File::open(path)?)?.whole(Delimiter::Tag, |_| Ok(()))?;
    let mut reader = quick_xml::Reader::from_str(encoding::utf_8(&bytes)?);
    reader.config_mut().expand_empty_elements = true;
    let mut bases = vec![folder.to_owned()];
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                let value = |name: &str| Some(tag.try_get_attribute(name).ok()??.unescape_value().ok()?.into_owned());
                let mut base = bases.last().cloned().unwrap_or_default();
                base.extend(value("xml:base").and_then(|reference| local_path(&reference)));
                if let (Some(name), Some(file)) = (value("name"), value("uri").and_then(|uri| local_path(&uri)))
                    && base.join(&file).is_file()
                {
                    files.entry(key(&name)).or_insert(base.join(file));
                }
                bases.push(base);
            }
            Ok(Event::End(_)) => _ = bases.pop(),
            Ok(Event::Eof) => return Ok(files),
            Ok(_) => {}
            Err(e) => return Err(Failure::at(LineCounter::new(&bytes).line_at(reader.error_position() as usize), e)),
        }
    }
}
