//! XML events as slices of the document, with their offsets.

use crate::error::{ParseError, Parsed, shown};
use crate::scanner::END;
use crate::xml::{Dtd, Expander, append_lines, quoted};
use quick_xml::Reader;
use quick_xml::events::Event;

pub(super) struct Element<'t> {
    /// Without its namespace prefix.
    pub(super) name: &'t str,
    pub(super) qualified_name: &'t str,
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
            .ok_or_else(|| ParseError::expected(self.at, "an attribute of the form name=\"value\"", shown(text)))?;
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
    /// The number of bytes that `reader` has not seen before its position.
    origin: usize,
    pub(super) entities: Expander<'t>,
}

impl<'t> Markup<'t> {
    pub(super) fn new(text: &'t str, origin: usize, dtd: &'t Dtd) -> Self {
        Self { text, reader: Reader::from_str(&text[origin..]), origin, entities: Expander::new(dtd) }
    }

    pub(super) fn offset(&self) -> usize {
        self.origin + self.reader.buffer_position() as usize
    }

    /// Passes over whole elements that were read elsewhere.
    pub(super) fn skip_to(&mut self, offset: usize) {
        self.origin += offset - self.offset();
        *self.reader.get_mut() = &self.text.as_bytes()[offset..];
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
                    return Err(ParseError::expected(self.offset() - found.len(), "an element", shown(found)));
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
            let (qualified_name, attributes) = content.split_at(end);
            return Ok(Tag::Start(Element {
                name: &qualified_name[start..],
                qualified_name,
                attributes,
                is_empty,
                at,
            }));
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
                    self.entities
                        .append_text(&self.text[at..at + text.len()], out)
                        .map_err(|why| ParseError::new(at, why))?;
                }
                Event::CData(text) => append_lines(&self.text[at + "<![CDATA[".len()..][..text.len()], out),
                Event::Comment(_) | Event::PI(_) => {}
                event => {
                    let found = if event == Event::Eof { END.into() } else { shown(&self.text[at..self.offset()]) };
                    return Err(ParseError::expected(at, format!("text or </{}>", element.name), found));
                }
            }
        }
    }

    #[inline]
    fn event(&mut self) -> Parsed<Event<'t>> {
        self.reader.read_event().map_err(|error| {
            ParseError::new(
                self.origin + self.reader.error_position() as usize,
                format!("not well-formed XML: {error}"),
            )
        })
    }
}
