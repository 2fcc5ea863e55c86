//! The sets of characters that escapes stand for.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::sync::LazyLock;
use unicode_blocks::find_unicode_block;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// `NameStartChar` of XML 1.0, fifth edition, and what `NameChar` adds.
const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// The set that the regex crate's syntax puts between brackets.
fn bracketed(items: &str) -> ClassUnicode {
    // NUL is in no string. It keeps a set of one character from turning into a literal.
    let parsed = regex_syntax::parse(&format!(r"[\x00{items}]")).map(|hir| hir.into_kind());
    let Ok(HirKind::Class(Class::Unicode(mut class))) = parsed else { unreachable!("the built-in sets are valid") };
    class.difference(&range('\0', '\0'));
    class
}

pub(super) fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}

/// The set of `.`
pub(super) fn wildcard() -> ClassUnicode {
    negated(bracketed(r"\n\r"))
}

/// The set of an escape such as `\d`. Its capital stands for the complement.
pub(super) fn escape(letter: char) -> Option<ClassUnicode> {
    let class = match letter.to_ascii_lowercase() {
        's' => bracketed(r" \t\n\r"),
        'i' => bracketed(NAME_START),
        'c' => bracketed(&[NAME_START, NAME_REST].concat()),
        'd' => bracketed(r"\p{Nd}"),
        'w' => bracketed(r"\p{L}\p{M}\p{N}\p{S}"),
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { negated(class) } else { class })
}

/// The set of `\p{name}`: a general category, or `Is` and a block.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    match name.strip_prefix("Is") {
        Some(name) => block(name),
        None => CATEGORIES.split(' ').any(|known| known == name).then(|| bracketed(&format!(r"\p{{gc={name}}}"))),
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    static BLOCKS: LazyLock<Vec<(String, ClassUnicode)>> = LazyLock::new(|| {
        // Blocks start at multiples of 16.
        let starts = (0..=char::MAX as u32).step_by(16).filter_map(char::from_u32);
        let blocks = starts.filter_map(|start| {
            let block = find_unicode_block(start).filter(|block| block.start() == u32::from(start))?;
            Some((block.name().replace(' ', ""), range(start, char::from_u32(block.end())?)))
        });
        blocks.collect()
    });
    // XML Schema keeps the names that Unicode has since changed.
    match name {
        "Greek" => block("GreekandCoptic"),
        "CombiningMarksforSymbols" => block("CombiningDiacriticalMarksforSymbols"),
        "PrivateUse" => Some(bracketed(r"\p{Co}")),
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => Some(ClassUnicode::empty()),
        _ => BLOCKS.iter().find(|block| block.0 == name).map(|block| block.1.clone()),
    }
}
