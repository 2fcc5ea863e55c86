//! Cuts a block into tokens, without checking them.

use crate::position::{LineCounter, lines};
use memchr::{memchr2, memchr3};

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    block: &'a [u8],
    offset: usize,
    counter: LineCounter<'a>,
    lines_before: u32,
    is_last: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(block: &'a [u8], first_line: u32, is_last: bool) -> Self {
        Self { block, offset: 0, counter: LineCounter::new(block), lines_before: first_line - 1, is_last }
    }

    /// How far it has come, and the line there.
    pub(super) fn position(&mut self) -> (usize, u32) {
        (self.offset, self.lines_before.saturating_add(self.counter.line_at(self.offset)))
    }

    pub(super) fn next_byte(&self) -> Option<u8> {
        self.block.get(self.offset).copied()
    }

    pub(super) fn skip_bytes(&mut self, count: usize) {
        self.offset += count;
    }

    /// The whole line, if the latest token starts it and could be a subject in N-Triples.
    pub(super) fn line_from(&self, token: &[u8]) -> Option<&'a [u8]> {
        let (before, rest) = self.block.split_at(self.offset - token.len());
        let starts = matches!(before.last(), None | Some(b'\n' | b'\r')) && matches!(token, [b'<' | b'_', ..]);
        lines(if starts { rest } else { &[] }).next().filter(|line| line.len() >= token.len())
    }
}

impl<'a> Iterator for Tokens<'a> {
    /// A token and its line.
    type Item = (&'a [u8], u32);

    fn next(&mut self) -> Option<Self::Item> {
        self.offset = token_start(self.block, self.offset).unwrap_or(self.block.len());
        let rest = Some(&self.block[self.offset..]).filter(|rest| !rest.is_empty())?;
        // A long string may go on in the next block.
        let length = Some(token_length(rest)).filter(|&length| length < rest.len() || self.is_last)?;
        let line = self.position().1;
        self.offset += length;
        Some((&rest[..length], line))
    }
}

fn token_start(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        match text.get(at)? {
            b' ' | b'\t' | b'\n' | b'\r' => at += 1,
            b'#' => at += memchr2(b'\n', b'\r', &text[at..])?,
            _ => return Some(at),
        }
    }
}

/// An IRI or a short string that is not closed ends with its line.
fn token_length(text: &[u8]) -> usize {
    match *text {
        [b'<', b'<', b'(', ..] | [b')', b'>', b'>', ..] => 3,
        [b'<', b'<', ..] | [b'>', b'>', ..] | [b'{', b'|', ..] | [b'|', b'}', ..] => 2,
        [b'<', ..] => memchr3(b'>', b'\n', b'\r', text).map_or(text.len(), |end| end + usize::from(text[end] == b'>')),
        [quote @ (b'"' | b'\''), ..] => {
            let quotes = &[quote; 3][..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
            let mut at = quotes.len();
            while let Some(&byte) = text.get(at) {
                match byte {
                    b'\\' => at += 2,
                    b'\n' | b'\r' if quotes.len() == 1 => return at,
                    _ if byte == quote && text[at..].starts_with(quotes) => return at + quotes.len(),
                    _ => at += 1,
                }
            }
            text.len()
        }
        [b'.', b'0'..=b'9', ..] => word_length(text),
        [b'.' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';' | b',' | b'~', ..] => 1,
        _ => word_length(text),
    }
}

/// A word does not end in a dot, unless that is escaped.
fn word_length(text: &[u8]) -> usize {
    let (mut at, mut end) = (0, 1);
    while let Some(byte) = text.get(at) {
        match byte {
            b' ' | b'\t' | b'\n' | b'\r' | b'<' | b'"' | b'\'' | b'#' | b';' | b',' => break,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'>' | b'|' | b'~' => break,
            b'.' => at += 1,
            _ => {
                at += 1 + usize::from(*byte == b'\\');
                end = at.min(text.len());
            }
        }
    }
    end
}
