//! The facts, and how a batch of them is added.

use crate::equality::Equality;
use crate::relation::{Pair, Relation, Run};
use crate::{Binary, Fact, Id, RuleId, Unary};
use foldhash::HashMap;
use rayon::prelude::*;
use roaring::RoaringBitmap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Below this many facts, threads cost more than they save.
pub(crate) const WORTH_THREADS: usize = 1 << 13;

/// Facts waiting to be added.
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) unary: HashMap<Unary, RoaringBitmap>,
    pub(crate) binary: HashMap<Binary, Vec<Pair>>,
    pub(crate) equal: Vec<(Id, Id)>,
}

impl Input {
    #[inline]
    pub fn push(&mut self, fact: Fact) {
        match fact {
            Fact::Unary(predicate, id) => _ = self.unary.entry(predicate).or_default().insert(id),
            Fact::Binary(predicate, a, b) => self.binary.entry(predicate).or_default().push(Pair::new(a, b)),
            Fact::Equal(a, b) => self.equal.push((a, b)),
        }
    }

    pub fn push_members(&mut self, predicate: Unary, members: RoaringBitmap) {
        *self.unary.entry(predicate).or_default() |= members;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.unary.is_empty() && self.binary.is_empty() && self.equal.is_empty()
    }
}

/// A match of a rule whose head is a contradiction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contradiction {
    pub rule: RuleId,
    /// The value of each variable.
    pub ids: Vec<Id>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Members {
    pub(crate) all: RoaringBitmap,
    /// What each round added.
    pub(crate) history: Vec<(u32, RoaringBitmap)>,
}

/// What one round added.
#[derive(Default)]
pub(crate) struct Delta {
    pub(crate) unary: HashMap<Unary, RoaringBitmap>,
    pub(crate) binary: HashMap<Binary, Arc<Run>>,
    pub(crate) size: usize,
}

/// A set of facts. Facts about an id that another has come to represent stay, as they are still true.
#[derive(Clone, Debug, Default)]
pub struct Database {
    unary: Vec<Arc<Members>>,
    binary: Vec<Relation>,
    pub(crate) equality: Equality,
    /// For each fact that is a copy made for a representative: the original.
    pub(crate) copies: HashMap<Fact, Fact>,
    pub(crate) contradictions: BTreeMap<(RuleId, Id), Contradiction>,
    /// The number of rounds so far, and those of them that added input.
    pub(crate) round: u32,
    pub(crate) input_rounds: Vec<u32>,
    pub(crate) size: usize,
}

impl Database {
    pub(crate) fn unary(&self, predicate: Unary) -> Option<&Members> {
        self.unary.get(predicate.0 as usize).map(|members| &**members)
    }

    pub(crate) fn binary(&self, predicate: Binary) -> Option<&Relation> {
        self.binary.get(predicate.0 as usize)
    }

    /// The number of facts stored.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn contradictions(&self) -> impl Iterator<Item = &Contradiction> {
        self.contradictions.values()
    }

    #[inline]
    pub fn representative(&self, id: Id) -> Id {
        self.equality.representative(id)
    }

    /// The ids that are equal to this one, itself included.
    #[inline]
    pub fn equals(&self, id: Id) -> impl Iterator<Item = Id> + Clone + '_ {
        let representative = self.representative(id);
        std::iter::once(representative).chain(self.equality.others(representative).iter().copied())
    }

    /// The ids that are equal to another.
    pub fn merged(&self) -> RoaringBitmap {
        self.equality.replaced.iter().flat_map(|id| [id, self.representative(id)]).collect()
    }

    pub fn contains(&self, fact: Fact) -> bool {
        match fact {
            Fact::Unary(predicate, id) => {
                self.unary(predicate).is_some_and(|members| members.all.contains(self.representative(id)))
            }
            Fact::Binary(predicate, a, b) => self
                .binary(predicate)
                .is_some_and(|pairs| pairs.contains(Pair::new(self.representative(a), self.representative(b)))),
            Fact::Equal(a, b) => self.representative(a) == self.representative(b),
        }
    }

    pub fn members(&self, predicate: Unary) -> RoaringBitmap {
        let mut members = self.unary(predicate).map(|members| members.all.clone()).unwrap_or_default();
        if !self.equality.merges.is_empty() {
            let others: Vec<_> = members.iter().flat_map(|id| self.equality.others(id)).collect();
            members.extend(others);
        }
        members
    }

    /// Each pair once.
    pub fn pairs(&self, predicate: Binary) -> impl Iterator<Item = (Id, Id)> + '_ {
        self.expanded(self.binary(predicate).into_iter().flat_map(Relation::iter))
    }

    /// The pairs that `earlier`, which this database grew from, lacks.
    pub fn pairs_beyond<'a>(&'a self, earlier: &'a Self, predicate: Binary) -> impl Iterator<Item = (Id, Id)> + 'a {
        // A new equality makes new pairs out of old ones.
        let since = if self.equality.merges.len() == earlier.equality.merges.len() { earlier.round } else { 0 };
        let rounds = self.binary(predicate).into_iter().flat_map(|pairs| &pairs.history);
        let stored = rounds.filter(move |(round, _)| *round > since).flat_map(|(_, run)| run.pairs.iter().copied());
        self.expanded(stored).filter(move |&(a, b)| !earlier.contains(Fact::Binary(predicate, a, b)))
    }

    fn expanded(&self, stored: impl Iterator<Item = Pair>) -> impl Iterator<Item = (Id, Id)> {
        stored
            .filter(|pair| !self.equality.is_replaced(pair.first()) && !self.equality.is_replaced(pair.second()))
            .flat_map(move |pair| {
                self.equals(pair.first()).flat_map(move |a| self.equals(pair.second()).map(move |b| (a, b)))
            })
    }

    /// How many pairs are stored, which without equalities is how many there are.
    pub fn pair_count(&self, predicate: Binary) -> usize {
        self.binary(predicate).map_or(0, Relation::len)
    }

    /// Each id that `id` is linked to, or if `backward` linked from, once.
    pub fn neighbours(&self, predicate: Binary, id: Id, backward: bool) -> impl Iterator<Item = Id> + '_ {
        let id = self.representative(id);
        let stored = self.binary(predicate).into_iter().flat_map(move |pairs| pairs.neighbours(id, backward));
        stored.filter(|&other| !self.equality.is_replaced(other)).flat_map(|other| self.equals(other))
    }

    /// Adds the facts as one round. Returns what was new, and the copies that equalities call for.
    pub(crate) fn add(&mut self, mut input: Input) -> (Delta, Input) {
        self.round += 1;
        let (round, mut delta) = (self.round, Delta::default());
        for (predicate, mut new) in input.unary {
            if let Some(members) = self.unary(predicate) {
                new -= &members.all;
            }
            if !new.is_empty() {
                let members = Arc::make_mut(slot(&mut self.unary, predicate.0));
                members.all |= &new;
                members.history.push((round, new.clone()));
                delta.size += new.len() as usize;
                delta.unary.insert(predicate, new);
            }
        }
        let is_large = input.binary.values().map(Vec::len).sum::<usize>() > WORTH_THREADS;
        let take =
            |(predicate, pairs): (Binary, _)| (predicate, std::mem::take(slot(&mut self.binary, predicate.0)), pairs);
        let batches: Vec<_> = input.binary.into_iter().map(take).collect();
        let insert = |(predicate, mut relation, pairs): (Binary, Relation, _)| {
            (predicate, relation.insert(pairs, round), relation)
        };
        let inserted: Vec<_> = if is_large {
            batches.into_par_iter().map(insert).collect()
        } else {
            batches.into_iter().map(insert).collect()
        };
        for (predicate, new, relation) in inserted {
            self.binary[predicate.0 as usize] = relation;
            delta.size += new.as_ref().map_or(0, |run| run.pairs.len());
            delta.binary.extend(new.map(|run| (predicate, run)));
        }
        self.size += delta.size;
        input.equal.sort_unstable();
        let losers = input.equal.into_iter().filter_map(|(a, b)| self.equality.merge(a, b, round)).collect();
        let copies = self.copies_for_representatives(&losers, &delta);
        (delta, copies)
    }

    /// Copies of all facts about the `losers`, and of new facts about ids replaced earlier.
    fn copies_for_representatives(&mut self, losers: &RoaringBitmap, delta: &Delta) -> Input {
        let mut input = Input::default();
        if self.equality.merges.is_empty() {
            return input;
        }
        let mut originals = Vec::new();
        if !losers.is_empty() {
            for (predicate, members) in (0..).map(Unary).zip(&self.unary) {
                originals.extend((&members.all & losers).iter().map(|id| Fact::Unary(predicate, id)));
            }
            for (predicate, pairs) in (0..).map(Binary).zip(&self.binary) {
                if pairs.len() <= 8 * losers.len() as usize {
                    let touched =
                        pairs.iter().filter(|pair| losers.contains(pair.first()) || losers.contains(pair.second()));
                    originals.extend(touched.map(|pair| Fact::Binary(predicate, pair.first(), pair.second())));
                    continue;
                }
                for id in losers {
                    originals.extend(pairs.neighbours(id, false).map(|other| Fact::Binary(predicate, id, other)));
                    originals.extend(pairs.neighbours(id, true).map(|other| Fact::Binary(predicate, other, id)));
                }
            }
        }
        for (&predicate, new) in &delta.unary {
            originals.extend((new & &self.equality.replaced).iter().map(|id| Fact::Unary(predicate, id)));
        }
        for (&predicate, new) in &delta.binary {
            let stale = new
                .pairs
                .iter()
                .filter(|pair| self.equality.is_replaced(pair.first()) || self.equality.is_replaced(pair.second()));
            originals.extend(stale.map(|pair| Fact::Binary(predicate, pair.first(), pair.second())));
        }
        for original in originals {
            if !self.contains(original) {
                let copy = self.represented(original);
                self.copies.entry(copy).or_insert(original);
                input.push(copy);
            }
        }
        input
    }

    pub(crate) fn represented(&self, fact: Fact) -> Fact {
        match fact {
            Fact::Unary(predicate, id) => Fact::Unary(predicate, self.representative(id)),
            Fact::Binary(predicate, a, b) => Fact::Binary(predicate, self.representative(a), self.representative(b)),
            Fact::Equal(..) => fact,
        }
    }
}

fn slot<T: Default>(slots: &mut Vec<T>, index: u32) -> &mut T {
    if slots.len() <= index as usize {
        slots.resize_with(index as usize + 1, T::default);
    }
    &mut slots[index as usize]
}
