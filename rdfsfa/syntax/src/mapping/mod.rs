//! The [OWL 2 Mapping to RDF Graphs](https://www.w3.org/TR/owl2-mapping-to-rdf/), section 2. A parser hands in each
//! construct after its arguments, and gets an [`Item`] back.

mod annotations;
mod arguments;
mod axioms;
mod declarations;
mod expressions;
mod leaves;
mod owlx;
mod piece;
mod rules;

pub(crate) use arguments::{Item, Kind};
pub(crate) use owlx::Constructor;
pub(crate) use piece::Piece;

use crate::construct::{Construct, Entity, Part};
use crate::error::{ParseError, Parsed};
use annotations::Annotation;
use arguments::{Arguments, Sort};
use declarations::Declarations;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, MAX_NESTING, TermId, Triple};

pub(crate) struct Mapper<'g> {
    pub(crate) graph: &'g mut Graph,
    /// The line of the axiom at hand.
    pub(crate) line: u32,
    ontology: Option<TermId>,
    annotations: Vec<Annotation>,
    declarations: Declarations,
    anonymous_individuals: HashMap<String, TermId>,
    variables: HashSet<TermId>,
}

impl<'g> Mapper<'g> {
    pub(crate) fn new(graph: &'g mut Graph) -> Self {
        Self {
            graph,
            line: 0,
            ontology: None,
            annotations: Vec::new(),
            declarations: Declarations::default(),
            anonymous_individuals: HashMap::default(),
            variables: HashSet::default(),
        }
    }

    pub(crate) fn begin_ontology(&mut self, iri: Option<TermId>, version: Option<TermId>) -> TermId {
        let ontology = iri.unwrap_or_else(|| self.graph.terms.fresh_blank());
        self.ontology = Some(ontology);
        self.emit(ontology, rdf::TYPE, owl::ONTOLOGY);
        if let Some(version) = version {
            self.emit(ontology, owl::VERSION_IRI, version);
        }
        ontology
    }

    /// Takes what stands directly in the ontology.
    pub(crate) fn add_to_ontology(&mut self, item: Item) -> Parsed<()> {
        match item.kind {
            Kind::Axiom => Ok(()),
            Kind::Annotation(_) => {
                let ontology = self.ontology();
                self.annotate(ontology, &[item]);
                Ok(())
            }
            _ => Err(ParseError::expected(item.at, "an axiom", self.describe(item))),
        }
    }

    /// Checks the arguments of the construct that starts at the offset `at`, and pushes its triples.
    pub(crate) fn apply(&mut self, construct: impl Into<Construct>, items: &[Item], at: usize) -> Parsed<Item> {
        let construct = construct.into();
        let arguments = &mut Arguments { construct, rest: items, at };
        let (kind, node) = match construct {
            Construct::Entity(entity) => (Kind::Entity(entity), self.take(arguments, Sort::Iri)?),
            Construct::Axiom(axiom) => self.axiom(axiom, arguments).map(|()| (Kind::Axiom, rdf::NIL))?,
            Construct::ClassExpression(class) => (Kind::ClassExpression, self.class_expression(class, arguments)?),
            Construct::DataRange(range) => (Kind::DataRange, self.data_range(range, arguments)?),
            Construct::Atom(atom) => (Kind::Atom, self.atom(atom, arguments)?),
            Construct::Part(part) => self.part(part, arguments)?,
        };
        if let Some(&extra) = arguments.rest.first() {
            return Err(ParseError::expected(
                extra.at,
                format!("the end of {}", construct.name()),
                self.describe(extra),
            ));
        }
        let nests = matches!(kind, Kind::ClassExpression | Kind::DataRange | Kind::Annotation(_));
        let depth = if nests { 1 + items.iter().map(|item| item.depth).max().unwrap_or(0) } else { 0 };
        if usize::from(depth) > MAX_NESTING {
            return Err(ParseError::too_deep(at));
        }
        Ok(Item { kind, node, depth, at })
    }

    fn part(&mut self, part: Part, arguments: &mut Arguments<'_>) -> Parsed<(Kind, TermId)> {
        Ok(match part {
            Part::Annotation => (self.annotation(arguments)?, rdf::NIL),
            Part::ObjectInverseOf => match self.take_directed_property(arguments)? {
                (property, false) => (Kind::Inverse, property),
                (property, true) => (Kind::Entity(Entity::ObjectProperty), property),
            },
            Part::ObjectPropertyChain => (Kind::Chain, self.take_list(arguments, Sort::ObjectProperty)?),
            Part::FacetRestriction => (Kind::Facet, self.facet(arguments)?),
            Part::Variable => (Kind::Variable, self.variable(arguments)?),
            Part::Body => (Kind::Body, self.atom_list(arguments)?),
            Part::Head => (Kind::Head, self.atom_list(arguments)?),
        })
    }

    fn ontology(&mut self) -> TermId {
        self.ontology.unwrap_or_else(|| self.begin_ontology(None, None))
    }

    fn emit(&mut self, subject: TermId, predicate: TermId, object: TermId) {
        self.graph.push(Triple::new(subject, predicate, object), self.line);
    }

    /// A new blank node of this type, with these predicates and objects.
    fn node(&mut self, class: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        let node = self.graph.terms.fresh_blank();
        self.emit(node, rdf::TYPE, class);
        for &(predicate, object) in pairs {
            self.emit(node, predicate, object);
        }
        node
    }

    /// The RDF list of what `member` takes from the arguments until none is left.
    fn list(
        &mut self,
        arguments: &mut Arguments<'_>,
        cell_type: Option<TermId>,
        mut member: impl FnMut(&mut Self, &mut Arguments<'_>) -> Parsed<TermId>,
    ) -> Parsed<TermId> {
        let next_cell = |mapper: &mut Self, arguments: &Arguments<'_>| match arguments.rest {
            [] => rdf::NIL,
            _ => mapper.graph.terms.fresh_blank(),
        };
        let head = next_cell(self, arguments);
        let mut cell = head;
        while cell != rdf::NIL {
            let first = member(self, arguments)?;
            let rest = next_cell(self, arguments);
            if let Some(cell_type) = cell_type {
                self.emit(cell, rdf::TYPE, cell_type);
            }
            self.emit(cell, rdf::FIRST, first);
            self.emit(cell, rdf::REST, rest);
            cell = rest;
        }
        Ok(head)
    }
}
