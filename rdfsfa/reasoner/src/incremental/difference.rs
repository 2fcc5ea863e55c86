//! How a layer's theory differs from the one before an edit.

use super::ReferenceCounts;
use crate::input::Input;
use crate::theory::Theory;
use foldhash::HashSet;
use rdfsfa_graph::{Triple, TripleId};
use rdfsfa_owl::{Axiom, Fact};
use roaring::RoaringBitmap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Difference {
    /// Some of these facts and annotations may have been stated before, too.
    pub(crate) gained: Side,
    pub(crate) lost: Side,
    /// Whether the clauses are the same, and in the same order.
    pub(crate) keeps_clauses: bool,
    pub(crate) new_terms: Range<u32>,
}

pub(crate) struct Side {
    pub(crate) facts: Vec<Fact>,
    /// In the plain vocabulary.
    pub(crate) annotations: Vec<Triple>,
    pub(crate) individuals: RoaringBitmap,
    /// Whether there is any such axiom. One that enters or leaves OWL 2 DL is on both sides.
    pub(crate) has_axioms: bool,
}

type Version<'a> = (&'a Input, &'a Theory);

impl Difference {
    /// The references are those of the new input.
    pub(crate) fn between(old: Version<'_>, new: Version<'_>, references: &ReferenceCounts) -> Self {
        let inclusions = [old, new].map(|(input, _)| &input.ontology.annotation_inclusions);
        let keeps_clauses = Arc::ptr_eq(&old.1.premises, &new.1.premises)
            || (axioms(old).eq(axioms(new))
                && old.1.clauses.clauses() == new.1.clauses.clauses()
                && inclusions[0] == inclusions[1]);
        let side = |own: Version<'_>, other: Version<'_>, is_kept: &dyn Fn(TripleId, &RoaringBitmap) -> bool| {
            let (Input { graph, ontology, .. }, theory) = own;
            let only = |own: &RoaringBitmap, other: &RoaringBitmap| -> Vec<_> {
                (own - other).iter().map(TripleId).filter(|&id| !is_kept(id, other)).collect()
            };
            let has_axioms = !keeps_clauses && {
                let (known, included): (HashSet<_>, HashSet<_>) =
                    (axioms(other).collect(), other.0.ontology.annotation_inclusions.iter().collect());
                axioms(own).any(|axiom| !known.contains(&axiom))
                    || ontology.annotation_inclusions.iter().any(|pair| !included.contains(pair))
            };
            let plain = |id| ontology.vocabulary().plain(graph.triple(id));
            Side {
                facts: only(&theory.facts, &other.1.facts).into_iter().map(|id| ontology.fact(graph, id)).collect(),
                annotations: only(&theory.annotations, &other.1.annotations).into_iter().map(plain).collect(),
                individuals: &theory.individuals - &other.1.individuals,
                has_axioms,
            }
        };
        let is_still_stated = |id, held: &RoaringBitmap| {
            references.statements(new.0, new.0.graph.triple(id)).any(|other| held.contains(other.0))
        };
        Self {
            gained: side(new, old, &|_, _| false),
            lost: side(old, new, &is_still_stated),
            keeps_clauses,
            new_terms: old.0.terms().count()..new.0.terms().count(),
        }
    }
}

/// Each with whether it is outside OWL 2 DL.
fn axioms<'a>((input, theory): Version<'a>) -> impl Iterator<Item = (&'a Axiom, bool)> {
    theory.premises.iter().map(move |premise| (&premise.statement(input).axiom, premise.is_outside_dl(input)))
}
