//! The reasoning store: enforcement, snapshots and updates.

use crate::{PREFIXES, load, loader, select};
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::{GraphNameRef, NamedNode};
use rdfsfa::oxigraph::sparql::SparqlEvaluator;
use rdfsfa::{Code, Limits, Loader, QueryError, Reasoner, Store, StrataMode, WriteError};
use std::sync::Barrier;

fn update(store: &Store, text: &str) -> Result<(), WriteError> {
    store.update(&format!("{PREFIXES}{text}"))
}

fn refusal(outcome: Result<(), WriteError>) -> Vec<Code> {
    match outcome {
        Err(WriteError::Refused(findings)) => findings.iter().map(|finding| finding.code).collect(),
        other => panic!("not refused: {other:?}"),
    }
}

fn count(reasoner: &Reasoner, pattern: &str) -> usize {
    select(reasoner, &format!("{PREFIXES} SELECT * {{ {pattern} }}")).len()
}

#[test]
fn of_two_writes_that_clash_only_one_commits() {
    for _ in 0..20 {
        let (store, start) = (Store::new().unwrap(), Barrier::new(2));
        update(&store, "INSERT DATA { :Cat owl:disjointWith :Dog }").unwrap();
        let write = |class| {
            start.wait();
            update(&store, &format!("INSERT DATA {{ :x a {class} }}")).is_ok()
        };
        let (cat, dog) = std::thread::scope(|scope| {
            let cat = scope.spawn(|| write(":Cat"));
            let dog = write(":Dog");
            (cat.join().unwrap(), dog)
        });
        assert!(cat != dog);
        assert!(store.snapshot().validate().conforms());
    }
}

#[test]
fn a_reader_neither_waits_for_a_writer_nor_sees_its_work() {
    let store = Store::new().unwrap();
    let seen = store.transaction(|transaction| {
        transaction.update(&format!("{PREFIXES} INSERT DATA {{ :x a :Cat }}"))?;
        Ok((store.snapshot(), transaction.snapshot()?))
    });
    let (outside, inside) = seen.unwrap();
    assert_eq!([outside, inside, store.snapshot()].map(|snapshot| count(&snapshot, "?x a :Cat")), [0, 1, 1]);
}

#[test]
fn a_refused_write_changes_nothing_and_names_its_line() {
    let asserted = rdfsfa::oxigraph::store::Store::new().unwrap();
    let store = Store::wrap(asserted.clone(), &Loader::default()).unwrap();
    // oxigraph alone would keep this as a valid xsd:integer.
    let Err(WriteError::Refused(findings)) = store.load(&loader(":a :p :b .\n:a :v \"300\"^^xsd:byte .")) else {
        panic!("not refused")
    };
    assert_eq!(
        (findings[0].code, findings[0].file.as_deref(), findings[0].line),
        (Code::IllTypedLiteral, Some("input.ttl"), Some(2))
    );
    assert!(matches!(
        update(&store, "INSERT DATA { :a :p :b } ; LOAD <file:///data.ttl>"),
        Err(WriteError::Invalid(_))
    ));
    assert!(asserted.is_empty().unwrap());
}

#[test]
fn a_cancelled_write_is_not_made() {
    let (store, limits) = (Store::new().unwrap(), Limits::default());
    let outcome = store.clone().with_limits(limits.clone()).transaction(|transaction| {
        transaction.update("INSERT DATA { <urn:a> <urn:p> <urn:b> }")?;
        transaction.snapshot()?.validate();
        limits.cancel();
        Ok(())
    });
    assert!(matches!(outcome, Err(WriteError::Reasoning(_))) && store.quads(None).next().is_none());
}

#[test]
fn faulty_data_opens_takes_no_more_faults_and_can_be_repaired() {
    let asserted = rdfsfa::oxigraph::store::Store::new().unwrap();
    let data = ":A a :A . :Cat owl:disjointWith :Dog . :x a :Cat , :Dog . :U owl:unionOf ( :Cat :Dog ) .";
    asserted.load_from_slice(RdfFormat::Turtle, &format!("{PREFIXES}{data}")).unwrap();
    let store = Store::wrap(asserted, &Loader::default()).unwrap();
    assert_eq!(refusal(update(&store, "INSERT DATA { :y a :Cat , :Dog }")), [Code::Inconsistent]);
    assert_eq!(refusal(update(&store, "DELETE WHERE { ?cell rdf:first :Dog }")), [Code::Malformed]);
    update(&store, "INSERT DATA { :z a :Cat }").unwrap();
    update(&store, "DELETE WHERE { ?class a ?class }").unwrap();
    update(&store, "DELETE WHERE { ?x a :Dog }").unwrap();
    assert_eq!(count(&store.snapshot(), "?x a :U"), 2);
}

#[test]
fn an_update_sees_entailments_and_its_own_earlier_steps() {
    let store = Store::new().unwrap();
    let steps = "INSERT DATA { :Cat rdfs:subClassOf :Animal . [] a :Cat } ; INSERT { GRAPH :g { ?x :fed true } } WHERE { ?x a :Animal }";
    (0..2).for_each(|_| update(&store, steps).unwrap());
    assert_eq!(count(&store.snapshot(), "GRAPH :g { ?x :fed true }"), 2);
    update(&store, "DROP GRAPH :g ; DROP SILENT GRAPH :g").unwrap();
    assert!(matches!(update(&store, "CLEAR GRAPH :g"), Err(WriteError::Invalid(_))));
    assert_eq!([count(&store.snapshot(), "?x :fed ?y"), count(&store.snapshot(), "?x a :Animal")], [0, 2]);
}

#[test]
fn functions_on_a_foreign_evaluator_report_their_failures() {
    let reasoner = load(":Cat rdfs:subClassOf :Animal .", StrataMode::Enforce);
    let ask = |call: &str| {
        let (evaluator, errors) = reasoner.add_functions(SparqlEvaluator::new()).unwrap();
        let query = evaluator.parse_query(&format!("PREFIX dl: <urn:x-rdfsfa:dl#> ASK {{ FILTER({call}) }}")).unwrap();
        let results = query.on_store(&rdfsfa::oxigraph::store::Store::new().unwrap()).execute().unwrap();
        errors.check().map(|()| matches!(results, rdfsfa::oxigraph::sparql::QueryResults::Boolean(true)))
    };
    assert!(ask("dl:isSubClassOf('Cat', 'Animal')").unwrap());
    assert!(!ask("dl:isSubClassOf('Animal', 'Cat')").unwrap());
    assert!(matches!(ask("dl:isSubClassOf('Cta', 'Animal')"), Err(QueryError::Invalid(_))));
    assert!(matches!(ask("dl:isSubClassOf('Cat')"), Err(QueryError::Invalid(_))));
}

#[test]
fn a_store_in_memory_holds_what_oxigraph_does() {
    let objects =
        [":a", ":b", "'x'@en", "03", "3", "'3'^^xsd:byte", "1e0", "1.0", "'P12M'^^xsd:duration", "'1'^^:unknown"];
    let graphs = ["g", "h", "a"].map(|name| format!("urn:graph:{name}"));
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let wrapped = Store::wrap(rdfsfa::oxigraph::store::Store::new().unwrap(), &Loader::default()).unwrap();
        let stores = [Store::new().unwrap(), wrapped];
        let mut operation = || {
            let (graph, at) = (format!("GRAPH <{}>", graphs[rng.usize(..3)]), rng.usize(..objects.len()));
            let triple = format!(":s{} :{} {}", rng.u8(..2), if at < 2 { "link" } else { "value" }, objects[at]);
            let quad = if rng.bool() { format!("{graph} {{ {triple} }}") } else { triple };
            match rng.u8(..14) {
                0 => format!("CLEAR {graph}"),
                1 => format!("DROP {}", [&graph, &graph, "DEFAULT", "NAMED"][rng.usize(..4)]),
                2 => format!("CREATE {graph}"),
                3 => format!("INSERT {{ {graph} {{ ?s :link ?o }} }} WHERE {{ ?s :link ?o }}"),
                4..8 => format!("DELETE DATA {{ {quad} }}"),
                _ => format!("INSERT DATA {{ {quad} }}"),
            }
        };
        for _ in 0..25 {
            let text = [operation(), operation(), operation()].join(" ; ");
            let [own, other] = stores.each_ref().map(|store| {
                let (is_made, names) = (update(store, &text).is_ok(), graphs.iter().map(NamedNode::new_unchecked));
                let listed = |graph: Option<GraphNameRef<'_>>| {
                    let mut quads: Vec<_> = store.quads(graph).map(|quad| quad.unwrap().to_string()).collect();
                    quads.sort_unstable();
                    quads
                };
                let of = |name: NamedNode| (store.contains_graph(name.as_ref()).unwrap(), listed(Some((&name).into())));
                (is_made, listed(None), listed(Some(GraphNameRef::DefaultGraph)), Vec::from_iter(names.map(of)))
            });
            assert_eq!(own, other, "seed {seed}: {text}");
        }
    }
}
