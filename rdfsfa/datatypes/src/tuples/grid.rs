//! Linear constraints on unknowns that are multiples of a step, decimals, or any rationals.

use super::SearchContext;
use crate::Number;
use crate::values::power_of_ten;
use dashu_int::ops::BitTest;
use rdfsfa_arithmetic::{Outcome, Rational, Relation, Sort, System};
use rdfsfa_budget::Undecided;

const MAX_PLACES: usize = 5000;

/// The numbers that an unknown ranges over.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Grid {
    Multiples(Rational),
    Decimals,
    Rationals,
}

impl Grid {
    pub(super) fn places(places: usize) -> Self {
        Self::Multiples(Rational::ONE / Rational::from(power_of_ten(places)))
    }

    /// A grid that holds both.
    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Rationals, _) | (_, Self::Rationals) => Self::Rationals,
            (Self::Multiples(one), Self::Multiples(two)) if (&one / &two).is_int() || (&two / &one).is_int() => {
                Self::Multiples(one.min(two))
            }
            _ => Self::Decimals,
        }
    }

    fn step(&self) -> Option<&Rational> {
        if let Self::Multiples(step) = self { Some(step) } else { None }
    }

    fn rounded(&self, places: usize) -> Self {
        if *self == Self::Decimals { Self::places(places) } else { self.clone() }
    }
}

/// `Σ factor · unknown  relation  constant`.
#[derive(Clone, Debug)]
pub(super) struct Row {
    terms: Vec<(usize, Rational)>,
    relation: Relation,
    constant: Rational,
}

impl Row {
    pub(super) fn new(
        terms: impl IntoIterator<Item = (usize, impl Into<Rational>)>,
        relation: Relation,
        constant: impl Into<Rational>,
    ) -> Self {
        let terms = terms.into_iter().map(|(unknown, factor)| (unknown, factor.into())).collect();
        Self { terms, relation, constant: constant.into() }
    }

    fn is_tight(&self, point: &[Rational]) -> bool {
        self.terms.iter().fold(Rational::ZERO, |sum, (unknown, factor)| sum + factor * &point[*unknown])
            == self.constant
    }
}

type Point = Result<Option<Vec<Rational>>, Undecided>;

/// Solves the rows with any rationals in the place of decimals.
fn relaxed(grids: &[Grid], rows: &[Row], context: &mut SearchContext) -> Point {
    context.step()?;
    let mut system = System::default();
    let sort = |grid: &Grid| if grid.step().is_some() { Sort::Integer } else { Sort::Rational };
    let variables: Vec<_> = grids.iter().map(|grid| system.variable(sort(grid))).collect();
    let scaled = |at: usize, number: &Rational| grids[at].step().map_or_else(|| number.clone(), |step| step * number);
    for Row { terms, relation, constant } in rows {
        system.require(
            terms.iter().map(|(at, factor)| (variables[*at], scaled(*at, factor))),
            *relation,
            constant.clone(),
        );
    }
    Ok(match system.solve(context.budget)? {
        Outcome::Feasible(solution) => Some((0..grids.len()).map(|at| scaled(at, &solution[variables[at]])).collect()),
        Outcome::Infeasible { .. } => None,
    })
}

/// A point on the grids that meets the rows.
///
/// Only equations can rule out decimals, which are dense among the solutions of any that they meet. So the equations
/// are also stated of *shadows*, which have a fixed number of places, and each weak inequality that is met exactly is
/// split into an equation and a strict one.
pub(super) fn solve(grids: &[Grid], rows: Vec<Row>, context: &mut SearchContext) -> Point {
    let is_on_grid = |(grid, number): (&Grid, &Rational)| {
        *grid != Grid::Decimals || Number::from_ratio(number.clone()).scale().is_some()
    };
    let too_fine = || Undecided::Limit(format!("linear constraints need decimals of over {MAX_PLACES} places"));
    let mut cases = vec![rows];
    while let Some(mut rows) = cases.pop() {
        match relaxed(grids, &rows, context)? {
            None => continue,
            Some(point) if grids.iter().zip(&point).all(is_on_grid) => return Ok(Some(point)),
            Some(_) => {}
        }
        let (shadow_grids, shadow_rows) = with_shadows(grids, &rows).ok_or_else(too_fine)?;
        let Some(point) = relaxed(&shadow_grids, &shadow_rows, context)? else { continue };
        let is_weak = |row: &Row| {
            matches!(row.relation, Relation::AtMost | Relation::AtLeast)
                && row.terms.iter().any(|term| grids[term.0].step().is_none())
        };
        let tight = rows.iter().position(|row| is_weak(row) && row.is_tight(&point));
        let ladder: &[usize] = if tight.is_some() { &[6] } else { &[6, 30, 300, MAX_PLACES] };
        for &places in ladder {
            let rounded: Vec<_> = grids.iter().map(|grid| grid.rounded(places)).collect();
            if let Some(point) = relaxed(&rounded, &rows, context)? {
                return Ok(Some(point));
            }
        }
        let tight = tight.ok_or_else(too_fine)?;
        let strict = if rows[tight].relation == Relation::AtMost { Relation::Less } else { Relation::Greater };
        for relation in [Relation::Equal, strict] {
            rows[tight].relation = relation;
            cases.push(rows.clone());
        }
    }
    Ok(None)
}

/// The unknowns, followed by a shadow of each. If the equations have a solution in decimals, they have one with no more
/// places than their greatest minor has bits, and the bits of all their numbers bound that.
fn with_shadows(grids: &[Grid], rows: &[Row]) -> Option<(Vec<Grid>, Vec<Row>)> {
    let bits = |number: &Rational| number.numerator().bit_len() + number.denominator().bit_len() + 1;
    let (mut all, mut places) = (rows.to_vec(), 0);
    for row in rows.iter().filter(|row| row.relation == Relation::Equal) {
        let mut row = row.clone();
        places += bits(&row.constant);
        for (unknown, factor) in &mut row.terms {
            places += bits(factor) + grids[*unknown].step().map_or(0, bits);
            if grids[*unknown].step().is_none() {
                *unknown += grids.len();
            }
        }
        all.push(row);
    }
    let shadows = grids.iter().map(|grid| grid.rounded(places));
    (places <= MAX_PLACES).then(|| (grids.iter().cloned().chain(shadows).collect(), all))
}
