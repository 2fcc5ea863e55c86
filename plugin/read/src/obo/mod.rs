//! The OBO flat file format 1.4, as the OWL that its specification maps it to.

mod annotations;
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
    /// The lines that are no clauses.
    broken: Vec<&'a [u8]>,
}

impl<'a> Frame<'a> {
    fn all<'b>(&'b self, tag: &'b str) -> impl Iterator<Item = &'b Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    /// How many lines have the tag, broken ones too.
    fn count(&self, tag: &str) -> usize {
        self.all(tag).count() + self.broken.iter().filter(|line| line.starts_with(tag.as_bytes())).count()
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
    let mut frames = vec![Frame { kind: Kind::Header, line: 1, clauses: Vec::new(), broken: Vec::new() }];
    for (line, bytes) in (1..).zip(lines(text)) {
        document.step()?;
        let clause = match str::from_utf8(bytes).map(str::trim) {
            Err(_) => Err(NOT_UTF_8.to_owned()),
            Ok(text) if text.is_empty() || text.starts_with('!') => continue,
            Ok(text) if text.starts_with('[') => {
                let kind = match text.split('!').next().unwrap_or(text).trim_end() {
                    "[Term]" => Kind::Term,
                    "[Typedef]" => Kind::Typedef,
                    "[Instance]" => Kind::Instance,
                    _ => Kind::Unknown,
                };
                frames.push(Frame { kind, line, clauses: Vec::new(), broken: Vec::new() });
                continue;
            }
            Ok(text) => Clause::parse(text, line),
        };
        let frame = frames.last_mut().expect("there is the header");
        match clause {
            Ok(clause) => frame.clauses.push(clause),
            Err(message) => {
                document.skipped(line, &message);
                frame.broken.push(bytes.trim_ascii_start());
            }
        }
    }
    let mut output = Output::new(document, &frames);
    frames.iter().try_for_each(|frame| output.frame(frame))?;
    output.finish();
    Ok(())
}
