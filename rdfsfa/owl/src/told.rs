//! The told hierarchy: the inclusions between names that axioms state outright, and their transitive closure.

use crate::{Axiom, Class};
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::TermId;

type Edges = HashMap<TermId, Vec<TermId>>;

/// It has classes and properties alike.
#[derive(Default)]
pub struct ToldHierarchy {
    above: Edges,
    below: Edges,
}

impl ToldHierarchy {
    pub fn new<'a>(axioms: impl Iterator<Item = &'a Axiom>, annotation_inclusions: &[(TermId, TermId)]) -> Self {
        let mut told = Self::default();
        annotation_inclusions.iter().for_each(|&(below, above)| told.include(below, above));
        for axiom in axioms {
            match axiom {
                Axiom::SubClassOf(below, above) => told.include_class(below, above),
                Axiom::EquivalentClasses(first, second) => {
                    told.include_class(first, second);
                    told.include_class(second, first);
                }
                Axiom::DisjointUnion(whole, parts) => parts.iter().for_each(|part| told.include_class(part, whole)),
                Axiom::SubObjectPropertyOf(below, above) if below.is_inverse == above.is_inverse => {
                    told.include(below.property, above.property)
                }
                Axiom::EquivalentObjectProperties(first, second) if first.is_inverse == second.is_inverse => {
                    told.equate(first.property, second.property)
                }
                &Axiom::SubDataPropertyOf(below, above) => told.include(below, above),
                &Axiom::EquivalentDataProperties(first, second) => told.equate(first, second),
                _ => {}
            }
        }
        told
    }

    fn include(&mut self, below: TermId, above: TermId) {
        self.above.entry(below).or_default().push(above);
        self.below.entry(above).or_default().push(below);
    }

    fn equate(&mut self, first: TermId, second: TermId) {
        self.include(first, second);
        self.include(second, first);
    }

    fn include_class(&mut self, below: &Class, above: &Class) {
        match (below, above) {
            (Class::UnionOf(parts), _) => parts.iter().for_each(|part| self.include_class(part, above)),
            (_, Class::IntersectionOf(parts)) => parts.iter().for_each(|part| self.include_class(below, part)),
            (&Class::Named(below), &Class::Named(above)) => self.include(below, above),
            _ => {}
        }
    }

    /// The names, and all that are above any of them.
    pub fn above(&self, names: impl IntoIterator<Item = TermId>) -> HashSet<TermId> {
        reached(&self.above, names)
    }

    /// The names, and all that are below any of them.
    pub fn below(&self, names: impl IntoIterator<Item = TermId>) -> HashSet<TermId> {
        reached(&self.below, names)
    }
}

fn reached(edges: &Edges, names: impl IntoIterator<Item = TermId>) -> HashSet<TermId> {
    let (mut pending, mut found): (Vec<_>, _) = (names.into_iter().collect(), HashSet::default());
    while let Some(name) = pending.pop() {
        if found.insert(name) {
            pending.extend(edges.get(&name).into_iter().flatten());
        }
    }
    found
}
