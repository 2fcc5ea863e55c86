//! Shrinks the star of a popular object to one that is consistent exactly if the whole is.
//!
//! Call two neighbours of the hub alike if both are IRIs or both blank nodes, the schema names neither, and all that the
//! star says of them is that they link to the hub by the same properties. OWL does not take different names for different
//! things. So a model of the star without one of them becomes a model of the star with it, by letting it denote what the
//! other does: the smaller star is a retract of the larger. That holds whatever the axioms are.
//!
//! The faults of a link by itself are found in the star of its subject, which always has it.

use super::error::StreamError;
use super::spill::{Batch, Entry, Page, Spill};
use super::statement::{End, PackedRef, Term};
use foldhash::{HashMap, HashSet};

/// One of each kind would do. A few more let a finding show some of the links that share its fault.
const MOST_ALIKE: usize = 4;

/// What alike neighbours have in common.
#[derive(PartialEq, Eq, Hash)]
struct Kind {
    /// Two hubs can have one key.
    hub: Term<'static>,
    is_blank: bool,
    properties: Vec<Term<'static>>,
}

/// `star` has one key. The result has it too, and may still exceed the capacity.
pub(super) fn shrink(star: &Batch, schema: &[PackedRef<'_>], capacity: usize) -> Result<Vec<Batch>, StreamError> {
    let mut by_neighbour = Spill::narrow();
    star.pages(capacity, &mut |page| {
        page.entries().try_for_each(|entry| {
            by_neighbour.add(Entry { key: entry.statement.unpack()?.ends(entry.end).1.key(), ..entry })
        })
    })?;
    let mut named = HashSet::default();
    for statement in schema {
        named.extend(statement.unpack()?.terms);
    }
    let mut retract = Retract { named, kept: Spill::narrow(), kept_bytes: 0, capacity, counts: HashMap::default() };
    for batch in by_neighbour.batches(capacity)? {
        batch.partition(capacity, &mut |part| {
            part.pages(capacity, &mut |page| retract.take(page, part.size <= capacity))
        })?;
    }
    retract.kept.batches(capacity)
}

struct Retract<'a> {
    named: HashSet<Term<'a>>,
    kept: Spill,
    kept_bytes: usize,
    capacity: usize,
    counts: HashMap<Kind, usize>,
}

impl Retract<'_> {
    /// Only if the page `is_whole` does it show all that the star says of its neighbours.
    fn take(&mut self, page: &Page, is_whole: bool) -> Result<(), StreamError> {
        let mut entries: Vec<_> = page.entries().collect();
        entries.sort_by_key(|entry| entry.key);
        for group in entries.chunk_by(|a, b| a.key == b.key) {
            if is_whole && self.kind(group)?.is_some_and(|kind| !self.admits(kind)) {
                continue;
            }
            for &entry in group {
                self.kept_bytes += entry.statement.0.len();
                self.kept.add(Entry { key: 0, ..entry })?;
            }
        }
        Ok(())
    }

    /// None unless the entries are the links of one neighbour that can have others like it.
    fn kind(&self, group: &[Entry<'_>]) -> Result<Option<Kind>, StreamError> {
        let ([neighbour, _, hub], mut properties) = (group[0].statement.unpack()?.terms, Vec::new());
        if neighbour == hub || self.named.contains(&neighbour) {
            return Ok(None);
        }
        for entry in group {
            let [subject, property, object] = entry.statement.unpack()?.terms;
            if entry.end != End::Object || subject != neighbour || object != hub {
                return Ok(None);
            }
            properties.push(property.into_owned());
        }
        properties.sort_by_key(Term::key);
        properties.dedup();
        Ok(Some(Kind { hub: hub.into_owned(), is_blank: matches!(neighbour, Term::Blank(..)), properties }))
    }

    fn admits(&mut self, kind: Kind) -> bool {
        // New kinds are no longer remembered once the result cannot fit, which bounds the memory that they take.
        if self.kept_bytes > self.capacity && !self.counts.contains_key(&kind) {
            return true;
        }
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        *count <= MOST_ALIKE
    }
}
