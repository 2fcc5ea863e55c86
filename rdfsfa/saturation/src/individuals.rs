//! Individuals in a model.
//!
//! A tree that reaches a nominal cannot be set beside another model, so it needs a model of all assertions too. There
//! each individual is one element, described by its home context. Links to a home lead to that element instead of a new
//! child, so it can have many predecessors and share several edges with a neighbour. The checks here cover that.

use crate::context::{ContextId, Link};
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::rules::{Limit, Nominal};
use rdfsfa_clauses::Concept;

impl Engine<'_> {
    /// The home context of every individual, made where it is new.
    pub(crate) fn homes(&mut self) -> Vec<ContextId> {
        (0..self.rules.nominals.len()).map(|index| self.home(self.rules.nominals[index].home)).collect()
    }

    /// The home of the first individual that the context is known to be.
    pub(crate) fn individual(&self, id: ContextId) -> Option<ContextId> {
        self.home_of(self.contexts[id].nominals().min()?)
    }

    fn home_of(&self, nominal: Nominal) -> Option<ContextId> {
        self.contexts.find(&[nominal.home])
    }

    /// A guess: the member of a context with a nominal is that individual. Equal individuals gather in the first's home.
    pub(crate) fn identify(&mut self, id: ContextId) {
        let nominals = sorted(self.contexts[id].nominals().collect());
        let Some(&first) = nominals.first() else { return };
        let home = self.home(first.home);
        if !self.contexts[id].is_home {
            return self.tell_individual(id, home, &self.contexts[id].core.clone());
        }
        for nominal in nominals {
            let other = self.home(nominal.home);
            self.derive(other, first.name);
            self.derive(home, nominal.home);
        }
    }

    /// An individual exists in every model, so what it demands of another one holds. From any other context it is a
    /// guess, and one that is bound to fail would spoil the individual for all.
    pub(crate) fn tell_individual(&mut self, source: ContextId, home: ContextId, concepts: &[Concept]) {
        if self.contexts[source].is_home || self.outlook(home, concepts, 1).is_some() {
            concepts.iter().for_each(|&concept| self.derive(home, concept));
        } else {
            self.contexts[source].is_unfinished = true;
        }
    }

    /// The homes that stand for the individuals, if each individual has exactly one and no key can join two of them.
    pub(crate) fn settled_homes(&self) -> Option<Vec<ContextId>> {
        let stand_in = |nominal| self.individual(self.home_of(nominal)?);
        let mut homes = Vec::new();
        for &nominal in &self.rules.nominals {
            homes.push(stand_in(nominal).filter(|&home| self.contexts[home].has(nominal.home))?);
        }
        let homes = sorted(homes);
        let is_alone = |&home: &ContextId| self.contexts[home].nominals().all(|other| stand_in(other) == Some(home));
        let is_keyless = |&class: &Concept| homes.iter().filter(|&&home| self.contexts[home].has(class)).count() < 2;
        (homes.iter().all(is_alone) && self.rules.keyed.iter().all(is_keyless)).then_some(homes)
    }

    /// Whether the context is one element in the model, and so are the individuals that it links to.
    pub(crate) fn keeps_individuals(&mut self, id: ContextId) -> bool {
        let context = &self.contexts[id];
        if context.nominals().next().is_some() && (self.individual(id) != Some(id) || !self.keeps_home_limits(id)) {
            return false;
        }
        let links = self.contexts[id].live_links().map(|(_, link)| link);
        let links: Vec<_> = links.filter(|link| self.contexts[link.target].is_home).collect();
        // Any other context may have any number of members, all with a link to the same individual.
        let is_uncounted = |link: &Link| self.contexts[id].is_home || self.limits_on_source(id, *link).is_empty();
        links.iter().all(|link| link.count == 1 && self.is_whole(*link) && is_uncounted(link))
            && self.keeps_roles_apart(id, &links)
    }

    /// Whether no disjoint roles meet when all edges between the context and one individual are taken together.
    fn keeps_roles_apart(&mut self, id: ContextId, links: &[Link]) -> bool {
        if links.is_empty() {
            return true;
        }
        let back = self.contexts.arrivals(id).map(|(source, edge)| (source.context, self.rules.edges[edge].inverse));
        let edges: Vec<(ContextId, EdgeId)> = sorted(back.chain(links.iter().map(|l| (l.target, l.edge))).collect());
        self.meter.count(edges.len());
        edges.chunk_by(|first, second| first.0 == second.0).filter(|run| self.contexts[run[0].0].is_home).all(|run| {
            let all = run.iter().fold(run[0].1, |all, &(_, edge)| self.rules.edges.union(all, edge));
            !self.rules.edges[all].is_impossible
        })
    }

    /// Whether the limits of an individual hold when they also count the individuals that link to it.
    fn keeps_home_limits(&mut self, id: ContextId) -> bool {
        let mut arrivals: Vec<(Limit, ContextId, usize)> = Vec::new();
        for (source, _) in self.contexts.arrivals(id) {
            if self.individual(source.context) == Some(source.context) {
                let link = self.contexts[source.context].links[source.link as usize];
                let limits = self.limits_on_source(source.context, link);
                arrivals.extend(limits.into_iter().map(|limit| (limit, source.context, source.link as usize)));
            }
        }
        let tallies = self.tallies(id);
        sorted(arrivals).chunk_by(|first, second| first.0 == second.0).all(|run| {
            let limit = run[0].0;
            let mut individuals: Vec<_> = run.iter().map(|arrival| arrival.1).collect();
            individuals.extend(self.counts_itself(id, limit).then_some(id));
            let mut others = 0;
            for &index in tallies.iter().filter(|tally| tally.limit == limit).flat_map(|tally| &tally.links) {
                let link = self.contexts[id].links[index];
                if self.contexts[link.target].is_home {
                    individuals.push(link.target);
                } else {
                    let stands_in = |&(_, source, index): &(Limit, ContextId, usize)| {
                        self.can_stand_in(source, self.contexts[source].links[index], link)
                    };
                    others += u64::from(link.count) - u64::from(run.iter().any(stands_in));
                }
            }
            sorted(individuals).len() as u64 + others <= u64::from(limit.count)
        })
    }
}
