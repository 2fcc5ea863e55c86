//! What OWL-E adds: `(height, mother o height) some E`, and `owlx:not(…)`, `owlx:domain(…)` and `owlx:linear(…)`.

use super::parser::{Parser, QUANTIFIERS, Side, starts_operand};
use super::tokens::{Cursor, Token};
use crate::construct::ClassExpression::*;
use crate::error::Parsed;
use crate::mapping::{Constructor, Item};
use rdfsfa_graph::vocab::{rdfs, xsd};

/// Whether a list of properties in parentheses is next, and a quantifier after it.
pub(super) fn starts_tuple_restriction(mut cursor: Cursor<'_>) -> bool {
    if !cursor.eat("(") {
        return false;
    }
    while cursor.token().name().is_some() || cursor.is(",") {
        cursor.advance();
    }
    cursor.eat(")") && cursor.token().is_keyword(QUANTIFIERS)
}

pub(super) fn owlx_constructor(cursor: Cursor<'_>) -> Option<Constructor> {
    match cursor.token() {
        _ if !cursor.ahead(1).is("(") => None,
        Token::Word("owlx:not") => Some(Constructor::Not),
        Token::Word("owlx:domain") => Some(Constructor::Domain),
        Token::Word("owlx:linear") => Some(Constructor::Linear),
        _ => None,
    }
}

impl Parser<'_> {
    pub(super) fn tuple_restriction(&mut self) -> Parsed<Item> {
        let at = self.cursor.at();
        self.cursor.expect("(")?;
        let mut arguments = self.separated(Self::path)?;
        self.cursor.expect(")")?;
        let quantifiers = [
            ("some", DataSomeValuesFrom),
            ("only", DataAllValuesFrom),
            ("min", DataMinCardinality),
            ("max", DataMaxCardinality),
            ("exactly", DataExactCardinality),
        ];
        let Some((_, construct)) = quantifiers.into_iter().find(|(keyword, _)| self.cursor.eat_keyword(&[keyword]))
        else {
            return Err(self.cursor.unexpected("`some`, `only`, `min`, `max` or `exactly`"));
        };
        let counts = !matches!(construct, DataSomeValuesFrom | DataAllValuesFrom);
        if counts {
            arguments.insert(0, self.cardinality()?);
        }
        let has_filler = !counts || starts_operand(self.cursor);
        arguments.push(if has_filler {
            self.primary(Side::Data)?
        } else {
            self.mapper.iri(&[rdfs::NAMESPACE, "Literal"].concat(), at)
        });
        self.mapper.apply(construct, &arguments, at)
    }

    fn path(&mut self) -> Parsed<Item> {
        let mut steps = vec![self.property()?];
        while self.cursor.eat_keyword(&["o"]) {
            steps.push(self.property()?);
        }
        if let [only] = steps[..] { Ok(only) } else { self.mapper.path(&steps) }
    }

    pub(super) fn owlx_expression(&mut self, constructor: Constructor) -> Parsed<Item> {
        let at = self.cursor.at();
        self.cursor = self.cursor.ahead(2);
        let operands = match constructor {
            Constructor::Not => vec![self.expression(Side::Data)?],
            Constructor::Domain => self.separated(|parser| parser.expression(Side::Data))?,
            Constructor::Linear => self.separated(Self::name_or_text)?,
        };
        self.cursor.expect(")")?;
        self.mapper.owlx_expression(constructor, &operands, at)
    }

    fn name_or_text(&mut self) -> Parsed<Item> {
        let (&Token::Word(name), at) = (self.cursor.token(), self.cursor.at()) else { return self.literal() };
        self.cursor.advance();
        self.mapper.typed_literal(name, xsd::STRING, at)
    }
}
