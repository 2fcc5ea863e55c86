//! The run from clauses to answers.

use crate::compile::compile;
use crate::context::ContextId;
use crate::engine::{Engine, Guard};
use crate::meter::{Meter, Stop};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clauses, Concept};
use rdfsfa_datatypes::Datatypes;

#[derive(Clone, Debug, Default)]
struct Answer {
    subsumers: Vec<Concept>,
    is_unsatisfiable: bool,
    has_model: bool,
}

/// What saturation found out about each goal. Of any other concept it knows nothing.
#[derive(Clone, Debug)]
pub struct Saturation {
    /// By concept.
    answers: Vec<Answer>,
}

impl Saturation {
    /// Saturates with the built-in datatypes.
    pub fn run(clauses: &Clauses, goals: &[Concept], budget: &Budget) -> Result<Self, Undecided> {
        Self::run_with(clauses, goals, budget, &Datatypes::default())
    }

    /// It fails only when the budget does. Short of memory, it leaves goals incomplete.
    pub fn run_with(
        clauses: &Clauses,
        goals: &[Concept],
        budget: &Budget,
        _datatypes: &Datatypes,
    ) -> Result<Self, Undecided> {
        let mut saturation = Self { answers: vec![Answer::default(); clauses.concept_count()] };
        goals.iter().for_each(|&goal| saturation.answers[goal.index()].subsumers = vec![goal]);
        let guard = Guard { bytes: 4 << 30, compound_contexts: 100_000 + 20 * clauses.clauses().len() };
        match saturation.fill(clauses, goals, Meter::new(budget), guard) {
            Ok(()) | Err(Stop::Spent) => Ok(saturation),
            Err(Stop::Budget(reason)) => Err(reason),
        }
    }

    fn fill(&mut self, clauses: &Clauses, goals: &[Concept], mut meter: Meter, guard: Guard) -> Result<(), Stop> {
        let mut engine = Engine::new(compile(clauses, &mut meter)?, meter, guard);
        let mut roots: Vec<(Concept, ContextId)> = Vec::new();
        for &goal in goals {
            roots.push((goal, engine.context(&[goal])));
            engine.saturate()?;
        }
        let flawed = engine.flawed()?;
        for (goal, id) in roots {
            let context = &engine.contexts[id];
            let is_shown =
                |c: &Concept| *c == goal || c.index() < clauses.concept_count() && clauses.class(*c).is_some();
            let mut subsumers: Vec<_> = context.label.iter().copied().filter(is_shown).collect();
            subsumers.sort_unstable();
            self.answers[goal.index()] =
                Answer { subsumers, is_unsatisfiable: context.is_clashed, has_model: !flawed[id.index()] };
        }
        Ok(())
    }

    /// The goal itself and the named classes that were derived for it, `owl:Thing` included, sorted. Each is entailed.
    pub fn subsumers(&self, goal: Concept) -> &[Concept] {
        self.answers.get(goal.index()).map_or(&[], |answer| &answer.subsumers)
    }

    /// Whether the goal was shown to be empty. Then every class subsumes it, listed or not.
    pub fn is_unsatisfiable(&self, goal: Concept) -> bool {
        self.answers.get(goal.index()).is_some_and(|answer| answer.is_unsatisfiable)
    }

    /// Whether nothing is left to test: the goal is unsatisfiable or, provided that the clauses are consistent, it is
    /// satisfiable and has no named subsumer beyond [`subsumers`](Self::subsumers).
    pub fn is_complete(&self, goal: Concept) -> bool {
        self.answers.get(goal.index()).is_some_and(|answer| answer.is_unsatisfiable || answer.has_model)
    }

    /// If the clauses are consistent, the goal is satisfiable and has no named subsumer outside this sorted list, which
    /// includes [`subsumers`](Self::subsumers). `None` if no model was found.
    pub fn possible_subsumers(&self, goal: Concept) -> Option<&[Concept]> {
        self.answers.get(goal.index()).filter(|answer| answer.has_model).map(|answer| &answer.subsumers[..])
    }
}
