//! Whether the model of a batch fits the entries of the individuals outside it. If it does, the two together are a
//! model of all assertions. If not, the batch has to grow.

use super::dependencies::Claim;
use super::edge_check::EdgeCheck;
use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::node::Kind;
use super::repair::Repair;
use super::search::Tableau;
use super::values;
use crate::cache::{Cache, Change, Id, Incompatible, Label, Relation, Run};
use crate::rules::{GroundTerm, NumberRestriction};
use rdfsfa_budget::Undecided;
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use std::sync::Arc;

/// More values than there are individuals.
const PLENTY: u64 = 1 << 33;

/// What a batch lacks for its models to count.
#[derive(Default)]
pub(crate) struct Demands {
    pub(crate) load: Vec<Id>,
    pub(crate) expand: Vec<Id>,
    /// Whether a model has what no entry can describe.
    pub(crate) is_global: bool,
}

impl Demands {
    pub(crate) fn is_empty(&self) -> bool {
        self.load.is_empty() && self.expand.is_empty() && !self.is_global
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.load.append(&mut other.load);
        self.expand.append(&mut other.expand);
        self.is_global |= other.is_global;
    }
}

struct Check<'a> {
    extension: &'a mut ExtensionManager,
    cache: &'a Cache,
    demands: Demands,
    /// Neighbours outside may gain concepts along one run, in a model that is not kept. Gains along two could clash.
    may_gain: bool,
    is_kept: bool,
}

impl Tableau {
    /// Checks what has changed since the trail had this length, or else all. Notes what is lacking in `demands`, and
    /// returns whether nothing is.
    pub(super) fn check_compatibility(
        &mut self,
        since: Option<(u32, &Repair)>,
        may_gain: bool,
    ) -> Result<bool, Undecided> {
        let Some(cache) = self.extension.reuse.cache.clone().filter(|_| !self.extension.reuse.is_whole) else {
            return Ok(true);
        };
        let nodes = self.changed_nodes(since);
        let mut demands = Demands::default();
        for &node in &nodes {
            self.check_data(&cache, node, &mut demands)?;
        }
        let mut check = Check { extension: &mut self.extension, cache: &cache, demands, may_gain, is_kept: !may_gain };
        nodes.into_iter().try_for_each(|node| check.element(node))?;
        let Check { demands, .. } = check;
        let is_compatible = demands.is_empty();
        self.demands.append(demands);
        Ok(is_compatible)
    }

    /// The live roots, and the nodes of opaque literals.
    fn changed_nodes(&self, since: Option<(u32, &Repair)>) -> Vec<NodeId> {
        let (graph, mut nodes) = (self.graph(), Vec::new());
        let mut note = |node: NodeId| {
            let is_opaque = graph[node].kind == Kind::Variable && graph[node].term.is_some();
            if (is_opaque || matches!(graph[node].kind, Kind::Named | Kind::Root)) && nodes.last() != Some(&node) {
                nodes.push(node);
            }
        };
        match since {
            None => graph.nodes_from(NodeId::FIRST).for_each(note),
            Some((first, repair)) => {
                repair.nodes().for_each(&mut note);
                for fact in (first..graph.facts.len()).map(FactId) {
                    match graph.facts[fact].claim {
                        Claim::Has(node, _) | Claim::InGroup { node, .. } => note(node),
                        Claim::Edge(from, _, into) | Claim::Merged { from, into } => {
                            [from, into].into_iter().for_each(&mut note)
                        }
                        Claim::Both | Claim::Chosen | Claim::Exists(_) | Claim::Lacks(..) | Claim::Pruned(_) => {}
                    }
                }
            }
        }
        for node in nodes.iter_mut().filter(|node| !graph[**node].is_value()) {
            *node = graph.trace(*node).0;
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// An opaque literal and the value of a key mean something to individuals anywhere.
    fn check_data(&mut self, cache: &Cache, node: NodeId, demands: &mut Demands) -> Result<(), Undecided> {
        let extension = &self.extension;
        let graph = &extension.graph;
        if graph[node].is_value() {
            demands.is_global |= !values::is_taken_as_written(extension, node);
        } else if !cache.terminology.key_columns.is_empty() && graph[node].kind == Kind::Named {
            let is_derived = |fact: FactId| fact.0 >= extension.reuse.first_derived;
            for edge in graph.edges(node).filter(|edge| is_derived(edge.fact) && graph[edge.to].is_value()) {
                if !cache.terminology.key_columns.iter().any(|&column| extension.rules.roles.is_sub(edge.role, column))
                {
                    continue;
                }
                match graph[edge.to].term.map(|term| &extension.rules.terms[term.0 as usize]) {
                    Some(GroundTerm::Value(value)) => {
                        let is_expanded = |id: &Id| {
                            extension
                                .reuse
                                .nodes
                                .get(id)
                                .is_some_and(|node| extension.reuse.loaded[node.index()].is_expanded)
                        };
                        demands.expand.extend(cache.abox.key_holders(value).filter(|id| !is_expanded(id)));
                    }
                    _ => demands.is_global |= !self.datatypes.has_at_least(extension, edge.to, PLENTY)?,
                }
            }
        }
        Ok(())
    }
}

impl Check<'_> {
    fn element(&mut self, live: NodeId) -> Result<(), Undecided> {
        let extension = &*self.extension;
        if extension.graph[live].is_value() || !extension.graph[live].is_alive() {
            return Ok(());
        }
        let (nodes, mut changed) = (extension.graph.merged_into(live), Vec::new());
        for &node in &nodes {
            let term = extension.graph[node].term.map(|term| &extension.rules.terms[term.0 as usize]);
            match (extension.reuse.loaded.get(node.index()), term) {
                (Some(loaded), _) if !extension.is_as_cached(loaded, live) => changed.push(loaded.id),
                (None, Some(GroundTerm::Individual(individual))) => {
                    self.demands.load.extend(self.cache.entry(individual.term().0).map(|_| individual.term().0))
                }
                _ => {}
            }
        }
        if changed.is_empty() {
            return Ok(());
        }
        let (cache, individuals) = (self.cache, extension.individuals_at(live));
        let representative = |id| cache.element(id).map_or(id, |own| own.0);
        let is_alone = individuals.iter().all(|one| representative(one.id) == representative(changed[0]))
            && nodes.iter().filter(|&&node| extension.graph[node].term.is_some()).count() == individuals.len();
        // In a model that is kept, only the individual that stays in a merge is listed.
        let mut listed: SmallVec<[Id; 2]> = match self.is_kept {
            true => extension.reuse.loaded.get(live.index()).map(|one| one.id).into_iter().collect(),
            false => individuals.iter().map(|one| one.id).collect(),
        };
        listed.sort_unstable();
        drop(individuals);
        let reused = extension.reused(live).map(|_| extension.reuse.loaded[live.index()].id);
        let mut seen = None;
        for individual in changed {
            let listed_as = Some(representative(individual)).filter(|own| listed.binary_search(own).is_ok());
            if let Some(merged) = reused.and_then(|representative| self.cache.merged_into(representative)) {
                self.inequalities(individual, reused, merged);
            }
            let asserted = self.cache.abox.assertions.runs(individual).map(|run| (run, true));
            for ((relation, run), is_asserted) in
                asserted.chain(self.cache.dependents.runs(individual).map(|run| (run, false)))
            {
                let is_outside = |id: &Id| self.is_outside(relation, *id);
                if matches!(relation, Relation::Value(_) | Relation::Concept | Relation::Group)
                    || !self.cache.dependents.is_long(run) && !run.iter().any(|id| is_outside(&id))
                {
                    continue;
                }
                let read = || (self.extension.graph[live].concepts.keys().collect::<Label>(), self.has_room(live));
                let (label, has_room) = seen.get_or_insert_with(read).clone();
                let has_room = has_room && matches!(relation, Relation::Link(_)) && !self.cache.dependents.is_long(run);
                self.run(Change { individual, label, listed_as, is_alone, has_room, relation, is_asserted }, run)?;
            }
        }
        Ok(())
    }

    /// Whether each ≤ restriction of an expanded element holds with the neighbours outside counted too.
    fn has_room(&self, live: NodeId) -> bool {
        let extension = &*self.extension;
        let (graph, rules, individuals) = (&extension.graph, &extension.rules, extension.individuals_at(live));
        let bounds = graph[live]
            .concepts
            .keys()
            .flat_map(|concept| &rules.on(concept).at_most)
            .map(|&rule| rules.at_most[rule as usize]);
        let fits = |bound: NumberRestriction| {
            let mut outside: Vec<_> = individuals
                .iter()
                .flat_map(|one| extension.counted_outside(one.id, bound))
                .map(|found| found.1)
                .collect();
            outside.sort_unstable();
            outside.dedup();
            let inside = || {
                extension
                    .neighbours(live, bound.role)
                    .iter()
                    .filter(|edge| graph[edge.to].concepts.contains(bound.filler))
                    .count()
            };
            outside.is_empty()
                || !outside.iter().any(|&id| extension.is_merged(id))
                    && (outside.len() + inside()) as u64 <= bound.count
        };
        extension.reused(live).is_none() && !extension.is_algebraic(live, false) && bounds.into_iter().all(fits)
    }

    /// Whether the neighbour has an entry that is in force, and of which the tableau does not see this relation.
    fn is_outside(&self, relation: Relation, id: Id) -> bool {
        match self.extension.reuse.nodes.get(&id) {
            Some(&node) => matches!(relation, Relation::Tie(_)) && self.extension.reused(node).is_some(),
            None => self.cache.entry(id).is_some(),
        }
    }

    /// The individual has joined a reused element, and may be said to differ from one that is merged into that.
    fn inequalities(&mut self, individual: Id, representative: Option<Id>, merged: Run<'_>) {
        let (cache, nodes) = (self.cache, &self.extension.reuse.nodes);
        for group in cache.abox.assertions.targets(individual, Relation::Group) {
            let listed = cache.abox.group(group);
            let found: Vec<_> = if listed.len() < merged.len() {
                listed.iter().copied().filter(|&id| cache.element(id).map(|own| own.0) == representative).collect()
            } else {
                merged
                    .iter()
                    .filter(|&id| cache.abox.assertions.targets(id, Relation::Group).any(|own| own == group))
                    .collect()
            };
            self.demands.load.extend(found.into_iter().filter(|id| !nodes.contains_key(id)));
        }
    }

    fn run(&mut self, change: Change, run: Run<'_>) -> Result<(), Undecided> {
        // A batch at most doubles: a proof often needs only one of a hub's neighbours.
        let (relation, most) = (change.relation, self.extension.reuse.loaded.len().max(16));
        let (Relation::Link(role) | Relation::Tie(role)) = relation else {
            let outside: Vec<_> = run.iter().filter(|&id| self.is_outside(relation, id)).take(most).collect();
            self.demands.load.extend(outside);
            return Ok(());
        };
        let mut edge = EdgeCheck::new(&mut self.extension.rules, self.cache, &change, role)?;
        if edge.is_unaffected()? {
            return Ok(());
        }
        // Those of a hub's many neighbours that it counts may all have to be merged.
        let is_count = edge.counts_any() && self.cache.dependents.is_long(run);
        let most = if is_count { usize::MAX } else { most };
        let is_shared = self.cache.dependents.is_long(run)
            && change.label.concepts().iter().all(|&concept| self.cache.terminology.is_shared(concept));
        let (mut again, mut stale) = (Incompatible::default(), &RoaringBitmap::new());
        let incompatible = match is_shared.then(|| self.cache.remembered(&change)).flatten() {
            Some(known) => {
                let mut neighbours = Vec::new();
                stale = known.1;
                run.among(stale, |id| neighbours.push(id));
                again = edge.incompatible(neighbours.into_iter())?;
                known.0
            }
            None => {
                let nodes = &self.extension.reuse.nodes;
                let is_hidden = |id: &Id| is_shared || relation == Relation::Tie(role) || !nodes.contains_key(id);
                let found = Arc::new(edge.incompatible(run.iter().filter(is_hidden))?);
                if is_shared {
                    self.cache.remember(change, found.clone());
                }
                found
            }
        };
        let outside = |list: fn(&Incompatible) -> &[Id], most| {
            let ids = list(&incompatible).iter().filter(|&&id| !stale.contains(id)).chain(list(&again));
            ids.copied().filter(|&id| self.is_outside(relation, id)).take(most).collect::<Vec<_>>()
        };
        let mut wanted = outside(|found| &found.conflicting, most);
        if !self.may_gain {
            wanted.extend(outside(|found| &found.gaining, most));
        } else if !outside(|found| &found.gaining, 1).is_empty() {
            self.may_gain = false;
        }
        let demands = &mut self.demands;
        if is_count || relation == Relation::Tie(role) { &mut demands.expand } else { &mut demands.load }
            .extend(wanted);
        Ok(())
    }
}
