//! S27: `skos:related` is disjoint with `skos:broaderTransitive`.
//! S46: `skos:exactMatch` is disjoint with `skos:broadMatch` and `skos:relatedMatch`.

use super::links::Links;
use super::{breach, statements};
use crate::Input;
use crate::repeats::Repeats;
use foldhash::HashSet;
use rdfsfa_budget::Undecided;
use rdfsfa_findings::Finding;
use rdfsfa_graph::{Triple, TripleId};

/// One statement for each two concepts, whichever way round they are linked; the data's if it has one.
fn pairs(input: &Input<'_>, locals: &[&str]) -> Vec<(TripleId, Triple)> {
    let (mut all, mut seen) = (statements(input, locals), HashSet::default());
    all.sort_by_key(|&(id, _)| input.graph.is_background(id));
    all.retain(|(_, triple)| seen.insert((triple.subject.min(triple.object), triple.subject.max(triple.object))));
    all
}

pub(super) fn related_to_ancestors(input: &Input<'_>, findings: &mut Vec<Finding>) -> Result<(), Undecided> {
    let (related, mut broader) = (pairs(input, &["related", "relatedMatch"]), Links::default());
    if related.is_empty() {
        return Ok(());
    }
    for (id, triple) in statements(input, &["broader", "broaderTransitive", "broadMatch"]) {
        broader.add(triple.subject, triple.object, id);
    }
    for (id, triple) in statements(input, &["narrower", "narrowerTransitive", "narrowMatch"]) {
        broader.add(triple.object, triple.subject, id);
    }
    let (heights, mut found) = (broader.heights(), Repeats::new());
    // The way to an ancestor passes only concepts that are further from the top than it is.
    let may_lead = |node, to| heights.get(&node).is_none_or(|own| heights.get(&to).is_some_and(|other| own > other));
    for (id, Triple { subject, object, .. }) in related {
        input.budget.check()?;
        let ways = [(subject, object), (object, subject)].into_iter().filter(|&(from, to)| may_lead(from, to));
        let mut paths =
            ways.filter_map(|(from, to)| Some((from, to, broader.path(from, to, |node| may_lead(node, to))?)));
        if let Some((from, to, path)) = paths.next() {
            found.add((), || {
                let message = format!(
                    "{} is both narrower than {} and related to it",
                    input.graph.show(from),
                    input.graph.show(to)
                );
                breach(
                    "S27",
                    message,
                    "remove skos:related, as the hierarchy already links them",
                    [id].into_iter().chain(path),
                )
            });
        }
    }
    findings.extend(found.finish());
    Ok(())
}

pub(super) fn exact_and_other_matches(input: &Input<'_>, findings: &mut Vec<Finding>) -> Result<(), Undecided> {
    let (others, mut exact) = (pairs(input, &["broadMatch", "narrowMatch", "relatedMatch"]), Links::default());
    if others.is_empty() {
        return Ok(());
    }
    for (id, triple) in statements(input, &["exactMatch"]) {
        exact.add(triple.subject, triple.object, id);
        exact.add(triple.object, triple.subject, id);
    }
    let (components, mut found) = (exact.components(), Repeats::new());
    for (id, Triple { subject, predicate, object }) in others {
        input.budget.check()?;
        if components.get(&subject).is_some_and(|own| components.get(&object) == Some(own)) {
            found.add((), || {
                let path = exact.path(subject, object, |_| true).into_iter().flatten();
                let [subject, predicate, object] = [subject, predicate, object].map(|term| input.graph.show(term));
                let message = format!("{subject} is an exact match of {object}, and also has it as its {predicate}");
                breach("S46", message, "keep the one kind of match that holds", [id].into_iter().chain(path))
            });
        }
    }
    findings.extend(found.finish());
    Ok(())
}
