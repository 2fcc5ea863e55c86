//! Gives each individual an entry, or a new one. Batches are worked on side by side, and one whose surroundings have
//! changed meanwhile is done again. Which batches there are does not depend on the number of threads.

use super::batch::{Batch, Failure, partition};
use super::certain::CertainLabels;
use super::{BatchReasoner, Completion, Setting};
use crate::Map;
use crate::cache::{Cache, Entry, Id, Interner, Relation};
use rdfsfa_budget::{Undecided, threads};
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;
use std::collections::VecDeque;
use std::sync::Arc;

/// The most batches that are worked on against one state of the cache.
const WIDEST_WAVE: usize = 64;
/// Waves narrow if more than one batch in so many has to be done again.
const WASTE: usize = 6;

/// The individuals to expand, some with others that they have a new assertion with.
pub(super) struct Pending {
    individuals: RoaringBitmap,
    partners: Map<Id, Vec<Id>>,
}

impl Pending {
    pub(super) fn of(individuals: RoaringBitmap) -> Self {
        Self { individuals, partners: Map::default() }
    }

    pub(super) fn expand(&mut self, id: Id, partner: Option<Id>) {
        self.individuals.insert(id);
        self.partners.entry(id).or_default().extend(partner);
    }
}

/// The outcome of a batch, and what that rests on.
#[derive(Default)]
struct Solution {
    entries: Vec<(Id, Entry)>,
    loaded: RoaringBitmap,
    not_reused: Vec<Id>,
}

impl Solution {
    fn holds_after(&self, cache: &Cache, changed: &RoaringBitmap) -> bool {
        let is_link =
            |relation| matches!(relation, Relation::Link(_) | Relation::Tie(_) | Relation::Same | Relation::Alias);
        let mut is_touched = !self.loaded.is_disjoint(changed);
        for (_, run) in self.not_reused.iter().flat_map(|&id| cache.runs(id)).filter(|run| is_link(run.0)) {
            run.among(changed, |_| is_touched = true);
        }
        !is_touched
    }
}

pub(super) fn complete(cache: Cache, pending: &Pending, setting: Setting<'_>) -> Result<Completion, Undecided> {
    let certain = CertainLabels::of(&cache.terminology, &pending.individuals, setting.lower);
    // Smaller batches than for tests meet less often.
    let mut rest = VecDeque::from(partition(&cache, &pending.individuals, cache.terminology.batch_size().div_ceil(2)));
    let (mut cache, mut interner, mut width) = (Arc::new(cache), Interner::default(), 1);
    while !rest.is_empty() {
        let wave: Vec<_> = rest.drain(..width.min(rest.len())).collect();
        let solutions = threads::map(wave.iter().collect(), true, |ids| solve(&cache, ids, pending, &certain, setting));
        let (mut changed, mut repeats) = (RoaringBitmap::new(), 0);
        for (ids, solution) in wave.into_iter().zip(solutions) {
            let solution = solution?;
            if solution.as_ref().is_ok_and(|solution| !changed.is_empty() && !solution.holds_after(&cache, &changed)) {
                rest.insert(repeats, ids);
                repeats += 1;
                continue;
            }
            let entries = match solution {
                Ok(solution) => solution.entries,
                Err(Failure::Contradiction(around)) => {
                    return Ok(Completion::Inconsistent(around.0.into_iter().map(TermId).collect()));
                }
                Err(Failure::Global | Failure::TooLarge) => return Ok(Completion::Global),
            };
            let cache = Arc::make_mut(&mut cache);
            for (id, mut entry) in entries {
                interner.share(&mut entry);
                changed.insert(id);
                if let Entry::Merged(representative) = entry
                    && must_differ(cache, id)
                {
                    changed.insert(representative);
                }
                cache.set(id, entry);
            }
        }
        width = if WASTE * repeats > width { (width * 3 / 4).max(2) } else { (width + 1 + width / 4).min(WIDEST_WAVE) };
    }
    Ok(Completion::Consistent(BatchReasoner::of(cache)))
}

fn solve(
    cache: &Arc<Cache>,
    ids: &[Id],
    pending: &Pending,
    certain: &CertainLabels,
    setting: Setting<'_>,
) -> Result<Result<Solution, Failure>, Undecided> {
    let is_due = |id: &Id| cache.entry(*id).is_none() || pending.partners.contains_key(id);
    if !ids.iter().any(is_due) {
        return Ok(Ok(Solution::default()));
    }
    let mut batch = Batch::expanding(ids.iter().copied().filter(is_due));
    ids.iter().filter_map(|id| pending.partners.get(id)).flatten().for_each(|&partner| batch.load(partner));
    Ok(batch.model(cache, certain, setting, usize::MAX)?.and_then(|model| {
        let entries = model.entries().ok_or(Failure::Global)?;
        let solution =
            Solution { entries, loaded: model.participants().collect(), not_reused: model.not_reused().collect() };
        model.recycle();
        Ok(solution)
    }))
}

/// Whether an assertion or an entry says that the individual is not some other one.
fn must_differ(cache: &Cache, id: Id) -> bool {
    let keeps_apart = |holder| {
        cache.element(holder).is_some_and(|own| own.1.needs.iter().any(|need| need.to == id && need.apart.is_some()))
    };
    cache.abox.assertions.run(id, Relation::Group).is_some()
        || cache.dependents.runs(id).any(|run| run.1.iter().any(keeps_apart))
}
