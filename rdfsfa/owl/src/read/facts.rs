//! The last pass: tells facts from annotations among the triples of plain data.

use super::Schema;
use super::axioms::Output;
use super::sort::{Sorted, reserved};
use crate::built_in::{self, is_built_in};
use crate::{PropertyKind, Reading};
use foldhash::HashMap;
use rdfsfa_findings::{Cause, Code, EXAMPLES, Finding, schema_is_to_blame};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, TermId, Terms, Triple, TripleId};
use std::collections::BTreeMap;

/// Why a triple of plain data is not used.
pub(super) enum Fault {
    /// It declares a built-in name with a name that OWL lacks, which is reported as that.
    UnknownDeclaration,
    Reserved,
    /// It has a triple term where an axiom has a name or an expression.
    TripleTerm,
    /// Its value or subject is of the wrong sort for this property or datatype.
    Misfit(TermId),
}

/// It remembers what it has found out about classes and properties.
pub(super) struct DataReader<'a> {
    terms: &'a Terms,
    schema: &'a Schema,
    kinds: HashMap<TermId, PropertyKind>,
    is_datatype: HashMap<TermId, bool>,
}

impl<'a> DataReader<'a> {
    pub(super) fn new(terms: &'a Terms, schema: &'a Schema) -> Self {
        Self { terms, schema, kinds: HashMap::default(), is_datatype: HashMap::default() }
    }

    #[inline]
    pub(super) fn reading(&mut self, Triple { subject, predicate, object }: Triple) -> Result<Reading, Fault> {
        let (terms, schema) = (self.terms, self.schema);
        let is_header = schema.headers.contains(&subject);
        match predicate {
            rdf::FIRST if terms.is_triple_term(object) => return Ok(Reading::Remark),
            _ if terms.is_triple_term(object) => {
                return match schema.kinds.property(terms, predicate) {
                    _ if built_in::is_syntax(predicate) => Err(Fault::TripleTerm),
                    PropertyKind::Annotation | PropertyKind::Undescribed => Ok(Reading::Annotation),
                    _ => Ok(Reading::Remark),
                };
            }
            owl::SAME_AS | owl::DIFFERENT_FROM => return Ok(Reading::Fact),
            rdf::TYPE if is_header => return Ok(Reading::Remark),
            rdf::TYPE if is_built_in(subject) => {
                let is_owl = terms.text(object).starts_with(owl::NAMESPACE);
                return Err(if is_owl { Fault::UnknownDeclaration } else { Fault::Reserved });
            }
            rdf::TYPE => {
                let is_datatype =
                    self.is_datatype.entry(object).or_insert_with(|| schema.kinds.is_datatype(terms, object));
                return if *is_datatype { Err(Fault::Misfit(object)) } else { Ok(Reading::Fact) };
            }
            _ => {}
        }
        let kind = *self.kinds.entry(predicate).or_insert_with(|| schema.kinds.property(terms, predicate));
        Ok(match (kind, terms.is_literal(object)) {
            (PropertyKind::Annotation, _) => Reading::Annotation,
            (PropertyKind::Undescribed, true) if !is_header => Reading::Note,
            // A remark on a built-in name gives it no meaning, and the name is in no one stratum.
            _ if is_header || is_built_in(subject) || built_in::is_datatype(terms, subject) => {
                if kind == PropertyKind::Undescribed { Reading::Annotation } else { Reading::Remark }
            }
            (_, true) if kind.takes_data() => Reading::Fact,
            (_, false) if kind.takes_objects() => Reading::Fact,
            _ => return Err(Fault::Misfit(predicate)),
        })
    }
}

pub(super) fn read(graph: &Graph, schema: &Schema, sorted: &Sorted, output: &mut Output) {
    let (mut misfits, mut others) = (BTreeMap::<TermId, Vec<TripleId>>::new(), Vec::new());
    let no_facts = |ids| {
        let mut reader = DataReader::new(&graph.terms, schema);
        let data = graph.stretch(ids).filter(|(id, _)| output.readings[id.index()] == Reading::Fact);
        let read = data.map(|(id, written)| (id, reader.reading(schema.vocabulary.plain(written))));
        read.filter(|(_, reading)| !matches!(reading, Ok(Reading::Fact))).collect::<Vec<_>>()
    };
    graph.scan(no_facts, |found| others.push(found));
    for (id, reading) in others.into_iter().flatten() {
        output.readings[id.index()] = reading.unwrap_or_else(|fault| {
            match fault {
                Fault::UnknownDeclaration => {}
                Fault::Reserved => output.findings.push(reserved(graph, id)),
                Fault::TripleTerm => output.findings.push(triple_term(graph, id)),
                Fault::Misfit(name) => misfits.entry(name).or_default().push(id),
            }
            Reading::Unused
        });
    }
    for (name, triples) in misfits {
        let total = sorted.usage.get(&name).map_or(triples.len(), |usage| usage.objects + usage.literals);
        let evidence = schema.evidence.get(&name).copied();
        if schema_is_to_blame(graph, triples.len(), total) {
            let mut finding =
                misfit(graph, name, triples[0], evidence.into_iter().chain(triples[..EXAMPLES].iter().copied()));
            finding.message += &format!("; so do {} more of the {total} triples that use it", triples.len() - 1);
            output.findings.push(finding);
        } else {
            let finding = |&id: &TripleId| Finding {
                cause: evidence.map(Cause::Axiom),
                ..misfit(graph, name, id, [id].into_iter().chain(evidence))
            };
            output.findings.extend(triples.iter().map(finding));
        }
    }
}

fn triple_term(graph: &Graph, id: TripleId) -> Finding {
    let predicate = graph.show(graph.triple(id).predicate);
    let message = format!("a triple term means nothing as the value of {predicate}, so the triple is not used");
    Finding::new(Code::UnusedAxiom, message, "give the triple term a name with rdf:reifies, and use that name", [id])
}

/// A triple whose value or subject is of the wrong sort for the property or datatype `name`.
fn misfit(graph: &Graph, name: TermId, id: TripleId, shown: impl Iterator<Item = TripleId>) -> Finding {
    let Triple { subject, predicate, object } = graph.triple(id);
    let (is_typing, name, subject, value) =
        (name != predicate, graph.show(name), graph.show(subject), graph.show(object));
    let (message, fix) = if is_typing {
        (
            format!("{name} is a datatype, but a triple gives it the object {subject} as a member"),
            format!("write the value as a literal, as in \"...\"^^{name}, or make {name} a class"),
        )
    } else if graph.terms.is_literal(object) {
        (
            format!("{name} is an object property, but a triple gives it the literal {value}"),
            format!("name the value with an IRI, or use a datatype property in place of {name}"),
        )
    } else {
        (
            format!("{name} is a datatype property, but a triple gives it the object {value}"),
            format!("write the value as a literal, or use an object property in place of {name}"),
        )
    };
    Finding::new(Code::KindClash, message, fix, shown)
}
