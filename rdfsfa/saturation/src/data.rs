//! What the data restrictions of one element amount to.
//!
//! Values belong to one element and lead nowhere, so each set of restrictions is a problem of its own.

use crate::edges::sorted;
use crate::{Map, Set};

use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{Constraint, DataRange, Datatypes, Problem, ValueSet, Variable, Verdict};
use rdfsfa_graph::TermId;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// An element with more existential data restrictions than this is left undecided.
const MAX_GROUPS: usize = 256;

/// What a question to the datatypes costs, in steps of the engine.
const SOLVER_STEPS: usize = 200;

/// Each value is in these ranges or, where the flag is false, outside.
type Ranges = Vec<(RangeId, bool)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RestrictionId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RangeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    All,
    AtLeast(u64),
    AtMost(u64),
    /// A value in the range puts the element in this concept.
    Then(Concept),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Restriction {
    pub(crate) quantifier: Quantifier,
    pub(crate) property: TermId,
    pub(crate) range: RangeId,
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// What the element is in every model. It has ⊥ after a clash.
    pub(crate) entailed: Vec<Concept>,
    /// What else it is, given the values that were picked for it.
    pub(crate) assumed: Vec<Concept>,
    /// Whether values were picked that meet every restriction.
    pub(crate) has_values: bool,
}

/// `count` distinct values of each of the properties.
#[derive(Clone)]
struct Group {
    properties: Vec<TermId>,
    ranges: Ranges,
    count: u64,
}

pub(crate) struct Data {
    datatypes: Datatypes,
    budget: Budget,
    /// Each range, unless it is malformed, and whether its meaning is fixed.
    ranges: Vec<(Option<ValueSet>, bool)>,
    range_ids: Map<DataRange, RangeId>,
    restrictions: Vec<Restriction>,
    restriction_ids: Map<Restriction, RestrictionId>,
    /// By property, the restrictions that hold for every element.
    general: Map<TermId, Vec<Restriction>>,
    pub(crate) above: Map<TermId, Vec<TermId>>,
    pub(crate) disjoint: Vec<(TermId, TermId)>,
    outcomes: Map<Vec<RestrictionId>, Rc<Outcome>>,
    /// Whether so many values fit the ranges.
    verdicts: RefCell<Map<(Ranges, u64), bool>>,
    /// The work on the present outcome.
    steps: Cell<usize>,
}

impl Data {
    pub(crate) fn new(datatypes: &Datatypes, budget: &Budget) -> Self {
        Self {
            datatypes: datatypes.clone(),
            budget: budget.clone(),
            ranges: Vec::new(),
            range_ids: Map::default(),
            restrictions: Vec::new(),
            restriction_ids: Map::default(),
            general: Map::default(),
            above: Map::default(),
            disjoint: Vec::new(),
            outcomes: Map::default(),
            verdicts: RefCell::default(),
            steps: Cell::default(),
        }
    }

    /// Files a restriction of `of`. Returns it if contexts have to keep it, which they need not if all have it.
    pub(crate) fn add(
        &mut self,
        of: Concept,
        quantifier: Quantifier,
        property: TermId,
        range: &DataRange,
    ) -> Option<RestrictionId> {
        let range = self.range_ids.get(range).copied().unwrap_or_else(|| {
            let set = self.datatypes.compile(range).ok();
            let is_fixed = set.is_some() && self.datatypes.is_fixed(range);
            let id = RangeId(self.ranges.len() as u32);
            self.ranges.push((set, is_fixed));
            self.range_ids.insert(range.clone(), id);
            id
        });
        let restriction = Restriction { quantifier, property, range };
        if of == Concept::THING && !matches!(quantifier, Quantifier::AtLeast(_)) {
            self.general.entry(property).or_default().push(restriction);
            return None;
        }
        Some(*self.restriction_ids.entry(restriction).or_insert_with(|| {
            self.restrictions.push(restriction);
            RestrictionId(self.restrictions.len() as u32 - 1)
        }))
    }

    /// The outcome, and the steps that it took. What the datatypes cannot decide leaves the element without values.
    pub(crate) fn outcome(&mut self, ids: Vec<RestrictionId>) -> (Rc<Outcome>, usize) {
        let ids = sorted(ids);
        if let Some(known) = self.outcomes.get(&ids) {
            return (known.clone(), ids.len());
        }
        let own: Vec<_> = ids.iter().map(|id| self.restrictions[id.0 as usize]).collect();
        let mut outcome = Outcome::default();
        outcome.has_values = self.decide(&own, &mut outcome).unwrap_or(false);
        let (outcome, steps) = (Rc::new(outcome), self.steps.take() + ids.len());
        self.outcomes.insert(ids, outcome.clone());
        (outcome, steps)
    }

    fn decide(&self, own: &[Restriction], outcome: &mut Outcome) -> Result<bool, Undecided> {
        let mut groups = Vec::new();
        for restriction in own {
            if let Quantifier::AtLeast(count) = restriction.quantifier {
                let properties = self.supers(restriction.property);
                let all = self.on(own, &properties).filter(|other| other.quantifier == Quantifier::All);
                let ranges = all.chain([restriction]).map(|other| (other.range, true)).collect();
                groups.push(Group { properties, ranges, count });
            }
        }
        if groups.len() > MAX_GROUPS {
            return Ok(false);
        }
        let properties = sorted(groups.iter().flat_map(|group| group.properties.iter().copied()).collect());
        let limits = self.on(own, &properties).filter_map(|restriction| match restriction.quantifier {
            Quantifier::AtMost(count) => Some((count, *restriction)),
            _ => None,
        });
        let limits: Vec<_> = limits.collect();
        if !self.merge(&mut groups, &limits)? {
            outcome.entailed.push(Concept::NOTHING);
            return Ok(false);
        }
        for group in &mut groups {
            self.trigger(own, group, outcome)?;
        }
        // The model of the rest of the input may give an unknown datatype another meaning than the values need.
        let is_fixed = groups.iter().flat_map(|group| &group.ranges).all(|(range, _)| self.ranges[range.0 as usize].1)
            && self.on(own, &properties).all(|restriction| self.ranges[restriction.range.0 as usize].1);
        Ok(is_fixed && self.keep_limits(&mut groups, &limits)? && self.keep_apart(&groups)?)
    }

    /// The property and all above it, sorted.
    fn supers(&self, property: TermId) -> Vec<TermId> {
        let (mut found, mut todo) = (Set::default(), vec![property]);
        while let Some(property) = todo.pop() {
            if found.insert(property) {
                todo.extend(self.above.get(&property).into_iter().flatten());
            }
        }
        sorted(found.into_iter().collect())
    }

    /// The restrictions on some properties.
    fn on<'a>(&'a self, own: &'a [Restriction], properties: &'a [TermId]) -> impl Iterator<Item = &'a Restriction> {
        let general = properties.iter().filter_map(|property| self.general.get(property)).flatten();
        own.iter().filter(|restriction| properties.contains(&restriction.property)).chain(general)
    }

    /// ≤1 U.D makes all U values in D one. False on a clash: too many values for a ≤ restriction, too few in a range,
    /// or one value of disjoint properties.
    fn merge(&self, groups: &mut Vec<Group>, limits: &[(u64, Restriction)]) -> Result<bool, Undecided> {
        let mut before = usize::MAX;
        while groups.len() < before {
            before = groups.len();
            for &(count, limit) in limits {
                let mut merged: Option<Group> = None;
                for group in std::mem::take(groups) {
                    let is_counted =
                        group.properties.contains(&limit.property) && self.is_within(&group, limit.range)?;
                    match &mut merged {
                        _ if is_counted && group.count > count => return Ok(false),
                        _ if !is_counted || count > 1 => groups.push(group),
                        None => merged = Some(group),
                        Some(merged) => {
                            merged.properties = sorted([&merged.properties[..], &group.properties].concat());
                            merged.ranges.extend(group.ranges);
                        }
                    }
                }
                groups.extend(merged);
            }
        }
        for group in &*groups {
            if self.are_disjoint(group, group) || !self.is_possible(group, None, group.count)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// ∃U.E, E ⊑ D and ∃U.D ⊑ B give B. Otherwise the values are picked outside D if they can be, and B is assumed if
    /// not.
    fn trigger(&self, own: &[Restriction], group: &mut Group, outcome: &mut Outcome) -> Result<(), Undecided> {
        let given = group.clone();
        for restriction in self.on(own, &given.properties) {
            let Quantifier::Then(then) = restriction.quantifier else { continue };
            let outside = (restriction.range, false);
            if !self.is_possible(&given, Some((restriction.range, true)), 1)? {
                continue;
            }
            if !self.is_possible(&given, Some(outside), given.count)? {
                outcome.entailed.push(then);
            } else if self.is_possible(group, Some(outside), group.count)? {
                group.ranges.push(outside);
            } else {
                outcome.assumed.push(then);
            }
        }
        Ok(())
    }

    /// Whether each ≤ restriction holds even if no two groups share a value, once groups that others serve are dropped.
    fn keep_limits(&self, groups: &mut Vec<Group>, limits: &[(u64, Restriction)]) -> Result<bool, Undecided> {
        let hold = |groups: &[Group]| {
            for (count, limit) in limits {
                let mut total = 0u64;
                for group in groups.iter().filter(|group| group.properties.contains(&limit.property)) {
                    if self.is_possible(group, Some((limit.range, true)), 1)? {
                        total = total.saturating_add(group.count);
                    }
                }
                if total > *count || total == u64::MAX {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        if hold(groups)? {
            return Ok(true);
        }
        for index in (0..groups.len()).rev() {
            let group = groups.remove(index);
            let mut is_served = false;
            for other in &*groups {
                is_served = is_served || self.serves(other, &group)?;
            }
            groups.extend((!is_served).then_some(group));
        }
        hold(groups)
    }

    fn serves(&self, group: &Group, other: &Group) -> Result<bool, Undecided> {
        let mut serves = group.count >= other.count && other.properties.iter().all(|p| group.properties.contains(p));
        for &(range, is_inside) in &other.ranges {
            serves = serves && !self.is_possible(group, Some((range, !is_inside)), 1)?;
        }
        Ok(serves)
    }

    /// Whether groups of disjoint properties can have different values.
    fn keep_apart(&self, groups: &[Group]) -> Result<bool, Undecided> {
        let pairs = (0..groups.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
        let different: Vec<_> = pairs.filter(|&(one, other)| self.are_disjoint(&groups[one], &groups[other])).collect();
        if different.is_empty() {
            return Ok(true);
        }
        let variables =
            groups.iter().map(|group| self.variable(&group.ranges, group.count)).collect::<Result<_, _>>()?;
        self.solve(&Problem { variables, different })
    }

    fn are_disjoint(&self, first: &Group, second: &Group) -> bool {
        let have = |one, other| first.properties.contains(one) && second.properties.contains(other);
        self.disjoint.iter().any(|(one, other)| have(one, other) || have(other, one))
    }

    fn is_within(&self, group: &Group, range: RangeId) -> Result<bool, Undecided> {
        Ok(!self.is_possible(group, Some((range, false)), 1)?)
    }

    fn is_possible(&self, group: &Group, further: Option<(RangeId, bool)>, count: u64) -> Result<bool, Undecided> {
        let key = (sorted(group.ranges.iter().copied().chain(further).collect()), count);
        self.steps.update(|steps| steps + key.0.len());
        if let Some(&known) = self.verdicts.borrow().get(&key) {
            return Ok(known);
        }
        let verdict = self.solve(&Problem { variables: vec![self.variable(&key.0, count)?], different: Vec::new() })?;
        self.verdicts.borrow_mut().insert(key, verdict);
        Ok(verdict)
    }

    fn variable(&self, ranges: &Ranges, count: u64) -> Result<Variable, Undecided> {
        let constraints = ranges.iter().map(|&(range, is_inside)| {
            Some(Constraint { set: self.ranges[range.0 as usize].0.clone()?, negated: !is_inside })
        });
        let malformed = || Undecided::Unsupported("a data range is malformed".into());
        Ok(Variable { constraints: constraints.collect::<Option<_>>().ok_or_else(malformed)?, count })
    }

    fn solve(&self, problem: &Problem) -> Result<bool, Undecided> {
        self.budget.check()?;
        self.steps.update(|steps| steps + SOLVER_STEPS);
        Ok(self.datatypes.solve(problem, &self.budget)? == Verdict::Satisfiable)
    }
}
