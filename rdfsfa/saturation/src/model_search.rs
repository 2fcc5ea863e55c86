//! Builds a model on top of the saturation, by deciding in place whatever is open.
//!
//! No guess is taken back, and none has to be right: [`model_check`](crate::model_check) judges the result. A guess
//! that led to a clash costs more in the next attempt, and so does one that was merely made, so that attempts differ.

use crate::Map;

use crate::context::{ContextId, Core, Link};
use crate::engine::Engine;
use crate::links::CountedLinks;
use crate::lookahead::{CLASS_COST, FAILURE_COST};
use crate::rules::DisjunctionId;
use crate::steps::Abort;
use rdfsfa_clauses::Concept;

/// A context with more links than this has them updated once for many guesses.
const MANY_LINKS: usize = 32;
/// Merges are sought among this many links of a ≤ restriction.
const MAX_CANDIDATES: usize = 24;

/// A member of a disjunction, taken in the context with this core.
type Guess = (Core, Concept);

/// What earlier attempts have learnt.
#[derive(Default)]
pub(crate) struct ModelSearch {
    penalties: Map<Guess, u32>,
    /// The guesses of this attempt, in order.
    made: Vec<Guess>,
}

impl ModelSearch {
    /// Guesses until nothing is open in any context that the roots reach, or `steps` have passed.
    pub(crate) fn attempt(&mut self, engine: &mut Engine, roots: &[ContextId], steps: u64) -> Result<(), Abort> {
        self.made.drain(..).for_each(|guess| *self.penalties.entry(guess).or_default() += CLASS_COST + 1);
        engine.is_guessing = true;
        engine.begin_phase(steps);
        let end = engine.counter.steps() + steps;
        while self.sweep(engine, roots, end)? {}
        engine.saturate()
    }

    /// Whether another attempt could turn out differently.
    pub(crate) fn has_alternatives(&self) -> bool {
        !self.made.is_empty()
    }

    /// Goes from predecessors to successors, since the guesses of the former refine the latter. True if it guessed.
    fn sweep(&mut self, engine: &mut Engine, roots: &[ContextId], end: u64) -> Result<bool, Abort> {
        let (mut stack, mut seen) = (roots.to_vec(), Vec::new());
        let (mut has_guessed, mut has_individuals) = (false, false);
        while let Some(id) = stack.pop() {
            engine.counter.tick(1)?;
            if engine.counter.steps() > end {
                return Ok(false);
            }
            seen.resize(engine.contexts.len(), false);
            if std::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            while !engine.contexts[id].is_clashed && !engine.contexts[id].is_incomplete && self.decide(engine, id)? {
                has_guessed = true;
            }
            let context = &engine.contexts[id];
            if context.is_clashed || context.is_incomplete {
                continue;
            }
            stack.extend(context.live_links().map(|(_, link)| link.target));
            if context.nominals().next().is_some() && !std::mem::replace(&mut has_individuals, true) {
                stack.extend(engine.roots());
            }
        }
        Ok(has_guessed)
    }

    /// Decides some of what is open in a context. False if nothing was.
    fn decide(&mut self, engine: &mut Engine, id: ContextId) -> Result<bool, Abort> {
        let size = |engine: &Engine| engine.contexts.bytes;
        let before = size(engine);
        if !engine.rules.nominals.is_empty() {
            engine.identify(id);
            engine.mark_dirty(id);
            engine.saturate()?;
            if engine.contexts[id].nominals().next().is_some() && engine.individual(id) != Some(id) {
                return Ok(size(engine) > before);
            }
        }
        if engine.rules.has_at_most_above_one && engine.merge_excess(id)? {
            engine.saturate()?;
            return Ok(true);
        }
        let open = engine.open_disjunctions(id);
        engine.counter.tick(engine.contexts[id].deferred.len())?;
        let has_many_links = engine.contexts[id].links.len() > MANY_LINKS;
        engine.filler_index = None;
        if has_many_links && !open.is_empty() {
            engine.index_fillers(id);
        }
        let clashes = engine.agenda.clashes;
        for &disjunction in &open {
            if !engine.is_satisfied(id, disjunction)
                && engine.agenda.clashes == clashes
                && !engine.contexts[id].is_incomplete
            {
                self.choose(engine, id, disjunction)?;
                if has_many_links { engine.close_labels()? } else { engine.saturate()? }
            }
        }
        if let Some(outcome) = engine.data_outcome(id).filter(|_| open.is_empty()) {
            outcome.assumed.iter().for_each(|&concept| engine.derive(id, concept));
        }
        engine.saturate()?;
        if engine.agenda.clashes > clashes {
            self.blame(self.made.last().cloned());
        }
        Ok(size(engine) > before)
    }

    fn choose(&mut self, engine: &mut Engine, id: ContextId, disjunction: DisjunctionId) -> Result<(), Abort> {
        let core = engine.contexts[id].core.clone();
        let mut best: Option<(u32, Concept)> = None;
        for member in engine.rules.members(disjunction).to_vec() {
            engine.counter.tick(1)?;
            let penalty = self.penalties.get(&(core.clone(), member)).copied().unwrap_or(0);
            if best.is_none_or(|(least, _)| penalty < least) {
                let cost = engine
                    .look_ahead(id, &[member], engine.depth())
                    .map(|lookahead| (lookahead.cost + penalty, member));
                best = best.into_iter().chain(cost).min();
            }
        }
        if let Some((_, member)) = best {
            engine.derive(id, member);
            self.made.push((core, member));
        } else {
            engine.contexts[id].is_incomplete = true;
            let recent = self.made.iter().rev().take(MANY_LINKS);
            self.blame(recent.clone().find(|guess| guess.0 == core).or(self.made.last()).cloned());
        }
        Ok(())
    }

    fn blame(&mut self, guess: Option<Guess>) {
        if let Some(guess) = guess {
            *self.penalties.entry(guess).or_default() += FAILURE_COST;
        }
    }
}

impl Engine<'_> {
    /// Merges two links under each ≤ restriction that is exceeded. True if any was.
    fn merge_excess(&mut self, id: ContextId) -> Result<bool, Abort> {
        let mut is_merged = vec![false; self.contexts[id].links.len()];
        for counted in self.counted_links(id) {
            self.counter.tick(counted.links.len())?;
            let excess = self.total(id, &counted).saturating_sub(u64::from(counted.limit.count));
            if excess == 0 || counted.links.iter().any(|&index| is_merged[index]) {
                continue;
            }
            let Some((cost, pair)) = self.cheapest_merge(id, &counted) else {
                self.contexts[id].is_incomplete = true;
                break;
            };
            let most = self.contexts[id].links[pair[0]].count.min(self.contexts[id].links[pair[1]].count);
            self.merge(id, &pair, if cost == 0 { most } else { u64::from(most).min(excess) as u32 });
            pair.into_iter().for_each(|index| is_merged[index] = true);
        }
        Ok(is_merged.contains(&true))
    }

    /// A merge is free if one target already is what the other link needs.
    fn cheapest_merge(&mut self, id: ContextId, counted: &CountedLinks) -> Option<(u32, [usize; 2])> {
        let indexes = &counted.links[..counted.links.len().min(MAX_CANDIDATES)];
        let pairs = indexes.iter().flat_map(|&first| indexes.iter().map(move |&second| [first, second]));
        let merges = pairs.filter_map(|pair| {
            let [host, guest]: [Link; 2] = pair.map(|index| self.contexts[id].links[index]);
            let (served, wanted) = (self.rules.existentials_of(host.serves), self.rules.existentials_of(guest.serves));
            if wanted.iter().any(|existential| served.contains(existential)) {
                return None;
            }
            let fillers = wanted.iter().map(|existential| existential.filler);
            let fillers: Vec<_> = fillers.chain(self.contexts[guest.target].core.iter().copied()).collect();
            // The link that asks for most goes first, while there is still room for it.
            let size = std::cmp::Reverse(host.count.min(guest.count));
            let lookahead = self.look_ahead(host.target, &fillers, 1)?;
            Some((lookahead.cost + lookahead.added.len() as u32, size, pair))
        });
        merges.min().map(|(cost, _, pair)| (cost, pair))
    }
}
