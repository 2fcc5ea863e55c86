//! Class expressions and data ranges (table 1 of the mapping).

use super::arguments::{Arguments, Sort};
use super::{Kind, Mapper};
use crate::construct::{ClassExpression, DataRange, Entity};
use crate::error::Parsed;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdfs, xsd};

/// The predicates of a cardinality restriction without and with a filler.
type Bound = (TermId, TermId);
const MIN: Bound = (owl::MIN_CARDINALITY, owl::MIN_QUALIFIED_CARDINALITY);
const MAX: Bound = (owl::MAX_CARDINALITY, owl::MAX_QUALIFIED_CARDINALITY);
const EXACT: Bound = (owl::CARDINALITY, owl::QUALIFIED_CARDINALITY);

impl Mapper<'_> {
    pub(super) fn class_expression(&mut self, class: ClassExpression, args: &mut Arguments<'_>) -> Parsed<TermId> {
        use ClassExpression::*;
        let (object, data) = (Sort::ObjectProperty, Sort::DATA_PROPERTY);
        let definition = match class {
            ObjectIntersectionOf => (owl::INTERSECTION_OF, self.take_list(args, Sort::Class)?),
            ObjectUnionOf => (owl::UNION_OF, self.take_list(args, Sort::Class)?),
            ObjectComplementOf => (owl::COMPLEMENT_OF, self.take(args, Sort::Class)?),
            ObjectOneOf => (owl::ONE_OF, self.take_any(args, Sort::Individual)?),
            ObjectSomeValuesFrom => return self.restriction(args, object, owl::SOME_VALUES_FROM, Sort::Class),
            ObjectAllValuesFrom => return self.restriction(args, object, owl::ALL_VALUES_FROM, Sort::Class),
            ObjectHasValue => return self.restriction(args, object, owl::HAS_VALUE, Sort::Individual),
            ObjectHasSelf => {
                let property = self.take(args, object)?;
                let yes = self.graph.terms.intern_literal("true", xsd::BOOLEAN);
                return Ok(self.node(owl::RESTRICTION, &[(owl::ON_PROPERTY, property), (owl::HAS_SELF, yes)]));
            }
            ObjectMinCardinality => return self.counting(args, object, MIN),
            ObjectMaxCardinality => return self.counting(args, object, MAX),
            ObjectExactCardinality => return self.counting(args, object, EXACT),
            DataSomeValuesFrom => return self.data_quantifier(args, owl::SOME_VALUES_FROM),
            DataAllValuesFrom => return self.data_quantifier(args, owl::ALL_VALUES_FROM),
            DataHasValue => return self.restriction(args, data, owl::HAS_VALUE, Sort::LITERAL),
            DataMinCardinality => return self.counting(args, data, MIN),
            DataMaxCardinality => return self.counting(args, data, MAX),
            DataExactCardinality => return self.counting(args, data, EXACT),
        };
        Ok(self.node(owl::CLASS, &[definition]))
    }

    fn restriction(&mut self, args: &mut Arguments<'_>, on: Sort, predicate: TermId, filler: Sort) -> Parsed<TermId> {
        let parts = [(owl::ON_PROPERTY, self.take(args, on)?), (predicate, self.take(args, filler)?)];
        Ok(self.node(owl::RESTRICTION, &parts))
    }

    fn data_quantifier(&mut self, args: &mut Arguments<'_>, predicate: TermId) -> Parsed<TermId> {
        if args.rest.len() <= 2 {
            return self.restriction(args, Sort::DATA_PROPERTY, predicate, Sort::DataRange);
        }
        let properties = self.take_list(&mut args.split_off(args.rest.len() - 1), Sort::DATA_PROPERTY)?;
        let range = self.take(args, Sort::DataRange)?;
        Ok(self.node(owl::RESTRICTION, &[(owl::ON_PROPERTIES, properties), (predicate, range)]))
    }

    fn counting(&mut self, args: &mut Arguments<'_>, on: Sort, (plain, qualified): Bound) -> Parsed<TermId> {
        let count = self.take(args, Sort::Just(Kind::Cardinality))?;
        let property = match args.rest.len() {
            length @ 3.. if on == Sort::DATA_PROPERTY => {
                (owl::ON_PROPERTIES, self.take_list(&mut args.split_off(length - 1), on)?)
            }
            _ => (owl::ON_PROPERTY, self.take(args, on)?),
        };
        let filler = match (args.rest, on) {
            ([], _) => return Ok(self.node(owl::RESTRICTION, &[property, (plain, count)])),
            (_, Sort::ObjectProperty) => (owl::ON_CLASS, self.take(args, Sort::Class)?),
            _ => (owl::ON_DATA_RANGE, self.take(args, Sort::DataRange)?),
        };
        Ok(self.node(owl::RESTRICTION, &[property, (qualified, count), filler]))
    }

    pub(super) fn data_range(&mut self, range: DataRange, args: &mut Arguments<'_>) -> Parsed<TermId> {
        let definition = match range {
            DataRange::DataIntersectionOf => (owl::INTERSECTION_OF, self.take_list(args, Sort::DataRange)?),
            DataRange::DataUnionOf => (owl::UNION_OF, self.take_list(args, Sort::DataRange)?),
            DataRange::DataComplementOf => (owl::DATATYPE_COMPLEMENT_OF, self.take(args, Sort::DataRange)?),
            DataRange::DataOneOf => (owl::ONE_OF, self.take_any(args, Sort::LITERAL)?),
            DataRange::DatatypeRestriction => {
                let datatype = self.take(args, Sort::Named(Entity::Datatype))?;
                // The functional syntax has no construct around a facet and its value.
                let facets = self.list(args, None, |mapper, args| match args.next_kind() {
                    Some(Kind::Iri) => mapper.facet(args),
                    _ => mapper.take(args, Sort::Just(Kind::Facet)),
                })?;
                return Ok(self.node(rdfs::DATATYPE, &[(owl::ON_DATATYPE, datatype), (owl::WITH_RESTRICTIONS, facets)]));
            }
        };
        Ok(self.node(rdfs::DATATYPE, &[definition]))
    }

    pub(super) fn facet(&mut self, args: &mut Arguments<'_>) -> Parsed<TermId> {
        let (facet, value) = (self.take(args, Sort::Iri)?, self.take(args, Sort::LITERAL)?);
        let node = self.graph.terms.fresh_blank();
        self.emit(node, facet, value);
        Ok(node)
    }
}
