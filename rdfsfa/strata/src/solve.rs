//! Finds the lowest layers that satisfy the ties, leaving out each tie that clashes with those before it.

use crate::names::Node;
use crate::ties::{Floor, Tie, Ties};
use crate::union_find::WeightedUnionFind;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Conflict {
    /// The other ties put the tie's two nodes at another distance.
    Tie(Tie),
    /// Written numbers put the node below layer 1.
    BelowGround(Node),
    /// Written numbers put the node below layer 2.
    BelowFloor(Floor),
}

pub(crate) struct Solution {
    /// By node.
    pub(crate) layers: Vec<u32>,
    /// By node: whether the input itself says that its layer is a high one, by numbers or by built-in meta-classes.
    pub(crate) is_stated: Vec<bool>,
    /// The ties across layers that hold.
    pub(crate) accepted: Vec<Tie>,
    pub(crate) conflicts: Vec<Conflict>,
    /// The nodes that the ties put above layer 1, or below it.
    pub(crate) displaced: Vec<Node>,
}

pub(crate) fn solve(ties: &Ties<'_>) -> Solution {
    let (count, ground) = (ties.names.node_count(), ties.ground());
    let mut offsets = WeightedUnionFind::new(count + 1);
    for tie in ties.within_layers() {
        ties.nodes(tie).windows(2).for_each(|pair| _ = offsets.join(pair[0], pair[1], 0));
    }
    let floors = ties.floors();
    let mut is_floored = vec![false; count + 1];
    floors.iter().for_each(|floor| is_floored[offsets.find(floor.node).0] = true);
    let is_floored: Vec<_> = (0..count as u32).map(|node| is_floored[offsets.find(Node(node)).0]).collect();

    let (accepted, rejected): (Vec<_>, Vec<_>) = ties.across_layers().into_iter().partition(|&tie| match tie {
        Tie::Number { node, layer, .. } => offsets.join(node, ground, layer.into()),
        Tie::Pun { individual, predicate } => offsets.join(individual, predicate, 1),
        Tie::Fact(_) | Tie::Statement(_) => true,
    });
    let mut conflicts: Vec<_> = rejected.into_iter().map(Conflict::Tie).collect();

    let places: Vec<_> = (0..count as u32).map(|node| offsets.find(Node(node))).collect();
    let mut root_layers = vec![i64::MIN; count + 1];
    for (&(root, above), &is_floored) in places.iter().zip(&is_floored) {
        root_layers[root] = root_layers[root].max(1 + i64::from(is_floored) - above);
    }
    let (grounded, ground_above) = offsets.find(ground);
    root_layers[grounded] = -ground_above;
    let layer = |node: Node| root_layers[places[node.index()].0] + places[node.index()].1;
    conflicts.extend(
        ties.names.predicates().map(|(node, _)| node).filter(|&node| layer(node) < 1).map(Conflict::BelowGround),
    );
    conflicts.extend(floors.into_iter().filter(|floor| layer(floor.node) == 1).map(Conflict::BelowFloor));
    Solution {
        layers: (0..count as u32).map(|node| layer(Node(node)).clamp(1, u32::MAX.into()) as u32).collect(),
        is_stated: places.iter().zip(is_floored).map(|(place, is_floored)| is_floored || place.0 == grounded).collect(),
        accepted,
        conflicts,
        displaced: (0..count as u32).map(Node).filter(|&node| layer(node) != 1).collect(),
    }
}
