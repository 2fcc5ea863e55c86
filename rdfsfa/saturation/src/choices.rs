//! What follows from a disjunction whichever member holds.

use crate::context::ContextId;
use crate::engine::Engine;
use crate::meter::Stop;
use crate::rules::ChoiceId;
use rdfsfa_clauses::Concept;

/// How far an outlook on a member goes.
pub(crate) const DEPTH: u32 = 2;
/// A context is looked at again when it has grown, at most this often.
const MAX_PASSES: usize = 8;

impl Engine<'_> {
    pub(crate) fn open_choices(&self, id: ContextId) -> Vec<ChoiceId> {
        self.contexts[id].choices().filter(|&choice| !self.is_satisfied(id, choice)).collect()
    }

    /// Narrows disjunctions until nothing changes or about `steps` have passed. It leaves the contexts saturated.
    pub(crate) fn narrow_choices(&mut self, steps: u64) -> Result<(), Stop> {
        let end = self.meter.steps() + steps;
        let mut sizes = Vec::new();
        for _ in 0..MAX_PASSES {
            sizes.resize(self.contexts.len(), 0);
            let mut has_looked = false;
            for id in self.contexts.ids() {
                let size = self.contexts[id].label.len() + self.contexts[id].links.len();
                if std::mem::replace(&mut sizes[id.index()], size) == size || self.contexts[id].is_clashed {
                    continue;
                }
                let open = self.open_choices(id);
                if !open.is_empty() {
                    has_looked = true;
                    self.take_survey(id);
                }
                for choice in open {
                    if self.meter.steps() > end {
                        return self.saturate();
                    }
                    self.narrow(id, choice)?;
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
    fn narrow(&mut self, id: ContextId, choice: ChoiceId) -> Result<(), Stop> {
        if self.is_satisfied(id, choice) {
            return Ok(());
        }
        let mut common: Option<Vec<Concept>> = None;
        for member in self.rules.members(choice).to_vec() {
            self.meter.tick(1)?;
            let Some(outlook) = self.outlook(id, &[member], DEPTH) else { continue };
            let common = common.get_or_insert_with(|| outlook.concepts().to_vec());
            common.retain(|concept| outlook.added.contains(concept));
            if common.is_empty() {
                break;
            }
        }
        common.unwrap_or(vec![Concept::NOTHING]).into_iter().for_each(|concept| self.derive(id, concept));
        self.close_labels()
    }
}
