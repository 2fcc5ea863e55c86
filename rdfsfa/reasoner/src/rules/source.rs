//! What rules see: the entailments of a snapshot, or all that its upper bounds allow.

use crate::{Decided, Entailment, Knowledge, Pattern};
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Terms, Triple};
use rdfsfa_owl::{Axiom, Class, Role};
use rdfsfa_rules::Source;

/// What one axiom makes of a member of a class, or of a value of a property.
#[derive(Clone, Copy)]
enum Consequence {
    SubjectIs(TermId),
    ObjectIs(TermId),
    Link(Role),
}

pub(super) struct Entailed<'a> {
    pub(super) knowledge: &'a Knowledge,
    budget: &'a Budget,
    /// By name, and whether that is a class.
    told: HashMap<(TermId, bool), Vec<Consequence>>,
}

impl<'a> Entailed<'a> {
    pub(super) fn new(knowledge: &'a Knowledge, budget: &'a Budget) -> Self {
        use Consequence::{Link, ObjectIs, SubjectIs};
        let mut told = HashMap::<_, Vec<_>>::default();
        let link = |below: Role, above: Role| {
            ((below.property, false), Link(if below.is_inverse { above.inverse() } else { above }))
        };
        let end = |role: Role, class| {
            ((role.property, false), if role.is_inverse { ObjectIs(class) } else { SubjectIs(class) })
        };
        for statement in knowledge.ontology().statements.iter() {
            let consequences = match statement.axiom {
                Axiom::SubClassOf(Class::Named(a), Class::Named(b)) => vec![((a, true), SubjectIs(b))],
                Axiom::EquivalentClasses(Class::Named(a), Class::Named(b)) => {
                    vec![((a, true), SubjectIs(b)), ((b, true), SubjectIs(a))]
                }
                Axiom::SubObjectPropertyOf(a, b) => vec![link(a, b)],
                Axiom::EquivalentObjectProperties(a, b) => vec![link(a, b), link(b, a)],
                Axiom::SubDataPropertyOf(a, b) => vec![link(Role::named(a), Role::named(b))],
                Axiom::ObjectPropertyDomain(role, Class::Named(class)) => vec![end(role, class)],
                Axiom::ObjectPropertyRange(role, Class::Named(class)) => vec![end(role.inverse(), class)],
                _ => continue,
            };
            consequences.into_iter().for_each(|(key, consequence)| told.entry(key).or_default().push(consequence));
        }
        Self { knowledge, budget, told }
    }

    /// The class expression that the pattern asks for members of, if it does.
    pub(super) fn expression(&self, [_, predicate, object]: [Option<TermId>; 3]) -> Option<Class> {
        let graph = self.knowledge.graph();
        let node = object.filter(|&node| {
            predicate == Some(rdf::TYPE) && node.0 < graph.terms.count() && graph.terms.is_blank(node)
        })?;
        self.knowledge.ontology().class(graph, node).ok().filter(|class| class.name().is_none())
    }
}

fn members(pattern: [Option<TermId>; 3], members: impl IntoIterator<Item = TermId>) -> Vec<Triple> {
    let fitting = members.into_iter().filter(|&member| pattern[0].is_none_or(|subject| subject == member));
    fitting.filter_map(|member| Some(Triple::new(member, rdf::TYPE, pattern[2]?))).collect()
}

impl Source for Entailed<'_> {
    fn matching(&self, pattern: [Option<TermId>; 3], terms: &Terms) -> Decided<Vec<Triple>> {
        let [subject, predicate, object] = pattern;
        Ok(match self.expression(pattern) {
            Some(class) => members(pattern, self.knowledge.dl(self.budget)?.instances(&class)?),
            None => self
                .knowledge
                .view(Entailment::Dl, self.budget)?
                .matching(Pattern { subject, predicate, object }, terms)?
                .collect(),
        })
    }

    fn implied(&self, Triple { subject, predicate, object }: Triple, terms: &Terms) -> Vec<Triple> {
        let key = if predicate == rdf::TYPE { (object, true) } else { (predicate, false) };
        let triples = self.told.get(&key).into_iter().flatten().map(|&consequence| match consequence {
            Consequence::SubjectIs(class) => Triple::new(subject, rdf::TYPE, class),
            Consequence::ObjectIs(class) => Triple::new(object, rdf::TYPE, class),
            Consequence::Link(role) if role.is_inverse => Triple::new(object, role.property, subject),
            Consequence::Link(role) => Triple::new(subject, role.property, object),
        });
        triples.filter(|triple| !terms.is_literal(triple.subject)).collect()
    }
}

/// For the patterns of SWRL, each of which names its class or property. Inequality has to be entailed.
pub(super) struct Possible<'a>(pub(super) &'a Entailed<'a>);

impl Source for Possible<'_> {
    fn matching(&self, pattern: [Option<TermId>; 3], terms: &Terms) -> Decided<Vec<Triple>> {
        let (Entailed { knowledge, budget, .. }, [subject, predicate, object]) = (self.0, pattern);
        let (cx, mut found) = (knowledge.context(budget), self.0.matching(pattern, terms)?);
        let Some(predicate) = predicate.filter(|&predicate| predicate != owl::DIFFERENT_FROM) else { return Ok(found) };
        for layer in knowledge.layers(Entailment::Dl, budget)?.values().filter(|layer| !layer.theory.is_horn()) {
            let individuals = &layer.theory.individuals;
            let Some(upper) = layer.upper(cx)? else {
                if individuals.is_empty() {
                    continue;
                }
                return Err(Undecided::Limit("it is not known which of their conditions may hold".to_owned()));
            };
            let pairs: Vec<_> = match (predicate, object) {
                (rdf::TYPE, _) if self.0.expression(pattern).is_some() => {
                    found.extend(members(pattern, individuals.iter().map(TermId)));
                    continue;
                }
                (rdf::TYPE, Some(class)) => {
                    let concept = layer.theory.clauses.find_concept(class);
                    concept
                        .iter()
                        .flat_map(|&concept| upper.members(&layer.theory, concept))
                        .map(|id| (id, class.0))
                        .collect()
                }
                (owl::SAME_AS, _) => {
                    upper.database.merged().iter().flat_map(|a| upper.database.equals(a).map(move |b| (a, b))).collect()
                }
                _ => layer
                    .closure(cx, Entailment::Dl)?
                    .relation(predicate)
                    .iter()
                    .flat_map(|&relation| upper.database.pairs(relation))
                    .collect(),
            };
            let fits = |wanted: Option<TermId>, id| {
                id < knowledge.graph().terms.count() && wanted.is_none_or(|wanted| wanted.0 == id)
            };
            let pairs =
                pairs.into_iter().filter(|&(a, b)| individuals.contains(a) && fits(subject, a) && fits(object, b));
            found.extend(pairs.map(|(a, b)| Triple::new(TermId(a), predicate, TermId(b))));
        }
        Ok(found)
    }

    fn implied(&self, triple: Triple, terms: &Terms) -> Vec<Triple> {
        self.0.implied(triple, terms)
    }
}
