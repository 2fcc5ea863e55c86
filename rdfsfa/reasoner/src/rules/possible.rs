//! The atoms of SWRL rules that may hold in some model: what relevant grounding matches their bodies against.

use super::grounding::is_positive;
use super::instances::layer_of;
use super::source::Entailed;
use crate::layer::{Context, ForcedValues, Layer};
use crate::links::Linked;
use crate::{Decided, Entailment};
use oxrdf::Term;
use rdfsfa_budget::Undecided;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Terms, Triple};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Class, Use};
use rdfsfa_rules::{Rule, Source};

/// For one pattern, beside those that an upper bound has.
const MOST_GUESSED_ATOMS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// What the upper bounds allow, where there are any.
    UpperBounds,
    /// Every atom about the input's individuals and literals.
    Everything,
}

/// For the patterns of SWRL, each of which names its class or property.
pub(super) struct Possible<'a> {
    pub(super) entailed: &'a Entailed<'a>,
    pub(super) scope: Scope,
}

/// A pattern in one layer.
struct Matcher<'a> {
    cx: Context<'a>,
    number: u32,
    layer: &'a Layer,
    linked: &'a Linked,
    terms: &'a Terms,
    subject: Option<TermId>,
    predicate: TermId,
    object: Option<TermId>,
}

/// Whether one model of the layer has only the facts that all have.
fn has_least_model(layer: &Layer) -> bool {
    layer.theory.is_horn() && !layer.has_unknown_values()
}

impl Possible<'_> {
    fn linked(&self) -> Decided<&Linked> {
        self.entailed.knowledge.linked(self.entailed.budget)
    }

    fn is_unbounded(&self) -> Decided<bool> {
        Ok(self.scope == Scope::Everything || self.linked()?.exceeds_upper_bounds())
    }

    /// False if the bodies of these rules hold in a model only where they hold in all.
    pub(super) fn may_exceed_entailed(&self, rules: &[Rule]) -> Decided<bool> {
        let terms = &self.entailed.knowledge.graph().terms;
        let is_negative = |term: &Term| {
            terms.find(term).is_some_and(|id| {
                let class = self.entailed.expression([None, Some(rdf::TYPE), Some(id)]);
                id == owl::DIFFERENT_FROM || class.is_some_and(|class| !is_positive(&class, false))
            })
        };
        Ok(self.is_unbounded()?
            || !self.linked()?.case.layers.values().all(|layer| has_least_model(layer))
            || rules.iter().flat_map(Rule::constants_in_bodies).any(is_negative))
    }
}

impl Source for Possible<'_> {
    fn matching(&self, pattern: [Option<TermId>; 3], terms: &Terms) -> Decided<Vec<Triple>> {
        let [subject, Some(predicate), object] = pattern else { return self.entailed.matching(pattern, terms) };
        let (cx, linked) = (self.entailed.knowledge.context(self.entailed.budget), self.linked()?);
        let (expression, is_unbounded) = (self.entailed.expression(pattern), self.is_unbounded()?);
        // Each entailed inequality is among the guessed ones, and takes a test to find.
        let mut found =
            if predicate == owl::DIFFERENT_FROM { Vec::new() } else { self.entailed.matching(pattern, terms)? };
        for (&number, layer) in &linked.case.layers {
            let matcher = Matcher { cx, number, layer, linked, terms, subject, predicate, object };
            let is_settled = !is_unbounded && has_least_model(layer);
            let pairs = match &expression {
                Some(class) if is_settled && is_positive(class, false) => continue,
                Some(class) => matcher.members(class, is_unbounded),
                None if predicate == owl::DIFFERENT_FROM => matcher.all()?,
                None if is_settled => continue,
                None if is_unbounded || layer.upper(cx)?.is_none() => [matcher.all()?, matcher.bounded()?].concat(),
                None => matcher.bounded()?,
            };
            found.extend(pairs.into_iter().map(|(subject, object)| Triple { subject, predicate, object }));
        }
        Ok(found)
    }

    fn implied(&self, triple: Triple, terms: &Terms) -> Vec<Triple> {
        self.entailed.implied(triple, terms)
    }
}

type Pairs = Vec<(TermId, TermId)>;

fn product(subjects: &[TermId], objects: &[TermId], pairs: &mut Pairs) -> Decided<()> {
    if subjects.len().saturating_mul(objects.len()).saturating_add(pairs.len()) > MOST_GUESSED_ATOMS {
        return Err(Undecided::Limit(format!(
            "one of their conditions may hold in more than {MOST_GUESSED_ATOMS} ways"
        )));
    }
    pairs.extend(subjects.iter().flat_map(|&subject| objects.iter().map(move |&object| (subject, object))));
    Ok(())
}

impl Matcher<'_> {
    fn individuals(&self, end: Option<TermId>) -> Vec<TermId> {
        self.candidates(end, &Class::Thing)
    }

    /// The resources of the layer that can stand at one end of the pattern, and may be in the class.
    fn candidates(&self, end: Option<TermId>, class: &Class) -> Vec<TermId> {
        match end {
            Some(name) if self.terms.is_literal(name) || layer_of(self.cx.input, name) != self.number => Vec::new(),
            Some(name) => vec![name],
            None => {
                let unshared = self.linked.case.unshared_candidates(self.cx, self.number, class);
                self.layer.theory.individuals.iter().map(TermId).chain(unshared).collect()
            }
        }
    }

    fn members(&self, class: &Class, is_unbounded: bool) -> Pairs {
        let mut number = None;
        class.for_each_name(|name, used_as| number = number.or_else(|| self.cx.input.strata.layer(name, used_as)));
        if number.is_some_and(|number| number != self.number) {
            return Vec::new();
        }
        let members = self.candidates(self.subject, if is_unbounded { &Class::Thing } else { class });
        members.into_iter().filter_map(|member| Some((member, self.object?))).collect()
    }

    fn all(&self) -> Decided<Pairs> {
        let (input, mut pairs) = (self.cx.input, Vec::new());
        let is_here =
            |name, used_as| !is_built_in(name) && input.strata.layer(name, used_as).unwrap_or(1) == self.number;
        let objects = match self.predicate {
            rdf::TYPE => Vec::from_iter(self.object.filter(|&class| is_here(class, Use::Class))),
            owl::SAME_AS | owl::DIFFERENT_FROM => self.individuals(self.object),
            property if !is_built_in(property) && !is_here(property, Use::Property) => Vec::new(),
            property if is_built_in(property) && !self.layer.theory.object_properties.contains(&property) => Vec::new(),
            property => {
                let kind = input.ontology.kinds().property(input.terms(), property);
                let mut objects = if kind.takes_objects() { self.individuals(self.object) } else { Vec::new() };
                match self.object {
                    _ if !kind.takes_data() => {}
                    Some(object) => objects.extend(self.terms.is_literal(object).then_some(object)),
                    None => {
                        objects.extend(ForcedValues::new(self.cx, self.layer).literals().iter().map(|own| own.term))
                    }
                }
                objects
            }
        };
        product(&self.individuals(self.subject), &objects, &mut pairs)?;
        pairs.retain(|(subject, object)| self.predicate != owl::DIFFERENT_FROM || subject != object);
        Ok(pairs)
    }

    /// What the upper bound has, with each literal that one of its unknown values may turn out to be.
    fn bounded(&self) -> Decided<Pairs> {
        let (cx, theory) = (self.cx, &self.layer.theory);
        let Some(upper) = self.layer.upper(cx)? else { return Ok(Vec::new()) };
        let (database, closure) = (&upper.database, self.layer.closure(cx, Entailment::Dl)?);
        let ids: Vec<_> = match (self.predicate, self.object) {
            (rdf::TYPE, Some(class)) => {
                let members = theory.clauses.find_concept(class).map(|concept| upper.members(theory, concept));
                members.into_iter().flatten().map(|id| (id, class.0)).collect()
            }
            (owl::SAME_AS, _) => {
                database.merged().iter().flat_map(|a| database.equals(a).map(move |b| (a, b))).collect()
            }
            (property, _) => closure.relation(property).iter().flat_map(|&relation| database.pairs(relation)).collect(),
        };
        let is_term = |id: u32| id < cx.input.terms().count();
        let fits =
            |&(id, _): &(u32, u32)| theory.individuals.contains(id) && self.subject.is_none_or(|own| own.0 == id);
        let (mut pairs, unknown): (Pairs, Pairs) = ids
            .into_iter()
            .filter(fits)
            .map(|(a, b)| (TermId(a), TermId(b)))
            .partition(|(_, object)| is_term(object.0));
        let value = |term| cx.input.ontology.literal(self.terms, term).map(|literal| literal.value);
        let wanted = self.object.and_then(value);
        let is_wanted = |&term: &TermId| {
            self.object.is_none_or(|object| object == term) || (wanted.is_some() && wanted == value(term))
        };
        if !unknown.is_empty() && theory.data_properties.contains(&self.predicate) {
            let mut subjects: Vec<_> = unknown.into_iter().map(|(subject, _)| subject).collect();
            subjects.sort_unstable();
            subjects.dedup();
            let (forced, mut guessed) = (ForcedValues::new(cx, self.layer), Vec::new());
            let literals = if forced.is_computed(self.predicate) {
                forced.literals().to_vec()
            } else {
                forced.candidates(self.predicate)?
            };
            let objects: Vec<_> = literals.iter().map(|literal| literal.term).filter(is_wanted).collect();
            product(&subjects, &objects, &mut guessed)?;
            // A bound on their number can make it one of the subject's other values.
            for relation in forced.related(self.predicate).into_iter().filter_map(|property| closure.relation(property))
            {
                for &subject in &subjects {
                    let others = database.neighbours(relation, subject.0, false).filter(|&id| is_term(id));
                    guessed.extend(others.map(|id| (subject, TermId(id))));
                }
            }
            pairs.append(&mut guessed);
        }
        pairs.retain(|(_, object)| is_wanted(object));
        Ok(pairs)
    }
}
