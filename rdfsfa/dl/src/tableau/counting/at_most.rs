//! The ≤-rule, which merges neighbours.

use super::neighbours::{self, Counted};
use super::{method, nominal_introduction};
use crate::rules::NumberRestriction;
use crate::tableau::agenda::Task;
use crate::tableau::branching::{Branch, Branching, Decision};
use crate::tableau::extension::ExtensionManager;
use crate::tableau::ids::{FactId, NodeId};
use crate::tableau::interrupt::Interrupt;
use crate::tableau::node::{Edge, Kind};
use crate::tableau::{merging, reuse, values};
use smallvec::SmallVec;

/// Forced merges are looked for under a ≤ restriction up to this number.
const MAX_COLOURS: usize = 32;

/// ≤-rule: A(x), for A ⊑ ≤n R.B, and R(x, yᵢ), B(yᵢ) for n + 1 nodes yᵢ → yᵢ ≈ yⱼ for some i ≠ j.
pub(crate) fn apply_at_most(extension: &mut ExtensionManager, (node, rule): Task) -> Branching {
    let bound = extension.rules.at_most[rule as usize];
    let Some(reason) = extension.graph[node].concepts.get(bound.of).filter(|_| extension.graph[node].is_alive()) else {
        return Ok(None);
    };
    if let Some(branch) = merge_next(extension, node, bound) {
        extension.agenda.at_most.put_back();
        return Ok(Some(branch));
    }
    let mut counted: SmallVec<[Counted; 4]> = neighbours::counted(extension, node, bound).collect();
    counted.sort_by_key(|&(other, _)| (extension.graph[other].kind, other));
    counted.dedup_by_key(|entry| entry.0);
    if extension.reused(node).is_some() {
        return reuse::check_counted(extension, node, rule, &counted).map(|()| None);
    }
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
        _ => merge_some(extension, node, &counted, bound.count as usize, reason),
    }
}

/// At a hub, goes on along the edges from the last merge, so that each costs little. It passes over any neighbour that
/// is anonymous or said to differ from another.
fn merge_next(extension: &mut ExtensionManager, node: NodeId, bound: NumberRestriction) -> Option<Branch> {
    let (graph, limit) =
        (&extension.graph, usize::try_from(bound.count).ok().filter(|limit| (2..=MAX_COLOURS).contains(limit))?);
    if graph[node].edges.len() <= extension.rules.optimisations.many_edges || extension.reused(node).is_some() {
        return None;
    }
    let start = extension.merged_up_to.remove(&node).unwrap_or(0);
    let edges =
        graph[node].edges.iter().enumerate().skip(start).filter_map(|(place, edge)| Some((place, edge.edge()?)));
    let mut found = SmallVec::<[(usize, Edge); 4]>::new();
    for (place, edge) in
        edges.filter(|(_, edge)| extension.rules.roles.is_sub(edge.role, bound.role) && graph[edge.to].is_alive())
    {
        let other = &graph[edge.to];
        let is_free = !other.is_value() && other.term.is_some() && other.groups.len() == 0;
        if is_free && other.concepts.contains(bound.filler) && found.iter().all(|known| known.1.to != edge.to) {
            found.push((place, edge));
        }
        if found.len() > limit {
            let [(_, first), (place, second)] = [found[0], found[1]];
            extension.merged_up_to.insert(node, place + 1);
            let context = extension.graph.facts.both(first.fact, second.fact);
            return Some(Branch { decision: Decision::Same(first.to, second.to), context });
        }
    }
    None
}

/// Finds more than `limit` neighbours that are pairwise different, or else tries to merge two.
fn merge_some(
    extension: &mut ExtensionManager,
    node: NodeId,
    counted: &[Counted],
    limit: usize,
    reason: FactId,
) -> Branching {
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
    if clique.len() == limit && merge_forced(extension, node, counted, &clique, reason)? {
        return Ok(None);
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

/// With as many pairwise different neighbours as are allowed, each other one is one of those. Merges each that differs
/// from all of them but one, and says whether there was any. Where inequalities run in a long chain, one pass settles it.
fn merge_forced(
    extension: &mut ExtensionManager,
    owner: NodeId,
    counted: &[Counted],
    clique: &[usize],
    reason: FactId,
) -> Result<bool, Interrupt> {
    if clique.len() > MAX_COLOURS || extension.graph[counted[0].0].is_value() {
        return Ok(false);
    }
    let mut reasons = vec![reason];
    for (index, &member) in clique.iter().enumerate() {
        let differences = clique[..index]
            .iter()
            .filter_map(|&other| values::difference(extension, counted[member].0, counted[other].0));
        reasons.extend(differences.flatten().chain(counted[member].1));
    }
    let rank = |extension: &ExtensionManager, node: NodeId| (extension.graph[node].kind, node);
    let mut members: Vec<_> = clique.iter().map(|&member| counted[member].0).collect();
    let (mut pending, mut has_merged) = (Vec::from_iter((0..counted.len()).rev()), false);
    while let Some(position) = pending.pop() {
        extension.tick()?;
        let (node, because) = counted[position];
        if members.contains(&node) || !extension.graph[node].is_alive() {
            continue;
        }
        let (mut open, mut own) = (SmallVec::<[NodeId; 2]>::new(), SmallVec::<[FactId; 8]>::from_slice(&because));
        for &other in &members {
            values::difference(extension, node, other)
                .map_or_else(|| open.push(other), |difference| own.extend(difference));
        }
        if open.len() > 1 {
            continue;
        }
        let is_full = extension.graph.facts.all(reasons.drain(..));
        reasons.push(is_full);
        let forced = extension.graph.facts.all(own.into_iter().chain([is_full]));
        let Some(into) = open.pop() else { return extension.graph.clash([forced]).map(|()| true) };
        let others = extension.graph[node]
            .groups
            .keys()
            .flat_map(|group| extension.graph.group_members(group).take(MAX_COLOURS));
        pending.extend(others.filter_map(|other| {
            counted.binary_search_by_key(&rank(extension, other), |entry| rank(extension, entry.0)).ok()
        }));
        merging::merge(extension, into, node, forced)?;
        has_merged = true;
        for member in &mut members {
            let (live, moved) = extension.graph.resolve(*member);
            *member = live;
            reasons.push(moved);
        }
        // A merge can prune a successor, and with it what these reasons speak of.
        if members.iter().chain([&owner]).any(|&member| !extension.graph[member].is_alive()) {
            break;
        }
    }
    Ok(has_merged)
}
