//! Standard output, or the file that `--to-file` names.

use crate::arguments::Destination;
use crate::exit::{Failure, WrongCall};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};

pub(crate) type Out = BufWriter<Box<dyn Write + Send>>;

impl Destination {
    pub(crate) fn is_terminal(&self) -> bool {
        self.to_file.is_none() && io::stdout().is_terminal()
    }

    pub(crate) fn extension(&self) -> Option<&str> {
        self.to_file.as_ref()?.extension()?.to_str()
    }

    pub(crate) fn write(&self, write: impl FnOnce(&mut Out) -> Result<(), Failure>) -> Result<(), Failure> {
        let _span = tracing::info_span!("write").entered();
        let sink: Box<dyn Write + Send> = match &self.to_file {
            Some(path) => {
                Box::new(File::create(path).map_err(|cause| WrongCall::Unwritable { file: path.clone(), cause })?)
            }
            None => Box::new(io::stdout()),
        };
        let mut out = BufWriter::with_capacity(1 << 18, sink);
        write(&mut out)?;
        Ok(out.flush()?)
    }
}
