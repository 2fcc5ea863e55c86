//! A file as UTF-8, whatever its compression and encoding: in blocks of whole lines, or all at once.

use crate::archive_kind::ArchiveKind;
use crate::compression::Expansion;
use crate::encoding;
use crate::error::Failure;
use crate::position::{LineCounter, after_comments};
use crate::refusal::Refusal;
use memchr::{memchr_iter, memchr2_iter, memrchr, memrchr2};
use std::io::{self, Cursor, Read};

/// How much of a file is read before its encoding and format are guessed.
const HEAD_BYTES: u64 = 64 << 10;
const BLOCK_BYTES: u64 = 4 << 20;
/// The limit on a literal, and on a line where a file is read in blocks.
const MAX_PIECE_BYTES: usize = 64 << 20;

pub(crate) struct Text<'a> {
    /// What has been read and not yet used.
    pub(crate) head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

pub(crate) struct Block<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) is_last: bool,
    /// Reads the next block, for a caller that has other threads busy with this one.
    pub(crate) read_ahead: &'a mut dyn FnMut(),
}

/// How a format shows that a literal has ended.
#[derive(Clone, Copy)]
pub(crate) enum Delimiter {
    Tag,
    Quote,
    Line,
}

fn too_long(line: u32) -> Failure {
    Failure::at(line, format!("a line or a literal is longer than {} MiB", MAX_PIECE_BYTES >> 20))
}

impl<'a> Text<'a> {
    pub(crate) fn open(input: impl Read + 'a) -> Result<Self, Failure> {
        let expansion = Expansion::default();
        Self::of_unpacked(expansion.unpack(expansion.of(input))?)
    }

    pub(crate) fn of_unpacked(input: impl Read + 'a) -> Result<Self, Failure> {
        let mut text = Self { head: Vec::new(), rest: Box::new(input) };
        text.read(HEAD_BYTES)?;
        if let Some(kind) = ArchiveKind::of_content(&text.head) {
            return Err(Refusal::Archive(kind).into());
        }
        if let Some(foreign) = encoding::foreign(&text.head)? {
            let decoded = encoding::Decoded::new(foreign, Cursor::new(text.head).chain(text.rest));
            text = Self { head: Vec::new(), rest: Box::new(decoded) };
            text.read(HEAD_BYTES)?;
        } else if text.head.starts_with(encoding::UTF_8_MARK) {
            text.head.drain(..encoding::UTF_8_MARK.len());
        }
        // A long comment tells nothing of the format.
        while after_comments(&text.head).len() < HEAD_BYTES as usize / 2
            && text.head.len() < MAX_PIECE_BYTES
            && text.read(BLOCK_BYTES)?
        {}
        Ok(text)
    }

    /// Whether there was more.
    fn read(&mut self, most: u64) -> Result<bool, Failure> {
        Ok(self.rest.by_ref().take(most).read_to_end(&mut self.head)? > 0)
    }

    /// Gives `take` blocks of whole lines. It returns how many bytes it has used, and the line at which the others start;
    /// those come again.
    pub(crate) fn in_blocks(
        mut self,
        mut take: impl FnMut(Block<'_>) -> Result<(usize, u32), Failure>,
    ) -> Result<(), Failure> {
        let (mut block, mut is_last) = (Vec::new(), false);
        loop {
            std::mem::swap(&mut block, &mut self.head);
            // A CR at the very end may be half of a CR LF.
            let last_end = || memrchr(b'\n', &block).or_else(|| memrchr2(b'\r', b'\n', block.split_last()?.1));
            let whole = if is_last { block.len() } else { last_end().map_or(0, |end| end + 1) };
            block[whole..].clone_into(&mut self.head);
            let mut has_more = None;
            let mut read_ahead =
                || _ = has_more.get_or_insert_with(|| if is_last { Ok(false) } else { self.read(BLOCK_BYTES) });
            let (used, line) = take(Block { bytes: &block[..whole], is_last, read_ahead: &mut read_ahead })?;
            read_ahead();
            if is_last {
                return Ok(());
            }
            is_last = has_more.transpose()? != Some(true);
            if block.len() - used > MAX_PIECE_BYTES {
                return Err(too_long(line));
            }
            self.head.splice(..0, block[used..whole].iter().copied());
        }
    }

    /// `admit` is asked about the size as it grows.
    pub(crate) fn whole(
        mut self,
        delimiter: Delimiter,
        admit: impl Fn(usize) -> Result<(), Failure>,
    ) -> Result<Vec<u8>, Failure> {
        let (mut seen, mut literal) = (0, None);
        loop {
            let (head, new) = (&self.head, &self.head[seen..]);
            match delimiter {
                Delimiter::Tag => literal = memrchr(b'<', new).map(|at| seen + at).or(literal),
                Delimiter::Line => {
                    literal = memchr2_iter(b'\n', b'\r', new).next_back().map(|at| seen + at + 1).or(literal)
                }
                Delimiter::Quote => {
                    let is_bare =
                        |&at: &usize| head[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
                    let quotes = memchr_iter(b'"', new).map(|at| seen + at).filter(is_bare);
                    literal = quotes.fold(literal, |open, at| open.is_none().then_some(at));
                }
            }
            seen = head.len();
            if let Some(start) = literal.filter(|start| seen - start > MAX_PIECE_BYTES) {
                return Err(too_long(LineCounter::new(head).line_at(start)));
            }
            admit(seen)?;
            if !self.read(BLOCK_BYTES)? {
                return Ok(self.head);
            }
        }
    }
}

/// A text that is not RDF, such as a query, in any of the encodings that data may have.
pub fn read_text(input: impl Read) -> io::Result<String> {
    let read = || {
        let mut text = Text::open(input)?;
        text.read(u64::MAX)?;
        Ok(encoding::utf_8(&text.head)?.to_owned())
    };
    read().map_err(|failure| match failure {
        Failure::Io(error) => error,
        Failure::Syntax { line, message } => io::Error::other(format!("line {line}: {message}")),
        Failure::Undecided(reason) => io::Error::other(reason),
    })
}
