//! The entailed types, equalities and property values of a consistent layer's individuals. The calculus is asked only
//! about the gap between the bounds, as in PAGOdA (Zhou, Cuenca Grau, Nenov, Kaminski and Horrocks, 2015).

use super::{Context, EntityKind, ForcedValues, Layer};
use crate::bounds::{Closure, Gap, UpperBound};
use crate::lazy::{Lazy, lock};
use crate::theory::Theory;
use crate::{Decided, Entailment};
use foldhash::{HashMap, HashSet};
use rdfsfa_clauses::Concept;
use rdfsfa_datalog::{Batch, Fact};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Class, Individual, Literal};
use rdfsfa_saturation::Saturation;
use roaring::RoaringBitmap;
use std::sync::{Arc, Mutex};

pub(crate) type Members = Arc<RoaringBitmap>;

/// The lower bound with the subsumptions of some concepts as rules.
#[derive(Clone)]
pub(super) struct Saturated {
    pub(super) closure: Closure,
    pub(super) goals: Arc<HashSet<Concept>>,
}

#[derive(Default)]
pub(super) struct Individuals {
    pub(super) saturated: Lazy<Saturated>,
    pub(super) gap: Lazy<Gap>,
    /// The lower bound with all equalities, and with all property values too.
    equated: Lazy<Closure>,
    related: Lazy<Closure>,
    /// The properties whose values the bounds leave open.
    open_properties: Lazy<Vec<TermId>>,
    /// By entailment.
    members: [Mutex<HashMap<TermId, Members>>; 4],
    populated: [Lazy<Vec<(TermId, Members)>>; 4],
}

impl Individuals {
    pub(super) fn new(saturated: Lazy<Saturated>, gap: Lazy<Gap>) -> Self {
        Self { saturated, gap, ..Self::default() }
    }
}

impl Layer {
    /// None if the fact lies between the bounds.
    pub(super) fn holds_by_bounds(&self, cx: Context<'_>, fact: Fact) -> Decided<Option<bool>> {
        if self.closure(cx, Entailment::Dl)?.database.contains(fact) {
            return Ok(Some(true));
        }
        if self.upper(cx)?.is_some_and(|upper| !upper.database.contains(fact)) {
            return Ok(Some(false));
        }
        Ok(self.saturated(cx)?.closure.database.contains(fact).then_some(true))
    }

    /// Rules cannot follow an existential, so they miss subsumptions that go through one. Saturation finds those.
    pub(super) fn saturated(&self, cx: Context<'_>) -> Decided<&Saturated> {
        let (lower, clauses) = (self.closure(cx, Entailment::Dl)?, &self.theory.clauses);
        self.individuals.saturated.get(cx.budget, || {
            let _stage = crate::planner::stage!(cx.input, "saturation");
            let goals: Vec<_> = populated(&self.theory, lower).collect();
            let saturation = Saturation::run_with(clauses, &goals, cx.budget, cx.input.datatypes())?;
            let inclusions =
                goals.iter().flat_map(|&goal| saturation.subsumers(goal).iter().map(move |&above| (goal, above)));
            let empty =
                goals.iter().filter(|&&goal| saturation.is_unsatisfiable(goal)).map(|&goal| (goal, Concept::NOTHING));
            let inclusions = inclusions.chain(empty).filter(|&(goal, above)| above != goal && above != Concept::THING);
            let closure = lower.with_inclusions(cx.input, inclusions, cx.budget)?;
            Ok(Saturated { closure, goals: Arc::new(goals.into_iter().collect()) })
        })
    }

    pub(super) fn gap(&self, cx: Context<'_>, upper: &UpperBound) -> Decided<&Gap> {
        let lower = self.closure(cx, Entailment::Dl)?;
        self.individuals.gap.get(cx.budget, || Ok(Gap::new(cx.input, &self.theory, lower, upper)))
    }

    /// The members of each class, in the same order.
    pub(crate) fn members(&self, cx: Context<'_>, entailment: Entailment, classes: &[TermId]) -> Decided<Vec<Members>> {
        let mut known = lock(&self.individuals.members[entailment as usize], cx.budget)?;
        let (mut found, mut open, mut gap) = (HashMap::default(), Vec::new(), RoaringBitmap::new());
        for &class in classes.iter().filter(|class| !known.contains_key(class)) {
            let Some(concept) = self.theory.clauses.find_concept(class).filter(|_| !self.theory.individuals.is_empty())
            else {
                continue;
            };
            let mut members = self.closure(cx, entailment)?.members(&self.theory, concept);
            if entailment == Entailment::Dl {
                let possible = self
                    .upper(cx)?
                    .map_or_else(|| self.theory.individuals.clone(), |upper| upper.members(&self.theory, concept));
                if possible.len() > members.len() {
                    members = self.saturated(cx)?.closure.members(&self.theory, concept);
                    open.extend((!possible.is_subset(&members)).then_some(class));
                    gap |= possible - &members;
                }
            }
            found.insert(class, members);
        }
        if !open.is_empty() {
            for (individual, class) in
                self.with_facts(cx, |reasoner| reasoner.types(&open, &individuals(cx, &gap), cx.budget))?
            {
                found.entry(class).or_default().insert(individual.term().0);
            }
        }
        known.extend(found.into_iter().map(|(class, members)| (class, Arc::new(members))));
        Ok(classes.iter().map(|class| known.get(class).cloned().unwrap_or_default()).collect())
    }

    /// The classes that have members, with those. `owl:Thing` is not among them.
    pub(crate) fn populated_classes(&self, cx: Context<'_>, entailment: Entailment) -> Decided<&[(TermId, Members)]> {
        let collect = || {
            let classes = self.names(EntityKind::Classes);
            let members = self.members(cx, entailment, &classes)?;
            Ok(classes.into_iter().zip(members).filter(|(_, members)| !members.is_empty()).collect())
        };
        Ok(self.individuals.populated[entailment as usize].get(cx.budget, collect)?)
    }

    /// A closure that has all entailed equalities.
    pub(crate) fn equalities(&self, cx: Context<'_>, entailment: Entailment) -> Decided<&Closure> {
        let lower = self.closure(cx, entailment)?;
        if entailment != Entailment::Dl {
            return Ok(lower);
        }
        self.individuals.equated.get(cx.budget, || {
            let (mut closure, open) = (lower.clone(), self.possibly_equal(cx, lower, &self.theory.individuals)?);
            if !open.is_empty() {
                let mut facts = Batch::default();
                for (first, second) in
                    self.with_facts(cx, |reasoner| reasoner.same(&individuals(cx, &open), cx.budget))?
                {
                    facts.push(Fact::Equal(first.term().0, second.term().0));
                }
                closure.extend(cx.input, facts, cx.budget)?;
            }
            Ok(closure)
        })
    }

    /// Those of the individuals that the upper bound, but not `known`, makes equal to another of them.
    pub(crate) fn possibly_equal(
        &self,
        cx: Context<'_>,
        known: &Closure,
        among: &RoaringBitmap,
    ) -> Decided<RoaringBitmap> {
        if among.len() < 2 || !self.theory.can_equate() {
            return Ok(RoaringBitmap::new());
        }
        let Some(upper) = self.upper(cx)? else { return Ok(among.clone()) };
        let mut groups = HashMap::<_, Vec<_>>::default();
        (upper.database.merged() & among)
            .iter()
            .for_each(|id| groups.entry(upper.database.representative(id)).or_default().push(id));
        let is_open = |group: &Vec<_>| group.iter().any(|&id| !known.database.contains(Fact::Equal(group[0], id)));
        Ok(groups.into_values().filter(is_open).flatten().collect())
    }

    /// A closure that has all entailed values of the property, or if None of all properties.
    pub(crate) fn values(
        &self,
        cx: Context<'_>,
        entailment: Entailment,
        property: Option<TermId>,
    ) -> Decided<&Closure> {
        let equated = self.equalities(cx, entailment)?;
        if entailment != Entailment::Dl {
            return Ok(equated);
        }
        let open = self.individuals.open_properties.get(cx.budget, || self.open_properties(cx, equated))?;
        if open.is_empty() || property.is_some_and(|property| !open.contains(&property)) {
            return Ok(equated);
        }
        self.individuals.related.get(cx.budget, || {
            let (mut closure, mut facts) = (equated.clone(), Batch::default());
            let all = individuals(cx, &self.theory.individuals);
            let among = |properties: &[TermId]| {
                properties.iter().copied().filter(|property| open.contains(property)).collect::<Vec<_>>()
            };
            let (links, mut values) = self.with_facts(cx, |reasoner| {
                let links = reasoner.links(&among(&self.theory.object_properties), &all, cx.budget)?;
                Ok((links, reasoner.values(&among(&self.theory.data_properties), &all, cx.budget)?))
            })?;
            let forced = ForcedValues::new(cx, self);
            for property in among(&self.theory.data_properties) {
                for literal in forced.candidates(property)? {
                    let holders = self.holders(cx, property, literal.clone())?;
                    values.extend(holders.into_iter().map(|holder| (holder, property, literal.clone())));
                }
            }
            let links = links.into_iter().map(|(subject, property, object)| (subject.term(), property, object.term()));
            let values = values
                .into_iter()
                .filter(|(subject, property, value)| is_new_value(cx, equated, subject.term(), *property, value));
            for (subject, property, object) in
                links.chain(values.map(|(subject, property, value)| (subject.term(), property, value.term)))
            {
                equated.link(property, subject, object).into_iter().for_each(|fact| facts.push(fact));
            }
            closure.extend(cx.input, facts, cx.budget).map(|()| closure)
        })
    }

    /// The individuals that the calculus finds to have the value, among those that may have one the rules do not know.
    pub(crate) fn holders(&self, cx: Context<'_>, property: TermId, literal: Literal) -> Decided<Vec<Individual>> {
        if !self.theory.data_properties.contains(&property) {
            return Ok(Vec::new());
        }
        let candidates = match self.upper(cx)? {
            Some(upper) => self.gap(cx, upper)?.subjects(&self.theory, property),
            None => self.theory.individuals.clone(),
        };
        if candidates.is_empty() {
            return Ok(Vec::new());
        }
        self.with_facts(cx, |reasoner| {
            reasoner.instances(&Class::DataHasValue(property, literal), &individuals(cx, &candidates), cx.budget)
        })
    }

    fn open_properties(&self, cx: Context<'_>, known: &Closure) -> Decided<Vec<TermId>> {
        let theory = &self.theory;
        if theory.individuals.is_empty() {
            return Ok(Vec::new());
        }
        Ok(match self.upper(cx)? {
            Some(upper) => self.gap(cx, upper)?.open_properties(cx.input, theory, known, upper),
            None => [&theory.object_properties[..], &theory.data_properties[..]].concat(),
        })
    }
}

pub(super) fn populated<'a>(theory: &Theory, closure: &'a Closure) -> impl Iterator<Item = Concept> + use<'a> {
    (0..theory.clauses.concept_count() as u32).map(Concept).filter(|&concept| closure.has_members(concept))
}

fn individuals(cx: Context<'_>, ids: &RoaringBitmap) -> Vec<Individual> {
    ids.iter().map(|id| Individual::of(cx.input.terms(), TermId(id))).collect()
}

/// Whether the subject lacks the value in any spelling. A literal from an earlier question is no term of the input.
fn is_new_value(cx: Context<'_>, closure: &Closure, subject: TermId, property: TermId, literal: &Literal) -> bool {
    let terms = cx.input.terms();
    let mut known = closure
        .relation(property)
        .into_iter()
        .flat_map(|relation| closure.database.neighbours(relation, subject.0, false));
    literal.term.0 < terms.count()
        && !known
            .any(|id| cx.input.ontology.literal(terms, TermId(id)).is_some_and(|other| other.value == literal.value))
}
