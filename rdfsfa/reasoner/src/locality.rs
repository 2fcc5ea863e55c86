//! Syntactic locality-based modules (Cuenca Grau, Horrocks, Kazakov and Sattler, "Modular Reuse of Ontologies: Theory
//! and Practice", JAIR 31, 2008).
//!
//! An axiom is local if it holds whenever all classes and properties outside a signature are empty (⊥), or else all
//! universal (⊤). A module has the other axioms, and its signature their names. Each model of the module thus extends
//! to one of all axioms, so the module entails all that they do about the signature.

use crate::theory::is_top;
use foldhash::HashMap;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Path, Role};
use roaring::RoaringBitmap;
use std::borrow::Cow;
use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Locality {
    /// ⊥, with the individuals outside the signature taken to be absent. That is sound only without nominals, and for
    /// axioms that are known to have a model.
    BottomWithoutIndividuals,
    Bottom,
    Top,
}

/// Axioms, indexed by their names.
pub(crate) struct Axioms<'a> {
    all: Vec<Cow<'a, Axiom>>,
    by_name: HashMap<TermId, Vec<u32>>,
    /// By locality: those that are in every module.
    global: [std::sync::OnceLock<Vec<u32>>; 3],
}

impl<'a> Axioms<'a> {
    pub(crate) fn new(all: Vec<&'a Axiom>) -> Self {
        Self::of(all.into_iter().map(Cow::Borrowed).collect())
    }

    pub(crate) fn owning(all: Vec<Axiom>) -> Self {
        Self::of(all.into_iter().map(Cow::Owned).collect())
    }

    fn of(all: Vec<Cow<'a, Axiom>>) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::default();
        for (position, axiom) in (0..).zip(&all) {
            axiom.for_each_name(|name, _| by_name.entry(name).or_default().push(position));
        }
        Self { all, by_name, global: Default::default() }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = TermId> {
        self.by_name.keys().copied()
    }

    /// The ⊥-module without individuals, the axioms nearest to the names first.
    pub(crate) fn module(&self, names: impl IntoIterator<Item = TermId>) -> impl Iterator<Item = &Axiom> {
        let mut module = Module::new(self, Locality::BottomWithoutIndividuals, names);
        std::iter::from_fn(move || Some(&*self.all[module.next(self, |_| true)? as usize]))
    }

    fn global(&self, locality: Locality) -> &[u32] {
        self.global[locality as usize].get_or_init(|| {
            let signature = Signature { names: RoaringBitmap::new(), locality };
            (0..).zip(&self.all).filter(|(_, axiom)| !signature.is_local(axiom)).map(|(position, _)| position).collect()
        })
    }
}

/// A module of some [`Axioms`], which each method must be given. It grows as names are added.
#[derive(Clone)]
pub(crate) struct Module {
    signature: Signature,
    /// The axioms, by position, that [`next`](Self::next) has given.
    pub(crate) taken: RoaringBitmap,
    /// The axioms to look at again, nearest to the first names first.
    pending: VecDeque<u32>,
}

impl Module {
    pub(crate) fn new(axioms: &Axioms<'_>, locality: Locality, names: impl IntoIterator<Item = TermId>) -> Self {
        let signature = Signature { names: RoaringBitmap::new(), locality };
        let mut module = Self { signature, taken: RoaringBitmap::new(), pending: VecDeque::new() };
        names.into_iter().for_each(|name| module.add(axioms, name));
        module.pending.extend(axioms.global(locality));
        module
    }

    pub(crate) fn has(&self, name: TermId) -> bool {
        self.signature.names.contains(name.0)
    }

    pub(crate) fn add(&mut self, axioms: &Axioms<'_>, name: TermId) {
        if self.signature.names.insert(name.0) {
            self.pending.extend(axioms.by_name.get(&name).into_iter().flatten());
        }
    }

    /// One more axiom among those that count, by position. More may come after more names have been added.
    pub(crate) fn next(&mut self, axioms: &Axioms<'_>, counts: impl Fn(u32) -> bool) -> Option<u32> {
        while let Some(position) = self.pending.pop_front() {
            let axiom = &*axioms.all[position as usize];
            if counts(position) && !self.taken.contains(position) && !self.signature.is_local(axiom) {
                self.taken.insert(position);
                // These only forbid, so they hold with the other names left empty.
                let only_forbids = self.signature.locality != Locality::Top
                    && matches!(axiom, Axiom::DisjointClasses(classes) if classes.iter().all(|class| class.name().is_some()));
                if !only_forbids {
                    axiom.for_each_name(|name, _| self.add(axioms, name));
                }
                return Some(position);
            }
        }
        None
    }

    /// The whole module, for these names too.
    #[must_use]
    pub(crate) fn completed(
        mut self,
        axioms: &Axioms<'_>,
        names: impl IntoIterator<Item = TermId>,
        counts: impl Fn(u32) -> bool,
    ) -> Self {
        names.into_iter().for_each(|name| self.add(axioms, name));
        while self.next(axioms, &counts).is_some() {}
        self
    }
}

#[derive(Clone)]
struct Signature {
    names: RoaringBitmap,
    locality: Locality,
}

impl Signature {
    fn lacks(&self, name: TermId) -> bool {
        !self.names.contains(name.0) && !is_top(name)
    }

    fn is_bottom(&self, name: TermId) -> bool {
        self.locality != Locality::Top && self.lacks(name)
    }

    fn is_top(&self, name: TermId) -> bool {
        self.locality == Locality::Top && self.lacks(name)
    }

    fn is_bottom_role(&self, role: &Role) -> bool {
        self.is_bottom(role.property)
    }

    fn is_absent(&self, individual: &Individual) -> bool {
        self.locality == Locality::BottomWithoutIndividuals && self.lacks(individual.term())
    }

    fn has_no_tuples(&self, paths: &[Path]) -> bool {
        paths
            .iter()
            .any(|path| self.is_bottom(path.property) || path.roles.iter().any(|role| self.is_bottom_role(role)))
    }

    fn is_empty(&self, class: &Class) -> bool {
        match class {
            Class::Nothing => true,
            Class::Named(name) => self.is_bottom(*name),
            Class::IntersectionOf(parts) => parts.iter().any(|part| self.is_empty(part)),
            Class::UnionOf(parts) => parts.iter().all(|part| self.is_empty(part)),
            Class::ComplementOf(inner) => self.is_all(inner),
            Class::OneOf(individuals) => individuals.iter().all(|individual| self.is_absent(individual)),
            Class::SomeValuesFrom(role, filler)
            | Class::MinCardinality(1.., role, filler)
            | Class::ExactCardinality(1.., role, filler) => self.is_bottom_role(role) || self.is_empty(filler),
            Class::HasValue(role, value) => self.is_bottom_role(role) || self.is_absent(value),
            Class::HasSelf(role) => self.is_bottom_role(role),
            Class::DataSomeValuesFrom(property, _)
            | Class::DataHasValue(property, _)
            | Class::DataMinCardinality(1.., property, _)
            | Class::DataExactCardinality(1.., property, _) => self.is_bottom(*property),
            Class::Tuples(quantity, paths, _) => !quantity.allows_none() && self.has_no_tuples(paths),
            _ => false,
        }
    }

    fn is_all(&self, class: &Class) -> bool {
        match class {
            Class::Thing | Class::MinCardinality(0, ..) | Class::DataMinCardinality(0, ..) => true,
            Class::Named(name) | Class::DataHasValue(name, _) => self.is_top(*name),
            Class::IntersectionOf(parts) => parts.iter().all(|part| self.is_all(part)),
            Class::UnionOf(parts) => parts.iter().any(|part| self.is_all(part)),
            Class::ComplementOf(inner) => self.is_empty(inner),
            Class::SomeValuesFrom(role, filler) | Class::MinCardinality(1, role, filler) => {
                self.is_top(role.property) && self.is_all(filler)
            }
            Class::HasValue(role, _) | Class::HasSelf(role) => self.is_top(role.property),
            Class::AllValuesFrom(role, filler) => self.is_bottom_role(role) || self.is_all(filler),
            Class::MaxCardinality(_, role, filler) | Class::ExactCardinality(0, role, filler) => {
                self.is_bottom_role(role) || self.is_empty(filler)
            }
            Class::DataAllValuesFrom(property, _)
            | Class::DataMaxCardinality(_, property, _)
            | Class::DataExactCardinality(0, property, _) => self.is_bottom(*property),
            Class::Tuples(quantity, paths, _) => quantity.allows_none() && self.has_no_tuples(paths),
            _ => false,
        }
    }

    fn is_local(&self, axiom: &Axiom) -> bool {
        fn at_most_one<T>(members: &[T], is_empty: impl Fn(&T) -> bool) -> bool {
            members.iter().filter(|member| !is_empty(member)).nth(1).is_none()
        }
        let are_absent = |a, b| self.is_absent(a) && self.is_absent(b);
        match axiom {
            Axiom::SubClassOf(a, b) => self.is_empty(a) || self.is_all(b),
            Axiom::EquivalentClasses(a, b) => {
                (self.is_empty(a) && self.is_empty(b)) || (self.is_all(a) && self.is_all(b))
            }
            Axiom::DisjointClasses(classes) => at_most_one(classes, |class| self.is_empty(class)),
            Axiom::DisjointUnion(whole, parts) => self.is_empty(whole) && parts.iter().all(|part| self.is_empty(part)),
            Axiom::SubDataRangeOf(..) => false,
            Axiom::ObjectPropertyCharacteristic(role, Characteristic::Reflexive) => self.is_top(role.property),
            Axiom::ObjectPropertyCharacteristic(role, Characteristic::Transitive | Characteristic::Symmetric) => {
                self.lacks(role.property)
            }
            Axiom::ObjectPropertyCharacteristic(role, _) => self.is_bottom_role(role),
            Axiom::SubObjectPropertyOf(sub, sup) => self.is_bottom_role(sub) || self.is_top(sup.property),
            Axiom::ObjectPropertyDomain(role, class) | Axiom::ObjectPropertyRange(role, class) => {
                self.is_bottom_role(role) || self.is_all(class)
            }
            Axiom::PropertyChain(chain, sup) => {
                chain.iter().any(|role| self.is_bottom_role(role)) || self.is_top(sup.property)
            }
            Axiom::EquivalentObjectProperties(a, b) => self.lacks(a.property) && self.lacks(b.property),
            Axiom::DisjointObjectProperties(roles) => at_most_one(roles, |role| self.is_bottom_role(role)),
            Axiom::SubDataPropertyOf(sub, sup) => self.is_bottom(*sub) || self.is_top(*sup),
            Axiom::DataPropertyDomain(property, class) => self.is_bottom(*property) || self.is_all(class),
            Axiom::DataPropertyRange(property, _) | Axiom::FunctionalDataProperty(property) => {
                self.is_bottom(*property)
            }
            Axiom::EquivalentDataProperties(a, b) => self.lacks(*a) && self.lacks(*b),
            Axiom::DisjointDataProperties(properties) => at_most_one(properties, |&property| self.is_bottom(property)),
            Axiom::HasKey(class, roles, properties) => {
                self.is_empty(class)
                    || roles.iter().any(|role| self.is_bottom_role(role))
                    || properties.iter().any(|&property| self.is_bottom(property))
            }
            Axiom::DifferentIndividuals(individuals) => {
                at_most_one(individuals, |individual| self.is_absent(individual))
            }
            Axiom::SameIndividual(a, b) => are_absent(a, b),
            Axiom::ObjectPropertyAssertion(role, a, b) => are_absent(a, b) || self.is_top(role.property),
            Axiom::NegativeObjectPropertyAssertion(_, a, b) => are_absent(a, b),
            Axiom::ClassAssertion(class, a) => self.is_absent(a) || self.is_all(class),
            Axiom::DataPropertyAssertion(property, a, _) => self.is_absent(a) || self.is_top(*property),
            Axiom::NegativeDataPropertyAssertion(_, a, _) => self.is_absent(a),
        }
    }
}
