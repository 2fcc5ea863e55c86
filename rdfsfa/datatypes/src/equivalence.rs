//! The equivalence relation that some pairs generate.

use petgraph::unionfind::UnionFind;

/// For each number below `len`, the least one of its class.
pub(crate) fn representatives(len: usize, equal: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let (mut classes, mut least) = (UnionFind::new(len), vec![None; len]);
    equal.into_iter().for_each(|(left, right)| _ = classes.union(left, right));
    (0..len).map(|member| *least[classes.find_mut(member)].get_or_insert(member)).collect()
}
