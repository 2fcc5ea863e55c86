//! Severities, schemas and setting aside, in the library and in stores.

use crate::bounds::{DECLARATIONS, axiom};
use crate::{PREFIXES, loader, schema_file, select};
use fastrand::Rng;
use rdfsfa::{Code, Entailment, Loader, QueryError, ReasoningError, Severity, Store, WriteError};

const BIRDS: &str =
    ":Eagle rdfs:subClassOf :Bird . :Bird owl:disjointWith :Fish . :sally a :Fish . :age rdfs:range xsd:int .";

fn store(settings: Loader) -> Store {
    Store::wrap(rdfsfa::oxigraph::store::Store::new().unwrap(), &settings).unwrap()
}

/// The codes that the update is refused for.
fn update(store: &Store, text: &str) -> Vec<Code> {
    match store.update(&format!("{PREFIXES}{text}")) {
        Err(WriteError::Refused(findings)) => findings.iter().map(|finding| finding.code).collect(),
        other => other.map(|()| Vec::new()).unwrap(),
    }
}

fn members(store: &Store, class: &str) -> Vec<String> {
    select(&store.snapshot(), &format!("{PREFIXES} SELECT ?x {{ ?x a {class} }}"))
}

#[test]
fn a_code_of_its_own_outranks_denying_all_warnings() {
    let input = loader(":a :p 'x'^^xsd:int , 'y'^^:mood ; rdfs:lable 'A' . <urn:o> owl:imports <urn:absent> .");
    let input =
        input.warn(Code::IllTypedLiteral).allow(Code::MissingImport).warn(Code::UnknownDatatype).deny_warnings();
    let report = input.load().unwrap().validate();
    let found: Vec<_> = report.findings.iter().map(|finding| (finding.severity, finding.code)).collect();
    let warnings = [Code::IllTypedLiteral, Code::UnknownDatatype].map(|code| (Severity::Warning, code));
    assert_eq!((found, report.accepted), ([&[(Severity::Error, Code::UnknownVocabulary)][..], &warnings].concat(), 1));
}

#[test]
fn a_store_reasons_with_its_schema_and_never_holds_or_changes_it() {
    let schema = schema_file(BIRDS);
    let store = store(Loader::default().with_schema(schema.path()));
    assert_eq!(update(&store, "INSERT DATA { :harry a :Eagle . :sally a :Fish }"), []);
    assert_eq!(update(&store, "INSERT DATA { :sally a :Eagle }"), [Code::Inconsistent]);
    assert_eq!((members(&store, ":Bird"), store.quads(None).count()), (vec![":harry".to_owned()], 2));
    for removal in ["DELETE DATA { :sally a :Fish }", "DELETE WHERE { ?s ?p ?o }"] {
        assert_eq!(update(&store, removal), []);
        assert_eq!(members(&store, ":Fish"), [":sally"]);
    }
    assert_eq!(store.quads(None).count(), 0);
    assert!(!store.validate_with(&loader(":sally a :Eagle .")).unwrap().conforms());
}

#[test]
fn a_store_refuses_what_is_an_error_for_its_user() {
    let schema = schema_file(BIRDS);
    let settings = || Loader::default().with_schema(schema.path());
    let (slip, clash) = ("INSERT DATA { :harry a :Eagel }", "INSERT DATA { :harry a :Eagle . :Eagle a :Bird }");
    assert_eq!([slip, clash].map(|text| update(&store(settings()), text)), [vec![], vec![Code::StratumClash]]);
    let chosen = || store(settings().deny(Code::UnknownTerm).warn(Code::StratumClash));
    assert_eq!([slip, clash].map(|text| update(&chosen(), text)), [vec![Code::UnknownTerm], vec![]]);

    let (store, broken) = (store(settings().warn(Code::Syntax)), loader(":harry a :Eagle .\n:harry :age ."));
    let warnings = store.transaction(|transaction| transaction.load(&broken).map(|()| transaction.warnings().to_vec()));
    assert_eq!((warnings.unwrap()[0].line, members(&store, ":Bird")), (Some(2), vec![":harry".to_owned()]));
}

#[test]
fn a_store_that_sets_facts_aside_refuses_new_contradictions_and_can_be_mended() {
    let schema = schema_file(BIRDS);
    let store = store(Loader::default().with_schema(schema.path()).set_aside());
    let faulty = loader(":harry a :Eagle . :nemo a :Eagle , :Fish . :sally a :Eagle .");
    assert!(matches!(store.load(&faulty), Err(WriteError::Refused(_))));
    let load = store.transaction(|transaction| {
        transaction.set_aside();
        transaction.load(&faulty)
    });
    load.unwrap();
    assert_eq!([members(&store, ":Bird"), members(&store, ":Fish")], [[":harry"], [":sally"]]);
    assert_eq!(update(&store, "INSERT DATA { :harry a :Fish }"), [Code::Inconsistent]);
    assert_eq!(update(&store, "INSERT DATA { :henry a :Eagle }"), []);
    assert_eq!(update(&store, "DELETE WHERE { :nemo ?p ?o } ; DELETE DATA { :sally a :Eagle }"), []);
    assert!(store.snapshot().set_aside().is_empty() && store.snapshot().incompleteness().unwrap().is_none());
}

#[test]
fn with_facts_set_aside_a_no_is_undecided_at_every_level() {
    let ages: String = (0..9).map(|number| format!(":b{number} :age 'old' .")).collect();
    let reasoner =
        loader(&format!("{BIRDS} {ages} :sally a :Eagle , :Eagle ; :age 'x'^^xsd:int .")).set_aside().load().unwrap();
    assert_eq!((reasoner.set_aside().len(), reasoner.is_consistent().unwrap()), (12, false));
    for entailment in [Entailment::None, Entailment::Rl, Entailment::Dl] {
        let reasoner = reasoner.clone().with_entailment(entailment);
        let answer = reasoner.query("ASK { :sally a :Eagle }").map(drop);
        assert!(matches!(answer, Err(QueryError::Reasoning(ReasoningError::Undecided(_)))), "{entailment:?}");
        assert!(reasoner.incompleteness().unwrap().is_some());
    }
}

#[test]
fn what_is_left_is_consistent_unless_the_axioms_are_not() {
    let mut mended = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let text: String = (0..14).map(|_| axiom(&mut rng) + "\n").collect();
        let input = || loader(&format!("{DECLARATIONS}\n{text}"));
        let (whole, rest) = (input().load().unwrap(), input().set_aside().load().unwrap());
        if rest.is_contradictory().unwrap() {
            let Err(ReasoningError::Inconsistent(findings)) = rest.classify() else { panic!("seed {seed}:\n{text}") };
            let is_axiom = |reason: &rdfsfa::Reason| !reason.manchester.contains(" Type ");
            assert!(findings.iter().flat_map(|finding| &finding.explanation).all(is_axiom), "seed {seed}:\n{text}");
        } else {
            assert_eq!(whole.is_contradictory().unwrap(), !rest.set_aside().is_empty(), "seed {seed}:\n{text}");
            mended += usize::from(!rest.set_aside().is_empty());
        }
    }
    assert!(mended > 10, "{mended} were mended");
}
