//! The sizes that the set algebra gives, against testing every value of a small universe.

use crate::build::*;
use fastrand::Rng;
use rdfsfa_datatypes::{DataRange, Datatypes, Value};

const BOUNDS: [&str; 4] = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"];

fn random_range(random: &mut Rng, depth: u32, values: &[Value], leaf: &impl Fn(&mut Rng) -> DataRange) -> DataRange {
    let parts = |random: &mut Rng| [(); 2].map(|()| random_range(random, depth - 1, values, leaf));
    match random.u32(..if depth == 0 { 3 } else { 10 }) {
        0 => one_of((0..random.usize(..4)).map(|_| random.choice(values).unwrap().clone())),
        1 | 2 => leaf(random),
        3..=5 => and(parts(random)),
        6 | 7 => or(parts(random)),
        _ => not(random_range(random, depth - 1, values, leaf)),
    }
}

/// `values` are all the members of `universe`.
fn compare(rounds: usize, universe: &DataRange, values: &[Value], leaf: impl Fn(&mut Rng) -> DataRange) {
    let mut random = Rng::with_seed(2);
    assert_size(universe, values.len() as u64);
    for _ in 0..rounds {
        let range = random_range(&mut random, 3, values, &leaf);
        let set = Datatypes::default().compile(&range).unwrap();
        let size = values.iter().filter(|value| set.contains(value).unwrap()).count();
        assert_size(&and([universe.clone(), range]), size as u64);
    }
}

fn bound(random: &mut Rng, name: &str, values: &[Value]) -> DataRange {
    restrict(datatype(name), random.choice(BOUNDS).unwrap(), random.choice(values).unwrap().clone())
}

#[test]
fn numbers() {
    let fraction = |above: i64, below: i64| value(&format!("{above}/{below}"), "owl:rational");
    let values: Vec<_> = (-200..=1100).map(|hundredths| fraction(hundredths, 100)).collect();
    let bounds: Vec<_> = (-15..70).map(|sixths| fraction(sixths, 6)).collect();
    let universe = restrict(between("decimal", "-2", "11"), "fractionDigits", int(2));
    compare(200, &universe, &values, |random| {
        let name = random.choice(["owl:real", "decimal", "integer", "positiveInteger", "unsignedByte"]).unwrap();
        match random.u32(..5) {
            0 => restrict(datatype(name), "fractionDigits", int(random.i64(0..4))),
            1 => restrict(datatype(name), "totalDigits", int(random.i64(1..4))),
            _ => bound(random, name, &bounds),
        }
    });
}

#[test]
fn floats() {
    let tiny = (0..5).flat_map(|bits| [f32::from_bits(bits), -f32::from_bits(bits)]).map(|n| format!("{n:e}"));
    let special = ["NaN", "INF", "-INF"].map(|text| value(text, "float"));
    let values: Vec<_> = tiny.map(|text| value(&text, "float")).chain(special.clone()).collect();
    let universe = or([between("float", "-6e-45", "6e-45"), one_of(special)]);
    compare(300, &universe, &values, |random| bound(random, "float", &values));
}

#[test]
fn strings() {
    fn expression(random: &mut Rng, depth: u32) -> String {
        match random.u32(..if depth == 0 { 1 } else { 5 }) {
            0 => random.choice(["a", "é", " ", ".", "[^a]", r"\w", r"[\i-[a]]"]).unwrap().into(),
            1 => format!("({}|{})", expression(random, depth - 1), expression(random, depth - 1)),
            2 => format!("({}){}", expression(random, depth - 1), random.choice(["*", "+", "?", "{1,2}"]).unwrap()),
            _ => expression(random, depth - 1) + &expression(random, depth - 1),
        }
    }
    let longer =
        |texts: &Vec<String>| Some(texts.iter().flat_map(|t| ["a", "é", " "].map(|c| format!("{t}{c}"))).collect());
    let texts = std::iter::successors(Some(vec![String::new()]), longer).take(5).flatten();
    let values: Vec<_> = texts.map(|text| value(&text, "string")).collect();
    compare(100, &pattern("[aé ]{0,4}"), &values, |random| match random.u32(..4) {
        0 => datatype(random.choice(["token", "NCName", "language", "rdf:langString", "anyURI"]).unwrap()),
        1 => restrict(
            datatype("string"),
            random.choice(["length", "minLength", "maxLength"]).unwrap(),
            int(random.i64(0..5)),
        ),
        _ => pattern(&expression(random, 3)),
    });
}

#[test]
fn dates_in_every_time_zone() {
    let zones =
        (-840..=840_i32).map(|m| format!("{}{:02}:{:02}", if m < 0 { '-' } else { '+' }, m.abs() / 60, m.abs() % 60));
    let zones: Vec<String> = zones.chain([String::new()]).collect();
    let days = ["02-26", "02-27", "02-28", "02-29", "03-01", "03-02", "03-03"];
    let all = days.iter().flat_map(|day| zones.iter().map(move |zone| value(&format!("2024-{day}{zone}"), "date")));
    let universe = between("date", "2024-02-27Z", "2024-03-02Z");
    let set = Datatypes::default().compile(&universe).unwrap();
    let values: Vec<_> = all.filter(|value| set.contains(value) == Some(true)).collect();
    let bounds =
        ["2024-02-28", "2024-02-29Z", "2024-02-29+14:00", "2024-03-01-05:30", "2024-03-01"].map(|t| value(t, "date"));
    compare(30, &universe, &values, |random| bound(random, "date", &bounds));
}

#[test]
fn durations() {
    let months = (-14..=14_i32).map(|months| format!("{}P{}M", if months < 0 { "-" } else { "" }, months.abs()));
    let values: Vec<_> = months.map(|text| value(&text, "duration")).collect();
    let bounds = ["P30D", "P59D", "P365D", "-P31D", "-P1M", "P2M1D", "PT0S", "P1Y"].map(|text| value(text, "duration"));
    compare(100, &between("yearMonthDuration", "-P14M", "P14M"), &values, |random| bound(random, "duration", &bounds));
}
