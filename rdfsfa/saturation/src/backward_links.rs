//! Keeps the backward links of one context, and wakes their sources when there is more for them to take.

use crate::agenda::{Agenda, Notice, Task};
use crate::context::{BackwardLinks, Context, ContextId};
use crate::edges::EdgeId;
use crate::rounds::Block;
use crate::rules::SaturationRules;
use rdfsfa_clauses::Concept;

pub(crate) fn take_notices(
    rules: &SaturationRules<'_>,
    contexts: &[Context],
    mut block: Block<'_, Vec<BackwardLinks>>,
    notices: &[(ContextId, Notice)],
    agenda: &mut Agenda,
) {
    for run in notices.chunk_by(|first, second| first.0 == second.0) {
        let (id, mut is_counted) = (run[0].0, false);
        let all = block.of(id);
        for &(_, notice) in run {
            match notice {
                Notice::Link { source, edge, taken } => {
                    let position = all.iter().position(|backward| backward.edge == edge).unwrap_or_else(|| {
                        all.reserve_exact(1);
                        all.push(first_over(edge, rules, id, &contexts[id.index()], agenda));
                        all.len() - 1
                    });
                    let backward = &mut all[position];
                    backward.sources.push(source);
                    agenda.bytes += 2 * size_of_val(&source);
                    let has_more = (taken as usize) < backward.propagations.len();
                    agenda.tasks.extend(has_more.then_some((source.context, Task::Propagate(source.link))));
                    agenda.tasks.extend((!backward.merges.is_empty()).then_some((source.context, Task::MarkDirty)));
                }
                Notice::Propagation { position, concept } => {
                    let backward = &mut all[position as usize];
                    backward.propagations.push(concept);
                    backward.has_news = true;
                    agenda.bytes += 8;
                }
                Notice::Counted => is_counted = true,
            }
        }
        agenda.steps += run.len() + all.len();
        for backward in all {
            if std::mem::take(&mut backward.has_news) {
                agenda
                    .tasks
                    .extend(backward.sources.iter().map(|source| (source.context, Task::Propagate(source.link))));
            }
            if is_counted {
                let sources = backward.sources.iter();
                let live =
                    sources.filter(|source| contexts[source.context.index()].leads_to(source.link, backward.edge, id));
                agenda.tasks.extend(live.map(|source| (source.context, Task::MarkDirty)));
            }
        }
    }
}

/// What the context has for the first link that comes over an edge.
fn first_over(
    edge: EdgeId,
    rules: &SaturationRules<'_>,
    id: ContextId,
    context: &Context,
    agenda: &mut Agenda,
) -> BackwardLinks {
    let back = rules.edges.back(edge);
    let fillers = back.ranges.iter().copied().chain(rules.fillers_over(&context.label, rules.edges[edge].inverse));
    let propagations: Vec<_> = if context.is_clashed { vec![Concept::NOTHING] } else { fillers.collect() };
    if !back.limits.is_empty() || context.limits().next().is_some() {
        agenda.tasks.push((id, Task::MarkDirty));
    }
    agenda.steps += context.label.len();
    agenda.bytes += 2 * size_of::<BackwardLinks>() + 8 * propagations.len();
    BackwardLinks { edge, sources: Vec::new(), propagations, merges: Vec::new(), has_news: false }
}
