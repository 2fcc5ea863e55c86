//! The concepts that the lower bound gives to individuals, as a trie in which those of one kind share a path.

use crate::Map;
use crate::cache::{Cache, Id, LowerBound, Terminology};
use rdfsfa_clauses::Concept;
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;

#[derive(Default)]
pub(super) struct CertainLabels {
    covered: RoaringBitmap,
    first: Id,
    /// From `first` on, each individual's place in `nodes`.
    places: Vec<u32>,
    /// Each with its parent. The first is the root.
    nodes: Vec<(Concept, u32)>,
    /// What tests have added.
    proven: Map<Id, Vec<Concept>>,
}

impl CertainLabels {
    pub(super) fn of(terminology: &Terminology, individuals: &RoaringBitmap, lower: &dyn LowerBound) -> Self {
        let covered = individuals.clone();
        let Some((first, last)) = individuals
            .min()
            .zip(individuals.max())
            .filter(|_| individuals.len() > terminology.optimisations().few_individuals)
        else {
            return Self { covered, ..Self::default() };
        };
        let (mut places, mut nodes) = (vec![0; (last - first) as usize + 1], vec![(Concept::THING, 0)]);
        // For each node, its latest child.
        let mut children = vec![0];
        for (own, outer) in terminology.bounded_concepts().filter(|concept| concept.0 != Concept::THING) {
            let fresh = nodes.len() as u32;
            (lower.members(outer) & individuals).iter().for_each(|id| {
                let place = &mut places[(id - first) as usize];
                if children[*place as usize] < fresh {
                    children[*place as usize] = nodes.len() as u32;
                    nodes.push((own, *place));
                    children.push(0);
                }
                *place = children[*place as usize];
            });
        }
        Self { covered, first, places, nodes, proven: Map::default() }
    }

    /// For tests of these subjects. Where they are many, it pays to cover their neighbours too.
    pub(super) fn of_many(cache: &Cache, subjects: &RoaringBitmap, lower: &dyn LowerBound) -> Self {
        if subjects.len() <= cache.terminology.optimisations().few_individuals {
            return Self::default();
        }
        Self::of(&cache.terminology, &cache.individuals().collect(), lower)
    }

    pub(super) fn has_kinds(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// The same for individuals with the same concepts.
    pub(super) fn place(&self, id: Id) -> Option<u32> {
        (self.has_kinds() && self.covered.contains(id)).then(|| self.places[(id - self.first) as usize])
    }

    pub(super) fn add(&mut self, id: Id, concept: Concept) {
        self.proven.entry(id).or_default().push(concept);
    }

    pub(super) fn get(&self, cache: &Cache, id: Id, lower: &dyn LowerBound) -> Vec<Concept> {
        let mut concepts = self.in_lower_bound(cache, id, lower);
        concepts.extend(self.proven.get(&id).into_iter().flatten());
        concepts
    }

    /// For an individual that is not covered, only among the concepts of its entry.
    fn in_lower_bound(&self, cache: &Cache, id: Id, lower: &dyn LowerBound) -> Vec<Concept> {
        let terminology = &cache.terminology;
        let holds = |&(_, outer): &(Concept, Concept)| lower.has(TermId(id), outer);
        match cache.element(id) {
            _ if let Some(place) = self.place(id) => {
                let path = std::iter::successors(Some(place), |&place| Some(self.nodes[place as usize].1));
                path.take_while(|&place| place != 0).map(|place| self.nodes[place as usize].0).collect()
            }
            Some((_, element)) if !self.covered.contains(id) => {
                let bounded =
                    element.label.concepts().iter().filter_map(|&own| Some((own, terminology.in_lower_bound(own)?)));
                bounded.filter(holds).map(|concept| concept.0).collect()
            }
            _ => terminology.bounded_concepts().filter(holds).map(|concept| concept.0).collect(),
        }
    }
}
