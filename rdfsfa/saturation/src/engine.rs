//! The rules that add concepts to labels.
//!
//! Below, M and N are contexts, and M →R N is a link whose edge has the role R.

use crate::context::{BackwardLinks, ContextId, Contexts, Link, Source};
use crate::edges::EdgeId;
use crate::lookahead::FillerIndex;
use crate::rules::{Effect, ExistentialsId, SaturationRules};
use crate::steps::{Abort, StepCounter};
use rdfsfa_clauses::{Concept, RoleId};

/// The bounds that keep memory in check.
#[derive(Clone, Copy)]
pub(crate) struct MemoryLimits {
    /// Past this estimate all work stops. Past half of it no context is refined.
    pub(crate) bytes: usize,
    /// Past this many contexts with a core of several concepts, no more are made.
    pub(crate) compound_contexts: usize,
}

pub(crate) struct Engine<'a> {
    pub(crate) rules: SaturationRules<'a>,
    pub(crate) contexts: Contexts,
    pub(crate) counter: StepCounter<'a>,
    pub(crate) memory: MemoryLimits,
    /// Whether labels describe one model rather than all.
    pub(crate) is_guessing: bool,
    /// How many contexts have clashed so far.
    pub(crate) clashes: usize,
    pub(crate) filler_index: Option<FillerIndex>,
    /// The steps at which lookaheads of depth 1 and of depth 2 become too dear.
    pub(crate) depth_ends: [u64; 2],
    /// The contexts with something to do.
    active: Vec<ContextId>,
    /// The contexts whose links wait for an update. They go last, so that successors are refined in few steps.
    dirty: Vec<ContextId>,
    // Buffers that are kept for their memory.
    found: Vec<Concept>,
    spare_lists: Vec<Vec<Concept>>,
}

impl<'a> Engine<'a> {
    pub(crate) fn new(rules: SaturationRules<'a>, counter: StepCounter<'a>, memory: MemoryLimits) -> Self {
        let (active, dirty, found, spare_lists) = Default::default();
        Self {
            rules,
            contexts: Contexts::default(),
            counter,
            memory,
            is_guessing: false,
            clashes: 0,
            filler_index: None,
            depth_ends: [0; 2],
            active,
            dirty,
            found,
            spare_lists,
        }
    }

    /// The context for a sorted core, made if it is new: M ⊑ ⊤, and M ⊑ A for each A in M.
    pub(crate) fn context(&mut self, core: &[Concept]) -> ContextId {
        self.contexts.find(core).unwrap_or_else(|| {
            let id = self.contexts.insert(core);
            self.derive(id, Concept::THING);
            core.iter().for_each(|&concept| self.derive(id, concept));
            id
        })
    }

    /// The context of an individual, given its root concept.
    pub(crate) fn root(&mut self, root: Concept) -> ContextId {
        let id = self.context(&[root]);
        self.contexts[id].is_root = true;
        id
    }

    pub(crate) fn derive(&mut self, id: ContextId, concept: Concept) {
        let context = &mut self.contexts[id];
        if !context.is_clashed && context.label.insert(concept) {
            if context.todo.is_empty() {
                self.active.push(id);
                context.todo = self.spare_lists.pop().unwrap_or_default();
            }
            context.todo.push(concept);
        }
    }

    pub(crate) fn mark_dirty(&mut self, id: ContextId) {
        if !std::mem::replace(&mut self.contexts[id].is_dirty, true) {
            self.dirty.push(id);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.contexts.bytes + self.rules.bytes()
    }

    /// Applies the deterministic rules until none adds anything.
    pub(crate) fn saturate(&mut self) -> Result<(), Abort> {
        loop {
            self.close_labels()?;
            let Some(id) = self.dirty.pop() else { return Ok(()) };
            self.contexts[id].is_dirty = false;
            self.update_links(id)?;
        }
    }

    /// Applies the rules of this file until none adds anything.
    pub(crate) fn close_labels(&mut self) -> Result<(), Abort> {
        while let Some(id) = self.active.pop() {
            // A concept stays on the list while it is applied, so that the context is not queued again.
            let mut next = 0;
            while let Some(&concept) = self.contexts[id].todo.get(next) {
                next += 1;
                self.counter.tick(1)?;
                if concept == Concept::NOTHING {
                    self.clash(id);
                    break;
                }
                self.apply(id, concept);
            }
            let mut list = std::mem::take(&mut self.contexts[id].todo);
            list.clear();
            self.spare_lists.push(list);
            self.contexts.bytes += 10 * next;
            if self.bytes() > self.memory.bytes {
                return Err(Abort::Exhausted);
            }
        }
        Ok(())
    }

    /// M ⊑ A and A ⊑ B give M ⊑ B. M ⊑ A, M ⊑ B and A ⊓ B ⊑ C give M ⊑ C, where C is ⊥ for disjoint A and B.
    fn apply(&mut self, id: ContextId, concept: Concept) {
        let effects = self.rules.effects_of(concept);
        self.counter.count(effects.len());
        for index in effects {
            let effect = self.rules.effect(index);
            match effect {
                Effect::Implies(then) => self.derive(id, then),
                Effect::All(role, filler) => self.universal(id, role, filler),
                Effect::AtLeast(serves) => self.existential(id, serves),
                Effect::Loop(role) => {
                    let edge = self.rules.edges.single(&self.rules.roles, role);
                    self.add_loop(id, edge);
                }
                // The second member to set the marker is a clash.
                Effect::Exclusive(marker) => {
                    if !self.contexts[id].label.insert(marker) {
                        self.derive(id, Concept::NOTHING);
                    }
                }
                Effect::AtMost(_) | Effect::Data(_) => {
                    self.defer(id, effect);
                    self.mark_dirty(id);
                }
                Effect::Counted(_) | Effect::Is(_) => {
                    self.defer(id, effect);
                    self.mark_dirty(id);
                    self.predecessors(id).into_iter().for_each(|source| self.mark_dirty(source));
                }
                Effect::Disjunction(_) => self.defer(id, effect),
                Effect::Unsupported => self.contexts[id].is_incomplete = true,
            }
        }
        let mut found = std::mem::take(&mut self.found);
        let steps = self.rules.conjunctions.apply(concept, &self.contexts[id].label, &mut found);
        self.counter.count(steps);
        found.drain(..).for_each(|both| self.derive(id, both));
        self.found = found;
    }

    fn defer(&mut self, id: ContextId, effect: Effect) {
        self.contexts[id].deferred.push(effect);
        self.contexts.bytes += 2 * size_of::<Effect>();
    }

    pub(crate) fn predecessors(&mut self, id: ContextId) -> Vec<ContextId> {
        let sources: Vec<_> = self.contexts.incoming(id).map(|(source, _)| source.context).collect();
        self.counter.count(sources.len());
        sources
    }

    /// M →R N and N ⊑ ⊥ give M ⊑ ⊥.
    fn clash(&mut self, id: ContextId) {
        self.contexts[id].is_clashed = true;
        self.clashes += 1;
        self.predecessors(id).into_iter().for_each(|source| self.derive(source, Concept::NOTHING));
    }

    /// M →R N and N ⊑ ∀R⁻.B give M ⊑ B, and so do M ⊑ ∃R.Self and M ⊑ ∀R.B. Successors get theirs when the links are
    /// updated.
    fn universal(&mut self, id: ContextId, role: RoleId, filler: Concept) {
        self.counter.count(self.contexts[id].backward_links.len());
        for position in 0..self.contexts[id].backward_links.len() {
            let backward = &mut self.contexts[id].backward_links[position];
            let edge = backward.edge;
            if !self.rules.edges[edge].has(role.inverse()) {
                continue;
            }
            backward.propagations.push(filler);
            let sources = backward.sources.len();
            self.contexts.bytes += 8;
            self.counter.count(sources);
            for index in 0..sources {
                let source = self.contexts[id].backward_links[position].sources[index];
                if self.contexts.leads_to(source, edge, id) {
                    self.derive(source.context, filler);
                }
            }
        }
        if self.rules.edges[self.contexts[id].loops].has(role) {
            self.derive(id, filler);
        }
        if self.rules.roles.is_outgoing(role) {
            self.defer(id, Effect::All(role, filler));
            if self.contexts[id].links.iter().any(|link| self.rules.edges[link.edge].has(role)) {
                self.mark_dirty(id);
            }
            self.counter.count(self.contexts[id].links.len());
        }
    }

    /// M ⊑ ≥n R.B gives M →R {B}.
    fn existential(&mut self, id: ContextId, serves: ExistentialsId) {
        let existential = self.rules.existentials_of(serves)[0];
        let edge = self.rules.edges.single(&self.rules.roles, existential.role);
        let target = match self.rules.nominals.binary_search_by_key(&existential.filler, |nominal| nominal.name) {
            Ok(index) => self.root(self.rules.nominals[index].root),
            Err(_) => self.context(&[existential.filler]),
        };
        self.add_link(id, Link { edge, target, serves, count: existential.count });
    }

    pub(crate) fn add_link(&mut self, id: ContextId, link: Link) {
        self.contexts[id].links.push(link);
        self.contexts.bytes += 2 * size_of::<Link>();
        self.attach(id, self.contexts[id].links.len() - 1);
    }

    /// Tells the target of a link that is new or changed, and takes what the target has for its predecessors.
    pub(crate) fn attach(&mut self, id: ContextId, index: usize) {
        let Link { edge, target, .. } = self.contexts[id].links[index];
        if self.contexts[target].is_clashed || self.rules.edges[edge].is_impossible {
            return self.derive(id, Concept::NOTHING);
        }
        let known = self.contexts[target].backward_links.iter().position(|backward| backward.edge == edge);
        let position = known.unwrap_or_else(|| self.add_backward_links(target, edge));
        let backward = &mut self.contexts[target].backward_links[position];
        backward.sources.push(Source { context: id, link: index as u32 });
        let (propagations, has_merges) = (backward.propagations.len(), !backward.merges.is_empty());
        self.contexts.bytes += 2 * size_of::<Source>();
        self.counter.count(propagations + position + 1);
        for at in 0..propagations {
            self.derive(id, self.contexts[target].backward_links[position].propagations[at]);
        }
        let edge = &self.rules.edges[edge];
        let is_constrained = has_merges || !edge.ranges.is_empty() || !edge.limits.is_empty();
        if is_constrained || !self.contexts[id].deferred.is_empty() || !self.rules.nominals.is_empty() {
            self.mark_dirty(id);
        }
    }

    fn add_backward_links(&mut self, id: ContextId, edge: EdgeId) -> usize {
        let back = self.rules.edges.back(edge);
        let propagations: Vec<_> =
            back.ranges.iter().copied().chain(self.fillers_over(id, self.rules.edges[edge].inverse)).collect();
        if !back.limits.is_empty() || self.contexts[id].limits().next().is_some() {
            self.mark_dirty(id);
        }
        self.counter.count(self.contexts[id].label.len());
        self.contexts.bytes += 2 * size_of::<BackwardLinks>() + 8 * propagations.len();
        let backward_links = &mut self.contexts[id].backward_links;
        backward_links.reserve_exact(1);
        backward_links.push(BackwardLinks { edge, sources: Vec::new(), propagations, merges: Vec::new() });
        backward_links.len() - 1
    }

    /// What the universals of a label put at the far end of an edge.
    pub(crate) fn fillers_over(&self, id: ContextId, edge: EdgeId) -> impl Iterator<Item = Concept> {
        let effects = self.contexts[id].label.iter().flat_map(|&concept| self.rules.effects.row(concept));
        effects.filter_map(move |effect| match *effect {
            Effect::All(role, filler) if self.rules.edges[edge].has(role) => Some(filler),
            _ => None,
        })
    }

    /// M ⊑ ∃R.Self gives M ⊑ ∃R⁻.Self, and makes M its own neighbour for universals, ranges and disjoint roles.
    pub(crate) fn add_loop(&mut self, id: ContextId, edge: EdgeId) {
        let edges = &mut self.rules.edges;
        let both = edges.union(edge, edges[edge].inverse);
        let loops = edges.union(self.contexts[id].loops, both);
        if std::mem::replace(&mut self.contexts[id].loops, loops) == loops {
            return;
        }
        let edge = &self.rules.edges[loops];
        let mut found: Vec<_> = self.fillers_over(id, loops).collect();
        found.extend(edge.ranges.iter().chain(&edge.if_self).chain(edge.is_impossible.then_some(&Concept::NOTHING)));
        self.counter.count(self.contexts[id].label.len());
        found.into_iter().for_each(|concept| self.derive(id, concept));
        self.mark_dirty(id);
    }
}
