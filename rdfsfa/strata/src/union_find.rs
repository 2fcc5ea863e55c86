//! Union-find with a weight on each edge, by size and with path halving. It solves equations x − y = c.

use crate::names::Node;

/// Sets of nodes whose differences in layer are known.
pub(crate) struct WeightedUnionFind {
    parent: Vec<u32>,
    /// A node's layer minus its parent's.
    above_parent: Vec<i64>,
    /// By root.
    size: Vec<u32>,
}

impl WeightedUnionFind {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { parent: (0..nodes as u32).collect(), above_parent: vec![0; nodes], size: vec![1; nodes] }
    }

    /// The node's root, and the node's layer minus the root's.
    pub(crate) fn find(&mut self, node: Node) -> (usize, i64) {
        let (mut at, mut above) = (node.index(), 0);
        while self.parent[at] as usize != at {
            let parent = self.parent[at] as usize;
            self.above_parent[at] += self.above_parent[parent];
            self.parent[at] = self.parent[parent];
            above += self.above_parent[at];
            at = self.parent[at] as usize;
        }
        (at, above)
    }

    /// Puts `upper` `difference` layers above `lower`; false if it is known to be elsewhere.
    pub(crate) fn join(&mut self, upper: Node, lower: Node, difference: i64) -> bool {
        let ((a, above_a), (b, above_b)) = (self.find(upper), self.find(lower));
        let a_above_b = difference + above_b - above_a;
        if a == b {
            return a_above_b == 0;
        }
        let (child, root, offset) = if self.size[a] < self.size[b] { (a, b, a_above_b) } else { (b, a, -a_above_b) };
        self.parent[child] = root as u32;
        self.above_parent[child] = offset;
        self.size[root] += self.size[child];
        true
    }
}
