//! The built-in properties whose values in one layer are axioms of the layer below, with the meaning that definition 4.3
//! of Pan's thesis gives them.

use super::Link;
use super::propagation::Interface;
use crate::layer::EntityKind::{Classes, DataProperties, ObjectProperties};
use crate::layer::{Context, EntityKind};
use crate::{Decided, Entailment};
use rdfsfa_datalog::Fact;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdfs};
use rdfsfa_owl::Class::Named;
use rdfsfa_owl::{Axiom, Role};

/// A built-in property between names of two families.
#[derive(Clone, Copy)]
pub(super) struct MetaProperty {
    pub(super) name: TermId,
    pub(super) from: EntityKind,
    pub(super) to: EntityKind,
    axiom: fn(TermId, TermId) -> Axiom,
}

const fn between(name: TermId, from: EntityKind, to: EntityKind, axiom: fn(TermId, TermId) -> Axiom) -> MetaProperty {
    MetaProperty { name, from, to, axiom }
}

const ALL: [MetaProperty; 8] = [
    between(rdfs::SUB_CLASS_OF, Classes, Classes, |a, b| Axiom::SubClassOf(Named(a), Named(b))),
    between(owl::EQUIVALENT_CLASS, Classes, Classes, |a, b| Axiom::EquivalentClasses(Named(a), Named(b))),
    between(owl::DISJOINT_WITH, Classes, Classes, |a, b| Axiom::DisjointClasses(vec![Named(a), Named(b)])),
    between(rdfs::SUB_PROPERTY_OF, ObjectProperties, ObjectProperties, |a, b| {
        Axiom::SubObjectPropertyOf(Role::named(a), Role::named(b))
    }),
    between(rdfs::SUB_PROPERTY_OF, DataProperties, DataProperties, Axiom::SubDataPropertyOf),
    between(rdfs::DOMAIN, ObjectProperties, Classes, |a, b| Axiom::ObjectPropertyDomain(Role::named(a), Named(b))),
    between(rdfs::DOMAIN, DataProperties, Classes, |a, b| Axiom::DataPropertyDomain(a, Named(b))),
    between(rdfs::RANGE, ObjectProperties, Classes, |a, b| Axiom::ObjectPropertyRange(Role::named(a), Named(b))),
];

pub(crate) fn is_meta_property(name: TermId) -> bool {
    ALL.iter().any(|meta| meta.name == name)
}

/// Those that the upper layer uses, and that could link two shared names.
pub(super) fn used(cx: Context<'_>, interface: Interface<'_>) -> Decided<Vec<MetaProperty>> {
    let closure = interface.upper.closure(cx, Entailment::Dl)?;
    let has_any = |family| interface.of_family(family).next().is_some();
    let is_used = |meta: &MetaProperty| closure.relation(meta.name).is_some() && has_any(meta.from) && has_any(meta.to);
    Ok(ALL.into_iter().filter(is_used).collect())
}

/// Adds the axioms that the entailed values stand for.
pub(super) fn entailed(cx: Context<'_>, interface: Interface<'_>, links: &mut Vec<Link>) -> Decided<()> {
    for meta in used(cx, interface)? {
        for subject in interface.of_family(meta.from) {
            let values = meta.values(cx, interface, subject)?;
            links.extend(values.into_iter().map(|value| (interface.number, (meta.axiom)(subject, value))));
        }
    }
    Ok(())
}

impl MetaProperty {
    /// The shared names that are entailed to be the subject's values.
    pub(super) fn values(self, cx: Context<'_>, interface: Interface<'_>, subject: TermId) -> Decided<Vec<TermId>> {
        let closure = interface.upper.values(cx, Entailment::Dl, None)?;
        let relation = closure.relation(self.name).into_iter();
        let values = relation.flat_map(|relation| closure.database.neighbours(relation, subject.0, false));
        Ok(values.map(TermId).filter(|&value| interface.has(value, self.to)).collect())
    }

    /// Whether the upper bound links two shared names that are not entailed to be linked.
    pub(super) fn is_open(self, cx: Context<'_>, interface: Interface<'_>) -> Decided<bool> {
        let known = interface.upper.values(cx, Entailment::Dl, None)?;
        let Some(bound) = interface.upper.upper(cx)? else { return Ok(true) };
        Ok(known.relation(self.name).is_some_and(|relation| {
            bound.database.pairs(relation).any(|(a, b)| {
                interface.has(TermId(a), self.from)
                    && interface.has(TermId(b), self.to)
                    && !known.database.contains(Fact::Binary(relation, a, b))
            })
        }))
    }
}
