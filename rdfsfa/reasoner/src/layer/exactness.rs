//! Whether the bounds settle some facts. They use the axioms outside OWL 2 DL too, so then those change nothing.

use super::{Context, EntityKind, Layer};
use crate::{Decided, Entailment};
use rdfsfa_graph::TermId;

/// A class or property is None for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Facts {
    Consistency,
    Members(Option<TermId>),
    Equalities,
    /// With the equalities, which copy them.
    Values(Option<TermId>),
}

impl Layer {
    /// Whether the upper bound is a model, and has no such fact that is not known to hold.
    pub(crate) fn bounds_meet(&self, cx: Context<'_>, facts: Facts) -> Decided<bool> {
        if facts == Facts::Consistency && !self.theory.can_contradict() {
            return Ok(true);
        }
        let Some(upper) = self.useful_upper(cx)?.filter(|upper| upper.is_model(&self.theory)) else { return Ok(false) };
        let has_equalities =
            || Ok(self.possibly_equal(cx, self.equalities(cx, Entailment::Dl)?, &self.theory.individuals)?.is_empty());
        match facts {
            Facts::Consistency => Ok(true),
            Facts::Members(class) => {
                let classes = class.map_or_else(|| self.names(EntityKind::Classes), |class| vec![class]);
                let members = self.members(cx, Entailment::Dl, &classes)?;
                Ok(classes.iter().zip(members).all(|(&class, members)| {
                    let concept = self.theory.clauses.find_concept(class);
                    concept.is_none_or(|concept| upper.members(&self.theory, concept).is_subset(&members))
                }))
            }
            Facts::Equalities => has_equalities(),
            Facts::Values(property) => {
                let known = self.values(cx, Entailment::Dl, property)?;
                let open = self.gap(cx, upper)?.open_properties(cx.input, &self.theory, known, upper);
                Ok(has_equalities()? && !open.iter().any(|&open| property.is_none_or(|property| property == open)))
            }
        }
    }
}
