//! One line: `tag: value [xrefs] {qualifiers} ! comment`.

/// Why a line is left out.
pub(super) type Fault = String;

pub(super) struct Clause<'a> {
    pub(super) tag: &'a str,
    pub(super) line: u32,
    /// The value as one text.
    pub(super) text: String,
    pub(super) parts: Vec<Part>,
    qualifiers: Vec<Part>,
}

pub(super) struct Part {
    pub(super) text: String,
    pub(super) is_quoted: bool,
}

/// Tags whose value is free text, in which a quotation mark need not be closed.
const FREE_TEXT: [&str; 5] = ["name", "comment", "remark", "created_by", "saved-by"];

impl<'a> Clause<'a> {
    pub(super) fn parse(text: &'a str, line: u32) -> Result<Self, Fault> {
        let is_tag = |tag: &str| {
            !tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let (tag, value) = text.split_once(':').filter(|(tag, _)| is_tag(tag)).ok_or("write `tag: value`")?;
        let is_free = FREE_TEXT.contains(&tag);
        let (value, qualifiers) = if tag == "owl-axioms" { (value, "") } else { cut(value, is_free)? };
        let parts = if is_free || tag == "owl-axioms" { Vec::new() } else { split(value, &[]) };
        Ok(Self { tag, line, text: unescape(value.trim()), parts, qualifiers: split(qualifiers, &[',', '=']) })
    }

    pub(super) fn word(&self, position: usize) -> Result<&str, Fault> {
        let part = self.parts.get(position).ok_or_else(|| format!("{} lacks a value", self.tag))?;
        Ok(&part.text)
    }

    pub(super) fn qualifier(&self, name: &str) -> Option<&str> {
        self.qualifiers.windows(2).find(|pair| !pair[0].is_quoted && pair[0].text == name).map(|pair| &*pair[1].text)
    }

    pub(super) fn is_true(&self) -> Result<bool, Fault> {
        self.word(0)?.parse().map_err(|_| format!("{} is true or false", self.tag))
    }
}

/// The value and the inside of the qualifiers, without the comment.
fn cut(text: &str, is_free: bool) -> Result<(&str, &str), Fault> {
    let (mut chars, mut is_quoted, mut brace, mut end) = (text.char_indices(), false, None, text.len());
    while let Some((at, c)) = chars.next() {
        let follows_space = text[..at].ends_with([' ', '\t']);
        match c {
            '\\' => _ = chars.next(),
            '"' if !is_free || brace.is_some() => is_quoted = !is_quoted,
            '{' if !is_quoted && follows_space => brace = Some(at),
            '!' if !is_quoted && follows_space => {
                end = at;
                break;
            }
            _ => {}
        }
    }
    let text = text[..end].trim_end();
    match brace.zip(text.strip_suffix('}')) {
        _ if is_quoted && !is_free => Err("the string is not closed".to_owned()),
        Some((at, open)) if open[at..].contains('=') => Ok((&text[..at], &open[at + 1..])),
        _ => Ok((text, "")),
    }
}

fn split(text: &str, separators: &[char]) -> Vec<Part> {
    let is_separator = |c: char| c.is_whitespace() || separators.contains(&c);
    let (mut parts, mut rest) = (Vec::new(), text.trim_start_matches(is_separator));
    while !rest.is_empty() {
        let is_quoted = rest.starts_with('"');
        let (inside, mut is_escaped) = (&rest[usize::from(is_quoted)..], false);
        let ends = |c: char| {
            let ends = !is_escaped && if is_quoted { c == '"' } else { is_separator(c) };
            is_escaped = !is_escaped && c == '\\';
            ends
        };
        let (part, after) = inside.split_once(ends).unwrap_or((inside, ""));
        parts.push(Part { text: unescape(part), is_quoted });
        rest = after.trim_start_matches(is_separator);
    }
    parts
}

fn unescape(text: &str) -> String {
    let mut chars = text.chars();
    let next = || match chars.next()? {
        '\\' => Some(match chars.next()? {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}
