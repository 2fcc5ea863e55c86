//! Keeps strata up with facts that come and go in layer 1. Each method says None where it cannot be sure that the
//! strata of all other names stay as they are.
//!
//! A new fact whose names are all in layer 1 is satisfied already, so it moves nothing. Nor does losing one, since a
//! name is only ever held up from below, and layer 1 is the lowest. That leaves two cases: a pun that is made or ended,
//! and a clash that a lost fact was part of.

use crate::{Strata, StrataMode};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Fact, Use};
use std::sync::Arc;

impl Strata {
    /// Notes the first use of a name as an individual, a class or a property.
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

    pub fn can_gain(&self, fact: Fact) -> Option<()> {
        let all = [&self.layers, &self.reported, &self.blamed];
        let is_lowest = |(name, used_as)| all.iter().all(|layers| layers.layer(name, used_as) == 1);
        fact.names().all(is_lowest).then_some(())
    }

    pub fn can_lose(&self, fact: Fact) -> Option<()> {
        let is_bridge = |(name, used_as)| used_as == Use::Individual && self.bridges.contains(&name);
        self.can_gain(fact).filter(|()| !fact.names().any(is_bridge))
    }
}
