//! Which variables must differ.

/// An undirected graph without loops.
pub(super) struct Graph {
    /// Each list is sorted.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(len: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbours = vec![Vec::new(); len];
        for (left, right) in edges.into_iter().filter(|(left, right)| left != right) {
            neighbours[left].push(right);
            neighbours[right].push(left);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours }
    }

    pub(super) fn neighbours(&self, node: usize) -> &[usize] {
        &self.neighbours[node]
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let lists = self.neighbours.iter().enumerate();
        lists.flat_map(|(node, list)| {
            list.iter().take_while(move |other| **other < node).map(move |other| (node, *other))
        })
    }

    pub(super) fn adjacent(&self, left: usize, right: usize) -> bool {
        self.neighbours[left].binary_search(&right).is_ok()
    }

    pub(super) fn is_clique(&self, nodes: &[usize]) -> bool {
        nodes.iter().enumerate().all(|(place, node)| nodes[..place].iter().all(|other| self.adjacent(*node, *other)))
    }

    /// The graph on the sorted `nodes`, each numbered by its place among them.
    pub(super) fn induced(&self, nodes: &[usize]) -> Self {
        let places =
            |node: &usize| self.neighbours[*node].iter().filter_map(|other| nodes.binary_search(other).ok()).collect();
        Self { neighbours: nodes.iter().map(places).collect() }
    }

    /// The connected parts of the graph on the sorted `nodes`, each sorted.
    pub(super) fn components(&self, nodes: &[usize]) -> Vec<Vec<usize>> {
        let mut seen = vec![false; nodes.len()];
        let (mut components, mut unseen) = (Vec::new(), nodes.len());
        for (place, start) in nodes.iter().enumerate() {
            if std::mem::replace(&mut seen[place], true) {
                continue;
            }
            let (mut component, mut expanded) = (vec![*start], 0);
            while expanded < component.len() && component.len() < unseen {
                for other in self.neighbours(component[expanded]) {
                    if nodes.binary_search(other).is_ok_and(|place| !std::mem::replace(&mut seen[place], true)) {
                        component.push(*other);
                    }
                }
                expanded += 1;
            }
            unseen -= component.len();
            component.sort_unstable();
            components.push(component);
        }
        components
    }

    /// Sets to zero the demand of each node that has values enough whatever its neighbours take, until none is left:
    ///
    /// supply(v) ≥ demand(v) + Σ demand(neighbours of v)  ⟹  v can choose last.
    pub(super) fn simplify(&self, supplies: &[u128], demands: &mut [u128]) {
        let load =
            |node: usize| demands[node] + self.neighbours(node).iter().map(|other| demands[*other]).sum::<u128>();
        let mut loads: Vec<u128> = (0..demands.len()).map(load).collect();
        let mut pending: Vec<usize> = (0..demands.len()).collect();
        while let Some(node) = pending.pop() {
            if demands[node] > 0 && supplies[node] >= loads[node] {
                let freed = std::mem::take(&mut demands[node]);
                for other in self.neighbours(node) {
                    loads[*other] -= freed;
                    pending.extend((demands[*other] > 0 && supplies[*other] >= loads[*other]).then_some(*other));
                }
            }
        }
    }
}
