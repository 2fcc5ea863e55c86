//! The concurrent saturation of Kazakov, Krötzsch and Simančík, "Concurrent Classification of EL Ontologies" (2011):
//! each context has a queue, one worker at a time empties it, and what it concludes for other contexts goes to theirs.
//!
//! Here the workers go in rounds. In one half they write labels and read backward links, and in the other half the
//! reverse. So they need no locks, and since their conclusions are queued in the order of the contexts, the state after
//! each round is the same on any number of threads. The guesses that come later depend on that state.

use crate::agenda::{Agenda, Request, Task};
use crate::backward_links::take_notices;
use crate::context::{ContextId, Contexts};
use crate::engine::Engine;
use crate::labels::{Shared, do_tasks};
use crate::steps::Abort;
use rdfsfa_budget::threads;
use rdfsfa_clauses::Concept;

/// A worker takes so many neighbouring contexts at once.
const BLOCK: usize = 256;
/// With fewer items than this in the queues, waking the workers would take longer than the work.
const MANY_ITEMS: usize = 2048;
/// So many goals start in each round. Most of their successors are saturated by then, so each is done in one go.
const GOALS_AT_ONCE: usize = 32 * BLOCK;
/// After so many steps in one block, or in all, a round ends and the limits are checked.
const BLOCK_STEPS: usize = 1 << 21;
const ROUND_STEPS: usize = 1 << 26;

impl Engine<'_> {
    /// Makes the contexts of the goals, and closes their labels.
    pub(crate) fn start(&mut self, goals: &[Concept]) -> Result<(), Abort> {
        self.contexts.reserve(goals.len() + self.rules.existentials.len());
        let new =
            |&goal: &Concept| self.contexts.find(&[goal]).is_none().then(|| (self.contexts.insert(&[goal]), goal));
        let goals: Vec<_> = goals.iter().filter_map(new).collect();
        for batch in goals.chunks(GOALS_AT_ONCE) {
            let tasks =
                batch.iter().flat_map(|&(id, goal)| [Concept::THING, goal].map(|core| (id, Task::Derive(core))));
            self.agenda.tasks.extend(tasks);
            self.round()?;
        }
        self.close_labels()
    }

    /// Applies the rules that change no link until none adds anything.
    pub(crate) fn close_labels(&mut self) -> Result<(), Abort> {
        while !self.agenda.tasks.is_empty() {
            self.round()?;
        }
        Ok(())
    }

    fn round(&mut self) -> Result<(), Abort> {
        let (rules, agenda) = (&self.rules, &mut self.agenda);
        let Contexts { all, backward_links, cores, .. } = &mut self.contexts;
        let shared = Shared { rules, cores, backward_links };
        share(all, std::mem::take(&mut agenda.tasks), agenda, |block, tasks, agenda| {
            do_tasks(shared, block, tasks, agenda)
        });
        share(backward_links, std::mem::take(&mut agenda.notices), agenda, |block, notices, agenda| {
            take_notices(rules, all, block, notices, agenda)
        });
        for (id, request) in std::mem::take(&mut self.agenda.requests) {
            match request {
                _ if self.contexts[id].is_clashed => {}
                Request::State(state) => {
                    self.rules.effects_of(state);
                    self.agenda.tasks.push((id, Task::Apply(state)));
                }
                Request::Successor(serves) => self.prepare_successor(id, serves),
                Request::Loop(role) => {
                    let edge = self.rules.edges.single(&self.rules.roles, role);
                    self.add_loop(id, edge);
                }
            }
        }
        self.contexts.bytes += std::mem::take(&mut self.agenda.bytes);
        self.counter.tick(std::mem::take(&mut self.agenda.steps))?;
        if self.bytes() > self.memory.bytes { Err(Abort::Exhausted) } else { Ok(()) }
    }
}

/// One part of some neighbouring contexts, which one worker has to itself.
pub(crate) struct Block<'a, T> {
    first: usize,
    parts: &'a mut [T],
    /// The steps after which what is left waits for the next round.
    pub(crate) allowance: usize,
}

impl<T> Block<'_, T> {
    pub(crate) fn of(&mut self, id: ContextId) -> &mut T {
        &mut self.parts[id.index() - self.first]
    }
}

/// Has each item worked on by the block of its context.
fn share<T: Send, I: Send>(
    parts: &mut [T],
    items: Vec<(ContextId, I)>,
    agenda: &mut Agenda,
    work: impl Fn(Block<'_, T>, &[(ContextId, I)], &mut Agenda) + Sync,
) {
    if items.len() < MANY_ITEMS {
        return work(Block { first: 0, parts, allowance: BLOCK_STEPS }, &items, agenda);
    }
    let mut queues: Vec<_> = parts.chunks(BLOCK).map(|_| Vec::new()).collect();
    items.into_iter().for_each(|item| queues[item.0.index() / BLOCK].push(item));
    let blocks = (0..).step_by(BLOCK).zip(parts.chunks_mut(BLOCK));
    let active: Vec<_> = blocks.zip(queues).filter(|(_, queue)| !queue.is_empty()).collect();
    let allowance = BLOCK_STEPS.min(ROUND_STEPS.div_ceil(active.len()));
    let of_block = |((first, parts), mut queue): (_, Vec<(ContextId, I)>)| {
        let mut own = Agenda::default();
        queue.sort_by_key(|item| item.0);
        work(Block { first, parts, allowance }, &queue, &mut own);
        own
    };
    threads::for_each(active, of_block, |own| agenda.append(own));
}
