//! Turns conflicts into short cycles that share no axiom: greedy cycle packing, by bidirectional search.
//!
//! Every such cycle holds a wrong triple, so there are never more cycles than wrong triples. A conflict whose ends
//! come apart once earlier cycles are taken out is a consequence of one of them, and is counted there.

use crate::names::Node;
use crate::solve::{Conflict, Solution};
use crate::ties::{Tie, Ties};
use foldhash::HashMap;
use rdfsfa_graph::TripleId;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;

/// Searching stops after this many steps for each edge, which keeps the whole near-linear.
const STEPS_PER_EDGE: usize = 200;
const STEPS_TO_SORT_PER_EDGE: usize = 4;

pub(crate) struct Cycle {
    pub(crate) conflict: Conflict,
    /// The way from the conflict's first node to its second: `nodes[i]` and `nodes[i + 1]` are in `ties[i]`.
    pub(crate) nodes: Vec<Node>,
    pub(crate) ties: Vec<Tie>,
    /// For each tie, the nodes of the other conflicts that go away without it.
    pub(crate) consequences: Vec<Vec<Node>>,
}

/// Statements, facts and then the ties across layers. Facts are nearly all, and take a quarter of the room as ids.
struct TieList {
    statements: usize,
    facts: Vec<TripleId>,
    others: Vec<Tie>,
}

impl TieList {
    fn len(&self) -> usize {
        self.facts.len() + self.others.len()
    }

    fn get(&self, position: usize) -> Tie {
        match position.checked_sub(self.statements).map(|after| self.facts.get(after)) {
            None => self.others[position],
            Some(Some(&id)) => Tie::Fact(id),
            Some(None) => self.others[position - self.facts.len()],
        }
    }
}

/// Nodes and ties as the vertices of one graph: the nodes first, then the ties.
pub(crate) struct IncidenceGraph {
    ties: TieList,
    first_tie: usize,
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl IncidenceGraph {
    pub(crate) fn new(ties: &Ties<'_>, solution: &Solution) -> Self {
        let (mut facts, mut others) = (Vec::new(), Vec::new());
        for tie in ties.within_layers().chain(solution.accepted.iter().copied()) {
            if let Tie::Fact(id) = tie { facts.push(id) } else { others.push(tie) }
        }
        let statements = others.iter().filter(|tie| matches!(tie, Tie::Statement(_))).count();
        let all = TieList { statements, facts, others };
        let first_tie = ties.ground().index() + 1;
        let edges = || {
            let with_nodes = |(vertex, tie)| ties.nodes(tie).into_iter().map(move |node| (node.index(), vertex));
            (first_tie..)
                .zip((0..all.len()).map(|position| all.get(position)))
                .flat_map(with_nodes)
                .flat_map(|(a, b)| [(a, b), (b, a)])
        };
        let mut starts = vec![0; first_tie + all.len() + 2];
        edges().for_each(|(from, _)| starts[from + 2] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        // Each vertex's start is kept one place on, and filling moves it to where the next vertex starts.
        let mut neighbours = vec![0; starts[starts.len() - 1]];
        for (from, to) in edges() {
            neighbours[starts[from + 1]] = to as u32;
            starts[from + 1] += 1;
        }
        Self { ties: all, first_tie, starts, neighbours }
    }

    fn around(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// How many ties the node is in.
    pub(crate) fn degree(&self, node: Node) -> usize {
        self.around(node.0).len()
    }

    /// The cycles, and how many conflicts were left unexamined for lack of steps.
    pub(crate) fn cycles(&self, ground: Node, conflicts: &[Conflict]) -> (Vec<Cycle>, usize) {
        let ends = |conflict| match conflict {
            Conflict::Tie(Tie::Pun { individual, predicate }) => Some((individual.0, predicate.0)),
            Conflict::Tie(Tie::Number { node, .. }) | Conflict::BelowGround(node) => Some((node.0, ground.0)),
            Conflict::BelowFloor(floor) => Some((floor.node.0, ground.0)),
            Conflict::Tie(Tie::Fact(_) | Tie::Statement(_)) => None,
        };
        let mut conflicts: Vec<_> =
            conflicts.iter().filter_map(|&conflict| Some((conflict, ends(conflict)?))).collect();
        // Short cycles go first: they are the easiest to read, and take the fewest ties from the others.
        let mut search = Search::new(self, STEPS_TO_SORT_PER_EDGE);
        conflicts.sort_by_cached_key(|&(_, (from, to))| match search.steps_left {
            0 => usize::MAX,
            _ => search.path(from, to).map_or(usize::MAX, |path| path.len()),
        });
        let (mut search, mut cycles) = (Search::new(self, STEPS_PER_EDGE), Vec::<Cycle>::new());
        for (examined, &(conflict, (from, to))) in conflicts.iter().enumerate() {
            if search.steps_left == 0 {
                return (cycles, conflicts.len() - examined);
            }
            match search.path(from, to) {
                Ok(path) => {
                    let tie_vertices = || path.iter().skip(1).step_by(2);
                    search.taken.extend(
                        tie_vertices().enumerate().map(|(position, &vertex)| (vertex, (cycles.len(), position))),
                    );
                    let ties: Vec<_> =
                        tie_vertices().map(|&vertex| self.ties.get(vertex as usize - self.first_tie)).collect();
                    let nodes = path.iter().step_by(2).map(|&vertex| Node(vertex)).collect();
                    cycles.push(Cycle { conflict, nodes, consequences: vec![Vec::new(); ties.len()], ties });
                }
                Err(Some((cycle, position))) => cycles[cycle].consequences[position].push(Node(from)),
                Err(None) => {}
            }
        }
        (cycles, 0)
    }
}

/// A cycle, and a position among its ties.
type Place = (usize, usize);

struct Search<'a> {
    incidence: &'a IncidenceGraph,
    taken: HashMap<u32, Place>,
    /// Vertices in different components are known to be apart.
    component: Vec<u32>,
    /// For each component, a tie whose removal cut it off.
    blame: Vec<Option<Place>>,
    steps_left: usize,
}

/// One half of a bidirectional breadth-first search.
struct Frontier {
    came_from: HashMap<u32, u32>,
    edge: Vec<u32>,
    cost: usize,
    /// The taken ties that it ran into.
    blocked_by: Vec<Place>,
}

impl<'a> Search<'a> {
    fn new(incidence: &'a IncidenceGraph, steps_per_edge: usize) -> Self {
        let steps_left = steps_per_edge * incidence.neighbours.len() + 1_000_000;
        Self {
            incidence,
            taken: HashMap::default(),
            component: vec![0; incidence.starts.len()],
            blame: vec![None],
            steps_left,
        }
    }

    /// A shortest path that avoids the ties already taken, or else the taken tie that is in its way.
    fn path(&mut self, from: u32, to: u32) -> Result<Vec<u32>, Option<Place>> {
        let (a, b) = (self.component[from as usize], self.component[to as usize]);
        if a != b {
            return Err(self.blame[a.max(b) as usize]);
        }
        let mut frontiers = [from, to].map(|start| Frontier {
            came_from: [(start, start)].into_iter().collect(),
            edge: vec![start],
            cost: self.incidence.around(start).len(),
            blocked_by: Vec::new(),
        });
        loop {
            let [first, second] = &mut frontiers;
            let (frontier, other) = if first.cost <= second.cost { (first, second) } else { (second, first) };
            if frontier.edge.is_empty() {
                frontier.came_from.keys().for_each(|&vertex| self.component[vertex as usize] = self.blame.len() as u32);
                // A side can touch a cycle in several places. The last of them, seen from its end, leads to the other side.
                let is_start = frontier.came_from.contains_key(&from);
                let depth = |&&(cycle, position): &&Place| {
                    (Reverse(cycle), if is_start { position } else { usize::MAX - position })
                };
                let bridge = frontier.blocked_by.iter().max_by_key(depth).copied();
                self.blame.push(bridge);
                return Err(bridge);
            }
            if let Some(meeting) = self.advance(frontier, other) {
                let trail = |frontier: &Frontier| {
                    let back = |vertex: &u32| Some(frontier.came_from[vertex]).filter(|previous| previous != vertex);
                    std::iter::successors(Some(meeting), back).collect::<Vec<_>>()
                };
                return Ok(trail(&frontiers[0])
                    .into_iter()
                    .rev()
                    .chain(trail(&frontiers[1]).into_iter().skip(1))
                    .collect());
            }
        }
    }

    fn advance(&mut self, frontier: &mut Frontier, other: &Frontier) -> Option<u32> {
        self.steps_left = self.steps_left.saturating_sub(std::mem::take(&mut frontier.cost));
        for vertex in std::mem::take(&mut frontier.edge) {
            for &next in self.incidence.around(vertex) {
                if let Some(&place) = self.taken.get(&next) {
                    frontier.blocked_by.push(place);
                } else if let Entry::Vacant(unreached) = frontier.came_from.entry(next) {
                    unreached.insert(vertex);
                    if other.came_from.contains_key(&next) {
                        return Some(next);
                    }
                    frontier.edge.push(next);
                    frontier.cost += self.incidence.around(next).len();
                }
            }
        }
        None
    }
}
