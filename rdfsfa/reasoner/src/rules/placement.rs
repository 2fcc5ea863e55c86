//! Puts the names of a SWRL rule in the stratum of the individuals that it applies to, whether or not it fires. As in an
//! axiom of RDFS(FA), the classes and properties that are said of one individual share a stratum.

use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::Graph;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_owl::{Axiom, Class, Individual, Ontology, Role, Statement};
use rdfsfa_rules::{Origin, Rule, Slot, swrl};
use rdfsfa_strata::{Policy, Strata};

/// The strata and the findings on them. Rules have a say where there are several strata, unless that adds a clash:
/// one that does not fire is no fault.
pub(crate) fn infer_strata(graph: &Graph, ontology: &Ontology, policy: &Policy) -> (Strata, Vec<Finding>) {
    let (plain, findings) = Strata::infer(graph, ontology, policy);
    if ontology.rules.is_empty() || !plain.are_inferred() {
        return (plain, findings);
    }
    let ties = swrl::read(graph, ontology).0.into_iter().flat_map(|rule| ties(graph, ontology, &rule));
    let mut tied = ontology.clone();
    tied.statements = Vec::from_iter(ontology.statements.iter().cloned().chain(ties)).into();
    let (strata, others) = Strata::infer(graph, &tied, policy);
    let clashes = |findings: &[Finding]| findings.iter().filter(|finding| finding.code == Code::StratumClash).count();
    let fits = strata.individuals().len() > 1 && clashes(&others) <= clashes(&findings);
    (if fits { strata.depending_on(&plain) } else { plain.depending_on(&strata) }, findings)
}

/// For each set of atoms that are connected by their individuals, an axiom that has all their names.
fn ties(graph: &Graph, ontology: &Ontology, rule: &Rule) -> Vec<Statement> {
    let Origin::Triples(triples) = &rule.origin else { return Vec::new() };
    let id = |slot: &Slot| if let Slot::Constant(term) = slot { graph.terms.find(term) } else { None };
    let mut groups = Vec::<(Vec<&Slot>, Vec<Class>)>::new();
    for [subject, predicate, object] in rule.patterns() {
        let some = |property| Class::SomeValuesFrom(Role::named(property), Box::new(Class::Thing));
        let kind = |property| ontology.kinds().property(&graph.terms, property);
        let is_literal = id(object).is_some_and(|object| graph.terms.is_literal(object));
        let (mut slots, class) = match id(predicate) {
            Some(rdf::TYPE) => (vec![subject], id(object).and_then(|class| ontology.class(graph, class).ok())),
            Some(owl::SAME_AS | owl::DIFFERENT_FROM) => (vec![subject, object], None),
            Some(property) if kind(property).takes_data() => (vec![subject], Some(some(property))),
            Some(property) if kind(property).takes_objects() && !is_literal => {
                (vec![subject, object], Some(some(property)))
            }
            _ => continue,
        };
        let constants = slots.iter().filter_map(|slot| id(slot)).filter(|&name| !graph.terms.is_literal(name));
        let mut classes = vec![Class::OneOf(constants.map(|name| Individual::of(&graph.terms, name)).collect())];
        classes.extend(class);
        let own = slots.clone();
        for (mut more, mut others) in groups.extract_if(.., |(known, _)| known.iter().any(|slot| own.contains(slot))) {
            slots.append(&mut more);
            classes.append(&mut others);
        }
        groups.push((slots, classes));
    }
    let statement = |(_, classes)| Statement { axiom: Axiom::DisjointClasses(classes), triples: triples[..1].to_vec() };
    groups.into_iter().map(statement).collect()
}
