//! Keeps a slip that a whole export repeats from making millions of findings.

use foldhash::HashMap;
use rdfsfa_findings::{Finding, counted};
use std::hash::Hash;

/// How many findings of one kind are listed. The last of them counts the rest.
const MOST_ALIKE: usize = 100;

pub(crate) struct Repeats<K> {
    findings: Vec<Finding>,
    /// For each kind, how many there are and the position of the last that is listed.
    kinds: HashMap<K, (usize, usize)>,
}

impl<K: Eq + Hash> Repeats<K> {
    pub(crate) fn new() -> Self {
        Self { findings: Vec::new(), kinds: HashMap::default() }
    }

    pub(crate) fn add(&mut self, kind: K, finding: impl FnOnce() -> Finding) {
        let (count, last) = self.kinds.entry(kind).or_default();
        *count += 1;
        if *count <= MOST_ALIKE {
            *last = self.findings.len();
            self.findings.push(finding());
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Finding> {
        for (count, last) in self.kinds.into_values().filter(|&(count, _)| count > MOST_ALIKE) {
            self.findings[last].message +=
                &format!("; not listed: {} like it", counted(count - MOST_ALIKE, "more triple"));
        }
        self.findings
    }
}
