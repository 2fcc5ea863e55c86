//! Nodes that are taken over from the cache instead of being expanded.
//!
//! To reuse an entry is a choice, on which the node's label and needs rest. The node keeps the successors and the other
//! neighbours that it has in the cache, out of sight. Whatever could disturb those is a clash with that choice, so a
//! search avoids it if it can, and otherwise retracts the choice and expands the node.

use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::{Interrupt, Step};
use super::node::Kind;
use crate::Map;
use crate::cache::{Cache, Element, Entry, Id, Relation};
use crate::rules::{Effect, NumberRestriction, Triggers};
use rdfsfa_clauses::{Concept, RoleId};
use smallvec::SmallVec;
use std::sync::Arc;

/// An individual of a batch.
pub(super) struct Loaded {
    pub(super) id: Id,
    /// Its representative in the cache, with the element.
    pub(super) cached: Option<(Id, Arc<Element>)>,
    pub(super) is_expanded: bool,
    /// While the batch is loaded: whether it is expected to be reused. Its entry has all that its assertions imply, so
    /// they set off no rule until that fails.
    pub(super) is_quiet: bool,
    /// The nodes whose entries need this one.
    pub(super) needed_by: SmallVec<[NodeId; 2]>,
}

/// Invariant: the individuals of the batch are the first nodes, in the order of `loaded`. A reused node is alive.
#[derive(Default)]
pub(super) struct ReuseManager {
    /// None unless the tableau is for a batch.
    pub(super) cache: Option<Arc<Cache>>,
    pub(super) loaded: Vec<Loaded>,
    pub(super) nodes: Map<Id, NodeId>,
    /// Whether the expanded choose otherwise than the cache does, so that one model refutes many candidates.
    pub(super) is_contrary: bool,
    /// Whether no individual is outside.
    pub(super) is_whole: bool,
    /// The facts before this one are assertions.
    pub(super) first_derived: u32,
}

impl ExtensionManager {
    /// The choice by which the node is reused, and its element.
    #[inline]
    pub(super) fn reused(&self, node: NodeId) -> Option<(FactId, &Arc<Element>)> {
        let (_, element) = self.reuse.loaded.get(node.index())?.cached.as_ref()?;
        Some((self.graph[node].lacks.get(self.reuse.cache.as_ref()?.terminology.reused)?, element))
    }

    #[inline]
    pub(super) fn is_quiet(&self, node: NodeId, fact: FactId) -> bool {
        fact.0 < self.reuse.first_derived && self.reuse.loaded.get(node.index()).is_some_and(|loaded| loaded.is_quiet)
    }

    /// Whether the node, or else its parent, is to choose otherwise than the cache does.
    pub(super) fn is_contrary(&self, node: NodeId) -> bool {
        let own = || self.reuse.loaded.get(self.graph[node].parent.unwrap_or(node).index());
        self.reuse.is_contrary && own().is_some_and(|loaded| loaded.is_expanded)
    }

    /// Whether the individual is where the cache has it.
    pub(super) fn is_as_cached(&self, loaded: &Loaded, live: NodeId) -> bool {
        !loaded.is_expanded
            && self.reused(live).is_some()
            && loaded.cached.as_ref().is_some_and(|cached| cached.0 == self.reuse.loaded[live.index()].id)
    }

    /// The individuals outside the batch that an expanded one is linked to and that the restriction counts, each with
    /// whether the link is asserted. The many neighbours of a hub are left out.
    pub(super) fn counted_outside(&self, id: Id, bound: NumberRestriction) -> impl Iterator<Item = (RoleId, Id, bool)> {
        self.reuse.cache.iter().flat_map(move |cache| {
            let runs = cache
                .abox
                .assertions
                .runs(id)
                .map(|run| (run, true))
                .chain(cache.dependents.runs(id).map(|run| (run, false)));
            let runs = runs.filter_map(move |((relation, run), is_asserted)| match relation {
                Relation::Link(role) if self.rules.roles.is_sub(role, bound.role) && !cache.dependents.is_long(run) => {
                    Some(run.iter().map(move |other| (role, other, is_asserted)))
                }
                _ => None,
            });
            runs.flatten().filter(move |(_, other, _)| {
                !self.reuse.nodes.contains_key(other)
                    && cache.element(*other).is_some_and(|own| own.1.label.contains(bound.filler))
            })
        })
    }

    pub(super) fn is_merged(&self, id: Id) -> bool {
        self.reuse.cache.as_ref().is_some_and(|cache| matches!(cache.entry(id), Some(Entry::Merged(_))))
    }

    /// A neighbour outside the batch that makes a successor for an existential restriction needless.
    pub(super) fn witness_outside(&self, node: NodeId, bound: NumberRestriction) -> Option<(RoleId, Id)> {
        let id = self.reuse.loaded.get(node.index()).filter(|_| bound.count == 1)?.id;
        self.counted_outside(id, bound)
            .find(|found| found.2 && !self.is_merged(found.1))
            .map(|(role, other, _)| (role, other))
    }

    /// Whether the concept would make a successor a nominal that its parent is linked to in the cache.
    pub(super) fn is_cached_neighbour(&self, node: NodeId, concept: Concept) -> bool {
        let parent = self.graph[node].parent.and_then(|parent| self.reuse.loaded.get(parent.index())?.cached.as_ref());
        let (Some((_, element)), [Effect::Is(term)]) = (parent, &self.rules.on(concept).effects[..]) else {
            return false;
        };
        let nominal =
            self.graph.find(*term).and_then(|nominal| self.reuse.loaded.get(self.graph.trace(nominal).0.index()));
        nominal.is_some_and(|nominal| element.needs.iter().any(|need| need.to == nominal.id))
    }

    /// The individuals of the batch that a live node stands for.
    pub(super) fn individuals_at(&self, live: NodeId) -> SmallVec<[&Loaded; 2]> {
        self.graph.merged_into(live).into_iter().filter_map(|node| self.reuse.loaded.get(node.index())).collect()
    }
}

/// Whether an element can gain the concept without any effect on its neighbours, but for a merge with a nominal.
pub(crate) fn is_local(triggers: &Triggers) -> bool {
    triggers.all.is_empty()
        && triggers.at_least.is_empty()
        && triggers.at_most.is_empty()
        && triggers.counted_by.is_empty()
        && triggers.effects.iter().all(|effect| matches!(effect, Effect::Excludes(_) | Effect::Is(_)))
}

/// Gives a reused node what its entry says.
pub(super) fn apply_entry(extension: &mut ExtensionManager, node: NodeId) -> Step {
    let Some((choice, element)) = extension.reused(node).map(|(choice, element)| (choice, element.clone())) else {
        return Ok(());
    };
    for &concept in element.label.concepts() {
        extension.graph.add(node, concept, [choice, FactId::GIVEN])?;
    }
    apply_needs(extension, node)
}

fn apply_needs(extension: &mut ExtensionManager, node: NodeId) -> Step {
    let Some((choice, element)) = extension.reused(node).map(|(choice, element)| (choice, element.clone())) else {
        return Ok(());
    };
    let mut witnesses = Vec::new();
    for need in &element.needs {
        let Some(&first) = extension.reuse.nodes.get(&need.to) else { continue };
        let (to, moved) = extension.graph.resolve(first);
        extension.graph.link(node, need.role, to, [choice, moved]);
        extension.graph.add(to, need.filler, [choice, moved])?;
        witnesses.extend(need.apart.map(|rule| (rule, to, moved)));
    }
    witnesses.sort_unstable();
    for apart in witnesses.chunk_by(|a, b| a.0 == b.0).filter(|apart| apart.len() > 1) {
        let reason = extension.graph.facts.all(apart.iter().map(|witness| witness.2).chain([choice]));
        extension.graph.separate(apart.iter().map(|witness| witness.1).collect(), reason)?;
    }
    Ok(())
}

/// Gives a node that is no longer reused what its neighbours outside the batch ask of it, so that they need not be loaded.
fn apply_outside(extension: &mut ExtensionManager, node: NodeId) -> Step {
    let (loaded, is_reused) = (&extension.reuse.loaded[node.index()], extension.reused(node).is_some());
    let is_due = !is_reused && !loaded.is_expanded && extension.graph[node].is_alive();
    let (id, Some(cache)) = (loaded.id, extension.reuse.cache.as_ref().filter(|_| is_due).cloned()) else {
        return Ok(());
    };
    let Some(choice) = extension.graph[NodeId::FIRST].lacks.get(cache.terminology.rest_reused) else { return Ok(()) };
    let mut asked = SmallVec::<[Concept; 8]>::new();
    for (relation, run) in cache.runs(id).filter(|run| !cache.dependents.is_long(run.1)) {
        let Relation::Link(role) = relation else { continue };
        for (_, element) in run
            .iter()
            .filter(|other| !extension.reuse.nodes.contains_key(other))
            .filter_map(|other| cache.element(other))
        {
            asked.extend(element.needs.iter().filter(|need| need.to == id).map(|need| need.filler));
            for &concept in element.label.concepts() {
                asked.extend(extension.rules.step(concept, role.inverse())?.map(|index| extension.rules.target(index)));
            }
        }
    }
    asked.into_iter().try_for_each(|concept| extension.graph.add(node, concept, [choice, FactId::GIVEN]))
}

/// After a retraction: what entries say of the node may have stood there for another reason. `lost` is all that
/// it has lost, apart from edges that their other ends look after, unless it has lost more than concepts.
pub(super) fn reapply_entries(extension: &mut ExtensionManager, node: NodeId, lost: Option<&[Concept]>) -> Step {
    let Some(loaded) = extension.reuse.loaded.get(node.index()) else { return Ok(()) };
    let is_cached = |&concept: &Concept| loaded.cached.as_ref().is_some_and(|cached| cached.1.label.contains(concept));
    if lost.is_some_and(|lost| {
        lost.is_empty()
            || extension.reused(node).is_some()
                && extension.graph[node].absorbed.is_empty()
                && !lost.iter().any(is_cached)
    }) {
        return Ok(());
    }
    apply_entry(extension, node)?;
    apply_outside(extension, node)?;
    for own in extension.graph.merged_into(node) {
        let holders = extension.reuse.loaded.get(own.index()).map(|loaded| loaded.needed_by.clone());
        holders.into_iter().flatten().try_for_each(|holder| apply_needs(extension, holder))?;
    }
    Ok(())
}

/// Whether the node has just the label that it has in the cache, where all that follows from it is there too. A concept
/// that a reused node gains must be local.
#[inline]
pub(super) fn is_from_entry(
    extension: &mut ExtensionManager,
    node: NodeId,
    concept: Concept,
    fact: FactId,
) -> Result<bool, Interrupt> {
    match extension.reused(node) {
        Some((_, element)) if element.label.contains(concept) => {
            Ok(extension.graph[node].concepts.len() == element.label.concepts().len())
        }
        Some((choice, _)) if !is_local(extension.rules.on(concept)) => {
            extension.graph.clash([choice, fact]).map(|()| false)
        }
        _ => Ok(false),
    }
}

/// A ≤ restriction of a reused node may count those that it counts in the cache, and as many other
/// individuals as it has room for.
pub(super) fn check_counted(
    extension: &mut ExtensionManager,
    node: NodeId,
    rule: u32,
    counted: &[(NodeId, [FactId; 2])],
) -> Step {
    let Some((choice, element)) = extension.reused(node) else { return Ok(()) };
    let is_listed = |other| {
        extension.graph[other].is_value()
            || extension.individuals_at(other).iter().any(|one| element.counted.binary_search(&(rule, one.id)).is_ok())
    };
    let (mut reasons, mut room) = (SmallVec::<[FactId; 4]>::from_elem(choice, 1), None);
    for &(other, because) in counted.iter().filter(|entry| !is_listed(entry.0)) {
        let room = room.get_or_insert_with(|| element.room(rule, extension.rules.at_most[rule as usize].count));
        reasons.extend(because);
        if *room == 0 || other.index() >= extension.reuse.loaded.len() {
            return extension.graph.clash(reasons);
        }
        *room -= 1;
    }
    Ok(())
}

/// A question cannot give a reused node a value, nor an edge that could clash with one out of sight.
pub(super) fn check_link(
    extension: &mut ExtensionManager,
    from: NodeId,
    role: RoleId,
    to: NodeId,
    reason: FactId,
) -> Step {
    let Some((choice, _)) = extension.reused(from) else { return Ok(()) };
    let is_disjoint = extension.reused(to).is_some() && extension.rules.roles.disjoint_from(role).next().is_some();
    if is_disjoint || extension.graph[to].is_value() { extension.graph.clash([choice, reason]) } else { Ok(()) }
}

/// A reused node cannot be merged away, nor take edges that could clash with those out of sight.
pub(super) fn check_merge(extension: &mut ExtensionManager, from: NodeId, into: NodeId, reason: FactId) -> Step {
    if let Some((choice, _)) = extension.reused(from) {
        return extension.graph.clash([choice, reason]);
    }
    let Some((choice, _)) = extension.reused(into) else { return Ok(()) };
    let is_as_cached = extension.graph[from].absorbed.is_empty()
        && extension.reuse.loaded.get(from.index()).is_some_and(|loaded| extension.is_as_cached(loaded, into));
    let clashing = extension.graph.edges(from).find(|edge| match extension.graph[edge.to].kind {
        Kind::Constant => {
            let is_asserted = is_as_cached && edge.fact.0 < extension.reuse.first_derived;
            !is_asserted && !extension.graph.between(into, edge.to).any(|own| own.role == edge.role)
        }
        Kind::Variable | Kind::Tuple => true,
        _ => {
            let is_disjoint = |role| extension.rules.roles.disjoint_from(role).next().is_some();
            is_disjoint(edge.role) && (edge.to == from || extension.reused(edge.to).is_some())
        }
    });
    clashing.map_or(Ok(()), |edge| extension.graph.clash([choice, reason, edge.fact]))
}
