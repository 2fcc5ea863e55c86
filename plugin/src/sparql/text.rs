//! What has to be read off a query's text, because the parser does not keep it or would not survive it.

use crate::QueryError;
use rdfsfa_graph::vocab::{DL_NAMESPACE, DT_NAMESPACE, OWLX_NAMESPACE};
use std::collections::BTreeMap;

/// The parser recurses once for each level.
const MAX_NESTING: usize = 64;
/// The evaluator recurses once for each link in a chain of operators, patterns or groups.
const MAX_PARTS: usize = 4096;

pub(crate) enum Token<'a> {
    Iri(&'a str),
    Word(&'a str),
    Open(char),
    Close,
    Less,
    Other,
}

/// The text without comments, cut up just finely enough to tell brackets from the insides of strings and IRIs.
pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        while let Some(comment) = text.trim_start().strip_prefix('#') {
            text = comment.find(['\n', '\r']).map_or("", |end| &comment[end..]);
        }
        text = text.trim_start();
        let first = text.chars().next()?;
        let (length, token) = match first {
            '(' | '{' | '[' => (1, Token::Open(first)),
            ')' | '}' | ']' => (1, Token::Close),
            '"' | '\'' => (string_length(text), Token::Other),
            '\\' => (text.chars().take(2).map(char::len_utf8).sum(), Token::Other),
            '<' => match text[1..]
                .find(|c: char| c <= ' ' || "<>\"{}|^`".contains(c))
                .filter(|&end| text[1 + end..].starts_with('>'))
            {
                Some(end) => (end + 2, Token::Iri(&text[1..=end])),
                None => (1, Token::Less),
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

fn makes_triple_term(first: &Token<'_>, second: &Token<'_>) -> bool {
    match (first, second) {
        (Token::Less, Token::Less) => true,
        (_, Token::Word(word)) if word.contains('~') => true,
        (Token::Open('{'), Token::Word(word)) => word.starts_with('|'),
        (Token::Word(word), Token::Open('(')) => {
            word.rsplit(|c| "!|&=>+*/,;".contains(c)).next().is_some_and(|name| name.eq_ignore_ascii_case("TRIPLE"))
        }
        _ => false,
    }
}

pub(crate) fn check_size(query: &str) -> Result<(), QueryError> {
    let (mut depth, mut parts, mut previous) = (0_usize, 0, Token::Other);
    // The rows of VALUES are flat, so they may be as many as they like: this is the depth outside them.
    let (mut awaits_rows, mut outside_rows) = (false, None);
    for token in tokens(query) {
        let added = match token {
            Token::Open(bracket) => {
                if bracket == '{' && std::mem::take(&mut awaits_rows) {
                    outside_rows = outside_rows.or(Some(depth));
                }
                depth += 1;
                1
            }
            Token::Close => {
                depth = depth.saturating_sub(1);
                outside_rows = outside_rows.filter(|&outside| outside < depth);
                0
            }
            Token::Word(word) => {
                awaits_rows |= word.eq_ignore_ascii_case("VALUES");
                let is_name = word.contains(':');
                word.chars().filter(|&c| "!|&+*/^;".contains(c) || (c == '-' && !is_name)).count()
                    + usize::from(word.ends_with('.'))
            }
            Token::Iri(_) | Token::Less | Token::Other => 0,
        };
        parts += if outside_rows.is_some() { 0 } else { added };
        let refusal = match (depth > MAX_NESTING, parts > MAX_PARTS, makes_triple_term(&previous, &token)) {
            (true, ..) => format!("the query nests brackets more than {MAX_NESTING} deep"),
            (_, true, _) => format!(
                "the query has more than {MAX_PARTS} operators, patterns and groups; VALUES can hold a long list"
            ),
            // The parser takes exponential time over nested ones, and nothing bounds the depth of those that are made.
            (.., true) => "the triple terms of SPARQL 1.2 are not supported".to_owned(),
            _ => {
                previous = token;
                continue;
            }
        };
        return Err(QueryError::Invalid(refusal));
    }
    Ok(())
}

/// The prefixes in force: the query's own, then ours, then the input's.
pub(super) fn prefixes<'a>(
    query: &'a str,
    of_input: impl Iterator<Item = (&'a str, &'a str)>,
) -> BTreeMap<String, String> {
    let mut all: Vec<_> =
        of_input.chain([("dl", DL_NAMESPACE), ("dt", DT_NAMESPACE), ("owlx", OWLX_NAMESPACE)]).collect();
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
        assert!(check_size(&format!("ASK {{ FILTER(1 < {deep}")).is_err());
        assert!(check_size(&format!("ASK {{ <urn:{deep}> ?p \"\\\"é{deep}\", '''it's {deep}''' }} # {deep}")).is_ok());
    }

    #[test]
    fn the_syntax_for_triple_terms_is_refused() {
        for part in ["<< ?s ?p ?o >>", "?s ?p ?o {| ?a ?b |}", "?s ?p ?o ~?r", "BIND(IF(?a,triple(?s,?p,?o),1) AS ?t)"]
        {
            assert!(check_size(part).unwrap_err().to_string().contains("SPARQL 1.2"), "{part}");
        }
        assert!(check_size(r"?triple (:a|:b) :c\~d, <urn:~>, '~' FILTER(isTRIPLE(?triple) && :triple(1))").is_ok());
    }

    #[test]
    fn long_chains_are_refused_and_long_values_are_not() {
        for link in ["1 + ", "!", "?x || ", "{} UNION ", "?s ?p ?o . ", ":p/", "<< "] {
            assert!(check_size(&format!("ASK {{ {} }}", link.repeat(MAX_PARTS + 1))).is_err(), "{link}");
        }
        let rows = "(:a-b -1.5) ".repeat(3 * MAX_PARTS);
        assert!(check_size(&format!("ASK {{ VALUES (?a ?b) {{ {rows} }} FILTER(?a <<urn:x>) }}")).is_ok());
        assert!(check_size(&format!("ASK {{ VALUES ?a {{ }} {rows} }}")).is_err());
    }
}
