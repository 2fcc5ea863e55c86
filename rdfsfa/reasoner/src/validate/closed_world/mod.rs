//! Missing types and values: what open-world reasoning would assume, and the data does not say.

mod known;

use crate::layer::{Context, Layer};
use crate::theory::Theory;
use crate::{Decided, Entailment};
use foldhash::{HashMap, HashSet};
use known::{Known, MOST_TUPLES};
use rdfsfa_budget::Undecided;
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::{Axiom, Class, FactKind, Role, Writer};

/// Who must be in the class.
#[derive(Clone)]
enum Subjects {
    Members(Class),
    /// Those with a value of the property.
    Having(Role),
    /// The values that members of the class have.
    Values(Class, Role),
}

struct Requirement {
    subjects: Subjects,
    class: Class,
    axiom: TripleId,
}

/// An individual that fails a requirement, and the neighbour because of which it has to meet it.
struct Breach<'a> {
    requirement: &'a Requirement,
    individual: TermId,
    neighbour: Option<TermId>,
}

pub(super) fn find(cx: Context<'_>, layer: &Layer, found: &mut Vec<Finding>) -> Decided<()> {
    let (theory, requirements) = split(cx, &layer.theory);
    let stated = Layer::new(theory);
    let known = Known {
        input: cx.input,
        theory: &stated.theory,
        closure: stated.closure(cx, Entailment::Rl)?,
        unchecked: None.into(),
    };
    let (mut breaches, mut seen) = (Vec::new(), HashSet::default());
    for requirement in &requirements {
        cx.budget.check()?;
        let meeting = known.members(&requirement.class, true);
        let subjects: Box<dyn Iterator<Item = (u32, Option<u32>)>> = match &requirement.subjects {
            Subjects::Members(class) => Box::new(known.members(class, false).into_iter().map(|id| (id, None))),
            Subjects::Having(role) => Box::new(known.pairs(*role).map(|(id, value)| (id, Some(value)))),
            Subjects::Values(class, role) => {
                let members = known.members(class, false);
                Box::new(
                    known
                        .pairs(*role)
                        .filter(move |pair| members.contains(pair.0))
                        .map(|(id, value)| (value, Some(id))),
                )
            }
        };
        for (id, neighbour) in
            subjects.filter(|&(id, _)| !meeting.contains(id) && stated.theory.individuals.contains(id))
        {
            if seen.insert((known.closure.database.representative(id), &requirement.class)) {
                breaches.push(Breach { requirement, individual: TermId(id), neighbour: neighbour.map(TermId) });
            }
        }
    }
    found.extend(findings(cx, &layer.theory, &breaches));
    known.unchecked.get().map_or(Ok(()), |object| {
        let name = cx.input.graph.show(object);
        Err(Undecided::Limit(format!("only the first {MOST_TUPLES} combinations of the values of {name} were checked")))
    })
}

/// The axioms that go on inferring, and the requirements that the others become.
fn split(cx: Context<'_>, theory: &Theory) -> (Theory, Vec<Requirement>) {
    let (mut requirements, mut kept, mut left_out) = (Vec::new(), Vec::new(), HashSet::default());
    for (position, statement) in theory.premises.iter().map(|premise| premise.statement(cx.input)).enumerate() {
        let members = |sub: &Class, sup: &Class| (Subjects::Members(sub.clone()), sup.clone());
        let claims = match &statement.axiom {
            Axiom::SubClassOf(sub, sup) => vec![members(sub, sup)],
            Axiom::EquivalentClasses(first, second) => vec![members(first, second), members(second, first)],
            Axiom::ClassAssertion(class, individual) => vec![members(&Class::OneOf(vec![*individual]), class)],
            Axiom::DisjointUnion(whole, parts) => {
                let union = Class::UnionOf(parts.clone());
                vec![members(whole, &union), members(&union, whole)]
            }
            Axiom::ObjectPropertyDomain(role, class) => vec![(Subjects::Having(*role), class.clone())],
            Axiom::ObjectPropertyRange(role, class) => vec![(Subjects::Having(role.inverse()), class.clone())],
            Axiom::DataPropertyDomain(property, class) => {
                vec![(Subjects::Having(Role::named(*property)), class.clone())]
            }
            _ => continue,
        };
        let Some(&axiom) = statement.triples.first() else { continue };
        left_out.insert(position);
        let mut pending = claims;
        while let Some((subjects, class)) = pending.pop() {
            match (subjects, class) {
                (subjects, Class::IntersectionOf(parts)) => {
                    pending.extend(parts.into_iter().rev().map(|part| (subjects.clone(), part)))
                }
                (Subjects::Members(sub), sup @ Class::Named(_)) => kept.push(Axiom::SubClassOf(sub, sup)),
                (Subjects::Members(sub), Class::AllValuesFrom(role, class)) => {
                    pending.push((Subjects::Values(sub, role), *class))
                }
                (subjects, class) => requirements.push(Requirement { subjects, class, axiom }),
            }
        }
    }
    let mut stated = theory.without(cx.input, |position| left_out.contains(&position));
    kept.into_iter().for_each(|axiom| stated.imply(cx.input, axiom));
    (stated, requirements)
}

fn findings(cx: Context<'_>, theory: &Theory, breaches: &[Breach<'_>]) -> Vec<Finding> {
    // The triple to show: the link to the neighbour, or else a type, or else any.
    let key = |breach: &Breach<'_>| (breach.individual, breach.neighbour);
    let mut shown: HashMap<_, Option<(bool, TripleId)>> =
        breaches.iter().flat_map(|breach| [(key(breach), None), ((breach.individual, None), None)]).collect();
    for fact in theory.facts(cx.input).take_while(|_| !breaches.is_empty()) {
        let (subject, object, this) = (fact.subject, fact.object, (fact.kind != FactKind::Type, fact.triple));
        for key in [(subject, Some(object)), (object, Some(subject)), (subject, None), (object, None)] {
            shown.entry(key).and_modify(|best| *best = Some(best.map_or(this, |best| best.min(this))));
        }
    }
    let graph = &cx.input.graph;
    let writer = Writer { graph, name: &|name| graph.show(name) };
    let finding = |breach: &Breach<'_>| {
        let (Requirement { class, axiom, .. }, name) = (breach.requirement, graph.show(breach.individual));
        let written = writer.class(class);
        let (code, message, fix) = if is_about_values(class) {
            (
                Code::MissingValue,
                format!("{name} lacks a required value: {written}"),
                "add the value, or a type that it lacks",
            )
        } else {
            (
                Code::MissingType,
                format!("{name} must be a member of {written}, and nothing says that it is"),
                "add the type, or correct the triple",
            )
        };
        let fact = shown[&key(breach)].or(shown[&(breach.individual, None)]).map(|(_, id)| id);
        Finding { cause: Some(*axiom), ..Finding::new(code, message, fix, fact.into_iter().chain([*axiom])) }
    };
    breaches.iter().map(finding).collect()
}

fn is_about_values(class: &Class) -> bool {
    match class {
        Class::Named(_) | Class::OneOf(_) | Class::AllValuesFrom(..) => false,
        Class::UnionOf(parts) | Class::IntersectionOf(parts) => parts.iter().any(is_about_values),
        _ => true,
    }
}
