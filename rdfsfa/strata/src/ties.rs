//! The constraints on layers, each with the triples that impose it.

use crate::Blame;
use crate::names::{Names, Node};
use foldhash::HashSet;
use rdfsfa_budget::threads;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{Graph, TermId, Triple, TripleId};
use rdfsfa_owl::built_in::{is_built_in, is_meta_class, is_syntax};
use rdfsfa_owl::{Axiom, Fact, Ontology, Reading, Statement, Use, Vocabulary};
use smallvec::SmallVec;

pub(crate) type Nodes = SmallVec<[Node; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tie {
    /// The names in this fact share a layer.
    Fact(TripleId),
    /// The names in this statement share a layer.
    Statement(usize),
    /// A number written in the triple fixes the node's layer.
    Number { node: Node, layer: u32, triple: TripleId },
    /// One name: as an individual it is one layer above itself as a class or property.
    Pun { individual: Node, predicate: Node },
}

/// A built-in meta-class or meta-property in the triple puts the node in layer 2 or above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floor {
    pub(crate) node: Node,
    pub(crate) triple: TripleId,
}

/// Whose triples count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Whole,
    /// The schemas and imports.
    Vocabulary,
}

#[derive(Clone)]
pub(crate) struct Ties<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) ontology: &'a Ontology,
    pub(crate) names: &'a Names,
    /// Classes and properties that may cross strata.
    pub(crate) exempt: HashSet<TermId>,
    pub(crate) scope: Scope,
    /// With it, only the ties that the data can be blamed for count.
    pub(crate) blame: Option<&'a Blame>,
}

impl<'a> Ties<'a> {
    /// All ties of strict RDFS(FA). The names are those of the scope.
    pub(crate) fn new(graph: &'a Graph, ontology: &'a Ontology, names: &'a Names, scope: Scope) -> Self {
        Self { graph, ontology, names, exempt: HashSet::default(), scope, blame: None }
    }

    fn is_in_scope(&self, id: TripleId) -> bool {
        self.scope == Scope::Whole || self.graph.is_background(id)
    }

    #[inline]
    pub(crate) fn counts(&self, fact: Fact) -> bool {
        !self.exempt.contains(&fact.name) && self.blame.is_none_or(|blame| blame.ties(self.graph, fact))
    }

    fn statements(&self) -> impl Iterator<Item = (usize, &Statement)> {
        self.ontology.statements.iter().enumerate().filter(|(_, statement)| self.is_in_scope(statement.triples[0]))
    }

    /// The node that stands for layer 0.
    pub(crate) fn ground(&self) -> Node {
        Node(self.names.node_count() as u32)
    }

    fn node(&self, name: TermId, used_as: Use) -> Option<Node> {
        self.names.node(name, used_as).filter(|_| !self.exempt.contains(&name))
    }

    #[inline]
    pub(crate) fn fact(&self, id: TripleId) -> Fact {
        self.ontology.fact(self.graph, id)
    }

    pub(crate) fn nodes(&self, tie: Tie) -> Nodes {
        let mut nodes = Nodes::new();
        match tie {
            Tie::Fact(id) => {
                let fact = self.fact(id);
                if self.counts(fact) {
                    nodes.extend(fact.names().filter_map(|(name, used_as)| self.node(name, used_as)));
                }
            }
            Tie::Statement(index) => {
                let mut crosses = false;
                self.ontology.statements[index].axiom.for_each_name(|name, used_as| {
                    let is_pointer = || self.blame.is_some_and(|blame| blame.pointers.contains(&name));
                    crosses |= used_as == Use::Property && (self.exempt.contains(&name) || is_pointer());
                    nodes.extend(self.node(name, used_as));
                });
                if crosses {
                    nodes.clear();
                }
            }
            Tie::Number { node, .. } => nodes.extend([node, self.ground()]),
            Tie::Pun { individual, predicate } => nodes.extend([individual, predicate]),
        }
        nodes
    }

    /// The ties that cannot clash.
    pub(crate) fn within_layers(&self) -> impl Iterator<Item = Tie> {
        let stretches: Vec<_> = match self.scope {
            Scope::Whole => std::iter::once(0..self.graph.next_id().0).collect(),
            Scope::Vocabulary => self.graph.background().collect(),
        };
        let ids = stretches.into_iter().flat_map(|ids| self.graph.stretch(ids)).map(|(id, _)| id);
        let facts = ids.filter(|&id| self.ontology.reading(id) == Reading::Fact);
        self.statements().map(|(index, _)| Tie::Statement(index)).chain(facts.map(Tie::Fact))
    }

    /// The ties that can.
    pub(crate) fn across_layers(&self) -> Vec<Tie> {
        let mut ties = Vec::new();
        if !self.ontology.vocabulary().is_unused() {
            for tie in self.within_layers() {
                if let Some(&node) = self.nodes(tie).first() {
                    for &triple in self.triples(&tie).iter().filter(|&&triple| !self.types_a_property(tie, triple)) {
                        ties.extend(self.written_layers(triple).map(|layer| Tie::Number { node, layer, triple }));
                    }
                }
            }
            for declaration in self.ontology.declarations.iter().filter(|declared| self.is_in_scope(declared.triple)) {
                let (Some(node), triple) = (self.node(declaration.name, declaration.used_as), declaration.triple)
                else {
                    continue;
                };
                // The triple is in the layer above the class or property that it declares.
                ties.extend(self.written_layers(triple).map(|layer| Tie::Number { node, layer: layer - 1, triple }));
            }
        }
        if self.blame.is_some_and(|blame| blame.ignores_numbers) {
            ties.retain(|tie| !self.graph.is_background(self.triples(tie)[0]));
        }
        ties.extend(self.puns().map(|(individual, predicate)| Tie::Pun { individual, predicate }));
        ties
    }

    pub(crate) fn puns(&self) -> impl Iterator<Item = (Node, Node)> {
        self.names.puns().filter(|&(individual, _)| {
            let (name, _) = self.names.name(individual);
            !self.exempt.contains(&name) && self.blame.is_none_or(|blame| !blame.puns.contains(&name))
        })
    }

    /// `p fa:type2 owl:TransitiveProperty` is an axiom of p's layer, written in the one above like a declaration.
    fn types_a_property(&self, tie: Tie, triple: TripleId) -> bool {
        matches!(tie, Tie::Statement(index) if !matches!(self.ontology.statements[index].axiom, Axiom::ClassAssertion(..)))
            && self.ontology.vocabulary().plain(self.graph.triple(triple)).predicate == rdf::TYPE
    }

    fn written_layers(&self, triple: TripleId) -> impl Iterator<Item = u32> {
        written_layers(self.ontology.vocabulary(), self.graph.triple(triple))
    }

    pub(crate) fn floors(&self) -> Vec<Floor> {
        threads::gather(&self.ontology.statements, |index, statement| {
            let (mut is_meta, triple) = (false, statement.triples[0]);
            statement
                .axiom
                .for_each_name(|name, _| is_meta |= is_built_in(name) && (is_meta_class(name) || is_syntax(name)));
            let nodes = (is_meta && self.is_in_scope(triple)).then(|| self.nodes(Tie::Statement(index)))?;
            Some(Floor { node: *nodes.first()?, triple })
        })
    }

    pub(crate) fn triples<'t>(&'t self, tie: &'t Tie) -> &'t [TripleId] {
        match tie {
            Tie::Statement(index) => &self.ontology.statements[*index].triples,
            Tie::Fact(triple) | Tie::Number { triple, .. } => std::slice::from_ref(triple),
            Tie::Pun { .. } => &[],
        }
    }
}

/// The layers that the numbers in a triple put it in.
pub(crate) fn written_layers(vocabulary: &Vocabulary, triple: Triple) -> impl Iterator<Item = u32> + use<> {
    let by_predicate =
        vocabulary.get(triple.predicate).and_then(|name| Some(name.number? - u32::from(name.plain != rdf::TYPE)));
    let by_object = vocabulary.get(triple.object).filter(|name| name.plain != rdf::TYPE).and_then(|name| name.number);
    by_predicate.into_iter().chain(by_object.filter(|&layer| Some(layer) != by_predicate))
}
