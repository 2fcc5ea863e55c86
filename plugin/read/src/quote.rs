//! Reads lines of the input again, for findings to show.

use crate::archive::{MAX_HELD_BYTES, Member, Walk};
use crate::error::Failure;
use crate::position::lines;
use crate::refusal::Refusal;
use crate::selection::ContentFilter;
use crate::text::{Block, Text};
use rdfsfa_budget::Budget;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::Path;

const LONGEST_QUOTE: usize = 200;

/// Fills in the wanted lines of each file or member of an archive, trimmed and cut short. Any that cannot be had stay empty.
pub fn quote(wanted: &mut BTreeMap<String, BTreeMap<u32, String>>) {
    // A pipe would have nothing more to give, or would block.
    let on_disk = |name: &String| Some(Path::new(name).ancestors().find(|path| path.is_file())?.to_str()?.to_owned());
    for path in wanted.keys().filter_map(on_disk).collect::<BTreeSet<_>>() {
        let Ok(file) = File::open(&path) else { continue };
        let members = wanted.range(format!("{path}/")..format!("{path}0")).map(|(name, _)| name.clone());
        let mut left: BTreeSet<_> = members.chain(wanted.contains_key(&path).then(|| path.clone())).collect();
        let mut visit = |name: &str, found: Member<'_>| {
            if let (Member::Text(text), true, Some(lines)) = (found, left.remove(name), wanted.get_mut(name)) {
                fill(text, lines);
            }
            if left.is_empty() { Err(enough().in_file(name)) } else { Ok(()) }
        };
        _ = Walk::new(&Budget::default(), MAX_HELD_BYTES, &mut visit).file(&path, file, ContentFilter::Anything);
    }
}

fn enough() -> Failure {
    Refusal::Enough.into()
}

fn fill(text: Text<'_>, wanted: &mut BTreeMap<u32, String>) {
    let (mut wanted, mut line) = (wanted.iter_mut().peekable(), 0u32);
    _ = text.in_blocks(|Block { bytes: block, .. }| {
        for text in lines(block) {
            line = line.saturating_add(1);
            if let Some((_, quoted)) = wanted.next_if(|(number, _)| **number <= line) {
                let text = String::from_utf8_lossy(text.trim_ascii());
                quoted.extend(text.chars().take(LONGEST_QUOTE));
                quoted.extend((quoted.len() < text.len()).then_some('…'));
            }
        }
        wanted.peek().map(|_| (block.len(), line)).ok_or_else(enough)
    });
}
