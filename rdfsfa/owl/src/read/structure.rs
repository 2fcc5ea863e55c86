//! The triples that build expressions and lists, by subject.

use super::Stated;
use foldhash::HashMap;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, TripleId};
use smallvec::SmallVec;

/// A triple, seen from its subject.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) predicate: TermId,
    pub(super) object: TermId,
    pub(super) id: TripleId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure(HashMap<TermId, SmallVec<[Edge; 2]>>);

/// What is wrong with a list, and the cell at which it shows.
pub(super) struct BrokenList {
    pub(super) cell: TermId,
    pub(super) problem: &'static str,
}

impl Structure {
    pub(super) fn insert(&mut self, Stated { triple, id }: Stated) {
        self.0.entry(triple.subject).or_default().push(Edge { predicate: triple.predicate, object: triple.object, id });
    }

    pub(super) fn edges(&self, node: TermId) -> &[Edge] {
        self.0.get(&node).map_or(&[], |edges| edges)
    }

    pub(super) fn all(&self, node: TermId, predicate: TermId) -> impl Iterator<Item = Edge> {
        self.edges(node).iter().copied().filter(move |edge| edge.predicate == predicate)
    }

    pub(super) fn first(&self, node: TermId, predicate: TermId) -> Option<Edge> {
        self.all(node, predicate).next()
    }

    /// Whether the node has any part of a class expression or data range.
    pub(crate) fn is_expression(&self, node: TermId) -> bool {
        self.edges(node).iter().any(|edge| is_expression_part(edge.predicate))
    }

    /// The `rdf:first` edge of each cell. The `rdf:rest` triples go to `links`.
    pub(super) fn list(&self, head: TermId, links: &mut Vec<TripleId>) -> Result<Vec<Edge>, BrokenList> {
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
