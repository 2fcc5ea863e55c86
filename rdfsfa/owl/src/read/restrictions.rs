//! Reads `owl:Restriction`s (OWL 2 Mapping to RDF Graphs, table 13).

use super::structure::Edge;
use super::{Expressions, Read};
use crate::{Class, PropertyKind};
use rdfsfa_datatypes::DataRange;
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdfs};

impl Expressions<'_> {
    pub(super) fn restriction(&mut self, node: TermId, constructor: Edge) -> Read<Class> {
        let (property, is_tuple) = self.restricted_property(node)?;
        let structure = &self.schema.structure;
        let filler = match constructor.predicate {
            owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::HAS_VALUE | owl::HAS_SELF => Some(constructor),
            predicate => {
                let mut fillers = structure.all(node, owl::ON_CLASS).chain(structure.all(node, owl::ON_DATA_RANGE));
                let is_qualified = !matches!(predicate, owl::MIN_CARDINALITY | owl::MAX_CARDINALITY | owl::CARDINALITY);
                match (fillers.next(), fillers.next()) {
                    (Some(filler), None) => Some(filler),
                    (None, _) if !is_qualified => None,
                    _ => {
                        let message =
                            format!("{} needs exactly one owl:onClass or owl:onDataRange", self.graph.show(predicate));
                        return Err(self.malformed(
                            node,
                            message,
                            "say which values are counted, or use the unqualified cardinality",
                        ));
                    }
                }
            }
        };
        let terms = &self.graph.terms;
        if is_tuple {
            return self.tuple_restriction(node, constructor, property, filler);
        }
        let is_data = match (self.kind(property.object), filler) {
            (PropertyKind::Data, _) => true,
            (PropertyKind::Mixed | PropertyKind::Undescribed, Some(filler)) => {
                constructor.predicate != owl::HAS_SELF
                    && (terms.is_literal(filler.object) || self.schema.kinds.is_datatype(terms, filler.object))
            }
            (PropertyKind::Mixed, None) => {
                let name = self.graph.show(property.object);
                let message =
                    format!("{name} has both objects and literals as values, so this count of them is not used");
                return Err(
                    self.unused(message, format!("split {name} into an object property and a datatype property"))
                );
            }
            _ => false,
        };
        if is_data && constructor.predicate != owl::HAS_SELF {
            self.data_restriction(node, constructor, property, filler)
        } else {
            self.object_restriction(node, constructor, property, filler)
        }
    }

    /// The triple that names the property, or else the one that leads to a path or to several properties.
    fn restricted_property(&mut self, node: TermId) -> Read<(Edge, bool)> {
        let structure = &self.schema.structure;
        let mut properties = structure.all(node, owl::ON_PROPERTY).chain(structure.all(node, owl::ON_PROPERTIES));
        match (properties.next(), properties.next()) {
            (Some(edge), None) if edge.predicate == owl::ON_PROPERTY => {
                Ok((edge, structure.path(&self.graph.terms, edge.object).is_some()))
            }
            (Some(list), None) => match self.list(list, |reader, member| Ok((member, reader.via)))?[..] {
                [(object, Some(id))] if self.graph.terms.is_iri(object) => Ok((Edge { object, id, ..list }, false)),
                [] => Err(self.malformed(node, "owl:onProperties has an empty list", "name at least one property")),
                _ => Ok((list, true)),
            },
            (None, _) => Err(self.malformed(
                node,
                "this restriction has no owl:onProperty",
                "name the property that it restricts",
            )),
            _ => Err(self.malformed(
                node,
                "this restriction has more than one owl:onProperty",
                "write a restriction for each property",
            )),
        }
    }

    fn object_restriction(
        &mut self,
        node: TermId,
        constructor: Edge,
        property: Edge,
        filler: Option<Edge>,
    ) -> Read<Class> {
        let role = self.follow(property, Self::role)?;
        let mut class = || {
            let class = filler.map_or(Ok(Class::Thing), |filler| self.follow(filler, Self::class));
            class.map(Box::new).map_err(|finding| self.with_evidence(finding, filler, property))
        };
        Ok(match constructor.predicate {
            owl::SOME_VALUES_FROM => Class::SomeValuesFrom(role, class()?),
            owl::ALL_VALUES_FROM => Class::AllValuesFrom(role, class()?),
            owl::HAS_VALUE => {
                let value = self.follow(constructor, Self::individual);
                Class::HasValue(role, value.map_err(|finding| self.with_evidence(finding, filler, property))?)
            }
            owl::HAS_SELF => match self.follow(constructor, Self::literal)? {
                flag if flag.value.as_bool() == Some(true) || self.graph.terms.text(flag.term) == "true" => {
                    Class::HasSelf(role)
                }
                _ => {
                    return Err(self.malformed(
                        node,
                        "owl:hasSelf can only be true",
                        "for the opposite, use owl:complementOf",
                    ));
                }
            },
            predicate => {
                let (filler, count) = (class()?, self.count(node, constructor)?);
                match predicate {
                    owl::MIN_CARDINALITY | owl::MIN_QUALIFIED_CARDINALITY => Class::MinCardinality(count, role, filler),
                    owl::MAX_CARDINALITY | owl::MAX_QUALIFIED_CARDINALITY => Class::MaxCardinality(count, role, filler),
                    _ => Class::ExactCardinality(count, role, filler),
                }
            }
        })
    }

    fn data_restriction(
        &mut self,
        node: TermId,
        constructor: Edge,
        property: Edge,
        filler: Option<Edge>,
    ) -> Read<Class> {
        let name = self.follow(property, Self::data_property)?;
        if constructor.predicate == owl::HAS_VALUE {
            let value = self.follow(constructor, Self::literal);
            return Ok(Class::DataHasValue(
                name,
                value.map_err(|finding| self.with_evidence(finding, filler, property))?,
            ));
        }
        let range = match filler.filter(|filler| filler.object != rdfs::RESOURCE) {
            Some(edge) => {
                self.follow(edge, Self::data_range).map_err(|finding| self.with_evidence(finding, filler, property))?
            }
            None => DataRange::Any,
        };
        Ok(match constructor.predicate {
            owl::SOME_VALUES_FROM => Class::DataSomeValuesFrom(name, range),
            owl::ALL_VALUES_FROM => Class::DataAllValuesFrom(name, range),
            owl::MIN_CARDINALITY | owl::MIN_QUALIFIED_CARDINALITY => {
                Class::DataMinCardinality(self.count(node, constructor)?, name, range)
            }
            owl::MAX_CARDINALITY | owl::MAX_QUALIFIED_CARDINALITY => {
                Class::DataMaxCardinality(self.count(node, constructor)?, name, range)
            }
            _ => Class::DataExactCardinality(self.count(node, constructor)?, name, range),
        })
    }

    /// A filler of the wrong kind clashes with whatever settled the kind of the property, so that is shown too.
    pub(super) fn with_evidence(
        &self,
        mut finding: Box<Finding>,
        filler: Option<Edge>,
        property: Edge,
    ) -> Box<Finding> {
        if finding.code == Code::KindClash && finding.triples.first().copied() == filler.map(|edge| edge.id) {
            let evidence = [Some(property.id), self.schema.evidence.get(&property.object).copied()];
            for id in evidence.into_iter().flatten() {
                if !finding.triples.contains(&id) {
                    finding.triples.push(id);
                }
            }
        }
        finding
    }

    /// Files often leave the datatype off a cardinality, so digits alone are enough.
    pub(super) fn count(&mut self, node: TermId, edge: Edge) -> Read<u64> {
        let literal = self.follow(edge, Self::literal)?;
        let text = self.graph.terms.text(literal.term).trim();
        literal.value.as_count().or_else(|| text.parse().ok()).ok_or_else(|| {
            if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
                return self.unused(
                    format!("a cardinality is above {}, so its axiom is not used", u64::MAX),
                    "use a smaller number",
                );
            }
            let message = format!("{} is no cardinality", self.graph.show(literal.term));
            self.malformed(node, message, "write a whole number, 0 or more")
        })
    }
}
