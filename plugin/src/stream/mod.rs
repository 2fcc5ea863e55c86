//! Validation of more than fits in memory, as a sieve in three stages that pass lines of text.
//!
//! 1. `split` sets the schema apart, and labels each other triple with a hash of its subject, and again of its object.
//! 2. `check` validates the schema with the triples of some terms. It lets through the triples that a finding rests on,
//!    and a few that tie classes and properties together as all of them do.
//! 3. `merge` validates the schema with what came through. Every finding is thus one on a part of the real input.

mod check;
mod merge;
mod record;
mod residue;
mod spill;
mod split;
mod ties;

use crate::{LoadError, Loader, Report};
use residue::Residue;
use spill::Spill;
use std::io::{self, BufRead, Write};

type Emit<'a> = &'a mut dyn FnMut(&str) -> io::Result<()>;

/// The least memory limit that is taken at its word.
const LEAST_MEMORY: usize = 32 << 20;

fn failed(error: io::Error) -> LoadError {
    LoadError::Unreadable(format!("streaming failed: {error}"))
}

/// Records of data go to disk, and all others stay in memory.
struct Gathered {
    residue: Residue,
    spill: Spill,
}

impl Gathered {
    fn new(memory: usize) -> Self {
        Self { residue: Residue::new(memory.max(LEAST_MEMORY)), spill: Spill::default() }
    }

    fn read(memory: usize, input: impl BufRead) -> Result<Self, LoadError> {
        let mut gathered = Self::new(memory);
        input.lines().try_for_each(|line| gathered.take(&line?)).map_err(failed)?;
        Ok(gathered)
    }

    fn take(&mut self, line: &str) -> io::Result<()> {
        if record::hash(line).is_some() { self.spill.add(line) } else { self.residue.take(line) }
    }
}

impl Loader {
    /// Validates files and texts of any size in about `memory` bytes, 32 MiB at least. The triples are grouped by term
    /// in temporary files, and only the checks that need no more than that are run: see [`Report::coverage`].
    pub fn validate_streaming(self, memory: usize) -> Result<Report, LoadError> {
        let mut gathered = Gathered::new(memory);
        split::run(&self, gathered.residue.memory, (0, 1), &mut |line| gathered.take(line))?;
        let Gathered { mut residue, spill } = gathered;
        check::run(&self, &residue.clone(), spill, &mut |line| residue.take(line))?;
        merge::run(&self, residue)
    }

    /// The first stage alone, for the Spark job. `start` has the numbers of the first file and of its first line.
    #[doc(hidden)]
    pub fn split_stage(self, memory: usize, start: (u32, u32), mut output: impl Write) -> Result<(), LoadError> {
        split::run(&Self { is_partition: true, ..self }, memory.max(LEAST_MEMORY), start, &mut |line| {
            writeln!(output, "{line}")
        })?;
        output.flush().map_err(failed)
    }

    /// The second stage alone.
    #[doc(hidden)]
    pub fn check_stage(self, memory: usize, input: impl BufRead, mut output: impl Write) -> Result<(), LoadError> {
        let Gathered { residue, spill } = Gathered::read(memory, input)?;
        check::run(&self, &residue, spill, &mut |line| writeln!(output, "{line}"))?;
        output.flush().map_err(failed)
    }

    /// The third stage alone.
    #[doc(hidden)]
    pub fn merge_stage(self, memory: usize, input: impl BufRead) -> Result<Report, LoadError> {
        merge::run(&self, Gathered::read(memory, input)?.residue)
    }
}
