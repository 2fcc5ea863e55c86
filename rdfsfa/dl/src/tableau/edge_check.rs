//! Whether the neighbours of a changed individual can stay as the cache has them, told from labels alone.

use super::reuse::is_local;
use crate::Map;
use crate::cache::{Cache, Change, Element, Entry, Id, Incompatible, Label, Relation};
use crate::rules::{Effect, TableauRules};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::{Concept, RoleId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    AsItIs,
    WithGains,
    Not,
}

/// The edges of one role from a changed individual.
pub(super) struct EdgeCheck<'a> {
    rules: &'a mut TableauRules,
    cache: &'a Cache,
    change: &'a Change,
    role: RoleId,
    /// What the new label gives along such an edge, and the fillers by which it counts one.
    given: Vec<Concept>,
    counted: Vec<Concept>,
    /// By the address of a neighbour's label: how it fits, and its ≤ restrictions that count the individual.
    by_label: Map<usize, (Fit, Vec<u32>)>,
}

impl<'a> EdgeCheck<'a> {
    pub(super) fn new(
        rules: &'a mut TableauRules,
        cache: &'a Cache,
        change: &'a Change,
        role: RoleId,
    ) -> Result<Self, Undecided> {
        let given = given_along(rules, change.label.concepts().iter().copied(), role)?;
        let bounds = change.label.concepts().iter().flat_map(|&concept| &rules.on(concept).at_most);
        let bounds =
            bounds.map(|&rule| rules.at_most[rule as usize]).filter(|bound| rules.roles.is_sub(role, bound.role));
        let counted = bounds.filter(|_| !change.has_room).map(|bound| bound.filler).collect();
        Ok(Self { rules, cache, change, role, given, counted, by_label: Map::default() })
    }

    pub(super) fn counts_any(&self) -> bool {
        !self.counted.is_empty()
    }

    fn is_disjoint(&self) -> bool {
        self.rules.roles.disjoint_from(self.role).next().is_some()
    }

    /// Whether no neighbour can tell the new label from the old one.
    pub(super) fn is_unaffected(&mut self) -> Result<bool, Undecided> {
        let Change { ref label, listed_as, is_alone, .. } = *self.change;
        let Some((_, old)) = listed_as.and_then(|own| self.cache.element(own)) else { return Ok(false) };
        if !is_alone || self.counts_any() || self.is_disjoint() {
            return Ok(false);
        }
        let (before, back) =
            (given_along(self.rules, old.label.concepts().iter().copied(), self.role)?, self.role.inverse());
        let is_counted = |&gain: &Concept| {
            let mut bounds = self.rules.on(gain).counted_by.iter().map(|&rule| self.rules.at_most[rule as usize]);
            bounds.any(|bound| self.rules.roles.is_sub(back, bound.role)) && !old.label.contains(gain)
        };
        let is_missed = |&loss: &Concept| !label.contains(loss) && self.cache.terminology.can_receive(loss, back);
        Ok(self.given.iter().all(|concept| before.contains(concept))
            && !label.concepts().iter().any(is_counted)
            && !old.label.concepts().iter().any(is_missed))
    }

    pub(super) fn incompatible(&mut self, neighbours: impl Iterator<Item = Id>) -> Result<Incompatible, Undecided> {
        let mut found = Incompatible::default();
        for id in neighbours {
            let fit = match self.cache.entry(id) {
                None => Fit::AsItIs,
                Some(Entry::Merged(_)) => Fit::Not,
                Some(Entry::Representative(element)) if self.change.relation == Relation::Tie(self.role) => {
                    self.ties(element)?
                }
                Some(Entry::Representative(element)) => self.individual(element)?,
            };
            match fit {
                Fit::AsItIs => {}
                Fit::WithGains => found.gaining.push(id),
                Fit::Not => found.conflicting.push(id),
            }
        }
        Ok(found)
    }

    fn individual(&mut self, element: &Element) -> Result<Fit, Undecided> {
        let Change { individual, ref label, listed_as, is_alone, .. } = *self.change;
        // The edges of an individual that had no entry have not been seen side by side.
        let is_disjoint = (!is_alone || self.cache.entry(individual).is_none()) && self.is_disjoint();
        let (fit, counting) = self.label(&element.label)?;
        let is_listed = |&rule: &u32| listed_as.is_some_and(|own| element.counted.binary_search(&(rule, own)).is_ok());
        let needs = &element.needs[element.needs.partition_point(|need| need.to < individual)..];
        let mut needs = needs.iter().take_while(|need| need.to == individual);
        let is_met = needs.all(|need| label.contains(need.filler) && (is_alone || need.apart.is_none()));
        Ok(if is_met && !is_disjoint && counting.iter().all(is_listed) { *fit } else { Fit::Not })
    }

    /// An anonymous element keeps no list of whom it needs or counts, so nothing of that may change.
    fn ties(&mut self, element: &Element) -> Result<Fit, Undecided> {
        let Change { individual, ref label, listed_as, is_alone, .. } = *self.change;
        let Some((_, old)) = listed_as.and_then(|own| self.cache.element(own)) else { return Ok(Fit::Not) };
        let (mut worst, back) = (Fit::AsItIs, self.role.inverse());
        for tie in element.successors.ties.iter().filter(|tie| tie.to == individual && tie.role == back) {
            let (fit, counting) = self.label(&tie.label)?.clone();
            let rules = &*self.rules;
            let needs = tie.label.concepts().iter().flat_map(|&concept| &rules.on(concept).at_least);
            let mut needs =
                needs.map(|&rule| rules.at_least[rule as usize]).filter(|bound| rules.roles.is_sub(back, bound.role));
            let is_kept = needs.all(|bound| {
                !old.label.contains(bound.filler) || label.contains(bound.filler) && (is_alone || bound.count == 1)
            }) && counting.iter().all(|&rule| old.label.contains(rules.at_most[rule as usize].filler));
            worst = worst.max(if is_kept && (is_alone || !self.is_disjoint()) { fit } else { Fit::Not });
        }
        Ok(worst)
    }

    fn label(&mut self, other: &Label) -> Result<&(Fit, Vec<u32>), Undecided> {
        if !self.by_label.contains_key(&other.address()) {
            let (label, back) = (&self.change.label, self.role.inverse());
            let received = given_along(self.rules, other.concepts().iter().copied(), back)?;
            let gains: Vec<_> = self.given.iter().copied().filter(|&concept| !other.contains(concept)).collect();
            let fit = if !received.iter().all(|&concept| label.contains(concept))
                || self.counted.iter().any(|&filler| other.contains(filler))
            {
                Fit::Not
            } else if gains.is_empty() {
                Fit::AsItIs
            } else if can_gain(self.rules, other, gains) {
                Fit::WithGains
            } else {
                Fit::Not
            };
            let counts = |&rule: &u32| {
                let bound = self.rules.at_most[rule as usize];
                self.rules.roles.is_sub(back, bound.role) && label.contains(bound.filler)
            };
            let rules = other.concepts().iter().flat_map(|&concept| self.rules.on(concept).at_most.iter().copied());
            self.by_label.insert(other.address(), (fit, rules.filter(counts).collect()));
        }
        Ok(&self.by_label[&other.address()])
    }
}

fn given_along(
    rules: &mut TableauRules,
    label: impl Iterator<Item = Concept>,
    edge: RoleId,
) -> Result<Vec<Concept>, Undecided> {
    let mut given = Vec::new();
    for concept in label {
        given.extend(rules.step(concept, edge)?.map(|index| rules.target(index)));
    }
    Ok(given)
}

/// Whether the gains, and all that they imply, are local and need no choice.
fn can_gain(rules: &TableauRules, label: &Label, mut pending: Vec<Concept>) -> bool {
    let mut gains = Vec::new();
    while let Some(gain) = pending.pop() {
        if label.contains(gain) || gains.contains(&gain) {
            continue;
        }
        let triggers = rules.on(gain);
        if gain == Concept::NOTHING || !is_local(triggers) {
            return false;
        }
        gains.push(gain);
        pending.extend(&triggers.implies);
        for rule in triggers.conjunctions.iter().map(|entry| &rules.implications[entry.1 as usize]) {
            if rule.body.iter().all(|concept| label.contains(*concept) || gains.contains(concept)) {
                pending.push(rule.head.first().copied().unwrap_or(Concept::NOTHING));
            }
        }
    }
    let has = |concept: &Concept| label.contains(*concept) || gains.contains(concept);
    gains.iter().all(|&gain| {
        let is_apart = |effect: &Effect| {
            matches!(*effect, Effect::Excludes(set) if rules.disjoint[set as usize].iter().filter(|one| has(one)).count() < 2)
        };
        let mut disjunctions = rules.on(gain).disjunctions.iter().map(|&rule| &rules.implications[rule as usize]);
        rules.on(gain).effects.iter().all(is_apart) && disjunctions.all(|rule| !rule.body.iter().all(has) || rule.head.iter().any(has))
    })
}
