//! Findings on contradictions: one for each fault, with the triples that it follows from.

use super::reasons::{Item, Search, contradiction};
use crate::bounds::{Clash, Closure, unary};
use crate::layer::{Context, Layer};
use crate::theory::Theory;
use crate::{Decided, Entailment};
use foldhash::HashSet;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::Fact;
use rdfsfa_findings::{Code, Finding, counted, schema_is_to_blame};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Characteristic};
use std::collections::BTreeMap;

/// What narrowing one layer's contradictions may cost, in axioms put to the calculus.
const MOST_AXIOMS: usize = 5_000_000;

/// Narrowing a derivation costs the square of its length.
const LONGEST_TO_NARROW: usize = 100;

const CHANGE_ONE: &str = "remove or correct one of these statements";

pub(super) fn find(cx: Context<'_>, layer: &Layer, entailment: Entailment) -> Decided<Vec<Finding>> {
    let mut search = Search { cx, axioms_left: MOST_AXIOMS };
    let mut findings = by_rules(
        &mut search,
        &layer.theory,
        &layer.closure(cx, entailment)?.traced(cx.input, &layer.theory, cx.budget)?,
    )?;
    if let Some(position) = layer.false_datatype_claim(cx)? {
        let triples = layer.theory.premises[position].statement(cx.input).triples.first().copied();
        findings.push(Finding::new(
            Code::Inconsistent,
            "one of these datatypes has values that the other lacks",
            "remove the triple",
            triples,
        ));
    }
    if findings.is_empty() && entailment == Entailment::Dl && !layer.is_consistent(cx)? {
        findings.push(match search.narrow(&search.all_items(&layer.theory), &contradiction())? {
            Some(reasons) => Finding::new(
                Code::Inconsistent,
                "these statements cannot all be true",
                CHANGE_ONE,
                search.triples(&reasons)?,
            ),
            None => Finding::new(
                Code::Inconsistent,
                "the input contradicts itself, and is too large to narrow the cause down",
                "validate parts of the data with the whole schema",
                [],
            ),
        });
    }
    Ok(findings)
}

fn by_rules(search: &mut Search<'_>, theory: &Theory, closure: &Closure) -> Decided<Vec<Finding>> {
    let (cx, terms) = (search.cx, search.cx.input.terms());
    let mut by_clause = BTreeMap::<_, Vec<_>>::new();
    closure.clashes(theory).for_each(|clash| by_clause.entry(clash.clause).or_default().push(clash));
    // Where most cases break an axiom, it is the axiom that is wrong, and one case shows it.
    let mut shown = Vec::new();
    for clashes in by_clause.values() {
        match schema_is_to_blame(clashes.len(), closure.cases_under(&clashes[0])) {
            true => shown.push((&clashes[0], clashes.len() - 1)),
            false => shown.extend(clashes.iter().map(|clash| (clash, 0))),
        }
    }
    let supports =
        closure.supports(cx.input, theory, &shown.iter().map(|&(clash, _)| clash).collect::<Vec<_>>(), cx.budget)?;
    let mut traced: Vec<_> = shown.into_iter().zip(supports).collect();
    traced.sort_by_key(|(_, support)| support.facts.len() + support.premises.len());
    let (mut findings, mut blamed, mut reported) = (Vec::new(), HashSet::default(), HashSet::default());
    for ((clash, others), support) in traced {
        // Contradictions that share a fact may all be that fact's doing; one about a value is that value's own.
        let is_about_value = clash.ids.iter().any(|&id| id < terms.count() && terms.is_literal(TermId(id)));
        let suspects = support
            .facts
            .iter()
            .filter(|fact| !is_about_value || terms.is_literal(fact.object))
            .map(|fact| fact.triple);
        if suspects.clone().any(|triple| blamed.contains(&triple)) {
            continue;
        }
        blamed.extend(suspects);
        let premises = support.premises.iter().map(|&position| &theory.premises[position]);
        let mut items: Vec<_> =
            premises.clone().map(Item::Premise).chain(support.facts.iter().copied().map(Item::Fact)).collect();
        // A name that axioms share can bring one in that is not needed.
        if support.premises.len() > 1
            && items.len() <= LONGEST_TO_NARROW
            && !premises.clone().any(|premise| premise.is_outside_dl(cx.input))
        {
            items = search.narrow(&items, &contradiction())?.unwrap_or(items);
        }
        let mut triples = search.triples(&items)?;
        if reported.insert(triples.clone()) {
            let (code, mut message, mut fix) = describe(cx, theory, closure, clash);
            if others > 0 {
                message += &format!("; the same axiom is broken in {}", counted(others, "more case"));
                fix = "most of the data breaks this axiom, so check the axiom first".to_owned();
                let broken =
                    clash.clause.map(|clause| theory.premises[theory.clauses.origin(clause)].statement(cx.input));
                triples.splice(..0, broken.and_then(|statement| statement.triples.first().copied()));
            }
            findings.push(Finding::new(code, message, fix, triples));
        }
    }
    Ok(findings)
}

fn describe(cx: Context<'_>, theory: &Theory, closure: &Closure, clash: &Clash<'_>) -> (Code, String, String) {
    let graph = &cx.input.graph;
    let [first, second, third] = [0, 1, 2].map(|position| match clash.ids.get(position) {
        Some(&id) if id < graph.terms.count() => graph.show(TermId(id)),
        _ => "any object".to_owned(),
    });
    let Some(position) = clash.clause else {
        return (
            Code::Inconsistent,
            format!("{first} is a member of a class that can have none"),
            CHANGE_ONE.to_owned(),
        );
    };
    let axiom = &theory.premises[theory.clauses.origin(position)].statement(cx.input).axiom;
    let message = match (&theory.clauses.clauses()[position], axiom) {
        (Clause::DataAll { property, .. }, Axiom::DataPropertyRange(..)) => {
            let property = graph.show(*property);
            let message = format!("{second}, a value of {property} on {first}, is outside the property's range");
            return (
                Code::RangeViolation,
                message,
                format!("correct the value or its datatype, or widen the range of {property}"),
            );
        }
        (
            _,
            Axiom::NegativeObjectPropertyAssertion(_, subject, _) | Axiom::NegativeDataPropertyAssertion(_, subject, _),
        ) => {
            format!("{} has a value that a negative assertion denies", graph.show(subject.term()))
        }
        (Clause::DataAll { property, .. }, _) => {
            format!("{first} has the value {second} for {}, which its class rules out", graph.show(*property))
        }
        (Clause::DataAtMost { property, .. }, _) => {
            format!("{first} may have one value for {}, but has {second} and {third}", graph.show(*property))
        }
        (Clause::Different(_), _) => format!("{first} and {second} are stated to differ, but turn out to be the same"),
        (Clause::IfSelf { role, .. }, Axiom::ObjectPropertyCharacteristic(..)) => {
            format!("{} is irreflexive, but links {first} to itself", graph.show(role.property))
        }
        (Clause::DisjointRoles(role, _), Axiom::ObjectPropertyCharacteristic(_, Characteristic::Asymmetric)) => {
            format!("{} is asymmetric, but links {first} and {second} both ways", graph.show(role.property))
        }
        (Clause::DisjointRoles(a, b), _) => {
            format!(
                "{} and {} are disjoint, but both link {first} to {second}",
                graph.show(a.property),
                graph.show(b.property)
            )
        }
        (Clause::DisjointData(a, b), _) => {
            format!("{} and {} are disjoint, but both give {first} the value {second}", graph.show(*a), graph.show(*b))
        }
        (Clause::Implies { body: concepts, .. } | Clause::Disjoint(concepts), _) => {
            let has = |concept: &&Concept| closure.database.contains(Fact::Unary(unary(**concept), clash.ids[0]));
            let names: Option<Vec<_>> =
                concepts.iter().filter(has).map(|&concept| Some(graph.show(theory.clauses.class(concept)?))).collect();
            match names.as_deref() {
                Some([class]) => format!("{first} is a member of {class}, which can have none"),
                Some([a, b, ..]) if concepts.len() == 2 || matches!(axiom, Axiom::DisjointClasses(_)) => {
                    format!("{first} is a member of both {a} and {b}, which are disjoint")
                }
                _ => format!("{first} is a member of classes that exclude each other"),
            }
        }
        _ => format!("{first} has a value that its class rules out"),
    };
    (Code::Inconsistent, message, CHANGE_ONE.to_owned())
}
