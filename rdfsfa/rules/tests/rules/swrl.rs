use crate::derived;
use rdfsfa_datatypes::Datatypes;
use rdfsfa_findings::Code;
use rdfsfa_graph::Graph;
use rdfsfa_owl::Ontology;

/// What the rule gives where `a` has the value 7 for `v`, or the code of the finding on it.
fn outcome(rule: &str) -> Result<Vec<String>, Code> {
    let text = format!(
        "Prefix: : <urn:x:> Prefix: swrlb: <http://www.w3.org/2003/11/swrlb#> Ontology:
        Class: A ObjectProperty: p DataProperty: v DataProperty: w DataProperty: u
        Individual: b Individual: a Facts: v 7, u 7.0, p b
        Rule: {rule}"
    );
    let mut graph = Graph::default();
    rdfsfa_syntax::read_manchester(&text, None, &mut graph).expect(rule);
    let (rules, unused) = rdfsfa_rules::swrl::read(&graph, &Ontology::read(&graph, &Datatypes::default()));
    unused.first().map_or_else(|| Ok(Vec::from_iter(derived(&graph, &rules))), |rule| Err(rule.finding.code))
}

#[test]
fn atoms_are_triple_patterns() {
    assert_eq!(outcome("p(?x, ?y) -> A(?y), p(?y, ?y)").unwrap(), ["b p b", "b type A"]);
    assert_eq!(outcome("p(?x, ?y), v(?y, ?n) -> A(?x)").unwrap(), [""; 0]);
}

#[test]
fn literals_join_by_value() {
    assert_eq!(outcome("v(?x, ?n), u(?y, ?n) -> p(?x, ?y)").unwrap(), ["a p a"]);
}

#[test]
fn built_ins_bind_their_first_argument_in_any_order() {
    let rule = "swrlb:multiply(?r, ?s, ?s), swrlb:add(?s, ?n, 0.5), v(?x, ?n) -> w(?x, ?r)";
    assert_eq!(outcome(rule).unwrap(), ["a w 56.25"]);
    assert_eq!(outcome("v(?x, ?n), swrlb:mod(?r, ?n, 0) -> w(?x, ?r)").unwrap(), [""; 0]);
}

#[test]
fn built_ins_and_ranges_test_values() {
    for (test, holds) in [
        ("swrlb:lessThan(?n, 7.5f)", true),
        ("swrlb:subtract(?n, 9, 1)", false),
        ("xsd:integer[>= 7](?n)", true),
        ("xsd:string(?n)", false),
    ] {
        assert_eq!(outcome(&format!("v(?x, ?n), {test} -> A(?x)")).unwrap().len(), usize::from(holds), "{test}");
    }
}

#[test]
fn a_rule_that_cannot_be_used_has_a_finding() {
    assert_eq!(outcome("A(?x) -> p(?x, ?y)"), Err(Code::OutsideDl));
    assert_eq!(outcome("v(?x, ?n) -> swrlb:equal(?n, 1)"), Err(Code::UnusedAxiom));
    assert_eq!(outcome("v(?x, ?n), swrlb:abs(?n) -> A(?x)"), Err(Code::Malformed));
}
