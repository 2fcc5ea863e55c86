//! Predicates and expressions, one at a time.

use crate::build::*;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{DataRange, Datatypes, Linear};

fn satisfiable(parts: impl IntoIterator<Item = DataRange>) -> Result<bool, Undecided> {
    Datatypes::default().is_satisfiable(&and(parts), &Budget::default())
}

#[test]
fn known_values_are_evaluated() {
    for (name, kind, texts, expected) in [
        ("integerAddition", "integer", "10 1 2 3 4", true),
        ("integerAddition", "decimal", "3 1.5 1.5", false),
        ("integerAdditionx=-2", "integer", "3 5", true),
        ("decimalMultiplicationx=1.6", "decimal", "16 10", true),
        ("decimalMultiplication", "decimal", "0.06 0.1 0.2 3", true),
        ("decimalAddition", "decimal", "0.3 0.1 0.2", true),
        ("doubleAddition", "double", "0.3 0.1 0.2", false),
        ("floatAddition", "float", "16777216 16777216 1", true),
        ("doubleEquality", "double", "0 -0", true),
        ("doubleInequality", "double", "NaN NaN", true),
        ("dateLessThan", "date", "2024-01-01 2024-01-02Z", true),
        ("dateTimeLessThan", "dateTime", "2024-01-01T00:00:00 2024-01-01T14:00:00Z", false),
        ("dateTimeEqualityx=2024-01-01T13:00:00%2B01:00", "dateTime", "2024-01-01T12:00:00Z", true),
        ("stringLessThan", "string", "Z a", true),
    ] {
        let values: Vec<_> = texts.split(' ').map(|text| value(text, kind)).collect();
        let set = Datatypes::default().compile_tuples(&owlx(name), values.len()).unwrap();
        assert_eq!(set.contains(&values.iter().collect::<Vec<_>>()), Some(expected), "{name} of {texts}");
    }
}

#[test]
fn a_unary_predicate_is_a_data_range() {
    assert_size(&and([owlx("integerLessThanx=700"), negation(owlx("integerLessThanx=690"))]), 10);
    assert_size(&and([datatype("integer"), linear("x", "-2*x < 1"), linear("x", "x/2 <= 1")]), 3);
    assert_size(&and([pattern("[a-z]"), owlx("stringGreaterThanx=w")]), 3);
    assert_size(&restrict(owlx("integerLessThanx=3"), "minInclusive", int(0)), 3);
    assert_size(&owlx("DatatypeBottom"), 0);
    for range in [owlx("integerGreaterThanx=20"), datatype("positiveInteger")] {
        let [relative, full] = [negation(range.clone()), not(range)];
        assert_eq!([&relative, &full].map(|range| contains(range, &value("a", "string"))), [Some(false), Some(true)]);
        assert_eq!(contains(&relative, &int(0)), Some(true));
    }
}

#[test]
fn strings_compare_with_constants_by_code_point() {
    let texts = ["", "\t", "\n", " ", "a", "a\t", "a-", "a]", "a^b", "a\\", "ab", "b$", "(.*)", "é", "\u{10FFFF}"];
    for (text, constant) in texts.iter().flat_map(|text| texts.map(|constant| (*text, constant))) {
        let escaped: String = constant.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let less = owlx(&format!("stringLessThanx={escaped}"));
        assert_eq!(contains(&less, &value(text, "string")), Some(text < constant), "{text:?} < {constant:?}");
    }
}

#[test]
fn every_listed_predicate_compiles_at_its_arity_alone() {
    let datatypes = Datatypes::default();
    assert!(datatypes.datatypes().contains(&&*iri("dateTimeStamp")));
    for (name, arity) in datatypes.predicates() {
        let constant = match name.ends_with("x=") {
            false => "",
            true if name.contains("#dateTime") => "2024-01-01T00:00:00",
            true if name.contains("#date") => "2024-01-01",
            true => "1",
        };
        for length in 0..5 {
            let compiled = datatypes.compile_tuples(&datatype(&format!("{name}{constant}")), length);
            assert_eq!(compiled.is_ok(), arity.allows(length), "{name} on {length}");
        }
    }
}

#[test]
fn faults_are_named() {
    for (expression, arity, message) in [
        (owlx("integerLessThan"), 3, "owlx:integerLessThan takes 2 values, but is given 3"),
        (owlx("integerAddition"), 1, "takes 3 or more values, but is given 1"),
        (negation(datatype("byte")), 2, "xsd:byte takes 1 value"),
        (domain([]), 1, "this owlx:domain takes 0 values"),
        (owlx("integerLessThanx=1.5"), 1, "is not an xsd:integer"),
        (owlx("stringEqualityx=%é"), 1, "% escapes"),
        (negation(or([])), 1, "owlx:not takes a predicate"),
    ] {
        let error = Datatypes::default().compile_tuples(&expression, arity).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    for (text, message) in [
        ("x * y < 1", "not linear"),
        ("x + z < 1", "at character 5: z is not among the arguments: x, y"),
        ("2x < 1", "with * before a name"),
        ("x / 0 < 1", "divides by zero"),
        ("0 < x < 1", "one comparison"),
        ("(x < 1", "expected )"),
        ("x <", "expected a number"),
        (&"(".repeat(1000), "nested more than 32 deep"),
    ] {
        let error = Linear::parse(&["x", "y"], text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(Linear::parse(&["x", "x"], "x < 1").unwrap_err().to_string().contains("twice"));
}

#[test]
fn decimals_are_neither_integers_nor_rationals() {
    for (texts, kinds, expected) in [
        (&["2 < x", "x < 3"][..], ["integer", "integer"], false),
        (&["2 < x", "3*x < 7"], ["decimal", "integer"], true),
        (&["3*x = 1"], ["decimal", "integer"], false),
        (&["3*x = 1"], ["owl:rational", "integer"], true),
        (&["3*x + 6*y = 1"], ["decimal", "decimal"], false),
        (&["3*x + 7*y = 1", "0 < x", "1000000000000*x < 1"], ["decimal", "decimal"], true),
        (&["3*x <= y", "3*x >= y", "y >= 1", "y <= 2"], ["decimal", "integer"], false),
        (&["3072*x = y", "y >= 1", "y <= 3"], ["decimal", "integer"], true),
    ] {
        let parts = texts.iter().map(|text| linear("xy", text)).chain([domain(kinds.map(datatype))]);
        assert_eq!(satisfiable(parts), Ok(expected), "{texts:?} over {kinds:?}");
    }
}

#[test]
fn expressions_are_compared() {
    let subsumed = |narrow, wide| Datatypes::default().is_subsumed_by(narrow, wide, &Budget::default());
    let [integer, decimal, real] = [owlx("integerLessThan"), owlx("decimalLessThan"), linear("xy", "x < y")];
    let by_one = linear("xy", "x + 1 <= y");
    let (sum, decimal_sum) = (owlx("integerAddition"), owlx("decimalAddition"));
    for (narrow, wide) in [(&integer, &decimal), (&decimal, &real), (&integer, &by_one)] {
        assert_eq!([subsumed(narrow, wide), subsumed(wide, narrow)], [Ok(true), Ok(false)]);
    }
    assert_eq!(subsumed(&decimal_sum, &sum), Ok(false));
    assert!(subsumed(&sum, &decimal_sum).is_err());
    assert!(subsumed(&sum, &integer).unwrap_err().to_string().contains("can't be combined"));
    for kind in ["integer", "decimal", "float", "double", "string", "date", "dateTime"] {
        let [less, more, most] =
            ["LessThan", "GreaterThan", "LessThanOrEqualTo"].map(|name| owlx(&format!("{kind}{name}")));
        assert_eq!(satisfiable([less.clone(), more]), Ok(false), "{kind}");
        assert_eq!(satisfiable([less.clone(), not(most.clone())]), Ok(false), "{kind}");
        assert_eq!(satisfiable([most, not(less)]), Ok(true), "{kind}");
    }
    let apart = |left, right| satisfiable([owlx("stringLessThan"), domain([owlx(left), owlx(right)])]);
    assert_eq!(apart("stringGreaterThanx=c", "stringLessThanx=b"), Ok(false));
    assert_eq!(apart("stringGreaterThanx=b", "stringLessThanx=c"), Ok(true));
}

#[test]
fn products_are_searched_but_never_given_up_as_no() {
    let factors = |product, range: DataRange| {
        satisfiable([owlx("integerMultiplication"), domain([one_of([int(product)]), range.clone(), range])])
    };
    assert_eq!(factors(91, integers(2, 100)), Ok(true));
    assert_eq!(factors(97, integers(2, 100)), Ok(false));
    assert_ne!(factors(1_000_003 * 1_000_033, owlx("integerGreaterThanx=1")), Ok(false));
}
