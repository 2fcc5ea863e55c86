//! The rules that change links: merging under ≤1 restrictions, and refining successors.

use crate::Map;
use crate::context::{ContextId, Core, Link, PredecessorMerge};
use crate::data::Outcome;
use crate::edges::{EdgeId, sorted};
use crate::engine::Engine;
use crate::rules::{AtMost, Effect, ExistentialsId};
use crate::steps::Abort;
use rdfsfa_clauses::Concept;
use smallvec::SmallVec;
use std::rc::Rc;

/// A ≤ restriction, and the positions of the links that it counts.
pub(crate) struct CountedLinks {
    pub(crate) limit: AtMost,
    pub(crate) links: SmallVec<[usize; 2]>,
}

impl Engine<'_> {
    /// Brings the links of a context in line with its label. It runs only when every label is closed, and a step that
    /// changes something ends it and asks for another.
    pub(crate) fn update_links(&mut self, id: ContextId) -> Result<(), Abort> {
        if self.contexts[id].is_clashed {
            return Ok(());
        }
        self.counter.tick(self.contexts[id].links.len() + self.contexts[id].deferred.len())?;
        if let Some(outcome) = self.data_outcome(id) {
            let known = self.contexts[id].label.len();
            outcome.entailed.iter().for_each(|&concept| self.derive(id, concept));
            if self.contexts[id].label.len() > known {
                self.mark_dirty(id);
                return Ok(());
            }
        }
        let counted_links = self.counted_links(id);
        if self.merge_successors(id, &counted_links) || self.merge_into_predecessor(id) || self.apply_nominals(id) {
            self.mark_dirty(id);
            return Ok(());
        }
        self.record_merges(id, &counted_links);
        self.refine(id)
    }

    /// `None` if the context has no data restriction of its own.
    pub(crate) fn data_outcome(&mut self, id: ContextId) -> Option<Rc<Outcome>> {
        let ids: Vec<_> = self.contexts[id].deferred.iter().filter_map(Effect::as_data).collect();
        let (outcome, steps) = (!ids.is_empty()).then(|| self.data.outcome(ids))?;
        self.counter.count(steps);
        Some(outcome)
    }

    /// The ≤ restrictions that count at least one link.
    pub(crate) fn counted_links(&mut self, id: ContextId) -> Vec<CountedLinks> {
        let context = &self.contexts[id];
        let limits = sorted(context.limits().collect());
        let mut hits = Vec::new();
        for (index, link) in context.live_links() {
            let (edge, target) = (&self.rules.edges[link.edge], &self.contexts[link.target]);
            hits.extend(edge.limits.iter().filter(|limit| target.has(limit.filler)).map(|&limit| (limit, index)));
            if limits.is_empty() {
                continue;
            }
            self.counter.count(target.deferred.len());
            for filler in target.counted() {
                let rest = &limits[limits.partition_point(|limit| limit.filler < filler)..];
                let same = rest.iter().take_while(|limit| limit.filler == filler);
                hits.extend(same.filter(|limit| edge.has(limit.role)).map(|&limit| (limit, index)));
            }
        }
        self.counter.count(hits.len());
        let hits = sorted(hits);
        let runs = hits.chunk_by(|first, second| first.0 == second.0);
        runs.map(|run| CountedLinks { limit: run[0].0, links: run.iter().map(|hit| hit.1).collect() }).collect()
    }

    /// Whether the ≤ restriction counts the element itself.
    pub(crate) fn counts_itself(&self, id: ContextId, limit: AtMost) -> bool {
        self.rules.edges[self.contexts[id].loops].has(limit.role) && self.contexts[id].has(limit.filler)
    }

    /// Whether the link alone serves each of its existentials. Only a guess makes links share one.
    pub(crate) fn is_whole(&self, link: Link) -> bool {
        self.rules.existentials_of(link.serves).iter().all(|existential| existential.count == link.count)
    }

    /// M ⊑ ≤n R.B and M ⊑ ≥m R.B with m > n give M ⊑ ⊥. With n = 1, all that is counted is one element.
    fn merge_successors(&mut self, id: ContextId, counted_links: &[CountedLinks]) -> bool {
        let mut has_changed = false;
        for CountedLinks { limit, links } in counted_links {
            let all = &self.contexts[id].links;
            if links.iter().any(|&index| all[index].count > limit.count) {
                self.derive(id, Concept::NOTHING);
                return true;
            }
            if limit.count > 1 || links.iter().any(|&index| all[index].count == 0) {
                continue;
            }
            if self.counts_itself(id, *limit) {
                links.iter().for_each(|&index| self.merge_into_self(id, index));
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
        let served: Vec<_> = links.iter().flat_map(|link| self.rules.existentials_of(link.serves)).copied().collect();
        let distinct = sorted(served.clone());
        if distinct.len() < served.len() {
            // The successors of one existential have to stay apart.
            self.derive(id, Concept::NOTHING);
        }
        self.contexts.bytes += 12 * distinct.len();
        let serves = ExistentialsId(self.rules.existentials.len() as u32);
        self.rules.existentials.push(distinct.into());
        let edge = links.iter().fold(links[0].edge, |edge, link| self.rules.edges.union(edge, link.edge));
        let richest = links.iter().map(|link| link.target).max_by_key(|&target| self.contexts[target].label.len());
        indexes.iter().for_each(|&index| self.contexts[id].links[index].count -= count);
        self.add_link(id, Link { edge, target: richest.unwrap_or(links[0].target), serves, count, taken: 0 });
        self.mark_dirty(id);
    }

    /// Makes the element its own successor.
    fn merge_into_self(&mut self, id: ContextId, index: usize) {
        let link = self.contexts[id].links[index];
        self.contexts[id].links[index].count = 0;
        self.contexts[id].is_incomplete |= !self.is_whole(link);
        if link.count > 1 {
            self.derive(id, Concept::NOTHING);
        }
        self.serve(id, link.serves);
        self.add_loop(id, link.edge);
    }

    /// Gives a context the fillers of some existentials.
    fn serve(&mut self, id: ContextId, serves: ExistentialsId) {
        for index in 0..self.rules.existentials_of(serves).len() {
            self.derive(id, self.rules.existentials_of(serves)[index].filler);
        }
    }

    /// M →R N, N ⊑ ≤1 R⁻.B, M ⊑ B, and N ⊑ ∃S.C for a successor that the ≤ restriction counts too, give M ⊑ C and M →S⁻
    /// N.
    fn merge_into_predecessor(&mut self, id: ContextId) -> bool {
        let (known, mut has_changed) = (self.contexts[id].label.len(), false);
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            let backward =
                self.contexts.backward_links[link.target.index()].iter().find(|backward| backward.edge == link.edge);
            let Some(backward) = backward.filter(|backward| link.count > 0 && !backward.merges.is_empty()) else {
                continue;
            };
            let (mut joined, mut is_itself) = (link.edge, false);
            for merge in backward.merges.clone() {
                match merge {
                    PredecessorMerge::Successor { counted, edge, serves } if self.contexts[id].has(counted) => {
                        self.serve(id, serves);
                        joined = self.rules.edges.union(joined, self.rules.edges[edge].inverse);
                    }
                    PredecessorMerge::Itself { counted } if self.contexts[id].has(counted) => is_itself = true,
                    _ => {}
                }
            }
            if is_itself {
                self.merge_into_self(id, index);
            } else if joined != link.edge {
                self.contexts[id].links[index].edge = joined;
                self.attach(id, index);
            }
            has_changed |= is_itself || joined != link.edge;
        }
        has_changed || self.contexts[id].label.len() > known
    }

    /// Tells the predecessors over each edge which neighbours they would have to be.
    fn record_merges(&mut self, id: ContextId, counted_links: &[CountedLinks]) {
        let loops = &self.rules.edges[self.contexts[id].loops];
        let on_loops = loops.limits.iter().copied().chain(self.contexts[id].limits());
        let on_loops = on_loops.filter(|&limit| limit.count == 1 && self.counts_itself(id, limit));
        let mut all: Vec<_> =
            on_loops.map(|limit| (limit.role, PredecessorMerge::Itself { counted: limit.filler })).collect();
        let mut is_shared = false;
        for counted in counted_links.iter().filter(|counted| counted.limit.count == 1) {
            let link = self.contexts[id].links[counted.links[0]];
            is_shared |= !self.is_whole(link) && !self.contexts.backward_links[id.index()].is_empty();
            let merge =
                PredecessorMerge::Successor { counted: counted.limit.filler, edge: link.edge, serves: link.serves };
            all.push((counted.limit.role, merge));
        }
        for position in 0..self.contexts.backward_links[id.index()].len() {
            let backward = &mut self.contexts.backward_links[id.index()][position];
            let back = self.rules.edges.back(backward.edge);
            let merges: Vec<_> = all.iter().filter(|(role, _)| back.has(*role)).map(|entry| entry.1).collect();
            let is_merging = !merges.is_empty();
            if merges != backward.merges {
                backward.merges = merges;
                let sources = backward.sources.clone();
                self.counter.count(sources.len());
                sources.into_iter().for_each(|source| self.mark_dirty(source.context));
            }
            // The predecessor could end up as two successors of one existential.
            self.contexts[id].is_incomplete |= is_shared && is_merging;
        }
    }

    /// M ⊑ ≥2 R.{a} gives M ⊑ ⊥, and an individual's link to itself is a loop. In a model, a link to a nominal leads
    /// to the individual's own context.
    fn apply_nominals(&mut self, id: ContextId) -> bool {
        if self.rules.nominals.is_empty() {
            return false;
        }
        let mut has_changed = false;
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            let Some(nominal) = self.contexts[link.target].nominals().min().filter(|_| link.count > 0) else {
                continue;
            };
            self.contexts[id].is_incomplete |= !self.is_whole(link);
            if link.count > 1 {
                self.derive(id, Concept::NOTHING);
            } else if link.target == id && self.contexts[id].is_root {
                self.merge_into_self(id, index);
            } else if self.is_guessing && self.root(nominal.root) != link.target {
                self.contexts[id].links[index].target = self.root(nominal.root);
                self.attach(id, index);
            } else {
                continue;
            }
            has_changed = true;
        }
        has_changed
    }

    /// What every successor over the edge is, whichever existential it serves.
    pub(crate) fn universal_fillers(&self, id: ContextId, edge: EdgeId) -> Vec<Concept> {
        let edge = &self.rules.edges[edge];
        let fillers = self.contexts[id].universals().filter(|&(role, _)| edge.has(role)).map(|(_, filler)| filler);
        fillers.chain(edge.ranges.iter().copied()).collect()
    }

    /// M →R N and M ⊑ ∀R.B give M →R N ⊓ B, unless N ⊑ B already.
    fn refine(&mut self, id: ContextId) -> Result<(), Abort> {
        let mut demands = Map::default();
        for index in 0..self.contexts[id].links.len() {
            let link = self.contexts[id].links[index];
            if link.count == 0 {
                continue;
            }
            let demanded = demands.entry(link.edge).or_insert_with(|| {
                self.counter.count(self.contexts[id].deferred.len());
                self.universal_fillers(id, link.edge)
            });
            self.counter.tick(demanded.len())?;
            let target = &self.contexts[link.target];
            let fillers = self.rules.existentials_of(link.serves).iter().map(|existential| existential.filler);
            let mut core: Core = fillers.chain(demanded.iter().copied()).filter(|&b| !target.has(b)).collect();
            if core.is_empty() {
                continue;
            }
            if !target.is_root {
                core.extend(target.core.iter().copied().filter(|&concept| concept != Concept::THING));
            } else if self.is_guessing || self.contexts[id].is_root {
                self.propagate_to_individual(id, link.target, &core);
                continue;
            } else {
                core.extend(target.nominals().map(|nominal| nominal.name));
            }
            core.sort_unstable();
            core.dedup();
            if self.is_short_of_memory() && self.contexts.find(&core).is_none() {
                self.contexts[id].is_incomplete = true;
                continue;
            }
            // The new target is updated first, as it is queued last.
            self.mark_dirty(id);
            self.contexts[id].links[index].target = self.context(&core);
            self.attach(id, index);
        }
        Ok(())
    }

    fn is_short_of_memory(&self) -> bool {
        self.contexts.compound_count() >= self.memory.compound_contexts || self.bytes() > self.memory.bytes / 2
    }
}
