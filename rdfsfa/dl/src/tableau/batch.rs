//! A model of a few individuals that fits the cache's model of the rest.

use super::agenda::{Agenda, Queue, Task};
use super::assumption::Subject;
use super::branching::{Branch, Decision, Reused};
use super::compatibility::Demands;
use super::dependencies::Claim;
use super::extension::ExtensionManager;
use super::ids::{FactId, NodeId};
use super::interrupt::{Interrupt, Step};
use super::reuse::{self, Loaded};
use super::search::{Phase, Tableau};
use super::{hyperresolution, merging};
use crate::Set;
use crate::cache::{Cache, Element, Id, LowerBound, Relation};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::Concept;
use rdfsfa_graph::TermId;
use roaring::RoaringBitmap;
use std::sync::Arc;

const GIVEN: [FactId; 2] = [FactId::GIVEN; 2];

pub(crate) struct Participant {
    pub(crate) id: Id,
    /// Whether its entry is not to be reused.
    pub(crate) is_expanded: bool,
    /// Its concepts in the lower bound.
    pub(crate) certain: Vec<Concept>,
}

/// The individuals that the assertions were found to contradict each other around.
pub(crate) struct Contradiction(pub(crate) Vec<Id>);

impl Tableau {
    /// Of two participants that are merged, the earlier stays. Each one's representative has to be among them.
    pub(crate) fn of_batch(
        cache: &Arc<Cache>,
        participants: &[Participant],
        is_contrary: bool,
        lower: &dyn LowerBound,
        budget: &Budget,
    ) -> Result<Result<Self, Contradiction>, Undecided> {
        let mut tableau = Self::new(cache.terminology.lend_rules(), budget);
        let around = |tableau: &Self, node: Option<NodeId>| {
            let loaded = &tableau.extension.reuse.loaded;
            let expanded = || loaded.iter().filter(|one| one.is_expanded).map(|one| one.id).collect();
            Contradiction(node.and_then(|node| loaded.get(node.index())).map_or_else(expanded, |one| vec![one.id]))
        };
        tableau.extension.reuse.cache = Some(cache.clone());
        tableau.extension.reuse.is_contrary = is_contrary;
        let loading = load(&mut tableau.extension, cache, participants, lower);
        match loading
            .and_then(|()| tableau.hyperresolution.propagate(&mut tableau.extension))
            .and_then(|()| tableau.reuse_rest(cache))
        {
            Err(Interrupt::Undecided(undecided)) => return Err(*undecided),
            Err(Interrupt::Clash(_)) => return Ok(Err(around(&tableau, None))),
            Ok(()) => {}
        }
        let mut failed = Set::default();
        for wants_representatives in [true, false] {
            (0..participants.len())
                .try_for_each(|index| tableau.try_reuse(NodeId::at(index), wants_representatives, &mut failed))?;
        }
        if !tableau.end_quiet()? {
            return Ok(Err(around(&tableau, None)));
        }
        let mut failure = tableau.work_off(&[|agenda| &mut agenda.at_most, |agenda| &mut agenda.at_least])?;
        if failure.is_none() {
            tableau.phase = Phase::Batches;
            failure = tableau.work_off(&[|agenda| &mut agenda.disjunctions])?;
        }
        tableau.phase = Phase::Loaded;
        if failure.is_some() || tableau.extend(Vec::new(), |_| Ok(()))?.is_none() {
            return Ok(Err(around(&tableau, failure)));
        }
        tableau.check_compatibility(None, false)?;
        Ok(Ok(tableau))
    }

    /// Gives the rules back for another batch.
    pub(crate) fn recycle(self) {
        if let Some(cache) = self.extension.reuse.cache {
            cache.terminology.return_rules(self.extension.rules);
        }
    }

    /// `is_whole` says that the batch has all individuals.
    pub(crate) fn begin_questions(&mut self, is_whole: bool) {
        (self.extension.reuse.is_whole, self.extension.reuse.is_contrary) = (is_whole, false);
        self.blocking.freeze_blockers(&mut self.extension);
    }

    pub(crate) fn choose_contrary(&mut self) {
        self.extension.reuse.is_contrary = true;
    }

    pub(crate) fn take_demands(&mut self) -> Demands {
        std::mem::take(&mut self.demands)
    }

    pub(crate) fn demand_everything(&mut self) {
        self.demands.is_global = true;
    }

    pub(crate) fn participants(&self) -> impl Iterator<Item = Id> {
        self.extension.reuse.loaded.iter().map(|loaded| loaded.id)
    }

    /// The participants that are the same as this one in the model.
    pub(crate) fn names_beside(&self, id: Id) -> impl Iterator<Item = Id> {
        self.node(id)
            .into_iter()
            .flat_map(|node| self.extension.individuals_at(self.graph().trace(node).0))
            .map(|one| one.id)
    }

    pub(crate) fn subject(&self, id: Id) -> Subject {
        Subject::Known(
            self.node(id).and_then(|node| self.graph()[node].term).expect("a participant has a node and a term"),
        )
    }

    pub(crate) fn is_of_batch(&self) -> bool {
        self.extension.reuse.cache.is_some()
    }

    /// The individuals whose entries had to be given up.
    pub(crate) fn not_reused(&self) -> impl Iterator<Item = Id> {
        let (extension, nodes) = (&self.extension, self.graph().nodes_from(NodeId::FIRST));
        let is_given_up =
            |&(node, loaded): &(_, &Loaded)| !extension.is_as_cached(loaded, extension.graph.trace(node).0);
        nodes.zip(&extension.reuse.loaded).filter(is_given_up).map(|(_, loaded)| loaded.id)
    }

    /// The reused representative that an individual of the batch has been merged into, if it has.
    pub(crate) fn reused_for(&self, id: Id) -> Option<Id> {
        let live = self.graph().trace(self.node(id)?).0;
        self.extension.reused(live).map(|_| self.extension.reuse.loaded[live.index()].id)
    }

    /// The node that was made for an individual of the batch.
    pub(crate) fn node(&self, id: Id) -> Option<NodeId> {
        self.extension.reuse.nodes.get(&id).copied()
    }

    fn reuse_rest(&mut self, cache: &Cache) -> Step {
        let (before, branch) =
            (self.checkpoint(), Branch { decision: Decision::Reuse(Reused::Rest), context: FactId::GIVEN });
        let choice = self.branching.push(&mut self.extension.graph.facts, branch, before);
        if !self.extension.reuse.loaded.is_empty() {
            self.extension.graph.deny(NodeId::FIRST, cache.terminology.rest_reused, [choice, FactId::GIVEN])?;
        }
        self.hyperresolution.propagate(&mut self.extension)
    }

    /// Chooses to reuse the node's entry, unless that clashes at once.
    fn try_reuse(
        &mut self,
        node: NodeId,
        wants_representatives: bool,
        failed: &mut Set<NodeId>,
    ) -> Result<(), Undecided> {
        let extension = &self.extension;
        let Loaded { id, cached: Some((representative, element)), is_expanded: false, .. } =
            &extension.reuse.loaded[node.index()]
        else {
            return Ok(());
        };
        let (into, label) = (extension.reuse.nodes[representative], &extension.graph[node].concepts);
        let is_own = |other: &&Loaded| !other.is_expanded && other.cached.as_ref().is_some_and(|own| own.0 == *id);
        let fits = if wants_representatives {
            into == node
                && extension.individuals_at(node).iter().all(is_own)
                && label.keys().all(|gain| element.label.contains(gain) || reuse::is_local(extension.rules.on(gain)))
                && extension.graph[node].is_alive()
        } else {
            into != node && extension.reused(into).is_some() && extension.graph[node].is_alive()
        };
        let Some(cache) = extension.reuse.cache.as_ref().filter(|_| fits && !failed.contains(&node)) else {
            return Ok(());
        };
        let decision = Decision::Reuse(if cache.is_hub(*id) { Reused::Hub } else { Reused::Individual });
        let (marker, before, extension) = (cache.terminology.reused, self.checkpoint(), &mut self.extension);
        let branch = Branch { decision, context: FactId::GIVEN };
        let choice = self.branching.push(&mut extension.graph.facts, branch, before);
        let step = if wants_representatives {
            let marked = extension.graph.deny(node, marker, [choice, FactId::GIVEN]);
            marked.and_then(|()| reuse::apply_entry(extension, node))
        } else {
            merging::merge(extension, into, node, choice)
        };
        match step.and_then(|()| self.hyperresolution.propagate(extension)) {
            Err(Interrupt::Undecided(undecided)) => return Err(*undecided),
            Err(Interrupt::Clash(clash)) => {
                // Those that it clashed through would clash in the same way.
                let facts = &self.extension.graph.facts;
                for point in facts.implication_points(clash, &facts.support(clash, before.graph.facts)) {
                    if let Claim::Has(other, concept) = point
                        && let Some(Loaded { cached: Some((_, element)), .. }) =
                            self.extension.reuse.loaded.get(other.index())
                    {
                        failed.extend(element.label.contains(concept).then_some(other));
                    }
                }
                self.backtrack(before)
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Sets off the rules of those that were expected to be reused and are not. Returns whether there still is a model.
    fn end_quiet(&mut self) -> Result<bool, Undecided> {
        let (extension, mut missed) = (&mut self.extension, Vec::new());
        for node in (0..extension.reuse.loaded.len()).map(NodeId::at) {
            let was_quiet = std::mem::take(&mut extension.reuse.loaded[node.index()].is_quiet);
            missed.extend((was_quiet && extension.reused(node).is_none()).then_some(node));
        }
        let fire = |extension: &mut ExtensionManager| {
            missed.iter().try_for_each(|&node| hyperresolution::fire_all(extension, node))
        };
        Ok(missed.is_empty() || self.extend(Vec::new(), fire)?.is_some())
    }

    /// Does the tasks of the queues for one individual at a time, so that a conflict costs only that one's work.
    /// Returns the individual for which there is no model, if there is one.
    fn work_off(&mut self, queues: &[fn(&mut Agenda) -> &mut Queue<Task>]) -> Result<Option<NodeId>, Undecided> {
        let mut backlog = Vec::new();
        for (index, queue) in queues.iter().enumerate() {
            while let Some(task) = queue(&mut self.extension.agenda).pop() {
                let root = std::iter::successors(Some(task.0), |&node| self.graph()[node].parent).last();
                backlog.push((root, index, task));
            }
        }
        backlog.sort_by_key(|entry| entry.0);
        for tasks in backlog.chunk_by(|a, b| a.0 == b.0) {
            let enqueue = |extension: &mut ExtensionManager| {
                tasks.iter().for_each(|&(_, index, task)| queues[index](&mut extension.agenda).push(task));
                Ok(())
            };
            if self.extend(Vec::new(), enqueue)?.is_none() {
                return Ok(tasks[0].0);
            }
        }
        Ok(None)
    }
}

/// All assertions come before any choice, or a retraction could take one along.
fn load(extension: &mut ExtensionManager, cache: &Cache, participants: &[Participant], lower: &dyn LowerBound) -> Step {
    extension.reuse.loaded.reserve(participants.len());
    extension.reuse.nodes.reserve(participants.len());
    extension.graph.reserve(2 * participants.len(), participants.iter().map(|one| 3 * one.certain.len() + 16).sum());
    for &Participant { id, is_expanded, ref certain } in participants {
        let term = extension.rules.individual(lower.individual(TermId(id)));
        let node = extension.locate(term)?.0;
        debug_assert_eq!(node.index(), extension.reuse.loaded.len());
        let cached = cache.element(id).map(|(representative, element)| (representative, element.clone()));
        let size = cached.as_ref().map_or(certain.len(), |cached| cached.1.label.concepts().len());
        extension.graph[node].concepts.reserve(size + 4);
        extension.reuse.loaded.push(Loaded { id, cached, is_expanded, is_quiet: false, needed_by: Default::default() });
        extension.reuse.nodes.insert(id, node);
    }
    let ids: RoaringBitmap = participants.iter().map(|participant| participant.id).collect();
    let (mut groups, mut same) = (Vec::new(), Vec::new());
    for (node, participant) in (0..).map(NodeId::at).zip(participants) {
        extension.tick()?;
        participant.certain.iter().try_for_each(|&concept| extension.graph.add(node, concept, GIVEN))?;
        for (relation, run) in cache.abox.assertions.runs(participant.id) {
            let ExtensionManager { graph, reuse, .. } = extension;
            match relation {
                Relation::Link(role) if role < role.inverse() => {
                    run.among(&ids, |to| graph.link_new(node, role, reuse.nodes[&to], GIVEN))
                }
                Relation::Link(_) | Relation::Tie(_) | Relation::Alias => {}
                Relation::Same => run.among(&ids, |to| same.push((node, reuse.nodes[&to]))),
                Relation::Group => {
                    for group in run.iter() {
                        // One that is listed twice differs from itself.
                        let is_repeated = matches!(*cache.abox.group(group), [first, second] if first == second);
                        groups.extend(std::iter::repeat_n((group, node), 1 + usize::from(is_repeated)));
                    }
                }
                Relation::Concept => run.iter().try_for_each(|concept| graph.add(node, Concept(concept), GIVEN))?,
                Relation::Value(role) => {
                    for literal in run.iter().filter_map(|term| cache.abox.literal(term, lower)) {
                        let term = extension.rules.literal(&literal);
                        let value = extension.locate(term)?.0;
                        extension.graph.link(node, role, value, GIVEN);
                    }
                }
            }
        }
        let element = cache.element(participant.id).filter(|own| own.0 == participant.id && !participant.is_expanded);
        let has_all = |own: (Id, &Arc<Element>)| {
            extension.graph[node].concepts.keys().all(|concept| own.1.label.contains(concept))
        };
        extension.reuse.loaded[node.index()].is_quiet = element.is_some_and(has_all);
        for need in element.into_iter().flat_map(|own| &own.1.needs) {
            if let Some(to) = extension.reuse.nodes.get(&need.to) {
                let holders = &mut extension.reuse.loaded[to.index()].needed_by;
                holders.extend((holders.last() != Some(&node)).then_some(node));
            }
        }
    }
    groups.sort_unstable();
    for group in groups.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        extension.graph.separate(group.iter().map(|entry| entry.1).collect(), FactId::GIVEN)?;
    }
    extension.reuse.first_derived = extension.graph.facts.len();
    same.into_iter().try_for_each(|(first, second)| {
        let [first, second] = [first, second].map(|node| extension.graph.trace(node).0);
        merging::merge(extension, first, second, FactId::GIVEN)
    })
}
