//! A change of variables that keeps integer points integer and sets the bounded directions apart: the mixed
//! echelon-Hermite form of Bromberger, "A reduction from unbounded linear mixed arithmetic problems into bounded
//! problems" (2018).

use crate::sum::{Sum, add_multiple, add_term, unit};
use crate::{Rational, Sort};
use dashu_int::ops::Abs;
use rdfsfa_budget::{Budget, Undecided};

/// The forms of `bounded` and `free` are all integers exactly when the integer variables are.
pub(crate) struct Basis {
    /// The forms that the bounded rows confine, in the order of those rows.
    pub(crate) bounded: Vec<Sum>,
    /// The forms that can change while no bounded row does.
    pub(crate) free: Vec<Sum>,
    /// For each other row, how far it can move when the free forms are rounded.
    pub(crate) margins: Vec<Rational>,
}

/// The first `bounded` of the rows are those that are bounded on both sides.
pub(crate) fn basis(sorts: &[Sort], mut rows: Vec<Sum>, bounded: usize, budget: &Budget) -> Result<Basis, Undecided> {
    let mut forms: Vec<Sum> = (0..sorts.len()).map(unit).collect();
    let mut open = vec![true; sorts.len()];
    let mut pivots = Vec::new();
    for at in 0..bounded {
        loop {
            budget.check()?;
            let mut terms: Vec<_> = rows[at].clone().into_iter().filter(|term| open[term.0]).collect();
            // A rational column clears the others at once; integer columns do so by Euclid's algorithm.
            terms.sort_by_cached_key(|(column, size)| (sorts[*column] == Sort::Integer, size.clone().abs()));
            let Some(((pivot, size), others)) = terms.split_first() else { break };
            if others.is_empty() {
                open[*pivot] = false;
                pivots.push(*pivot);
            }
            for (column, coefficient) in others {
                let mut times = coefficient / size;
                if sorts[*pivot] == Sort::Integer {
                    times = times.round().into();
                    let form = forms[*column].clone();
                    add_multiple(&mut forms[*pivot], &times, &form);
                }
                for row in &mut rows[at..] {
                    if let Some(change) = row.get(pivot).map(|entry| -(entry * &times)) {
                        add_term(row, *column, change);
                    }
                }
            }
        }
    }
    let is_integer = |column: &usize| sorts[*column] == Sort::Integer;
    let is_free = |column: &usize| open[*column] && is_integer(column);
    let margin = |row: &Sum| {
        row.iter().filter(|term| is_free(term.0)).fold(Rational::ZERO, |total, term| total + term.1.clone().abs())
    };
    Ok(Basis {
        bounded: pivots.into_iter().filter(is_integer).map(|column| forms[column].clone()).collect(),
        free: (0..sorts.len()).filter(is_free).map(|column| forms[column].clone()).collect(),
        margins: rows[bounded..].iter().map(margin).collect(),
    })
}
