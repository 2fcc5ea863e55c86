//! The [OWL 2 Manchester Syntax](https://www.w3.org/TR/owl2-manchester-syntax/): whole documents, and single expressions.

mod expressions;
mod frames;
mod names;
mod parser;
mod rules;
mod signature;
mod tokens;
mod tuples;

pub use names::{Name, Names};
pub(crate) use parser::Side;

use crate::error::{Lines, Parsed};
use foldhash::HashSet;
use parser::Parser;
use rdfsfa_graph::{Graph, TermId};
use signature::Signature;
use tokens::{Cursor, Token, tokenize};

/// A use can show that a name without a frame is a data property or a datatype. That changes how earlier uses read,
/// and they may show more in turn; this many such steps are followed.
const MAX_TRIALS: usize = 8;

pub(crate) fn read(text: &str, base: Option<&str>, graph: &mut Graph) -> Parsed<()> {
    let tokens = tokenize(text)?;
    let cursor = Cursor::new(text, &tokens);
    let mut signature = Signature::scan(cursor, base, &mut graph.prefixes)?;
    let read_into = |graph: &mut Graph, signature: &Signature<'_>| {
        let mut parser = Parser::new(cursor, signature, &signature.object_properties, graph);
        let result = parser.document(&mut Lines::new(text));
        parser.mapper.declare_the_undeclared();
        result
    };
    for _ in 0..MAX_TRIALS {
        let mut trial = Graph::default();
        // An error that is still there when nothing more can be learned comes up again in the real reading.
        let _ = read_into(&mut trial, &signature);
        if !signature.learn_from(&trial) {
            break;
        }
    }
    read_into(graph, &signature)
}

pub(crate) fn read_expression(text: &str, side: Side, names: &dyn Names, graph: &mut Graph) -> Parsed<TermId> {
    let (tokens, object_properties) = (tokenize(text)?, HashSet::default());
    let mut parser = Parser::new(Cursor::new(text, &tokens), names, &object_properties, graph);
    let expression = parser.expression(side)?;
    if *parser.cursor.token() != Token::End {
        let expected = side.pick("`and`, `or`, a keyword such as `some`, or the end", "`and`, `or` or the end");
        return Err(parser.cursor.unexpected(expected));
    }
    Ok(expression.node)
}
