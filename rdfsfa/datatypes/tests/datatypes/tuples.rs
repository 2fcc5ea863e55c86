//! The solver for conditions on several variables.

use crate::build::*;
use fastrand::Rng;
use rdfsfa_budget::Budget;
use rdfsfa_datatypes::{Condition, DataRange, Datatypes, TupleSolver, TupleVerdict, Value};

const COMPARISONS: [&str; 6] =
    ["Equality", "Inequality", "LessThan", "GreaterThan", "LessThanOrEqualTo", "GreaterThanOrEqualTo"];

/// A datatype of predicates, a range that a checker describes, and its values followed by some more.
fn universes() -> Vec<(&'static str, DataRange, Vec<Value>)> {
    let values = |kind, texts: &str| texts.split(' ').map(|text| value(text, kind)).collect::<Vec<_>>();
    let local =
        restrict(between("date", "2024-01-01", "2024-01-03"), "explicitTimezone", value("prohibited", "string"));
    let zoned = between("date", "2024-01-02+12:00", "2024-01-02+12:00");
    vec![
        ("integer", integers(-1, 2), [values("decimal", "-1 0 1 2 0.5"), values("boolean", "true")].concat()),
        (
            "decimal",
            restrict(between("decimal", "0.8", "1.1"), "fractionDigits", int(1)),
            values("decimal", "0.8 0.9 1 1.1 2"),
        ),
        ("float", between("float", "-1E-45", "1E-45"), values("float", "-1E-45 -0 0 1E-45 NaN INF")),
        (
            "date",
            or([local, zoned]),
            values("date", "2024-01-01 2024-01-02 2024-01-03 2024-01-02+12:00 2024-01-01-12:00 2024-01-02Z"),
        ),
        (
            "dateTime",
            or([]),
            values(
                "dateTime",
                "2024-01-01T00:00:00 2024-01-01T14:00:00Z 2024-01-01T15:00:00+01:00 2024-01-01T14:00:00.5Z",
            ),
        ),
        ("string", or([]), values("string", " a ab b")),
    ]
}

fn expression(rng: &mut Rng, kind: &str, values: &[Value], arity: usize, depth: u8) -> DataRange {
    let mut part = |arity| expression(&mut rng.fork(), kind, values, arity, depth + 1);
    let parts = (depth < 2).then(|| ([part(arity), part(arity)], (0..arity).map(|_| part(1)).collect::<Vec<_>>()));
    let predicate = match (rng.u8(..9), parts) {
        (0, Some((parts, _))) => return and(parts),
        (1, Some((parts, _))) => return or(parts),
        (2, Some(([part, _], _))) => return not(part),
        (3, Some((_, ranges))) => return domain(ranges),
        (4, _) if arity == 1 => return not(one_of(rng.choice(values).cloned())),
        (4, _) if arity == 2 => {
            linear("xy", &format!("{}*x - y {} 1", rng.i8(-2..3), ["<", "=", ">="][rng.usize(..3)]))
        }
        _ if arity == 3 => owlx(&format!("{kind}{}", ["Addition", "Multiplication"][rng.usize(..2)])),
        _ => {
            let constant = (arity == 1).then(|| format!("x={}", values[rng.usize(..4)].to_literal().value()));
            owlx(&format!("{kind}{}{}", COMPARISONS[rng.usize(..6)], constant.unwrap_or_default()))
        }
    };
    if rng.u8(..4) == 0 { negation(predicate) } else { predicate }
}

fn is_met(condition: &Condition, values: [&Value; 3]) -> bool {
    let of = |variables: &[usize]| variables.iter().map(|&variable| values[variable]).collect::<Vec<_>>();
    match condition {
        Condition::Tuple { variables, set, negated } => set.contains(&of(variables)).unwrap() != *negated,
        Condition::Is(variable, value) => values[*variable] == value,
        Condition::Same(left, right) => values[*left] == values[*right],
        Condition::Different(left, right) => of(left) != of(right),
        _ => unreachable!("no other condition is generated"),
    }
}

#[test]
fn small_problems_agree_with_enumeration() {
    let (datatypes, universes) = (Datatypes::default(), universes());
    let (mut solver, mut answers) = (TupleSolver::new(datatypes.clone()), [0, 0]);
    for seed in 0..std::env::var("RDFSFA_CASES").map_or(240, |cases| cases.parse().unwrap()) {
        let rng = &mut Rng::with_seed(seed);
        let (kind, range, values) = &universes[seed as usize % universes.len()];
        let all = or([range.clone(), one_of(values.clone())]);
        let mut conditions: Vec<_> = (0..3).map(|variable| on(&datatypes, &all, &[variable])).collect();
        for _ in 0..rng.usize(1..6) {
            let arity = rng.usize(1..=if ["integer", "decimal", "float"].contains(kind) { 4 } else { 3 }) / 2 + 1;
            let [left, right] = [(); 2].map(|()| (0..arity).map(|_| rng.usize(..3)).collect::<Vec<_>>());
            conditions.push(match rng.u8(..12) {
                0 => Condition::Same(left[0], right[0]),
                1 => Condition::Is(left[0], values[rng.usize(..values.len())].clone()),
                2..5 => Condition::Different(left, right),
                _ => on(&datatypes, &expression(rng, kind, values, arity, 0), &left),
            });
        }
        let can_meet = |chosen: &[usize]| {
            let assignment = |code: usize| [0, 1, 2].map(|at| &values[code / values.len().pow(at) % values.len()]);
            (0..values.len().pow(3)).any(|code| chosen.iter().all(|&at| is_met(&conditions[at], assignment(code))))
        };
        let expected = can_meet(&(0..conditions.len()).collect::<Vec<_>>());
        match solver.solve(&conditions, &Budget::default()).unwrap_or_else(|reason| panic!("seed {seed}: {reason}")) {
            TupleVerdict::Satisfiable => assert!(expected, "seed {seed}"),
            TupleVerdict::Clash { culprits } => assert!(!expected && !can_meet(&culprits), "seed {seed}"),
        }
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|count| *count > 50), "{answers:?}");
}

#[test]
fn a_long_cycle_clashes_and_names_only_itself() {
    let datatypes = Datatypes::default();
    for kind in ["integer", "decimal", "double", "string", "date", "dateTime"] {
        let less = owlx(&format!("{kind}LessThan"));
        let mut conditions: Vec<_> = (0..12).map(|at| on(&datatypes, &less, &[at, at + 1])).collect();
        assert_eq!(can_hold(&datatypes, &conditions), Ok(true), "{kind}");
        conditions.push(on(&datatypes, &less, &[9, 2]));
        let verdict = TupleSolver::new(datatypes.clone()).solve(&conditions, &Budget::default());
        assert_eq!(verdict, Ok(TupleVerdict::Clash { culprits: (2..9).chain([12]).collect() }), "{kind}");
    }
}

#[test]
fn an_unsupported_predicate_clashes_only_with_its_negation_on_the_same_values() {
    let (datatypes, rhymes) = (Datatypes::default(), datatype("ex:rhymes"));
    let mut conditions =
        vec![on(&datatypes, &rhymes, &[0, 1]), on(&datatypes, &negation(rhymes), &[2, 3]), Condition::Same(0, 2)];
    conditions.push(on(&datatypes, &owlx("integerLessThanOrEqualTo"), &[1, 3]));
    assert_eq!(can_hold(&datatypes, &conditions), Ok(true));
    conditions.push(on(&datatypes, &owlx("integerLessThanOrEqualTo"), &[3, 1]));
    assert_eq!(can_hold(&datatypes, &conditions), Ok(false));
}

#[test]
fn tuples_are_counted() {
    let datatypes = Datatypes::default();
    let pairs = and([owlx("integerLessThan"), domain([integers(1, 3), integers(1, 3)])]);
    for count in [3, 4] {
        let tuple = |index: usize| vec![2 * index, 2 * index + 1];
        let apart = clique(count).into_iter().map(|(left, right)| Condition::Different(tuple(left), tuple(right)));
        let conditions: Vec<_> = (0..count).map(|index| on(&datatypes, &pairs, &tuple(index))).chain(apart).collect();
        assert_eq!(can_hold(&datatypes, &conditions), Ok(count == 3));
    }
}
