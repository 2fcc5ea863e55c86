//! A datatype that an embedder adds: the days of the week.

use crate::build::*;
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{
    Checker, Constraint, Datatypes, Facet, IllTyped, Problem, RangeError, Value, Variable, Verdict,
};

const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

struct Weekdays;

fn day(value: &Value) -> Option<usize> {
    let Value::Custom(literal) = value else { return None };
    DAYS.iter().position(|day| literal.datatype().as_str() == "ex:day" && *day == literal.value())
}

impl Checker for Weekdays {
    /// One bit for each day.
    type Set = u8;

    fn datatypes(&self) -> Vec<String> {
        vec!["ex:day".into()]
    }

    fn parse(&self, text: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let value = Value::Custom(literal(&text.value().to_lowercase(), "ex:day").into());
        if self.owns(&value) { Ok(value) } else { Err(IllTyped::new("write a day such as Mon")) }
    }

    fn owns(&self, value: &Value) -> bool {
        day(value).is_some()
    }

    fn datatype(&self, _: &str) -> u8 {
        0x7F
    }

    fn facet(&self, datatype: &str, facet: &Facet) -> Result<u8, RangeError> {
        match (&*facet.iri, day(&facet.value)) {
            ("ex:from", Some(first)) => Ok(0x7F >> first << first),
            ("ex:from", None) => Err(RangeError::facet_value(facet, "a day")),
            _ => Err(RangeError::unknown_facet(datatype, facet)),
        }
    }

    fn contains(&self, set: &u8, value: &Value) -> bool {
        day(value).is_some_and(|day| set >> day & 1 == 1)
    }

    fn complement(&self, set: &u8) -> u8 {
        set ^ 0x7F
    }

    fn intersection(&self, left: &u8, right: &u8, _: &Budget) -> Result<u8, Undecided> {
        Ok(left & right)
    }

    fn count(&self, set: &u8, _: &Budget) -> Result<u128, Undecided> {
        Ok(set.count_ones().into())
    }
}

#[test]
fn an_added_datatype_is_read_counted_and_kept_apart() {
    let (datatypes, budget) = (Datatypes::default().with_checker(Weekdays), Budget::default());
    assert!(datatypes.knows("ex:day") && !Datatypes::default().knows("ex:day"));
    let read = |text| datatypes.value(literal(text, "ex:day").as_ref());
    assert_eq!(read("SAT"), read("sat"));
    assert!(read("Caturday").is_err());

    let weekend = restrict(datatype("ex:day"), "ex:from", read("Sat").unwrap());
    assert_eq!(datatypes.is_disjoint(&weekend, &datatype("string"), &budget), Ok(true));
    assert_eq!(
        datatypes.is_subsumed_by(&weekend, &one_of(["sat", "sun"].map(|day| read(day).unwrap())), &budget),
        Ok(true)
    );

    let fits = |others| {
        let variables =
            [(or([weekend.clone(), datatype("boolean")]), 3), (datatype("ex:day"), others)].map(|(range, count)| {
                Variable {
                    constraints: vec![Constraint { set: datatypes.compile(&range).unwrap(), negated: false }],
                    count,
                }
            });
        datatypes.solve(&Problem { variables: variables.into(), different: vec![(0, 1)] }, &budget)
            == Ok(Verdict::Satisfiable)
    };
    assert!(fits(6) && !fits(7));
}
