//! Declarations for the names that a document uses without one, since triples alone do not say what they are.

use super::Mapper;
use crate::construct::Entity;
use foldhash::HashMap;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{FA_NAMESPACE, OWLX_NAMESPACE, owl, rdf, rdfs, xsd};

const BUILT_IN: [&str; 6] =
    [rdf::NAMESPACE, rdfs::NAMESPACE, owl::NAMESPACE, xsd::NAMESPACE, FA_NAMESPACE, OWLX_NAMESPACE];

#[derive(Default)]
pub(super) struct Declarations {
    /// By name and type: the line of the first use while there is no declaration, and `None` once there is.
    missing_since: HashMap<(TermId, TermId), Option<u32>>,
}

impl Declarations {
    pub(super) fn note_use(&mut self, name: TermId, entity: Entity, line: u32) {
        if entity != Entity::NamedIndividual {
            self.missing_since.entry((name, rdf_type(entity))).or_insert(Some(line));
        }
    }

    pub(super) fn note_declaration(&mut self, name: TermId, entity: Entity) {
        if entity != Entity::NamedIndividual {
            self.missing_since.insert((name, rdf_type(entity)), None);
        }
    }

    /// Takes in those of a later piece, given our ids for its terms and the number of lines before it.
    pub(super) fn append(&mut self, later: Self, ids: &[TermId], lines: u32) {
        for ((name, class), line) in later.missing_since {
            let line = line.map(|line| lines.saturating_add(line));
            let since = self.missing_since.entry((ids[name.index()], class)).or_insert(line);
            *since = line.and(*since);
        }
    }
}

pub(super) fn rdf_type(entity: Entity) -> TermId {
    match entity {
        Entity::Class => owl::CLASS,
        Entity::Datatype => rdfs::DATATYPE,
        Entity::ObjectProperty => owl::OBJECT_PROPERTY,
        Entity::DataProperty => owl::DATATYPE_PROPERTY,
        Entity::AnnotationProperty => owl::ANNOTATION_PROPERTY,
        Entity::NamedIndividual => owl::NAMED_INDIVIDUAL,
    }
}

impl Mapper<'_> {
    /// Ends a document. Each added declaration gets the line of the name's first use.
    pub(crate) fn declare_the_undeclared(&mut self) {
        let names = self.declarations.missing_since.drain();
        let mut missing: Vec<_> = names.filter_map(|((name, class), line)| Some((line?, name, class))).collect();
        missing.sort_unstable();
        for (line, name, class) in missing {
            let iri = self.graph.terms.text(name);
            if !BUILT_IN.iter().any(|namespace| iri.starts_with(namespace)) {
                self.line = line;
                self.emit(name, rdf::TYPE, class);
            }
        }
    }
}
