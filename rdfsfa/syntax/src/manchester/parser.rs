//! The parser's state, and the names and literals that every part of the grammar reads.

use super::names::{Name, Names, built_in, is_built_in_data_property, is_built_in_datatype};
use super::tokens::{Cursor, Token};
use crate::construct::{Entity, Part};
use crate::error::{ParseError, Parsed};
use crate::mapping::{Item, Kind, Mapper};
use foldhash::HashSet;
use rdfsfa_graph::vocab::xsd;
use rdfsfa_graph::{Graph, TermId};

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) mapper: Mapper<'a>,
    names: &'a dyn Names,
    /// Those that are known to be object properties, whatever their fillers look like.
    object_properties: &'a HashSet<String>,
    /// How far the parser has recursed.
    pub(super) depth: usize,
}

/// The syntax writes the object and data forms of a construct alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Object,
    Data,
}

impl Side {
    pub(super) fn pick<T>(self, object: T, data: T) -> T {
        if self == Self::Object { object } else { data }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        cursor: Cursor<'a>,
        names: &'a dyn Names,
        object_properties: &'a HashSet<String>,
        graph: &'a mut Graph,
    ) -> Self {
        Self { cursor, mapper: Mapper::new(graph), names, object_properties, depth: 0 }
    }

    pub(super) fn name(&mut self, expected: &str) -> Parsed<Item> {
        self.name_on(Side::Object, expected)
    }

    pub(super) fn name_on(&mut self, side: Side, expected: &str) -> Parsed<Item> {
        let at = self.cursor.at();
        let name = self.cursor.token().name().ok_or_else(|| self.cursor.unexpected(expected))?;
        if matches!(name, Name::Prefixed { prefix: "_", .. }) {
            return Err(self.cursor.unexpected(expected));
        }
        let iri = self.resolve(name, side).map_err(|why| ParseError::new(at, why))?;
        self.cursor.advance();
        Ok(self.mapper.iri(&iri, at))
    }

    pub(super) fn individual(&mut self) -> Parsed<Item> {
        let (Token::Word(text) | Token::Iri(text)) = self.cursor.token() else { return self.name("an individual") };
        let Some(label) = text.strip_prefix("_:") else { return self.name("an individual") };
        let individual = self.mapper.anonymous_individual(label, self.cursor.at());
        self.cursor.advance();
        Ok(individual)
    }

    /// An individual or a literal.
    pub(super) fn value(&mut self, side: Side) -> Parsed<Item> {
        match side {
            Side::Data => self.literal(),
            Side::Object => self.individual(),
        }
    }

    /// `p`, `inverse p` or `inverse (p)`.
    pub(super) fn property(&mut self) -> Parsed<Item> {
        if !is_prefix_operator(self.cursor, INVERSE) {
            return self.name("a property");
        }
        let at = self.cursor.at();
        self.cursor.advance();
        let in_parentheses = self.cursor.eat("(");
        let property = self.name("an object property")?;
        if in_parentheses {
            self.cursor.expect(")")?;
        }
        self.mapper.apply(Part::ObjectInverseOf, &[property], at)
    }

    pub(super) fn literal(&mut self) -> Parsed<Item> {
        let (start, at) = (self.cursor, self.cursor.at());
        self.cursor.advance();
        match start.token() {
            Token::Text(text, "") if self.cursor.eat("^^") => {
                let datatype = self.name_on(Side::Data, "a datatype after `^^`")?;
                self.mapper.typed_literal(text, datatype.node, at)
            }
            Token::Text(text, language) => self.mapper.plain_literal(text, language, at),
            token => {
                let (text, datatype) = unquoted_literal(token).ok_or_else(|| start.unexpected("a literal"))?;
                self.mapper.typed_literal(text, datatype, at)
            }
        }
    }

    /// One or more, with commas between them.
    pub(super) fn separated(&mut self, mut member: impl FnMut(&mut Self) -> Parsed<Item>) -> Parsed<Vec<Item>> {
        let mut members = vec![member(self)?];
        while self.cursor.eat(",") {
            members.push(member(self)?);
        }
        Ok(members)
    }

    /// Whether the property is an object or a data property, if that is known.
    pub(super) fn side_of(&self, property: Item) -> Option<Side> {
        let iri = self.iri_of(property);
        if property.kind == Kind::Inverse {
            Some(Side::Object)
        } else if self.names.is_data_property(iri) || is_built_in_data_property(iri) {
            Some(Side::Data)
        } else {
            self.object_properties.contains(iri).then_some(Side::Object)
        }
    }

    /// The side of a property, or failing that of the individual or literal that is next.
    pub(super) fn side_before_value(&self, property: Item) -> Side {
        self.side_of(property).unwrap_or(if is_literal(self.cursor.token()) { Side::Data } else { Side::Object })
    }

    /// A property for a place that takes both sides.
    pub(super) fn property_of_either_side(&mut self) -> Parsed<Item> {
        let mut property = self.property()?;
        if property.kind == Kind::Iri {
            let side = self.side_of(property).unwrap_or(Side::Object);
            property.kind = Kind::Entity(side.pick(Entity::ObjectProperty, Entity::DataProperty));
        }
        Ok(property)
    }

    pub(super) fn names_datatype(&self, token: &Token<'_>) -> bool {
        let iri = token.name().and_then(|name| self.resolve(name, Side::Data).ok());
        iri.is_some_and(|iri| is_built_in_datatype(&iri) || self.names.is_datatype(&iri))
    }

    pub(super) fn iri_of(&self, name: Item) -> &str {
        self.mapper.graph.terms.text(name.node)
    }

    /// An unknown word such as `Name` or `date` is a built-in only where a datatype may stand.
    fn resolve(&self, name: Name<'_>, side: Side) -> Result<String, Box<dyn std::error::Error>> {
        let fits = |iri: &String| side == Side::Data || !matches!(name, Name::Bare(_)) || !is_built_in_datatype(iri);
        self.names.resolve(name).or_else(|why| built_in(name).filter(fits).ok_or(why))
    }
}

pub(super) const INVERSE: &[&str] = &["inverse", "inv"];
pub(super) const AND: &[&str] = &["and", "that"];
pub(super) const OR: &[&str] = &["or"];
pub(super) const QUANTIFIERS: &[&str] = &["some", "only", "value", "min", "max", "exactly", "Self"];

/// Whether an expression starts here. A word that is spelled like a quantifier may be a property, as in `value some A`.
pub(super) fn starts_operand(cursor: Cursor<'_>) -> bool {
    match cursor.token() {
        word @ Token::Word(text) if word.is_keyword(QUANTIFIERS) => {
            !QUANTIFIERS.contains(text) || cursor.ahead(1).token().is_keyword(QUANTIFIERS)
        }
        word @ Token::Word(_) => !word.is_keyword(AND) && !word.is_keyword(OR),
        Token::Iri(_) | Token::Quoted(_) | Token::Symbol("(" | "{") => true,
        _ => false,
    }
}

/// Whether the keyword is next and has an operand. Without one, it is a name that is spelled like the keyword.
pub(super) fn is_prefix_operator(cursor: Cursor<'_>, keywords: &[&str]) -> bool {
    cursor.token().is_keyword(keywords) && starts_operand(cursor.ahead(1))
}

pub(super) fn is_literal(token: &Token<'_>) -> bool {
    matches!(token, Token::Text(..)) || unquoted_literal(token).is_some()
}

/// The lexical form and datatype of `true`, `5`, `1.5`, `1.5f` or `1e3`.
pub(super) fn unquoted_literal<'t>(token: &Token<'t>) -> Option<(&'t str, TermId)> {
    let &Token::Word(word) = token else { return None };
    if let Some(truth) = ["true", "false"].into_iter().find(|truth| truth.eq_ignore_ascii_case(word)) {
        return Some((truth, xsd::BOOLEAN));
    }
    let number = word.strip_suffix(['f', 'F']).unwrap_or(word);
    if number != word && matches!(number, "INF" | "-INF" | "NaN") {
        return Some((number, xsd::FLOAT));
    }
    if !number.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)) {
        return None;
    }
    number.parse::<f64>().ok()?;
    let datatype = match number {
        _ if number != word => xsd::FLOAT,
        _ if number.contains(['e', 'E']) => xsd::DOUBLE,
        _ if number.contains('.') => xsd::DECIMAL,
        _ => xsd::INTEGER,
    };
    Some((number, datatype))
}
