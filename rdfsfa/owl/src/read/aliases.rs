//! Names that the input puts under built-in ones: `:kindOf rdfs:subPropertyOf rdfs:subClassOf` makes each `:kindOf`
//! triple an inclusion too, and `:Species rdfs:subClassOf rdfs:Class` makes each species a class.

use super::Stated;
use crate::built_in::{is_built_in, is_meta_class, is_syntax};
use foldhash::HashMap;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdfs};
use smallvec::SmallVec;

/// For each of the input's names, the built-in names above it.
#[derive(Default)]
pub(super) struct Aliases(HashMap<TermId, SmallVec<[TermId; 2]>>);

impl Aliases {
    pub(super) fn of_properties(axioms: &[Stated]) -> Self {
        Self::below(axioms, rdfs::SUB_PROPERTY_OF, owl::EQUIVALENT_PROPERTY, is_syntax)
    }

    pub(super) fn of_classes(axioms: &[Stated]) -> Self {
        Self::below(axioms, rdfs::SUB_CLASS_OF, owl::EQUIVALENT_CLASS, is_meta_class)
    }

    fn below(axioms: &[Stated], inclusion: TermId, equivalence: TermId, is_target: fn(TermId) -> bool) -> Self {
        let pairs = || {
            axioms.iter().flat_map(|Stated { triple, .. }| {
                let up = (triple.predicate == inclusion || triple.predicate == equivalence)
                    .then_some((triple.subject, triple.object));
                let down = (triple.predicate == equivalence).then_some((triple.object, triple.subject));
                up.into_iter().chain(down).filter(|&(below, _)| !is_built_in(below))
            })
        };
        let mut pending: Vec<_> = pairs().filter(|&(_, above)| is_built_in(above) && is_target(above)).collect();
        let mut aliases = Self::default();
        if pending.is_empty() {
            return aliases;
        }
        let mut children = HashMap::<TermId, Vec<TermId>>::default();
        pairs().for_each(|(below, above)| children.entry(above).or_default().push(below));
        while let Some((name, target)) = pending.pop() {
            let targets = aliases.0.entry(name).or_default();
            if !targets.contains(&target) {
                targets.push(target);
                pending.extend(children.get(&name).into_iter().flatten().map(|&child| (child, target)));
            }
        }
        aliases
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = TermId> {
        self.0.keys().copied()
    }

    pub(super) fn get(&self, name: TermId) -> &[TermId] {
        self.0.get(&name).map_or(&[], |targets| targets)
    }
}
