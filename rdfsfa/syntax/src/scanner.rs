//! The pieces of text that the functional and Manchester syntaxes write alike.

use crate::error::{ParseError, Parsed, shown};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'t> {
    text: &'t str,
    pub(crate) at: usize,
}

impl<'t> Scanner<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    pub(crate) fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Skips white space and comments, and returns the byte that follows.
    pub(crate) fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b'#' => self.at += memchr::memchr2(b'\n', b'\r', &bytes[self.at..]).unwrap_or(bytes.len() - self.at),
                byte if byte.is_ascii_whitespace() => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    pub(crate) fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        found
    }

    /// Reads up to white space or an ASCII delimiter that no backslash protects.
    pub(crate) fn word(&mut self, is_delimiter: impl Fn(u8) -> bool) -> &'t str {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        while let Some(&byte) = bytes.get(self.at).filter(|&&b| !b.is_ascii_whitespace() && !is_delimiter(b)) {
            let protects = byte == b'\\' && bytes.get(self.at + 1).is_some_and(u8::is_ascii_punctuation);
            self.at += 1 + usize::from(protects);
        }
        &self.text[start..self.at]
    }

    /// Reads `<...>`, standing at the `<`.
    pub(crate) fn iri(&mut self) -> Parsed<&'t str> {
        let inside = &self.rest()[1..];
        match memchr::memchr3(b'>', b'<', b'\n', inside.as_bytes()) {
            Some(end) if inside.as_bytes()[end] == b'>' => {
                self.at += end + 2;
                Ok(&inside[..end])
            }
            _ => Err(ParseError::expected(self.at, "an IRI that ends in `>`", shown(self.rest()))),
        }
    }

    /// Reads from the quotation mark at hand to its partner. A backslash escapes that mark and itself, nothing else.
    pub(crate) fn quoted(&mut self) -> Parsed<Cow<'t, str>> {
        let bytes = self.text.as_bytes();
        let mark = bytes[self.at];
        let (mut start, mut from) = (self.at + 1, self.at + 1);
        let mut unescaped = String::new();
        while let Some(stop) = memchr::memchr2(mark, b'\\', &bytes[from..]).map(|found| from + found) {
            let piece = &self.text[start..stop];
            if bytes[stop] == mark {
                self.at = stop + 1;
                return Ok(if unescaped.is_empty() { piece.into() } else { (unescaped + piece).into() });
            }
            from = stop + 1;
            if bytes.get(from).is_some_and(|&next| next == mark || next == b'\\') {
                unescaped.push_str(piece);
                (start, from) = (from, from + 1);
            }
        }
        let expected = format!("a closing {} for the one that opens here", char::from(mark));
        Err(ParseError::expected(self.at, expected, END))
    }
}

pub(crate) const END: &str = "the end of the text";
