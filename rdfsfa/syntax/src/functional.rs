//! The [OWL 2 functional-style syntax](https://www.w3.org/TR/owl2-syntax/).

use crate::construct::{Axiom, Construct, Entity};
use crate::error::{ParseError, Parsed, shown};
use crate::mapping::{Item, Kind};
use crate::pieces;
use crate::scanner::{END, Scanner};
use crate::scope::Scope;
use crate::tree::Tree;
use rdfsfa_graph::{Graph, TermId};

pub(crate) fn read(text: &str, base: Option<&str>, graph: &mut Graph, piece_bytes: usize) -> Parsed<()> {
    let mut reader = Reader::new(text, Scope::new(base), graph);
    reader.prefixes()?;
    reader.header()?;
    if !reader.axioms(if pieces::are_worth_it(text, piece_bytes) { piece_bytes } else { usize::MAX })? {
        let read_piece = |text: &str| {
            let mut graph = Graph::default();
            let mut piece = Reader::new(text, reader.scope.clone(), &mut graph);
            piece.axioms(text.len()).ok().filter(|is_closed| !is_closed)?;
            piece.tree.mapper.into_piece()
        };
        reader.scanner.at = pieces::read(&mut reader.tree, text, reader.scanner.at, (b'\n', piece_bytes), read_piece);
        reader.axioms(usize::MAX)?;
    }
    if reader.scanner.peek().is_some() {
        return Err(reader.unexpected("nothing after the `)` that closes Ontology"));
    }
    reader.tree.mapper.declare_the_undeclared();
    Ok(())
}

struct Reader<'t, 'g> {
    scanner: Scanner<'t>,
    scope: Scope,
    tree: Tree<'t, 'g>,
    buffer: String,
}

/// Where the reader stands in `HasKey(class (object properties) (data properties))`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Before(Entity),
    Inside(Entity),
    Outside,
}

fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'<' | b'>' | b'"' | b'^')
}

impl<'t, 'g> Reader<'t, 'g> {
    fn new(text: &'t str, scope: Scope, graph: &'g mut Graph) -> Self {
        Self { scanner: Scanner::new(text), scope, tree: Tree::new(text, graph), buffer: String::new() }
    }

    fn prefixes(&mut self) -> Parsed<()> {
        while self.scanner.eat("Prefix") {
            self.expect("(")?;
            self.scanner.peek();
            let name = self.scanner.word(|byte| byte == b':' || byte == b'=' || is_delimiter(byte));
            self.expect(":")?;
            self.expect("=")?;
            if self.scanner.peek() != Some(b'<') {
                return Err(self.unexpected("an IRI in angle brackets"));
            }
            let at = self.scanner.at;
            let namespace = self.scope.declare(name, self.scanner.iri()?).map_err(|why| ParseError::new(at, why))?;
            self.tree.mapper.graph.prefixes.declare(name, &namespace);
            self.expect(")")?;
        }
        Ok(())
    }

    fn header(&mut self) -> Parsed<()> {
        if !self.scanner.eat("Ontology") {
            return Err(self.unexpected("`Prefix(` or `Ontology(`"));
        }
        self.tree.start_statement(self.scanner.at);
        self.expect("(")?;
        let iri = self.optional_iri()?;
        if let Some(iri) = iri {
            self.scope.enter_ontology(self.tree.mapper.graph.terms.text(iri));
        }
        let version = self.optional_iri()?;
        self.tree.mapper.begin_ontology(iri, version);
        Ok(())
    }

    /// Reads up to and with the `)` that closes the ontology, or else up to the first axiom at or past the offset `end`.
    /// Says whether the ontology was closed.
    fn axioms(&mut self, end: usize) -> Parsed<bool> {
        let mut key = Key::Outside;
        loop {
            let (byte, at) = (self.scanner.peek(), self.scanner.at);
            if at >= end && self.tree.depth() == 0 {
                return Ok(false);
            }
            let Some(byte) = byte else { return Err(self.unclosed()) };
            let place = if self.tree.depth() == 1 { key } else { Key::Outside };
            let mut item = match (byte, place) {
                (b'(', Key::Before(entity)) => {
                    self.scanner.at += 1;
                    key = Key::Inside(entity);
                    continue;
                }
                (b')', Key::Inside(entity)) => {
                    self.scanner.at += 1;
                    key = if entity == Entity::DataProperty { Key::Outside } else { Key::Before(Entity::DataProperty) };
                    continue;
                }
                (b')', _) => {
                    self.scanner.at += 1;
                    if self.tree.close()? {
                        continue;
                    }
                    return Ok(true);
                }
                (b'"', _) => self.literal()?,
                _ => match self.optional_name()? {
                    Some(name) => name,
                    None if byte.is_ascii_digit() || byte == b'-' => {
                        self.tree.mapper.cardinality(self.scanner.word(is_delimiter), at)?
                    }
                    None => {
                        let construct = self.open()?;
                        if self.tree.depth() == 1 {
                            let is_key = construct == Axiom::HasKey.into();
                            key = if is_key { Key::Before(Entity::ObjectProperty) } else { Key::Outside };
                        }
                        continue;
                    }
                },
            };
            if let (Key::Inside(entity), Kind::Iri) = (place, item.kind) {
                item.kind = Kind::Entity(entity);
            }
            self.tree.push(item)?;
        }
    }

    fn open(&mut self) -> Parsed<Construct> {
        let at = self.scanner.at;
        let Some(construct) = Construct::named(self.scanner.word(is_delimiter)) else {
            self.scanner.at = at;
            return Err(match self.tree.innermost() {
                Some((outer, _)) => self.unexpected(&format!(
                    "an IRI, a prefixed name, a literal, a constructor or `)` in {}",
                    outer.name()
                )),
                None => self.unexpected("an axiom or `)`"),
            });
        };
        self.expect("(")?;
        self.tree.open(construct, at).map(|()| construct)
    }

    /// An IRI or an anonymous individual, if one is next.
    fn optional_name(&mut self) -> Parsed<Option<Item>> {
        let is_full = self.scanner.peek() == Some(b'<');
        let at = self.scanner.at;
        let name = if is_full { self.scanner.iri()? } else { self.scanner.word(is_delimiter) };
        if let Some(label) = name.strip_prefix("_:") {
            return Ok(Some(self.tree.mapper.anonymous_individual(label, at)));
        }
        let iri = if is_full {
            self.scope.resolve(name, &mut self.buffer)
        } else if let Some((prefix, local)) = name.split_once(':') {
            self.scope.expand(prefix, local, &mut self.buffer)
        } else {
            self.scanner.at = at;
            return Ok(None);
        };
        Ok(Some(self.tree.mapper.iri(iri.map_err(|why| ParseError::new(at, why))?, at)))
    }

    fn optional_iri(&mut self) -> Parsed<Option<TermId>> {
        match self.optional_name()? {
            Some(item) if item.kind != Kind::Iri => {
                Err(ParseError::expected(item.at, "an IRI", "an anonymous individual"))
            }
            name => Ok(name.map(|item| item.node)),
        }
    }

    fn literal(&mut self) -> Parsed<Item> {
        let at = self.scanner.at;
        let text = self.scanner.quoted()?;
        if self.scanner.eat("^^") {
            let datatype = self.optional_iri()?.ok_or_else(|| self.unexpected("a datatype after `^^`"))?;
            return self.tree.mapper.typed_literal(&text, datatype, at);
        }
        let language = if self.scanner.eat("@") { self.scanner.word(is_delimiter) } else { "" };
        self.tree.mapper.plain_literal(&text, language, at)
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.scanner.eat(symbol) { Ok(()) } else { Err(self.unexpected(&shown(symbol))) }
    }

    fn unexpected(&self, expected: &str) -> ParseError {
        let mut ahead = self.scanner;
        let Some(byte) = ahead.peek() else { return ParseError::expected(ahead.at, expected, END) };
        let at = ahead.at;
        let found = if is_delimiter(byte) { ahead.word(|_| false) } else { ahead.word(is_delimiter) };
        ParseError::expected(at, expected, shown(found))
    }

    fn unclosed(&self) -> ParseError {
        let (name, at) = self.tree.innermost().map_or(("Ontology", self.scanner.at), |(open, at)| (open.name(), at));
        ParseError::expected(at, format!("a `)` to close {name}"), END)
    }
}
