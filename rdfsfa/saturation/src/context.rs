//! Contexts, and the links between them.

use crate::edges::EdgeId;
use crate::rules::{AtMost, DisjunctionId, Effect, ExistentialsId, Nominal};
use crate::{Map, Set};
use rdfsfa_budget::threads;
use rdfsfa_clauses::{Concept, RoleId};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ContextId(pub(crate) u32);

impl ContextId {
    /// The context of ⊤ is made first.
    pub(crate) const THING: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Most labels grow to this size, and starting there spares them three rehashes.
const TYPICAL_LABEL: usize = 28;

/// A conjunction of concepts, sorted.
pub(crate) type Core = SmallVec<[Concept; 4]>;

/// What is known of every member of a core. Once guessing has begun: what is assumed of one member.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub(crate) core: Core,
    pub(crate) label: Set<Concept>,
    pub(crate) links: Vec<Link>,
    /// The effects that have to be looked at again as the context grows.
    pub(crate) deferred: Vec<Effect>,
    /// The roles from the element to itself.
    pub(crate) loops: EdgeId,
    pub(crate) is_clashed: bool,
    /// Whether the links wait for an update.
    pub(crate) is_dirty: bool,
    /// Whether some rule was left unapplied.
    pub(crate) is_incomplete: bool,
    /// Whether this is the one context of an individual.
    pub(crate) is_root: bool,
}

/// `count` distinct successors, each of them like `target`. A link that was merged away has a count of 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edge: EdgeId,
    pub(crate) target: ContextId,
    pub(crate) serves: ExistentialsId,
    pub(crate) count: u32,
    /// How many of the target's propagations over this edge the source has.
    pub(crate) taken: u32,
}

/// A link, by its context and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Source {
    pub(crate) context: ContextId,
    pub(crate) link: u32,
}

/// The links that arrive at a context over the same roles.
#[derive(Clone)]
pub(crate) struct BackwardLinks {
    pub(crate) edge: EdgeId,
    /// Some of these have since been led elsewhere: see [`Context::leads_to`].
    pub(crate) sources: Vec<Source>,
    /// What universals propagate to each source.
    pub(crate) propagations: Vec<Concept>,
    pub(crate) merges: Vec<PredecessorMerge>,
    /// Whether the sources have yet to hear of the last propagations.
    pub(crate) has_news: bool,
}

/// A ≤1 restriction that counts the predecessor, if it is in `counted`, and also another neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PredecessorMerge {
    /// The predecessor is the successor that this edge and these existentials describe.
    Successor { counted: Concept, edge: EdgeId, serves: ExistentialsId },
    /// The predecessor is the element itself.
    Itself { counted: Concept },
}

impl Context {
    pub(crate) fn has(&self, concept: Concept) -> bool {
        self.label.contains(&concept)
    }

    /// Whether the concept is new.
    #[inline]
    pub(crate) fn add(&mut self, concept: Concept) -> bool {
        if self.label.is_empty() {
            self.label.reserve(TYPICAL_LABEL);
        }
        self.label.insert(concept)
    }

    /// Whether it was not yet dirty.
    pub(crate) fn mark_dirty(&mut self) -> bool {
        !std::mem::replace(&mut self.is_dirty, true)
    }

    /// Whether the link still leads to this context over this edge.
    pub(crate) fn leads_to(&self, link: u32, edge: EdgeId, target: ContextId) -> bool {
        let link = self.links[link as usize];
        link.count > 0 && link.target == target && link.edge == edge
    }

    pub(crate) fn live_links(&self) -> impl Iterator<Item = (usize, Link)> + '_ {
        self.links.iter().copied().enumerate().filter(|(_, link)| link.count > 0)
    }

    /// The universals that can reach a successor.
    pub(crate) fn universals(&self) -> impl Iterator<Item = (RoleId, Concept)> + '_ {
        self.deferred
            .iter()
            .filter_map(|effect| if let Effect::All(role, b) = *effect { Some((role, b)) } else { None })
    }

    /// The ≤ restrictions, except those of ⊤, which edges carry.
    pub(crate) fn limits(&self) -> impl Iterator<Item = AtMost> + '_ {
        self.deferred.iter().filter_map(Effect::as_at_most)
    }

    /// The concepts of the label that some ≤ restriction counts.
    pub(crate) fn counted(&self) -> impl Iterator<Item = Concept> + '_ {
        let fillers =
            self.deferred.iter().filter_map(|effect| if let Effect::Counted(b) = *effect { Some(b) } else { None });
        fillers.chain([Concept::THING])
    }

    pub(crate) fn disjunctions(&self) -> impl Iterator<Item = DisjunctionId> + '_ {
        self.deferred
            .iter()
            .filter_map(|effect| if let Effect::Disjunction(disjunction) = *effect { Some(disjunction) } else { None })
    }

    pub(crate) fn nominals(&self) -> impl Iterator<Item = Nominal> + '_ {
        self.deferred.iter().filter_map(|effect| if let Effect::Is(nominal) = *effect { Some(nominal) } else { None })
    }
}

/// The context of each core.
#[derive(Clone, Default)]
pub(crate) struct Cores {
    /// By concept, the context that has it alone as its core.
    simple: Vec<Option<ContextId>>,
    compound: Map<Core, ContextId>,
}

impl Cores {
    pub(crate) fn find(&self, core: &[Concept]) -> Option<ContextId> {
        match core {
            [only] => *self.simple.get(only.index())?,
            _ => self.compound.get(core).copied(),
        }
    }
}

/// All contexts. Their backward links are kept apart, so that threads can read those while they write the rest.
#[derive(Clone, Default)]
pub(crate) struct Contexts {
    pub(crate) all: Vec<Context>,
    pub(crate) backward_links: Vec<Vec<BackwardLinks>>,
    pub(crate) cores: Cores,
    /// An estimate of the memory in use.
    pub(crate) bytes: usize,
}

impl Contexts {
    pub(crate) fn ids(&self) -> impl Iterator<Item = ContextId> + use<> {
        (0..self.all.len() as u32).map(ContextId)
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn reserve(&mut self, contexts: usize) {
        self.all.reserve(contexts);
        self.backward_links.reserve(contexts);
    }

    pub(crate) fn compound_count(&self) -> usize {
        self.cores.compound.len()
    }

    pub(crate) fn find(&self, core: &[Concept]) -> Option<ContextId> {
        self.cores.find(core)
    }

    pub(crate) fn insert(&mut self, core: &[Concept]) -> ContextId {
        let (id, Cores { simple, compound }) = (ContextId(self.all.len() as u32), &mut self.cores);
        if let [only] = core {
            simple.resize(simple.len().max(only.index() + 1), None);
            simple[only.index()] = Some(id);
        } else {
            compound.insert(core.into(), id);
        }
        self.bytes += 2 * size_of::<(Context, Vec<BackwardLinks>)>() + 8 * core.len() + 5 * TYPICAL_LABEL;
        self.all.push(Context { core: core.into(), ..Context::default() });
        self.backward_links.push(Vec::new());
        id
    }

    /// Drops them on all threads, as there are several allocations to each.
    pub(crate) fn free(mut self) {
        const AT_ONCE: usize = 1 << 13;
        let chunks = self.all.chunks_mut(AT_ONCE).zip(self.backward_links.chunks_mut(AT_ONCE));
        threads::map(chunks.collect(), true, |(contexts, backward_links)| {
            contexts.fill_with(Context::default);
            backward_links.fill_with(Vec::new);
        });
    }

    /// Each link that leads to the context, with its edge.
    pub(crate) fn incoming(&self, target: ContextId) -> impl Iterator<Item = (Source, EdgeId)> + '_ {
        let all = self.backward_links[target.index()].iter();
        let all = all.flat_map(|backward| backward.sources.iter().map(|&source| (source, backward.edge)));
        all.filter(move |&(source, edge)| self[source.context].leads_to(source.link, edge, target))
    }
}

impl std::ops::Index<ContextId> for Contexts {
    type Output = Context;

    fn index(&self, id: ContextId) -> &Context {
        &self.all[id.index()]
    }
}

impl std::ops::IndexMut<ContextId> for Contexts {
    fn index_mut(&mut self, id: ContextId) -> &mut Context {
        &mut self.all[id.index()]
    }
}
