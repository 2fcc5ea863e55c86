//! Answers that take cases, names that the stratum above does not mention, or values that are forced.

use crate::subject::Subject;
use rdfsfa_budget::Undecided;
use rdfsfa_graph::vocab::{rdf, rdfs, xsd};

/// `?x` is a variable.
fn rule(body: &str, head: &str) -> String {
    let text = format!(" DLSafeRule(Body({body}) Head({head})) ");
    ["x", "y", "v"].iter().fold(text, |text, name| text.replace(&format!("?{name}"), &format!("Variable(:{name})")))
}

#[track_caller]
fn assert_needs_both(axioms: &str, [first, second]: [String; 2], conclusion: &str) {
    let answers = [first.clone(), second.clone(), first + &second];
    let answers = answers.map(|rules| Subject::new(&format!("{axioms}{rules}")).entails(conclusion));
    assert_eq!(answers, [Ok(false), Ok(false), Ok(true)]);
}

fn pair(subject: &str, object: &str) -> (String, String) {
    (subject.to_owned(), object.to_owned())
}

const EITHER: &str = "Declaration(Class(:Eagle)) Declaration(Class(:Hawk))
    ClassAssertion(ObjectOneOf(:Eagle :Hawk) :Sighted) ClassAssertion(:Sighted :harry)";

#[test]
fn rules_cover_a_choice_between_values() {
    let light = r#"ClassAssertion(DataSomeValuesFrom(:colour DataOneOf("red" "amber")) :light)"#;
    let stop = |colour| rule(&format!(r#"DataPropertyAtom(:colour ?x "{colour}")"#), "ClassAtom(:Stop ?x)");
    assert_needs_both(light, ["red", "amber"].map(stop), "ClassAssertion(:Stop :light)");

    let range =
        r#"DatatypeRestriction(xsd:integer xsd:minInclusive "4"^^xsd:integer xsd:maxInclusive "5"^^xsd:integer)"#;
    let good = |test| {
        rule(
            &format!(r#"DataPropertyAtom(:stars ?x ?v) BuiltInAtom(swrlb:{test} ?v "4.5"^^xsd:decimal)"#),
            "ClassAtom(:Good ?x)",
        )
    };
    let hotel = format!("ClassAssertion(DataSomeValuesFrom(:stars {range}) :hotel)");
    assert_needs_both(&hotel, ["lessThan", "greaterThan"].map(good), "ClassAssertion(:Good :hotel)");
}

#[test]
fn rules_cover_values_that_other_axioms_narrow_down() {
    let paid = |value| rule(&format!("DataPropertyAtom(:paid ?x {value})"), "ClassAtom(:Done ?x)");
    let some = |range| format!("ClassAssertion(DataSomeValuesFrom(:paid {range}) :bill)");
    let [one, two] = [r#""1"^^xsd:integer"#, r#""2.0"^^xsd:decimal"#];
    let truths = [r#""true"^^xsd:boolean"#, r#""0"^^xsd:boolean"#];
    assert_needs_both(&some("xsd:boolean"), truths.map(paid), "ClassAssertion(:Done :bill)");
    for narrowing in [
        r#"DataPropertyRange(:amount DataOneOf("01"^^xsd:integer "2"^^xsd:integer))"#,
        r#"ClassAssertion(DataMaxCardinality(2 :amount) :bill)
        DataPropertyAssertion(:amount :bill "1"^^xsd:integer) DataPropertyAssertion(:amount :bill "2"^^xsd:integer)"#,
    ] {
        let axioms = format!("{} SubDataPropertyOf(:paid :amount) {narrowing}", some("xsd:integer"));
        assert_needs_both(&axioms, [one, two].map(paid), "ClassAssertion(:Done :bill)");
    }
}

#[test]
fn a_value_may_be_forced_in_each_case() {
    let five = r#"DataSomeValuesFrom(:claws DatatypeRestriction(xsd:integer
        xsd:minExclusive "4"^^xsd:integer xsd:maxExclusive "6"^^xsd:integer))"#;
    let has_five = |classes: &[&str]| {
        let axioms: String = classes.iter().map(|class| format!("SubClassOf({class} {five})")).collect();
        Subject::new(&format!("{EITHER} {axioms}")).has_value("claws", "5", xsd::INTEGER)
    };
    assert_eq!([has_five(&[":Eagle"]), has_five(&[":Eagle", ":Hawk"])], [Ok(false), Ok(true)]);
}

#[test]
fn what_follows_backwards_or_of_unmentioned_classes_is_explained() {
    let never = rule("ClassAtom(:Cat ?x) ClassAtom(:Dog ?x)", "");
    let pets =
        Subject::new(&format!("ClassAssertion(:Cat :tom) ClassAssertion(:Dog :rex) ClassAssertion(:Cat :kit) {never}"));
    assert_eq!(pets.justification("DifferentIndividuals(:tom :rex)"), 3);
    let classes = Subject::new("DisjointClasses(:Cat :Dog) ClassAssertion(:Cat :tom) SubClassOf(:Cat :Pet)");
    assert_eq!(classes.justification("DifferentIndividuals(:Cat :Dog)"), 2);
}

#[test]
fn a_value_that_can_be_anything_fires_no_rule() {
    let people: String = (0..300)
        .map(|n| format!(r#"ClassAssertion(:Person :p{n}) DataPropertyAssertion(:code :p{n} "{n}"^^xsd:integer)"#))
        .collect();
    let aged = rule("DataPropertyAtom(:age ?x ?v)", "ClassAtom(:Aged ?x)");
    let subject = Subject::new(&format!("SubClassOf(:Person DataSomeValuesFrom(:age xsd:integer)) {people} {aged}"));
    assert_eq!(subject.entails("ClassAssertion(:Aged :p0)"), Ok(false));
}

#[test]
fn rules_cover_a_choice_in_their_bodies() {
    let priced = |atom| rule(&format!("ClassAtom(:Guest ?x) {atom}"), "ClassAtom(:Priced ?x)");
    for atoms in [
        ["ClassAtom(:Adult ?x)", "ClassAtom(ObjectComplementOf(:Adult) ?x)"],
        ["SameIndividualAtom(?x :bob)", "DifferentIndividualsAtom(?x :bob)"],
        ["ClassAtom(ObjectMinCardinality(2 :child) ?x)", "ClassAtom(ObjectMaxCardinality(1 :child) ?x)"],
    ] {
        assert_needs_both(
            "ClassAssertion(:Guest :ann) ClassAssertion(:Host :bob)",
            atoms.map(priced),
            "ClassAssertion(:Priced :ann)",
        );
    }
}

#[test]
fn rules_cover_a_choice_a_stratum_up() {
    let raptor = |class| rule(&format!("ClassAtom({class} ?x)"), "ClassAtom(:Raptor ?x)");
    assert_needs_both(EITHER, [":Eagle", ":Hawk"].map(raptor), "ClassAssertion(:Raptor :harry)");

    let listed = "ClassAssertion(:Eagle :harry) ClassAssertion(ObjectUnionOf(:Rare :Endangered) :Eagle)";
    let kept = |class| rule(&format!("ClassAtom({class} :Eagle) ClassAtom(:Eagle ?x)"), "ClassAtom(:Protected ?x)");
    assert_needs_both(listed, [":Rare", ":Endangered"].map(kept), "ClassAssertion(:Protected :harry)");

    let watched = |class| rule(&format!("ClassAtom({class} ?x)"), "ClassAtom(:Watched ?x)");
    assert_needs_both(listed, [":Rare", ":Endangered"].map(watched), "ClassAssertion(:Watched :Eagle)");
}

#[test]
fn a_rule_is_used_backwards_or_the_question_is_undecided() {
    let known = format!(
        "ClassAssertion(ObjectComplementOf(:Liked) :ann) {}",
        rule("ObjectPropertyAtom(:likes ?x ?y)", "ClassAtom(:Liked ?y)")
    );
    let question = "NegativeObjectPropertyAssertion(:likes :ann :ann)";
    assert_eq!(Subject::new(&known).entails(question), Ok(true));
    let crowd: String = (0..400).map(|n| format!("ClassAssertion(:Person :p{n})")).collect();
    let subject = Subject::new(&(known + &crowd));
    assert!(matches!(subject.entails(question), Err(Undecided::Limit(_))));
    assert_eq!(subject.entails("ClassAssertion(:Liked :p0)"), Ok(false));
}

#[test]
fn a_rule_is_used_backwards_on_an_unmentioned_class() {
    let never = rule("ClassAtom(ObjectIntersectionOf(:Rare :Common) ?x)", "");
    let subject = Subject::new(&format!(
        "ClassAssertion(:Rare :Eagle) SubClassOf(:Eagle :Bird) SubClassOf(:Common :Rare) {never}"
    ));
    assert_eq!(subject.entails("ClassAssertion(ObjectComplementOf(:Common) :Bird)"), Ok(true));
}

#[test]
fn a_blank_node_may_stand_for_something_else_in_each_case() {
    let axioms = ["SubClassOf(:Eagle :Rare)", "SubClassOf(:Hawk ObjectSomeValuesFrom(:mate :Rare))"];
    assert_needs_both(EITHER, axioms.map(String::from), "ClassAssertion(:Rare _:x)");
}

#[test]
fn names_that_differ_have_different_extensions() {
    let classes = Subject::new("SubClassOf(:Eagle :Bird) DifferentIndividuals(:Eagle :Bird)");
    assert_eq!(
        [":Bird", ":Eagle"].map(|class| classes.entails(&format!("ClassAssertion({class} _:x)"))),
        [Ok(true), Ok(false)]
    );
    let properties = Subject::new("SubDataPropertyOf(:span :size) DifferentIndividuals(:span :size)");
    let has =
        |property| properties.entails(&format!("ClassAssertion(DataSomeValuesFrom({property} rdfs:Literal) _:x)"));
    assert_eq!([":size", ":span"].map(has), [Ok(true), Ok(false)]);
}

#[test]
fn nominals_can_leave_too_few_extensions_for_data_properties() {
    let one = |name| format!(r#"DataPropertyDomain({name} ObjectOneOf(:it)) DataPropertyRange({name} DataOneOf("v"))"#);
    let three = [":u", ":v", ":w"].map(one).concat();
    let is_consistent = |names| Subject::new(&format!("{three} DifferentIndividuals({names})")).is_consistent();
    assert_eq!([":u :v", ":u :v :w"].map(is_consistent), [Ok(true), Ok(false)]);
}

#[test]
fn an_enumeration_bears_on_an_unmentioned_class() {
    let two = "SubClassOf(owl:Thing ObjectOneOf(:Red :Green)) DisjointClasses(:Red :Green :Blue)
        ClassAssertion(:Red :r) ClassAssertion(:Green :g)";
    assert_eq!(Subject::new(two).is_consistent(), Ok(false));
    let subject = Subject::new(
        "SubClassOf(owl:Thing ObjectOneOf(:Red :Green)) DisjointClasses(:Red :Blue)
        Declaration(Class(:Green)) ClassAssertion(:Blue :b)",
    );
    assert_eq!(subject.entails("ClassAssertion(:Green :b)"), Ok(true));
}

#[test]
fn an_unmentioned_class_is_a_resource_of_the_stratum_above() {
    let below = "DisjointClasses(:Eagle :Otter) ClassAssertion(:Otter :olive)";
    assert_eq!(Subject::new(below).entails("DifferentIndividuals(:Otter :Eagle)"), Ok(true));
    let other = Subject::new(&format!("{below} EquivalentClasses(:Other ObjectComplementOf(ObjectOneOf(:Eagle)))"));
    assert!(other.pairs(rdf::TYPE).contains(&pair("Otter", "Other")));
    let kinds = Subject::new(&format!("{below} SubClassOf(ObjectUnionOf(owl:Class rdf:Property) :Kind)"));
    assert!(kinds.pairs(rdf::TYPE).contains(&pair("Otter", "Kind")));
}

#[test]
fn an_unmentioned_class_may_have_to_be_one_of_two_that_are_mentioned() {
    let subject = Subject::new(
        "SubClassOf(:Maybe ObjectOneOf(:a)) EquivalentClasses(:Full ObjectOneOf(:a)) SubClassOf(:Empty owl:Nothing)
        ClassAssertion(:Small :Full) ClassAssertion(:Small :Empty)",
    );
    assert!(subject.pairs(rdf::TYPE).contains(&pair("Maybe", "Small")));
}

#[test]
fn the_hierarchy_counts_classes_that_must_differ() {
    let hybrid = "DisjointClasses(:Horse :Donkey) ClassAssertion(:Horse :ed)
        SubClassOf(:Hybrid ObjectHasValue(:bredFrom :Horse)) SubClassOf(:Hybrid ObjectHasValue(:bredFrom :Donkey))";
    let mixed = Subject::new(&format!("{hybrid} EquivalentClasses(:Mixed ObjectMinCardinality(2 :bredFrom))"));
    assert!(mixed.pairs(rdfs::SUB_CLASS_OF).contains(&pair("Hybrid", "Mixed")));
    let pure = Subject::new(&format!("{hybrid} FunctionalObjectProperty(:bredFrom)"));
    assert!(pure.pairs(rdfs::SUB_CLASS_OF).contains(&pair("Hybrid", "Nothing")));
    assert_eq!(pure.messages(), ["the class :Hybrid can have no members"]);
}

#[test]
fn a_contradiction_by_cases_blames_no_invented_axiom() {
    let member = |name| format!("ClassAssertion(:{name} :in{name}) ObjectPropertyAssertion(:lists :shortlist :{name})");
    let three = ["A", "B", "C"].map(member).concat();
    let subject = Subject::new(&format!(
        "{three} DisjointClasses(:A :B :C) ClassAssertion(ObjectMaxCardinality(2 :lists) :shortlist)"
    ));
    assert_eq!(subject.messages()[0], "these statements cannot all be true");
}

#[test]
fn a_value_that_facets_force_is_listed_if_the_input_writes_it() {
    let stars = |facets: &str| {
        let facets = facets.replace(';', r#""^^xsd:integer"#).replace('=', " \"");
        let subject = Subject::new(&format!(
            r#"ClassAssertion(DataSomeValuesFrom(:stars DatatypeRestriction(xsd:integer {facets})) :hotel)
            AnnotationAssertion(rdfs:comment :hotel "7"^^xsd:integer)"#
        ));
        subject.pairs(subject.property("stars")).into_iter().map(|(_, value)| value).collect::<Vec<_>>()
    };
    assert_eq!(stars("xsd:minExclusive=4; xsd:maxInclusive=5;"), ["5"]);
    assert_eq!(stars("xsd:minExclusive=6; xsd:maxExclusive=8;"), ["7"]);
    assert_eq!(stars("xsd:minInclusive=4; xsd:maxInclusive=5;"), [""; 0]);
}

#[test]
fn another_spelling_of_json_is_undecided() {
    let subject = Subject::new(r#"DataPropertyAssertion(:config :app "[1]"^^rdf:JSON)"#);
    assert_eq!(subject.has_value("config", "[1]", rdf::JSON), Ok(true));
    assert!(matches!(subject.has_value("config", "[ 1 ]", rdf::JSON), Err(Undecided::Unsupported(_))));
}
