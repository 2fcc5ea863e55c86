//! All contradictions that share no fact. Those found are set aside, until the rest is consistent.

use super::contradictions::{self, Found, Listing};
use crate::layer::Layer;
use crate::{Decided, Entailment, Knowledge};
use foldhash::HashSet;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_findings::Finding;
use rdfsfa_graph::TripleId;
use rdfsfa_owl::Reading;
use std::cell::LazyCell;

/// Each round reasons over the whole layer, and may find only one contradiction. All rounds together take about this
/// many triples.
const MOST_TRIPLES: usize = 50_000_000;
const FEWEST_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 1_000;

pub(crate) fn find(
    knowledge: &Knowledge,
    whole: &Layer,
    listing: Listing,
    budget: &Budget,
    findings: &mut Vec<Finding>,
) -> Decided<()> {
    let (cx, mut set_aside, mut rest) = (knowledge.context(budget), HashSet::default(), None);
    let rounds = (MOST_TRIPLES / knowledge.graph().len().max(1)).clamp(FEWEST_ROUNDS, MOST_ROUNDS);
    let assertions = LazyCell::new(|| {
        let statements = knowledge.ontology().statements.iter().filter(|statement| statement.axiom.is_assertion());
        statements.map(|statement| statement.triples[0]).collect::<HashSet<_>>()
    });
    for round in 0..rounds {
        let layer = rest.as_ref().unwrap_or(whole);
        if layer.is_consistent(cx)? {
            return Ok(());
        }
        let Found { findings: mut new, broken_all_over } =
            contradictions::find(knowledge, layer, Entailment::Dl, listing, &set_aside, budget)?;
        let triples =
            |finding: &Finding| finding.reasons.iter().filter_map(|reason| reason.triple()).collect::<Vec<_>>();
        // What another layer or a rule has drawn from a fact stays when that is set aside.
        new.retain(|finding| {
            round == 0 || (!finding.reasons.is_empty() && triples(finding).iter().all(|id| !set_aside.contains(id)))
        });
        let is_data = |id: &TripleId| knowledge.ontology().reading(*id) == Reading::Fact || assertions.contains(id);
        let goes_on = !new.is_empty() && new.iter().all(|finding| triples(finding).iter().any(is_data));
        set_aside.extend(new.iter().flat_map(triples).filter(is_data).chain(broken_all_over));
        findings.append(&mut new);
        if !goes_on {
            return Ok(());
        }
        rest = Some(Layer::new(whole.theory.without_triples(cx.input, &set_aside)));
    }
    Err(Undecided::Limit(format!("the search for further contradictions stopped after {rounds} rounds")))
}
