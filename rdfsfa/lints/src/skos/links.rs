//! A directed graph of concepts, and shortest paths in it.

use foldhash::HashMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};
use rdfsfa_graph::{TermId, TripleId};

#[derive(Default)]
pub(super) struct Links {
    graph: DiGraph<TermId, TripleId>,
    nodes: HashMap<TermId, NodeIndex>,
}

impl Links {
    pub(super) fn add(&mut self, from: TermId, to: TermId, id: TripleId) {
        let [from, to] = [from, to].map(|term| *self.nodes.entry(term).or_insert_with(|| self.graph.add_node(term)));
        self.graph.add_edge(from, to, id);
    }

    /// The triples of a shortest path of one link or more, by way of nodes that `may_pass`.
    pub(super) fn path(&self, from: TermId, to: TermId, may_pass: impl Fn(TermId) -> bool) -> Option<Vec<TripleId>> {
        let (graph, &from, &to) = (&self.graph, self.nodes.get(&from)?, self.nodes.get(&to)?);
        let open = EdgeFiltered::from_fn(graph, |edge| may_pass(graph[edge.target()]));
        let (_, mut nodes) = astar(&open, from, |node| graph.contains_edge(node, to), |_| 1, |_| 0)?;
        nodes.push(to);
        nodes.windows(2).map(|pair| graph.edges_connecting(pair[0], pair[1]).map(|edge| *edge.weight()).min()).collect()
    }

    /// The length of the longest path from each node. A node that leads to a cycle has none.
    pub(super) fn heights(&self) -> HashMap<TermId, u32> {
        let mut heights = HashMap::<TermId, u32>::default();
        // Components come after all that they lead to, and no node of a cycle can be the first to get a height.
        for node in kosaraju_scc(&self.graph).into_iter().flatten() {
            let mut next = self.graph.neighbors(node).map(|next| heights.get(&self.graph[next]));
            let height = next.try_fold(0, |highest, height| Some(highest.max(height? + 1)));
            heights.extend(height.map(|height| (self.graph[node], height)));
        }
        heights
    }

    /// The number of each node's strongly connected component.
    pub(super) fn components(&self) -> HashMap<TermId, usize> {
        let numbered = kosaraju_scc(&self.graph).into_iter().enumerate();
        numbered.flat_map(|(number, nodes)| nodes.into_iter().map(move |node| (self.graph[node], number))).collect()
    }
}
