//! Missing types and values, and extra ones: what open-world reasoning would assume, and the data does not say.
//!
//! Axioms are read as integrity constraints, after Tao, Sirin, Bao and McGuinness, "Integrity Constraints in OWL", AAAI 2010.

mod extra;
mod known;
mod missing;
mod requirements;

use crate::certainty::Question;
use crate::layer::{Context, Layer};
use crate::{Decided, Entailment};
use foldhash::HashSet;
use known::{Known, MOST_TUPLES};
use rdfsfa_budget::Undecided;
use rdfsfa_findings::Finding;
use rdfsfa_graph::TermId;
use requirements::{Requirement, Subjects};

/// An individual that fails a requirement, and the neighbour because of which it has to meet it.
struct Breach<'a> {
    requirement: &'a Requirement,
    individual: TermId,
    neighbour: Option<TermId>,
    /// Its values, if they are too many.
    values: Vec<TermId>,
}

/// A requirement is checked only if nothing that was left out bears on it.
pub(super) fn find(
    cx: Context<'_>,
    layer: &Layer,
    require_exact: impl Fn(Question) -> Decided<()>,
    found: &mut Vec<Finding>,
) -> Decided<()> {
    let (theory, mut requirements) = requirements::split(cx, &layer.theory);
    let mut certainty = Ok(());
    requirements.retain(|requirement| {
        let own = require_exact(Question::members(&cx.input.strata, &requirement.all_names()));
        certainty = certainty.clone().and(own.clone());
        own.is_ok()
    });
    let stated = Layer::new(theory);
    let closure = stated.closure(cx, Entailment::Rl)?;
    let known =
        |is_lenient| Known { input: cx.input, theory: &stated.theory, closure, is_lenient, has_guessed: false.into() };
    let (lenient, mut all, mut unchecked) = (known(true), Vec::new(), None);
    for requirement in &requirements {
        cx.budget.check()?;
        let certain = breaches(&lenient, requirement);
        if lenient.has_guessed.take() && unchecked.is_none() {
            let failing: HashSet<_> = certain.iter().map(|breach| breach.individual).collect();
            unchecked =
                breaches(&known(false), requirement).into_iter().find(|breach| !failing.contains(&breach.individual));
        }
        all.extend(certain);
    }
    let mut seen = HashSet::default();
    all.retain(|breach| seen.insert((closure.database.representative(breach.individual.0), &breach.requirement.class)));
    let (lacking, surplus): (Vec<_>, Vec<_>) = all.into_iter().partition(|breach| breach.values.is_empty());
    let extra = extra::findings(&lenient, &layer.theory, &surplus, found);
    found.extend(missing::findings(cx, &layer.theory, &lacking).into_iter().chain(extra));
    unchecked.map_or(certainty, |Breach { individual, requirement, .. }| {
        let (name, axiom) = (cx.input.graph.show(individual), cx.input.ontology.show(&cx.input.graph, requirement.axiom));
        Err(Undecided::Limit(format!(
            "{name} has a value of an unknown datatype or more than {MOST_TUPLES} combinations of values, and so was not checked against {axiom}"
        )))
    })
}

fn breaches<'a>(known: &Known<'_>, requirement: &'a Requirement) -> Vec<Breach<'a>> {
    let surplus = extra::surplus(known, &requirement.class);
    let failing = match &surplus {
        Some(surplus) => surplus.keys().copied().collect(),
        None => &known.theory.individuals - known.members(&requirement.class, true),
    };
    let subjects: Box<dyn Iterator<Item = (u32, Option<u32>)>> = match &requirement.subjects {
        _ if failing.is_empty() => return Vec::new(),
        Subjects::Members(class) => Box::new(known.members(class, false).into_iter().map(|id| (id, None))),
        Subjects::Having(role) => Box::new(known.pairs(*role).map(|(id, value)| (id, Some(value)))),
        Subjects::Values(class, role) => {
            let members = known.members(class, false);
            let links = known.pairs(*role).filter(move |pair| members.contains(pair.0));
            Box::new(links.map(|(id, value)| (value, Some(id))))
        }
    };
    let breach = |(id, neighbour): (u32, Option<u32>)| Breach {
        requirement,
        individual: TermId(id),
        neighbour: neighbour.map(TermId),
        values: surplus.as_ref().map(|surplus| surplus[&id].clone()).unwrap_or_default(),
    };
    let mut seen = HashSet::default();
    subjects.filter(|&(id, _)| failing.contains(id) && seen.insert(id)).map(breach).collect()
}
