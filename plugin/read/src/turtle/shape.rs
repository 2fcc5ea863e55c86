//! Tells whether a line has the plain shape of N-Triples or N-Quads, and cuts it into terms.

use super::rdf_12;
use memchr::{memchr, memchr2};

/// A line cut into terms, as they are written and not yet checked.
pub(crate) enum Shape<T> {
    Empty,
    Triple([T; 3]),
    Quad([T; 4]),
    Other,
}

pub(crate) fn shape(line: &[u8]) -> Shape<&[u8]> {
    let mut rest = skip_blanks(line);
    if is_comment(rest) {
        return Shape::Empty;
    }
    let (mut terms, mut count) = ([rest; 4], 0);
    while let Some(length) = term_length(rest).filter(|_| count < 4) {
        terms[count] = &rest[..length];
        rest = skip_blanks(&rest[length..]);
        count += 1;
    }
    let [subject, predicate, object, name] = terms;
    let ends = rest.strip_prefix(b".").is_some_and(|rest| is_comment(skip_blanks(rest)));
    match count {
        _ if !ends || subject[0] == b'"' || predicate[0] != b'<' => Shape::Other,
        3 => Shape::Triple([subject, predicate, object]),
        4 if name[0] != b'"' => Shape::Quad(terms),
        _ => Shape::Other,
    }
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

fn is_comment(text: &[u8]) -> bool {
    matches!(text.first(), None | Some(b'#'))
}

fn term_length(text: &[u8]) -> Option<usize> {
    let word =
        |from: usize| from + text[from..].iter().take_while(|b| b.is_ascii_alphanumeric() || b"-_".contains(b)).count();
    match text {
        [b'<', b'<', ..] => rdf_12::quoted_length(text),
        [b'<', ..] => Some(memchr(b'>', text)? + 1),
        [b'_', b':', first, ..] if first.is_ascii_alphanumeric() => Some(word(2)),
        [b'"', ..] => {
            let mut end = 1;
            loop {
                end += memchr2(b'"', b'\\', text.get(end..)?)? + 1;
                if text[end - 1] == b'"' {
                    break;
                }
                end += 1;
            }
            match &text[end..] {
                [b'@', ..] => Some(word(end + 1)),
                suffix @ [b'^', b'^', b'<', ..] => Some(end + memchr(b'>', suffix)? + 1),
                _ => Some(end),
            }
        }
        _ => None,
    }
}
