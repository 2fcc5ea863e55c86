//! Unpacks gzip, and names the compressions that are not read.

use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};

const MAX_RATIO: u64 = 200;
/// Output up to this size is taken at any ratio.
const FREE_BYTES: u64 = 16 << 20;

pub(crate) fn unpack<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut magic = Vec::new();
    input.by_ref().take(6).read_to_end(&mut magic)?;
    let refused = match magic[..] {
        [0x1f, 0x8b, ..] => {
            let decoder = MultiGzDecoder::new(Cursor::new(magic).chain(input).take(u64::MAX));
            return Ok(Box::new(Gzip { decoder, unpacked: 0 }));
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A'] => "bzip2",
        [0xfd, b'7', b'z', b'X', b'Z', 0] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        [0x04, 0x22, 0x4d, 0x18, ..] => "lz4",
        [b'P', b'K', 3, 4, ..] => "zip",
        [b'7', b'z', 0xbc, 0xaf, ..] => "7z",
        _ => return Ok(Box::new(Cursor::new(magic).chain(input))),
    };
    Err(io::Error::other(format!("the file is compressed with {refused}; unpack it first (only gzip is read)")))
}

struct Gzip<R> {
    /// The `Take` counts the packed bytes.
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |e: io::Error| io::Error::new(e.kind(), format!("the gzip data is damaged or cut short: {e}"));
        let count = self.decoder.read(buffer).map_err(damaged)?;
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.unpacked > FREE_BYTES.max(packed * MAX_RATIO) {
            return Err(io::Error::other(format!("the gzip data expands more than {MAX_RATIO}-fold; unpack it first")));
        }
        Ok(count)
    }
}
