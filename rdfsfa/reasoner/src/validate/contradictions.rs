//! Findings on contradictions: one for each fault, with the triples that it follows from.

use super::messages::describe;
use crate::bounds::Closure;
use crate::explain::{Explainer, LONGEST_TO_NARROW};
use crate::input::Input;
use crate::layer::{Context, Layer};
use crate::theory::Theory;
use crate::{Decided, Entailment, Knowledge};
use foldhash::HashSet;
use rdfsfa_budget::Budget;
use rdfsfa_findings::{Cause, Code, Finding, Reason, counted, schema_is_to_blame};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::{Axiom, Class, FactKind, Reading};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What narrowing one layer's contradictions may cost, in triples reasoned over.
const MOST_TRIPLES: usize = 5_000_000;

pub(super) const NOT_ALL_TRUE: &str = "these statements cannot all be true";
pub(super) const CHANGE_ONE: &str = "remove or correct one of these statements";

/// What becomes of an axiom that most of the data breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    /// It is taken for the fault, and one case shows it.
    OneCase,
    EachCase,
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) findings: Vec<Finding>,
    /// The axioms that most of the data breaks, of which one case is shown.
    pub(super) broken_all_over: Vec<TripleId>,
}

/// All that rules find, or else one. The layer lacks what has been `set_aside`.
pub(super) fn find(
    knowledge: &Knowledge,
    layer: &Layer,
    entailment: Entailment,
    listing: Listing,
    set_aside: &HashSet<TripleId>,
    budget: &Budget,
) -> Decided<Found> {
    let (cx, mut explainer) = (knowledge.context(budget), Explainer::new(knowledge, budget, MOST_TRIPLES));
    explainer.set_aside.clone_from(set_aside);
    let closure = layer.closure(cx, entailment)?.traced(cx.input, &layer.theory, budget)?;
    let Found { mut findings, broken_all_over } =
        by_rules(knowledge, &explainer, &layer.theory, &closure, listing, budget)?;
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
            Some(_) => (NOT_ALL_TRUE, CHANGE_ONE),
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
    Ok(Found { findings, broken_all_over })
}

/// Facts come first, the latest at the top, as those are what is usually wrong. An inequality stays with the axioms.
fn finding(cx: Context<'_>, (code, message, fix): (Code, String, String), mut reasons: Vec<Reason>) -> Finding {
    let Input { ontology, graph, .. } = cx.input;
    let is_suspect =
        |&id: &TripleId| ontology.reading(id) == Reading::Fact && ontology.fact(graph, id).kind != FactKind::Different;
    reasons.sort_by_key(|reason| Reverse(reason.triple().filter(is_suspect)));
    let triples: Vec<_> = reasons.iter().copied().filter_map(Reason::triple).collect();
    Finding { reasons, ..Finding::new(code, message, fix, triples) }
}

fn by_rules(
    knowledge: &Knowledge,
    explainer: &Explainer<'_>,
    theory: &Theory,
    closure: &Closure,
    listing: Listing,
    budget: &Budget,
) -> Decided<Found> {
    let (cx, terms) = (knowledge.context(budget), &knowledge.graph().terms);
    let mut by_clause = BTreeMap::<_, Vec<_>>::new();
    closure.clashes(theory).for_each(|clash| by_clause.entry(clash.clause).or_default().push(clash));
    let mut shown = Vec::new();
    for clashes in by_clause.values() {
        match listing == Listing::OneCase
            && schema_is_to_blame(knowledge.graph(), clashes.len(), closure.cases_under(&clashes[0]))
        {
            true => shown.push((&clashes[0], clashes.len() - 1)),
            false => shown.extend(clashes.iter().map(|clash| (clash, 0))),
        }
    }
    let supports =
        closure.supports(cx.input, theory, &shown.iter().map(|&(clash, _)| clash).collect::<Vec<_>>(), cx.budget)?;
    let mut traced: Vec<_> = shown.into_iter().zip(supports).collect();
    traced.sort_by_key(|(_, support)| support.facts.len() + support.premises.len());
    let (mut found, mut blamed, mut reported) = (Found::default(), HashSet::default(), HashSet::default());
    for ((clash, others), support) in traced {
        let broken = clash.clause.and_then(|clause| {
            theory.premises[theory.clauses.origin(clause)].statement(cx.input).triples.first().copied()
        });
        let inequality = support.facts.iter().find(|fact| fact.kind == FactKind::Different);
        let broken = broken.or(inequality.map(|fact| fact.triple));
        found.broken_all_over.extend(broken.filter(|_| others > 0));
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
        let (code, mut message, mut fix) = describe(cx, theory, closure, clash, &support.facts);
        if others > 0 {
            message += &format!("; the same axiom is broken in {}", counted(others, "more case"));
            fix = "most of the data breaks this axiom, so check the axiom first".to_owned();
        }
        let mut finding = Finding { cause: broken.map(Cause::Axiom), ..finding(cx, (code, message, fix), reasons) };
        if reported.insert(finding.reasons.clone()) {
            finding.triples.sort_by_key(|&triple| others == 0 || broken != Some(triple));
            found.findings.push(finding);
        }
    }
    Ok(found)
}

/// Whether the axiom has no class expression, which might contradict with fewer facts than rules take.
fn is_direct(axiom: &Axiom) -> bool {
    match axiom {
        Axiom::DisjointClasses(classes) => classes.iter().all(|class| matches!(class, Class::Named(_))),
        _ => matches!(axiom, Axiom::DataPropertyRange(..) | Axiom::FunctionalDataProperty(_)),
    }
}
