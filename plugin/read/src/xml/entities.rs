//! The entities of a document type declaration. None outside the file is ever opened.

use foldhash::HashMap;
use quick_xml::escape::{resolve_xml_entity, unescape};
use std::borrow::Cow;
use std::ops::Range;

const MAX_DEPTH: usize = 16;
const MAX_RATIO: usize = 10;
const FREE_BYTES: usize = 1 << 20;

pub(super) struct Entities<'a> {
    /// `None` for an external entity.
    values: HashMap<&'a str, Option<&'a str>>,
    /// How many more bytes entities may stand for.
    allowance: usize,
}

impl<'a> Entities<'a> {
    /// The entities of the file `text`, and where its document type declaration is. quick-xml would miss the end of
    /// one that has `<` or `>` in a comment or a value.
    pub(super) fn of(text: &'a str) -> Option<(Self, Range<usize>)> {
        let mut entities = Self { values: HashMap::default(), allowance: FREE_BYTES + MAX_RATIO * text.len() };
        let after = |text: &'a str, end: &str| text.split_once(end).map(|(_, rest)| rest);
        let (mut rest, mut start, mut depth) = (text, 0, 0);
        loop {
            rest = rest.trim_ascii_start();
            let mut chars = rest.chars();
            rest = match chars.next() {
                _ if rest.starts_with("<!--") => after(rest, "-->")?,
                _ if rest.starts_with("<?") => after(rest, "?>")?,
                _ if depth == 0 && rest.starts_with("<!DOCTYPE") => {
                    (start, depth) = (text.len() - rest.len(), 1);
                    chars.as_str()
                }
                _ if depth == 0 => return Some((entities, 0..0)),
                None => return None,
                Some(quote @ ('"' | '\'')) => chars.as_str().split_once(quote)?.1,
                Some('>') if depth == 1 => return Some((entities, start..text.len() - chars.as_str().len())),
                Some(other) => {
                    depth = depth + i32::from(other == '<') - i32::from(other == '>');
                    if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                        entities.declare(declaration)?;
                    }
                    chars.as_str()
                }
            };
        }
    }

    fn declare(&mut self, declaration: &'a str) -> Option<()> {
        let (name, rest) = declaration.trim_ascii_start().split_once(|c: char| c.is_ascii_whitespace())?;
        let mut chars = rest.trim_ascii_start().chars();
        let value = match chars.next()? {
            quote @ ('"' | '\'') => Some(chars.as_str().split_once(quote)?.0),
            _ => None,
        };
        self.values.entry(name).or_insert(value);
        Some(())
    }

    /// The characters that `raw` stands for.
    pub(super) fn expand<'t>(&mut self, raw: &'t str) -> Result<Cow<'t, str>, String> {
        if !raw.contains('&') {
            return Ok(raw.into());
        }
        let mut out = String::new();
        self.expand_into(raw, &mut out, 0)?;
        Ok(out.into())
    }

    fn expand_into(&mut self, mut raw: &str, out: &mut String, depth: usize) -> Result<(), String> {
        if depth > MAX_DEPTH {
            return Err(format!("entities refer to themselves, or are nested more than {MAX_DEPTH} deep"));
        }
        while let Some(start) = raw.find('&') {
            out.push_str(&raw[..start]);
            let end = raw[start..]
                .find([';', ' ', '\n'])
                .map(|length| start + length)
                .filter(|&end| raw[end..].starts_with(';'));
            let end = end.ok_or("a '&' starts no entity reference; write it as &amp;")?;
            let name = &raw[start + 1..end];
            match (resolve_xml_entity(name), self.values.get(name)) {
                _ if name.starts_with('#') => out.push_str(&unescape(&raw[start..=end]).map_err(|e| e.to_string())?),
                (Some(character), _) => out.push_str(character),
                (_, Some(Some(value))) if value.contains('<') => {
                    return Err(format!("the entity &{name}; holds markup, which is not read; write it out in place"));
                }
                (_, Some(&Some(value))) => {
                    self.allowance = self.allowance.checked_sub(value.len()).ok_or_else(|| {
                        format!("entities expand to more than 1 MiB plus {MAX_RATIO} times the size of the file")
                    })?;
                    // Character references in a value are replaced when it is declared, so this one starts a reference.
                    let value: Cow<'_, str> =
                        if value.contains("&#38;") { value.replace("&#38;", "&").into() } else { value.into() };
                    self.expand_into(&value, out, depth + 1)?;
                }
                (_, Some(None)) => return Err(format!("the entity &{name}; is external, and is never opened")),
                (_, None) => return Err(format!("the entity &{name}; is not declared in this file")),
            }
            raw = &raw[end + 1..];
        }
        out.push_str(raw);
        Ok(())
    }
}
