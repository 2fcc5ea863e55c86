//! The findings that a write is refused for.

use crate::read::push;
use crate::{Code, Entailment, Finding, Reasoner, ReasoningError, Severity};
use oxrdf::{Quad, TermRef};
use rdfsfa_graph::{Graph, Triple, TripleId};
use rdfsfa_reasoner::{Edit, Knowledge, ill_typed_literal};
use std::sync::Arc;

/// The findings on ill-typed literals among the quads as they were written, but for datatypes that the data defines.
pub(super) fn ill_typed(reasoner: &Reasoner, quads: &[Quad]) -> Vec<Finding> {
    let (mut graph, mut findings) = (Graph::default(), Vec::new());
    for quad in quads {
        if let Some(reason) = fault(reasoner, quad.object.as_ref()) {
            push(&mut graph, quad.as_ref());
            findings.push(Finding::new(
                &graph,
                None,
                ill_typed_literal(&graph, TripleId(findings.len() as u32), &reason),
            ));
        }
    }
    errors(reasoner, findings)
}

/// Why the term is an ill-typed literal, if it is one.
pub(super) fn fault(reasoner: &Reasoner, term: TermRef<'_>) -> Option<String> {
    let TermRef::Literal(literal) = term else { return None };
    Some(reasoner.knowledge.ontology().literals.datatypes().value(literal).err()?.to_string())
}

fn errors(reasoner: &Reasoner, findings: Vec<Finding>) -> Vec<Finding> {
    reasoner.graded(findings).into_iter().filter(|finding| finding.severity == Severity::Error).collect()
}

/// The contradictions that would have to be set aside for a write, and that are its doing.
pub(super) fn newly_set_aside(before: &Reasoner, after: &Reasoner) -> Vec<Finding> {
    let new = after.contradictions_set_aside().iter().filter(|finding| shows_new_triple(before, finding));
    errors(before, new.cloned().collect())
}

fn shows_new_triple(before: &Reasoner, finding: &Finding) -> bool {
    let terms = &before.knowledge.graph().terms;
    let ids = |triple: &oxrdf::Triple| {
        Some(Triple::new(terms.find(&triple.subject)?, terms.find(&triple.predicate)?, terms.find(&triple.object)?))
    };
    finding.triples.iter().any(|source| ids(&source.triple).is_none_or(|triple| !before.knowledge.is_asserted(triple)))
}

/// The errors of an edit that the data around it shows, which is far quicker than to trace them through the whole.
/// `edited` is the outcome of incremental maintenance, if that sufficed.
pub(super) fn nearby(
    before: &Reasoner,
    edit: &Edit,
    edited: Option<&Knowledge>,
) -> Result<Vec<Finding>, ReasoningError> {
    if let Some(edited) = edited
        && !edited.is_contradictory(Entailment::Dl, &before.budget)?
    {
        return Ok(Vec::new());
    }
    // The part may show a contradiction that was there before.
    if edited.is_some() && before.knowledge.is_contradictory(Entailment::Dl, &before.budget)? {
        return Ok(Vec::new());
    }
    let Some(excerpt) = before.knowledge.excerpt(edit) else { return Ok(Vec::new()) };
    // Names can be in lower strata in a part than in the whole, so only the whole can say that it is inconsistent.
    let mut found = match edited {
        Some(_) => excerpt.contradictions(Entailment::Dl, &before.budget)?,
        None => excerpt.reading_findings().filter(|finding| finding.severity == Severity::Error).cloned().collect(),
    };
    found.retain(|finding| excerpt.is_error(finding));
    Ok(errors(before, Finding::all(&excerpt, found)))
}

/// The errors after a write that are its doing. In data without faults, that is all of them.
///
/// In faulty data, mending one fault can uncover another, so a finding that is new need not be the write's. It is
/// if it shows a triple that the write added, or is about an expression that the write broke.
pub(super) fn new_errors(before: &Reasoner, after: &Reasoner) -> Result<Vec<Finding>, ReasoningError> {
    if Arc::ptr_eq(&before.knowledge, &after.knowledge) {
        return Ok(Vec::new());
    }
    let errors_of = |reasoner: &Reasoner| {
        reasoner.knowledge.errors(&after.budget).map(|found| reasoner.graded(reasoner.spelled_out(found)))
    };
    let mut found = errors_of(after)?;
    if found.is_empty() {
        return Ok(found);
    }
    let old = errors_of(before)?;
    let malformed = |findings: &[Finding]| findings.iter().filter(|finding| finding.code == Code::Malformed).count();
    let breaks_more = malformed(&found) > malformed(&old);
    found.retain(|finding| {
        old.is_empty() || (breaks_more && finding.code == Code::Malformed) || shows_new_triple(before, finding)
    });
    Ok(found)
}
