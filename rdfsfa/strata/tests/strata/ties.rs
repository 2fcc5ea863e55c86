//! What each kind of statement says of strata.

use crate::{Case, ENFORCE};
use rdfsfa_findings::Severity;
use rdfsfa_owl::Use;
use rdfsfa_strata::{Policy, StrataMode};

#[test]
fn each_name_gets_the_lowest_stratum_that_its_ties_allow() {
    let tower = ":harry a :Eagle .\n:Eagle a :Species .\n";
    for (text, names, strata) in [
        (":Species a :Rank .", "harry Eagle Species Rank", &[0, 1, 2, 3][..]),
        (":Eagle :eats :Mouse .", "eats Mouse", &[2, 1]),
        (":Eagle owl:sameAs :Aquila .", "Aquila", &[1]),
        (":Species rdfs:subClassOf :Taxon .", "Taxon", &[2]),
        (":rank rdfs:domain :Species ; rdfs:range :Level .", "rank Level", &[2, 2]),
        (":Species rdfs:subClassOf [ owl:onProperty :in ; owl:hasValue :Aves ] .", "in Aves", &[2, 1]),
        (":Kind rdfs:subClassOf rdfs:Class .", "Kind", &[2]),
        (":x fa:type4 :Top .", "x Top", &[3, 4]),
        (":apart :knows :other .", "apart knows", &[0, 1]),
    ] {
        let case = Case::new(&format!("{tower}{text}"));
        assert_eq!(case.strata_of(names), Vec::from_iter(strata.iter().copied().map(Some)), "{text}");
        assert!(case.clashes().is_empty(), "{text}");
    }
}

#[test]
fn an_annotation_ties_nothing() {
    let case = Case::new(":note a owl:AnnotationProperty .\n:harry a :Eagle ; :note :Eagle ; rdfs:seeAlso :Eagle .");
    assert_eq!(case.strata_of("harry Eagle note"), [Some(0), Some(1), None]);
    assert!(case.clashes().is_empty());
}

#[test]
fn numbers_bind() {
    assert_eq!(Case::new(":a fa:type1 :C .\n:b fa:type2 :C .").clashes(), [[1, 2]]);
    assert_eq!(Case::new(":C fa:type1 :D .\n:a a :C .").clashes().len(), 1);
}

#[test]
fn the_policy_says_what_a_clash_is() {
    let case = Case::new(":harry a :Eagle .\n:harry :likes :Eagle .");
    let severities = |policy| {
        Case::infer(case.graph.clone(), &policy).findings.iter().map(|finding| finding.severity).collect::<Vec<_>>()
    };
    assert_eq!(severities(ENFORCE), [Severity::Error]);
    assert_eq!(severities(Policy { mode: StrataMode::Warn, ..ENFORCE }), [Severity::Warning]);
    assert_eq!(severities(Policy { mode: StrataMode::Off, ..ENFORCE }), []);

    let exempt = Case::infer(case.graph.clone(), &Policy { unstratified: vec![case.name("likes")], ..ENFORCE });
    assert!(exempt.clashes().is_empty());
    assert_eq!(exempt.strata_of("harry Eagle likes"), [Some(0), Some(1), None]);
    assert_eq!(exempt.strata.layer(case.name("likes"), Use::Property), Some(1), "it is still reasoned with");
}
