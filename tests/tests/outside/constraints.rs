//! Constraints between values: an embedder's own predicate, and matching against plain questions.

#[path = "../../../plugin/examples/email/addresses.rs"]
mod addresses;

use crate::bounds::{DECLARATIONS, axiom, class};
use crate::{load, loader, select};
use fastrand::Rng;
use rdfsfa::oxigraph::model::NamedNode;
use rdfsfa::{Reasoner, StrataMode};

fn shop(facts: &str) -> Reasoner {
    let schema = "PREFIX shop: <http://example.org/shop#>
        :address a owl:FunctionalProperty ; rdfs:range shop:email . :friend rdfs:range shop:email .
        :second a owl:FunctionalProperty ; rdfs:range shop:email . :third a owl:FunctionalProperty ; rdfs:range shop:email .";
    let loader = loader(&format!("{schema} {facts}")).with_datatype(addresses::Addresses);
    loader.with_predicate(addresses::SameDomain).load().unwrap()
}

fn is_satisfiable(reasoner: &Reasoner, class: &str) -> String {
    select(reasoner, &format!("SELECT (dl:isSatisfiable('{class}') AS ?answer) {{}}")).concat()
}

#[test]
fn friends_are_counted_by_domain() {
    const CASH_BACK: &str = "friend min 10 and friend min 5 shop:ukEmail and (friend, address) min 5 shop:sameDomain";
    let friends = (0..5).map(|n| format!(r#""{n}@example.com"^^shop:email, "{n}@example.org.uk"^^shop:email"#));
    let friends = friends.collect::<Vec<_>>().join(", ");
    let reasoner = shop(&format!(
        r#":ann :address "ann@EXAMPLE.com"^^shop:email ; :friend {friends} .
           :bob :address "bob@example.net"^^shop:email ; :friend {friends} ."#
    ));
    assert_eq!(select(&reasoner, &format!("SELECT ?x {{ ?x dl:instanceOf '{CASH_BACK}' }}")), [":ann"]);
    assert_eq!(is_satisfiable(&shop(""), CASH_BACK), "true");
    assert_eq!(is_satisfiable(&shop(""), &format!("{CASH_BACK} and (friend, address) max 4 shop:sameDomain")), "false");
}

#[test]
fn an_added_predicate_refutes_what_it_can_and_leaves_the_rest_undecided() {
    let [same, other] = ["shop:sameDomain", "owlx:not(shop:sameDomain)"];
    let triangle = |[first, second, third]: [&str; 3]| {
        format!("(address, second) some {first} and (second, third) some {second} and (third, address) some {third}")
    };
    assert_eq!(is_satisfiable(&shop(""), &triangle([same, same, other])), "false");
    assert!(shop("").query(&format!("ASK {{ FILTER(dl:isSatisfiable('{}')) }}", triangle([other; 3]))).is_err());
}

/// Matching sets the offers' descriptions aside, and the functions below do not.
#[test]
fn degrees_agree_with_subsumption_and_disjointness() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut text = (0..3).fold(DECLARATIONS.to_owned(), |text, _| text + &axiom(&mut rng));
        for name in ["request", "offer1", "offer2", "offer3"] {
            let link = if rng.u8(..4) == 0 { "rdfs:subClassOf" } else { "owl:equivalentClass" };
            text += &format!(":{name} {link} {} .\n", class(&mut rng, 1));
        }
        let reasoner = load(&text, StrataMode::Enforce);
        if !reasoner.is_consistent().unwrap() {
            continue;
        }
        let request = NamedNode::new_unchecked("http://example.org/request").into();
        for found in reasoner.matches(&request, None).unwrap() {
            let query = format!(
                "SELECT ?degree {{ BIND({} AS ?o) BIND(IF(dl:isDisjointWith(:request, ?o), 'disjoint',
                    IF(dl:isSubClassOf(:request, ?o), IF(dl:isSubClassOf(?o, :request), 'exact', 'plugin'),
                    IF(dl:isSubClassOf(?o, :request), 'subsume', 'intersection'))) AS ?degree) }}",
                found.offer
            );
            assert_eq!(select(&reasoner, &query), [format!("\"{}\"", found.degree)], "seed {seed}: {found:?}\n{text}");
            seen.insert(found.degree);
        }
    }
    assert_eq!(seen.len(), 5);
}
