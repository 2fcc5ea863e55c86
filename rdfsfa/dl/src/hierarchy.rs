//! A partial order of names, reduced to its direct steps.

use crate::{Map, Set};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::Reversed;
use rdfsfa_graph::TermId;

/// A set of equivalent names in one [`Hierarchy`]. Ids are dense, and a group comes after all its ancestors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Group(u32);

impl Group {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Classes or properties, ordered by inclusion. Every group lies between the top and the bottom one.
#[derive(Clone, Debug)]
pub struct Hierarchy {
    groups: Map<TermId, Group>,
    members: Vec<Vec<TermId>>,
    parents: Vec<Vec<Group>>,
    children: Vec<Vec<Group>>,
}

impl Hierarchy {
    /// The order that the (sub, super) pairs generate on `names`, `top`, `bottom` and the names in the pairs.
    pub fn new(
        top: TermId,
        bottom: TermId,
        names: impl IntoIterator<Item = TermId>,
        pairs: impl IntoIterator<Item = (TermId, TermId)>,
    ) -> Self {
        let mut terms = Vec::new();
        let mut vertices = Map::default();
        let mut vertex = |name| {
            *vertices.entry(name).or_insert_with(|| {
                terms.push(name);
                terms.len() as u32 - 1
            })
        };
        let (top, bottom) = (vertex(top), vertex(bottom));
        let mut edges: Vec<_> = names.into_iter().map(|name| (vertex(name), top)).collect();
        edges.extend(pairs.into_iter().map(|(sub, sup)| (vertex(sub), vertex(sup))));
        let all = 0..terms.len() as u32;
        let bounds = all.clone().map(|name| (name, top)).chain(all.map(|name| (bottom, name)));
        let graph = DiGraph::<(), ()>::from_edges(bounds.chain(edges));

        // Kosaraju's algorithm, since petgraph's Tarjan recurses and a hierarchy can be very deep.
        let components = kosaraju_scc(Reversed(&graph));
        let (count, mut component) = (components.len(), vec![0; terms.len()]);
        for (group, members) in (0..).zip(components.iter().rev()) {
            members.iter().for_each(|member| component[member.index()] = group);
        }
        let mut hierarchy = Self {
            groups: terms.iter().zip(&component).map(|(&name, &group)| (name, Group(group))).collect(),
            members: vec![Vec::new(); count],
            parents: vec![Vec::new(); count],
            children: vec![Vec::new(); count],
        };
        terms.iter().zip(&component).for_each(|(&name, &group)| hierarchy.members[group as usize].push(name));
        for edge in graph.raw_edges() {
            let (sub, sup) = (component[edge.source().index()], component[edge.target().index()]);
            hierarchy.parents[sub as usize].extend((sub != sup).then_some(Group(sup)));
        }
        hierarchy.members.iter_mut().for_each(|members| members.sort_unstable());
        hierarchy.reduce();
        hierarchy
    }

    /// Keeps the parents that no other parent leads to.
    fn reduce(&mut self) {
        let mut reached_from = vec![None; self.members.len()];
        for group in 0..self.members.len() {
            let mut parents = std::mem::take(&mut self.parents[group]);
            parents.sort_unstable_by(|first, second| second.cmp(first));
            // The top group is above any other parent, and nothing above the highest other one can matter.
            let highest = parents.iter().rev().copied().find(|&parent| parent != self.top());
            parents.retain(|&parent| {
                let is_direct =
                    reached_from[parent.index()] != Some(group) && highest.is_none_or(|limit| parent >= limit);
                let mut todo = vec![parent];
                while let Some(next) = todo.pop() {
                    if Some(next) >= highest && reached_from[next.index()].replace(group) != Some(group) {
                        todo.extend(&self.parents[next.index()]);
                    }
                }
                is_direct
            });
            parents.reverse();
            parents.iter().for_each(|parent| self.children[parent.index()].push(Group(group as u32)));
            self.parents[group] = parents;
        }
    }

    pub fn top(&self) -> Group {
        Group(0)
    }

    /// The empty classes or properties. It is the top group too if the input is inconsistent.
    pub fn bottom(&self) -> Group {
        Group(self.members.len() as u32 - 1)
    }

    /// All groups, each after its ancestors.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group> + use<> {
        (0..self.members.len() as u32).map(Group)
    }

    pub fn group(&self, name: TermId) -> Option<Group> {
        self.groups.get(&name).copied()
    }

    /// The equivalent names, sorted.
    pub fn members(&self, group: Group) -> &[TermId] {
        &self.members[group.index()]
    }

    /// The groups directly above. For the bottom group these are the leaves.
    pub fn parents(&self, group: Group) -> &[Group] {
        &self.parents[group.index()]
    }

    /// The groups directly below. For a leaf that is the bottom group.
    pub fn children(&self, group: Group) -> &[Group] {
        &self.children[group.index()]
    }

    /// All groups strictly above.
    pub fn ancestors(&self, group: Group) -> Vec<Group> {
        reachable(&self.parents, group)
    }

    /// All groups strictly below.
    pub fn descendants(&self, group: Group) -> Vec<Group> {
        reachable(&self.children, group)
    }

    /// Whether `sub` is `sup` or below it.
    pub fn is_within(&self, sub: Group, sup: Group) -> bool {
        sub == sup || sub == self.bottom() || sup < sub && self.ancestors(sub).contains(&sup)
    }
}

fn reachable(steps: &[Vec<Group>], start: Group) -> Vec<Group> {
    let mut found = steps[start.index()].clone();
    let mut seen: Set<_> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(group) = found.get(next) {
        found.extend(steps[group.index()].iter().filter(|&&step| seen.insert(step)));
        next += 1;
    }
    found
}
