//! The facts that clashes rest on: those of a spanning forest of the ties, pruned to the paths between the nodes that
//! matter across layers. Without any other fact, the same ties would clash.

use crate::names::Node;
use crate::ties::{Tie, Ties};
use crate::union_find::WeightedUnionFind;
use foldhash::HashSet;
use roaring::RoaringBitmap;

pub(crate) fn spanning_facts(ties: &Ties<'_>) -> RoaringBitmap {
    let count = ties.names.node_count();
    let (mut sets, mut edges) = (WeightedUnionFind::new(count), Vec::new());
    // For each node: how many edges it has, and the exclusive or of their positions, which for a leaf is its one edge.
    let (mut degrees, mut incident) = (vec![0_u32; count], vec![0; count]);
    for tie in ties.within_layers() {
        for pair in ties.nodes(tie).windows(2) {
            if sets.find(pair[0]).0 != sets.find(pair[1]).0 {
                sets.join(pair[0], pair[1], 0);
                for node in pair {
                    degrees[node.index()] += 1;
                    incident[node.index()] ^= edges.len();
                }
                edges.push(Some((tie, [pair[0], pair[1]])));
            }
        }
    }
    let (mut facts, mut numbered) = (RoaringBitmap::new(), HashSet::default());
    let mut stays: Vec<_> = (0..count as u32).map(|node| ties.names.predicate(Node(node)).is_some()).collect();
    ties.floors().iter().for_each(|floor| stays[floor.node.index()] = true);
    for tie in ties.across_layers() {
        match tie {
            Tie::Pun { individual, .. } => stays[individual.index()] = true,
            Tie::Number { node, layer, triple } if numbered.insert((sets.find(node).0, layer)) => {
                stays[node.index()] = true;
                facts.insert(triple.0);
            }
            Tie::Number { .. } | Tie::Fact(_) | Tie::Statement(_) => {}
        }
    }
    for mut leaf in 0..count {
        while degrees[leaf] == 1 && !stays[leaf] {
            let position = incident[leaf];
            let Some((_, ends)) = edges[position].take() else { break };
            for node in ends {
                degrees[node.index()] -= 1;
                incident[node.index()] ^= position;
            }
            leaf ^= ends[0].index() ^ ends[1].index();
        }
    }
    facts.extend(
        edges.into_iter().flatten().filter_map(|(tie, _)| if let Tie::Fact(id) = tie { Some(id.0) } else { None }),
    );
    facts
}
