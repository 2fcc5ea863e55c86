//! The layers of an input, without their links and with them. Each is built when first asked for.

use crate::incremental::{Amendment, Difference};
use crate::layer::{Context, Layer};
use crate::lazy::Lazy;
use crate::links::{self, Layers, Linked};
use crate::planner::stage;
use crate::theory::Theory;
use crate::{Decided, Entailment};
use std::sync::Arc;

/// Both always have layer 1, and the linked ones have every layer that the others do.
#[derive(Default)]
pub(crate) struct LayerStack {
    unlinked: Lazy<Layers>,
    linked: Lazy<Linked>,
}

impl LayerStack {
    /// Only DL entailment links the layers.
    pub(crate) fn layers(&self, cx: Context<'_>, entailment: Entailment) -> Decided<&Layers> {
        if entailment == Entailment::Dl {
            return Ok(&self.linked(cx)?.case.layers);
        }
        self.unlinked.get(cx.budget, || {
            let _stage = stage!(cx.input, "clauses");
            let theories = Theory::by_layer(cx.input);
            debug_assert!(theories.contains_key(&1));
            Ok(theories.into_iter().map(|(number, theory)| (number, Arc::new(Layer::new(theory)))).collect())
        })
    }

    pub(crate) fn linked(&self, cx: Context<'_>) -> Decided<&Linked> {
        self.linked.get(cx.budget, || {
            let unlinked = self.layers(cx, Entailment::Rl)?;
            let _stage = (unlinked.len() > 1).then(|| stage!(cx.input, "links between strata"));
            let linked = links::link(cx, unlinked.clone())?;
            debug_assert!(unlinked.keys().all(|number| linked.case.layers.contains_key(number)));
            Ok(linked)
        })
    }

    /// The stack after an edit. `old` has the input of this one, which is consistent.
    pub(crate) fn edited(&self, old: Context<'_>, new: Context<'_>, amendment: &Amendment<'_>) -> Decided<Self> {
        let (unlinked, linked) = (self.layers(old, Entailment::Rl)?, self.linked(old)?);
        let edited = |layer: &Layer, theory: Theory| {
            let difference =
                Difference::between((old.input, &layer.theory), (new.input, &theory), &amendment.references);
            layer.edited(old, new, theory, &difference).map(Arc::new)
        };
        if let Some(part) = &amendment.part {
            let earlier = unlinked.iter().map(|(&number, layer)| (number, &*layer.theory)).collect();
            let layers = Theory::read_again(amendment, part, &earlier).into_iter().map(|(number, theory)| {
                Ok(match unlinked.get(&number) {
                    Some(layer) => (number, edited(layer, theory)?),
                    None => (number, Arc::new(Layer::new(theory))),
                })
            });
            return Ok(Self { unlinked: layers.collect::<Decided<Layers>>()?.into(), linked: Lazy::default() });
        }
        let first = edited(&unlinked[&1], unlinked[&1].theory.edited(amendment))?;
        let carry_links = || {
            let own = &linked.case.layers[&1];
            // Short of cases, the layer above hears of layer 1 only through its classes and properties.
            if linked.has_cases || (unlinked.len() > 1 && own.facts_bear_on_classes(old.input)) {
                return Ok(None);
            }
            let is_same = Arc::ptr_eq(own, &unlinked[&1]);
            Ok(linked.with_first(old, if is_same { first.clone() } else { edited(own, own.theory.edited(amendment))? }))
        };
        Ok(Self {
            linked: self.linked.successor(new.budget, carry_links)?,
            unlinked: unlinked.clone().into_iter().chain([(1, first)]).collect::<Layers>().into(),
        })
    }
}
