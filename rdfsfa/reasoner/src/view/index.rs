//! Triples that can be looked up by any of their parts.

use super::Pattern;
use rdfsfa_graph::{TermId, Triple};
use std::sync::OnceLock;

/// The triples sorted three ways, each a rotation of the last. The second and third are built when first needed.
#[derive(Default)]
pub(crate) struct TripleIndex {
    by_subject: Vec<[TermId; 3]>,
    rotated: [OnceLock<Vec<[TermId; 3]>>; 2],
}

impl FromIterator<Triple> for TripleIndex {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut by_subject: Vec<_> =
            triples.into_iter().map(|triple| [triple.subject, triple.predicate, triple.object]).collect();
        by_subject.sort_unstable();
        by_subject.dedup();
        Self { by_subject, ..Self::default() }
    }
}

fn rotate<T>(mut parts: [T; 3], turns: usize) -> [T; 3] {
    parts.rotate_left(turns % 3);
    parts
}

impl TripleIndex {
    pub(crate) fn contains(&self, triple: Triple) -> bool {
        self.by_subject.binary_search(&[triple.subject, triple.predicate, triple.object]).is_ok()
    }

    pub(crate) fn matching(&self, pattern: Pattern) -> impl Iterator<Item = Triple> + use<'_> {
        let turns = match (pattern.subject, pattern.predicate, pattern.object) {
            (None, Some(_), _) => 1,
            (_, None, Some(_)) => 2,
            _ => 0,
        };
        let sorted = if turns == 0 {
            &self.by_subject
        } else {
            self.rotated[turns - 1].get_or_init(|| {
                let mut sorted: Vec<_> = self.by_subject.iter().map(|&parts| rotate(parts, turns)).collect();
                sorted.sort_unstable();
                sorted
            })
        };
        let key = rotate([pattern.subject, pattern.predicate, pattern.object], turns);
        let (low, high) = (key.map(|part| part.unwrap_or(TermId(0))), key.map(|part| part.unwrap_or(TermId(u32::MAX))));
        let found =
            &sorted[sorted.partition_point(|parts| *parts < low)..sorted.partition_point(|parts| *parts <= high)];
        found.iter().map(move |&parts| rotate(parts, 3 - turns)).map(|[subject, predicate, object]| Triple {
            subject,
            predicate,
            object,
        })
    }
}
