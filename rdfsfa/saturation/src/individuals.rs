//! Individuals in a model.
//!
//! A tree that reaches a nominal cannot be set beside another model, so it needs a model of all assertions too. There
//! each individual is one element, described by its root context. Links to a root lead to that element instead of a new
//! child, so it can have many predecessors and share several edges with a neighbour. The checks here cover that.

use crate::context::{ContextId, Link};
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::rules::{AtMost, Nominal};
use rdfsfa_clauses::Concept;

impl Engine<'_> {
    /// The root context of every individual, made where it is new.
    pub(crate) fn roots(&mut self) -> Vec<ContextId> {
        (0..self.rules.nominals.len()).map(|index| self.root(self.rules.nominals[index].root)).collect()
    }

    /// The root of the first individual that the context is known to be.
    pub(crate) fn individual(&self, id: ContextId) -> Option<ContextId> {
        self.root_of(self.contexts[id].nominals().min()?)
    }

    fn root_of(&self, nominal: Nominal) -> Option<ContextId> {
        self.contexts.find(&[nominal.root])
    }

    /// A guess: the member of a context with a nominal is that individual. Equal individuals gather in the first's
    /// root.
    pub(crate) fn identify(&mut self, id: ContextId) {
        let nominals = sorted(self.contexts[id].nominals().collect());
        let Some(&first) = nominals.first() else { return };
        let root = self.root(first.root);
        if !self.contexts[id].is_root {
            return self.propagate_to_individual(id, root, &self.contexts[id].core.clone());
        }
        for nominal in nominals {
            let other = self.root(nominal.root);
            self.derive(other, first.name);
            self.derive(root, nominal.root);
        }
    }

    /// An individual exists in every model, so what it demands of another one holds. From any other context it is a
    /// guess, and one that is bound to fail would spoil the individual for all.
    pub(crate) fn propagate_to_individual(&mut self, source: ContextId, root: ContextId, concepts: &[Concept]) {
        if self.contexts[source].is_root || self.look_ahead(root, concepts, 1).is_some() {
            concepts.iter().for_each(|&concept| self.derive(root, concept));
        } else {
            self.contexts[source].is_incomplete = true;
        }
    }

    /// The roots that stand for the individuals, if each individual has exactly one and no key can join two of them.
    pub(crate) fn settled_roots(&self) -> Option<Vec<ContextId>> {
        let stand_in = |nominal| self.individual(self.root_of(nominal)?);
        let mut roots = Vec::new();
        for &nominal in &self.rules.nominals {
            roots.push(stand_in(nominal).filter(|&root| self.contexts[root].has(nominal.root))?);
        }
        let roots = sorted(roots);
        let is_alone = |&root: &ContextId| self.contexts[root].nominals().all(|other| stand_in(other) == Some(root));
        let is_keyless = |&class: &Concept| roots.iter().filter(|&&root| self.contexts[root].has(class)).count() < 2;
        (roots.iter().all(is_alone) && self.rules.keyed.iter().all(is_keyless)).then_some(roots)
    }

    /// Whether the context is one element in the model, and so are the individuals that it links to.
    pub(crate) fn satisfies_nominals(&mut self, id: ContextId) -> bool {
        let context = &self.contexts[id];
        if context.nominals().next().is_some() && (self.individual(id) != Some(id) || !self.satisfies_root_at_most(id))
        {
            return false;
        }
        let links = self.contexts[id].live_links().map(|(_, link)| link);
        let links: Vec<_> = links.filter(|link| self.contexts[link.target].is_root).collect();
        // Any other context may have any number of members, all with a link to the same individual.
        let is_uncounted = |link: &Link| self.contexts[id].is_root || self.limits_on_source(id, *link).is_empty();
        links.iter().all(|link| link.count == 1 && self.is_whole(*link) && is_uncounted(link))
            && self.satisfies_disjoint_roles(id, &links)
    }

    /// Whether no disjoint roles meet when all edges between the context and one individual are taken together.
    fn satisfies_disjoint_roles(&mut self, id: ContextId, links: &[Link]) -> bool {
        if links.is_empty() {
            return true;
        }
        let back = self.contexts.incoming(id).map(|(source, edge)| (source.context, self.rules.edges[edge].inverse));
        let edges: Vec<(ContextId, EdgeId)> = sorted(back.chain(links.iter().map(|l| (l.target, l.edge))).collect());
        self.counter.count(edges.len());
        edges.chunk_by(|first, second| first.0 == second.0).filter(|run| self.contexts[run[0].0].is_root).all(|run| {
            let all = run.iter().fold(run[0].1, |all, &(_, edge)| self.rules.edges.union(all, edge));
            !self.rules.edges[all].is_impossible
        })
    }

    /// Whether the ≤ restrictions of an individual hold when they also count the individuals that link to it.
    fn satisfies_root_at_most(&mut self, id: ContextId) -> bool {
        let mut incoming: Vec<(AtMost, ContextId, usize)> = Vec::new();
        for (source, _) in self.contexts.incoming(id) {
            if self.individual(source.context) == Some(source.context) {
                let link = self.contexts[source.context].links[source.link as usize];
                let limits = self.limits_on_source(source.context, link);
                incoming.extend(limits.into_iter().map(|limit| (limit, source.context, source.link as usize)));
            }
        }
        let counted_links = self.counted_links(id);
        sorted(incoming).chunk_by(|first, second| first.0 == second.0).all(|run| {
            let limit = run[0].0;
            let mut individuals: Vec<_> = run.iter().map(|arrival| arrival.1).collect();
            individuals.extend(self.counts_itself(id, limit).then_some(id));
            let mut others = 0;
            for &index in
                counted_links.iter().filter(|counted| counted.limit == limit).flat_map(|counted| &counted.links)
            {
                let link = self.contexts[id].links[index];
                if self.contexts[link.target].is_root {
                    individuals.push(link.target);
                } else {
                    let stands_in = |&(_, source, index): &(AtMost, ContextId, usize)| {
                        self.can_stand_in(source, self.contexts[source].links[index], link)
                    };
                    others += u64::from(link.count) - u64::from(run.iter().any(stands_in));
                }
            }
            sorted(individuals).len() as u64 + others <= u64::from(limit.count)
        })
    }
}
