//! Why streaming ends without a report.

use crate::{LoadError, Undecided};
use std::io;

#[derive(Debug, thiserror::Error)]
pub(super) enum StreamError {
    #[error("streaming takes files and texts, and no stores, quads or rules")]
    OtherSource,
    #[error("a record between the stages is damaged, or from another version")]
    Damaged,
    #[error("the schema, with one use of each class and property, does not fit the memory limit")]
    LargeSchema,
    #[error("cannot write to {}, which TMPDIR can change: {}", std::env::temp_dir().display(), .0)]
    Spill(io::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

impl From<StreamError> for LoadError {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Undecided(reason) => reason.into(),
            StreamError::OtherSource => Self::Unreadable(error.to_string()),
            other => Self::Unreadable(format!("streaming failed: {other}")),
        }
    }
}
