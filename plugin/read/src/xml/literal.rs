//! The content of an `rdf:parseType="Literal"` element, in
//! [Exclusive XML Canonicalization](https://www.w3.org/TR/xml-exc-c14n/).

use std::borrow::Cow;

/// Prefixes and their namespaces, the innermost last.
pub(super) type Namespaces = Vec<(String, String)>;
pub(super) type Attribute<'a> = (&'a str, Cow<'a, str>);

pub(super) fn namespace<'a>(namespaces: &'a Namespaces, prefix: &str) -> &'a str {
    namespaces.iter().rev().find(|(known, _)| known == prefix).map_or("", |(_, namespace)| namespace)
}

/// The prefix and the local part.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.bytes().position(|byte| byte == b':').map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}

pub(super) fn declared_prefix(attribute: &str) -> Option<&str> {
    attribute.strip_prefix("xmlns:").or((attribute == "xmlns").then_some(""))
}

pub(super) fn write_text(out: &mut String, text: &str) {
    write_escaped(out, text, |byte| matches!(byte, b'&' | b'<' | b'>' | b'\r'));
}

pub(super) fn write_attribute(out: &mut String, name: &str, value: &str) {
    out.extend([" ", name, "=\""]);
    write_escaped(out, value, |byte| matches!(byte, b'&' | b'<' | b'"' | b'\t' | b'\n' | b'\r'));
    out.push('"');
}

fn write_escaped(out: &mut String, mut text: &str, is_special: impl Fn(u8) -> bool) {
    while let Some(at) = text.bytes().position(&is_special) {
        let escape = match text.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#x9;",
            b'\n' => "&#xA;",
            _ => "&#xD;",
        };
        out.extend([&text[..at], escape]);
        text = &text[at + 1..];
    }
    out.push_str(text);
}

#[derive(Default)]
pub(super) struct XmlLiteral {
    pub(super) xml: String,
    written: Namespaces,
    /// For each open element, how many namespaces were written before it.
    open: Vec<usize>,
}

impl XmlLiteral {
    pub(super) fn start(&mut self, name: &str, mut attributes: Vec<Attribute<'_>>, in_scope: &Namespaces) {
        self.open.push(self.written.len());
        self.xml.extend(["<", name]);
        attributes.retain(|(name, _)| declared_prefix(name).is_none());
        attributes.sort_by_key(|(name, _)| match split_name(name) {
            ("", local) => ("", local),
            (prefix, local) => (namespace(in_scope, prefix), local),
        });
        let prefixes =
            attributes.iter().map(|(name, _)| split_name(name).0).filter(|prefix| !matches!(*prefix, "" | "xml"));
        let mut used: Vec<_> = prefixes.chain([split_name(name).0]).collect();
        used.sort_unstable();
        for prefix in used {
            let iri = namespace(in_scope, prefix);
            if iri != namespace(&self.written, prefix) {
                write_attribute(&mut self.xml, format!("xmlns:{prefix}").trim_end_matches(':'), iri);
                self.written.push((prefix.to_owned(), iri.to_owned()));
            }
        }
        attributes.iter().for_each(|(name, value)| write_attribute(&mut self.xml, name, value));
        self.xml.push('>');
    }

    /// Whether the element was part of the literal, and not the property around it.
    pub(super) fn end(&mut self, name: &str) -> bool {
        let Some(written) = self.open.pop() else { return false };
        self.written.truncate(written);
        self.xml.extend(["</", name, ">"]);
        true
    }
}
