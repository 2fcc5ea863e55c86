//! The tags, qualifiers and lists of cross-references that become annotations (OBO 1.4, sections 5.6 to 5.8).

use super::clause::Clause;
use super::error::OboError;
use super::output::{Annotation, Output};
use rdfsfa_graph::vocab::{owl, rdf, rdfs, xsd};
use rdfsfa_graph::{TermId, Triple};

impl Output<'_, '_> {
    pub(super) fn annotation(&mut self, subject: TermId, clause: &Clause<'_>) -> Result<(), OboError> {
        let (property, value, word_count) = match clause.tag {
            "def" => (self.tag("def")?, self.string(clause.word(0)?), 1),
            "is_obsolete" => (owl::DEPRECATED, self.literal(&clause.is_true()?.to_string(), xsd::BOOLEAN), 1),
            "replaced_by" | "subset" => (self.tag(clause.tag)?, self.name(clause.word(0)?)?, 1),
            "property_value" => {
                let (property, value) = (self.name(clause.word(0)?)?, clause.word(1)?);
                match clause.word(2).ok().map(|datatype| self.name(datatype)).transpose()? {
                    None if !clause.parts[1].is_quoted => (property, self.name(value)?, 2),
                    datatype => (property, self.literal(value, datatype.unwrap_or(xsd::STRING)), 3),
                }
            }
            "synonym" => {
                let scope = match clause.word(1) {
                    Ok("EXACT") => Some("hasExactSynonym"),
                    Ok("NARROW") => Some("hasNarrowSynonym"),
                    Ok("BROAD") => Some("hasBroadSynonym"),
                    Ok("RELATED") => Some("hasRelatedSynonym"),
                    _ => None,
                };
                let type_position = 1 + usize::from(scope.is_some());
                if let Ok(kind) = clause.word(type_position) {
                    let (property, value) = (self.tag("hasSynonymType")?, self.name(kind)?);
                    self.pending.push(Annotation { property, value, label: None });
                }
                (self.tag(scope.unwrap_or("hasRelatedSynonym"))?, self.string(clause.word(0)?), type_position + 1)
            }
            "xref" => {
                clause.word(0)?;
                let xref = super::clause::Xref::of(&clause.parts);
                let description = xref.description.map(|text| self.string(&text));
                self.pending.extend(description.map(|value| Annotation { property: rdfs::LABEL, value, label: None }));
                (self.tag("xref")?, self.string(&xref.id), clause.parts.len())
            }
            tag => (self.tag(tag)?, self.string(&clause.text), clause.parts.len()),
        };
        self.report_words_from(word_count, clause);
        self.annotate(subject, property, value);
        Ok(())
    }

    /// The annotation property for a tag or a qualifier.
    pub(super) fn tag(&mut self, tag: &str) -> Result<TermId, OboError> {
        let local = match tag {
            "name" => return Ok(rdfs::LABEL),
            "comment" | "remark" => return Ok(rdfs::COMMENT),
            "def" => return self.name("IAO:0000115"),
            "replaced_by" => return self.name("IAO:0100001"),
            _ if tag.contains(':') => return self.name(tag),
            "subset" => "inSubset",
            "xref" => "hasDbXref",
            "alt_id" => "hasAlternativeId",
            "namespace" => "hasOBONamespace",
            "format-version" => "hasOBOFormatVersion",
            other => other,
        };
        self.iri(&format!("{}{local}", super::output::OBO_IN_OWL))
    }

    /// Holds the cross-references of `clause`, and its qualifiers but those that are `logical`, for its axiom.
    pub(super) fn hold_annotations(&mut self, clause: &Clause<'_>, logical: &[&str]) -> Result<(), OboError> {
        for xref in &clause.xrefs {
            let label = xref.description.as_deref().map(|text| self.string(text));
            let (property, value) = (self.tag("xref")?, self.string(&xref.id));
            self.pending.push(Annotation { property, value, label });
        }
        for (name, value) in clause.qualifiers.iter().filter(|(name, _)| !logical.contains(&name.as_str())) {
            let (property, value) = (self.tag(name)?, self.string(value));
            self.pending.push(Annotation { property, value, label: None });
        }
        Ok(())
    }

    /// Says what was held of the axiom that the last triple ends.
    pub(super) fn annotate_axiom(&mut self, tag: &str) {
        let annotations = std::mem::take(&mut self.pending);
        if annotations.is_empty() {
            return;
        }
        let Some(axiom) = self.last else {
            let message = format_args!("this {tag} gives no axiom, so its qualifiers are left out");
            return self.dropped.add(self.line, tag, "move them to a comment", message);
        };
        let node = self.reification(owl::AXIOM, axiom);
        for Annotation { property, value, label } in annotations {
            self.annotate(node, property, value);
            if let Some(label) = label {
                let inner = self.reification(owl::ANNOTATION, Triple::new(node, property, value));
                self.push(inner, rdfs::LABEL, label);
            }
        }
    }

    fn reification(&mut self, class: TermId, Triple { subject, predicate, object }: Triple) -> TermId {
        self.node(&[
            (rdf::TYPE, class),
            (owl::ANNOTATED_SOURCE, subject),
            (owl::ANNOTATED_PROPERTY, predicate),
            (owl::ANNOTATED_TARGET, object),
        ])
    }

    pub(super) fn string(&mut self, text: &str) -> TermId {
        self.literal(text, xsd::STRING)
    }
}
