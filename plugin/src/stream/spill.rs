//! Statements on disk, by recursive hash partitioning, as in the Grace hash join. The files have no names, so they go
//! when the process does.

use super::error::StreamError;
use super::statement::{End, Packed, PackedRef, Place, Statement};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry as Slot;
use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::ops::Range;

const FIRST_BITS: u32 = 7;
const FURTHER_BITS: u32 = 4;
/// An entry on disk starts with its key, its statement's length and its end.
const HEADER_BYTES: usize = 9;
/// A page is indexed in slices of this size, each while it is still in the cache from being read.
const SLICE_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) key: u32,
    pub(super) end: End,
    pub(super) place: Place,
    pub(super) statement: PackedRef<'a>,
}

impl Entry<'_> {
    fn header(self) -> [u8; HEADER_BYTES] {
        let ([a, b, c, d], [e, f, g, h]) = (self.key.to_le_bytes(), (self.statement.0.len() as u32).to_le_bytes());
        [a, b, c, d, e, f, g, h, self.end as u8]
    }
}

/// Entries in memory.
pub(super) struct Page {
    /// It may end in the start of an entry, which is not in the index yet.
    bytes: Vec<u8>,
    index: Vec<(u32, End, Place, Range<usize>)>,
}

impl Page {
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.index.iter().cloned().map(|(key, end, place, at)| Entry {
            key,
            end,
            place,
            statement: Packed(&self.bytes[at]),
        })
    }

    fn indexed_bytes(&self) -> usize {
        self.index.last().map_or(0, |(.., at)| at.end)
    }

    fn index_the_rest(&mut self) -> Result<(), StreamError> {
        while let Some(&[a, b, c, d, e, f, g, h, end]) =
            self.bytes[self.indexed_bytes()..].first_chunk::<HEADER_BYTES>()
        {
            let start = self.indexed_bytes() + HEADER_BYTES;
            let at = start..start + u32::from_le_bytes([e, f, g, h]) as usize;
            let Some(statement) = self.bytes.get(at.clone()) else { break };
            let end = if end == End::Subject as u8 { End::Subject } else { End::Object };
            let place = Packed(statement).place().ok_or(StreamError::Damaged)?;
            self.index.push((u32::from_le_bytes([a, b, c, d]), end, place, at));
        }
        Ok(())
    }
}

struct Bucket {
    file: BufWriter<File>,
    size: usize,
    /// The key of all its entries, if they have one.
    only_key: Option<u32>,
}

pub(super) struct Spill {
    buckets: BTreeMap<u32, Bucket>,
    /// Which bits of a key choose the bucket.
    bits: Range<u32>,
    buffer: Vec<u8>,
}

impl Default for Spill {
    fn default() -> Self {
        Self::by(0..FIRST_BITS)
    }
}

impl Spill {
    fn by(bits: Range<u32>) -> Self {
        Self { buckets: BTreeMap::new(), bits, buffer: Vec::new() }
    }

    /// One with few buckets, for the entries of one batch.
    pub(super) fn narrow() -> Self {
        Self::by(0..FURTHER_BITS)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.buckets.is_empty()
    }

    pub(super) fn add_statement(&mut self, ends: &[End], statement: &Statement<'_>) -> Result<(), StreamError> {
        let (mut bytes, place) = (statement.pack_into(std::mem::take(&mut self.buffer)), statement.place);
        for &end in ends {
            self.add(Entry { key: statement.ends(end).0.key(), end, place, statement: Packed(&bytes) })?;
        }
        bytes.clear();
        self.buffer = bytes;
        Ok(())
    }

    pub(super) fn add(&mut self, entry: Entry<'_>) -> Result<(), StreamError> {
        let bucket = match self.buckets.entry((entry.key >> self.bits.start) % (1 << self.bits.len())) {
            Slot::Occupied(known) => known.into_mut(),
            Slot::Vacant(new) => {
                let file = BufWriter::with_capacity(32 << 10, tempfile::tempfile().map_err(StreamError::Spill)?);
                new.insert(Bucket { file, size: 0, only_key: Some(entry.key) })
            }
        };
        bucket.size += HEADER_BYTES + entry.statement.0.len();
        bucket.only_key.take_if(|key| *key != entry.key);
        let written = bucket.file.write_all(&entry.header()).and_then(|()| bucket.file.write_all(entry.statement.0));
        written.map_err(StreamError::Spill)
    }

    pub(super) fn batches(self, capacity: usize) -> Result<Vec<Batch>, StreamError> {
        let mut batches = Vec::<Batch>::new();
        for Bucket { file, size, only_key } in self.buckets.into_values() {
            let file = file.into_inner().map_err(|error| StreamError::Spill(error.into_error()))?;
            match batches.last_mut().filter(|last| last.size + size <= capacity) {
                Some(last) => {
                    last.files.push(file);
                    last.size += size;
                }
                None => {
                    let free_bit = only_key.is_none().then_some(self.bits.end);
                    batches.push(Batch { files: vec![file], size, free_bit });
                }
            }
        }
        Ok(batches)
    }
}

/// Buckets that fit in memory together, or one that does not. One thread reads it at a time.
pub(super) struct Batch {
    files: Vec<File>,
    pub(super) size: usize,
    /// For a single bucket with several keys, the first bit that they may differ in.
    free_bit: Option<u32>,
}

type Take<'a, T> = &'a mut dyn FnMut(&T) -> Result<(), StreamError>;

impl Batch {
    /// Gives `take` batches that each have all the entries of their keys. One exceeds the capacity only if it has one key.
    pub(super) fn partition(&self, capacity: usize, take: Take<'_, Self>) -> Result<(), StreamError> {
        let Some(first) = self.free_bit.filter(|_| self.size > capacity) else { return take(self) };
        let mut finer = Spill::by(first..first + FURTHER_BITS);
        self.pages(capacity, &mut |page| page.entries().try_for_each(|entry| finer.add(entry)))?;
        finer.batches(capacity)?.into_iter().try_for_each(|batch| batch.partition(capacity, take))
    }

    /// Gives `take` the entries in pages of about `capacity` bytes: in one, if they fit.
    pub(super) fn pages(&self, capacity: usize, take: Take<'_, Page>) -> Result<(), StreamError> {
        // Pages of one size can have each other's memory.
        let room = self.size.next_power_of_two().min(capacity + SLICE_BYTES as usize);
        let mut page = Page { bytes: Vec::with_capacity(room), index: Vec::new() };
        for mut file in &self.files {
            file.rewind()?;
            while file.take(SLICE_BYTES).read_to_end(&mut page.bytes)? > 0 {
                page.index_the_rest()?;
                if self.size > capacity && page.indexed_bytes() + SLICE_BYTES as usize > capacity {
                    take(&page)?;
                    page.bytes.drain(..page.indexed_bytes());
                    page.index.clear();
                }
            }
        }
        if page.indexed_bytes() < page.bytes.len() {
            return Err(StreamError::Damaged);
        }
        if page.index.is_empty() { Ok(()) } else { take(&page) }
    }
}
