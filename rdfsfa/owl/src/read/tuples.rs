//! Reads OWL-E: restrictions on tuples, paths, and the datatype expressions of `owlx:`.

use super::structure::{Edge, Structure};
use super::{Expressions, Read};
use crate::{Class, Path, Quantity};
use rdfsfa_datatypes::{DataRange, Linear, RangeError};
use rdfsfa_findings::Finding;
use rdfsfa_graph::vocab::{OWLX_NAMESPACE, owl};
use rdfsfa_graph::{TermId, Terms};

/// The most properties in a path.
const LONGEST_PATH: usize = 32;

impl Structure {
    /// The node's triples with a predicate of `owlx:`, each with the local name of that.
    pub(super) fn owlx<'a>(&'a self, terms: &'a Terms, node: TermId) -> impl Iterator<Item = (&'a str, Edge)> {
        self.edges(node)
            .iter()
            .filter_map(|&edge| Some((terms.text(edge.predicate).strip_prefix(OWLX_NAMESPACE)?, edge)))
    }

    /// The list of a node that is a path.
    pub(super) fn path(&self, terms: &Terms, node: TermId) -> Option<Edge> {
        self.owlx(terms, node).find(|&(name, _)| name == "path").map(|(_, edge)| edge)
    }
}

impl Expressions<'_> {
    /// `columns` leads to a list of properties and paths, or to one path.
    pub(super) fn tuple_restriction(
        &mut self,
        node: TermId,
        constructor: Edge,
        columns: Edge,
        filler: Option<Edge>,
    ) -> Read<Class> {
        let paths = match columns.predicate {
            owl::ON_PROPERTIES => self.list(columns, Self::path)?,
            _ => vec![self.follow(columns, Self::path)?],
        };
        let quantity = match constructor.predicate {
            owl::SOME_VALUES_FROM => Quantity::Some,
            owl::ALL_VALUES_FROM => Quantity::All,
            owl::MIN_CARDINALITY | owl::MIN_QUALIFIED_CARDINALITY => Quantity::AtLeast(self.count(node, constructor)?),
            owl::MAX_CARDINALITY | owl::MAX_QUALIFIED_CARDINALITY => Quantity::AtMost(self.count(node, constructor)?),
            owl::CARDINALITY | owl::QUALIFIED_CARDINALITY => Quantity::Exactly(self.count(node, constructor)?),
            other => {
                let message = format!("{} does not apply to tuples or paths", self.graph.show(other));
                return Err(self.malformed(
                    node,
                    message,
                    "use owl:someValuesFrom, owl:allValuesFrom or a cardinality",
                ));
            }
        };
        let range = filler.map_or(Ok(DataRange::Any), |edge| self.follow(edge, Self::datatype_expression))?;
        if let Err(error) = self.literals.datatypes().compile_tuples(&range, paths.len()) {
            return Err(self.faulty_expression(node, &error));
        }
        Ok(match (&paths[..], quantity) {
            // Plain OWL can say these, and decides them whatever the roles are.
            ([path], Quantity::Some) => {
                path.roles.iter().rfold(Class::DataSomeValuesFrom(path.property, range), |rest, &role| {
                    Class::SomeValuesFrom(role, rest.into())
                })
            }
            ([path], Quantity::All) => {
                path.roles.iter().rfold(Class::DataAllValuesFrom(path.property, range), |rest, &role| {
                    Class::AllValuesFrom(role, rest.into())
                })
            }
            _ => Class::Tuples(quantity, paths.into(), range),
        })
    }

    fn path(&mut self, node: TermId) -> Read<Path> {
        let Some(list) = self.schema.structure.path(&self.graph.terms, node) else {
            return Ok(Path { roles: Vec::new(), property: self.data_property(node)? });
        };
        let steps =
            self.list(list, |reader, step| Ok(Edge { object: step, id: reader.via.unwrap_or(list.id), ..list }))?;
        let Some((&last, roles)) = steps.split_last() else {
            return Err(self.malformed(
                node,
                "owlx:path has an empty list",
                "list object properties, and then a datatype property",
            ));
        };
        if steps.len() > LONGEST_PATH {
            let message = format!("a path has more than {LONGEST_PATH} properties, so its axiom is not used");
            return Err(self.unused(message, "use a shorter path"));
        }
        self.grow(steps.len(), 0)?;
        let roles = roles.iter().map(|&step| self.follow(step, Self::role)).collect::<Read<_>>()?;
        Ok(Path { roles, property: self.follow(last, Self::data_property)? })
    }

    /// The expression of a node that has a constructor of `owlx:`.
    pub(super) fn owlx_expression(&mut self, node: TermId) -> Read<DataRange> {
        let (terms, structure) = (&self.graph.terms, &self.schema.structure);
        let mut parts: Vec<_> = structure.owlx(terms, node).collect();
        parts.sort_by_key(|part| part.0);
        let is_alone = !structure.is_expression(node);
        let range = self.nested(node, |reader| match parts[..] {
            [("not", edge)] if is_alone => {
                Ok(DataRange::NegationOf(reader.follow(edge, Self::datatype_expression)?.into()))
            }
            [("domain", edge)] if is_alone => Ok(DataRange::Domain(reader.list(edge, Self::data_range)?.into())),
            [("arguments", names), ("linear", formula)] if is_alone => {
                let text = |reader: &mut Self, node| reader.literal(node).map(|literal| terms.text(literal.term));
                let (names, formula) = (reader.list(names, text)?, reader.follow(formula, text)?);
                Linear::parse(&names, formula)
                    .map(DataRange::Linear)
                    .map_err(|error| reader.faulty_expression(node, &error))
            }
            _ => {
                let fix = "give it owlx:not, or owlx:domain, or owlx:arguments with owlx:linear, and nothing else";
                Err(reader.malformed(node, "this is no datatype expression", fix))
            }
        })?;
        self.literals.datatypes().arity(&range).map_err(|error| self.faulty_expression(node, &error))?;
        Ok(range)
    }

    pub(super) fn faulty_expression(&mut self, node: TermId, error: &RangeError) -> Box<Finding> {
        let fix = match error {
            RangeError::Limit(limit) => {
                return self.unused(format!("{limit}, so this axiom is not used"), "make it smaller");
            }
            RangeError::Arity { .. } | RangeError::MixedArities(..) => "list one property for each value that it takes",
            _ => "correct the expression",
        };
        self.malformed(node, error.to_string(), fix)
    }
}
