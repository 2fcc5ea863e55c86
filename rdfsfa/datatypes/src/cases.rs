//! Sets that depend on what unknown datatypes and opaque values mean, in disjunctive normal form.

use crate::extent::Extent;
use crate::{DataRange, Value};
use rdfsfa_budget::{Budget, Undecided};
use smallvec::{SmallVec, smallvec};

const MAX_CASES: usize = 4096;

/// Something about a value that no checker can tell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assumption {
    /// It is in this unknown datatype, or meets this facet of one.
    In(DataRange),
    /// It is this opaque value.
    Is(Value),
}

/// The values of `extent` of which each assumption is true or false, as it is marked.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) assumptions: Vec<(Assumption, bool)>,
    pub(crate) extent: Extent,
}

impl Case {
    pub(crate) fn contradicts(&self, other: &Self) -> bool {
        self.assumptions.iter().any(|(one, truth)| other.assumptions.iter().any(|(two, is)| is != truth && one == two))
    }

    /// The two must not contradict each other.
    pub(crate) fn and(&self, other: &Self, budget: &Budget) -> Result<Self, Undecided> {
        budget.check()?;
        let added = other.assumptions.iter().filter(|assumption| !self.assumptions.contains(assumption));
        let assumptions = self.assumptions.iter().chain(added).cloned().collect();
        Ok(Self { assumptions, extent: self.extent.intersection(&other.extent, budget)? })
    }
}

/// A union of cases. Without anything unknown there is at most one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cases(SmallVec<[Case; 1]>);

impl From<Extent> for Cases {
    fn from(extent: Extent) -> Self {
        Self(smallvec![Case { assumptions: Vec::new(), extent }])
    }
}

impl Cases {
    pub(crate) fn assuming(assumption: Assumption, truth: bool) -> Self {
        Self(smallvec![Case { assumptions: vec![(assumption, truth)], extent: Extent::everything() }])
    }

    pub(crate) fn as_slice(&self) -> &[Case] {
        &self.0
    }

    /// The intersection. Halving keeps the operands of like size.
    pub(crate) fn all(parts: &[Self], budget: &Budget) -> Result<Self, Undecided> {
        let (left, right) = match parts {
            [] => return Ok(Extent::everything().into()),
            [only] => return Ok(only.clone()),
            _ => parts.split_at(parts.len() / 2),
        };
        let (left, right) = (Self::all(left, budget)?, Self::all(right, budget)?);
        let mut both = Self::default();
        for one in &left.0 {
            for another in right.0.iter().filter(|another| !one.contradicts(another)) {
                both.add(one.and(another, budget)?, budget)?;
            }
        }
        Ok(both)
    }

    /// The union.
    pub(crate) fn any(parts: &[Self], budget: &Budget) -> Result<Self, Undecided> {
        let (left, right) = match parts {
            [] => return Ok(Self::default()),
            [only] => return Ok(only.clone()),
            _ => parts.split_at(parts.len() / 2),
        };
        let mut either = Self::any(left, budget)?;
        for case in Self::any(right, budget)?.0 {
            budget.check()?;
            either.add(case, budget)?;
        }
        Ok(either)
    }

    fn add(&mut self, case: Case, budget: &Budget) -> Result<(), Undecided> {
        match self.0.iter_mut().find(|known| known.assumptions == case.assumptions) {
            Some(known) => known.extent = known.extent.union(&case.extent, budget)?,
            None => self.0.push(case),
        }
        if self.0.len() > MAX_CASES {
            return Err(Undecided::Limit(format!("unknown datatypes split a data range into over {MAX_CASES} cases")));
        }
        Ok(())
    }

    pub(crate) fn without_empty(self, budget: &Budget) -> Result<Self, Undecided> {
        let kept = |case: Case| case.extent.size(budget).map(|size| (size > 0).then_some(case)).transpose();
        self.0.into_iter().filter_map(kept).collect::<Result<_, _>>().map(Self)
    }

    /// One case that holds all of these.
    pub(crate) fn hull(&self, budget: &Budget) -> Result<Case, Undecided> {
        let Some((first, rest)) = self.0.split_first() else {
            return Ok(Case { assumptions: Vec::new(), extent: Extent::everything().complement() });
        };
        rest.iter().try_fold(first.clone(), |mut hull, case| {
            hull.assumptions.retain(|assumption| case.assumptions.contains(assumption));
            hull.extent = hull.extent.union(&case.extent, budget)?;
            Ok(hull)
        })
    }
}
