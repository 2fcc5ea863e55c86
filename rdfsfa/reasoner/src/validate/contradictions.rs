//! Findings on contradictions: one for each fault, with the triples that it follows from.

use crate::bounds::{Clash, Closure, unary};
use crate::explain::{Explainer, LONGEST_TO_NARROW};
use crate::layer::{Context, Layer};
use crate::theory::Theory;
use crate::{Decided, Entailment, Knowledge};
use foldhash::HashSet;
use rdfsfa_budget::Budget;
use rdfsfa_clauses::{Clause, Concept};
use rdfsfa_datalog::Fact;
use rdfsfa_datatypes::DataRange;
use rdfsfa_findings::{Code, Finding, Reason, counted, schema_is_to_blame};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Characteristic, Class, Path, Reading, Writer};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What narrowing one layer's contradictions may cost, in triples reasoned over.
const MOST_TRIPLES: usize = 5_000_000;

const CHANGE_ONE: &str = "remove or correct one of these statements";

pub(super) fn find(
    knowledge: &Knowledge,
    layer: &Layer,
    entailment: Entailment,
    budget: &Budget,
) -> Decided<Vec<Finding>> {
    let (cx, explainer) = (knowledge.context(budget), Explainer::new(knowledge, budget, MOST_TRIPLES));
    let closure = layer.closure(cx, entailment)?.traced(cx.input, &layer.theory, budget)?;
    let mut findings = by_rules(knowledge, &explainer, &layer.theory, &closure, budget)?;
    if let Some(position) = layer.false_datatype_claim(cx)? {
        let reasons =
            explainer.with_definitions(layer.theory.premises[position].statement(cx.input)).map(Reason::Stated);
        let message = "one of these datatypes has values that the other lacks";
        findings.push(finding(
            cx,
            (Code::Inconsistent, message.to_owned(), "remove the triple".to_owned()),
            reasons.collect(),
        ));
    }
    if findings.is_empty() && entailment == Entailment::Dl && !layer.is_consistent(cx)? {
        let reasons = explainer.explain(&knowledge.goal(None), &[], &layer.suspects(cx)?).ok();
        budget.check()?;
        let (message, fix) = match reasons {
            Some(_) => ("these statements cannot all be true", CHANGE_ONE),
            None => (
                "the input contradicts itself, and is too large to narrow the cause down",
                "validate parts of the data with the whole schema",
            ),
        };
        findings.push(finding(
            cx,
            (Code::Inconsistent, message.to_owned(), fix.to_owned()),
            reasons.unwrap_or_default(),
        ));
    }
    Ok(findings)
}

/// Facts come first, the latest at the top, as those are what is usually wrong.
fn finding(cx: Context<'_>, (code, message, fix): (Code, String, String), mut reasons: Vec<Reason>) -> Finding {
    reasons.sort_by_key(|reason| Reverse(reason.triple().filter(|&id| cx.input.ontology.reading(id) == Reading::Fact)));
    let triples: Vec<_> = reasons.iter().copied().filter_map(Reason::triple).collect();
    Finding { reasons, ..Finding::new(code, message, fix, triples) }
}

fn by_rules(
    knowledge: &Knowledge,
    explainer: &Explainer<'_>,
    theory: &Theory,
    closure: &Closure,
    budget: &Budget,
) -> Decided<Vec<Finding>> {
    let (cx, terms) = (knowledge.context(budget), &knowledge.graph().terms);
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
        let statements = || support.premises.iter().map(|&position| theory.premises[position].statement(cx.input));
        let stated = statements().flat_map(|statement| explainer.with_definitions(statement));
        let mut seen = HashSet::default();
        let mut reasons: Vec<_> = stated
            .chain(support.facts.iter().map(|fact| fact.triple))
            .filter(|&id| seen.insert(id))
            .map(Reason::Stated)
            .collect();
        let is_whole = statements().all(|statement| !statement.triples.is_empty())
            && !reasons.iter().any(|&reason| explainer.is_derived(reason));
        // One axiom that one or two facts break needs no narrowing. That keeps a flood of such faults cheap.
        let is_plain = support.facts.len() <= 2
            && statements().count() == 1
            && statements().all(|statement| is_direct(&statement.axiom));
        if !is_whole || (!is_plain && reasons.len() <= LONGEST_TO_NARROW) {
            reasons = explainer.explain(&knowledge.goal(None), &reasons, &[]).unwrap_or(reasons);
            budget.check()?;
        }
        let (code, mut message, mut fix) = describe(cx, theory, closure, clash);
        if others > 0 {
            message += &format!("; the same axiom is broken in {}", counted(others, "more case"));
            fix = "most of the data breaks this axiom, so check the axiom first".to_owned();
        }
        let mut finding = finding(cx, (code, message, fix), reasons);
        if reported.insert(finding.reasons.clone()) {
            let broken = clash
                .clause
                .filter(|_| others > 0)
                .map(|clause| theory.premises[theory.clauses.origin(clause)].statement(cx.input));
            finding
                .triples
                .sort_by_key(|triple| broken.and_then(|statement| statement.triples.first()) != Some(triple));
            findings.push(finding);
        }
    }
    Ok(findings)
}

/// Whether the axiom has no class expression, which might contradict with fewer facts than rules take.
fn is_direct(axiom: &Axiom) -> bool {
    match axiom {
        Axiom::DisjointClasses(classes) => classes.iter().all(|class| matches!(class, Class::Named(_))),
        _ => matches!(axiom, Axiom::DataPropertyRange(..) | Axiom::FunctionalDataProperty(_)),
    }
}

fn broken_tuple(cx: Context<'_>, clash: &Clash<'_>, paths: &[Path], constraint: DataRange) -> String {
    let (writer, shown) =
        (Writer { graph: &cx.input.graph, name: &|name| cx.input.graph.show(name) }, |at| shown(cx, clash, at));
    let values: Vec<_> = (1..=paths.len()).map(shown).collect();
    format!(
        "{} has the values ({}) for {}, which do not meet {}",
        shown(0),
        values.join(", "),
        writer.paths(paths),
        writer.range(&constraint)
    )
}

fn shown(cx: Context<'_>, clash: &Clash<'_>, position: usize) -> String {
    match clash.ids.get(position) {
        Some(&id) if id < cx.input.terms().count() => cx.input.graph.show(TermId(id)),
        _ => "any object".to_owned(),
    }
}

fn describe(cx: Context<'_>, theory: &Theory, closure: &Closure, clash: &Clash<'_>) -> (Code, String, String) {
    let graph = &cx.input.graph;
    let [first, second, third] = [0, 1, 2].map(|position| shown(cx, clash, position));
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
        (Clause::TuplesAtLeast { paths, range, .. }, _) => broken_tuple(cx, clash, paths, range.clone()),
        (Clause::TuplesAtMost { paths, range, .. } | Clause::IfTuple { paths, range, .. }, _) => {
            broken_tuple(cx, clash, paths, range.clone().complement())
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
