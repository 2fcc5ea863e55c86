//! What the data is blamed for, beside a vocabulary.

use crate::{Case, ENFORCE};
use rdfsfa_findings::Code;
use rdfsfa_strata::{Blame, Policy};

#[test]
fn a_vocabulary_s_own_clash_is_one_remark_on_it() {
    let case = Case::with_schema(":Concept a :Concept .", ":idea a :Concept .");
    assert_eq!(case.findings.iter().map(|finding| finding.code).collect::<Vec<_>>(), [Code::UnstratifiedVocabulary]);
}

#[test]
fn the_data_s_own_clash_is_still_found() {
    let case = Case::with_schema(":Concept a :Concept .", ":idea a :Concept .\n:rex a :Dog .\n:rex :likes :Dog .");
    assert_eq!(case.clashes(), [[2, 3]]);
}

#[test]
fn the_vocabulary_s_axioms_tie() {
    let case = Case::with_schema(":Eagle rdfs:subClassOf :Bird .", ":Eagle a :Bird .");
    assert_eq!(case.clashes(), [[1]]);
}

#[test]
fn a_property_that_points_at_classes_ties_nothing_unless_blame_is_strict() {
    let data = ":rex a :Dog .\n:rex :kind :Dog .\n:rex :knows :tom .";
    for schema in [":kind rdfs:range rdfs:Class .", ":Cat a owl:Class .\n:tom :kind :Cat ."] {
        let case = Case::with_schema(schema, data);
        assert!(case.clashes().is_empty(), "{schema}");
        let (graph, blame) = (&case.graph, Blame::settle(&case.graph, &case.ontology));
        let own = case.ontology.facts(graph).filter(|fact| !graph.is_background(fact.triple));
        assert_eq!(own.map(|fact| blame.ties(graph, fact)).collect::<Vec<_>>(), [true, false, true], "{schema}");
        assert!(!Case::infer(graph.clone(), &Policy { is_strict: true, ..ENFORCE }).clashes().is_empty(), "{schema}");
    }
}
