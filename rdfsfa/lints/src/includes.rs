//! Findings on properties that are used outside their `domainIncludes` or `rangeIncludes`, as schema.org's data model
//! and DCMI's abstract model have them.

use crate::Input;
use crate::repeats::Repeats;
use crate::types::Types;
use crate::vocabulary::namespace;
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Cause, Code, Finding};
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{TermId, Triple, TripleId, local_name};
use rdfsfa_owl::built_in::{is_domain_includes, is_range_includes};
use rdfsfa_owl::{Class, Use};
use roaring::RoaringBitmap;

const MOST_CLASSES_NAMED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Domain,
    Range,
}

/// The classes that one end of a property includes, each with its triple.
type Expected = Vec<(TermId, TripleId)>;

pub(crate) fn check(input: &Input<'_>) -> Vec<Finding> {
    let (graph, mut expected) = (input.graph, HashMap::<(TermId, End), Expected>::default());
    for (end, is_list) in [(End::Domain, is_domain_includes as fn(&str) -> bool), (End::Range, is_range_includes)] {
        for (id, triple) in input.triples_with(&input.predicates(is_list)) {
            expected
                .entry((triple.subject, end))
                .or_default()
                .push((Class::of(triple.object).name().unwrap_or(owl::THING), id));
        }
    }
    // Everything is a thing, an expression is not judged, and any name is a URL.
    let is_open = |class, end| {
        let is_address = |iri| end == End::Range && matches!(local_name(iri), "URL" | "anyURI");
        class == owl::THING || graph.terms.iri(class).is_none_or(is_address)
    };
    expected.retain(|&(_, end), classes| !classes.iter().any(|&(class, _)| is_open(class, end)));
    let mut uses = input.triples_with(&expected.keys().map(|(property, _)| property.0).collect());
    uses.retain(|&(id, _)| !graph.is_background(id));
    if uses.is_empty() {
        return Vec::new();
    }
    let nodes: RoaringBitmap = uses.iter().flat_map(|(_, triple)| [triple.subject.0, triple.object.0]).collect();
    let check = IncludesCheck { input, types: Types::new(input, &nodes), described: described_classes(input) };

    // A role stands between a subject and its value, and repeats the property by which it is reached.
    let having: HashSet<_> = uses.iter().map(|(_, triple)| (triple.subject, triple.predicate)).collect();
    let reached = uses.iter().map(|(_, triple)| (triple.object, triple.predicate));
    let roles = reached.filter(|&(node, property)| having.contains(&(node, property)) && check.is_role(node));
    let mut passed: HashSet<_> =
        roles.flat_map(|(node, property)| [End::Domain, End::Range].map(|end| (node, property, end))).collect();

    let mut found = Repeats::new();
    for (id, Triple { subject, predicate, object }) in uses {
        for (end, node) in [(End::Domain, subject), (End::Range, object)] {
            if let Some(classes) = expected.get(&(predicate, end))
                && check.is_outside(node, predicate, classes)
                && passed.insert((node, predicate, end))
            {
                let types = check.types.of(node);
                found.add((predicate, end, types[0].0), || finding(input, id, end, types, classes));
            }
        }
    }
    found.finish()
}

fn described_classes(input: &Input<'_>) -> HashSet<TermId> {
    let declarations = input.ontology.declarations.iter().filter(|declared| declared.used_as == Use::Class);
    let mut classes: HashSet<_> = declarations.map(|declaration| declaration.name).collect();
    for statement in input.ontology.statements.iter() {
        statement.axiom.for_each_name(|name, used_as| classes.extend((used_as == Use::Class).then_some(name)));
    }
    classes
}

struct IncludesCheck<'a> {
    input: &'a Input<'a>,
    types: Types,
    described: HashSet<TermId>,
}

impl IncludesCheck<'_> {
    fn is_role(&self, node: TermId) -> bool {
        let mut classes = self.types.of(node).iter().flat_map(|&(class, _)| self.types.above(class));
        classes.any(|&class| local_name(self.input.graph.terms.text(class)) == "Role")
    }

    /// A class that nothing describes may be below any other, and one vocabulary has no say over another's classes.
    fn is_outside(&self, node: TermId, property: TermId, expected: &Expected) -> bool {
        let (graph, types) = (self.input.graph, self.types.of(node));
        let above = || types.iter().map(|&(class, _)| self.types.above(class));
        let home = |name| namespace(graph.terms.text(name));
        let is_akin = |&class: &TermId| {
            home(class) == home(property) || expected.iter().any(|&(other, _)| home(class) == home(other))
        };
        !above().any(|above| expected.iter().any(|(class, _)| above.contains(class)))
            && types.iter().all(|(class, _)| self.described.contains(class))
            && !self.described.contains(&node)
            && above().flatten().any(is_akin)
            && graph.has_all_types_of(node)
    }
}

fn finding(input: &Input<'_>, id: TripleId, end: End, types: &[(TermId, TripleId)], expected: &Expected) -> Finding {
    let listed = |classes: &[(TermId, TripleId)], joint: &str| {
        let mut names: Vec<_> = classes.iter().map(|&(class, _)| input.graph.show(class)).collect();
        names.sort_unstable();
        names.dedup();
        let rest = names.split_off(names.len().min(MOST_CLASSES_NAMED));
        names.extend((!rest.is_empty()).then(|| format!("{} more", rest.len())));
        names.join(joint)
    };
    let (property, own) = (input.graph.show(input.graph.triple(id).predicate), listed(types, " and "));
    let (place, meant) =
        (if end == End::Domain { "is used on a node" } else { "has a value" }, listed(expected, " or "));
    let cause = format!("{property} {place} of type {own}");
    let fix = "correct the type, or use a property that is meant for it";
    let triples = [id].into_iter().chain(types.iter().map(|&(_, id)| id));
    let finding = Finding::new(Code::UnexpectedUse, format!("{cause}, but is meant for {meant}"), fix, triples);
    Finding { cause: Some(Cause::Other(cause)), ..finding }
}
