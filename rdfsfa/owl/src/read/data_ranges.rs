//! Reads data ranges (OWL 2 Mapping to RDF Graphs, table 12).
//! A datatype that the input defines is replaced by its definition wherever it is used.

use super::infer_datatypes::Definition;
use super::structure::Edge;
use super::{Expressions, Read, Schema};
use crate::Literals;
use crate::built_in::{self, is_built_in};
use rdfsfa_datatypes::{DataRange, Facet, RangeError};
use rdfsfa_graph::vocab::{OWLX_NAMESPACE, owl, rdfs};
use rdfsfa_graph::{Graph, TermId};
use std::sync::Arc;

/// Reads each definition once. One that fails stays as it is, and fails again for each axiom that uses it.
pub(super) fn resolve_definitions(graph: &Graph, schema: &mut Schema, literals: &mut Literals) {
    let mut names: Vec<_> = schema.definitions.keys().copied().collect();
    names.sort_unstable();
    for name in names {
        let mut reader = Expressions::new(graph, schema, literals);
        if let Ok(range) = reader.datatype_expression(name) {
            let (triples, depth, size) = (reader.used, reader.deepest, reader.parts);
            literals.define(&range);
            schema.definitions.insert(name, Definition::Resolved { range, triples, depth, size });
        }
    }
}

impl Expressions<'_> {
    /// An expression of one value.
    pub(crate) fn data_range(&mut self, node: TermId) -> Read<DataRange> {
        let (range, datatypes) = (self.datatype_expression(node)?, self.literals.datatypes());
        match datatypes.arity(&range) {
            Ok(arity) if arity.allows(1) => Ok(range),
            Err(error) => Err(self.faulty_expression(node, &error)),
            Ok(expected) => {
                let name = self.schema.structure.show(self.graph, node, &mut 4);
                let mut finding = self.faulty_expression(node, &RangeError::Arity { name, expected, found: 1 });
                finding.triples.extend(self.via.filter(|via| !finding.triples.contains(via)));
                Err(finding)
            }
        }
    }

    /// An expression of any number of values.
    pub(crate) fn datatype_expression(&mut self, node: TermId) -> Read<DataRange> {
        let (terms, schema) = (&self.graph.terms, self.schema);
        let node = self.plain(node);
        if terms.is_literal(node) {
            return Err(self.kind_clash(node, "a literal", "a datatype"));
        }
        if terms.is_blank(node) && schema.structure.owlx(terms, node).next().is_some() {
            return self.owlx_expression(node);
        }
        if terms.text(node).starts_with(OWLX_NAMESPACE) && !self.literals.datatypes().knows(terms.text(node)) {
            let message = format!("there is no predicate {}", self.graph.show(node));
            return Err(self.malformed(node, message, "correct its name; `rdfsfa datatypes` lists them"));
        }
        if terms.is_blank(node) && schema.structure.is_expression(node) {
            return self.constructed_range(node);
        }
        if !schema.kinds.is_datatype(terms, node)
            && (is_built_in(node) || schema.kinds.declared_classes.contains(&node))
        {
            return Err(self.kind_clash(node, "a class", "a datatype"));
        }
        let name = Arc::<str>::from(terms.text(node));
        let definition = match schema.definitions.get(&node) {
            None if node == rdfs::LITERAL => return Ok(DataRange::Any),
            None => return Ok(DataRange::Datatype(name)),
            Some(Definition::Resolved { range, triples, depth, size }) => {
                self.grow(*depth, *size)?;
                self.used.extend(triples);
                return Ok(range.clone());
            }
            Some(Definition::Own) => self.constructed_range(node)?,
            Some(&Definition::Equal(object, id)) => self.nested(node, |reader| {
                reader.follow(Edge { predicate: owl::EQUIVALENT_CLASS, object, id }, Self::datatype_expression)
            })?,
            Some(Definition::Within(bounds)) => self.nested(node, |reader| {
                let bound = |&(object, id)| {
                    reader.follow(Edge { predicate: rdfs::SUB_CLASS_OF, object, id }, Self::datatype_expression)
                };
                let own = Ok(DataRange::Datatype(name.clone()));
                bounds.iter().map(bound).chain([own]).collect::<Read<_>>().map(DataRange::IntersectionOf)
            })?,
        };
        Ok(DataRange::Defined(name, Arc::new(definition)))
    }

    fn constructed_range(&mut self, node: TermId) -> Read<DataRange> {
        let constructor = self.only_constructor(node)?;
        self.nested(node, |reader| {
            Ok(match constructor.predicate {
                owl::INTERSECTION_OF => {
                    DataRange::IntersectionOf(reader.list(constructor, Self::datatype_expression)?.into())
                }
                owl::UNION_OF => DataRange::UnionOf(reader.list(constructor, Self::datatype_expression)?.into()),
                owl::ONE_OF => {
                    DataRange::OneOf(reader.list(constructor, |reader, value| Ok(reader.literal(value)?.value))?.into())
                }
                owl::DATATYPE_COMPLEMENT_OF | owl::COMPLEMENT_OF => {
                    DataRange::ComplementOf(Arc::new(reader.follow(constructor, Self::datatype_expression)?))
                }
                owl::ON_DATATYPE => reader.datatype_restriction(node, constructor)?,
                _ => return Err(reader.kind_clash(node, "a class", "a datatype")),
            })
        })
    }

    fn datatype_restriction(&mut self, node: TermId, base: Edge) -> Read<DataRange> {
        let base = self.follow(base, Self::data_range)?;
        let first_triple = self.used.len();
        let mut facets = Vec::new();
        let schema = self.schema;
        for list in schema.structure.all(node, owl::WITH_RESTRICTIONS) {
            facets.extend(self.list(list, Self::facets)?.into_iter().flatten());
        }
        if facets.is_empty() {
            let fix = "add a list such as owl:withRestrictions ( [ xsd:minInclusive 0 ] )";
            return Err(self.malformed(node, "owl:onDatatype comes without facets", fix));
        }
        let range = DataRange::Restriction(Arc::new(base), facets.into());
        if let Err(error) = self.literals.datatypes().compile(&range) {
            let mut finding = self.malformed(
                node,
                format!("this datatype restriction is wrong: {error}"),
                "correct or remove the facet",
            );
            let is_facet = |id: &&_| built_in::is_facet(self.graph.terms.text(self.graph.triple(**id).predicate));
            finding.triples.splice(..0, self.used[first_triple..].iter().filter(is_facet).copied());
            return Err(finding);
        }
        Ok(range)
    }

    fn facets(&mut self, node: TermId) -> Read<Vec<Facet>> {
        let (terms, edges) = (&self.graph.terms, self.schema.structure.edges(node));
        if edges.is_empty() || !edges.iter().all(|edge| built_in::is_facet(terms.text(edge.predicate))) {
            let fix = "write one such as [ xsd:minInclusive 0 ], and check its spelling";
            return Err(self.malformed(node, "a member of owl:withRestrictions is no facet", fix));
        }
        edges
            .iter()
            .map(|&edge| Ok(Facet::new(terms.text(edge.predicate), self.follow(edge, Self::literal)?.value)))
            .collect()
    }
}
