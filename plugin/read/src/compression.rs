//! Unpacks gzip, bzip2 and zstd, and names the compressions that are not read.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

const MAX_RATIO: u64 = 500;
/// Output up to this size is taken at any ratio.
const FREE_BYTES: u64 = 16 << 20;

const SUFFIXES: [&str; 7] = [".gz", ".bz2", ".zst", ".xz", ".lz4", ".zip", ".7z"];

/// A name in lower case without the suffix of any compression, whether that is read or refused.
pub(crate) fn unpacked_name(name: &str) -> &str {
    SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

pub(crate) fn unpack<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let (mut magic, packed) = (Vec::new(), Rc::new(Cell::new(0)));
    input.by_ref().take(6).read_to_end(&mut magic)?;
    let shared = packed.clone();
    let input = Counted::new(Cursor::new(magic.clone()).chain(input), move |count| shared.set(count));
    let refused = |name| Err(io::Error::other(format!("the file is compressed with {name}; unpack it first")));
    let (name, decoder): (_, Box<dyn Read>) = match magic[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(input))),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, _] => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(input))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(zstd::Decoder::new(input)?))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => return refused("xz"),
        [0x04, 0x22, 0x4d, 0x18, ..] => return refused("lz4"),
        [b'P', b'K', 3, 4, ..] => return refused("zip"),
        [b'7', b'z', 0xbc, 0xaf, ..] => return refused("7z"),
        _ => return Ok(Box::new(input)),
    };
    Ok(Box::new(Unpacking { name, decoder, packed, unpacked: 0 }))
}

/// It tells how many bytes have been read so far.
pub(crate) struct Counted<R, F> {
    input: R,
    count: u64,
    tell: F,
}

impl<R: Read, F: Fn(u64)> Counted<R, F> {
    pub(crate) fn new(input: R, tell: F) -> Self {
        Self { input, count: 0, tell }
    }
}

impl<R: Read, F: Fn(u64)> Read for Counted<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.count += count as u64;
        (self.tell)(self.count);
        Ok(count)
    }
}

struct Unpacking<'a> {
    name: &'static str,
    decoder: Box<dyn Read + 'a>,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl Read for Unpacking<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let damaged = |e: io::Error| io::Error::new(e.kind(), format!("the {name} data is damaged or cut short: {e}"));
        let count = self.decoder.read(buffer).map_err(damaged)?;
        self.unpacked += count as u64;
        if self.unpacked > FREE_BYTES.max(self.packed.get().saturating_mul(MAX_RATIO)) {
            return Err(io::Error::other(format!(
                "the {name} data expands more than {MAX_RATIO}-fold; unpack it first"
            )));
        }
        Ok(count)
    }
}
