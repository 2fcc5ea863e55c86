//! The OBO flat file format 1.4, as the OWL that its specification maps it to.

mod clause;
mod frames;
mod output;

use crate::document::Document;
use crate::encoding::NOT_UTF_8;
use crate::error::Failure;
use crate::position::lines;
use clause::Clause;
use output::Output;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Header,
    Term,
    Typedef,
    Instance,
    Unknown,
}

struct Frame<'a> {
    kind: Kind,
    line: u32,
    clauses: Vec<Clause<'a>>,
}

impl<'a> Frame<'a> {
    fn all<'b>(&'b self, tag: &'b str) -> impl Iterator<Item = &'b Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    fn word(&self, tag: &str) -> Option<&str> {
        self.clauses.iter().find(|clause| clause.tag == tag)?.word(0).ok()
    }
}

/// Whether a file that starts so is in this format.
pub(crate) fn starts(mut text: &[u8]) -> bool {
    while text.starts_with(b"!") {
        text = text[lines(text).next().map_or(1, <[u8]>::len)..].trim_ascii_start();
    }
    let openings =
        ["format-version:", "data-version:", "ontology:", "default-namespace:", "[Term]", "[Typedef]", "[Instance]"];
    openings.iter().any(|opening| text.starts_with(opening.as_bytes()))
}

pub(crate) fn read(document: &mut Document<'_>, text: &[u8]) -> Result<(), Failure> {
    let mut frames = vec![Frame { kind: Kind::Header, line: 1, clauses: Vec::new() }];
    for (line, text) in (1..).zip(lines(text)) {
        document.step()?;
        match str::from_utf8(text).map(str::trim) {
            Err(_) => document.skipped(line, NOT_UTF_8),
            Ok(text) if text.is_empty() || text.starts_with('!') => {}
            Ok(text) if text.starts_with('[') => {
                let kind = match text.split('!').next().unwrap_or(text).trim_end() {
                    "[Term]" => Kind::Term,
                    "[Typedef]" => Kind::Typedef,
                    "[Instance]" => Kind::Instance,
                    _ => Kind::Unknown,
                };
                frames.push(Frame { kind, line, clauses: Vec::new() });
            }
            Ok(text) => match Clause::parse(text, line) {
                Ok(clause) => frames.last_mut().expect("there is the header").clauses.push(clause),
                Err(message) => document.skipped(line, &message),
            },
        }
    }
    let mut output = Output::new(document, &frames);
    frames.iter().try_for_each(|frame| output.frame(frame))?;
    output.finish();
    Ok(())
}
