//! Denies each candidate in turn, on top of the model of a batch. One model may refute many.

use super::candidates::{Candidate, Open};
use crate::Set;
use crate::cache::{Cache, Id};
use crate::reasoner::unlinked;
use crate::rules::TableauRules;
use crate::tableau::Assumption::{self, Different, Lacks};
use crate::tableau::{CompletionGraph, FactId, NodeId, Repair, Tableau};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Concept, RoleId};
use smallvec::SmallVec;

pub(super) struct Verdicts {
    pub(super) entailed: Open,
    /// These need a larger batch.
    pub(super) postponed: Open,
    pub(super) is_wasteful: bool,
}

/// `open` is grouped by subject. Once models that do not fit the cache have taken `most_waste` steps, the rest is
/// postponed untried.
pub(super) fn deny_each(
    cache: &Cache,
    model: &mut Tableau,
    open: &Open,
    most_waste: u64,
    budget: &Budget,
) -> Result<Verdicts, Undecided> {
    let (entailed, postponed, proven, refuted) = Default::default();
    let mut denials = Denials { cache, model, entailed, postponed, waste: 0, proven, refuted };
    for candidates in open.chunk_by(|a, b| a.0 == b.0) {
        if denials.waste > most_waste {
            denials.postponed.extend(candidates);
        } else {
            denials.subject(candidates[0].0, candidates.iter().map(|entry| entry.1).collect(), budget)?;
        }
    }
    Ok(Verdicts { entailed: denials.entailed, postponed: denials.postponed, is_wasteful: denials.waste > most_waste })
}

struct Denials<'a> {
    cache: &'a Cache,
    model: &'a mut Tableau,
    entailed: Open,
    /// Their models do not fit the cache.
    postponed: Open,
    /// The steps that those took.
    waste: u64,
    /// The facts of the batch's model that rest on a choice, and yet hold in every model.
    proven: Set<FactId>,
    refuted: Set<(NodeId, Concept)>,
}

/// How a model stands to a candidate.
enum Presence {
    Absent,
    /// It rests on these facts, of which the last is the candidate's own and the others are merges.
    Present(SmallVec<[FactId; 4]>),
    OutOfSight,
}

impl Denials<'_> {
    fn subject(&mut self, id: Id, candidates: Vec<Candidate>, budget: &Budget) -> Result<(), Undecided> {
        let cache = self.cache;
        let mut open = Vec::new();
        let representative = cache.element(id).map(|own| own.0);
        let mut asked: Vec<_> = candidates.clone();
        for candidate in candidates {
            match presence(cache, self.model, id, candidate) {
                Presence::Absent => open.extend(
                    other_names(cache, self.model, id, candidate, &mut asked).into_iter().map(|next| (None, next)),
                ),
                Presence::Present(facts) => open.push((facts.last().copied(), candidate)),
                Presence::OutOfSight => open.push((None, candidate)),
            }
        }
        // The oldest facts go first, and the narrowest roles: the others may follow from them.
        let breadth = |candidate| {
            if let Candidate::Link(role, _) = candidate { self.model.rules().roles.supers(role).len() } else { 0 }
        };
        open.sort_unstable_by_key(|&(fact, candidate)| (fact.is_some(), std::cmp::Reverse(fact), breadth(candidate)));
        let (mut open, mut links): (Vec<_>, Vec<(RoleId, Id)>) =
            (open.into_iter().map(|entry| entry.1).collect(), Vec::new());
        while let Some(candidate) = open.pop() {
            let facts = match presence(cache, self.model, id, candidate) {
                Presence::Present(facts) => facts,
                Presence::Absent | Presence::OutOfSight => SmallVec::new(),
            };
            let (graph, roles) = (self.model.graph(), &self.model.rules().roles);
            let follows = |facts: &[FactId]| facts.iter().all(|&fact| graph.follows_from(fact, &self.proven));
            let is_implied = match candidate {
                Candidate::Type(concept)
                    if self.model.node(id).is_some_and(|node| self.refuted.contains(&(node, concept))) =>
                {
                    continue;
                }
                Candidate::Link(role, to) => links.iter().any(|link| link.1 == to && roles.is_sub(link.0, role)),
                Candidate::Type(_) | Candidate::Same(_) => false,
            };
            if is_implied || !facts.is_empty() && follows(&facts) {
                self.entailed.push((id, candidate));
                continue;
            }
            let from = self.model.node(id).map(|node| graph.trace(node).0);
            let own = facts.split_last().filter(|(own, merges)| match candidate {
                Candidate::Link(role, _) => {
                    follows(merges)
                        && from
                            .and_then(|from| graph.role_from(from, **own))
                            .is_some_and(|edge| roles.is_sub(role, edge))
                }
                Candidate::Type(_) => follows(merges),
                Candidate::Same(_) => merges.is_empty(),
            });
            let own = own.map(|own| *own.0);
            let denial = denial(self.model, id, candidate);
            let narrow = |model: &Tableau, repair: &Repair, fits: bool| {
                if !fits {
                    return false;
                }
                let is_kept = |other: &Candidate| {
                    !matches!(presence(cache, model, id, *other), Presence::Absent)
                        || Some(*other) == representative.map(Candidate::Same)
                };
                open.retain(is_kept);
                open.extend(other_names(cache, model, id, candidate, &mut asked));
                self.refuted
                    .extend(repair.lost(model.graph()).filter(|lost| cache.terminology.classes.contains_key(&lost.1)));
                true
            };
            let start = self.model.steps();
            match self.model.try_and_check(&denial, budget, narrow)? {
                Some(true) => {}
                Some(false) => {
                    self.postponed.push((id, candidate));
                    self.waste += self.model.steps() - start;
                }
                None => {
                    self.entailed.push((id, candidate));
                    self.proven.extend(own);
                    if let Candidate::Link(role, to) = candidate {
                        links.push((role, to));
                    }
                }
            }
            // Where each test changes much, it should refute much.
            if self.model.steps() - start > self.model.rules().optimisations.costly_test {
                self.model.choose_contrary();
            }
        }
        Ok(())
    }
}

/// An individual that need not be its representative may still have to be another that was merged into that.
fn other_names(
    cache: &Cache,
    model: &Tableau,
    id: Id,
    refuted: Candidate,
    asked: &mut Vec<Candidate>,
) -> Vec<Candidate> {
    let (representative, known) = (cache.element(id).map(|own| own.0), asked.len());
    if Some(refuted) == representative.map(Candidate::Same) {
        let is_fellow = |other: &Id| *other != id && cache.element(*other).map(|own| own.0) == representative;
        let fellows: Vec<_> = model
            .names_beside(id)
            .filter(is_fellow)
            .map(Candidate::Same)
            .filter(|other| !asked.contains(other))
            .collect();
        asked.extend(fellows);
    }
    asked[known..].to_vec()
}

fn presence(cache: &Cache, model: &Tableau, id: Id, candidate: Candidate) -> Presence {
    let graph: &CompletionGraph = model.graph();
    let trace = |id| model.node(id).map(|node| graph.trace(node));
    let Some((node, merges)) = trace(id) else { return Presence::OutOfSight };
    let mut facts: SmallVec<[FactId; 4]> = merges.into_iter().collect();
    let own = match candidate {
        Candidate::Type(concept) => graph[node].concepts.get(concept),
        Candidate::Same(other) | Candidate::Link(_, other) => {
            let Some((to, merges)) = trace(other) else { return Presence::OutOfSight };
            facts.extend(merges);
            let Candidate::Link(role, _) = candidate else {
                return if to == node { Presence::Present(facts) } else { Presence::Absent };
            };
            let rules: &TableauRules = model.rules();
            let edge =
                graph.between(node, to).filter(|edge| rules.roles.is_sub(edge.role, role)).map(|edge| edge.fact).min();
            let hides_names = |id| {
                model
                    .reused_for(id)
                    .and_then(|own| cache.merged_into(own))
                    .is_some_and(|run| cache.dependents.is_long(run))
            };
            if edge.is_none() && (rules.roles.is_composite(role) || hides_names(id) || hides_names(other)) {
                return Presence::OutOfSight;
            }
            edge
        }
    };
    own.map_or(Presence::Absent, |own| Presence::Present(facts.into_iter().chain([own]).collect()))
}

fn denial(model: &mut Tableau, id: Id, candidate: Candidate) -> Vec<Assumption> {
    let own = model.subject(id);
    match candidate {
        Candidate::Type(concept) => vec![Lacks(own, concept)],
        Candidate::Same(other) => vec![Different(own, model.subject(other))],
        Candidate::Link(role, other) => {
            let other = model.subject(other);
            unlinked(model.rules_mut(), own, role, other)
        }
    }
}
