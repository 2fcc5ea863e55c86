//! Triples that can be looked up by any of their parts.

use super::Pattern;
use rdfsfa_collections::{Row, SortedSet};
use rdfsfa_graph::{TermId, Triple};

/// Each row is a triple after `N - 3` columns that every lookup gives.
pub(crate) type Index<const N: usize> = SortedSet<[TermId; N]>;

pub(super) fn row_in(graph: TermId, triple: Triple) -> [TermId; 4] {
    [graph, triple.subject, triple.predicate, triple.object]
}

/// `widen` makes a row of a triple.
pub(super) fn matching<const N: usize, W: Fn(Triple) -> [TermId; N]>(
    index: &Index<N>,
    widen: W,
    pattern: Pattern,
) -> impl Iterator<Item = Triple> + use<'_, N, W> {
    let turns = match (pattern.subject, pattern.predicate, pattern.object) {
        (None, Some(_), _) => 1,
        (_, None, Some(_)) => 2,
        _ => 0,
    };
    let [low, high] = [0, u32::MAX].map(|open| {
        let [subject, predicate, object] =
            [pattern.subject, pattern.predicate, pattern.object].map(|part| part.unwrap_or(TermId(open)));
        widen(Triple { subject, predicate, object }).rotated(turns)
    });
    index
        .between(turns, low, high)
        .map(move |row| row.rotated(3 - turns))
        .map(|row| Triple::new(row[N - 3], row[N - 2], row[N - 1]))
}
