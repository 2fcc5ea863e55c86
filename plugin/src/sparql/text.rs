//! What has to be read off a query's text, because the parser does not keep it or would not survive it.

use crate::QueryError;
use rdfsfa_graph::vocab::{DL_NAMESPACE, DT_NAMESPACE};
use std::collections::BTreeMap;

/// The parser recurses once for each level.
const MAX_NESTING: usize = 64;

enum Token<'a> {
    Iri(&'a str),
    Word(&'a str),
    Open,
    Close,
    Other,
}

/// The text without comments, cut up just finely enough to tell brackets from the insides of strings and IRIs.
fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        while let Some(comment) = text.trim_start().strip_prefix('#') {
            text = comment.find(['\n', '\r']).map_or("", |end| &comment[end..]);
        }
        text = text.trim_start();
        let first = text.chars().next()?;
        let (length, token) = match first {
            '(' | '{' | '[' => (1, Token::Open),
            ')' | '}' | ']' => (1, Token::Close),
            '"' | '\'' => (string_length(text), Token::Other),
            '\\' => (text.chars().take(2).map(char::len_utf8).sum(), Token::Other),
            '<' => match text[1..]
                .find(|c: char| c <= ' ' || "<>\"{}|^`".contains(c))
                .filter(|&end| text[1 + end..].starts_with('>'))
            {
                Some(end) => (end + 2, Token::Iri(&text[1..=end])),
                None => (1, Token::Other),
            },
            _ => {
                let end = text.find(|c: char| c.is_whitespace() || "(){}[]\"'<#\\".contains(c)).unwrap_or(text.len());
                (end, Token::Word(&text[..end]))
            }
        };
        text = &text[length..];
        Some(token)
    })
}

fn string_length(text: &str) -> usize {
    let quote =
        ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| text.starts_with(quote)).unwrap_or("\"").as_bytes();
    let (bytes, mut at) = (text.as_bytes(), quote.len());
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (at + quote.len()).min(text.len())
}

pub(super) fn check_nesting(query: &str) -> Result<(), QueryError> {
    let mut depth = 0_usize;
    for token in tokens(query) {
        match token {
            Token::Open if depth == MAX_NESTING => {
                return Err(QueryError::Invalid(format!("the query nests brackets more than {MAX_NESTING} deep")));
            }
            Token::Open => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// The prefixes in force: the query's own, then ours, then the input's.
pub(super) fn prefixes<'a>(
    query: &'a str,
    of_input: impl Iterator<Item = (&'a str, &'a str)>,
) -> BTreeMap<String, String> {
    let mut all: Vec<_> = of_input.chain([("dl", DL_NAMESPACE), ("dt", DT_NAMESPACE)]).collect();
    let mut name = None;
    for token in tokens(query) {
        match token {
            Token::Word(word) => name = word.strip_suffix(':').map(|name| name.strip_prefix("PREFIX").unwrap_or(name)),
            Token::Iri(namespace) => all.extend(name.take().map(|name| (name, namespace))),
            _ => break,
        }
    }
    all.into_iter().map(|(name, namespace)| (name.to_owned(), namespace.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_query_s_own_prefixes_win() {
        let query = "# PREFIX no: <urn:no#>\nprefix a:<urn:a#> BASE <urn:base> PREFIX : <urn:b#> ASK { x: <urn:c> ?o }";
        let found = prefixes(query, [("a", "urn:input#"), ("c", "urn:c#")].into_iter());
        let found: Vec<_> = found
            .iter()
            .filter(|(name, _)| name.len() < 2)
            .map(|(name, namespace)| format!("{name}={namespace}"))
            .collect();
        assert_eq!(found, ["=urn:b#", "a=urn:a#", "c=urn:c#"]);
    }

    #[test]
    fn only_real_brackets_nest() {
        let deep = "(".repeat(MAX_NESTING + 1);
        assert!(check_nesting(&format!("ASK {{ FILTER(1 < {deep}")).is_err());
        assert!(
            check_nesting(&format!("ASK {{ <urn:{deep}> ?p \"\\\"é{deep}\", '''it's {deep}''' }} # {deep}")).is_ok()
        );
    }
}
