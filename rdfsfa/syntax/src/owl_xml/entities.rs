//! Character and entity references. Only entities whose text stands in the DOCTYPE are ever expanded.

use crate::error::shown;
use foldhash::HashMap;

/// All references together may expand to this many bytes, and `GROWTH` more for each byte of the document.
const ALLOWANCE: usize = 1 << 20;
const GROWTH: usize = 10;
const MAX_DEPTH: usize = 16;

/// Errors are messages for the user.
pub(super) struct Entities<'t> {
    /// An external entity has no text.
    declared: HashMap<&'t str, Option<&'t str>>,
    bytes_left: usize,
}

impl<'t> Entities<'t> {
    pub(super) fn for_document_of(bytes: usize) -> Self {
        Self { declared: HashMap::default(), bytes_left: bytes.saturating_mul(GROWTH).saturating_add(ALLOWANCE) }
    }

    /// Takes in the entities of the DOCTYPE that `text` starts with, and returns its length.
    pub(super) fn read_doctype(&mut self, text: &'t str) -> Option<usize> {
        let mut rest = &text[1..];
        let mut depth = 1;
        while depth > 0 {
            rest = &rest[rest.find(['<', '>', '"', '\''])?..];
            if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->")?.1;
            } else if let Some((_, after)) = quoted(rest) {
                rest = after;
            } else {
                if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                    let (name, definition) = declaration.trim_start().split_once(char::is_whitespace)?;
                    self.declared.entry(name).or_insert(quoted(definition.trim_start()).map(|(value, _)| value));
                }
                depth += if rest.starts_with('<') { 1 } else { -1 };
                rest = rest.strip_prefix(['<', '>'])?;
            }
        }
        Some(text.len() - rest.len())
    }

    /// `raw` itself unless it has references or carriage returns.
    pub(super) fn expanded<'a>(&mut self, raw: &'a str, buffer: &'a mut String) -> Result<&'a str, String> {
        if memchr::memchr2(b'&', b'\r', raw.as_bytes()).is_none() {
            return Ok(raw);
        }
        buffer.clear();
        self.append(raw, buffer)?;
        Ok(buffer)
    }

    pub(super) fn append(&mut self, raw: &str, out: &mut String) -> Result<(), String> {
        self.append_at_depth(raw, out, 0)
    }

    fn append_at_depth(&mut self, mut raw: &str, out: &mut String, depth: usize) -> Result<(), String> {
        while let Some(start) = memchr::memchr(b'&', raw.as_bytes()) {
            append_lines(&raw[..start], out);
            let Some((name, rest)) = raw[start + 1..].split_once(';') else {
                return Err(format!("expected a reference that ends in `;`, found {}", shown(&raw[start..])));
            };
            match character(name) {
                Some(character) => out.push(character),
                None => {
                    let text = self.text_of(name, depth)?;
                    self.append_at_depth(text, out, depth + 1)?;
                }
            }
            raw = rest;
        }
        append_lines(raw, out);
        Ok(())
    }

    fn text_of(&mut self, name: &str, depth: usize) -> Result<&'t str, String> {
        let refuse = |why: &str| format!("the reference {} {why}", shown(&format!("&{name};")));
        let text = self.declared.get(name).ok_or_else(|| refuse("is to no character and no declared entity"))?;
        let text = text.ok_or_else(|| refuse("is to an external entity, which is never read"))?;
        if depth >= MAX_DEPTH {
            return Err(refuse(&format!("is circular, or nested deeper than the limit of {MAX_DEPTH} entities")));
        }
        self.bytes_left = self.bytes_left.checked_sub(text.len()).ok_or_else(|| {
            refuse(&format!("takes entity expansion past its limit of 1 MiB plus {GROWTH} times the document's size"))
        })?;
        if text.contains('<') {
            return Err(refuse("is to an entity that holds markup; only text is supported"));
        }
        Ok(text)
    }
}

/// XML reads every line ending as a line feed.
pub(super) fn append_lines(mut text: &str, out: &mut String) {
    while let Some(end) = memchr::memchr(b'\r', text.as_bytes()) {
        out.push_str(&text[..end]);
        out.push('\n');
        text = text[end + 1..].strip_prefix('\n').unwrap_or(&text[end + 1..]);
    }
    out.push_str(text);
}

/// The quoted value that `text` starts with, and what follows it.
pub(super) fn quoted(text: &str) -> Option<(&str, &str)> {
    let mark = *text.as_bytes().first().filter(|mark| matches!(mark, b'"' | b'\''))?;
    let end = 1 + memchr::memchr(mark, &text.as_bytes()[1..])?;
    Some((&text[1..end], &text[end + 1..]))
}

fn character(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "apos" => Some('\''),
        "quot" => Some('"'),
        _ => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
    }
}
