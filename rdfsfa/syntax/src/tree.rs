//! Nested constructs, opened and closed in document order and mapped as each one closes. Nothing here recurses.

use crate::construct::Construct;
use crate::error::{Lines, ParseError, Parsed};
use crate::mapping::{Item, Mapper};
use rdfsfa_graph::{Graph, MAX_NESTING};

/// An axiom, a rule's body and atom, and a facet or an inverse stand around or inside the levels that count.
const MAX_OPEN: usize = MAX_NESTING + 4;

struct Open {
    construct: Construct,
    at: usize,
    first_argument: usize,
}

pub(crate) struct Tree<'t, 'g> {
    pub(crate) mapper: Mapper<'g>,
    lines: Lines<'t>,
    open: Vec<Open>,
    arguments: Vec<Item>,
}

impl<'t, 'g> Tree<'t, 'g> {
    pub(crate) fn new(text: &'t str, graph: &'g mut Graph) -> Self {
        Self { mapper: Mapper::new(graph), lines: Lines::new(text), open: Vec::new(), arguments: Vec::new() }
    }

    /// The triples from now on get the line of this offset.
    pub(crate) fn start_statement(&mut self, at: usize) {
        self.mapper.line = self.lines.at(at);
    }

    pub(crate) fn innermost(&self) -> Option<(Construct, usize)> {
        self.open.last().map(|open| (open.construct, open.at))
    }

    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn open(&mut self, construct: Construct, at: usize) -> Parsed<()> {
        match (self.innermost(), construct) {
            (None, _) => self.start_statement(at),
            (Some((outer, _)), Construct::Axiom(_)) => {
                let expected = format!("the end of the {} of line {}", outer.name(), self.mapper.line);
                return Err(ParseError::expected(at, expected, construct.name()));
            }
            _ if self.open.len() >= MAX_OPEN => return Err(ParseError::too_deep(at)),
            _ => {}
        }
        self.open.push(Open { construct, at, first_argument: self.arguments.len() });
        Ok(())
    }

    pub(crate) fn push(&mut self, item: Item) -> Parsed<()> {
        if self.open.is_empty() {
            return self.mapper.add_to_ontology(item);
        }
        self.arguments.push(item);
        Ok(())
    }

    /// Closes the innermost construct, and says whether there was one.
    pub(crate) fn close(&mut self) -> Parsed<bool> {
        let Some(open) = self.open.pop() else { return Ok(false) };
        let item = self.mapper.apply(open.construct, &self.arguments[open.first_argument..], open.at)?;
        self.arguments.truncate(open.first_argument);
        self.push(item).map(|()| true)
    }
}
