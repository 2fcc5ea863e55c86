//! Unpacks gzip ([RFC 1952](https://www.rfc-editor.org/rfc/rfc1952)), bzip2 and zstd
//! ([RFC 8878](https://www.rfc-editor.org/rfc/rfc8878)) within a limit, and names the compressions that are not read.

use crate::refusal::Refusal;
use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::rc::Rc;

const MAX_RATIO: u64 = 500;
/// Output up to this size is taken at any ratio.
const FREE_BYTES: u64 = 16 << 20;
/// The longest window that zstd writes. Its memory is touched only as output comes.
const MAX_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

const SUFFIXES: [&str; 7] = [".gz", ".bz2", ".zst", ".xz", ".lz4", ".zip", ".7z"];

/// A name in lower case without the suffix of any compression, whether that is read or refused.
pub(crate) fn unpacked_name(name: &str) -> &str {
    SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// The first `length` bytes, and all the input again.
pub(crate) fn peek(mut input: impl Read, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    input.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(input)))
}

/// How far one file has expanded, through all the archives and compressions inside it.
#[derive(Clone, Default)]
pub(crate) struct Expansion {
    packed: Rc<Cell<u64>>,
    unpacked: Rc<Cell<u64>>,
}

impl Expansion {
    /// The file itself has to be read through this.
    pub(crate) fn of<R: Read>(&self, file: R) -> Counted<R, impl Fn(u64) + use<R>> {
        let packed = self.packed.clone();
        Counted::new(file, move |count| packed.set(count))
    }

    pub(crate) fn is_excessive(&self) -> bool {
        self.unpacked.get() > FREE_BYTES.max(self.packed.get().saturating_mul(MAX_RATIO))
    }

    pub(crate) fn unpack<'a>(&self, input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
        let (magic, input) = peek(input, 6)?;
        let refused = |name| Err(Refusal::OtherCompression(name).into());
        Ok(match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(self.limit("gzip", flate2::read::MultiGzDecoder::new(input))),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, _] => {
                Box::new(self.limit("bzip2", bzip2::read::MultiBzDecoder::new(input)))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::new(input)?;
                decoder.window_log_max(MAX_WINDOW_LOG)?;
                Box::new(self.limit("zstd", decoder))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0] => return refused("xz"),
            [0x04, 0x22, 0x4d, 0x18, ..] => return refused("lz4"),
            [b'7', b'z', 0xbc, 0xaf, ..] => return refused("7z"),
            [b'R', b'a', b'r', b'!', 0x1a, 7] => return refused("rar"),
            _ => Box::new(input),
        })
    }

    /// Counts what the decoder of the compression `name` gives.
    pub(crate) fn limit<R: Read>(&self, name: &'static str, decoder: R) -> impl Read + use<R> {
        Unpacking { name, decoder, expansion: self.clone() }
    }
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

impl<R: Seek, F> Seek for Counted<R, F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

struct Unpacking<R> {
    name: &'static str,
    decoder: R,
    expansion: Expansion,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { name, decoder, expansion } = self;
        let result = decoder.read(buffer).inspect(|&count| expansion.unpacked.update(|so_far| so_far + count as u64));
        let refusal = match result {
            _ if expansion.is_excessive() => Refusal::Expansion { compression: name, ratio: MAX_RATIO },
            Ok(count) => return Ok(count),
            // zstd tells this from damage only in words.
            Err(error) if *name == "zstd" && error.to_string().contains("memory") => Refusal::LargeWindow,
            Err(cause) => Refusal::DamagedData { compression: name, cause },
        };
        Err(refusal.into())
    }
}
