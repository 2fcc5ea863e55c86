//! One line: `tag: value [xrefs] {qualifiers} ! comment`.

use super::error::OboError;

pub(super) struct Clause<'a> {
    pub(super) tag: &'a str,
    pub(super) line: u32,
    /// The value as one text.
    pub(super) text: String,
    pub(super) parts: Vec<Part>,
    pub(super) xrefs: Vec<Xref>,
    pub(super) qualifiers: Vec<(String, String)>,
    /// Whether its comment starts inside a word of text, where the writer may have meant none.
    pub(super) is_cut_in_a_word: bool,
}

pub(super) struct Xref {
    pub(super) id: String,
    pub(super) description: Option<String>,
}

impl Xref {
    /// Identifiers with spaces are common, though the format has none.
    pub(super) fn of(parts: &[Part]) -> Self {
        let joined = |parts: &[Part]| parts.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join(" ");
        let (id, description) =
            parts.split_at(parts.iter().skip(1).position(|part| part.is_quoted).map_or(parts.len(), |at| at + 1));
        Self { id: joined(id), description: (!description.is_empty()).then(|| joined(description)) }
    }
}

pub(super) struct Part {
    pub(super) text: String,
    pub(super) is_quoted: bool,
}

/// Tags whose value is free text, in which a quotation mark need not be closed.
const FREE_TEXT: [&str; 5] = ["name", "comment", "remark", "created_by", "saved-by"];

impl<'a> Clause<'a> {
    pub(super) fn parse(text: &'a str, line: u32) -> Result<Self, OboError> {
        let is_tag = |tag: &str| {
            !tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let (tag, value) = text.split_once(':').filter(|(tag, _)| is_tag(tag)).ok_or(OboError::NoTag)?;
        let is_free = FREE_TEXT.contains(&tag);
        let is_whole = is_free || tag == "owl-axioms";
        let (value, qualifiers, comment) = if tag == "owl-axioms" { (value, "", "") } else { cut(value, is_free)? };
        let before_comment = &text[..text.len() - comment.len()];
        let is_cut_in_a_word = !comment.is_empty()
            && !before_comment.ends_with([' ', '\t', '}', '"'])
            && (is_free || matches!(tag, "xref" | "property_value") && !comment.starts_with("! "));
        let (words, xrefs) = if matches!(tag, "def" | "synonym") { with_xrefs(value) } else { (value, Vec::new()) };
        let parts = if is_whole { Vec::new() } else { split(words, &[]) };
        let qualifiers = pairs(qualifiers);
        Ok(Self { tag, line, text: unescape(value.trim()), parts, xrefs, qualifiers, is_cut_in_a_word })
    }

    pub(super) fn word(&self, position: usize) -> Result<&str, OboError> {
        let part = self.parts.get(position).ok_or_else(|| OboError::NoValue { tag: self.tag.into() })?;
        Ok(&part.text)
    }

    pub(super) fn qualifier(&self, name: &str) -> Option<&str> {
        self.qualifiers.iter().find(|(given, _)| given == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn is_true(&self) -> Result<bool, OboError> {
        self.word(0)?.parse().map_err(|_| OboError::NotBoolean { tag: self.tag.into() })
    }
}

/// The value, the inside of the qualifiers, and the comment.
fn cut(text: &str, is_free: bool) -> Result<(&str, &str, &str), OboError> {
    let (mut chars, mut is_quoted, mut brace, mut end) = (text.char_indices(), false, None, text.len());
    let mut is_in_list = false;
    while let Some((at, c)) = chars.next() {
        let follows_space = text[..at].ends_with([' ', '\t']);
        match c {
            '\\' => _ = chars.next(),
            '"' if !is_free || brace.is_some() => is_quoted = !is_quoted,
            '{' if !is_quoted && (follows_space || !is_free) => brace = Some(at),
            // The web addresses in a list of cross-references are often not escaped.
            '[' if !is_quoted && !is_free && follows_space => is_in_list = true,
            ']' if !is_quoted => is_in_list = false,
            '!' if !is_quoted && (follows_space || !is_in_list) => {
                end = at;
                break;
            }
            _ => {}
        }
    }
    let (text, comment) = (text[..end].trim_end(), &text[end..]);
    match brace.zip(text.strip_suffix('}')) {
        _ if is_quoted && !is_free => Err(OboError::OpenString),
        Some((at, open)) if open[at..].contains('=') => Ok((&text[..at], &open[at + 1..], comment)),
        _ => Ok((text, "", comment)),
    }
}

/// The pieces of `text` between the `mark`s that are neither escaped nor in quotes.
fn pieces(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.split(move |c| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && c == '\\';
        is_quoted ^= is_plain && c == '"';
        is_plain && !is_quoted && c == mark
    })
}

/// The text before the list of cross-references that `value` may end in, and the list.
fn with_xrefs(value: &str) -> (&str, Vec<Xref>) {
    let words = pieces(value, '[').next().unwrap_or(value);
    let Some(list) = value[words.len()..].trim_end().strip_prefix('[') else { return (value, Vec::new()) };
    let entries = pieces(list.strip_suffix(']').unwrap_or(list), ',').map(|entry| split(entry, &[]));
    (words, entries.filter(|parts| !parts.is_empty()).map(|parts| Xref::of(&parts)).collect())
}

/// Qualifiers are parted by commas or by spaces. A word that is given no value is kept as a comment.
fn pairs(qualifiers: &str) -> Vec<(String, String)> {
    let (mut pairs, mut name) = (Vec::new(), None);
    let mut between = pieces(qualifiers, '=').peekable();
    while let Some(piece) = between.next() {
        let mut words = split(piece, &[',']).into_iter().map(|part| part.text);
        pairs.extend(name.take().map(|name| (name, words.next().unwrap_or_default())));
        name = between.peek().and_then(|_| words.next_back());
        pairs.extend(words.map(|word| ("comment".to_owned(), word)));
    }
    pairs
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
