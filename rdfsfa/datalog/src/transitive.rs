//! Transitive closure as a module, after Hu, Motik and Horrocks, "Modular Materialisation of Datalog Programs" (2019).
//!
//! It runs when the other rules have nothing to add, so it gets its steps in few batches. Among representatives, the
//! closure is transitive at every round. Strongly connected components share what they reach (Purdom, "A Transitive
//! Closure Algorithm", 1970), which makes the closure of symmetric steps one of connected components.

use crate::paths::PathSearch;
use crate::program::{Predicate, TransitiveClosure};
use crate::relation::Pair;
use crate::{Batch, Binary, Database, Evaluation, Fact, Id};
use foldhash::HashSet;
use petgraph::graph::DiGraph;
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use std::cmp::Reverse;

/// To save one pair from being deleted and derived again, it is worth looking at so many steps.
const STEPS_PER_PAIR: usize = 16;

impl Evaluation<'_> {
    /// The representatives that the relation links the ids to, sorted.
    pub(crate) fn image(&self, database: &Database, relation: Binary, backward: bool, ids: &[Id]) -> Vec<Id> {
        let neighbours = |id| database.current_neighbours(relation, id, backward);
        if ids.len() == 1 || self.program.closure_giving(Predicate::Binary(relation)).is_none() {
            let mut image: Vec<_> = ids.iter().flat_map(|&id| neighbours(id)).collect();
            image.sort_unstable();
            image.dedup();
            return image;
        }
        // An id that another reaches adds nothing, and has no more neighbours than that one.
        let (mut ids, mut image) = (ids.to_vec(), RoaringBitmap::new());
        ids.sort_by_cached_key(|&id| Reverse(database.stored.degree(relation, id, backward)));
        for id in ids {
            if !image.contains(id) {
                image.extend(neighbours(id));
            }
        }
        image.iter().collect()
    }

    /// The pairs that new steps add to a closure, and some that it has.
    pub(crate) fn close_over(
        &self,
        database: &Database,
        whole: Binary,
        steps: Vec<Pair>,
    ) -> Result<Vec<Pair>, Undecided> {
        let links = self.first_links(database, whole, steps)?;
        let mut ids: Vec<_> = links.iter().flat_map(|link| [link.first(), link.second()]).collect();
        ids.sort_unstable();
        ids.dedup();
        let node = |id| ids.partition_point(|&other| other < id) as u32;
        let graph =
            DiGraph::<(), ()>::from_edges(links.into_iter().map(|link| (node(link.first()), node(link.second()))));

        // What each component reaches over a new step. Those that it leads to come before it.
        let (mut gains, mut component_of) = (Vec::<RoaringBitmap>::new(), vec![0; ids.len()]);
        let (mut count, none) = (0, RoaringBitmap::new());
        for component in petgraph::algo::kosaraju_scc(&graph) {
            component.iter().for_each(|member| component_of[member.index()] = gains.len());
            let beyond = |next: usize| gains.get(component_of[next]).unwrap_or(&none);
            let mut nexts: Vec<_> =
                component.iter().flat_map(|&member| graph.neighbors(member)).map(|next| next.index()).collect();
            // The largest first, so that most others are found to be reached, and the component's own members last.
            nexts.sort_by_cached_key(|&next| {
                let size = beyond(next).len() as usize + database.stored.degree(whole, ids[next], false);
                (component_of[next] == gains.len(), Reverse(size))
            });
            let mut gain = RoaringBitmap::new();
            for next in nexts {
                if gain.insert(ids[next]) {
                    gain.extend(database.current_neighbours(whole, ids[next], false));
                    gain |= beyond(next);
                }
            }
            count += component.len() * gain.len() as usize;
            self.check(count)?;
            gains.push(gain);
        }
        let mut pairs = Vec::with_capacity(count);
        for (&from, component) in ids.iter().zip(component_of) {
            gains[component].iter().for_each(|to| pairs.push(Pair::new(from, to)));
        }
        Ok(pairs)
    }

    /// The pairs that the closure lacks, and that a path gives whose last step is its only new one.
    fn first_links(&self, database: &Database, whole: Binary, mut steps: Vec<Pair>) -> Result<Vec<Pair>, Undecided> {
        let lacks = |from, to| !database.stored.contains(Fact::Binary(whole, from, to));
        steps.retain(|step| {
            let (from, to) = step.ids();
            database.is_current(Fact::Binary(whole, from, to)) && lacks(from, to)
        });
        if database.pair_count(whole) == 0 {
            return Ok(steps);
        }
        steps.sort_unstable_by_key(|step| step.second());
        let mut links = Vec::new();
        for into in steps.chunk_by(|a, b| a.second() == b.second()) {
            let (starts, to) = (Vec::from_iter(into.iter().map(|step| step.first())), into[0].second());
            let earlier = self.image(database, whole, true, &starts).into_iter().filter(|&from| lacks(from, to));
            links.extend(earlier.map(|from| Pair::new(from, to)));
            self.check(links.len())?;
        }
        links.append(&mut steps);
        Ok(links)
    }
}

/// The pairs of a closure that may have needed a step: each of `from` with each of `to`.
#[derive(Default)]
pub(crate) struct Cut {
    pub(crate) from: Vec<Id>,
    pub(crate) to: Vec<Id>,
    /// How many steps it took to find them.
    pub(crate) effort: usize,
}

impl TransitiveClosure {
    /// What the loss of the step from u to v may take. Over steps that `stays` vouches for, an id that reaches v keeps all
    /// its pairs, and so does one that u reaches. So a component that stays connected loses none.
    pub(crate) fn cut(self, database: &Database, (u, v): (Id, Id), mut stays: impl FnMut(Fact) -> bool) -> Cut {
        let size = |id, backward| 1 + database.stored.degree(self.whole, id, backward);
        let most = STEPS_PER_PAIR.saturating_mul(size(u, true)).saturating_mul(size(v, false));
        let mut search = PathSearch::new(database, self.steps, (u, v), most);
        if search.path(&mut stays).is_some() {
            return Cut { effort: most - search.left, ..Cut::default() };
        }
        search.exhaust(stays);
        let cut_off = |end, backward| {
            let others = database.current_neighbours(self.whole, end, backward).filter(|&id| id != end);
            others.chain([end]).filter(|&id| !search.has_reached(id, backward)).collect()
        };
        Cut { from: cut_off(u, true), to: cut_off(v, false), effort: most - search.left }
    }

    /// Given a pair that is put back, puts back those among `missing` that steps in front of it give.
    pub(crate) fn rederive(
        self,
        database: &Database,
        (from, to): (Id, Id),
        missing: &mut HashSet<Fact>,
        batch: &mut Batch,
    ) {
        let mut pending = vec![from];
        while let Some(id) = pending.pop() {
            for earlier in database.current_neighbours(self.steps, id, true) {
                if let Some(fact) = missing.take(&Fact::Binary(self.whole, earlier, to)) {
                    batch.push(fact);
                    pending.push(earlier);
                }
            }
        }
    }
}
