//! The triples that build expressions and lists, by subject.

use super::Stated;
use rdfsfa_collections::SharedVec;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{Graph, TermId, TripleId};
use smallvec::SmallVec;
use std::num::NonZeroU32;

/// A triple, seen from its subject.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(super) predicate: TermId,
    pub(crate) object: TermId,
    pub(crate) id: TripleId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    /// By term, its position in `nodes` from 1. The parts of an expression are met together, so they stay near each other.
    positions: Vec<Option<NonZeroU32>>,
    nodes: SharedVec<SmallVec<[Edge; 3]>>,
}

/// What is wrong with a list, and the cell at which it shows.
pub(crate) struct BrokenList {
    pub(super) cell: TermId,
    pub(super) problem: &'static str,
}

impl Structure {
    pub(super) fn insert(&mut self, Stated { triple, id }: Stated) {
        self.positions.resize(self.positions.len().max(triple.subject.index() + 1), None);
        let position = self.positions[triple.subject.index()].get_or_insert_with(|| {
            self.nodes.push(SmallVec::new());
            NonZeroU32::MIN.saturating_add(self.nodes.len() as u32 - 1)
        });
        self.nodes[position.get() as usize - 1].push(Edge { predicate: triple.predicate, object: triple.object, id });
    }

    #[inline]
    pub(crate) fn edges(&self, node: TermId) -> &[Edge] {
        let position = self.positions.get(node.index()).copied().flatten();
        position.map_or(&[], |position| &self.nodes[position.get() as usize - 1])
    }

    /// Every node that is part of another.
    pub(super) fn objects(&self) -> impl Iterator<Item = TermId> {
        self.nodes.iter().flatten().map(|edge| edge.object)
    }

    pub(super) fn all(&self, node: TermId, predicate: TermId) -> impl Iterator<Item = Edge> {
        self.edges(node).iter().copied().filter(move |edge| edge.predicate == predicate)
    }

    pub(crate) fn holds(&self, node: TermId, triple: TripleId) -> bool {
        self.edges(node).iter().any(|edge| edge.id == triple)
    }

    pub(crate) fn first(&self, node: TermId, predicate: TermId) -> Option<Edge> {
        self.all(node, predicate).next()
    }

    /// Whether the node has any part of a class expression or data range.
    pub(crate) fn is_expression(&self, node: TermId) -> bool {
        self.edges(node).iter().any(|edge| is_expression_part(edge.predicate))
    }

    /// The `rdf:first` edge of each cell. The `rdf:rest` triples go to `links`.
    pub(crate) fn list(&self, head: TermId, links: &mut Vec<TripleId>) -> Result<Vec<Edge>, BrokenList> {
        let (mut items, mut cell, mut landmark) = (Vec::new(), head, rdf::NIL);
        while cell != rdf::NIL {
            let only = |predicate, none, several| {
                let mut edges = self.all(cell, predicate);
                match (edges.next(), edges.next()) {
                    (Some(edge), None) => Ok(edge),
                    (first, _) => Err(BrokenList { cell, problem: if first.is_none() { none } else { several } }),
                }
            };
            items.push(only(rdf::FIRST, "has no rdf:first", "has more than one rdf:first")?);
            let rest = only(rdf::REST, "has no rdf:rest", "has more than one rdf:rest")?;
            links.push(rest.id);
            // Brent's cycle search: a loop comes back to the last cell whose position was a power of two.
            if items.len().is_power_of_two() {
                landmark = cell;
            }
            if rest.object == landmark {
                return Err(BrokenList { cell, problem: "leads back into the list, which never reaches rdf:nil" });
            }
            cell = rest.object;
        }
        Ok(items)
    }

    /// The node as Turtle writes it in place, with at most `parts` blank nodes and members spelled out.
    pub(crate) fn show(&self, graph: &Graph, node: TermId, parts: &mut usize) -> String {
        let edges = self.edges(node).iter().filter(|edge| edge.predicate != rdf::TYPE);
        if !graph.terms.is_blank(node) || edges.clone().next().is_none() {
            return graph.show(node);
        }
        let (open, close, all): (_, _, Vec<_>) = match self.list(node, &mut Vec::new()) {
            Ok(members) => ('(', ')', members.into_iter().map(|edge| (None, edge.object)).collect()),
            Err(_) => ('[', ']', edges.map(|edge| (Some(edge.predicate), edge.object)).collect()),
        };
        let mut shown = Vec::new();
        for (predicate, object) in all {
            let Some(left) = parts.checked_sub(1) else {
                shown.push("…".to_owned());
                break;
            };
            *parts = left;
            let object = self.show(graph, object, parts);
            shown.push(predicate.map_or_else(String::new, |predicate| graph.show(predicate) + " ") + &object);
        }
        format!("{open} {} {close}", shown.join(if open == '(' { " " } else { " ; " }))
    }

    /// The members of a list; none if it is broken, which is reported where the list is read.
    pub(super) fn members(&self, head: TermId) -> impl Iterator<Item = TermId> + use<> {
        self.list(head, &mut Vec::new()).unwrap_or_default().into_iter().map(|edge| edge.object)
    }
}

/// The predicates that say which expression a node is. A well-formed node has exactly one.
pub(super) fn is_constructor(predicate: TermId) -> bool {
    is_restriction_constructor(predicate)
        || matches!(
            predicate,
            owl::INTERSECTION_OF
                | owl::UNION_OF
                | owl::COMPLEMENT_OF
                | owl::ONE_OF
                | owl::ON_DATATYPE
                | owl::DATATYPE_COMPLEMENT_OF
        )
}

pub(super) fn is_restriction_constructor(predicate: TermId) -> bool {
    matches!(
        predicate,
        owl::SOME_VALUES_FROM
            | owl::ALL_VALUES_FROM
            | owl::HAS_VALUE
            | owl::HAS_SELF
            | owl::MIN_CARDINALITY
            | owl::MAX_CARDINALITY
            | owl::CARDINALITY
            | owl::MIN_QUALIFIED_CARDINALITY
            | owl::MAX_QUALIFIED_CARDINALITY
            | owl::QUALIFIED_CARDINALITY
    )
}

/// `rdf:type` is here because the structure holds it only for `owl:Restriction`.
pub(super) fn is_expression_part(predicate: TermId) -> bool {
    is_constructor(predicate)
        || matches!(
            predicate,
            owl::ON_PROPERTY
                | owl::ON_PROPERTIES
                | owl::ON_CLASS
                | owl::ON_DATA_RANGE
                | owl::WITH_RESTRICTIONS
                | rdf::TYPE
        )
}
