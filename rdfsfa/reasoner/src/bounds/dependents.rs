//! The triples of the lower bound that rest on some statements.

use super::Closure;
use super::closure::evaluate;
use super::edb::{class_of, of_annotation, of_fact};
use super::translation::unary;
use crate::Decided;
use crate::layer::Context;
use crate::theory::Theory;
use foldhash::HashMap;
use rdfsfa_clauses::Concept;
use rdfsfa_datalog::Fact;
use rdfsfa_graph::vocab::{owl, rdf};
use rdfsfa_graph::{TermId, Triple, TripleId};
use rdfsfa_owl::built_in::is_built_in;

/// The statements that proofs may start from.
pub(crate) trait Certain {
    fn has(&self, triple: Triple) -> bool;

    /// If this is false, there may be a fact about it all the same.
    fn has_fact_about(&self, individual: TermId) -> bool;
}

impl Closure {
    /// False for all but the members of a class and the values of a property.
    pub(crate) fn has_triple(&self, theory: &Theory, Triple { subject, predicate, object }: Triple) -> bool {
        let fact = match predicate {
            rdf::TYPE if is_built_in(object) => None,
            rdf::TYPE => theory.clauses.find_concept(object).map(|concept| Fact::Unary(unary(concept), subject.0)),
            _ => self.relation(predicate).map(|relation| Fact::Binary(relation, subject.0, object.0)),
        };
        fact.is_some_and(|fact| self.database.contains(fact))
    }

    /// Of the triples that it [has](Self::has_triple), at least those that rest on the `doubted` statements and do not
    /// follow from the axioms and the `certain` ones.
    pub(crate) fn dependents(
        &self,
        Context { input, budget }: Context<'_>,
        theory: &Theory,
        doubted: impl Iterator<Item = TripleId>,
        certain: &impl Certain,
    ) -> Decided<Vec<Triple>> {
        let (rules, thing, mut facts) = (&*self.rules, unary(Concept::THING), Vec::new());
        for id in doubted {
            if theory.facts.contains(id.0) {
                let fact = input.ontology.fact(&input.graph, id);
                facts.extend(of_fact(rules, theory, fact));
                for end in [fact.subject, fact.object] {
                    facts.extend([thing, rules.named].map(|predicate| Fact::Unary(predicate, end.0)));
                }
            } else if theory.annotations.contains(id.0) {
                facts.push(of_annotation(rules, input.ontology.vocabulary().plain(input.graph.triple(id))));
            }
        }
        let both = rules.properties.iter().flat_map(|(&property, own)| [(own.steps, property), (own.whole, property)]);
        let properties: HashMap<_, _> = both.collect();
        let triple = |fact| match fact {
            Fact::Unary(predicate, id) => Some(Triple::new(TermId(id), rdf::TYPE, class_of(theory, predicate)?)),
            Fact::Binary(relation, a, b) => Some(Triple::new(TermId(a), *properties.get(&relation)?, TermId(b))),
            Fact::Equal(a, b) => Some(Triple::new(TermId(a), owl::SAME_AS, TermId(b))),
        };
        let is_certain = |fact| match fact {
            Fact::Unary(predicate, id) if predicate == thing || predicate == rules.named => {
                certain.has_fact_about(TermId(id))
            }
            _ => self.by_axioms.contains(&fact) || triple(fact).is_none_or(|triple| certain.has(triple)),
        };
        let found =
            evaluate(input, rules, budget, |evaluation| evaluation.dependents(&self.database, &facts, &is_certain))?;
        Ok(found.into_iter().filter_map(triple).collect())
    }
}
