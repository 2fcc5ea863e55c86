//! Searches the cases where one layer forces some two names of another together without fixing which.
//!
//! A case is a set of equalities and values of meta-properties, closed under the outright links. It has a *witness* if
//! each layer stays consistent when all other names are set apart and no other value holds: then the layers agree on
//! what they share. If a layer does not, a few of those assumptions are to blame, and each way of denying one of them is
//! a further case. An axiom is entailed if no case has a witness that lacks it.

use super::{Case, META_PROPERTIES};
use crate::halving::minimal;
use crate::layer::{Context, Family, Layer};
use crate::links::Layers;
use crate::locality::Axioms;
use crate::theory::is_top;
use crate::{Decided, Entailment};
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use rdfsfa_datalog::Fact;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Class, Individual, Role, Use};
use std::collections::BTreeSet;
use std::sync::Arc;

const MOST_CASES: usize = 2_000;
/// How many names nominals may bear on. Each pair of them takes an axiom.
const MOST_NAMES_UNDER_NOMINALS: usize = 200;

/// Built-in names that no layer uses as a property or an individual, and ids that are no terms.
const ELSEWHERE: Role = Role::named(owl::DISTINCT_MEMBERS);
const SOMETHING: Individual = Individual::Anonymous(owl::DISTINCT_MEMBERS);
const FIRST_OWN_CLASS: u32 = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Assumption {
    /// As an individual, the name differs from the others of its family.
    Differs(Family, TermId),
    /// As a class or property, it is equivalent to none of them.
    IsDistinct(Family, TermId),
    /// The meta-property does not link the two.
    Lacks(TermId, TermId, TermId),
}

/// What a case says: the layer, and `owl:sameAs` or a meta-property with its two ends.
type Choice = (u32, [TermId; 3]);

pub(super) struct Search<'a> {
    cx: Context<'a>,
    cases_left: usize,
    /// For the present question.
    tried: HashSet<BTreeSet<Choice>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(cx: Context<'a>) -> Self {
        Self { cx, cases_left: MOST_CASES, tried: HashSet::default() }
    }

    /// A witness whose given layer does not entail the axiom, or any witness. The case is consistent.
    pub(super) fn witness(&mut self, case: &Case, against: Option<(u32, &Axiom)>) -> Decided<Option<Layers>> {
        self.tried.clear();
        self.below(case, &BTreeSet::new(), against)
    }

    fn below(
        &mut self,
        case: &Case,
        chosen: &BTreeSet<Choice>,
        against: Option<(u32, &Axiom)>,
    ) -> Decided<Option<Layers>> {
        let (cx, mut witness) = (self.cx, case.layers.clone());
        if let Some((number, axiom)) = against
            && case.layers[&number].entails(cx, axiom)?
        {
            return Ok(None);
        }
        for (&number, layer) in &case.layers {
            let fails = |layer: &Layer| {
                let goal = against.filter(|&(own, _)| own == number);
                Ok(!layer.is_consistent(cx)? || goal.map_or(Ok(false), |(_, axiom)| layer.entails(cx, axiom))?)
            };
            let assumptions = assumptions(cx, case, number)?;
            if assumptions.is_empty() {
                continue;
            }
            let assuming = |assumptions: &[Assumption]| layer.with(cx.input, as_axioms(cx, assumptions));
            let apart = assuming(&assumptions);
            if !fails(&apart)? {
                witness.insert(number, Arc::new(apart));
                continue;
            }
            for choice in denials(number, &minimal(&assumptions, &mut |some| fails(&assuming(some)))?) {
                let chosen: BTreeSet<_> = chosen.iter().copied().chain([choice]).collect();
                if !self.tried.insert(chosen.clone()) {
                    continue;
                }
                self.cases_left = self.cases_left.checked_sub(1).ok_or_else(|| {
                    Undecided::Limit(format!(
                        "some names may have to be the same, and that makes more than {MOST_CASES} cases"
                    ))
                })?;
                let next = case.with(cx, vec![(choice.0, as_axiom(cx, choice.1))])?;
                if next.is_consistent(cx)?
                    && let Some(witness) = self.below(&next, &chosen, against)?
                {
                    return Ok(Some(witness));
                }
            }
            return Ok(None);
        }
        Ok(Some(witness))
    }
}

/// Whether a layer, without a question that asks it to, may make two names the same or link them in only some models.
pub(super) fn has_cases(cx: Context<'_>, case: &Case) -> Decided<bool> {
    for (&number, names) in &case.spoken {
        let (upper, ids) = (&case.layers[&(number + 1)], names.keys().map(|name| name.0).collect());
        if !upper.possibly_equal(cx, upper.equalities(cx, Entailment::Dl)?, &ids)?.is_empty()
            || !open_values(cx, case, number)?.is_empty()
            || depends_on_individuals(cx, case, number)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether nominals or the top property bear on the layer's spoken names. If not, the union of the models that tell
/// some two of them apart tells them all apart.
fn depends_on_individuals(cx: Context<'_>, case: &Case, number: u32) -> bool {
    let (layer, names) = (&case.layers[&number], &case.spoken[&number]);
    if names.len() < 2 || !layer.facts_bear_on_classes(cx.input) {
        return false;
    }
    let (axioms, mut found) = (Axioms::new(layer.theory.axioms(cx.input).collect()), false);
    for axiom in axioms.module(names.keys().copied()) {
        axiom.for_each_name(|name, used_as| found |= used_as == Use::Individual || is_top(name));
    }
    found
}

/// The values of meta-properties between the layer's spoken names that the layer above may have, and need not.
fn open_values(cx: Context<'_>, case: &Case, number: u32) -> Decided<Vec<Assumption>> {
    let (upper, names, mut open) = (&case.layers[&(number + 1)], &case.spoken[&number], Vec::new());
    for property in META_PROPERTIES {
        let Some(relation) = upper.closure(cx, Entailment::Dl)?.relation(property) else { continue };
        let (known, bound) = (&upper.values(cx, Entailment::Dl, Some(property))?.database, upper.upper(cx)?);
        let pairs: Vec<_> = match bound {
            Some(bound) => bound.database.pairs(relation).map(|(a, b)| (TermId(a), TermId(b))).collect(),
            None => names.keys().flat_map(|&a| names.keys().map(move |&b| (a, b))).collect(),
        };
        let is_open = |(a, b): &(TermId, TermId)| {
            names.contains_key(a) && names.contains_key(b) && !known.contains(Fact::Binary(relation, a.0, b.0))
        };
        open.extend(pairs.into_iter().filter(is_open).map(|(a, b)| Assumption::Lacks(property, a, b)));
    }
    Ok(open)
}

fn assumptions(cx: Context<'_>, case: &Case, number: u32) -> Decided<Vec<Assumption>> {
    // One name for each set of those that are known to be the same.
    let separate = |lower: u32, assume: fn(Family, TermId) -> Assumption| {
        let (equal, mut all) = (&case.layers[&(lower + 1)].equalities(cx, Entailment::Dl)?.database, Vec::new());
        for family in Family::ALL {
            let mut seen = HashSet::default();
            let names = case.spoken[&lower]
                .iter()
                .filter(|(name, families)| families.contains(&family) && seen.insert(equal.representative(name.0)));
            all.extend(
                Some(names.map(|(&name, _)| assume(family, name)).collect::<Vec<_>>()).filter(|names| names.len() > 1),
            );
        }
        Decided::Ok(all.concat())
    };
    let mut assumptions = Vec::new();
    if case.spoken.contains_key(&(number - 1)) {
        assumptions = [separate(number - 1, Assumption::Differs)?, open_values(cx, case, number - 1)?].concat();
    }
    if case.spoken.contains_key(&number) && depends_on_individuals(cx, case, number) {
        let distinct = separate(number, Assumption::IsDistinct)?;
        let has_data =
            distinct.iter().any(|assumption| matches!(assumption, Assumption::IsDistinct(Family::DataProperties, _)));
        if has_data || distinct.len() > MOST_NAMES_UNDER_NOMINALS {
            return Err(Undecided::Limit(format!(
                "nominals may force some two names of stratum {number} together, which is not searched for data properties or more than {MOST_NAMES_UNDER_NOMINALS} names"
            )));
        }
        assumptions.extend(distinct);
    }
    Ok(assumptions)
}

fn pairs(assumptions: &[Assumption]) -> impl Iterator<Item = (Assumption, Assumption)> + '_ {
    (0..assumptions.len())
        .flat_map(move |first| assumptions[first + 1..].iter().map(move |&second| (assumptions[first], second)))
}

fn as_axioms(cx: Context<'_>, assumptions: &[Assumption]) -> Vec<Axiom> {
    let (individual, mut axioms) = (|name| Individual::of(cx.input.terms(), name), Vec::new());
    for family in Family::ALL {
        let named = |&assumption: &Assumption| match assumption {
            Assumption::Differs(own, name) if own == family => Some(individual(name)),
            _ => None,
        };
        axioms.push(Axiom::DifferentIndividuals(assumptions.iter().filter_map(named).collect()));
    }
    axioms.retain(|axiom| matches!(axiom, Axiom::DifferentIndividuals(individuals) if individuals.len() > 1));
    for &assumption in assumptions {
        if let Assumption::Lacks(property, a, b) = assumption {
            axioms.push(Axiom::NegativeObjectPropertyAssertion(Role::named(property), individual(a), individual(b)));
        }
    }
    let distinct: Vec<_> =
        assumptions.iter().copied().filter(|assumption| matches!(assumption, Assumption::IsDistinct(..))).collect();
    for (pair, own) in pairs(&distinct).zip(FIRST_OWN_CLASS..) {
        // Something is in one class and not the other, or has a value of a class of its own for only one property.
        let sides = match pair {
            (Assumption::IsDistinct(Family::Classes, a), Assumption::IsDistinct(Family::Classes, b)) => {
                [a, b].map(Class::Named)
            }
            (Assumption::IsDistinct(one, a), Assumption::IsDistinct(other, b)) if one == other => {
                [a, b].map(|property| Class::SomeValuesFrom(Role::named(property), Box::new(Class::Named(TermId(own)))))
            }
            _ => continue,
        };
        let only = |side: usize| {
            Class::IntersectionOf(vec![sides[side].clone(), Class::ComplementOf(Box::new(sides[1 - side].clone()))])
        };
        axioms.push(Axiom::ClassAssertion(
            Class::SomeValuesFrom(ELSEWHERE, Box::new(Class::UnionOf(vec![only(0), only(1)]))),
            SOMETHING,
        ));
    }
    axioms
}

/// The ways for assumptions about this layer not all to hold.
fn denials(number: u32, assumptions: &[Assumption]) -> Vec<Choice> {
    let equalities = pairs(assumptions).filter_map(|pair| match pair {
        (Assumption::Differs(one, a), Assumption::Differs(other, b)) if one == other => {
            Some((number, [a, owl::SAME_AS, b]))
        }
        (Assumption::IsDistinct(one, a), Assumption::IsDistinct(other, b)) if one == other => {
            Some((number + 1, [a, owl::SAME_AS, b]))
        }
        _ => None,
    });
    let values = assumptions.iter().filter_map(|&assumption| match assumption {
        Assumption::Lacks(property, a, b) => Some((number, [a, property, b])),
        _ => None,
    });
    equalities.chain(values).collect()
}

fn as_axiom(cx: Context<'_>, [a, property, b]: [TermId; 3]) -> Axiom {
    let [a, b] = [a, b].map(|name| Individual::of(cx.input.terms(), name));
    if property == owl::SAME_AS {
        Axiom::SameIndividual(a, b)
    } else {
        Axiom::ObjectPropertyAssertion(Role::named(property), a, b)
    }
}
