//! Incremental maintenance: makes the next snapshot from the last, where an edit is of plain data in layer 1. The two share
//! all that stays. The bounds are kept up by the Datalog engine, which deletes and rederives.

mod excerpt;
mod reference_counts;

pub(crate) use reference_counts::ReferenceCounts;

use crate::input::{Input, unstratified};
use crate::theory::is_axiom;
use crate::{Decided, Entailment, Knowledge};
use foldhash::HashSet;
use rdfsfa_budget::Budget;
use rdfsfa_findings::Severity;
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{SourceRole, TermId, Terms, Triple, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{FactKind, Reading, Use};
use reference_counts::{Part, parts};
use std::ops::Range;
use std::sync::Arc;

/// Starting afresh drops what removed statements leave behind. It waits until they are half as many as those that
/// remain, and this many more.
const REMOVALS_ALWAYS_KEPT: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quad {
    /// None for the default graph.
    pub graph: Option<TermId>,
    pub triple: Triple,
}

/// Quads that are to be there, and others that are not, whichever of them already are.
pub struct Edit {
    /// On top of the input's.
    pub terms: Terms,
    pub added: Vec<Quad>,
    pub removed: Vec<Quad>,
}

/// What an edit changes.
pub(crate) struct Difference {
    pub(crate) gained: Side,
    pub(crate) lost: Side,
    pub(crate) new_terms: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Side {
    pub(crate) statements: Vec<TripleId>,
    /// Those of them that are the first or last of their triple, in any graph.
    pub(crate) triples: Vec<TripleId>,
    /// The first or last uses of names.
    pub(crate) names: Vec<(TermId, Use)>,
}

impl Knowledge {
    /// What [`new`](Self::new) would give for the edited graph, which must have each quad once. None where the edit
    /// takes more than incremental maintenance: then build it afresh.
    pub fn edited(&self, edit: &Edit, budget: &Budget) -> Decided<Option<Self>> {
        if !self.can_be_edited(edit) || self.is_contradictory(Entailment::Dl, budget)? {
            return Ok(None);
        }
        let Some((mut input, references, difference)) = self.edited_input(edit) else { return Ok(None) };
        let lexical_forms =
            || Ok(Some(self.input.all_lexical_forms().clone().with(&input, difference.new_terms.clone())));
        input.lexical_forms = self.input.lexical_forms.successor(budget, lexical_forms)?;

        let (old, new) = (self.context(budget), crate::layer::Context { input: &input, budget });
        Ok(Some(Self {
            stack: self.stack.edited(old, new, &difference)?,
            certainty: Default::default(),
            has_given_up_a_test: Default::default(),
            settings: self.settings.clone(),
            derived: Arc::default(),
            indexes: self.edited_indexes(&input, &difference, budget)?,
            references: references.into(),
            input,
        }))
    }

    /// Whether the data was read without error and has no rules, and the edit is of plain data in the plain vocabulary.
    fn can_be_edited(&self, edit: &Edit) -> bool {
        let (ontology, graph) = (self.ontology(), self.graph());
        let properties: HashSet<_> = edit.added.iter().chain(&edit.removed).map(|quad| quad.triple.predicate).collect();
        // A fault of the vocabulary alone reads the same after any edit that does not use what it is about.
        let stays = |id: &TripleId| graph.is_background(*id) && !properties.contains(&graph.triple(*id).subject);
        ontology.vocabulary().is_unused()
            && ontology.rules.is_empty()
            && self.settings.rules.is_empty()
            && ontology.ill_typed.is_empty()
            && self
                .reading_findings()
                .all(|finding| finding.severity != Severity::Error || finding.triples.iter().all(stays))
            && !properties.contains(&owl::IMPORTS)
            && !properties.contains(&owl::VERSION_IRI)
            && edit.added.iter().chain(&edit.removed).all(|quad| ontology.is_plain_data(&edit.terms, quad.triple))
    }

    fn references(&self) -> &ReferenceCounts {
        self.references.get_or_init(|| ReferenceCounts::new(&self.input))
    }

    /// The statements of the triple, in any graph.
    pub(crate) fn statements(&self, triple: Triple) -> impl Iterator<Item = TripleId> + '_ {
        self.references().statements(triple)
    }

    /// The terms of the input, without those that only removed statements had.
    pub(crate) fn mentioned_terms(&self) -> impl Iterator<Item = TermId> + '_ {
        let references = self.references.if_known();
        (0..self.graph().terms.count())
            .map(TermId)
            .filter(move |&term| references.is_none_or(|references| references.is_mentioned(term)))
    }

    fn edited_input(&self, edit: &Edit) -> Option<(Input, ReferenceCounts, Difference)> {
        let Input { graph, ontology, strata, findings, outside_dl, .. } = &self.input;
        let mut input = Input {
            counting: self.settings.counting,
            graph: graph.clone(),
            ontology: ontology.clone(),
            strata: strata.clone(),
            findings: findings.clone(),
            outside_dl: outside_dl.clone(),
            has_ill_typed_assertion: false,
            lexical_forms: Default::default(),
            first_derived: None,
            instances: Default::default(),
            left_out: self.input.left_out.clone(),
            is_quiet: self.input.is_quiet,
        };
        if graph.is_background(graph.next_id()) {
            input.graph.begin_source("", SourceRole::Checked);
        }
        input.graph.terms = edit.terms.clone();
        input.graph.terms.freeze();
        input.ontology.take_terms(&input.graph.terms)?;
        let removals = graph.next_id().index() - graph.len();
        if removals > graph.len() / 2 + REMOVALS_ALWAYS_KEPT
            || unstratified(&input.graph, &self.settings) != unstratified(graph, &self.settings)
        {
            return None;
        }
        // Additions go first, so that a name which one statement loses and another gains is never without a use.
        let (mut references, mut gained, mut lost) = (self.references().clone(), Side::default(), Side::default());
        for &quad in &edit.added {
            if references.find(&input.graph, quad).is_none() {
                let id = input.graph.next_id();
                input.ontology.take_data(&input.graph.terms, quad.triple)?;
                input.graph.push_in(quad.graph, quad.triple, 0);
                gained.take(&mut input, &mut references, id, true)?;
                references.insert(quad.triple, id);
            }
        }
        for &quad in &edit.removed {
            if let Some(id) = references.find(&input.graph, quad) {
                references.remove(quad.triple, id);
                input.graph.remove(id);
                lost.take(&mut input, &mut references, id, false)?;
            }
        }
        lost.statements.sort_unstable();
        let mut shown = self.reading_findings().flat_map(|finding| &finding.triples);
        let new_terms = graph.terms.count()..input.graph.terms.count();
        shown.all(|id| lost.statements.binary_search(id).is_err()).then_some((
            input,
            references,
            Difference { gained, lost, new_terms },
        ))
    }
}

impl Side {
    /// Notes a statement that is not counted yet, and keeps strata up with it. None if it can change how any other is read.
    fn take(
        &mut self,
        input: &mut Input,
        references: &mut ReferenceCounts,
        id: TripleId,
        is_gained: bool,
    ) -> Option<()> {
        self.statements.push(id);
        self.triples.extend(references.statements(input.graph.triple(id)).next().is_none().then_some(id));
        if input.ontology.reading(id) == Reading::Fact {
            let fact = input.ontology.fact(&input.graph, id);
            if is_axiom(fact) || (fact.kind == FactKind::Link && is_built_in(fact.object)) {
                return None;
            }
            if is_gained { input.strata.can_gain(fact)? } else { input.strata.can_lose(fact)? }
        }
        for (term, part) in parts(input, id).into_iter().filter(|&(term, part)| references.count(term, part, is_gained))
        {
            match part {
                Part::Named(used_as) => {
                    if is_gained {
                        input.strata.add_name(term, used_as)?
                    } else {
                        input.strata.remove_name(term, used_as)?
                    }
                    self.names.push((term, used_as));
                }
                Part::Valued(_) if input.ontology.depends_on_use_of(input.terms(), term) => return None,
                Part::Valued(_) | Part::Mentioned => {}
            }
        }
        Some(())
    }
}
