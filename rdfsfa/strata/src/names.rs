//! What each name is used as.

use foldhash::HashMap;
use rdfsfa_graph::{Graph, TermId, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Ontology, Use};

/// One use of one name: what a layer is inferred for. An individual's node is its term's id.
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
    is_individual: Vec<bool>,
    predicates: Vec<Predicate>,
    nodes: HashMap<(TermId, Use), Node>,
}

impl Names {
    pub(crate) fn collect(graph: &Graph, ontology: &Ontology) -> Self {
        let is_individual = vec![false; graph.terms.count() as usize];
        let mut names = Self { is_individual, predicates: Vec::new(), nodes: HashMap::default() };
        for declaration in ontology.declarations.iter() {
            names.add(declaration.name, declaration.used_as, declaration.triple);
        }
        for statement in ontology.statements.iter() {
            statement.axiom.for_each_name(|name, used_as| names.add(name, used_as, statement.triples[0]));
        }
        for fact in ontology.facts(graph) {
            fact.names().for_each(|(name, used_as)| names.add(name, used_as, fact.triple));
        }
        names
    }

    #[inline]
    fn add(&mut self, name: TermId, used_as: Use, first_use: TripleId) {
        if is_built_in(name) {
        } else if used_as == Use::Individual {
            self.is_individual[name.index()] = true;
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
            Use::Individual => self.is_individual.get(name.index()).copied().unwrap_or(false).then_some(Node(name.0)),
            _ => self.nodes.get(&(name, used_as)).copied(),
        }
    }

    pub(crate) fn predicate(&self, node: Node) -> Option<Predicate> {
        self.predicates.get(node.index().checked_sub(self.is_individual.len())?).copied()
    }

    pub(crate) fn name(&self, node: Node) -> (TermId, Use) {
        self.predicate(node).map_or((TermId(node.0), Use::Individual), |predicate| (predicate.name, predicate.used_as))
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = (Node, Predicate)> + '_ {
        (self.is_individual.len() as u32..).map(Node).zip(self.predicates.iter().copied())
    }

    pub(crate) fn individuals(&self) -> impl Iterator<Item = TermId> + '_ {
        (0..).map(TermId).zip(&self.is_individual).filter_map(|(name, &is)| is.then_some(name))
    }

    /// For each name that is an individual and a class or property: its node as the one, and as the other.
    pub(crate) fn puns(&self) -> impl Iterator<Item = (Node, Node)> + '_ {
        self.predicates().filter_map(|(node, predicate)| Some((self.node(predicate.name, Use::Individual)?, node)))
    }
}
