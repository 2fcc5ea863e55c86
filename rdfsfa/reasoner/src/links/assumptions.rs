//! What a layer must be able to assume for a case to need no further link: the *arrangement* of the Nelson–Oppen method in
//! which all names differ that are not known to be the same.

use super::Link;
use super::convexity::inseparable;
use super::meta_properties::{self, MetaProperty};
use super::propagation::{Case, Interface, equality};
use crate::Decided;
use crate::fresh::FreshName;
use crate::layer::{Context, EntityKind, Layer};
use rdfsfa_budget::Undecided;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Class, Individual, Role};

/// How many names may be assumed to have different extensions. Each pair of them takes an axiom.
const MOST_DISTINCT_NAMES: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Assumption {
    /// As an individual, the name differs from the others of its family.
    Differs(EntityKind, TermId),
    /// As a class or property, it has an extension that none of the others has.
    IsDistinct(EntityKind, TermId),
    /// The meta-property links the name to no shared one but those that are entailed.
    LacksOthers(MetaProperty, TermId),
    /// The meta-property does not link the two.
    Lacks(MetaProperty, TermId, TermId),
    /// The premise of this bridge is false.
    Uncrossed(usize),
}

/// The denial of an assumption, or of two together.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Choice {
    Same { layer: u32, names: [TermId; 2] },
    Value { layer: u32, property: TermId, names: [TermId; 2] },
    Cross(usize),
}

/// The assumptions about one layer of a case.
#[derive(Clone, Copy)]
pub(super) struct Assumptions<'a> {
    pub(super) cx: Context<'a>,
    pub(super) case: &'a Case,
    pub(super) number: u32,
}

impl<'a> Assumptions<'a> {
    fn below(self) -> Option<Interface<'a>> {
        self.case.interface(self.number - 1)
    }

    /// Without `allows_unions`, no two names are taken to be told apart by a disjoint union of models.
    pub(super) fn all(self, allows_unions: bool) -> Decided<Vec<Assumption>> {
        let (cx, mut all) = (self.cx, Vec::new());
        let several = |names: Vec<TermId>| Some(names).filter(|names| names.len() > 1).into_iter().flatten();
        if let Some(above) = self.case.interface(self.number) {
            for family in EntityKind::ALL {
                let names =
                    if allows_unions { inseparable(cx, above, family)? } else { above.representatives(cx, family)? };
                all.extend(several(names).map(|name| Assumption::IsDistinct(family, name)));
            }
            if all.len() > MOST_DISTINCT_NAMES {
                return Err(Undecided::Limit(format!(
                    "nominals or the top property may force some two names of stratum {} together, which is not searched for more than {MOST_DISTINCT_NAMES} names",
                    self.number
                )));
            }
        }
        if let Some(below) = self.below() {
            for family in EntityKind::ALL {
                all.extend(several(below.representatives(cx, family)?).map(|name| Assumption::Differs(family, name)));
            }
            for meta in meta_properties::used(cx, below)? {
                all.extend(
                    below.representatives(cx, meta.from)?.into_iter().map(|name| Assumption::LacksOthers(meta, name)),
                );
            }
        }
        let bridges = cx.input.instances.bridges.iter().enumerate();
        let open = bridges.filter(|(index, bridge)| bridge.from == self.number && !self.case.crossed.contains(index));
        all.extend(open.map(|(index, _)| Assumption::Uncrossed(index)));
        Ok(all)
    }

    /// Assumptions that imply these, and each of which denies a single value. None if these already do.
    pub(super) fn one_by_one(self, assumptions: &[Assumption]) -> Decided<Option<Vec<Assumption>>> {
        let (mut single, mut is_finer) = (Vec::new(), false);
        for &assumption in assumptions {
            let (Assumption::LacksOthers(meta, subject), Some(below)) = (assumption, self.below()) else {
                single.push(assumption);
                continue;
            };
            let (known, names) = (meta.values(self.cx, below, subject)?, below.representatives(self.cx, meta.to)?);
            let others = names.into_iter().filter(|name| !known.contains(name));
            single.extend(others.map(|other| Assumption::Lacks(meta, subject, other)));
            is_finer = true;
        }
        Ok(is_finer.then_some(single))
    }

    /// The layer with these assumptions as axioms.
    pub(super) fn assuming(self, assumptions: &[Assumption]) -> Decided<Layer> {
        let individual = |name| Individual::of(self.cx.input.terms(), name);
        let (mut axioms, mut is_listed) = (Vec::new(), [false; 3]);
        for &assumption in assumptions {
            match assumption {
                Assumption::Differs(..) | Assumption::IsDistinct(..) => {}
                // a: ∀m.(¬Shared ⊔ {its entailed values})
                Assumption::LacksOthers(meta, subject) => {
                    let below = self.below().expect("meta-properties link the names of the layer below");
                    let shared = FreshName::Shared(meta.to).class();
                    if !std::mem::replace(&mut is_listed[meta.to as usize], true) {
                        let names = below.of_family(meta.to);
                        axioms.extend(names.map(|name| Axiom::ClassAssertion(shared.clone(), individual(name))));
                    }
                    let known = meta.values(self.cx, below, subject)?.into_iter().map(individual).collect();
                    let allowed = Class::UnionOf(vec![Class::ComplementOf(Box::new(shared)), Class::OneOf(known)]);
                    let only = Class::AllValuesFrom(Role::named(meta.name), Box::new(allowed));
                    axioms.push(Axiom::ClassAssertion(only, individual(subject)));
                }
                Assumption::Lacks(meta, a, b) => {
                    axioms.push(Axiom::NegativeObjectPropertyAssertion(
                        Role::named(meta.name),
                        individual(a),
                        individual(b),
                    ));
                }
                Assumption::Uncrossed(index) => axioms.push(self.cx.input.instances.bridges[index].denial()),
            }
        }
        let mut markers = (0..).map(FreshName::Difference);
        for family in EntityKind::ALL {
            let (different, distinct) = names_apart(assumptions, family);
            if different.len() > 1 {
                axioms.push(Axiom::DifferentIndividuals(different.into_iter().map(individual).collect()));
            }
            for names in pairs(&distinct) {
                let mut marker = || markers.next().expect("the numbers have no end");
                let class = match family {
                    EntityKind::Classes | EntityKind::ObjectProperties => difference(family, names, marker()),
                    EntityKind::DataProperties => data_difference(names, [marker(), marker()], &mut axioms),
                };
                axioms.push(self.has_member(class));
            }
        }
        Ok(self.case.layers[&self.number].with(self.cx.input, axioms))
    }

    fn has_member(self, class: Class) -> Axiom {
        let some = |role| Class::SomeValuesFrom(role, Box::new(class));
        match self.case.layers[&self.number].theory.individuals.min() {
            Some(id) => Axiom::ClassAssertion(
                some(FreshName::Elsewhere.role()),
                Individual::of(self.cx.input.terms(), TermId(id)),
            ),
            None => Axiom::SubClassOf(Class::Thing, some(Role::named(owl::TOP_OBJECT_PROPERTY))),
        }
    }

    /// The ways for assumptions that have been taken [one by one](Self::one_by_one) not all to hold.
    pub(super) fn denials(self, assumptions: &[Assumption]) -> Vec<Choice> {
        let (layer, mut choices) = (self.number, Vec::new());
        for family in EntityKind::ALL {
            let (different, distinct) = names_apart(assumptions, family);
            choices.extend(pairs(&different).map(|names| Choice::Same { layer, names }));
            choices.extend(pairs(&distinct).map(|names| Choice::Same { layer: layer + 1, names }));
        }
        choices.extend(assumptions.iter().filter_map(|&assumption| match assumption {
            Assumption::Lacks(meta, a, b) => Some(Choice::Value { layer, property: meta.name, names: [a, b] }),
            Assumption::Uncrossed(index) => Some(Choice::Cross(index)),
            Assumption::Differs(..) | Assumption::IsDistinct(..) | Assumption::LacksOthers(..) => None,
        }));
        choices
    }
}

impl Choice {
    /// The case in which this holds too.
    pub(super) fn applied_to(self, cx: Context<'_>, case: &Case) -> Decided<Case> {
        let mut case = case.clone();
        let links: Vec<Link> = match self {
            Self::Same { layer, names: [a, b] } => vec![(layer, equality(cx, a, b))],
            Self::Value { layer, property, names } => {
                let [a, b] = names.map(|name| Individual::of(cx.input.terms(), name));
                vec![(layer, Axiom::ObjectPropertyAssertion(Role::named(property), a, b))]
            }
            Self::Cross(index) => {
                case.crossed.insert(index);
                cx.input.instances.bridges[index].crossing(index)
            }
        };
        case.with(cx, links)
    }
}

/// The names that are assumed to differ as individuals, and those that are assumed to differ in their extensions.
fn names_apart(assumptions: &[Assumption], family: EntityKind) -> (Vec<TermId>, Vec<TermId>) {
    let (mut different, mut distinct) = (Vec::new(), Vec::new());
    for &assumption in assumptions {
        match assumption {
            Assumption::Differs(own, name) => different.extend((own == family).then_some(name)),
            Assumption::IsDistinct(own, name) => distinct.extend((own == family).then_some(name)),
            Assumption::LacksOthers(..) | Assumption::Lacks(..) | Assumption::Uncrossed(_) => {}
        }
    }
    (different, distinct)
}

fn pairs(names: &[TermId]) -> impl Iterator<Item = [TermId; 2]> + '_ {
    (0..names.len()).flat_map(move |first| names[first + 1..].iter().map(move |&second| [names[first], second]))
}

/// What is in just one of two classes, or has a marked value for just one of two object properties.
pub(super) fn difference(family: EntityKind, names: [TermId; 2], marker: FreshName) -> Class {
    let sides = names.map(|name| match family {
        EntityKind::Classes => Class::Named(name),
        EntityKind::ObjectProperties | EntityKind::DataProperties => {
            Class::SomeValuesFrom(Role::named(name), Box::new(marker.class()))
        }
    });
    let only = |side: usize| {
        Class::IntersectionOf(vec![sides[side].clone(), Class::ComplementOf(Box::new(sides[1 - side].clone()))])
    };
    Class::UnionOf(vec![only(0), only(1)])
}

/// What has a value for just one of two data properties. Each marker is within one of them and disjoint from the other.
fn data_difference(names: [TermId; 2], markers: [FreshName; 2], axioms: &mut Vec<Axiom>) -> Class {
    let only = |side: usize| {
        let marker = markers[side].id();
        axioms.push(Axiom::SubDataPropertyOf(marker, names[side]));
        axioms.push(Axiom::DisjointDataProperties(vec![marker, names[1 - side]]));
        Class::DataSomeValuesFrom(marker, DataRange::Any)
    };
    Class::UnionOf([0, 1].map(only).into())
}
