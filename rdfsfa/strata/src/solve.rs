//! Finds the lowest layers that satisfy the ties, leaving out each tie that clashes with those before it.

use crate::names::Node;
use crate::ties::{Floor, Tie, Ties};
use crate::union_find::WeightedUnionFind;
use foldhash::HashSet;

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
    /// The nodes through which facts joined sets. Facts on no such individual could go without parting any two classes,
    /// properties or puns.
    pub(crate) bridges: HashSet<Node>,
}

pub(crate) fn solve(ties: &Ties<'_>) -> Solution {
    let (count, ground) = (ties.names.node_count(), ties.ground());
    let mut offsets = WeightedUnionFind::new(count + 1);
    let puns: HashSet<_> = ties.names.puns().map(|(individual, _)| individual).collect();
    let mut bridges = HashSet::default();
    for tie in ties.within_layers() {
        for pair in ties.nodes(tie).windows(2) {
            let roots = [offsets.find(pair[0]).0, offsets.find(pair[1]).0];
            if roots[0] != roots[1] {
                let is_leaf = |side: usize| {
                    let node = pair[side];
                    offsets.size[roots[side]] == 1 && ties.names.predicate(node).is_none() && !puns.contains(&node)
                };
                // A lone individual that is hung on a class or property holds nothing together.
                let is_hung = |side: usize| is_leaf(side) && ties.names.predicate(pair[1 - side]).is_some();
                if matches!(tie, Tie::Fact(_)) && !is_hung(0) && !is_hung(1) {
                    bridges.extend(pair);
                }
                offsets.join(pair[0], pair[1], 0);
            }
        }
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
        bridges,
    }
}
