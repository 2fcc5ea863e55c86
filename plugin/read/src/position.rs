//! Lines, which end in LF, CR LF or CR.

use memchr::{memchr2, memchr2_iter};

/// Finds the lines of offsets, in linear time if they are asked for in order.
#[derive(Clone)]
pub(crate) struct LineCounter<'a> {
    bytes: &'a [u8],
    offset: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0, line: 1 }
    }

    pub(crate) fn line_at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.bytes.len());
        if offset < self.offset {
            *self = Self::new(self.bytes);
        }
        let passed = &self.bytes[self.offset..offset];
        let ends_line = |&at: &usize| passed[at] == b'\n' || self.bytes.get(self.offset + at + 1) != Some(&b'\n');
        self.line = self.line.saturating_add(memchr2_iter(b'\n', b'\r', passed).filter(ends_line).count() as u32);
        self.offset = offset;
        self.line
    }
}

/// The lines of `bytes`, without their ends.
pub(crate) fn lines(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let (line, rest) = bytes.split_at(memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()));
        bytes = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        Some(line)
    })
}

/// The text from its first line that is neither blank nor a `#` comment.
pub(crate) fn after_comments(text: &[u8]) -> &[u8] {
    let mut start = text.trim_ascii_start();
    while start.starts_with(b"#") {
        start = start[lines(start).next().map_or(1, <[u8]>::len)..].trim_ascii_start();
    }
    start
}
