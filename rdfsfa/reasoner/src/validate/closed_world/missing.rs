//! Findings on missing types and values.

use super::Breach;
use super::requirements::Requirement;
use crate::layer::Context;
use crate::theory::Theory;
use foldhash::HashMap;
use rdfsfa_findings::{Cause, Code, Finding};
use rdfsfa_graph::TripleId;
use rdfsfa_owl::{Class, FactKind, Writer};

pub(super) fn findings(cx: Context<'_>, theory: &Theory, breaches: &[Breach<'_>]) -> Vec<Finding> {
    // The triple to show: the link to the neighbour, or else a type, or else any.
    let key = |breach: &Breach<'_>| (breach.individual, breach.neighbour);
    let mut shown: HashMap<_, Option<(bool, TripleId)>> =
        breaches.iter().flat_map(|breach| [(key(breach), None), ((breach.individual, None), None)]).collect();
    for fact in
        theory.facts(cx.input).take_while(|_| !breaches.is_empty()).filter(|fact| fact.kind != FactKind::Different)
    {
        let (subject, object, this) = (fact.subject, fact.object, (fact.kind != FactKind::Type, fact.triple));
        for key in [(subject, Some(object)), (object, Some(subject)), (subject, None), (object, None)] {
            shown.entry(key).and_modify(|best| *best = Some(best.map_or(this, |best| best.min(this))));
        }
    }
    let graph = &cx.input.graph;
    let writer = Writer { graph, name: &|name| graph.show(name) };
    let finding = |breach: &Breach<'_>| {
        let (Requirement { class, axiom, .. }, name) = (breach.requirement, graph.show(breach.individual));
        let written = writer.class(class);
        let (code, message, fix) = if is_about_values(class) {
            (
                Code::MissingValue,
                format!("{name} lacks a required value: {written}"),
                "add the value, or a type that it lacks",
            )
        } else {
            (
                Code::MissingType,
                format!("{name} must be a member of {written}, and nothing says that it is"),
                "add the type, or correct the triple",
            )
        };
        let fact = shown[&key(breach)].or(shown[&(breach.individual, None)]).map(|(_, id)| id);
        Finding {
            cause: Some(Cause::Axiom(*axiom)),
            ..Finding::new(code, message, fix, fact.into_iter().chain([*axiom]))
        }
    };
    breaches.iter().map(finding).collect()
}

fn is_about_values(class: &Class) -> bool {
    match class {
        Class::Named(_) | Class::OneOf(_) | Class::AllValuesFrom(..) => false,
        Class::UnionOf(parts) | Class::IntersectionOf(parts) => parts.iter().any(is_about_values),
        _ => true,
    }
}
