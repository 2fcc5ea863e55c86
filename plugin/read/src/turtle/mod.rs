//! [Turtle](https://www.w3.org/TR/rdf12-turtle/) and [TriG](https://www.w3.org/TR/rdf12-trig/), in blocks.

mod plain;
pub(crate) mod rdf_12;
mod statements;
mod tokens;

use crate::document::Document;
use crate::error::Failure;
use crate::lines::{self, Shape, shape};
use crate::text::{Block, Text};
use statements::Statements;
use tokens::Tokens;

const MAX_DEPTH: usize = 2_000;

/// Text that only looks like Turtle may turn out to be N-Quads further down, so `allows_quads` reads such lines too.
pub(crate) fn read(document: &mut Document<'_>, text: Text<'_>, allows_quads: bool) -> Result<(), Failure> {
    let (mut statements, mut first_line) = (Statements::new(document.base)?, 1);
    text.in_blocks(|Block { bytes: block, is_last, .. }| {
        let mut tokens = Tokens::new(block, first_line, is_last);
        loop {
            document.step()?;
            if let Some(prefixes) = statements.between()
                && let Some(rest) = plain::statement(document, prefixes, tokens.clone())
            {
                tokens = rest;
                continue;
            }
            let Some((token, line)) = tokens.next() else { break };
            // A whole line of N-Triples never goes on from the line before, so the fault is there.
            match tokens.line_from(token).map(|text| (text, shape(text))) {
                Some((text, Shape::Quad(_))) if allows_quads && !statements.is_nested() => {
                    statements.break_off(document);
                    lines::parse_line(document, text, true, line);
                    tokens.skip_bytes(text.len() - token.len());
                    continue;
                }
                Some((_, Shape::Triple(_))) => statements.break_off(document),
                _ => {}
            }
            statements.take(document, token, line);
            if statements.depth() > MAX_DEPTH {
                return Err(Failure::at(line, format!("brackets are nested more than {MAX_DEPTH} deep")));
            }
        }
        let used;
        (used, first_line) = tokens.position();
        document.end_block().map(|()| (used, first_line))
    })?;
    statements.finish(document);
    Ok(())
}

/// oxttl refuses an `rdf:langString` without a tag, and gives its triple all the same. That is no fault of syntax: the
/// literal is ill-typed.
pub(crate) fn is_about_datatype(error: &oxttl::TurtleSyntaxError) -> bool {
    error.message().starts_with("The datatype of a literal without a")
}
