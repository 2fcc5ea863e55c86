//! What [RDF 1.2 Turtle](https://www.w3.org/TR/rdf12-turtle/) and
//! [N-Triples](https://www.w3.org/TR/rdf12-n-triples/) add, and the quoted triples of the earlier
//! [RDF-star](https://www.w3.org/2021/12/rdf-star.html).

use super::error::TurtleError;
use super::tokens::Tokens;
use rdfsfa_graph::rdf_12::MAX_TRIPLE_NESTING;
use std::hash::{DefaultHasher, Hash, Hasher};

const MAX_COPIED_BYTES: usize = 256 << 20;

pub(super) fn is_version(token: &[u8]) -> bool {
    token == b"@version" || token.eq_ignore_ascii_case(b"version")
}

/// Follows the triple terms of one statement, and refuses what oxttl must not be given.
#[derive(Default)]
pub(super) struct TripleTerms {
    depth: usize,
    longest_token: usize,
    /// Each reifier gets a copy of its triple.
    copied_bytes: usize,
}

impl TripleTerms {
    pub(super) fn is_open(&self) -> bool {
        self.depth > 0
    }

    pub(super) fn take(&mut self, token: &[u8]) -> Result<(), TurtleError> {
        match token {
            b"<<" | b"<<(" => self.depth += 1,
            b">>" | b")>>" => self.depth = self.depth.saturating_sub(1),
            b"~" | b"{|" => self.copied_bytes += self.longest_token,
            _ => self.longest_token = self.longest_token.max(token.len()),
        }
        let has_direction = || token.starts_with(b"@") && (token.ends_with(b"--ltr") || token.ends_with(b"--rtl"));
        // Another crate of the build may have taught oxttl this syntax.
        if !cfg!(feature = "rdf-12")
            && (self.is_open() || matches!(token, b"~" | b"{|") || has_direction() || is_version(token))
        {
            return Err(TurtleError::NeedsRdf12);
        }
        if self.depth > MAX_TRIPLE_NESTING {
            return Err(TurtleError::DeepTripleTerms);
        }
        if self.copied_bytes > MAX_COPIED_BYTES {
            return Err(TurtleError::RepetitiveReifiers { mib: MAX_COPIED_BYTES >> 20 });
        }
        Ok(())
    }
}

/// A long string as a short one, since oxttl takes no other inside a triple term.
pub(super) fn as_short_string(token: &[u8]) -> Option<Vec<u8>> {
    let quotes = [b"\"\"\"", b"'''"].into_iter().find(|quotes| token.starts_with(*quotes))?;
    let (mut short, mut is_escaped) = (vec![b'"'], false);
    for &byte in token[3..].strip_suffix(quotes)? {
        match byte {
            b'"' if !is_escaped => short.extend(b"\\\""),
            b'\n' if !is_escaped => short.extend(b"\\n"),
            b'\r' if !is_escaped => short.extend(b"\\r"),
            _ => short.push(byte),
        }
        is_escaped = !is_escaped && byte == b'\\';
    }
    short.push(b'"');
    Some(short)
}

/// The length of the triple term or quoted triple that starts a line's `text`, if it has only terms of N-Triples.
pub(super) fn quoted_length(text: &[u8]) -> Option<usize> {
    let (mut tokens, mut depth) = (Tokens::new(text, 1, true), 0_usize);
    loop {
        match tokens.next()?.0 {
            b"<<" | b"<<(" => depth += 1,
            b">>" | b")>>" if depth == 1 => return Some(tokens.position().0),
            b">>" | b")>>" => depth = depth.checked_sub(1)?,
            [b'<' | b'"' | b'@', ..] | [b'_', b':', ..] | b"^^" => {}
            _ => return None,
        }
    }
}

/// A quick test that most lines of version 1.1 fail.
pub(super) fn may_be_in(line: &[u8]) -> bool {
    memchr::memchr2_iter(b'<', b'-', line).any(|at| line.get(at + 1) == Some(&line[at]))
        || line.trim_ascii_start().starts_with(b"VERSION")
}

/// A line of N-Triples or N-Quads as lines of version 1.2: itself, unless it is a `VERSION` directive, and then a reifying
/// triple for each quoted triple of RDF-star. That was one node wherever it stood, so its reifier is labelled by its text.
pub(super) fn standard_lines(line: &[u8]) -> Result<Vec<Vec<u8>>, TurtleError> {
    let (mut triple_terms, mut outer, mut current, mut lines) =
        (TripleTerms::default(), Vec::new(), Vec::new(), Vec::new());
    let tokens = Tokens::new(line, 1, true).map(|(token, _)| token);
    for token in tokens.clone() {
        triple_terms.take(token)?;
        match token {
            b"<<" => outer.push(std::mem::take(&mut current)),
            b">>" if let Some(before) = outer.pop() => {
                let triple = std::mem::replace(&mut current, before);
                let reifier = format!("_:q{:016x}{:016x} ", hash(0, &triple), hash(1, &triple));
                let reifies = format!("<{}reifies> <<( ", rdfsfa_graph::vocab::rdf::NAMESPACE);
                lines.push([reifier.as_bytes(), reifies.as_bytes(), &triple, b")>> ."].concat());
                current.extend(reifier.bytes());
            }
            _ => current.extend(token.iter().chain(b" ")),
        }
    }
    if !outer.is_empty() {
        return Err(TurtleError::OpenQuotedTriple);
    }
    if !matches!(tokens.take(3).collect::<Vec<_>>()[..], [b"VERSION", [b'"', .., b'"']]) {
        lines.insert(0, if lines.is_empty() { line.to_vec() } else { current });
    }
    Ok(lines)
}

/// The same in every process, for the partitions of one file.
fn hash(seed: u8, text: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    (seed, text).hash(&mut hasher);
    hasher.finish()
}
