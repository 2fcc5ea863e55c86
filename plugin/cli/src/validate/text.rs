//! The report for a terminal or a log.

use super::Outcome;
use rdfsfa::{Code, Finding};
use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

/// A code gets room for this many causes at their fullest.
const FULL_CAUSES: usize = 4;

pub(super) struct Group<'a> {
    pub(super) shown: Vec<&'a Finding>,
    /// A line on those that are not shown.
    pub(super) rest: Option<String>,
}

/// The findings by cause, in the order of the first of each, with up to `most` of one cause.
pub(super) fn groups(findings: &[Finding], most: usize) -> Vec<Group<'_>> {
    let (mut places, mut causes) = (HashMap::new(), Vec::<Vec<&Finding>>::new());
    for (position, finding) in findings.iter().enumerate() {
        let place = *places.entry((finding.code, finding.cause.as_ref().ok_or(position))).or_insert(causes.len());
        causes.resize_with(causes.len().max(place + 1), Vec::new);
        causes[place].push(finding);
    }
    let (mut shown, mut hidden, mut groups) =
        (HashMap::<Code, usize>::new(), BTreeMap::<Code, usize>::new(), Vec::new());
    for mut alike in causes {
        let (first, more) = (alike[0], alike.len().saturating_sub(most));
        let count = shown.entry(first.code).or_default();
        if *count >= most.saturating_mul(FULL_CAUSES) {
            *hidden.entry(first.code).or_default() += alike.len();
            continue;
        }
        alike.truncate(most);
        *count += alike.len();
        let rest = first.cause.as_ref().filter(|_| more > 0).map(|cause| {
            format!(
                "{more} more of {} with the same cause: {}",
                first.code,
                cause.replace(char::is_control, "\u{fffd}")
            )
        });
        groups.push(Group { shown: alike, rest });
    }
    let others =
        |(code, count)| format!("{count} more of {code}; --show raises the cap, and --report json lists them all");
    groups.extend(hidden.into_iter().map(|entry| Group { shown: Vec::new(), rest: Some(others(entry)) }));
    groups
}

pub(super) fn write(out: &mut impl Write, outcome: &Outcome, most: usize) -> io::Result<()> {
    for Group { shown, rest } in groups(&outcome.report.findings, most) {
        shown.iter().map(ToString::to_string).chain(rest).try_for_each(|paragraph| writeln!(out, "{paragraph}\n"))?;
    }
    outcome.summary().iter().try_for_each(|line| writeln!(out, "{line}"))
}
