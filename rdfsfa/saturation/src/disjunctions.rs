//! What follows from a disjunction whichever member holds.

use crate::context::ContextId;
use crate::engine::Engine;
use crate::steps::Abort;

use crate::rules::DisjunctionId;
use rdfsfa_clauses::Concept;

/// The steps for which a phase can afford lookaheads of depth 2.
const THOROUGH_STEPS: u64 = 4_000_000;
/// Narrowing starts with an eighth of its steps, and earns this many more with each disjunction that yields something.
const REWARD: u64 = 500;
/// A context is looked at again when it has grown, at most this often.
const MAX_PASSES: usize = 8;

impl Engine<'_> {
    /// Starts a phase of work on disjunctions that should take at most `steps`. Lookaheads get shallower as it goes on.
    pub(crate) fn begin_phase(&mut self, steps: u64) {
        self.depth_ends = [steps / 3, THOROUGH_STEPS].map(|steps| self.counter.steps() + steps);
        self.filler_index = None;
    }

    /// The depth of lookahead that the phase can still afford.
    pub(crate) fn depth(&self) -> u32 {
        self.depth_ends.iter().filter(|&&end| self.counter.steps() < end).count() as u32
    }

    pub(crate) fn open_disjunctions(&self, id: ContextId) -> Vec<DisjunctionId> {
        self.contexts[id].disjunctions().filter(|&disjunction| !self.is_satisfied(id, disjunction)).collect()
    }

    /// Narrows disjunctions until nothing changes or at most about `steps` have passed. It leaves the contexts
    /// saturated.
    pub(crate) fn derive_common_consequences(&mut self, steps: u64) -> Result<(), Abort> {
        if self.rules.disjunctions.is_empty() {
            return Ok(());
        }
        self.begin_phase(steps);
        let (mut end, last) = (self.counter.steps() + steps / 8, self.counter.steps() + steps);
        let mut sizes = Vec::new();
        for _ in 0..MAX_PASSES {
            sizes.resize(self.contexts.len(), 0);
            let mut has_looked = false;
            for id in self.contexts.ids() {
                let size = self.contexts[id].label.len() + self.contexts[id].links.len();
                if std::mem::replace(&mut sizes[id.index()], size) == size || self.contexts[id].is_clashed {
                    continue;
                }
                let open = self.open_disjunctions(id);
                if !open.is_empty() {
                    has_looked = true;
                    self.index_fillers(id);
                }
                for disjunction in open {
                    if self.counter.steps() > end {
                        return self.saturate();
                    }
                    let known = self.contexts[id].label.len();
                    self.derive_common(id, disjunction)?;
                    if self.contexts[id].label.len() > known {
                        end = last.min(end + REWARD);
                    }
                }
                self.saturate()?;
            }
            if !has_looked {
                break;
            }
        }
        Ok(())
    }

    /// M ⊑ B₁ ⊔ … ⊔ Bₙ, and M ⊓ Bᵢ ⊑ C for each Bᵢ that is not refuted, give M ⊑ C.
    fn derive_common(&mut self, id: ContextId, disjunction: DisjunctionId) -> Result<(), Abort> {
        if self.is_satisfied(id, disjunction) {
            return Ok(());
        }
        let mut common: Option<Vec<Concept>> = None;
        for member in self.rules.members(disjunction).to_vec() {
            self.counter.tick(1)?;
            let Some(lookahead) = self.look_ahead(id, &[member], self.depth()) else { continue };
            let common = common.get_or_insert_with(|| lookahead.concepts().to_vec());
            common.retain(|concept| lookahead.added.contains(concept));
            if common.is_empty() {
                break;
            }
        }
        common.unwrap_or(vec![Concept::NOTHING]).into_iter().for_each(|concept| self.derive(id, concept));
        self.close_labels()
    }
}
