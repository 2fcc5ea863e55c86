//! What the caller knows of the individuals already.

use rdfsfa_clauses::Concept;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Individual, Literal};
use roaring::RoaringBitmap;

/// Entailed facts, all asserted ones among them. Concepts are numbered as the caller's clauses have them.
pub trait LowerBound: Sync {
    fn has(&self, individual: TermId, concept: Concept) -> bool;

    fn members(&self, concept: Concept) -> RoaringBitmap;

    fn links(&self, subject: TermId, property: TermId, object: TermId) -> bool;

    /// Individuals that are known to be the same have one.
    fn representative(&self, individual: TermId) -> TermId;

    fn individual(&self, term: TermId) -> Individual;

    fn literal(&self, term: TermId) -> Option<Literal>;
}
