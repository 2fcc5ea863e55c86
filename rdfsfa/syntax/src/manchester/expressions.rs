//! Class expressions and data ranges. `or` binds least, then `and` and `that`, then `not` and the restrictions.

use super::parser::{
    AND, INVERSE, OR, Parser, QUANTIFIERS, Side, is_literal, is_prefix_operator, starts_operand, unquoted_literal,
};
use super::tokens::{Cursor, Token};
use super::tuples::{owlx_constructor, starts_tuple_restriction};
use crate::construct::ClassExpression::{self, *};
use crate::construct::DataRange::*;
use crate::construct::{Construct, Part};
use crate::error::{ParseError, Parsed};
use crate::mapping::Item;
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{MAX_NESTING, TermId};

/// The mapper counts the levels of an expression. Here, each level may have parentheses of its own on top.
const MAX_RECURSION: usize = 2 * MAX_NESTING + 2;

const NOT: &[&str] = &["not"];

impl Parser<'_> {
    /// A class expression or a data range.
    pub(super) fn expression(&mut self, side: Side) -> Parsed<Item> {
        let (mut alternatives, mut conjuncts) = (Vec::new(), Vec::new());
        loop {
            conjuncts.push(self.primary(side)?);
            if self.cursor.eat_keyword(AND) {
                continue;
            }
            alternatives
                .push(self.joined(side.pick(ObjectIntersectionOf.into(), DataIntersectionOf.into()), &conjuncts)?);
            conjuncts.clear();
            if !self.cursor.eat_keyword(OR) {
                return self.joined(side.pick(ObjectUnionOf.into(), DataUnionOf.into()), &alternatives);
            }
        }
    }

    fn joined(&mut self, connective: Construct, operands: &[Item]) -> Parsed<Item> {
        match operands {
            [only] => Ok(*only),
            _ => self.mapper.apply(connective, operands, operands[0].at),
        }
    }

    /// Runs a step of the grammar that may come back to itself.
    pub(super) fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_RECURSION {
            return Err(ParseError::too_deep(self.cursor.at()));
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    pub(super) fn primary(&mut self, side: Side) -> Parsed<Item> {
        self.nested(|parser| {
            let cursor = parser.cursor;
            if side == Side::Object && starts_tuple_restriction(cursor) {
                parser.tuple_restriction()
            } else if let Some(constructor) = owlx_constructor(cursor).filter(|_| side == Side::Data) {
                parser.owlx_expression(constructor)
            } else if parser.cursor.eat("(") {
                let inner = parser.expression(side)?;
                if !parser.cursor.eat(")") {
                    return Err(parser.cursor.unexpected("`and`, `or` or `)`"));
                }
                Ok(inner)
            } else if is_prefix_operator(cursor, NOT) {
                parser.complement(side)
            } else if side == Side::Object && starts_restriction(cursor) {
                parser.restriction()
            } else {
                parser.atomic(side)
            }
        })
    }

    fn complement(&mut self, side: Side) -> Parsed<Item> {
        let at = self.cursor.at();
        self.cursor.advance();
        let operand = self.primary(side)?;
        self.mapper.apply(side.pick::<Construct>(ObjectComplementOf.into(), DataComplementOf.into()), &[operand], at)
    }

    fn atomic(&mut self, side: Side) -> Parsed<Item> {
        let at = self.cursor.at();
        if self.cursor.eat("{") {
            let members = if self.cursor.is("}") { Vec::new() } else { self.separated(|parser| parser.value(side))? };
            self.cursor.expect("}")?;
            return self.mapper.apply(side.pick::<Construct>(ObjectOneOf.into(), DataOneOf.into()), &members, at);
        }
        let expected = side.pick("a class expression", "a data range");
        if !starts_operand(self.cursor) {
            return Err(self.cursor.unexpected(expected));
        }
        let name = self.name_on(side, expected)?;
        if side == Side::Object || !self.cursor.eat("[") {
            return Ok(name);
        }
        let mut arguments = self.separated(|parser| parser.facet(name.node))?;
        self.cursor.expect("]")?;
        arguments.insert(0, name);
        self.mapper.apply(DatatypeRestriction, &arguments, at)
    }

    fn facet(&mut self, datatype: TermId) -> Parsed<Item> {
        let at = self.cursor.at();
        let short = match *self.cursor.token() {
            Token::Symbol("<") => Some((xsd::NAMESPACE, "maxExclusive")),
            Token::Symbol("<=" | "≤") => Some((xsd::NAMESPACE, "maxInclusive")),
            Token::Symbol(">") => Some((xsd::NAMESPACE, "minExclusive")),
            Token::Symbol(">=" | "≥") => Some((xsd::NAMESPACE, "minInclusive")),
            Token::Word("langRange" | "langPattern") => Some((rdf::NAMESPACE, "langRange")),
            Token::Word(
                local @ ("length" | "minLength" | "maxLength" | "pattern" | "totalDigits" | "fractionDigits"
                | "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive"),
            ) => Some((xsd::NAMESPACE, local)),
            _ => None,
        };
        let expected = "a facet such as `>=`, `<`, `length` or `pattern`";
        let facet = match short {
            Some((namespace, local)) => {
                self.cursor.advance();
                self.mapper.iri(&[namespace, local].concat(), at)
            }
            None if matches!(self.cursor.token(), Token::Word(word) if !word.contains(':')) => {
                return Err(self.cursor.unexpected(expected));
            }
            None => self.name(expected)?,
        };
        // Floating-point types share no value with xsd:decimal, so the 5 in `xsd:double[>= 5]` must be a double.
        let value = match (datatype, unquoted_literal(self.cursor.token())) {
            (xsd::FLOAT | xsd::DOUBLE, Some((number, xsd::INTEGER | xsd::DECIMAL | xsd::FLOAT | xsd::DOUBLE))) => {
                self.cursor.advance();
                self.mapper.typed_literal(number, datatype, at)?
            }
            _ => self.literal()?,
        };
        self.mapper.apply(Part::FacetRestriction, &[facet, value], at)
    }

    fn restriction(&mut self) -> Parsed<Item> {
        let at = self.cursor.at();
        let (construct, mut arguments, filler) = self.restriction_head()?;
        if let Some(side) = filler {
            arguments.push(self.primary(side)?);
        }
        self.mapper.apply(construct, &arguments, at)
    }

    /// Reads a restriction up to the expression that fills it, and says which side that is on, if there is one.
    fn restriction_head(&mut self) -> Parsed<(ClassExpression, Vec<Item>, Option<Side>)> {
        let property = self.property()?;
        let Some(&quantifier) = QUANTIFIERS.iter().find(|keyword| self.cursor.token().is_keyword(&[keyword])) else {
            return Err(self.cursor.unexpected("`some`, `only`, `value`, `min`, `max`, `exactly` or `Self`"));
        };
        self.cursor.advance();
        let mut arguments = vec![property];
        let (object, data) = match quantifier {
            "Self" => return Ok((ObjectHasSelf, arguments, None)),
            "some" if *self.cursor.token() == Token::Word("Self") => {
                self.cursor.advance();
                return Ok((ObjectHasSelf, arguments, None));
            }
            "value" => {
                let side = self.side_before_value(property);
                arguments.push(self.value(side)?);
                return Ok((side.pick(ObjectHasValue, DataHasValue), arguments, None));
            }
            "some" => (ObjectSomeValuesFrom, DataSomeValuesFrom),
            "only" => (ObjectAllValuesFrom, DataAllValuesFrom),
            "min" => (ObjectMinCardinality, DataMinCardinality),
            "max" => (ObjectMaxCardinality, DataMaxCardinality),
            _ => (ObjectExactCardinality, DataExactCardinality),
        };
        let counts = !matches!(quantifier, "some" | "only");
        if counts {
            arguments.insert(0, self.cardinality()?);
        }
        let has_filler = !counts || starts_operand(self.cursor);
        let side = self.side_of(property).unwrap_or_else(|| if has_filler { self.side_ahead() } else { Side::Object });
        Ok((side.pick(object, data), arguments, has_filler.then_some(side)))
    }

    pub(super) fn cardinality(&mut self) -> Parsed<Item> {
        let (Token::Word(digits), at) = (self.cursor.token(), self.cursor.at()) else {
            return Err(self.cursor.unexpected("a cardinality"));
        };
        self.cursor.advance();
        self.mapper.cardinality(digits, at)
    }

    /// Whether the expression that is next is a data range, going by its first name or value.
    pub(super) fn side_ahead(&self) -> Side {
        let mut cursor = self.cursor;
        while !starts_tuple_restriction(cursor) && (cursor.eat("(") || cursor.eat_keyword(NOT)) {}
        let is_data = if cursor.eat("{") {
            is_literal(cursor.token())
        } else {
            cursor.ahead(1).is("[") || !starts_restriction(cursor) && self.names_datatype(cursor.token())
        };
        if is_data { Side::Data } else { Side::Object }
    }
}

fn starts_restriction(cursor: Cursor<'_>) -> bool {
    is_prefix_operator(cursor, INVERSE)
        || cursor.token().name().is_some() && cursor.ahead(1).token().is_keyword(QUANTIFIERS)
}
