//! Branch and bound: the search for a point that is integer where it must be and avoids the excluded values.
//!
//! Branching on variables settles most systems, but may never end, or take a step for each unit of a large number.
//! So it gets a small allowance. After that the region is cut into slices across a narrow bounded direction, from the
//! middle outwards. Each slice has one dimension less, and a region without such a direction has room for rounding.

use crate::delta_rational::DeltaRational;
use crate::simplex::{Bound, Conflict, Reason, Side, Simplex};
use crate::sum::factored;
use crate::{Rational, Sort, lattice};
use rdfsfa_budget::{Budget, Undecided};
use std::collections::BTreeSet;

const MAX_BRANCHES: usize = 200_000;
const MAX_DEPTH: usize = 400;
/// The branchings on variables that are tried before each slicing.
pub(crate) const ALLOWANCE: usize = 40;

pub(crate) enum Found {
    Point(Vec<Rational>),
    /// The reasons why there is none.
    Nothing(BTreeSet<Reason>),
    /// The allowance ran out.
    Unfinished,
}

impl From<Conflict> for Found {
    fn from(conflict: Conflict) -> Self {
        Self::Nothing(conflict.into_iter().map(|(reason, _)| reason).collect())
    }
}

type Step = Result<Found, Undecided>;
type Limit = (usize, Side, DeltaRational);

pub(crate) struct Search<'a> {
    simplex: Simplex,
    sorts: &'a [Sort],
    /// Quantities, each with a value that it must not take.
    excluded: Vec<(usize, Bound)>,
    budget: &'a Budget,
    allowance: usize,
    branches: usize,
    depth: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        simplex: Simplex,
        sorts: &'a [Sort],
        excluded: Vec<(usize, Bound)>,
        allowance: usize,
        budget: &'a Budget,
    ) -> Self {
        Self { simplex, sorts, excluded, budget, allowance, branches: 0, depth: 0 }
    }

    pub(crate) fn run(&mut self) -> Step {
        self.assuming(Vec::new(), Self::avoid_excluded).map(|(found, _)| found)
    }

    /// Goes on with `then` under more limits. Also tells whether those are among the reasons for a failure.
    fn assuming(
        &mut self,
        limits: Vec<Limit>,
        then: impl FnOnce(&mut Self) -> Step,
    ) -> Result<(Found, bool), Undecided> {
        self.branches += 1;
        if self.branches > MAX_BRANCHES || self.depth > MAX_DEPTH {
            return Err(Undecided::Limit(format!(
                "linear constraints need over {MAX_BRANCHES} case splits, or over {MAX_DEPTH} nested ones"
            )));
        }
        let (mark, reason) = (self.simplex.mark(), Reason::Assumption(self.depth));
        self.depth += 1;
        let mut conflict = limits
            .into_iter()
            .find_map(|(at, side, threshold)| self.simplex.assert_bound(at, side, Bound { threshold, reason }));
        if conflict.is_none() {
            conflict = self.simplex.check(self.budget)?;
        }
        let mut found = conflict.map_or_else(|| then(self), |conflict| Ok(conflict.into()))?;
        self.depth -= 1;
        self.simplex.undo(mark);
        let blamed = if let Found::Nothing(reasons) = &mut found { reasons.remove(&reason) } else { false };
        Ok((found, blamed))
    }

    /// Tries two limits that leave nothing out, given `reasons`.
    fn either(
        &mut self,
        cases: [Limit; 2],
        mut reasons: BTreeSet<Reason>,
        then: &mut dyn FnMut(&mut Self) -> Step,
    ) -> Step {
        for limit in cases {
            match self.assuming(vec![limit], &mut *then)? {
                (Found::Nothing(more), true) => reasons.extend(more),
                (found, _) => return Ok(found),
            }
        }
        Ok(Found::Nothing(reasons))
    }

    fn avoid_excluded(&mut self) -> Step {
        let point = match self.integer_point()? {
            Found::Point(point) => point,
            other => return Ok(other),
        };
        let Some((at, hit)) = self.excluded.iter().find(|(at, value)| point[*at] == value.threshold.real) else {
            return Ok(Found::Point(point));
        };
        let cases = Side::BOTH.map(|side| {
            let threshold = DeltaRational::new(hit.threshold.real.clone(), -side.sign());
            (*at, side, tightened(&self.simplex, self.sorts, *at, side, threshold))
        });
        self.either(cases, [hit.reason].into(), &mut Self::avoid_excluded)
    }

    fn integer_point(&mut self) -> Step {
        match self.branch(&mut self.allowance.clone())? {
            Found::Unfinished => self.assuming(Vec::new(), Self::slice_or_round).map(|(found, _)| found),
            found => Ok(found),
        }
    }

    fn branch(&mut self, allowance: &mut usize) -> Step {
        let is_fractional = |at: &usize| self.sorts[*at] == Sort::Integer && !self.simplex.value(*at).is_integer();
        let Some(at) = (0..self.sorts.len()).find(is_fractional) else {
            return Ok(Found::Point(self.simplex.point()));
        };
        let Some(left) = allowance.checked_sub(1) else { return Ok(Found::Unfinished) };
        *allowance = left;
        let value = self.simplex.value(at);
        let cases = [(at, Side::Upper, value.floor()), (at, Side::Lower, value.ceil())];
        self.either(cases, BTreeSet::new(), &mut |search| search.branch(allowance))
    }

    /// The least and the greatest value of a quantity, if it has both.
    fn span(&mut self, at: usize) -> Result<Option<(Rational, Rational)>, Undecided> {
        let least = self.simplex.extreme(at, Side::Lower, self.budget)?;
        Ok(least.zip(self.simplex.extreme(at, Side::Upper, self.budget)?))
    }

    fn slice_or_round(&mut self) -> Step {
        let (mut narrow, mut wide) = (Vec::new(), Vec::new());
        for at in self.simplex.constrained() {
            match self.span(at)? {
                Some((least, greatest)) => narrow.push((greatest - least, at)),
                None => wide.push(at),
            }
        }
        narrow.sort();
        let rows = narrow.iter().map(|row| &row.1).chain(&wide).map(|&at| self.simplex.form(at).clone()).collect();
        let basis = lattice::basis(self.sorts, rows, narrow.len(), self.budget)?;
        for form in &basis.bounded {
            let at = self.simplex.define(factored(form).1);
            let (least, greatest) = self.span(at)?.expect("bounded rows confine the form");
            if least != greatest || !least.is_int() {
                return self.slice(at, ((least + greatest) / Rational::from(2)).round().into());
            }
        }
        let free: Vec<_> = basis.free.iter().map(|form| self.simplex.define(factored(form).1)).collect();
        self.round(&free, wide.into_iter().zip(basis.margins))
    }

    fn slice(&mut self, at: usize, middle: Rational) -> Step {
        let mut reasons = BTreeSet::new();
        let mut fronts = vec![(Side::Lower, middle.clone()), (Side::Upper, middle - Rational::ONE)];
        while !fronts.is_empty() {
            let (side, value) = fronts.remove(0);
            let threshold = DeltaRational::new(value.clone(), 0);
            if let (Found::Nothing(more), _) =
                self.assuming(vec![(at, side, threshold.clone())], |_| Ok(Found::Unfinished))?
            {
                reasons.extend(more);
                continue;
            }
            match self.assuming(fixing(at, &threshold).into(), Self::integer_point)? {
                (Found::Nothing(more), true) => reasons.extend(more),
                (found, _) => return Ok(found),
            }
            fronts.push((side, value - Rational::from(side.sign())));
        }
        Ok(Found::Nothing(reasons))
    }

    /// Finds a point so far from the bounds of the wide rows that rounding the free forms breaks none of them.
    fn round(&mut self, free: &[usize], margins: impl Iterator<Item = (usize, Rational)>) -> Step {
        let mut inward = Vec::new();
        for (at, margin) in margins {
            inward.extend(Side::BOTH.into_iter().filter_map(|side| {
                let mut threshold = self.simplex.bound(at, side)?.threshold.clone();
                threshold.real -= &margin * Rational::from(side.sign());
                Some((at, side, threshold))
            }));
        }
        let stop = |search: &mut Self| Ok(Found::Point(search.simplex.point()));
        if let (Found::Point(inner), _) = self.assuming(inward, stop)? {
            let rounded = free.iter().flat_map(|&at| fixing(at, &DeltaRational::new(inner[at].floor(), 0))).collect();
            if let (point @ Found::Point(_), _) = self.assuming(rounded, stop)? {
                return Ok(point);
            }
        }
        Ok(Found::Unfinished)
    }
}

fn fixing(at: usize, threshold: &DeltaRational) -> [Limit; 2] {
    Side::BOTH.map(|side| (at, side, threshold.clone()))
}

/// Moves a bound on a form of integers in to the next integer. As forms have coprime coefficients, this is the GCD
/// test.
pub(crate) fn tightened(
    simplex: &Simplex,
    sorts: &[Sort],
    at: usize,
    side: Side,
    threshold: DeltaRational,
) -> DeltaRational {
    match side {
        _ if simplex.form(at).keys().any(|&variable| sorts[variable] != Sort::Integer) => threshold,
        Side::Lower => threshold.ceil(),
        Side::Upper => threshold.floor(),
    }
}
