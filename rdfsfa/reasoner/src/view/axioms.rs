//! The triples that only the DL calculus can vouch for. Where a part is open, each name that could fill it is tried.

use super::{Ends, Pairs, View};
use crate::layer::EntityKind;
use crate::{Decided, Dl, Entailment};
use rdfsfa_graph::vocab::{owl, rdfs};
use rdfsfa_graph::{Graph, TermId, Terms};
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, PropertyKind, Role, Use};

impl<'a> View<'a> {
    fn dl(&self) -> Decided<Option<Dl<'_>>> {
        (self.entailment == Entailment::Dl).then(|| self.knowledge.dl(&self.budget)).transpose()
    }

    /// The properties, or the one given, that are entailed to be in a built-in class such as `owl:TransitiveProperty`.
    pub(super) fn characterised(&self, subject: Option<TermId>, class: TermId) -> Decided<Vec<TermId>> {
        let (Some(dl), Some(characteristic)) = (self.dl()?, Characteristic::named(class)) else {
            return Ok(Vec::new());
        };
        let (strata, terms) = (self.knowledge.strata(), &self.knowledge.graph().terms);
        let mut found = Vec::new();
        for property in strata.names(Use::Property).filter(|&name| subject.is_none_or(|subject| subject == name)) {
            let axiom = match self.knowledge.ontology().kinds().property(terms, property) {
                PropertyKind::Object => Axiom::ObjectPropertyCharacteristic(Role::named(property), characteristic),
                PropertyKind::Data if characteristic == Characteristic::Functional => {
                    Axiom::FunctionalDataProperty(property)
                }
                _ => continue,
            };
            found.extend(dl.entails(&axiom)?.then_some(property));
        }
        Ok(found)
    }

    pub(super) fn axioms(&self, predicate: TermId, ends: Ends, terms: &Terms) -> Decided<Pairs<'a>> {
        let mut pairs = Vec::new();
        let uses = match predicate {
            owl::DISJOINT_WITH | owl::COMPLEMENT_OF => Some((Use::Class, Use::Class)),
            owl::DIFFERENT_FROM | owl::TOP_OBJECT_PROPERTY => Some((Use::Individual, Use::Individual)),
            owl::INVERSE_OF | owl::PROPERTY_DISJOINT_WITH => Some((Use::Property, Use::Property)),
            rdfs::DOMAIN | rdfs::RANGE => Some((Use::Property, Use::Class)),
            _ => None,
        };
        let (Some(dl), Some((subject_use, object_use))) = (self.dl()?, uses) else {
            return Ok(Box::new(pairs.into_iter()));
        };
        let layers = if ends.subject.is_some() {
            self.layers_of(ends.subject, subject_use)
        } else {
            self.layers_of(ends.object, object_use)
        };
        for layer in layers {
            let candidates = |end: Option<TermId>, used_as| match (end, used_as) {
                (Some(name), _) => vec![name],
                (None, Use::Individual) => layer.theory.individuals.iter().map(TermId).collect(),
                (None, Use::Class) => [layer.names(EntityKind::Classes), vec![owl::THING, owl::NOTHING]].concat(),
                (None, Use::Property) => {
                    [layer.names(EntityKind::ObjectProperties), layer.names(EntityKind::DataProperties)].concat()
                }
            };
            let objects = candidates(ends.object, object_use);
            for subject in candidates(ends.subject, subject_use) {
                for &object in &objects {
                    self.budget.check()?;
                    if let Some(axiom) = self.axiom(subject, predicate, object, terms)
                        && dl.entails(&axiom)?
                    {
                        pairs.push((subject, object));
                    }
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(Box::new(pairs.into_iter()))
    }

    fn axiom(&self, subject: TermId, predicate: TermId, object: TermId, terms: &Terms) -> Option<Axiom> {
        use PropertyKind::{Data, Object};
        let (ontology, strata) = (self.knowledge.ontology(), self.knowledge.strata());
        let kind = |name| strata.layer(name, Use::Property).map(|_| ontology.kinds().property(terms, name));
        let class = |node| (terms.is_iri(node) && !ontology.kinds().is_datatype(terms, node)).then(|| Class::of(node));
        let individual = |name| (!terms.is_literal(name)).then(|| Individual::of(terms, name));
        let (role, other) = (Role::named(subject), Role::named(object));
        Some(match (predicate, kind(subject), kind(object)) {
            (owl::DISJOINT_WITH, ..) => Axiom::DisjointClasses(vec![class(subject)?, class(object)?]),
            (owl::COMPLEMENT_OF, ..) => {
                Axiom::EquivalentClasses(class(subject)?, Class::ComplementOf(Box::new(class(object)?)))
            }
            (owl::DIFFERENT_FROM, ..) => Axiom::DifferentIndividuals(vec![individual(subject)?, individual(object)?]),
            (owl::TOP_OBJECT_PROPERTY, ..) => {
                Axiom::ObjectPropertyAssertion(Role::named(predicate), individual(subject)?, individual(object)?)
            }
            (owl::INVERSE_OF, Some(Object), Some(Object)) => Axiom::EquivalentObjectProperties(role, other.inverse()),
            (owl::PROPERTY_DISJOINT_WITH, Some(Object), Some(Object)) => {
                Axiom::DisjointObjectProperties(vec![role, other])
            }
            (owl::PROPERTY_DISJOINT_WITH, Some(Data), Some(Data)) => {
                Axiom::DisjointDataProperties(vec![subject, object])
            }
            (rdfs::DOMAIN, Some(Data), _) => Axiom::DataPropertyDomain(subject, class(object)?),
            (rdfs::DOMAIN, Some(_), _) => Axiom::ObjectPropertyDomain(role, class(object)?),
            (rdfs::RANGE, Some(Object), _) => Axiom::ObjectPropertyRange(role, class(object)?),
            (rdfs::RANGE, Some(Data), _) if ontology.kinds().is_datatype(terms, object) => {
                Axiom::DataPropertyRange(subject, ontology.data_range(&Graph::with_terms(terms.clone()), object).ok()?)
            }
            _ => return None,
        })
    }
}
