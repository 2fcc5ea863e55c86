//! Where propagation is not enough. A layer is *convex*, in the sense of Nelson and Oppen, if it entails one of some links
//! only by entailing a particular one.
//!
//! Towards the layer above, it is convex unless nominals or the top property bear on the names: models without those are
//! closed under disjoint union, and the union of models that each tell two names apart tells them all apart. Towards the
//! layer below, it is convex if its upper bound has no link that is not entailed.

use super::meta_properties;
use super::propagation::{Case, Interface};
use crate::layer::{Context, EntityKind, Layer};
use crate::locality::Axioms;
use crate::{Decided, Entailment};
use rdfsfa_graph::TermId;
use rdfsfa_owl::Use;

/// What a search through cases can add to the layers. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Openness {
    Convex,
    /// Inclusions: a member of a class would force a link that cannot hold, but no individual does.
    Hierarchy,
    /// Facts within the upper bounds, from ground rules that cross layers.
    Bridges,
    /// Any fact, since the links between names differ from model to model.
    Names,
}

impl Openness {
    pub(super) fn of(cx: Context<'_>, case: &Case) -> Decided<Self> {
        let has_bridges = !cx.input.instances.bridges.is_empty();
        if (case.shared.is_empty() && !has_bridges) || !case.is_consistent(cx)? {
            return Ok(Self::Convex);
        }
        let least = if has_bridges { Self::Bridges } else { Self::Convex };
        case.interfaces().try_fold(least, |so_far, interface| Ok(so_far.max(Self::at(cx, interface)?)))
    }

    fn at(cx: Context<'_>, interface: Interface<'_>) -> Decided<Self> {
        let (upper, ids) = (interface.upper, interface.names.keys().map(|name| name.0).collect());
        if !upper.possibly_equal(cx, upper.equalities(cx, Entailment::Dl)?, &ids)?.is_empty() {
            return Ok(Self::Names);
        }
        let meta_properties = meta_properties::used(cx, interface)?;
        for meta in &meta_properties {
            if meta.is_open(cx, interface)? {
                return Ok(Self::Names);
            }
        }
        for family in EntityKind::ALL {
            if inseparable(cx, interface, family)?.len() > 1 {
                return Ok(Self::Names);
            }
        }
        let can_link = (ids.len() > 1 && upper.theory.can_equate()) || !meta_properties.is_empty();
        Ok(if can_link && upper.facts_bear_on_classes(cx.input) { Self::Hierarchy } else { Self::Convex })
    }
}

/// The shared names that no disjoint union may tell apart, one for each set of equal ones.
///
/// Any other has members and a module without nominals. So where it is not below a name, a model of that module shows it.
pub(super) fn inseparable(cx: Context<'_>, interface: Interface<'_>, family: EntityKind) -> Decided<Vec<TermId>> {
    if interface.of_family(family).nth(1).is_none() || !interface.lower.facts_bear_on_classes(cx.input) {
        return Ok(Vec::new());
    }
    let all = interface.representatives(cx, family)?;
    let mut names = under_nominals(cx, interface.lower, &all);
    if !names.is_empty() {
        let hierarchy = interface.lower.hierarchy(cx, Entailment::Dl, family)?;
        let empty = all.into_iter().find(|&name| hierarchy.group(name) == Some(hierarchy.bottom()));
        names.extend(empty.filter(|name| !names.contains(name)));
    }
    Ok(names)
}

/// Those of the names whose ⊥-module has an individual; all, if the layer uses the top property.
pub(super) fn under_nominals(cx: Context<'_>, layer: &Layer, names: &[TermId]) -> Vec<TermId> {
    if names.is_empty() || layer.theory.has_top_property(cx.input) {
        return names.to_vec();
    }
    let axioms = Axioms::new(layer.theory.axioms(cx.input).collect());
    let (mut found, mut pending) = (Vec::new(), vec![names]);
    while let Some(some) = pending.pop() {
        let has_individual = axioms.module(some.iter().copied()).any(|axiom| {
            let mut is_found = false;
            axiom.for_each_name(|_, used_as| is_found |= used_as == Use::Individual);
            is_found
        });
        match some {
            _ if !has_individual => {}
            &[name] => found.push(name),
            _ => pending.extend([&some[some.len() / 2..], &some[..some.len() / 2]]),
        }
    }
    found
}
