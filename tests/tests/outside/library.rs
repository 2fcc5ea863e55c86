//! What an embedder does.

use crate::{PREFIXES, load, loader, select};
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::store::Store;
use rdfsfa::{Code, Entailment, Limits, QueryError, Reasoner, ReasoningError, StrataMode, Undecided};

fn store(trig: &str) -> Store {
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::TriG, &format!("{PREFIXES}{trig}")).unwrap();
    store
}

#[test]
fn a_store_is_reasoned_over_as_the_union_of_its_graphs() {
    let store = store(":schema { :Eagle rdfs:subClassOf :Bird } :data { :harry a :Eagle }");
    let reasoner = Reasoner::from_store(&store).unwrap();
    let rows = |pattern| select(&reasoner, &format!("{PREFIXES} SELECT * {{ {pattern} }}"));
    assert_eq!(rows("?x a :Bird FILTER(dl:stratum(?x) = 0)"), ["<http://example.org/harry>"]);
    assert_eq!(rows("GRAPH ?g { :harry a ?c }"), ["<http://example.org/Eagle> <http://example.org/data>"]);
    assert_eq!(store.len().unwrap(), 2);
}

#[test]
fn the_library_enforces_strata() {
    let reasoner = Reasoner::from_store(&store(":Concept a :Concept .")).unwrap();
    assert!(matches!(reasoner.query("ASK {}"), Err(QueryError::Reasoning(ReasoningError::StratumClash(_)))));
    let report = reasoner.validate();
    assert_eq!(
        (report.conforms(), report.findings[0].code, report.findings[0].triples[0].line),
        (false, Code::StratumClash, None)
    );
}

#[test]
fn clones_share_the_input_and_differ_in_entailment() {
    let reasoner = load(
        ":x a :A . :A rdfs:subClassOf :B ; owl:equivalentClass :C . :A rdfs:subClassOf [ owl:unionOf ( :E :F ) ] .
         :E rdfs:subClassOf :D . :F rdfs:subClassOf :D .",
        StrataMode::Enforce,
    );
    let types = |entailment| {
        select(&reasoner.clone().with_entailment(entailment), "SELECT ?c { :x a ?c FILTER(?c != owl:Thing) }").concat()
    };
    assert_eq!(
        [Entailment::None, Entailment::Rdfs, Entailment::Rl, Entailment::Dl].map(types),
        [":A", ":A:B", ":A:B:C", ":A:B:C:D"]
    );
}

#[test]
fn cancelled_work_is_undecided_and_can_be_asked_for_again() {
    let (reasoner, limits) = (load(":A owl:disjointWith :B . :x a :A .", StrataMode::Enforce), Limits::default());
    limits.cancel();
    let stopped = reasoner.with_limits(limits);
    assert!(matches!(stopped.is_consistent(), Err(ReasoningError::Undecided(Undecided::Cancelled))));
    assert!(!stopped.validate().conforms());
    assert!(stopped.with_limits(Limits::default()).is_consistent().unwrap());
}

#[test]
fn a_conclusion_s_blank_nodes_stand_for_something() {
    let reasoner = load(":x a [ owl:onProperty :p ; owl:someValuesFrom :B ] .", StrataMode::Enforce);
    assert!(reasoner.entails(&loader(":x :p [ a :B ] .")).unwrap());
    assert!(!reasoner.entails(&loader(":x :p [ a :C ] .")).unwrap());
}
