//! Explanations as text and Markdown.

use rdfsfa::{Explanation, Reason};
use std::io::{self, Write};

pub(crate) fn write_text(out: &mut impl Write, explanations: &[Explanation]) -> io::Result<()> {
    let mut paragraphs = explanations.iter().enumerate();
    paragraphs
        .try_for_each(|(position, explanation)| writeln!(out, "{}{explanation}", if position == 0 { "" } else { "\n" }))
}

/// The text, such that Markdown shows it as it is.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_control() => char::REPLACEMENT_CHARACTER.to_string(),
        _ if "\\`*_[]<>|&~#!$@".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

pub(crate) fn write_markdown(out: &mut impl Write, explanations: &[Explanation]) -> io::Result<()> {
    for (position, Explanation { claim, reasons, heirs, is_minimal, .. }) in explanations.iter().enumerate() {
        writeln!(out, "{}## {}\n", if position == 0 { "" } else { "\n" }, escaped(claim))?;
        if reasons.is_empty() {
            writeln!(out, "This holds whatever the input says.")?;
        } else {
            writeln!(out, "| axiom | which says | where |\n|---|---|---|")?;
        }
        for Reason { manchester, words, file, line, .. } in reasons {
            let place = file.iter().cloned().chain(line.map(|line| line.to_string())).collect::<Vec<_>>().join(":");
            writeln!(out, "| {} | {} | {} |", escaped(manchester), escaped(words), escaped(&place))?;
        }
        if !is_minimal {
            writeln!(out, "\nThese suffice. Whether it takes all of them is undecided.")?;
        }
        if !heirs.is_empty() {
            writeln!(out, "\nEmpty because of this: {}.", escaped(&heirs.join(", ")))?;
        }
    }
    Ok(())
}
