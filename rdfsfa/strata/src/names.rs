//! What each name is used as.

use foldhash::{HashMap, HashSet};
use rdfsfa_budget::threads;
use rdfsfa_graph::{Graph, TermId, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Fact, Ontology, Use};
use roaring::RoaringBitmap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// One use of one name: what a layer is inferred for. Those of individuals come first, in the order of their terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(pub(crate) u32);

impl Node {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A name used as a class or a property.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Predicate {
    pub(crate) name: TermId,
    pub(crate) used_as: Use,
    pub(crate) first_use: TripleId,
}

/// Built-in names serve every stratum, so they have no node.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    /// For a part of a graph: the terms that can be individuals, in order. Otherwise an individual's node is its id.
    terms: Option<Vec<TermId>>,
    is_individual: Vec<bool>,
    predicates: Vec<Predicate>,
    nodes: HashMap<(TermId, Use), Node>,
}

impl Names {
    fn of_axioms(graph: &Graph, ontology: &Ontology, is_wanted: impl Fn(TripleId) -> bool + Sync) -> Self {
        let terms = graph.is_part().then(|| {
            let ids: RoaringBitmap = graph.triples().flat_map(|triple| [triple.subject.0, triple.object.0]).collect();
            ids.iter().map(TermId).collect::<Vec<_>>()
        });
        let is_individual = vec![false; terms.as_ref().map_or(graph.terms.count() as usize, Vec::len)];
        let mut names = Self { terms, is_individual, predicates: Vec::new(), nodes: HashMap::default() };
        for declaration in ontology.declarations.iter().filter(|declaration| is_wanted(declaration.triple)) {
            names.add(declaration.name, declaration.used_as, declaration.triple);
        }
        let undeclared = threads::gather(&ontology.statements, |_, statement| {
            let (mut found, main) = (Vec::new(), statement.triples[0]);
            if is_wanted(main) {
                let is_new = |name, used_as| !is_built_in(name) && names.node(name, used_as).is_none();
                statement.axiom.for_each_name(|name, used_as| {
                    found.extend(is_new(name, used_as).then_some((name, used_as, main)))
                });
            }
            found
        });
        undeclared.into_iter().for_each(|(name, used_as, main)| names.add(name, used_as, main));
        names
    }

    /// Those of the schemas and imports alone.
    pub(crate) fn of_vocabulary(graph: &Graph, ontology: &Ontology) -> Self {
        let mut names = Self::of_axioms(graph, ontology, |id| graph.is_background(id));
        for fact in graph.background().flat_map(|ids| ontology.facts_among(graph, ids)) {
            names.add_all(fact);
        }
        names
    }

    pub(crate) fn collect(graph: &Graph, ontology: &Ontology) -> Self {
        let mut names = Self::of_axioms(graph, ontology, |_| true);
        if graph.is_part() {
            ontology.facts(graph).for_each(|fact| names.add_all(fact));
            return names;
        }
        let is_individual: Vec<_> = (0..graph.terms.count()).map(|_| AtomicBool::new(false)).collect();
        let first_uses = |ids| {
            let (mut seen, mut first_uses) = (HashSet::default(), Vec::new());
            ontology.facts_among(graph, ids).for_each(|fact| {
                fact.names().filter(|&(name, _)| !is_built_in(name)).for_each(|(name, used_as)| match used_as {
                    // Reading first keeps threads from taking the cache line from each other.
                    Use::Individual if is_individual[name.index()].load(Relaxed) => {}
                    Use::Individual => is_individual[name.index()].store(true, Relaxed),
                    _ => first_uses.extend(seen.insert((name, used_as)).then_some((name, used_as, fact.triple))),
                });
            });
            first_uses
        };
        graph.scan(first_uses, |uses| uses.into_iter().for_each(|(name, used_as, id)| names.add(name, used_as, id)));
        names.is_individual.iter_mut().zip(is_individual).for_each(|(known, found)| *known |= found.into_inner());
        names
    }

    fn add_all(&mut self, fact: Fact) {
        fact.names().for_each(|(name, used_as)| self.add(name, used_as, fact.triple));
    }

    /// The index of the node that the name has if it is an individual.
    #[inline]
    fn place(&self, name: TermId) -> Option<usize> {
        self.terms.as_ref().map_or(Some(name.index()), |terms| terms.binary_search(&name).ok())
    }

    #[inline]
    fn add(&mut self, name: TermId, used_as: Use, first_use: TripleId) {
        if is_built_in(name) {
        } else if used_as == Use::Individual {
            self.place(name).into_iter().for_each(|place| self.is_individual[place] = true);
        } else {
            let next = Node(self.node_count() as u32);
            self.nodes.entry((name, used_as)).or_insert_with(|| {
                self.predicates.push(Predicate { name, used_as, first_use });
                next
            });
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.is_individual.len() + self.predicates.len()
    }

    #[inline]
    pub(crate) fn node(&self, name: TermId, used_as: Use) -> Option<Node> {
        match used_as {
            Use::Individual => {
                self.place(name).filter(|&place| self.is_individual.get(place) == Some(&true)).map(|at| Node(at as u32))
            }
            _ => self.nodes.get(&(name, used_as)).copied(),
        }
    }

    pub(crate) fn predicate(&self, node: Node) -> Option<Predicate> {
        self.predicates.get(node.index().checked_sub(self.is_individual.len())?).copied()
    }

    pub(crate) fn name(&self, node: Node) -> (TermId, Use) {
        let term = || self.terms.as_ref().and_then(|terms| terms.get(node.index()).copied()).unwrap_or(TermId(node.0));
        self.predicate(node).map_or_else(|| (term(), Use::Individual), |predicate| (predicate.name, predicate.used_as))
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = (Node, Predicate)> + '_ {
        (self.is_individual.len() as u32..).map(Node).zip(self.predicates.iter().copied())
    }

    pub(crate) fn individual_set(&self) -> RoaringBitmap {
        if let Some(terms) = &self.terms {
            return terms.iter().zip(&self.is_individual).filter(|(_, is)| **is).map(|(term, _)| term.0).collect();
        }
        let byte = |flags: &[bool]| flags.iter().rfold(0, |byte, &flag| byte << 1 | u8::from(flag));
        RoaringBitmap::from_lsb0_bytes(0, &self.is_individual.chunks(8).map(byte).collect::<Vec<_>>())
    }

    /// For each name that is an individual and a class or property: its node as the one, and as the other.
    pub(crate) fn puns(&self) -> impl Iterator<Item = (Node, Node)> + '_ {
        self.predicates().filter_map(|(node, predicate)| Some((self.node(predicate.name, Use::Individual)?, node)))
    }
}
