//! The entailed triples in which two snapshots differ, for the patterns of rules that name their class or property.

use crate::{Decided, Entailment, Knowledge};
use oxrdf::Term;
use rdfsfa_budget::Budget;
use rdfsfa_datalog::Database;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Terms, Triple};
use rdfsfa_owl::built_in::{is_built_in, is_extreme_property, is_syntax};
use rdfsfa_owl::{Numbered, Use};
use rdfsfa_rules::Slot;
use roaring::RoaringBitmap;
use std::collections::BTreeSet;

/// The class or property whose facts or annotations are all that a pattern matches, if there is one.
pub(super) fn name_in([_, predicate, object]: &[Slot; 3], terms: &mut Terms) -> Option<(TermId, Use)> {
    let mut name = |slot: &Slot| match slot {
        Slot::Constant(Term::NamedNode(iri)) if Numbered::parse(iri.as_str()).is_none() => Some(terms.intern(iri)),
        _ => None,
    };
    match name(predicate)? {
        rdf::TYPE => name(object).filter(|&class| !is_built_in(class)).map(|class| (class, Use::Class)),
        property if property == owl::SAME_AS || is_syntax(property) || is_extreme_property(property) => None,
        property => Some((property, Use::Property)),
    }
}

/// At least the triples with these names that only one of the snapshots entails, apart from those that an edit stated.
pub(super) fn changes(
    snapshots: [&Knowledge; 2],
    names: &BTreeSet<(TermId, Use)>,
    budget: &Budget,
) -> Decided<Vec<Triple>> {
    let layers = [snapshots[0].layers(Entailment::Dl, budget)?, snapshots[1].layers(Entailment::Dl, budget)?];
    let numbers: BTreeSet<_> = layers.iter().flat_map(|layers| layers.keys()).collect();
    let mut triples = Vec::new();
    for (number, &(name, used_as)) in
        numbers.into_iter().flat_map(|number| names.iter().map(move |name| (number, name)))
    {
        let sides =
            [0, 1].into_iter().filter_map(|side| Some((snapshots[side].context(budget), layers[side].get(number)?)));
        if used_as == Use::Class {
            let mut members = RoaringBitmap::new();
            for (cx, layer) in sides {
                members ^= &*layer.members(cx, Entailment::Dl, &[name])?[0];
            }
            triples.extend(members.iter().map(|id| Triple::new(TermId(id), rdf::TYPE, name)));
            continue;
        }
        let mut relations = Vec::new();
        for (cx, layer) in sides {
            let closure = layer.values(cx, Entailment::Dl, Some(name))?;
            relations.extend(closure.relation(name).map(|relation| (&closure.database, relation)));
        }
        let pairs = match relations[..] {
            [old, new] => Database::differing_pairs([old, new]),
            _ => relations.iter().flat_map(|&(database, relation)| database.pairs(relation)).collect(),
        };
        let of_terms = pairs.into_iter().filter(|&(a, b)| a.max(b) < snapshots[1].graph().terms.count());
        triples.extend(of_terms.map(|(a, b)| Triple::new(TermId(a), name, TermId(b))));
    }
    Ok(triples)
}
