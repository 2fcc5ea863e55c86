//! Entailment of a whole ontology, whose anonymous individuals stand for "something".
//!
//! Each tree of them is rolled up into one class expression.

use crate::visit::classes_in;
use crate::{Map, Set};
use rdfsfa_budget::Undecided;
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{MAX_NESTING, TermId};
use rdfsfa_owl::Individual::{Anonymous, Named};
use rdfsfa_owl::{Axiom, Class, Individual, Role};

/// What a conclusion says of one anonymous individual.
#[derive(Default)]
struct Unknown {
    classes: Vec<Class>,
    /// Its links to other anonymous individuals, or to itself.
    links: Vec<(Role, TermId)>,
    /// A named individual that links to it.
    entrance: Option<(Role, Individual)>,
}

#[derive(Default)]
struct Forest {
    unknowns: Map<TermId, Unknown>,
    rolled: Set<TermId>,
}

/// Axioms without anonymous individuals that say what these do, and why they say less if they do. As in OWL 2 DL, the links
/// among anonymous individuals must form no cycle, and no class expression may name one.
pub fn rolled_up(axioms: &[Axiom]) -> (Vec<Axiom>, Result<(), Undecided>) {
    let mut forest = Forest::default();
    let mut closed = Vec::new();
    let mut refusal = Ok(());
    for axiom in axioms {
        match forest.take(axiom) {
            Ok(true) => {}
            Ok(false) => closed.push(axiom.clone()),
            Err(undecided) => refusal = Err(undecided),
        }
    }
    let mut roots: Vec<_> = forest.unknowns.iter().map(|(&id, unknown)| (unknown.entrance.is_none(), id)).collect();
    roots.sort_unstable();
    for (_, root) in roots {
        if !forest.rolled.contains(&root) {
            match forest.claim(root) {
                Ok(axiom) => closed.push(axiom),
                Err(undecided) => refusal = Err(undecided),
            }
        }
    }
    (closed, refusal)
}

fn unsupported(what: &str) -> Undecided {
    Undecided::Unsupported(format!("the conclusion has {what}, which is outside OWL 2 DL"))
}

impl Forest {
    /// Notes the axiom, if it speaks of an anonymous individual.
    fn take(&mut self, axiom: &Axiom) -> Result<bool, Undecided> {
        let is_anonymous = |individual: &Individual| matches!(individual, Anonymous(_));
        if classes_in(axiom).any(|class| match class {
            Class::OneOf(individuals) => individuals.iter().any(is_anonymous),
            Class::HasValue(_, individual) => is_anonymous(individual),
            _ => false,
        }) {
            return Err(unsupported("an anonymous individual in a class expression"));
        }
        let not = |class| Class::ComplementOf(Box::new(class));
        let (id, class) = match *axiom {
            Axiom::ClassAssertion(ref class, Anonymous(id)) => (id, class.clone()),
            Axiom::DataPropertyAssertion(property, Anonymous(id), ref literal) => {
                (id, Class::DataHasValue(property, literal.clone()))
            }
            Axiom::ObjectPropertyAssertion(role, Anonymous(from), Anonymous(to)) if from == to => {
                (from, Class::HasSelf(role))
            }
            Axiom::ObjectPropertyAssertion(role, Anonymous(from), Anonymous(to)) => {
                for (from, link) in [(from, (role, to)), (to, (role.inverse(), from))] {
                    self.unknowns.entry(from).or_default().links.push(link);
                }
                return Ok(true);
            }
            Axiom::ObjectPropertyAssertion(role, from @ Named(_), Anonymous(id)) => {
                self.unknowns.entry(id).or_default().entrance = Some((role, from));
                (id, Class::HasValue(role.inverse(), from))
            }
            Axiom::ObjectPropertyAssertion(role, from @ Anonymous(_), to) => {
                return self.take(&Axiom::ObjectPropertyAssertion(role.inverse(), to, from));
            }
            Axiom::NegativeDataPropertyAssertion(property, Anonymous(id), ref literal) => {
                (id, not(Class::DataHasValue(property, literal.clone())))
            }
            Axiom::NegativeObjectPropertyAssertion(role, Anonymous(id), to @ Named(_)) => {
                (id, not(Class::HasValue(role, to)))
            }
            Axiom::NegativeObjectPropertyAssertion(role, from @ Named(_), Anonymous(id)) => {
                (id, not(Class::HasValue(role.inverse(), from)))
            }
            Axiom::SameIndividual(Anonymous(id), other @ Named(_))
            | Axiom::SameIndividual(other @ Named(_), Anonymous(id)) => (id, Class::OneOf(vec![other])),
            Axiom::SameIndividual(Anonymous(_), _) | Axiom::NegativeObjectPropertyAssertion(_, Anonymous(_), _) => {
                return Err(unsupported("an equality or a negative assertion between anonymous individuals"));
            }
            Axiom::DifferentIndividuals(ref individuals) => match individuals[..] {
                [Anonymous(id), other @ Named(_)] | [other @ Named(_), Anonymous(id)] => {
                    (id, not(Class::OneOf(vec![other])))
                }
                _ if individuals.iter().any(is_anonymous) => {
                    return Err(unsupported("anonymous individuals that differ"));
                }
                _ => return Ok(false),
            },
            _ => return Ok(false),
        };
        self.unknowns.entry(id).or_default().classes.push(class);
        Ok(true)
    }

    /// An axiom without anonymous individuals that says that the tree around `root` exists.
    fn claim(&mut self, root: TermId) -> Result<Axiom, Undecided> {
        let class = Box::new(self.roll_up(root, None, 0)?);
        Ok(match self.unknowns[&root].entrance {
            Some((role, individual)) => Axiom::ClassAssertion(Class::SomeValuesFrom(role, class), individual),
            None => {
                Axiom::SubClassOf(Class::Thing, Class::SomeValuesFrom(Role::named(owl::TOP_OBJECT_PROPERTY), class))
            }
        })
    }

    fn roll_up(&mut self, id: TermId, back: Option<(Role, TermId)>, depth: usize) -> Result<Class, Undecided> {
        if !self.rolled.insert(id) {
            return Err(unsupported("a cycle of anonymous individuals"));
        }
        if depth > MAX_NESTING / 2 {
            return Err(Undecided::Limit(format!(
                "the conclusion chains over {} anonymous individuals",
                MAX_NESTING / 2
            )));
        }
        let Unknown { classes, links, .. } = &self.unknowns[&id];
        let (mut classes, mut links) = (classes.clone(), links.clone());
        links.sort_unstable();
        links.dedup();
        for (role, next) in links.into_iter().filter(|&link| Some(link) != back) {
            let class = self.roll_up(next, Some((role.inverse(), id)), depth + 1)?;
            classes.push(Class::SomeValuesFrom(role, Box::new(class)));
        }
        Ok(Class::IntersectionOf(classes))
    }
}
