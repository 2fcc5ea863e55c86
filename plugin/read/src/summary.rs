//! What was read of the data, and what was not.

/// How much data was read. Schemas and imports do not count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputSummary {
    /// The files that were read. Each member of an archive is one.
    pub files: u64,
    /// The triples in them, and those of a store. One that is stated twice counts twice.
    pub triples: u64,
    /// The files in a folder or an archive that were passed over.
    pub skipped: Vec<Skipped>,
}

/// A file that was not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Its name, as findings would give it.
    pub file: String,
    /// Why it was not read.
    pub reason: String,
}

impl Skipped {
    #[doc(hidden)]
    pub fn new(file: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { file: file.into(), reason: reason.into() }
    }
}
