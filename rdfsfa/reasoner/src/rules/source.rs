//! What rules see: the entailments of a snapshot, as under the entailment regimes of SPARQL 1.1.

use crate::{Decided, Entailment, Knowledge, Pattern};
use foldhash::HashMap;
use rdfsfa_budget::Budget;
use rdfsfa_graph::vocab::rdf;
use rdfsfa_graph::{TermId, Terms, Triple};
use rdfsfa_owl::{Axiom, Class, Individual, Role};
use rdfsfa_rules::Source;
use std::sync::OnceLock;

/// What one axiom makes of a member of a class, or of a value of a property.
#[derive(Clone, Copy)]
enum Consequence {
    SubjectIs(TermId),
    ObjectIs(TermId),
    Link(Role),
}

pub(super) struct Entailed<'a> {
    pub(super) knowledge: &'a Knowledge,
    pub(super) budget: &'a Budget,
    /// By name, and whether that is a class.
    told: OnceLock<HashMap<(TermId, bool), Vec<Consequence>>>,
}

impl<'a> Entailed<'a> {
    pub(super) fn new(knowledge: &'a Knowledge, budget: &'a Budget) -> Self {
        Self { knowledge, budget, told: OnceLock::new() }
    }

    fn told(&self) -> HashMap<(TermId, bool), Vec<Consequence>> {
        use Consequence::{Link, ObjectIs, SubjectIs};
        let mut told = HashMap::<_, Vec<_>>::default();
        let link = |below: Role, above: Role| {
            ((below.property, false), Link(if below.is_inverse { above.inverse() } else { above }))
        };
        let end = |role: Role, class| {
            ((role.property, false), if role.is_inverse { ObjectIs(class) } else { SubjectIs(class) })
        };
        for statement in self.knowledge.ontology().statements.iter() {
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
        told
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

impl Source for Entailed<'_> {
    fn matching(&self, pattern: [Option<TermId>; 3], terms: &Terms) -> Decided<Vec<Triple>> {
        let [subject, predicate, object] = pattern;
        Ok(match self.expression(pattern) {
            Some(class) => {
                let dl = self.knowledge.dl(self.budget)?;
                let members = match subject {
                    Some(name) => {
                        let claim = Axiom::ClassAssertion(class, Individual::of(terms, name));
                        Vec::from_iter((!terms.is_literal(name) && dl.entails(&claim)?).then_some(name))
                    }
                    None => dl.instances(&class)?,
                };
                members.into_iter().filter_map(|member| Some(Triple::new(member, rdf::TYPE, object?))).collect()
            }
            None => self
                .knowledge
                .view(Entailment::Dl, self.budget)?
                .matching(Pattern { subject, predicate, object }, terms)?
                .collect(),
        })
    }

    fn implied(&self, Triple { subject, predicate, object }: Triple, terms: &Terms) -> Vec<Triple> {
        let key = if predicate == rdf::TYPE { (object, true) } else { (predicate, false) };
        let triples =
            self.told.get_or_init(|| self.told()).get(&key).into_iter().flatten().map(
                |&consequence| match consequence {
                    Consequence::SubjectIs(class) => Triple::new(subject, rdf::TYPE, class),
                    Consequence::ObjectIs(class) => Triple::new(object, rdf::TYPE, class),
                    Consequence::Link(role) if role.is_inverse => Triple::new(object, role.property, subject),
                    Consequence::Link(role) => Triple::new(subject, role.property, object),
                },
            );
        triples.filter(|triple| !terms.is_literal(triple.subject)).collect()
    }
}
