//! Rules S(x₀, xₙ) ← R₁(x₀, x₁), …, Rₙ(xₙ₋₁, xₙ), evaluated a set at a time rather than a match at a time.
//!
//! The variables in between are projected away at each link, and ids that have come to the same set go on together: the
//! factorisation of Olteanu and Závodný, "Size Bounds for Factorised Representations of Query Results" (2015).

use crate::relation::Pair;
use crate::{Atom, Binary, Database, Evaluation, Head, Id, Rule, Variable};
use foldhash::HashMap;
use rdfsfa_budget::Undecided;
use smallvec::SmallVec;

/// A relation, and whether it is read backward.
type Link = (Binary, bool);

pub(crate) struct Chain {
    links: SmallVec<[Link; 4]>,
    pub(crate) head: Binary,
    is_head_inverse: bool,
}

/// Each set of ids, with the origins that lead to just that set.
type Groups = HashMap<Vec<Id>, Vec<Id>>;

impl Chain {
    /// None unless the rule has this shape, with its variables numbered so.
    pub(crate) fn of(rule: &Rule) -> Option<Self> {
        let link = |(at, atom): (usize, &Atom)| match *atom {
            Atom::Binary(relation, x, y) if (x.0, y.0) == (at, at + 1) => Some((relation, false)),
            Atom::Binary(relation, x, y) if (x.0, y.0) == (at + 1, at) => Some((relation, true)),
            _ => None,
        };
        let (Head::Binary(head, from, to), 2..) = (rule.head, rule.body.len()) else { return None };
        let ends = [Variable(0).into(), Variable(rule.body.len()).into()];
        let links = rule.body.iter().enumerate().map(link).collect::<Option<_>>()?;
        ([from, to] == ends || [to, from] == ends).then_some(Self { links, head, is_head_inverse: to == ends[0] })
    }
}

impl Evaluation<'_> {
    /// The head's pairs, each once, from the matches that have one of `seeds` for the link at position `at`.
    pub(crate) fn compose(
        &self,
        database: &Database,
        chain: &Chain,
        at: usize,
        seeds: impl Iterator<Item = (Id, Id)>,
    ) -> Result<Vec<Pair>, Undecided> {
        let (before, after) = (&chain.links[..at], &chain.links[at + 1..]);
        let turned = |&(relation, backward): &Link| (relation, !backward);
        let seeds = seeds.map(|(a, b)| if chain.links[at].1 { (b, a) } else { (a, b) });
        let ends = if before.is_empty() {
            grouped(seeds.map(|(a, b)| Pair::new(a, b)).collect())
        } else {
            // A seed that leads nowhere is not worth following back, perhaps through a hub.
            let leads_on = |id| after.first().is_none_or(|link| database.stored.degree(link.0, id, link.1) > 0);
            let seeds = seeds.filter(|&(_, b)| leads_on(b)).map(|(a, b)| Pair::new(b, a));
            let starts = self.follow(database, grouped(seeds.collect()), before.iter().rev().map(turned))?;
            if after.is_empty() {
                return self.product(starts, !chain.is_head_inverse);
            }
            transposed(starts)
        };
        self.product(self.follow(database, ends, after.iter().copied())?, chain.is_head_inverse)
    }

    fn follow(
        &self,
        database: &Database,
        mut groups: Groups,
        links: impl Iterator<Item = Link>,
    ) -> Result<Groups, Undecided> {
        for (relation, backward) in links {
            let mut held = 0;
            for (ids, mut origins) in std::mem::take(&mut groups) {
                let image = self.image(database, relation, backward, &ids);
                if !image.is_empty() {
                    groups
                        .entry(image)
                        .or_insert_with_key(|image| {
                            held += image.len();
                            Vec::new()
                        })
                        .append(&mut origins);
                }
                self.check(held)?;
            }
        }
        Ok(groups)
    }

    /// Each origin with each id of its set.
    fn product(&self, groups: Groups, backward: bool) -> Result<Vec<Pair>, Undecided> {
        let count = groups.iter().map(|(ids, origins)| ids.len() * origins.len()).sum();
        self.check(count)?;
        let mut rows: Vec<_> =
            groups.iter().flat_map(|(ids, origins)| origins.iter().map(move |&origin| (origin, ids))).collect();
        rows.sort_unstable_by_key(|&(origin, _)| origin);
        let mut pairs = Vec::with_capacity(count);
        for (origin, ids) in rows {
            pairs.extend(ids.iter().map(|&id| Pair::oriented(origin, id, backward)));
        }
        Ok(pairs)
    }
}

/// The first id of each pair is an origin, and the second is in its set.
fn grouped(mut pairs: Vec<Pair>) -> Groups {
    pairs.sort_unstable();
    let mut groups = Groups::default();
    for row in pairs.chunk_by(|a, b| a.first() == b.first()) {
        groups.entry(row.iter().map(|pair| pair.second()).collect()).or_default().push(row[0].first());
    }
    groups
}

/// The same pairs, with the members of the sets for origins.
fn transposed(groups: Groups) -> Groups {
    let (sets, origins): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
    let memberships = (0..).zip(sets).flat_map(|(group, ids)| ids.into_iter().map(move |id| Pair::new(id, group)));
    let united = |numbers: Vec<Id>| numbers.iter().flat_map(|&group| &origins[group as usize]).copied().collect();
    grouped(memberships.collect()).into_iter().map(|(numbers, members)| (united(numbers), members)).collect()
}
