//! Short ways to write values, ranges and problems.

use oxrdf::{Literal, NamedNode};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{
    Condition, Constraint, DataRange, Datatypes, Facet, IllTyped, Linear, Problem, TupleSolver, TupleVerdict, Value,
    Variable, Verdict,
};

/// A name without a prefix is XML Schema's.
pub(crate) fn iri(name: &str) -> String {
    match name.split_once(':') {
        None => format!("http://www.w3.org/2001/XMLSchema#{name}"),
        Some(("rdf", name)) => format!("http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}"),
        Some(("owl", name)) => format!("http://www.w3.org/2002/07/owl#{name}"),
        Some(("owlx", name)) => format!("urn:x-rdfsfa:owlx#{name}"),
        Some(_) => name.into(),
    }
}

pub(crate) fn literal(text: &str, datatype: &str) -> Literal {
    Literal::new_typed_literal(text, NamedNode::new_unchecked(iri(datatype)))
}

pub(crate) fn read(text: &str, datatype: &str) -> Result<Value, IllTyped> {
    Datatypes::default().value(literal(text, datatype).as_ref())
}

pub(crate) fn value(text: &str, datatype: &str) -> Value {
    read(text, datatype).unwrap_or_else(|error| panic!("{text} as {datatype}: {error}"))
}

pub(crate) fn int(number: i64) -> Value {
    value(&number.to_string(), "integer")
}

pub(crate) fn datatype(name: &str) -> DataRange {
    DataRange::Datatype(iri(name).into())
}

pub(crate) fn restrict(base: DataRange, facet: &str, value: Value) -> DataRange {
    DataRange::Restriction(base.into(), [Facet::new(iri(facet), value)].into())
}

pub(crate) fn between(name: &str, least: &str, greatest: &str) -> DataRange {
    restrict(restrict(datatype(name), "minInclusive", value(least, name)), "maxInclusive", value(greatest, name))
}

pub(crate) fn integers(least: i64, greatest: i64) -> DataRange {
    between("integer", &least.to_string(), &greatest.to_string())
}

pub(crate) fn pattern(source: &str) -> DataRange {
    restrict(datatype("string"), "pattern", value(source, "string"))
}

pub(crate) fn one_of(values: impl IntoIterator<Item = Value>) -> DataRange {
    DataRange::OneOf(values.into_iter().collect())
}

pub(crate) fn and(ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
    DataRange::IntersectionOf(ranges.into_iter().collect())
}

pub(crate) fn or(ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
    DataRange::UnionOf(ranges.into_iter().collect())
}

pub(crate) fn not(range: DataRange) -> DataRange {
    DataRange::ComplementOf(range.into())
}

pub(crate) fn contains(range: &DataRange, value: &Value) -> Option<bool> {
    Datatypes::default().compile(range).unwrap().contains(value)
}

pub(crate) fn variable(count: u64, ranges: impl IntoIterator<Item = DataRange>) -> Variable {
    let constraint = |range| Constraint { set: Datatypes::default().compile(&range).unwrap(), negated: false };
    Variable { constraints: ranges.into_iter().map(constraint).collect(), count }
}

pub(crate) fn solve(variables: &[Variable], different: &[(usize, usize)]) -> Result<Verdict, Undecided> {
    let problem = Problem { variables: variables.into(), different: different.into() };
    Datatypes::default().solve(&problem, &Budget::default())
}

pub(crate) fn solvable(variables: &[Variable], different: &[(usize, usize)]) -> bool {
    solve(variables, different).unwrap() == Verdict::Satisfiable
}

pub(crate) fn clique(len: usize) -> Vec<(usize, usize)> {
    (0..len).flat_map(|left| (0..left).map(move |right| (left, right))).collect()
}

pub(crate) fn has_at_least(range: &DataRange, count: u64) -> bool {
    solvable(&[variable(count, [range.clone()])], &[])
}

#[track_caller]
pub(crate) fn assert_size(range: &DataRange, size: u64) {
    assert!(has_at_least(range, size), "fewer than {size} values in {range:?}");
    assert!(!has_at_least(range, size + 1), "more than {size} values in {range:?}");
}

pub(crate) fn owlx(name: &str) -> DataRange {
    datatype(&format!("owlx:{name}"))
}

pub(crate) fn negation(range: DataRange) -> DataRange {
    DataRange::NegationOf(range.into())
}

pub(crate) fn domain(ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
    DataRange::Domain(ranges.into_iter().collect())
}

/// Each letter of `arguments` is one.
pub(crate) fn linear(arguments: &str, text: &str) -> DataRange {
    DataRange::Linear(Linear::parse(&arguments.chars().map(String::from).collect::<Vec<_>>(), text).unwrap())
}

pub(crate) fn on(datatypes: &Datatypes, expression: &DataRange, variables: &[usize]) -> Condition {
    let set = datatypes.compile_tuples(expression, variables.len()).unwrap();
    Condition::Tuple { variables: variables.into(), set, negated: false }
}

pub(crate) fn can_hold(datatypes: &Datatypes, conditions: &[Condition]) -> Result<bool, Undecided> {
    Ok(TupleSolver::new(datatypes.clone()).solve(conditions, &Budget::default())? == TupleVerdict::Satisfiable)
}
