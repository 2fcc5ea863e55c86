//! Which individuals a tableau gets, and how their number grows.

use super::Setting;
use super::certain::CertainLabels;
use crate::Set;
use crate::cache::{Cache, Entry, Id, LowerBound, Relation};
use crate::tableau::{Contradiction, Demands, Participant, Tableau};
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use std::collections::VecDeque;
use std::sync::Arc;

/// After this many rounds a batch doubles in each, or a long chain of consequences would take one for each link.
const PATIENT_ROUNDS: u32 = 4;
/// A connected part is kept in one batch up to this many times the usual size.
const STRETCH: usize = 2;

#[derive(Clone, Default)]
pub(super) struct Batch {
    /// These are reasoned about afresh, with their neighbours in sight.
    expanded: RoaringBitmap,
    /// These are reused if they can be.
    loaded: RoaringBitmap,
    rounds: u32,
    /// Whether its first model is to differ from the cache where it can.
    pub(super) is_contrary: bool,
    /// Whether it has all individuals.
    is_whole: bool,
}

pub(super) enum Failure {
    Contradiction(Contradiction),
    Global,
    TooLarge,
}

impl Batch {
    pub(super) fn expanding(ids: impl IntoIterator<Item = Id>) -> Self {
        Self { expanded: ids.into_iter().collect(), ..Self::default() }
    }

    pub(super) fn whole(cache: &Cache) -> Self {
        Self { is_whole: true, ..Self::expanding(cache.individuals()) }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(super) fn expand(&mut self, id: Id) {
        self.expanded.insert(id);
    }

    pub(super) fn load(&mut self, id: Id) {
        self.loaded.insert(id);
    }

    pub(super) fn widen(&mut self, cache: &Cache, Demands { load, expand, .. }: Demands) {
        self.rounds += 1;
        let room = if self.rounds > PATIENT_ROUNDS { self.loaded.len() + self.expanded.len() } else { 0 };
        self.expanded.extend(&expand);
        self.loaded.extend(&load);
        let (mut pending, most) = (VecDeque::from(load), self.loaded.len() + room);
        while let Some(id) = pending.pop_front().filter(|_| self.loaded.len() < most) {
            pending.extend(
                neighbours(cache, id).filter(|&other| cache.entry(other).is_some() && self.loaded.insert(other)),
            );
        }
    }

    /// A model that fits the cache, for which the batch grows to `most` participants at most.
    pub(super) fn model(
        &mut self,
        cache: &Arc<Cache>,
        certain: &CertainLabels,
        Setting { lower, budget }: Setting<'_>,
        most: usize,
    ) -> Result<Result<Tableau, Failure>, Undecided> {
        loop {
            let participants = self.participants(cache, certain, lower);
            if participants.len() > most && self.rounds > 0 {
                return Ok(Err(Failure::TooLarge));
            }
            let mut model =
                match Tableau::of_batch(cache, &participants, self.is_contrary && self.rounds == 0, lower, budget)? {
                    Ok(model) => model,
                    Err(contradiction) => return Ok(Err(Failure::Contradiction(contradiction))),
                };
            let demands = model.take_demands();
            if demands.is_empty() || self.is_whole {
                return Ok(Ok(model));
            } else if demands.is_global {
                return Ok(Err(Failure::Global));
            }
            self.expanded.extend(model.not_reused());
            self.widen(cache, demands);
            model.recycle();
        }
    }

    /// The nominals come first, and then the representatives, so that those stay in a merge.
    fn participants(&self, cache: &Cache, certain: &CertainLabels, lower: &dyn LowerBound) -> Vec<Participant> {
        let nominals: Vec<_> = cache.terminology.nominals.iter().map(|nominal| nominal.term().0).collect();
        let mut closure =
            Closure { cache, lower, loaded: RoaringBitmap::new(), expanded: RoaringBitmap::new(), pending: Vec::new() };
        closure.pending.extend(nominals.iter().copied().chain(&self.loaded).map(|id| (id, false)));
        closure.pending.extend(self.expanded.iter().map(|id| (id, true)));
        closure.run();
        let Closure { mut loaded, expanded, .. } = closure;
        nominals.iter().for_each(|&id| _ = loaded.remove(id));
        let mut others: Vec<_> = loaded.into_iter().collect();
        others.sort_by_cached_key(|&id| {
            (expanded.contains(id), matches!(cache.entry(id), Some(Entry::Merged(_))), !cache.is_hub(id))
        });
        let participant =
            |id| Participant { id, is_expanded: expanded.contains(id), certain: certain.get(cache, id, lower) };
        nominals.into_iter().chain(others).map(participant).collect()
    }
}

/// The nominals and the hubs come first, and the others in connected parts, breadth first.
pub(super) fn partition(cache: &Cache, individuals: &RoaringBitmap, size: usize) -> Vec<Vec<Id>> {
    let mut left: Set<_> = individuals.iter().collect();
    let nominals = cache.terminology.nominals.iter().map(|nominal| nominal.term().0);
    let mut batches = vec![nominals.filter(|id| left.remove(id)).collect()];
    let hubs: Vec<_> = individuals.iter().filter(|&id| cache.is_hub(id) && left.remove(&id)).collect();
    batches.extend(hubs.chunks(size).map(<[Id]>::to_vec));
    let mut batch = Vec::new();
    for start in individuals {
        let mut next = batch.len();
        batch.extend(left.remove(&start).then_some(start));
        while let Some(&id) = batch.get(next).filter(|_| batch.len() < STRETCH * size) {
            batch.extend(neighbours(cache, id).filter(|other| left.remove(other)));
            next += 1;
        }
        if batch.len() >= size {
            batches.push(std::mem::take(&mut batch));
        }
    }
    batches.push(batch);
    batches.retain(|batch| !batch.is_empty());
    batches
}

/// The neighbours that can matter to an individual, but for the many of a hub.
pub(super) fn neighbours(cache: &Cache, id: Id) -> impl Iterator<Item = Id> {
    let matters = |relation| match relation {
        Relation::Link(role) => cache.terminology.matters(role),
        Relation::Same | Relation::Alias => true,
        Relation::Tie(_) | Relation::Value(_) | Relation::Concept | Relation::Group => false,
    };
    cache
        .runs(id)
        .filter(move |&(relation, run)| matters(relation) && !cache.dependents.is_long(run))
        .flat_map(|run| run.1.iter())
}

/// Adds to a batch all that its individuals cannot do without.
struct Closure<'a> {
    cache: &'a Cache,
    lower: &'a dyn LowerBound,
    loaded: RoaringBitmap,
    expanded: RoaringBitmap,
    /// Each with whether to expand it.
    pending: Vec<(Id, bool)>,
}

impl Closure<'_> {
    fn run(&mut self) {
        while let Some((id, is_expanded)) = self.pending.pop() {
            if self.loaded.insert(id) {
                self.load(id);
            }
            if is_expanded && self.expanded.insert(id) {
                self.expand(id);
            }
        }
    }

    fn load(&mut self, id: Id) {
        let cache = self.cache;
        match cache.entry(id) {
            None => self.pending.push((id, true)),
            Some(Entry::Merged(representative)) => self.pending.push((*representative, false)),
            Some(Entry::Representative(element)) => {
                let merged = cache.merged_into(id).filter(|&run| !cache.dependents.is_long(run));
                let witnesses = element.needs.iter().filter(|need| need.apart.is_some()).map(|need| need.to);
                let witnesses = witnesses.filter(|&to| matches!(cache.entry(to), Some(Entry::Merged(_))));
                self.pending
                    .extend(merged.into_iter().flat_map(|run| run.iter()).chain(witnesses).map(|id| (id, false)));
            }
        }
        if !cache.terminology.key_columns.is_empty() {
            self.load_keys(id);
        }
    }

    /// Those that share a value of a key are expanded together, with all their other values in sight.
    fn load_keys(&mut self, id: Id) {
        let (cache, mut is_shared) = (self.cache, false);
        let is_column = |relation| matches!(relation, Relation::Value(role) if cache.terminology.is_key_column(role));
        for term in cache.abox.assertions.runs(id).filter(|run| is_column(run.0)).flat_map(|run| run.1.iter()) {
            let Some(literal) = cache.abox.literal(term, self.lower) else { continue };
            if let Some(Entry::Merged(representative)) = cache.entry(id) {
                self.pending.extend([(id, true), (*representative, true)]);
            }
            let mut holders = cache.abox.key_holders(&literal.value).filter(|&other| other != id).peekable();
            is_shared |= holders.peek().is_some();
            // The first to be loaded brings all the others.
            if holders.peek().is_some_and(|&other| !self.loaded.contains(other)) {
                self.pending.extend(holders.map(|other| (other, true)));
            }
        }
        if is_shared {
            let rules = &cache.terminology.rules;
            let columns = || rules.keys.iter().flat_map(|key| &key.roles);
            let is_column = |relation| matches!(relation, Relation::Link(role) if columns().any(|&column| rules.roles.is_sub(role, column)));
            self.pending.extend(
                cache.runs(id).filter(|run| is_column(run.0)).flat_map(|run| run.1.iter()).map(|id| (id, false)),
            );
            self.pending.push((id, true));
        }
    }

    fn expand(&mut self, id: Id) {
        let cache = self.cache;
        self.pending
            .extend(neighbours(cache, id).filter(|&other| cache.entry(other).is_some()).map(|other| (other, false)));
        // A neighbour that has no room to count more will probably have to count again.
        for (_, element) in neighbours(cache, id).filter_map(|other| cache.element(other)) {
            let is_full = |&(rule, other): &(u32, Id)| {
                let bound = cache.terminology.rules.at_most[rule as usize].count;
                other == id && bound > 1 && element.room(rule, bound) == 0
            };
            if element.counted.len() <= cache.terminology.optimisations().hub_degree
                && element.counted.iter().any(is_full)
            {
                self.pending.extend(element.counted.iter().map(|counted| (counted.1, false)));
            }
        }
        // Those that a hub counts would otherwise disturb it one batch after another.
        if cache.entry(id).is_none() {
            let is_counted = |relation| matches!(relation, Relation::Link(role) if cache.terminology.is_counted(role));
            let runs = cache.runs(id).filter(|&(relation, run)| is_counted(relation) && cache.dependents.is_long(run));
            self.pending.extend(runs.flat_map(|run| run.1.iter()).map(|other| (other, false)));
        }
    }
}
