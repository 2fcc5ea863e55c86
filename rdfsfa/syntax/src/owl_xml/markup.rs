//! XML events as slices of the document, with their offsets.

use super::entities::{Entities, append_lines, quoted};
use crate::error::{Fault, Parsed, shown};
use crate::scanner::END;
use quick_xml::Reader;
use quick_xml::events::Event;

pub(super) struct Element<'t> {
    /// Without its namespace prefix.
    pub(super) name: &'t str,
    attributes: &'t str,
    pub(super) is_empty: bool,
    pub(super) at: usize,
}

impl<'t> Element<'t> {
    /// The next attribute's name and unexpanded value.
    pub(super) fn next_attribute(&mut self) -> Parsed<Option<(&'t str, &'t str)>> {
        let text = self.attributes.trim_ascii_start();
        if text.is_empty() {
            return Ok(None);
        }
        let equals = text.bytes().position(|byte| byte == b'=');
        let (name, (value, rest)) = equals
            .and_then(|equals| Some((&text[..equals], quoted(text[equals + 1..].trim_ascii_start())?)))
            .ok_or_else(|| Fault::expected(self.at, "an attribute of the form name=\"value\"", shown(text)))?;
        self.attributes = rest;
        Ok(Some((name.trim_ascii_end(), value)))
    }
}

pub(super) enum Tag<'t> {
    Start(Element<'t>),
    End,
    EndOfDocument,
}

pub(super) struct Markup<'t> {
    text: &'t str,
    reader: Reader<&'t [u8]>,
    /// The offset at which `reader` started.
    origin: usize,
    pub(super) entities: Entities<'t>,
}

impl<'t> Markup<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, reader: Reader::from_str(text), origin: 0, entities: Entities::for_document_of(text.len()) }
    }

    pub(super) fn offset(&self) -> usize {
        self.origin + self.reader.buffer_position() as usize
    }

    /// Reads all that comes before the root element.
    pub(super) fn prolog(&mut self) -> Parsed<()> {
        let mut rest = self.text;
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '\u{feff}');
            self.origin = self.text.len() - rest.len();
            // quick-xml would take a `>` in an entity's text or in a comment for the end of the DOCTYPE.
            let after = if rest.starts_with("<!DOCTYPE") {
                self.entities.read_doctype(rest).map(|length| &rest[length..])
            } else if rest.starts_with("<!--") {
                rest.split_once("-->").map(|(_, after)| after)
            } else if rest.starts_with("<?") {
                rest.split_once("?>").map(|(_, after)| after)
            } else {
                self.reader = Reader::from_str(rest);
                return Ok(());
            };
            rest = after.ok_or_else(|| Fault::expected(self.origin, format!("the end of {}", shown(rest)), END))?;
        }
    }

    /// The next tag, where no text may stand.
    pub(super) fn tag(&mut self) -> Parsed<Tag<'t>> {
        self.reader.config_mut().trim_text_start = true;
        loop {
            let before = self.offset();
            let (length, is_empty) = match self.event()? {
                Event::Start(start) => (start.len(), false),
                Event::Empty(start) => (start.len(), true),
                Event::End(_) => return Ok(Tag::End),
                Event::Eof => return Ok(Tag::EndOfDocument),
                Event::Comment(_) | Event::PI(_) => continue,
                _ => {
                    let found = self.text[before..self.offset()].trim_ascii_start();
                    return Err(Fault::expected(self.offset() - found.len(), "an element", shown(found)));
                }
            };
            let at = self.offset() - length - if is_empty { "</>".len() } else { "<>".len() };
            let content = &self.text[at + 1..at + 1 + length];
            let (mut start, mut end) = (0, length);
            for (index, byte) in content.bytes().enumerate() {
                if byte <= b' ' {
                    end = index;
                    break;
                } else if byte == b':' {
                    start = index + 1;
                }
            }
            return Ok(Tag::Start(Element { name: &content[start..end], attributes: &content[end..], is_empty, at }));
        }
    }

    /// Puts the element's text in `out`, and reads its end tag.
    pub(super) fn content(&mut self, element: &Element<'_>, out: &mut String) -> Parsed<()> {
        out.clear();
        if element.is_empty {
            return Ok(());
        }
        self.reader.config_mut().trim_text_start = false;
        loop {
            let at = self.offset();
            match self.event()? {
                Event::End(_) => return Ok(()),
                Event::Text(text) => {
                    self.entities.append(&self.text[at..at + text.len()], out).map_err(|why| Fault::new(at, why))?;
                }
                Event::CData(text) => append_lines(&self.text[at + "<![CDATA[".len()..][..text.len()], out),
                Event::Comment(_) | Event::PI(_) => {}
                event => {
                    let found = if event == Event::Eof { END.into() } else { shown(&self.text[at..self.offset()]) };
                    return Err(Fault::expected(at, format!("text or </{}>", element.name), found));
                }
            }
        }
    }

    #[inline]
    fn event(&mut self) -> Parsed<Event<'t>> {
        self.reader.read_event().map_err(|error| {
            Fault::new(self.origin + self.reader.error_position() as usize, format!("not well-formed XML: {error}"))
        })
    }
}
