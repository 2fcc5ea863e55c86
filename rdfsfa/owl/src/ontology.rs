//! A graph, read as OWL.

use crate::read::{self, Schema};
use crate::{Axiom, Class, Individual, Kinds, Literal, Literals, Role, Use, Vocabulary};
use foldhash::HashMap;
use rdfsfa_datatypes::{DataRange, Datatypes};
use rdfsfa_findings::Finding;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{Graph, TermId, Terms, TripleId};

/// What a triple was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A [`Fact`].
    Fact,
    /// A [`Statement`], a [`Declaration`], or part of an expression.
    Logical,
    /// It belongs to no stratum and implies nothing but its super-properties.
    Annotation,
    /// A literal value of a property that the input says nothing about: an annotation for want of more.
    Note,
    /// An annotation by its place, whatever its property: it is about a header, a built-in name or a list that no axiom
    /// uses, and implies nothing.
    Remark,
    /// A finding says why.
    Unused,
}

/// An axiom with the triples that write it, its main triple first.
#[derive(Clone, Debug)]
pub struct Statement {
    pub axiom: Axiom,
    pub triples: Vec<TripleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactKind {
    /// The subject is a member of the class `name`, which may be `owl:Thing`. The object is `name` again.
    Type,
    Link,
    Value,
}

/// An assertion about names alone. Most triples are one, so they are kept smaller than an [`Axiom`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub kind: FactKind,
    pub subject: TermId,
    /// The class or property.
    pub name: TermId,
    pub object: TermId,
    pub triple: TripleId,
}

/// A triple that says only that a name is a class or a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: TermId,
    pub used_as: Use,
    pub triple: TripleId,
}

#[derive(Clone, Debug)]
pub struct Ontology {
    pub statements: Vec<Statement>,
    pub facts: Vec<Fact>,
    pub declarations: Vec<Declaration>,
    /// Pairs of a property and an annotation property above it.
    pub annotation_inclusions: Vec<(TermId, TermId)>,
    /// One for each triple of the graph.
    pub readings: Vec<Reading>,
    /// Why each ill-typed literal is so.
    pub ill_typed: HashMap<TermId, String>,
    pub findings: Vec<Finding>,
    /// The findings, by position, on axioms that have a meaning and were left out. With any, a "no" may be wrong.
    pub left_out: Vec<usize>,
    pub literals: Literals,
    pub(crate) schema: Schema,
}

impl Ontology {
    pub fn read(graph: &Graph, datatypes: &Datatypes) -> Self {
        read::ontology(graph, Literals::new(datatypes.clone()), None)
    }

    /// Reads a question about this ontology: `graph` has its terms on top of ours, and its names keep the kinds and
    /// definitions that they have here.
    pub fn read_question(&self, graph: &Graph) -> Self {
        read::ontology(graph, self.literals.clone(), Some(&self.schema))
    }

    pub fn kinds(&self) -> &Kinds {
        &self.schema.kinds
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.schema.vocabulary
    }

    /// The class that a name or the blank node of an expression stands for.
    pub fn class(&self, graph: &Graph, node: TermId) -> Result<Class, Box<Finding>> {
        read::Expressions::new(graph, &self.schema, &self.literals).class(node)
    }

    pub fn data_range(&self, graph: &Graph, node: TermId) -> Result<DataRange, Box<Finding>> {
        read::Expressions::new(graph, &self.schema, &self.literals).data_range(node)
    }

    /// The triple as Turtle, with the input's prefixes and with expressions in the place of their blank nodes.
    pub fn show(&self, graph: &Graph, id: TripleId) -> String {
        const MOST_PARTS: usize = 12;
        let (triple, structure) = (graph.triple(id), &self.schema.structure);
        // The parts of an expression are shown one to a triple.
        let is_part = graph.terms.is_blank(triple.subject) && structure.holds(triple.subject, id);
        let node = |node| if is_part { graph.show(node) } else { structure.show(graph, node, &mut { MOST_PARTS }) };
        let predicate = if triple.predicate == rdf::TYPE { "a".to_owned() } else { graph.show(triple.predicate) };
        format!("{} {predicate} {} .", node(triple.subject), node(triple.object))
    }

    /// The term with its value, if it is a well-typed literal.
    pub fn literal(&self, terms: &Terms, term: TermId) -> Option<Literal> {
        Some(Literal { term, value: self.literals.value(terms.literal(term)?).ok()? })
    }

    /// The fact as an axiom, unless its literal is ill-typed.
    pub fn axiom(&self, terms: &Terms, fact: Fact) -> Option<Axiom> {
        let subject = Individual::of(terms, fact.subject);
        Some(match fact.kind {
            FactKind::Type => Axiom::ClassAssertion(Class::of(fact.name), subject),
            FactKind::Link => {
                Axiom::ObjectPropertyAssertion(Role::named(fact.name), subject, Individual::of(terms, fact.object))
            }
            FactKind::Value => Axiom::DataPropertyAssertion(fact.name, subject, self.literal(terms, fact.object)?),
        })
    }
}
