//! Unknown datatypes and opaque values.

use crate::build::*;
use crate::solver::by_enumeration;
use fastrand::Rng;
use rdfsfa_budget::Undecided;
use rdfsfa_datatypes::{DataRange, Datatypes};

#[test]
fn membership_is_unknown_unless_it_cannot_matter() {
    let (a, b) = (value("a", "ex:d"), value("b", "ex:d"));
    assert!(a.is_opaque() && !a.is_oversized() && !Datatypes::default().knows("ex:d"));
    assert_eq!([a.same_as(&a), a.same_as(&b), a.same_as(&int(1))], [Some(true), None, None]);
    for (range, member, answer) in [
        (datatype("ex:d"), &a, None),
        (datatype("integer"), &a, None),
        (DataRange::Any, &a, Some(true)),
        (one_of([]), &a, Some(false)),
        (one_of([int(1), a.clone()]), &a, Some(true)),
        (one_of([a.clone()]), &int(1), None),
        (or([datatype("ex:d"), datatype("byte")]), &int(1), Some(true)),
        (and([datatype("ex:d"), datatype("string")]), &int(1), Some(false)),
    ] {
        assert_eq!(contains(&range, member), answer, "{range:?}");
    }
}

#[test]
fn only_its_own_negation_contradicts_an_unknown_datatype() {
    let unknown = || datatype("ex:d");
    assert!(has_at_least(&and([unknown(), datatype("byte"), not(datatype("ex:e"))]), 256));
    assert!(has_at_least(&or([unknown(), datatype("boolean")]), 1000));
    assert_size(&and([restrict(unknown(), "length", int(1)), not(unknown())]), 0);
    assert_size(&one_of([value("a", "ex:d"), value("b", "ex:d"), int(1)]), 3);
    assert!(!has_at_least(&one_of([value("a", "ex:d"), int(1)]), 1000));
}

#[test]
fn html_is_known_but_its_values_are_not_compared() {
    let html = |text| one_of([value(text, "rdf:HTML")]);
    assert!(Datatypes::default().knows(&iri("rdf:HTML")) && Datatypes::default().knows(&iri("rdf:JSON")));
    assert_eq!(contains(&datatype("rdf:HTML"), &value("\0", "rdf:HTML")), Some(true));
    assert!(solvable(&[variable(1, [html("a"), datatype("rdf:HTML")]), variable(1, [one_of([int(1)])])], &[(0, 1)]));
    assert!(!solvable(&[variable(1, [html("a"), datatype("string")])], &[]));
    assert!(matches!(solve(&[variable(1, [html("<b>"), html("<B>")])], &[]), Err(Undecided::Limit(_))));
    let vast = one_of([value(&"7".repeat(100_001), "integer")]);
    assert!(matches!(solve(&[variable(1, [vast, integers(0, 9)])], &[]), Err(Undecided::Limit(_))));
}

/// A range over the integers 0 to 2, an unknown datatype and two opaque values.
fn random_range(random: &mut Rng, depth: u32) -> DataRange {
    match random.u32(..if depth == 0 { 4 } else { 9 }) {
        0 => datatype("ex:d"),
        1 | 2 => one_of([value(random.choice(["0", "1"]).unwrap(), "ex:c")]),
        3 => one_of([int(random.i64(0..3))]),
        4 => and([random_range(random, depth - 1), random_range(random, depth - 1)]),
        5 | 6 => or([random_range(random, depth - 1), random_range(random, depth - 1)]),
        _ => not(random_range(random, depth - 1)),
    }
}

/// The members among 0 to 2, as a mask, given a meaning for the unknown.
fn members(range: &DataRange, unknown: u32, constants: [u32; 2]) -> u32 {
    let of = |range| members(range, unknown, constants);
    match range {
        DataRange::OneOf(values) => {
            let number: usize = values[0].to_literal().value().parse().unwrap();
            (1 << if values[0].is_opaque() { constants[number] } else { number as u32 }) & 7
        }
        DataRange::IntersectionOf(parts) => of(&parts[0]) & of(&parts[1]),
        DataRange::UnionOf(parts) => of(&parts[0]) | of(&parts[1]),
        DataRange::ComplementOf(inner) => !of(inner) & 7,
        _ => unknown,
    }
}

#[test]
fn agrees_with_trying_every_meaning() {
    let mut random = Rng::with_seed(4);
    let mut verdicts = [0; 2];
    for _ in 0..1500 {
        let len = random.usize(1..5);
        let ranges: Vec<_> = (0..len).map(|_| (random_range(&mut random, 3), 1 + random.u64(..5) / 3)).collect();
        let different: Vec<_> = clique(len).into_iter().filter(|_| random.bool()).collect();
        // A constant of 3 is any value beyond the variables' reach.
        let expected = (0..128).any(|meaning: u32| {
            let constants = [meaning >> 3 & 3, meaning >> 5];
            let domains: Vec<_> =
                ranges.iter().map(|(range, count)| (members(range, meaning & 7, constants), *count)).collect();
            by_enumeration(&domains, &different, &mut Vec::new())
        });
        verdicts[usize::from(expected)] += 1;
        let variables: Vec<_> =
            ranges.iter().map(|(range, count)| variable(*count, [range.clone(), integers(0, 2)])).collect();
        assert_eq!(solvable(&variables, &different), expected, "{ranges:?} {different:?}");
    }
    assert!(verdicts.iter().all(|seen| *seen > 300), "{verdicts:?}");
}
