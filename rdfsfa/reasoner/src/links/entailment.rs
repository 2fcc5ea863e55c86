//! What consistent layers entail together: that which holds in the witness of every case.

use super::Linked;
use super::search::{Search, is_global};
use super::sharing::may_hold_isolated;
use crate::Decided;
use crate::layer::{Context, EntityKind, Layer};
use rdfsfa_clauses::{Clause, Clauses};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Class, Individual, Use};
use std::collections::BTreeSet;
use std::sync::Arc;

impl Linked {
    /// A layer that entails all that this one does together with the others, and maybe more; none if this one does.
    pub(crate) fn witness(&self, cx: Context<'_>, number: u32) -> Decided<Option<&Layer>> {
        if self.limit_reached.is_some() || !(self.has_cases || self.case.shared.contains_key(&(number - 1))) {
            return Ok(None);
        }
        let witness = self.witness.get(cx.budget, || Search::new(cx).witness(&self.case, None))?;
        let layer = witness.as_ref().map(|witness| &witness.layers[&number]);
        Ok(layer.filter(|layer| !Arc::ptr_eq(layer, &self.case.layers[&number])).map(|layer| &**layer))
    }

    /// The layer with this number may be missing, if the axiom is about names of the one below.
    pub(crate) fn entails(&self, cx: Context<'_>, number: u32, axiom: &Axiom) -> Decided<bool> {
        if self.case.layers.get(&number).map_or(Ok(false), |layer| layer.entails(cx, axiom))? {
            return Ok(true);
        }
        if self.case.layers.len() == 1 && number == 1 {
            return Ok(false);
        }
        let mut names = Vec::new();
        axiom.for_each_name(|name, used_as| {
            names.extend((used_as == Use::Individual && self.case.is_unshared(cx, number - 1, name)).then_some(name));
        });
        // Lists of members are complete, so some model has the name in no class.
        if let Axiom::ClassAssertion(class @ Class::Named(_), _) = axiom
            && !EntityKind::ALL.into_iter().any(|family| may_hold_isolated(class, family))
        {
            names.clear();
        }
        let widened = self.sharing(cx, names)?;
        let linked = widened.as_deref().unwrap_or(self);
        if widened.is_some() && linked.case.layers[&number].entails(cx, axiom)? {
            return Ok(true);
        }
        if linked.limit_reached.is_some() || !linked.case.layers.contains_key(&number) {
            return Ok(false);
        }
        if is_global(axiom) { linked.entails_globally(cx, number, axiom) } else { linked.by_cases(cx, number, axiom) }
    }

    fn by_cases(&self, cx: Context<'_>, number: u32, axiom: &Axiom) -> Decided<bool> {
        Ok(self.witness(cx, number)?.map_or(Ok(false), |witness| witness.entails(cx, axiom))?
            && Search::new(cx).witness(&self.case, Some((number, axiom)))?.is_none())
    }

    /// To deny an axiom about all elements is to bear on all of them: on the members that tell two classes apart, and on
    /// the names of the layer below.
    fn entails_globally(&self, cx: Context<'_>, number: u32, axiom: &Axiom) -> Decided<bool> {
        if let Some(denial) = denial_of_existence(cx, axiom) {
            let case = self.case.with(cx, vec![(number, denial)])?.sharing_all_affected(cx)?;
            return Ok(Search::new(cx).witness(&case, None)?.is_none());
        }
        let names = EntityKind::ALL.map(|family| self.case.unshared(cx, number - 1, family)).concat();
        Ok(Search::new(cx).witness(&self.case.sharing(cx, &names)?, Some((number, axiom)))?.is_none())
    }

    /// The entailed members of a class expression.
    pub(crate) fn instances(&self, cx: Context<'_>, number: u32, class: &Class) -> Decided<BTreeSet<Individual>> {
        let widened = self.sharing(cx, self.case.unshared_candidates(cx, number, class))?;
        let linked = widened.as_deref().unwrap_or(self);
        let (layer, terms) = (&linked.case.layers[&number], cx.input.terms());
        let all: Vec<_> = layer.theory.individuals.iter().map(|id| Individual::of(terms, TermId(id))).collect();
        let members = |layer: &Layer| layer.instances(cx, class, &all);
        let mut found: BTreeSet<_> = members(layer)?.into_iter().collect();
        let candidates = if is_global(&Axiom::SubClassOf(Class::Thing, class.clone())) {
            all.clone()
        } else {
            linked.witness(cx, number)?.map_or(Ok(Vec::new()), members)?
        };
        for candidate in candidates {
            if !found.contains(&candidate)
                && linked.entails(cx, number, &Axiom::ClassAssertion(class.clone(), candidate))?
            {
                found.insert(candidate);
            }
        }
        Ok(found)
    }

    /// These links with more names shared, which changes nothing that holds of the others. None if there are no more.
    fn sharing(&self, cx: Context<'_>, names: Vec<TermId>) -> Decided<Option<Arc<Self>>> {
        if names.is_empty() {
            return Ok(None);
        }
        self.widened.with(cx.budget, |last| {
            if last.as_ref().is_none_or(|(known, _)| *known != names) {
                let linked =
                    Self { limit_reached: self.limit_reached.clone(), ..Self::of(cx, self.case.sharing(cx, &names)?)? };
                *last = Some((names, Arc::new(linked)));
            }
            Ok(last.as_ref().map(|(_, linked)| linked.clone()))
        })
    }
}

/// C ⊑ ⊥ for ⊤ ⊑ ∃U.C. None if C has an individual or a literal that only the question has, which a layer cannot take.
fn denial_of_existence(cx: Context<'_>, axiom: &Axiom) -> Option<Axiom> {
    let Axiom::SubClassOf(Class::Thing, Class::SomeValuesFrom(role, class)) = axiom else { return None };
    let (denial, is_known) =
        (Axiom::SubClassOf(Class::clone(class), Class::Nothing), |term: TermId| term.0 < cx.input.terms().count());
    let (mut clauses, mut fits) = (Clauses::default(), role.property == owl::TOP_OBJECT_PROPERTY);
    clauses.add(&denial);
    denial.for_each_name(|name, used_as| fits &= used_as != Use::Individual || is_known(name));
    let has_new_value = |clause: &Clause| matches!(clause, Clause::DataHasValue { value, .. } if !is_known(value.term));
    (fits && !clauses.clauses().iter().any(has_new_value)).then_some(denial)
}
