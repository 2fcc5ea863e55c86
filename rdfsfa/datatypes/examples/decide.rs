//! Decides systems of linear constraints, one to a line of standard input. `bench/z3_agreement.py` drives it.
//!
//! A line is `sorts; clause; clause ...`. The sorts, `integer`, `cents` or `rational`, are those of `x0`, `x1` and so
//! on. A clause is `differ 0 1 2 3`, for (x0, x1) ≠ (x2, x3), or comparisons joined by ` or `, each perhaps after `not `.

use oxrdf::Literal;
use rdfsfa_budget::Budget;
use rdfsfa_datatypes::{Condition, DataRange, Datatypes, Facet, Linear, TupleSolver, TupleVerdict};
use std::error::Error;
use std::io::{Write, stdin, stdout};

type Parsed<T> = Result<T, Box<dyn Error>>;

fn sort(datatypes: &Datatypes, name: &str) -> Parsed<DataRange> {
    let xsd = |name| format!("http://www.w3.org/2001/XMLSchema#{name}");
    Ok(match name {
        "integer" => DataRange::Datatype(xsd("integer").into()),
        "rational" => DataRange::Datatype("http://www.w3.org/2002/07/owl#rational".into()),
        "cents" => {
            let places = Facet::new(xsd("fractionDigits"), datatypes.value(Literal::from(2).as_ref())?);
            DataRange::Restriction(DataRange::Datatype(xsd("decimal").into()).into(), [places].into())
        }
        _ => return Err(format!("{name} is no sort").into()),
    })
}

fn conditions(datatypes: &Datatypes, line: &str) -> Parsed<Vec<Condition>> {
    let mut clauses = line.split("; ");
    let sorts: Vec<_> =
        clauses.next().unwrap_or("").split(' ').map(|name| sort(datatypes, name)).collect::<Parsed<_>>()?;
    let names: Vec<_> = (0..sorts.len()).map(|index| format!("x{index}")).collect();
    let of_all = |range| -> Parsed<_> {
        let set = datatypes.compile_tuples(&range, names.len())?;
        Ok(Condition::Tuple { variables: (0..names.len()).collect(), set, negated: false })
    };
    let comparison = |text: &str| -> Parsed<_> {
        let linear = DataRange::Linear(Linear::parse(&names, text.trim_start_matches("not "))?);
        Ok(if text.starts_with("not ") { DataRange::ComplementOf(linear.into()) } else { linear })
    };
    let clause = |text: &str| match text.strip_prefix("differ ") {
        Some(indices) => {
            let mut left = indices.split(' ').map(str::parse).collect::<Result<Vec<_>, _>>()?;
            let right = left.split_off(left.len() / 2);
            Ok(Condition::Different(left, right))
        }
        None => of_all(DataRange::UnionOf(text.split(" or ").map(comparison).collect::<Parsed<_>>()?)),
    };
    [of_all(DataRange::Domain(sorts.into()))].into_iter().chain(clauses.map(clause)).collect()
}

fn main() -> Parsed<()> {
    let datatypes = Datatypes::default();
    for line in stdin().lines() {
        match TupleSolver::new(datatypes.clone()).solve(&conditions(&datatypes, &line?)?, &Budget::default()) {
            Ok(TupleVerdict::Satisfiable) => writeln!(stdout(), "sat"),
            Ok(TupleVerdict::Clash { .. }) => writeln!(stdout(), "unsat"),
            Err(reason) => writeln!(stdout(), "undecided: {reason}"),
        }?;
    }
    Ok(())
}
