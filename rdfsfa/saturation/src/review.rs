//! The rules that change links: merging under limits of one, and refining successors.

use crate::Map;
use crate::context::{ContextId, Core, Link, Merger};
use crate::data::Outcome;
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::meter::Stop;
use crate::rules::{Effect, Limit, NeedId};
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;
use std::rc::Rc;

/// A limit, and the positions of the links that it counts.
pub(crate) struct Tally {
    pub(crate) limit: Limit,
    pub(crate) links: SmallVec<[usize; 2]>,
}

impl Engine<'_> {
    /// Brings the links of a context in line with its label. It runs only when every label is closed, and a step that
    /// changes something ends it and asks for another.
    pub(crate) fn review(&mut self, id: ContextId) -> Result<(), Stop> {
        if self.contexts[id].is_clashed {
            return Ok(());
        }
        self.meter.tick(self.contexts[id].links.len() + self.contexts[id].notes.len())?;
        if let Some(outcome) = self.data_outcome(id) {
            let known = self.contexts[id].label.len();
            outcome.entailed.iter().for_each(|&concept| self.derive(id, concept));
            if self.contexts[id].label.len() > known {
                self.mark_dirty(id);
                return Ok(());
            }
        }
        let tallies = self.tallies(id);
        if self.merge_successors(id, &tallies) || self.obey_mergers(id) || self.meet_individuals(id) {
            self.mark_dirty(id);
            return Ok(());
        }
        self.post_mergers(id, &tallies);
        self.refine(id)
    }

    /// `None` if the context has no data restriction of its own.
    pub(crate) fn data_outcome(&mut self, id: ContextId) -> Option<Rc<Outcome>> {
        let ids: Vec<_> = self.contexts[id].notes.iter().filter_map(Effect::as_data).collect();
        let (outcome, steps) = (!ids.is_empty()).then(|| self.rules.data.outcome(ids))?;
        self.meter.count(steps);
        Some(outcome)
    }

    /// The limits that count at least one link.
    pub(crate) fn tallies(&mut self, id: ContextId) -> Vec<Tally> {
        let context = &self.contexts[id];
        let limits = sorted(context.limits().collect());
        let mut hits = Vec::new();
        for (index, link) in context.live_links() {
            let (edge, target) = (&self.rules.edges[link.edge], &self.contexts[link.target]);
            hits.extend(edge.limits.iter().filter(|limit| target.has(limit.filler)).map(|&limit| (limit, index)));
            if limits.is_empty() {
                continue;
            }
            self.meter.count(target.notes.len());
            for filler in target.counted() {
                let rest = &limits[limits.partition_point(|limit| limit.filler < filler)..];
                let same = rest.iter().take_while(|limit| limit.filler == filler);
                hits.extend(same.filter(|limit| edge.has(limit.role)).map(|&limit| (limit, index)));
            }
        }
        self.meter.count(hits.len());
        let hits = sorted(hits);
        let runs = hits.chunk_by(|first, second| first.0 == second.0);
        runs.map(|run| Tally { limit: run[0].0, links: run.iter().map(|hit| hit.1).collect() }).collect()
    }

    /// Whether the limit counts the element itself.
    pub(crate) fn counts_itself(&self, id: ContextId, limit: Limit) -> bool {
        self.rules.edges[self.contexts[id].loops].has(limit.role) && self.contexts[id].has(limit.filler)
    }

    /// Whether the link alone serves each of its existentials. Only a guess makes links share one.
    pub(crate) fn is_whole(&self, link: Link) -> bool {
        self.rules.need(link.need).iter().all(|existential| existential.count == link.count)
    }

    /// M ⊑ ≤n R.B and M ⊑ ≥m R.B with m > n give M ⊑ ⊥. With n = 1, all that is counted is one element.
    fn merge_successors(&mut self, id: ContextId, tallies: &[Tally]) -> bool {
        let mut has_changed = false;
        for Tally { limit, links } in tallies {
            let all = &self.contexts[id].links;
            if links.iter().any(|&index| all[index].count > limit.count) {
                self.derive(id, Concept::NOTHING);
                return true;
            }
            if limit.count > 1 || links.iter().any(|&index| all[index].count == 0) {
                continue;
            }
            if self.counts_itself(id, *limit) {
                links.iter().for_each(|&index| self.fold(id, index));
                has_changed = true;
            } else if links.len() > 1 {
                self.merge(id, links, 1);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Replaces `count` successors of each of the links by as many that serve them all.
    pub(crate) fn merge(&mut self, id: ContextId, indexes: &[usize], count: u32) {
        let links: Vec<_> = indexes.iter().map(|&index| self.contexts[id].links[index]).collect();
        let served: Vec<_> = links.iter().flat_map(|link| self.rules.need(link.need)).copied().collect();
        let distinct = sorted(served.clone());
        if distinct.len() < served.len() {
            // The successors of one existential have to stay apart.
            self.derive(id, Concept::NOTHING);
        }
        self.contexts.bytes += 12 * distinct.len();
        let need = NeedId(self.rules.needs.len() as u32);
        self.rules.needs.push(distinct.into());
        let edge = links.iter().fold(links[0].edge, |edge, link| self.rules.edges.union(edge, link.edge));
        let richest = links.iter().map(|link| link.target).max_by_key(|&target| self.contexts[target].label.len());
        indexes.iter().for_each(|&index| self.contexts[id].links[index].count -= count);
        self.add_link(id, Link { edge, target: richest.unwrap_or(links[0].target), need, count });
        self.mark_dirty(id);
    }

    /// Makes the element its own successor.
    fn fold(&mut self, id: ContextId, index: usize) {
        let link = self.contexts[id].links[index];
        self.contexts[id].links[index].count = 0;
        self.contexts[id].is_unfinished |= !self.is_whole(link);
        if link.count > 1 {
            self.derive(id, Concept::NOTHING);
        }
        self.serve(id, link.need);
        self.add_loop(id, link.edge);
    }

    /// Gives a context the fillers of a need.
    fn serve(&mut self, id: ContextId, need: NeedId) {
        for index in 0..self.rules.need(need).len() {
            self.derive(id, self.rules.need(need)[index].filler);
        }
    }

    /// M →R N, N ⊑ ≤1 R⁻.B, M ⊑ B, and N ⊑ ∃S.C for a successor that the limit counts too, give M ⊑ C and M →S⁻ N.
    fn obey_mergers(&mut self, id: ContextId) -> bool {
        let (known, mut has_changed) = (self.contexts[id].label.len(), false);
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            let inlet = self.contexts[link.target].inlets.iter().find(|inlet| inlet.edge == link.edge);
            let Some(inlet) = inlet.filter(|inlet| link.count > 0 && !inlet.mergers.is_empty()) else { continue };
            let (mut joined, mut is_itself) = (link.edge, false);
            for merger in inlet.mergers.clone() {
                match merger {
                    Merger::Successor { counted, edge, need } if self.contexts[id].has(counted) => {
                        self.serve(id, need);
                        joined = self.rules.edges.union(joined, self.rules.edges[edge].inverse);
                    }
                    Merger::Itself { counted } if self.contexts[id].has(counted) => is_itself = true,
                    _ => {}
                }
            }
            if is_itself {
                self.fold(id, index);
            } else if joined != link.edge {
                self.contexts[id].links[index].edge = joined;
                self.attach(id, index);
            }
            has_changed |= is_itself || joined != link.edge;
        }
        has_changed || self.contexts[id].label.len() > known
    }

    /// Tells each inlet which neighbours its predecessors would have to be.
    fn post_mergers(&mut self, id: ContextId, tallies: &[Tally]) {
        let loops = &self.rules.edges[self.contexts[id].loops];
        let on_loops = loops.limits.iter().copied().chain(self.contexts[id].limits());
        let on_loops = on_loops.filter(|&limit| limit.count == 1 && self.counts_itself(id, limit));
        let mut all: Vec<_> = on_loops.map(|limit| (limit.role, Merger::Itself { counted: limit.filler })).collect();
        let mut is_shared = false;
        for tally in tallies.iter().filter(|tally| tally.limit.count == 1) {
            let link = self.contexts[id].links[tally.links[0]];
            is_shared |= !self.is_whole(link) && !self.contexts[id].inlets.is_empty();
            let merger = Merger::Successor { counted: tally.limit.filler, edge: link.edge, need: link.need };
            all.push((tally.limit.role, merger));
        }
        for position in 0..self.contexts[id].inlets.len() {
            let inlet = &mut self.contexts[id].inlets[position];
            let back = self.rules.edges.back(inlet.edge);
            let mergers: Vec<_> = all.iter().filter(|(role, _)| back.has(*role)).map(|entry| entry.1).collect();
            let is_merging = !mergers.is_empty();
            if mergers != inlet.mergers {
                inlet.mergers = mergers;
                let sources = inlet.sources.clone();
                self.meter.count(sources.len());
                sources.into_iter().for_each(|source| self.mark_dirty(source.context));
            }
            // The predecessor could end up as two successors of one existential.
            self.contexts[id].is_unfinished |= is_shared && is_merging;
        }
    }

    /// M ⊑ ≥2 R.{a} gives M ⊑ ⊥, and an individual's link to itself is a loop. In a model, a link to a nominal leads
    /// to the individual's own context.
    fn meet_individuals(&mut self, id: ContextId) -> bool {
        if self.rules.nominals.is_empty() {
            return false;
        }
        let mut has_changed = false;
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            let Some(nominal) = self.contexts[link.target].nominals().min().filter(|_| link.count > 0) else {
                continue;
            };
            self.contexts[id].is_unfinished |= !self.is_whole(link);
            if link.count > 1 {
                self.derive(id, Concept::NOTHING);
            } else if link.target == id && self.contexts[id].is_home {
                self.fold(id, index);
            } else if self.is_guessing && self.home(nominal.home) != link.target {
                self.contexts[id].links[index].target = self.home(nominal.home);
                self.attach(id, index);
            } else {
                continue;
            }
            has_changed = true;
        }
        has_changed
    }

    /// What every successor over the edge is, whichever existential it serves.
    pub(crate) fn demands(&self, id: ContextId, edge: EdgeId) -> Vec<Concept> {
        let edge = &self.rules.edges[edge];
        let fillers = self.contexts[id].universals().filter(|&(role, _)| edge.has(role)).map(|(_, filler)| filler);
        fillers.chain(edge.ranges.iter().copied()).collect()
    }

    /// M →R N and M ⊑ ∀R.B give M →R N ⊓ B, unless N ⊑ B already.
    fn refine(&mut self, id: ContextId) -> Result<(), Stop> {
        let mut demands = Map::default();
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            if link.count == 0 {
                continue;
            }
            let demanded = demands.entry(link.edge).or_insert_with(|| {
                self.meter.count(self.contexts[id].notes.len());
                self.demands(id, link.edge)
            });
            self.meter.tick(demanded.len())?;
            let target = &self.contexts[link.target];
            let fillers = self.rules.need(link.need).iter().map(|existential| existential.filler);
            let mut core: Core = fillers.chain(demanded.iter().copied()).filter(|&b| !target.has(b)).collect();
            if core.is_empty() {
                continue;
            }
            if !target.is_home {
                core.extend(target.core.iter().copied().filter(|&concept| concept != Concept::THING));
            } else if self.is_guessing || self.contexts[id].is_home {
                self.tell_individual(id, link.target, &core);
                continue;
            } else {
                core.extend(target.nominals().map(|nominal| nominal.name));
            }
            core.sort_unstable();
            core.dedup();
            if self.is_crowded() && self.contexts.find(&core).is_none() {
                self.contexts[id].is_unfinished = true;
                continue;
            }
            // The new target is reviewed first, as it is queued last.
            self.mark_dirty(id);
            self.contexts[id].links[index].target = self.context(&core);
            self.attach(id, index);
        }
        Ok(())
    }

    fn is_crowded(&self) -> bool {
        self.contexts.compound_count() >= self.guard.compound_contexts || self.bytes() > self.guard.bytes / 2
    }
}
