//! Lines for a person, on standard error.

use std::io::{self, Write};

/// Writes a line to standard error. If that is closed too, there is nobody left to tell.
pub(crate) fn say(line: impl std::fmt::Display) {
    _ = writeln!(io::stderr().lock(), "{line}");
}

/// The input's text must not be able to steer a terminal or forge a line.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
