//! Adds to the layers what holds between names in every case, so that lists can be read from them as they stand.
//! These are the cautious consequences, found by iterative testing as the backbone of a formula is.
//!
//! Only what a witness has beyond the layers can be such. Each witness that refutes one candidate may refute others.

use super::convexity::Openness;
use super::search::Search;
use super::{Case, Layers};
use crate::layer::{Context, EntityKind, Layer};
use crate::{Decided, Entailment, Relation};
use rdfsfa_datalog::Fact;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class, Individual, Role};
use std::sync::Arc;

type Candidates = fn(Context<'_>, &Layer, &Layer) -> Decided<Vec<Axiom>>;

pub(super) fn add(
    cx: Context<'_>,
    search: &mut Search<'_>,
    case: &mut Case,
    witness: &Layers,
    openness: Openness,
) -> Decided<()> {
    let (outright, mut others) = (case.layers.clone(), Vec::<Layers>::new());
    // Inclusions go first, since most facts then follow outright.
    let stages: &[Candidates] = if openness == Openness::Hierarchy { &[inclusions] } else { &[inclusions, facts] };
    for candidates in stages {
        let mut lemmas = Vec::new();
        for (&number, own) in witness.iter().filter(|(number, own)| !Arc::ptr_eq(own, &outright[number])) {
            'candidates: for axiom in candidates(cx, &case.layers[&number], own)? {
                for other in &others {
                    if !other[&number].entails(cx, &axiom)? {
                        continue 'candidates;
                    }
                }
                match search.witness(case, Some((number, &axiom)))? {
                    Some(other) => others.push(other.layers),
                    None => lemmas.push((number, axiom)),
                }
            }
        }
        *case = case.with(cx, lemmas)?;
    }
    Ok(())
}

fn inclusions(cx: Context<'_>, layer: &Layer, witness: &Layer) -> Decided<Vec<Axiom>> {
    let mut axioms = Vec::new();
    for family in EntityKind::ALL {
        let (known, wider) =
            (layer.hierarchy(cx, Entailment::Dl, family)?, witness.hierarchy(cx, Entailment::Dl, family)?);
        for &below in known.groups().flat_map(|group| known.members(group)) {
            let is_new = |&above: &TermId| {
                known.group(below).zip(known.group(above)).is_some_and(|(a, b)| !known.is_within(a, b))
            };
            axioms.extend(Relation::Above.of(wider, below).into_iter().filter(is_new).map(|above| match family {
                EntityKind::Classes => Axiom::SubClassOf(Class::of(below), Class::of(above)),
                EntityKind::ObjectProperties => Axiom::SubObjectPropertyOf(Role::named(below), Role::named(above)),
                EntityKind::DataProperties => Axiom::SubDataPropertyOf(below, above),
            }));
        }
    }
    Ok(axioms)
}

fn facts(cx: Context<'_>, layer: &Layer, witness: &Layer) -> Decided<Vec<Axiom>> {
    let (theory, terms, mut axioms) = (&layer.theory, cx.input.terms(), Vec::new());
    let individual = |id| theory.individuals.contains(id).then(|| Individual::of(terms, TermId(id)));
    let (known, wider) = (layer.values(cx, Entailment::Dl, None)?, witness.values(cx, Entailment::Dl, None)?);
    for id in wider.database.merged() {
        let new =
            wider.database.equals(id).filter(|&other| id < other && !known.database.contains(Fact::Equal(id, other)));
        axioms.extend(new.filter_map(|other| Some(Axiom::SameIndividual(individual(id)?, individual(other)?))));
    }
    let classes = layer.names(EntityKind::Classes);
    let members =
        layer.members(cx, Entailment::Dl, &classes)?.into_iter().zip(witness.members(cx, Entailment::Dl, &classes)?);
    for (&class, (known, wider)) in classes.iter().zip(members) {
        axioms.extend(
            (&*wider - &*known)
                .iter()
                .filter_map(|id| Some(Axiom::ClassAssertion(Class::Named(class), individual(id)?))),
        );
    }
    for &property in theory.object_properties.iter().chain(theory.data_properties.iter()) {
        let Some((own, other)) = known.relation(property).zip(wider.relation(property)) else { continue };
        let new = wider
            .database
            .pairs(other)
            .filter(|&(a, b)| b < terms.count() && !known.database.contains(Fact::Binary(own, a, b)));
        axioms.extend(new.filter_map(|(a, b)| {
            Some(match cx.input.ontology.literal(terms, TermId(b)) {
                Some(literal) if theory.data_properties.contains(&property) => {
                    Axiom::DataPropertyAssertion(property, individual(a)?, literal)
                }
                _ => Axiom::ObjectPropertyAssertion(Role::named(property), individual(a)?, individual(b)?),
            })
        }));
    }
    Ok(axioms)
}
