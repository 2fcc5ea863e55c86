//! Keeps a slip that a whole export repeats from making millions of findings.

use foldhash::HashMap;
use rdfsfa_findings::Finding;
use std::hash::Hash;

/// How many findings of one kind are listed. The first of them counts the rest.
const MOST_ALIKE: usize = 100;

pub(crate) struct Repeats<K> {
    findings: Vec<Finding>,
    /// For each kind, how many there are and the position of the first.
    kinds: HashMap<K, (usize, usize)>,
}

impl<K: Eq + Hash> Repeats<K> {
    pub(crate) fn new() -> Self {
        Self { findings: Vec::new(), kinds: HashMap::default() }
    }

    pub(crate) fn add(&mut self, kind: K, finding: impl FnOnce() -> Finding) {
        let (count, _) = self.kinds.entry(kind).or_insert((0, self.findings.len()));
        *count += 1;
        if *count <= MOST_ALIKE {
            self.findings.push(finding());
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Finding> {
        for (count, first) in self.kinds.into_values().filter(|&(count, _)| count > MOST_ALIKE) {
            self.findings[first].message += &format!("; of {count} such triples, {MOST_ALIKE} are listed");
        }
        self.findings
    }
}
