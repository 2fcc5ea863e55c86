//! Facets, sizes and the relations between ranges.

use crate::build::*;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{DataRange, Datatypes, RangeError};

#[test]
fn bounds_follow_the_order_of_each_type() {
    for (name, facet, bound, text, inside) in [
        ("decimal", "maxExclusive", "0.1", "0.09999999999999999999999", true),
        ("double", "minInclusive", "0", "-0", true),
        ("double", "minExclusive", "-0", "0", false),
        ("double", "minInclusive", "-INF", "NaN", false),
        ("double", "maxInclusive", "NaN", "NaN", false),
        ("dateTime", "maxInclusive", "2020-01-01T12:00:00Z", "2020-01-01T13:00:00+01:00", true),
        ("dateTime", "minInclusive", "2020-01-01T00:00:00Z", "2020-01-01T14:00:00", false),
        ("dateTime", "maxInclusive", "2020-01-01T00:00:00Z", "2020-01-01T14:00:00", false),
        ("dateTime", "minInclusive", "2020-01-01T00:00:00Z", "2020-01-01T14:00:00.1", true),
        ("dateTime", "maxExclusive", "2020-01-01T14:00:01", "2020-01-01T00:00:00Z", true),
        ("time", "minExclusive", "23:00:00Z", "22:00:00-03:00", true),
        ("duration", "minInclusive", "P1M", "P31D", false),
        ("duration", "minInclusive", "P1M", "P32D", true),
        ("duration", "maxInclusive", "P1M", "P28D", false),
        ("duration", "maxInclusive", "P1M", "P27D", true),
        ("duration", "maxExclusive", "P367D", "P1Y", true),
        ("duration", "maxExclusive", "P366D", "P1Y", false),
    ] {
        let range = restrict(datatype(name), facet, value(bound, name));
        assert_eq!(contains(&range, &value(text, name)), Some(inside), "{text} {facet} {bound}");
    }
}

#[test]
fn finite_ranges_have_their_exact_size() {
    let local = |range| restrict(range, "explicitTimezone", value("prohibited", "string"));
    let smallest_float = value("1.401298464324817e-45", "float");
    for (range, size) in [
        (datatype("short"), 65_536),
        (datatype("boolean"), 2),
        (datatype("float"), (1 << 32) - (1 << 24) + 3),
        (between("double", "0", "-0"), 2),
        (restrict(restrict(datatype("float"), "minExclusive", value("0", "float")), "maxExclusive", smallest_float), 0),
        (and([datatype("integer"), between("decimal", "-1.5", "2.5")]), 4),
        (and([datatype("decimal"), between("owl:rational", "1/3", "1/3")]), 0),
        (restrict(between("decimal", "0", "1"), "fractionDigits", int(2)), 101),
        (restrict(datatype("decimal"), "totalDigits", int(1)), 37),
        (restrict(datatype("hexBinary"), "maxLength", int(2)), 65_793),
        (restrict(datatype("string"), "maxLength", int(1)), 1_112_034),
        (restrict(datatype("language"), "length", int(2)), 52 * 52),
        (between("dateTime", "2020-01-01T00:00:00Z", "2020-01-01T00:00:00Z"), 1681),
        (between("dateTime", "2020-01-01T00:00:00", "2020-01-01T00:00:00"), 1),
        (between("time", "00:00:00Z", "00:00:00Z"), 841),
        (local(between("date", "2020-01-01", "2020-12-31")), 366),
        (local(between("gYearMonth", "-0001-11", "0001-02")), 16),
        (local(between("gYear", "1990", "1999")), 10),
        (datatype("gMonthDay"), 366 * 1682),
        (datatype("gMonth"), 12 * 1682),
        (datatype("gDay"), 31 * 1682),
        (between("yearMonthDuration", "-P1Y", "P2Y"), 37),
        (and([datatype("yearMonthDuration"), datatype("dayTimeDuration")]), 1),
        (or([datatype("boolean"), and([datatype("byte"), not(one_of([int(0), int(500)]))]), one_of([int(900)])]), 258),
    ] {
        assert_size(&range, size);
    }
}

#[test]
fn dense_and_unbounded_ranges_never_run_out() {
    let every_known = ["owl:real", "rdf:PlainLiteral", "double", "boolean", "dateTime"].map(datatype);
    for range in [
        between("decimal", "0", "0.0000001"),
        and([datatype("owl:real"), not(datatype("owl:rational"))]),
        between("dayTimeDuration", "PT1S", "PT2S"),
        restrict(datatype("yearMonthDuration"), "maxExclusive", value("P1Y", "duration")),
        restrict(datatype("rdf:langString"), "length", int(0)),
        restrict(datatype("string"), "length", value("18446744073709551615", "integer")),
        datatype("date"),
        not(or(every_known)),
    ] {
        assert!(has_at_least(&range, u64::MAX), "{range:?}");
    }
}

#[test]
fn subsumption_and_disjointness() {
    let (datatypes, budget) = (Datatypes::default(), Budget::default());
    let tags = |range| restrict(datatype("rdf:PlainLiteral"), "rdf:langRange", value(range, "string"));
    for chain in [
        ["byte", "short", "int", "long", "integer", "decimal", "owl:rational", "owl:real"].map(datatype).to_vec(),
        ["language", "NCName", "Name", "NMTOKEN", "token", "normalizedString", "string", "rdf:PlainLiteral"]
            .map(datatype)
            .to_vec(),
        vec![datatype("dateTimeStamp"), datatype("dateTime"), DataRange::Any],
        vec![tags("de-Latn-CH"), tags("de-CH"), tags("DE"), tags("*")],
    ] {
        for pair in chain.windows(2) {
            assert_eq!(datatypes.is_subsumed_by(&pair[0], &pair[1], &budget), Ok(true), "{pair:?}");
            assert_eq!(datatypes.is_subsumed_by(&pair[1], &pair[0], &budget), Ok(false), "{pair:?}");
            assert_eq!(datatypes.is_disjoint(&pair[0], &pair[1], &budget), Ok(false), "{pair:?}");
        }
    }
    let apart = ["owl:real", "float", "double", "string", "anyURI", "date", "dateTime", "rdf:HTML"].map(datatype);
    let apart = [&apart[..], &[tags("en"), tags("de")]].concat();
    for (left, right) in clique(apart.len()) {
        assert_eq!(datatypes.is_disjoint(&apart[left], &apart[right], &budget), Ok(true));
    }
    for (tag, inside) in [("de-Latn-CH-1996", true), ("de-x-CH", false), ("de", false), ("de-CHE", false)] {
        assert_eq!(contains(&tags("de-*-CH"), &value(&format!("a@{tag}"), "rdf:PlainLiteral")), Some(inside), "{tag}");
    }
}

#[test]
fn malformed_ranges_are_explained() {
    let datatypes = Datatypes::default();
    for (range, message) in [
        (restrict(datatype("string"), "minInclusive", int(1)), "xsd:string has no facet xsd:minInclusive"),
        (restrict(datatype("boolean"), "length", int(1)), "xsd:boolean has no facet xsd:length"),
        (restrict(datatype("double"), "maxInclusive", int(1)), "needs an xsd:double here, not \"1\"^^xsd:integer"),
        (restrict(datatype("string"), "length", int(-1)), "a non-negative integer"),
        (restrict(datatype("rdf:PlainLiteral"), "rdf:langRange", value("e n", "string")), "a language range"),
        (restrict(DataRange::Any, "length", int(1)), "only a datatype"),
    ] {
        let error = datatypes.compile(&range).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(datatypes.is_satisfiable(&range, &Budget::default()), Err(Undecided::Unsupported(error)));
    }
}

#[test]
fn nesting_and_unfolding_are_limited() {
    let nested = |depth| (0..depth).fold(integers(1, 3), |range, _| or([range]));
    assert_size(&nested(250), 3);
    let pairs = (0..250).fold(owlx("integerLessThan"), |range, _| or([range]));
    assert_eq!(Datatypes::default().is_satisfiable(&pairs, &Default::default()), Ok(true));
    let doubled = (0..60).fold(DataRange::Any, |range, _| and([range.clone(), range]));
    for range in [nested(300), doubled] {
        assert!(matches!(Datatypes::default().compile(&range), Err(RangeError::Limit(_))));
    }
}
