//! Keeps strata up with facts that come and go.
//!
//! A fact whose names are all in layer 1 is satisfied, so gaining it moves nothing. Nor does losing one, since a name is
//! only ever held up from below, and layer 1 is the lowest. That leaves a pun that is made or ended, and a clash that
//! rests on a lost fact.
//!
//! For the same reason, a part of the input has the strata of the whole if it has all axioms, a use of each class,
//! property and pun, and every fact of the names that it puts outside layer 1.

use crate::ties::written_layers;
use crate::{Strata, StrataMode};
use rdfsfa_graph::{Graph, TermId};
use rdfsfa_owl::{Fact, Ontology, Use};
use roaring::RoaringBitmap;
use std::sync::Arc;

impl Strata {
    /// Notes the first use of a name as an individual, a class or a property. None if that may move any other.
    pub fn add_name(&mut self, name: TermId, used_as: Use) -> Option<()> {
        self.refuse_pun(name, used_as)?;
        if used_as == Use::Individual {
            self.individuals.insert(name.0);
        } else {
            let predicates = Arc::make_mut(&mut self.predicates);
            predicates.all.insert((name, used_as));
            predicates.in_order.push((name, used_as));
        }
        Some(())
    }

    /// Notes that the last such use is gone.
    pub fn remove_name(&mut self, name: TermId, used_as: Use) -> Option<()> {
        self.refuse_pun(name, used_as)?;
        if used_as == Use::Individual {
            self.individuals.remove(name.0);
        } else {
            let predicates = Arc::make_mut(&mut self.predicates);
            predicates.all.remove(&(name, used_as));
            predicates.in_order.retain(|&known| known != (name, used_as));
        }
        Some(())
    }

    fn refuse_pun(&self, name: TermId, used_as: Use) -> Option<()> {
        let mut others = [Use::Individual, Use::Class, Use::Property].into_iter().filter(|&other| other != used_as);
        (self.mode == StrataMode::Off || !others.any(|other| self.has(name, other))).then_some(())
    }

    /// Whether the fact can come or go without moving a name, unless it is the first or last use of one.
    #[inline]
    pub fn is_independent_of(&self, graph: &Graph, ontology: &Ontology, fact: Fact) -> bool {
        let vocabulary = ontology.vocabulary();
        let is_numbered_higher = || written_layers(vocabulary, graph.triple(fact.triple)).any(|layer| layer != 1);
        (self.displaced.is_empty() || fact.names().all(|name| !self.displaced.contains(&name)))
            && (vocabulary.is_unused() || !self.are_inferred() || !is_numbered_higher())
            && !self.spanning.contains(fact.triple.0)
    }

    /// The uses of names that any of the ties put outside layer 1.
    pub fn displaced(&self) -> impl Iterator<Item = (TermId, Use)> + '_ {
        self.displaced.iter().copied()
    }

    /// These strata, for an input on which others have a bearing too: they depend on all that those do.
    #[must_use]
    pub fn depending_on(mut self, other: &Self) -> Self {
        Arc::make_mut(&mut self.displaced).extend(other.displaced());
        *Arc::make_mut(&mut self.spanning) |= &*other.spanning;
        self
    }

    /// Makes the strata of a part those of the whole. The rest has the individuals of `earlier` that are not `in_doubt`,
    /// and those in doubt that it `has`.
    pub fn add_rest(&mut self, earlier: &Self, in_doubt: &RoaringBitmap, has: impl Fn(TermId) -> bool) {
        self.individuals |= &earlier.individuals - in_doubt;
        self.individuals.extend(in_doubt.iter().filter(|&id| has(TermId(id))));
    }
}
