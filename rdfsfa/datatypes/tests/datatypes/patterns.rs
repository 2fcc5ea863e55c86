//! The regular expressions of XML Schema.

use crate::build::*;
use rdfsfa_budget::Undecided;
use rdfsfa_datatypes::{Datatypes, RangeError};

#[test]
fn matches_as_xml_schema_does() {
    for (source, yes, no) in [
        ("a|ab", "ab", "abc"),
        ("^a$", "^a$", "a"),
        ("", "", "a"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-z-[0-9]]", "A", "1"),
        ("[a-z-[a-f-[c]]]", "c", "d"),
        ("[-+][a-][a&&b]", "--&", "-b&"),
        (r"\i\c*", "_é.1", "1a"),
        (r"\d\s\w", "٣ +", "3 _"),
        (r"\p{IsGreek}\p{IsLatin-1Supplement}\P{IsBasicLatin}", "λéé", "λéa"),
        (r"\p{Lu}\p{Zl}\p{Sc}", "É\u{2028}€", "é\u{2028}€"),
        (".{2}", "😀é", "a\n"),
        (r"\w{1,255}", "日本語", ""),
        ("(a{2,}|)b?", "aaab", "ab"),
        ("[a-[a]]|b", "b", "a"),
    ] {
        assert_eq!(contains(&pattern(source), &value(yes, "string")), Some(true), "{source}");
        assert_eq!(contains(&pattern(source), &value(no, "string")), Some(false), "{source}");
    }
}

#[test]
fn refuses_other_dialects_and_broken_patterns() {
    let compile = |source: &str| Datatypes::default().compile(&pattern(source));
    for source in [
        "(",
        ")",
        "[",
        "[]",
        "[^]",
        "[b-a]",
        r"[a-\d]",
        "a**",
        "a+?",
        "a{2,1}",
        "a{,1}",
        "(?i)a",
        r"\b",
        r"\1",
        "\\",
        r"\p{Foo}",
        r"\p{IsFoo}",
    ] {
        assert!(matches!(compile(source), Err(RangeError::Pattern { .. })), "{source}");
    }
    for source in [&"(".repeat(10_000), &"[a-".repeat(10_000), "((a{1000}){1000}){1000}", "a{99999999999}"] {
        assert!(matches!(compile(source), Err(RangeError::Limit(_))));
    }
    assert_size(&pattern(&("(b|c".repeat(32) + "a" + &")?".repeat(32))), 65);
}

#[test]
fn counts_strings_not_ways_to_match() {
    let at_most = |range, length| restrict(range, "maxLength", int(length));
    assert_size(&pattern("[A-Z]{2}[0-9]{3}"), 676_000);
    assert_size(&pattern("a?a?a?|a"), 4);
    assert_size(&pattern(r"\p{IsCJKUnifiedIdeographs}"), 20_992);
    assert_size(&and([pattern("[ab]{3}"), not(pattern(".*aa.*"))]), 5);
    assert_size(&at_most(pattern("(ab)*"), 1_000_000_000_000), 500_000_000_001);
    assert_size(&at_most(pattern("a*b*"), 100), 101 * 102 / 2);
    assert_size(&restrict(pattern("(aaa)*"), "length", int(1_000_000_000_000)), 0);
    let many: Vec<String> = ('\u{4E00}'..).take(300).map(String::from).collect();
    assert_size(&pattern(&many.join("|")), 300);
}

#[test]
fn a_vast_automaton_is_undecided_but_still_matches() {
    let vast = pattern("[ab]*a[ab]{40}");
    assert!(matches!(solve(&[variable(1, [vast.clone()])], &[]), Err(Undecided::Limit(_))));
    assert!(solvable(&[variable(1, [vast, one_of([value(&"a".repeat(50), "string")])])], &[]));
}
