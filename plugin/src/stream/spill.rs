//! Records on disk, by the hash of their term. The files have no names, so they go when the process does.

use super::record;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

const FIRST_BITS: u32 = 7;
const FURTHER_BITS: u32 = 4;

pub(super) struct Spill {
    buckets: BTreeMap<u32, (BufWriter<File>, usize)>,
    /// Which bits of a hash choose the bucket.
    bits: std::ops::Range<u32>,
}

impl Default for Spill {
    fn default() -> Self {
        Self { buckets: BTreeMap::new(), bits: 0..FIRST_BITS }
    }
}

/// Buckets that fit in memory together, or one that does not.
#[derive(Default)]
pub(super) struct Batch {
    files: Vec<File>,
    pub(super) size: usize,
    used_bits: u32,
}

fn on_disk(error: io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write to {}, which TMPDIR can change: {error}", std::env::temp_dir().display()),
    )
}

impl Spill {
    pub(super) fn add(&mut self, line: &str) -> io::Result<()> {
        let bucket = (record::hash(line).ok_or_else(record::broken)? >> self.bits.start) % (1 << self.bits.len());
        let (file, size) = match self.buckets.entry(bucket) {
            std::collections::btree_map::Entry::Occupied(known) => known.into_mut(),
            new => new.or_insert((BufWriter::with_capacity(32 << 10, tempfile::tempfile().map_err(on_disk)?), 0)),
        };
        *size += line.len() + 1;
        file.write_all(line.as_bytes()).and_then(|()| file.write_all(b"\n")).map_err(on_disk)
    }

    pub(super) fn batches(self, capacity: usize) -> io::Result<Vec<Batch>> {
        let mut batches = Vec::<Batch>::new();
        for (file, size) in self.buckets.into_values() {
            let mut file = file.into_inner().map_err(|error| on_disk(error.into_error()))?;
            file.rewind()?;
            let mut batch = batches.pop_if(|last| last.size + size <= capacity).unwrap_or_default();
            batch.files.push(file);
            batches.push(Batch { size: batch.size + size, used_bits: self.bits.end, ..batch });
        }
        Ok(batches)
    }
}

impl Batch {
    /// Gives `take` the records in texts of about `capacity` bytes, each with whether it has all that its terms have.
    pub(super) fn each_text<E: From<io::Error>>(
        self,
        capacity: usize,
        take: &mut impl FnMut(&str, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let empty: Box<dyn Read> = Box::new(io::empty());
        let mut input = BufReader::new(self.files.into_iter().fold(empty, |all, file| Box::new(all.chain(file))));
        if self.size > capacity && self.used_bits < u32::BITS {
            let mut finer = Spill { buckets: BTreeMap::new(), bits: self.used_bits..self.used_bits + FURTHER_BITS };
            input.lines().try_for_each(|line| finer.add(&line?))?;
            return finer.batches(capacity)?.into_iter().try_for_each(|batch| batch.each_text(capacity, take));
        }
        loop {
            let mut bytes = Vec::with_capacity(self.size.min(capacity) + 1);
            if input.by_ref().take(capacity as u64).read_to_end(&mut bytes)? == 0 {
                return Ok(());
            }
            if !bytes.ends_with(b"\n") {
                input.read_until(b'\n', &mut bytes)?;
            }
            take(&String::from_utf8(bytes).map_err(io::Error::other)?, self.size <= capacity)?;
        }
    }
}
