//! Annotations of annotations and of axioms (sections 2.2 and 2.3 of the mapping).

use super::arguments::{Arguments, Sort};
use super::{Item, Kind, Mapper};
use crate::error::Parsed;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;

#[derive(Clone)]
pub(super) struct Annotation {
    property: TermId,
    value: TermId,
    annotations: Vec<Item>,
}

impl Mapper<'_> {
    pub(super) fn annotation(&mut self, arguments: &mut Arguments<'_>) -> Parsed<Kind> {
        let annotations = arguments.take_annotations().to_vec();
        let property = self.take(arguments, Sort::ANNOTATION_PROPERTY)?;
        let value = self.take(arguments, Sort::AnnotationValue)?;
        self.annotations.push(Annotation { property, value, annotations });
        Ok(Kind::Annotation(self.annotations.len() as u32 - 1))
    }

    pub(super) fn annotate(&mut self, subject: TermId, annotations: &[Item]) {
        for item in annotations {
            if let Kind::Annotation(index) = item.kind {
                let Annotation { property, value, annotations } = self.annotations[index as usize].clone();
                self.emit_annotated([subject, property, value], owl::ANNOTATION, &annotations);
            }
        }
    }

    /// Pushes the triple and, if it has annotations, a node of type `class` that reifies it and carries them.
    pub(super) fn emit_annotated(&mut self, [source, property, target]: [TermId; 3], class: TermId, on_it: &[Item]) {
        self.emit(source, property, target);
        if !on_it.is_empty() {
            let parts =
                [(owl::ANNOTATED_SOURCE, source), (owl::ANNOTATED_PROPERTY, property), (owl::ANNOTATED_TARGET, target)];
            let node = self.node(class, &parts);
            self.annotate(node, on_it);
        }
    }
}
