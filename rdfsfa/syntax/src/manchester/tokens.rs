//! The tokens of the Manchester syntax. Words are told from keywords later, by their place.

use super::Name;
use crate::error::{ParseError, Parsed, shown};
use crate::scanner::{END, Scanner};
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Word(&'t str),
    /// A word that starts a frame, a section or a statement, with its colon.
    Heading(&'t str),
    Iri(&'t str),
    Quoted(Cow<'t, str>),
    /// A string and its language tag, which may be empty.
    Text(Cow<'t, str>, &'t str),
    Symbol(&'static str),
    End,
}

impl Token<'_> {
    pub(super) fn name(&self) -> Option<Name<'_>> {
        Some(match self {
            Token::Iri(iri) => Name::Iri(iri),
            Token::Quoted(label) => Name::Quoted(label),
            Token::Word(word) => match word.split_once(':') {
                Some((prefix, local)) => Name::Prefixed { prefix, local },
                None => Name::Bare(word),
            },
            _ => return None,
        })
    }

    /// Keywords may be written in any case.
    pub(super) fn is_keyword(&self, keywords: &[&str]) -> bool {
        matches!(self, Token::Word(word) if keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word)))
    }
}

#[rustfmt::skip]
const HEADINGS: [&str; 36] = [
    "Prefix:", "Ontology:", "Import:", "Annotations:", "Rule:",
    "Class:", "ObjectProperty:", "DataProperty:", "AnnotationProperty:", "Datatype:", "Individual:",
    "EquivalentClasses:", "DisjointClasses:", "EquivalentProperties:", "DisjointProperties:", "SameIndividual:",
    "DifferentIndividuals:",
    "SubClassOf:", "SuperClassOf:", "EquivalentTo:", "DisjointWith:", "DisjointUnionOf:", "HasKey:", "Individuals:",
    "Domain:", "Range:", "Characteristics:", "SubPropertyOf:", "SuperPropertyOf:", "InverseOf:", "Inverses:",
    "SubPropertyChain:", "Types:", "Facts:", "SameAs:", "DifferentFrom:",
];

/// A symbol comes before those that it starts with.
const SYMBOLS: [&str; 18] =
    ["(", ")", ",", "[", "]", "{", "}", "^^", "^", "?", "->", "<=", "<", ">=", ">", "≤", "≥", "="];

fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b',' | b'[' | b']' | b'{' | b'}' | b'^' | b'<' | b'>' | b'"')
}

/// The tokens with their offsets, ending in [`Token::End`].
pub(super) fn tokenize(text: &str) -> Parsed<Vec<(Token<'_>, usize)>> {
    let mut scanner = Scanner::new(text);
    let mut tokens = Vec::new();
    let mut in_facets = false;
    while let Some(byte) = scanner.peek() {
        let at = scanner.at;
        let token = match byte {
            b'"' => {
                let text = scanner.quoted()?;
                Token::Text(text, if scanner.eat("@") { scanner.word(is_delimiter) } else { "" })
            }
            b'\'' => Token::Quoted(scanner.quoted()?),
            b'<' if !in_facets || scanner.rest()[1..].starts_with(|c: char| c.is_ascii_alphabetic()) => {
                Token::Iri(scanner.iri()?)
            }
            _ => match SYMBOLS.iter().find(|symbol| !byte.is_ascii_alphanumeric() && scanner.eat(symbol)) {
                Some(symbol) => Token::Symbol(symbol),
                None => match scanner.word(is_delimiter) {
                    word if word.ends_with(':') && HEADINGS.contains(&word) => Token::Heading(word),
                    word => Token::Word(word),
                },
            },
        };
        in_facets = token == Token::Symbol("[") || in_facets && token != Token::Symbol("]");
        tokens.push((token, at));
    }
    tokens.push((Token::End, text.len()));
    Ok(tokens)
}

/// A place among the tokens. It never moves past the end.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    tokens: &'a [(Token<'a>, usize)],
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, tokens: &'a [(Token<'a>, usize)]) -> Self {
        Self { text, tokens }
    }

    pub(super) fn token(&self) -> &'a Token<'a> {
        &self.tokens[0].0
    }

    pub(super) fn at(&self) -> usize {
        self.tokens[0].1
    }

    pub(super) fn ahead(self, count: usize) -> Self {
        Self { tokens: &self.tokens[count.min(self.tokens.len() - 1)..], ..self }
    }

    pub(super) fn advance(&mut self) {
        *self = self.ahead(1);
    }

    pub(super) fn is(&self, symbol: &str) -> bool {
        matches!(self.token(), Token::Symbol(found) | Token::Heading(found) if *found == symbol)
    }

    /// Takes this symbol or heading, if it is next.
    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let found = self.is(symbol);
        *self = self.ahead(found.into());
        found
    }

    pub(super) fn eat_keyword(&mut self, keywords: &[&str]) -> bool {
        let found = self.token().is_keyword(keywords);
        *self = self.ahead(found.into());
        found
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&shown(symbol))) }
    }

    pub(super) fn unexpected(&self, expected: &str) -> ParseError {
        let found = match self.token() {
            Token::End => END.to_owned(),
            Token::Word(text) | Token::Heading(text) | Token::Symbol(text) => shown(text),
            _ => shown(self.text[self.at()..self.ahead(1).at()].trim_end()),
        };
        ParseError::expected(self.at(), expected, found)
    }
}
