//! Each explanation entails its claim, and stops doing so when any one axiom is taken out.

use crate::bounds::{DECLARATIONS, axiom};
use crate::{PREFIXES, load, loader};
use fastrand::Rng;
use rdfsfa::oxigraph::model::GraphName;
use rdfsfa::{Claim, Code, Explanation, QueryResults, Reason, Reasoner, StrataMode};

/// Each class is spoken of one stratum up, whichever axioms are left.
const ABOVE: &str = ":A a owl:Thing . :B a owl:Thing . :C a owl:Thing . :M a owl:Class . :N a owl:Class .
    :lists a owl:ObjectProperty . :Small a rdfs:Datatype .\n";

const OTHER_AXIOMS: [&str; 10] = [
    ":A a :M .",
    ":B a :N .",
    ":M owl:disjointWith :N .",
    ":A owl:sameAs :C .",
    ":A owl:equivalentClass :B .",
    ":Hub :lists :A , :C .",
    ":lists a owl:FunctionalProperty .",
    ":v rdfs:range :Small .",
    ":Small owl:equivalentClass [ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:maxInclusive 1 ] ) ] .",
    ":a a :A .",
];

const RULES: [&str; 3] = [
    "CONSTRUCT { ?y a :B } WHERE { ?x a :A ; :p ?y }",
    "CONSTRUCT { ?x :p ?y } WHERE { ?y :q ?x }",
    "CONSTRUCT { ?x a :C ; :v ?w } WHERE { ?x :v ?v FILTER(?v < 2) BIND(?v + 1 AS ?w) }",
];

const CLAIMS: [&str; 8] =
    [":a a :B", ":b a :C", ":a :p :b", ":a :v 2", ":a owl:sameAs :b", ":A rdfs:subClassOf :C", ":B a :M", ":C a :N"];

fn holds(reasoner: &Reasoner, claim: &Claim) -> bool {
    let Claim::Written(triple) = claim else { return !reasoner.is_consistent().unwrap() };
    !reasoner.is_consistent().unwrap()
        || matches!(reasoner.query(&format!("{PREFIXES} ASK {{ {triple} }}")).unwrap(), QueryResults::Boolean(true))
}

/// The declarations with just these reasons.
fn alone<'a>(reasons: impl Iterator<Item = &'a Reason>) -> Reasoner {
    let with = |loader: rdfsfa::Loader, reason: &Reason| match reason.manchester.strip_prefix("Rule: ") {
        Some(rule) => loader.with_rules("rules.rq", rule),
        None => loader.with_quads(reason.triples.iter().map(|triple| triple.clone().in_graph(GraphName::DefaultGraph))),
    };
    reasons.fold(loader(&format!("{DECLARATIONS}{ABOVE}")), with).load().unwrap()
}

#[test]
fn explanations_suffice_and_are_minimal() {
    let (mut explained, mut with_rules, mut with_others) = (0, 0, 0);
    for seed in 0..std::env::var("RDFSFA_CASES").map_or(80, |cases| cases.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let mut axioms: Vec<_> = (0..rng.u32(3..9)).map(|_| axiom(&mut rng)).collect();
        // A nominal would tie the strata together by cases, which has a test of its own.
        axioms.retain(|axiom| !axiom.contains("owl:oneOf ( :") && !axiom.contains("hasValue"));
        axioms.extend(rng.choose_multiple(OTHER_AXIOMS, 4).into_iter().map(str::to_owned));
        let (text, rules) = (axioms.join("\n"), rng.choose_multiple(RULES, seed as usize % 3).join("\n"));
        let reasoner = loader(&format!("{DECLARATIONS}{ABOVE}{text}")).with_rules("rules.rq", &rules).load().unwrap();
        let claims = match reasoner.is_consistent().unwrap() {
            true => CLAIMS.map(|claim| Claim::Written(claim.to_owned())).to_vec(),
            false => vec![Claim::Inconsistent],
        };
        for claim in claims {
            let (found, context) =
                (reasoner.explain(&claim, 3).unwrap(), format!("seed {seed}, {claim:?}:\n{text}\n{rules}"));
            assert_eq!(!found.is_empty(), holds(&reasoner, &claim), "{context}");
            for (position, explanation @ Explanation { reasons, .. }) in found.iter().enumerate() {
                assert!(holds(&alone(reasons.iter()), &claim), "{context}\n{explanation}");
                for left_out in reasons {
                    let rest = alone(reasons.iter().filter(|&reason| reason != left_out));
                    assert!(!holds(&rest, &claim), "{context}\n{explanation}\nwithout {left_out:?}");
                }
                assert!(
                    found[..position]
                        .iter()
                        .all(|earlier| !earlier.reasons.iter().all(|reason| reasons.contains(reason))),
                    "{context}"
                );
                explained += 1;
                with_rules += usize::from(reasons.iter().any(|reason| reason.triples.is_empty()));
                with_others += usize::from(position > 0);
            }
        }
    }
    assert!(
        explained > 100 && with_rules > 3 && with_others > 3,
        "{explained}, {with_rules} with rules, {with_others} further ones"
    );
}

#[test]
fn a_class_that_is_empty_because_of_another_is_listed_under_it() {
    let text = ":Root rdfs:subClassOf :A , :B . :A owl:disjointWith :B . :Child rdfs:subClassOf :Root .
        :Owner rdfs:subClassOf [ owl:onProperty :has ; owl:minCardinality 1 ] . :has rdfs:range :Root .
        :Other rdfs:subClassOf [ owl:complementOf :Other ] .";
    let found = load(text, StrataMode::Enforce).explain_empty_classes(1).unwrap();
    let roots: Vec<_> = found.iter().map(|root| format!("{}: {}", root.claim, root.heirs.join(" "))).collect();
    assert_eq!(roots, ["Root can have no members: Child Owner", "Other can have no members: "]);
}

#[test]
fn findings_carry_their_explanation() {
    let text = ":A rdfs:label 'a cat'@en , 'Katze'@de ; owl:disjointWith :B . :x a :A , :B .";
    let finding = load(text, StrataMode::Enforce).validate().findings.remove(0);
    let axioms: Vec<_> = finding.explanation.iter().map(|reason| reason.manchester.as_str()).collect();
    assert_eq!(
        (finding.code, axioms),
        (Code::Inconsistent, vec!["x Type B", "x Type 'a cat'", "'a cat' DisjointWith B"])
    );
}
