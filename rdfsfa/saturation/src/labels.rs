//! The rules that add concepts to the label of one context. They change no other.
//!
//! Below, M and N are contexts, and M →R N is a link whose edge has the role R.

use crate::agenda::{Agenda, Notice, Request, Task};
use crate::context::{BackwardLinks, Context, ContextId, Cores, Link, Source};
use crate::rounds::Block;
use crate::rules::{Effect, ExistentialsId, SaturationRules};
use rdfsfa_clauses::{Concept, RoleId};

/// What the rules read beside their own context.
#[derive(Clone, Copy)]
pub(crate) struct Shared<'a> {
    pub(crate) rules: &'a SaturationRules<'a>,
    pub(crate) cores: &'a Cores,
    /// By context.
    pub(crate) backward_links: &'a [Vec<BackwardLinks>],
}

pub(crate) fn do_tasks(
    shared: Shared<'_>,
    mut block: Block<'_, Context>,
    tasks: &[(ContextId, Task)],
    agenda: &mut Agenda,
) {
    let (mut todo, mut found, allowance) = (Vec::new(), Vec::new(), block.allowance);
    for run in tasks.chunk_by(|first, second| first.0 == second.0) {
        let id = run[0].0;
        if agenda.steps > allowance {
            agenda.tasks.extend(run);
        } else if !block.of(id).is_clashed {
            let mut worker = Worker { shared, id, context: block.of(id), todo: &mut todo, found: &mut found, agenda };
            run.iter().for_each(|&(_, task)| worker.take(task));
            worker.close(allowance);
        }
    }
}

struct Worker<'a> {
    shared: Shared<'a>,
    id: ContextId,
    context: &'a mut Context,
    /// The concepts of the label whose effects are still to come.
    todo: &'a mut Vec<Concept>,
    /// A buffer that is kept for its memory.
    found: &'a mut Vec<Concept>,
    agenda: &'a mut Agenda,
}

impl Worker<'_> {
    fn take(&mut self, task: Task) {
        self.agenda.steps += 1;
        match task {
            Task::Derive(concept) => self.derive(concept),
            Task::Apply(concept) => self.todo.push(concept),
            Task::Link(serves) => self.existential(serves),
            Task::Attach(link) => self.attach(link),
            Task::Propagate(link) => self.propagate(link),
            Task::MarkDirty => self.mark_dirty(),
        }
    }

    fn close(&mut self, allowance: usize) {
        let mut next = 0;
        while let Some(&concept) = self.todo.get(next).filter(|_| !self.context.is_clashed) {
            if next > 0 && self.agenda.steps > allowance {
                self.agenda.tasks.extend(self.todo[next..].iter().map(|&concept| (self.id, Task::Apply(concept))));
                break;
            }
            next += 1;
            if concept == Concept::NOTHING { self.clash() } else { self.apply(concept) }
        }
        self.agenda.bytes += 10 * next;
        self.todo.clear();
    }

    #[inline]
    fn derive(&mut self, concept: Concept) {
        if self.context.add(concept) {
            self.todo.push(concept);
        }
    }

    fn mark_dirty(&mut self) {
        self.agenda.dirty.extend(self.context.mark_dirty().then_some(self.id));
    }

    fn defer(&mut self, effect: Effect) {
        self.context.deferred.push(effect);
        self.agenda.bytes += 2 * size_of::<Effect>();
    }

    /// M ⊑ A and A ⊑ B give M ⊑ B. M ⊑ A, M ⊑ B and A ⊓ B ⊑ C give M ⊑ C, where C is ⊥ for disjoint A and B.
    fn apply(&mut self, concept: Concept) {
        let Some(effects) = self.shared.rules.effects.get(concept) else {
            return self.agenda.requests.push((self.id, Request::State(concept)));
        };
        for &effect in effects {
            match effect {
                Effect::Implies(then) => self.derive(then),
                Effect::All(role, filler) => self.universal(role, filler),
                Effect::AtLeast(serves) => self.existential(serves),
                Effect::Loop(role) => self.agenda.requests.push((self.id, Request::Loop(role))),
                // The second member to set the marker is a clash.
                Effect::Exclusive(marker) => {
                    if !self.context.add(marker) {
                        self.derive(Concept::NOTHING);
                    }
                }
                Effect::AtMost(_) | Effect::Data(_) => {
                    self.defer(effect);
                    self.mark_dirty();
                }
                Effect::Counted(_) | Effect::Is(_) => {
                    self.defer(effect);
                    self.mark_dirty();
                    self.agenda.notices.push((self.id, Notice::Counted));
                }
                Effect::Disjunction(_) => self.defer(effect),
                Effect::Unsupported => self.context.is_incomplete = true,
            }
        }
        let steps = self.shared.rules.conjunctions.apply(concept, &self.context.label, self.found);
        self.agenda.steps += 1 + effects.len() + steps;
        while let Some(both) = self.found.pop() {
            self.derive(both);
        }
    }

    /// M →R N and N ⊑ ⊥ give M ⊑ ⊥.
    fn clash(&mut self) {
        self.context.is_clashed = true;
        self.agenda.clashes += 1;
        let positions = 0..self.shared.backward_links[self.id.index()].len() as u32;
        let notices = positions.map(|position| (self.id, Notice::Propagation { position, concept: Concept::NOTHING }));
        self.agenda.notices.extend(notices);
    }

    /// M →R N and N ⊑ ∀R⁻.B give M ⊑ B, and so do M ⊑ ∃R.Self and M ⊑ ∀R.B. Successors get theirs when the links are
    /// updated.
    fn universal(&mut self, role: RoleId, filler: Concept) {
        let rules = self.shared.rules;
        for (position, backward) in (0..).zip(&self.shared.backward_links[self.id.index()]) {
            self.agenda.steps += 1;
            if rules.edges[backward.edge].has(role.inverse()) {
                self.agenda.notices.push((self.id, Notice::Propagation { position, concept: filler }));
            }
        }
        if rules.edges[self.context.loops].has(role) {
            self.derive(filler);
        }
        if rules.roles.is_outgoing(role) {
            self.defer(Effect::All(role, filler));
            if !self.context.is_dirty && self.context.links.iter().any(|link| rules.edges[link.edge].has(role)) {
                self.mark_dirty();
            }
            self.agenda.steps += self.context.links.len();
        }
    }

    /// M ⊑ ≥n R.B gives M →R {B}.
    fn existential(&mut self, serves: ExistentialsId) {
        let Shared { rules, cores, .. } = self.shared;
        let existential = rules.existentials_of(serves)[0];
        let core = rules.root_for(existential.filler).unwrap_or(existential.filler);
        let Some((edge, target)) = rules.edges.find_single(existential.role).zip(cores.find(&[core])) else {
            return self.agenda.requests.push((self.id, Request::Successor(serves)));
        };
        self.context.links.push(Link { edge, target, serves, count: existential.count, taken: 0 });
        self.agenda.bytes += 2 * size_of::<Link>();
        self.attach(self.context.links.len() as u32 - 1);
    }

    /// Tells the target of a link that is new or changed, and takes what the target has for its predecessors.
    fn attach(&mut self, index: u32) {
        self.propagate(index);
        let (rules, Link { edge, target, count, taken, .. }) = (self.shared.rules, self.context.links[index as usize]);
        if rules.edges[edge].is_impossible {
            return self.derive(Concept::NOTHING);
        }
        let source = Source { context: self.id, link: index };
        self.agenda.notices.extend((count > 0).then_some((target, Notice::Link { source, edge, taken })));
        let is_constrained = !rules.edges[edge].ranges.is_empty() || !rules.edges[edge].limits.is_empty();
        if is_constrained || !self.context.deferred.is_empty() || !rules.nominals.is_empty() {
            self.mark_dirty();
        }
    }

    /// Takes the propagations that have come since the link last did.
    fn propagate(&mut self, index: u32) {
        let link = &mut self.context.links[index as usize];
        let all = &self.shared.backward_links[link.target.index()];
        let Some(backward) = all.iter().find(|backward| backward.edge == link.edge && link.count > 0) else { return };
        let new = &backward.propagations[link.taken as usize..];
        link.taken = backward.propagations.len() as u32;
        self.agenda.steps += all.len() + new.len();
        new.iter().for_each(|&concept| self.derive(concept));
    }
}
