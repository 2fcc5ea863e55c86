//! Findings on annotations whose values are outside the ranges declared for them. OWL gives those ranges no meaning.

use crate::Input;
use crate::repeats::Repeats;
use crate::types::Types;
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Cause, Code, Finding};
use rdfsfa_graph::vocab::{rdfs, xsd};
use rdfsfa_graph::{TermId, Triple, TripleId};
use rdfsfa_owl::{Axiom, Class, PropertyKind};

/// Whether a value is known to be outside a range, with the triple that gives it the wrong type if one does.
type Test<'a> = Box<dyn Fn(TermId, &Types) -> Option<Option<TripleId>> + 'a>;

pub(crate) fn check(input: &Input<'_>) -> Vec<Finding> {
    let (graph, kinds) = (input.graph, input.ontology.kinds());
    let (mut ranges, mut seen) = (HashMap::<TermId, Vec<(TripleId, Test<'_>)>>::default(), HashSet::default());
    for (id, triple) in input.triples_with(&[rdfs::RANGE.0].into()) {
        let is_annotation = |&name: &TermId| kinds.property(&graph.terms, name) == PropertyKind::Annotation;
        if is_annotation(&triple.subject) && seen.insert(triple) {
            let below = input.told.below([triple.subject]).into_iter();
            for property in below.filter(|name| input.predicates.contains(name.0) && is_annotation(name)) {
                ranges.entry(property).or_default().extend(test(input, triple.object).map(|test| (id, test)));
            }
        }
    }
    let mut uses = input.triples_with(&ranges.keys().map(|name| name.0).collect());
    uses.retain(|&(id, _)| !graph.is_background(id));
    let nodes = uses.iter().map(|(_, triple)| triple.object).filter(|&value| !graph.terms.is_literal(value));
    let (types, mut found) = (Types::new(input, &nodes.map(|node| node.0).collect()), Repeats::new());
    for (id, triple @ Triple { subject, predicate, object }) in uses {
        let broken = ranges[&predicate].iter().find_map(|(range, test)| Some((*range, test(object, &types)?)));
        let Some((range, typing)) = broken.filter(|_| seen.insert(triple)) else { continue };
        found.add(range, || {
            let [subject, predicate, value] = [subject, predicate, object].map(|term| graph.show(term));
            let expected = input.ontology.show_node(graph, graph.triple(range).object);
            let message = format!("{value}, a value of {predicate} on {subject}, is outside its range {expected}");
            let fix =
                match (graph.terms.is_literal(object), kinds.is_datatype(&graph.terms, graph.triple(range).object)) {
                    (true, true) => "correct the value or its datatype",
                    (true, false) => "name the value with an IRI",
                    (false, true) => "write the value as a literal",
                    (false, false) => "correct the value or its type",
                };
            let triples = [id].into_iter().chain(typing).chain([range]);
            Finding { cause: Some(Cause::Axiom(range)), ..Finding::new(Code::AnnotationRange, message, fix, triples) }
        });
    }
    found.finish()
}

/// None if the range rules nothing out.
fn test<'a>(input: &'a Input<'_>, range: TermId) -> Option<Test<'a>> {
    let Input { graph, ontology, .. } = *input;
    if ontology.kinds().is_datatype(&graph.terms, range) {
        let values = ontology.literals.datatypes().compile(&ontology.data_range(graph, range).ok()?).ok();
        return Some(Box::new(move |value, _| {
            // An ill-typed literal is reported as that.
            let is_outside = |literal: rdfsfa_owl::Literal| {
                values.as_ref().and_then(|set| set.contains(&literal.value)) == Some(false)
            };
            let is_address = range == xsd::ANY_URI && graph.terms.is_iri(value);
            let is_object = !graph.terms.is_literal(value) && !is_address;
            (is_object || ontology.literal(&graph.terms, value).is_some_and(is_outside)).then_some(None)
        }));
    }
    let Class::Named(class) = ontology.class(graph, range).ok()? else { return None };
    let (above, mut excluded) = (input.told.above([class]), HashSet::default());
    for statement in ontology.statements.iter() {
        if let Axiom::DisjointClasses(classes) = &statement.axiom {
            let (within, others): (Vec<_>, Vec<_>) =
                classes.iter().filter_map(Class::name).partition(|name| above.contains(name));
            excluded.extend(others.into_iter().filter(|_| !within.is_empty()));
        }
    }
    // A name that nothing describes may be a datatype from elsewhere.
    let is_class = above.len() > 1 || ontology.declarations.iter().any(|declaration| declaration.name == class);
    Some(Box::new(move |value, types| match graph.terms.is_literal(value) {
        true => is_class.then_some(None),
        false => {
            types.of(value).iter().find(|&&(own, _)| !types.above(own).is_disjoint(&excluded)).map(|&(_, id)| Some(id))
        }
    }))
}
