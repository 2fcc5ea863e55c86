//! The findings on names that need no cycle.

use crate::names::Names;
use crate::solve::Solution;
use crate::ties::Ties;
use foldhash::HashSet;
use rdfsfa_findings::{Code, Finding, counted};
use rdfsfa_graph::{Graph, TermId, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{FactKind, Use};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(crate) fn classes_that_are_properties(graph: &Graph, names: &Names) -> Vec<Finding> {
    let classes = names.predicates().map(|(_, predicate)| predicate).filter(|class| class.used_as == Use::Class);
    classes
        .filter_map(|class| {
            let property = names.predicate(names.node(class.name, Use::Property)?)?;
            let name = graph.show(class.name);
            // A use is likelier to be the slip than a declaration is.
            let mut triples = [class.first_use, property.first_use];
            triples.sort_by_key(|&id| (is_built_in(graph.triple(id).object), Reverse(id)));
            Some(Finding::new(
                Code::KindClash,
                format!("{name} is both a class and a property"),
                "use one name for the class and another for the property",
                triples,
            ))
        })
        .collect()
}

/// One warning for each property that lifts objects.
pub(crate) fn lifted_objects(ties: &Ties<'_>, solution: &Solution) -> Vec<Finding> {
    let Ties { graph, ontology, names, .. } = *ties;
    let as_predicate = |name| names.node(name, Use::Class).or_else(|| names.node(name, Use::Property));
    let mut lifted = BTreeMap::<TermId, (TermId, TermId, [TripleId; 2], HashSet<TermId>)>::new();
    for fact in ontology.facts(graph).filter(|fact| fact.kind == FactKind::Link && ties.counts(*fact)) {
        for (object, other) in [(fact.subject, fact.object), (fact.object, fact.subject)] {
            if let Some(node) = names.node(object, Use::Individual)
                && solution.layers[node.index()] > 1
                && !solution.is_stated[node.index()]
                && as_predicate(object).is_none()
                && graph.terms.is_iri(object)
                && !ontology.kinds().is_datatype(&graph.terms, object)
                && let Some(lifter) = as_predicate(other).and_then(|node| names.predicate(node))
            {
                lifted
                    .entry(fact.name)
                    .or_insert_with(|| (object, other, [fact.triple, lifter.first_use], HashSet::default()))
                    .3
                    .insert(object);
            }
        }
    }
    lifted
        .into_iter()
        .map(|(property, (object, lifter, triples, all))| {
            let stratum = names.node(object, Use::Individual).map_or(0, |node| solution.layers[node.index()] - 1);
            let kind = if names.node(lifter, Use::Class).is_some() { "class" } else { "property" };
            let [property, object, lifter] = [property, object, lifter].map(|name| graph.show(name));
            let others = if all.len() > 1 { format!("; it lifts {} too", counted(all.len() - 1, "other name")) } else { String::new() };
            Finding::new(
                Code::LiftedObject,
                format!("{object} is neither a class nor a property, but {property} links it to the {kind} {lifter} and so lifts it to stratum {stratum}{others}"),
                format!("if {object} is an ordinary object, declare {property} an owl:AnnotationProperty; if it is a class, declare it one"),
                triples,
            )
        })
        .collect()
}
