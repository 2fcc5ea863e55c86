//! Settles a type for all individuals of one kind by testing one, as in the abstraction of Glimm, Kazakov and Tran,
//! "Scalable Reasoning by Abstraction Beyond DL-Lite" (2016).
//!
//! Individuals are of one kind if they have the same certain concepts, and the same links to hubs and nominals. What
//! follows from those alone holds of them all. And where a model changes one of them only in concepts that its other
//! neighbours cannot notice, the same change fits all that have its label.

use super::Setting;
use super::batch::Batch;
use super::candidates::{Candidate, Open};
use super::certain::CertainLabels;
use crate::Set;
use crate::cache::{Cache, Entry, Id, Label, Relation};
use crate::rules::Effect;
use crate::tableau::Assumption::{Has, Lacks, Link};
use crate::tableau::{Repair, Subject, Tableau, is_local};
use rdfsfa_budget::{Undecided, threads};
use rdfsfa_clauses::{Concept, RoleId};
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use std::sync::Arc;

/// How many kinds share a tableau.
const KINDS_PER_BATCH: usize = 8;

type Links = SmallVec<[(RoleId, Id); 2]>;

/// Sorted so, those of one kind stand together for each concept, and among them those with one label.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Question {
    /// The number of the links, and the place of the certain concepts.
    kind: (u32, u32),
    concept: Concept,
    label: u32,
    id: Id,
}

/// How a model differs from the cache, where that is at one individual and some of its hubs.
struct Variation {
    lost: Vec<Concept>,
    hubs: Vec<Id>,
}

/// Takes from `open`, which is sorted, what it can settle. Returns the entailed among that.
pub(super) fn settle(
    cache: &Arc<Cache>,
    open: &mut Open,
    certain: &CertainLabels,
    setting: Setting<'_>,
) -> Result<Open, Undecided> {
    let nominals = cache.terminology.nominals.iter().map(|nominal| nominal.term().0);
    let hubs: RoaringBitmap = cache.individuals().filter(|&id| cache.is_hub(id)).chain(nominals).collect();
    let (mut links, mut labels, mut questions) = (Numbering::default(), Numbering::default(), Vec::new());
    for candidates in open.chunk_by(|a, b| a.0 == b.0).filter(|candidates| !hubs.contains(candidates[0].0)) {
        let id = candidates[0].0;
        let (Some(Entry::Representative(element)), Some(place)) = (cache.entry(id), certain.place(id)) else {
            continue;
        };
        let mut own = Links::new();
        for (relation, run) in cache.abox.assertions.runs(id) {
            if let Relation::Link(role) = relation {
                run.among(&hubs, |hub| own.push((role, hub)));
            }
        }
        let (kind, label) = ((links.number(own), place), labels.number(element.label.address()));
        questions.extend(candidates.iter().filter_map(|entry| match entry.1 {
            Candidate::Type(concept) => Some(Question { kind, concept, label, id }),
            Candidate::Same(_) | Candidate::Link(..) => None,
        }));
    }
    questions.sort_unstable();
    let least = cache.terminology.optimisations().individuals_per_kind;
    let groups: Vec<_> = questions
        .chunk_by(|a, b| (a.kind, a.concept) == (b.kind, b.concept))
        .filter(|group| group.len() >= least)
        .collect();
    let tests = Tests { cache, links: &links.items, certain, setting };
    let (mut settled, mut entailed) = (Vec::new(), Vec::new());
    for outcome in threads::map(groups.chunks(KINDS_PER_BATCH).collect(), true, |groups| tests.run(groups)) {
        for (question, holds) in outcome? {
            let candidate = (question.id, Candidate::Type(question.concept));
            settled.push(candidate);
            entailed.extend(holds.then_some(candidate));
        }
    }
    settled.sort_unstable();
    let mut settled = settled.into_iter().peekable();
    open.retain(|candidate| settled.next_if_eq(candidate).is_none());
    Ok(entailed)
}

/// Numbers its items as they come.
struct Numbering<T> {
    numbers: crate::Map<T, u32>,
    items: Vec<T>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { numbers: crate::Map::default(), items: Vec::new() }
    }
}

impl<T: Clone + Eq + std::hash::Hash> Numbering<T> {
    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

struct Tests<'a> {
    cache: &'a Arc<Cache>,
    links: &'a [Links],
    certain: &'a CertainLabels,
    setting: Setting<'a>,
}

impl Tests<'_> {
    /// The questions that it settles, each with whether the type is entailed.
    fn run<'q>(&self, groups: &[&'q [Question]]) -> Result<Vec<(&'q Question, bool)>, Undecided> {
        let (cache, Setting { lower, budget }, mut found) = (self.cache, self.setting, Vec::new());
        let least = cache.terminology.optimisations().individuals_per_kind;
        let by_label =
            |group: &'q [Question]| group.chunk_by(|a, b| a.label == b.label).filter(move |same| same.len() >= least);
        let mut batch = Batch::default();
        groups.iter().flat_map(|group| &self.links[group[0].kind.0 as usize]).for_each(|link| batch.load(link.1));
        let Ok(mut hubs) = batch.clone().model(cache, self.certain, self.setting, 0)? else { return Ok(found) };
        hubs.begin_questions(false);
        for &group in groups {
            let (Question { concept, id, .. }, links, any) =
                (&group[0], &self.links[group[0].kind.0 as usize], Subject::Element(0));
            let mut assumptions = vec![Lacks(any, *concept)];
            assumptions.extend(self.certain.get(cache, *id, lower).into_iter().map(|own| Has(any, own)));
            assumptions.extend(links.iter().map(|&(role, hub)| Link(any, role, hubs.subject(hub))));
            if !hubs.allows(&assumptions, budget)? {
                found.extend(group.iter().map(|question| (question, true)));
                continue;
            }
            // A concept that other neighbours can notice is not lost without them.
            if !self.is_unnoticed(*id, &Variation { lost: vec![*concept], hubs: Vec::new() }, links) {
                continue;
            }
            for same in by_label(group) {
                let mut batch = Batch::default();
                links.iter().map(|link| link.1).chain([same[0].id]).for_each(|id| batch.load(id));
                let Ok(mut model) = batch.model(cache, self.certain, self.setting, 0)? else { continue };
                model.begin_questions(false);
                let read =
                    |model: &Tableau, _: &Repair, fits: bool| self.variation(model, same[0].id, links).filter(|_| fits);
                if let Some(Some(variation)) =
                    model.try_and_check(&[Lacks(model.subject(same[0].id), *concept)], budget, read)?
                {
                    let refuted = same.iter().filter(|question| self.is_unnoticed(question.id, &variation, links));
                    found.extend(refuted.map(|question| (question, false)));
                }
                model.recycle();
            }
        }
        hubs.recycle();
        Ok(found)
    }

    fn variation(&self, model: &Tableau, id: Id, links: &Links) -> Option<Variation> {
        let (graph, rules, (_, old)) = (model.graph(), model.rules(), self.cache.element(id)?);
        let label: Label = graph[model.node(id)?].concepts.keys().collect();
        let is_harmless = |&gain: &Concept| {
            old.label.contains(gain)
                || is_local(rules.on(gain))
                    && !rules.on(gain).effects.iter().any(|effect| matches!(effect, Effect::Is(_)))
        };
        let lost: Vec<_> = old.label.concepts().iter().copied().filter(|&concept| !label.contains(concept)).collect();
        let needed: Set<_> =
            rules.at_least.iter().map(|bound| bound.filler).chain(rules.if_self.iter().map(|rule| rule.1)).collect();
        let hubs: Vec<_> = model.not_reused().filter(|&other| other != id).collect();
        let is_simple = graph.trace(model.node(id)?).1.is_empty()
            && label.concepts().iter().all(is_harmless)
            && !lost.iter().any(|loss| needed.contains(loss))
            && hubs.iter().all(|&hub| links.iter().any(|link| link.1 == hub));
        is_simple.then_some(Variation { lost, hubs })
    }

    /// Whether the individual can vary so too: only the links of its kind lead to those hubs, or could bring what is lost.
    fn is_unnoticed(&self, id: Id, Variation { lost, hubs }: &Variation, links: &Links) -> bool {
        let cache = self.cache;
        let Some((_, element)) = cache.element(id) else { return false };
        let brings_none = |role: RoleId| !lost.iter().any(|&loss| cache.terminology.can_receive(loss, role.inverse()));
        let is_idle = |role, other: Id| {
            links.contains(&(role, other))
                || brings_none(role) && cache.element(other).is_none_or(|own| !hubs.contains(&own.0))
        };
        element.successors.first.iter().all(|&role| brings_none(role))
            && element.needs.iter().all(|need| is_idle(need.role, need.to))
            && cache.runs(id).all(|(relation, run)| match relation {
                Relation::Link(role) => run.iter().all(|other| is_idle(role, other)),
                Relation::Value(role) => brings_none(role),
                Relation::Concept => !run.iter().any(|concept| lost.contains(&Concept(concept))),
                Relation::Group => true,
                Relation::Tie(_) | Relation::Same | Relation::Alias => false,
            })
    }
}
