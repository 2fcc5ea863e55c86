//! Findings on more values than a maximum allows, where names count as different.

use super::Breach;
use super::known::Known;
use super::requirements::Requirement;
use crate::theory::Theory;
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Cause, Code, Finding, counted};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::{Class, FactKind, Role};

const MOST_VALUES_SHOWN: usize = 10;

/// For each individual that has too many: one name or spelling of each value.
pub(super) type Surplus = HashMap<u32, Vec<TermId>>;

/// The number and the property, if the class is a maximum.
pub(super) fn maximum(class: &Class) -> Option<(u64, Role)> {
    match *class {
        Class::MaxCardinality(most, role, _) => Some((most, role)),
        Class::DataMaxCardinality(most, property, _) => Some((most, Role::named(property))),
        _ => None,
    }
}

/// None unless the class is a maximum.
pub(super) fn surplus(known: &Known<'_>, class: &Class) -> Option<Surplus> {
    let ((most, role), mut values) = (maximum(class)?, Surplus::default());
    let mut add = |from, to| values.entry(from).or_default().push(TermId(to));
    if let Class::MaxCardinality(.., filler) = class {
        let (fillers, mut seen) = (known.members(filler, false), HashSet::default());
        let fitting = known.pairs(role).filter(|pair| fillers.contains(pair.1));
        let distinct = fitting.filter(|&(from, to)| seen.insert((from, known.closure.database.representative(to))));
        distinct.for_each(|(from, to)| add(from, to));
    } else if let Class::DataMaxCardinality(_, property, range) = class {
        let (fitting, mut seen) = (known.values_in(*property, range, false), HashSet::default());
        fitting.filter(|(from, _, value)| seen.insert((*from, value.clone()))).for_each(|(from, to, _)| add(from, to));
    }
    values.retain(|_, values| values.len() as u64 > most);
    Some(values)
}

/// A surplus that is a contradiction too is reported as that.
pub(super) fn findings(
    known: &Known<'_>,
    theory: &Theory,
    breaches: &[Breach<'_>],
    earlier: &[Finding],
) -> Vec<Finding> {
    let pairs = breaches.iter().flat_map(|breach| breach.values.iter().map(|&value| (breach.individual, value)));
    let mut links: HashMap<_, Vec<(TermId, TripleId)>> = pairs.map(|pair| (pair, Vec::new())).collect();
    for fact in
        theory.facts(known.input).take_while(|_| !breaches.is_empty()).filter(|fact| fact.kind != FactKind::Type)
    {
        for key in [(fact.subject, fact.object), (fact.object, fact.subject)] {
            links.entry(key).and_modify(|links| links.push((fact.name, fact.triple)));
        }
    }
    let contradictions = earlier.iter().filter(|finding| finding.code == Code::Inconsistent);
    let (reported, graph): (HashSet<_>, _) =
        (contradictions.flat_map(|finding| &finding.triples).collect(), &known.input.graph);
    let finding = |Breach { requirement: Requirement { class, axiom, .. }, individual, values, .. }: &Breach<'_>| {
        let (most, role) = maximum(class)?;
        // The property's own triple, or else one of a property below it.
        let link = |&value: &TermId| links[&(*individual, value)].iter().min_by_key(|link| link.0 != role.property);
        let mut triples: Vec<_> = values.iter().filter_map(link).map(|link| link.1).collect();
        if reported.contains(axiom) && triples.iter().any(|id| reported.contains(id)) {
            return None;
        }
        triples.sort_unstable_by(|a, b| b.cmp(a));
        triples.truncate(MOST_VALUES_SHOWN);
        let (name, property, count) = (graph.show(*individual), graph.show(role.property), values.len());
        let message = match role.is_inverse {
            false => format!("{name} has {} for {property}, and may have {most}", counted(count, "value")),
            true => {
                format!("{name} is the value of {property} for {}, and may be for {most}", counted(count, "object"))
            }
        };
        let fix = match class {
            Class::MaxCardinality(1.., ..) => "remove a triple, or say with owl:sameAs which names stand for one thing",
            _ => "remove a triple",
        };
        let finding = Finding::new(Code::ExtraValue, message, fix, triples.into_iter().chain([*axiom]));
        Some(Finding { cause: Some(Cause::Axiom(*axiom)), ..finding })
    };
    breaches.iter().filter_map(finding).collect()
}
