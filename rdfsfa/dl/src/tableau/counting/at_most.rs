//! The ≤-rule, which merges neighbours.

use super::neighbours::{self, Counted};
use super::{method, nominal_introduction};
use crate::tableau::agenda::Task;
use crate::tableau::branching::{Branch, Branching, Decision};
use crate::tableau::extension::ExtensionManager;
use crate::tableau::ids::FactId;
use crate::tableau::node::Kind;
use crate::tableau::{merging, values};
use smallvec::SmallVec;

/// ≤-rule: A(x), for A ⊑ ≤n R.B, and R(x, yᵢ), B(yᵢ) for n + 1 nodes yᵢ → yᵢ ≈ yⱼ for some i ≠ j.
pub(crate) fn apply_at_most(extension: &mut ExtensionManager, (node, rule): Task) -> Branching {
    let bound = extension.rules.at_most[rule as usize];
    let Some(reason) = extension.graph[node].concepts.get(bound.of).filter(|_| extension.graph[node].is_alive()) else {
        return Ok(None);
    };
    let mut counted: SmallVec<[Counted; 4]> = neighbours::counted(extension, node, bound).collect();
    counted.sort_by_key(|&(other, _)| (extension.graph[other].kind, other));
    counted.dedup_by_key(|entry| entry.0);
    let own = counted.iter().filter(|entry| neighbours::is_proxy(&extension.graph, node, entry.0)).count() as u64;
    let is_hard = bound.count > 1 && own > 1 && counted.len() as u64 > bound.count;
    if method::defers_to_algebraic(extension, node, bound.role)
        || is_hard && method::switches_to_algebraic(extension, node, bound.role, own)?
    {
        counted.retain(|entry| !neighbours::is_proxy(&extension.graph, node, entry.0));
    }
    let blockable = counted.iter().copied().find(|&(other, _)| extension.graph.is_blockable_non_successor(node, other));
    if counted.len() as u64 <= bound.count && blockable.is_none() {
        return Ok(None);
    }
    extension.agenda.at_most.put_back();
    match blockable {
        Some(blockable) if bound.count > 1 || extension.graph[counted[0].0].kind == Kind::Tree => {
            nominal_introduction::introduce_nominal(extension, blockable, &counted)
        }
        _ if bound.count == 1 => {
            let (first, kept) = counted[0];
            for &(other, because) in &counted[1..] {
                if [node, first, other].iter().all(|&node| extension.graph[node].is_alive()) {
                    let reason = extension.graph.facts.all([reason, kept[0], kept[1], because[0], because[1]]);
                    merging::merge(extension, first, other, reason)?;
                }
            }
            Ok(None)
        }
        _ => merge_some(extension, &counted, bound.count as usize, reason),
    }
}

/// Finds more than `limit` neighbours that are pairwise different, or else tries to merge two.
fn merge_some(extension: &mut ExtensionManager, counted: &[Counted], limit: usize, reason: FactId) -> Branching {
    let nodes: Vec<_> = counted.iter().map(|entry| entry.0).collect();
    let (mut clique, enrolled): (Vec<_>, Vec<_>) =
        neighbours::largest_group(&extension.graph, &nodes).into_iter().take(limit + 1).unzip();
    let mut is_taken = vec![false; nodes.len()];
    clique.iter().for_each(|&position| is_taken[position] = true);
    let mut pair = None;
    for position in (0..nodes.len()).filter(|&position| !is_taken[position]) {
        extension.tick()?;
        if clique.len() > limit {
            break;
        }
        match clique.iter().find(|&&member| values::difference(extension, nodes[member], nodes[position]).is_none()) {
            Some(&member) => pair = pair.or(Some((counted[member], counted[position]))),
            None => clique.push(position),
        }
    }
    if let Some(((first, one), (second, other))) = pair.filter(|_| clique.len() <= limit) {
        let context = extension.graph.facts.all([one[0], other[0]]);
        return Ok(Some(Branch { decision: Decision::Same(first, second), context }));
    }
    let mut reasons: crate::Set<_> = clique.iter().flat_map(|&member| counted[member].1).collect();
    for (index, &member) in clique.iter().enumerate().skip(enrolled.len()) {
        extension.tick()?;
        let others =
            clique[..index].iter().filter_map(|&other| values::difference(extension, nodes[member], nodes[other]));
        reasons.extend(others.flatten());
    }
    reasons.extend(enrolled);
    extension.graph.clash(reasons.into_iter().chain([reason])).map(|()| None)
}
