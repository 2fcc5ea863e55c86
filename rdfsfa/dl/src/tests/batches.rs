//! Reasoning in batches against one tableau with all assertions, on random ontologies, data and writes.

use super::generate::{Generator, Names, integer, within_dl};
use super::random::seeds;
use super::reasoner;
use crate::{BatchReasoner, Completion, Counting, LowerBound, Optimisations, Setting, Vocabulary, Wanted};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clauses, Concept};
use rdfsfa_datatypes::Datatypes;
use rdfsfa_graph::vocab::owl;
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::{Axiom, Class, Fact, FactKind, Individual, Literal, Role};
use roaring::RoaringBitmap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A case that the tableau alone does not finish in this many steps is passed over.
const STEPS: u64 = 20_000;

/// A lower bound of some types, the asserted ones among them.
struct Types<'a>(&'a Clauses, &'a [Fact]);

impl LowerBound for Types<'_> {
    fn has(&self, individual: TermId, concept: Concept) -> bool {
        self.members(concept).contains(individual.0)
    }

    fn members(&self, concept: Concept) -> RoaringBitmap {
        let is_member = |fact: &&Fact| fact.kind == FactKind::Type && self.0.class(concept) == Some(fact.name);
        self.1.iter().filter(is_member).map(|fact| fact.subject.0).collect()
    }

    fn links(&self, _: TermId, _: TermId, _: TermId) -> bool {
        false
    }

    fn representative(&self, individual: TermId) -> TermId {
        individual
    }

    fn individual(&self, term: TermId) -> Individual {
        Individual::Named(term)
    }

    fn literal(&self, term: TermId) -> Option<Literal> {
        Some(integer(term.0 - integer(0).term.0))
    }
}

fn fact(generator: &mut Generator) -> Fact {
    let (subject, other) = (generator.individual().term(), generator.individual().term());
    let Generator { rng, names, .. } = generator;
    let (kind, name, object) = match rng.u32(..30) {
        0 => (FactKind::Same, owl::SAME_AS, other),
        13 | 14 => (FactKind::Different, owl::DIFFERENT_FROM, other),
        1..=4 if !names.properties.is_empty() => {
            (FactKind::Value, names.properties[rng.usize(..2)], integer(rng.u32(..6)).term)
        }
        1..=12 => {
            let class = names.classes[rng.usize(..names.classes.len())];
            (FactKind::Type, class, class)
        }
        _ => (FactKind::Link, names.roles[rng.usize(..names.roles.len())], other),
    };
    Fact { kind, subject, name, object, triple: TripleId(0) }
}

fn axiom(fact: &Fact) -> Axiom {
    let (subject, object) = (Individual::Named(fact.subject), Individual::Named(fact.object));
    match fact.kind {
        FactKind::Type => Axiom::ClassAssertion(Class::Named(fact.name), subject),
        FactKind::Link => Axiom::ObjectPropertyAssertion(Role::named(fact.name), subject, object),
        FactKind::Value => Axiom::DataPropertyAssertion(fact.name, subject, integer(fact.object.0 - integer(0).term.0)),
        FactKind::Different => Axiom::DifferentIndividuals(vec![subject, object]),
        FactKind::Same => Axiom::SameIndividual(subject, object),
    }
}

/// The sets of individuals that the pairs make the same.
fn sets(pairs: impl IntoIterator<Item = (TermId, TermId)>) -> BTreeSet<BTreeSet<TermId>> {
    let mut sets = BTreeSet::<BTreeSet<_>>::new();
    for (first, second) in pairs {
        let joined: Vec<_> =
            sets.extract_if(.., |set| set.contains(&first) || set.contains(&second)).flatten().collect();
        sets.insert(joined.into_iter().chain([first, second]).collect());
    }
    sets
}

fn compare(
    generator: &mut Generator,
    all: &[Axiom],
    batches: &BatchReasoner,
    lower: &Types<'_>,
) -> Result<(), Undecided> {
    let (names, budget) = (generator.names.clone(), Budget::default().with_steps(STEPS));
    let (mut plain, setting) = (reasoner(all), Setting { lower, budget: &Budget::default().with_steps(100 * STEPS) });
    let types: BTreeSet<_> = plain
        .types(&names.classes, &names.individuals, &budget)?
        .into_iter()
        .map(|own| (own.0.term(), own.1))
        .collect();
    let same = sets(plain.same(&names.individuals, &budget)?.into_iter().map(|pair| (pair.0.term(), pair.1.term())));
    let mut links = BTreeSet::new();
    for &from in &names.individuals {
        for (&to, &role) in names.individuals.iter().flat_map(|to| names.roles.iter().map(move |role| (to, role))) {
            let holds = plain.entails(&Axiom::ObjectPropertyAssertion(Role::named(role), from, to), &budget)?;
            links.extend(holds.then_some((from.term(), role, to.term())));
        }
    }
    let roles: Vec<_> =
        names.roles.iter().map(|&property| Role { property, is_inverse: generator.rng.bool() }).collect();
    let ids: RoaringBitmap = names.individuals.iter().map(|individual| individual.term().0).collect();
    let found =
        batches.entailed(&ids, Wanted { classes: &names.classes, equalities: true, roles: &roles }, setting).unwrap();
    let known = lower.1.iter().filter(|fact| fact.kind == FactKind::Type).map(|fact| (fact.subject, fact.name));
    assert_eq!(found.types.into_iter().chain(known).collect::<BTreeSet<_>>(), types, "{all:?}");
    assert_eq!(sets(found.equalities), same, "{all:?}");
    assert_eq!(found.links.into_iter().collect::<BTreeSet<_>>(), links, "{all:?}");

    for (individual, property, literal) in plain.values(&names.properties, &names.individuals, &budget)? {
        let is_asserted = |fact: &Axiom| matches!(fact, Axiom::DataPropertyAssertion(_, own, value) if *own == individual && *value == literal);
        assert!(
            all.iter().any(is_asserted) || batches.with_open_values(property, &ids).contains(individual.term().0),
            "{all:?}"
        );
    }
    for round in 0..8 {
        let question = match axiom(&fact(generator)) {
            Axiom::ObjectPropertyAssertion(role, from, to) if round < 3 => {
                Axiom::NegativeObjectPropertyAssertion(role, from, to)
            }
            Axiom::DataPropertyAssertion(property, from, value) => {
                Axiom::NegativeDataPropertyAssertion(property, from, value)
            }
            _ => generator.question(all),
        };
        let expected = plain.entails(&question, &budget)?;
        let answer = batches.ask(&[], setting, |reasoner| reasoner.entails(&question, setting.budget)).unwrap();
        assert!(answer.is_none_or(|answer| answer == expected), "{question:?} from {all:?}");
    }
    let expected = plain.unsatisfiable_classes(&names.classes, &budget)?;
    let empty =
        batches.ask(&[], setting, |reasoner| reasoner.unsatisfiable_classes(&names.classes, setting.budget)).unwrap();
    assert!(empty.is_none_or(|empty| empty == expected), "{all:?}");
    Ok(())
}

/// Returns how many states of the data were compared.
fn check(seed: u64) -> Result<usize, Undecided> {
    let (few, properties) = (2 + (seed % 3) as u32, 2 * (seed % 2) as u32);
    let mut generator = Generator::new(seed, Names::new(5, 3, properties, few));
    (generator.most, generator.has_tuples) = (2 + u64::from(seed.is_multiple_of(5)), seed % 8 == 1);
    let mut ontology = generator.ontology(4 + (seed % 11) as usize);
    generator.names = Names::new(5, 3, properties, 7 + (seed % 4) as u32);
    let names = generator.names.clone();
    for _ in 0..seed % 5 {
        let pair = vec![generator.individual(), generator.individual()];
        ontology.extend((pair[0] != pair[1]).then_some(Axiom::DifferentIndividuals(pair)));
    }
    ontology.extend(names.individuals.iter().map(|&individual| Axiom::ClassAssertion(Class::Thing, individual)));
    let (ontology, mut clauses) = (within_dl(ontology), Clauses::default());
    ontology.iter().for_each(|axiom| clauses.add(axiom));
    names.classes.iter().for_each(|&class| _ = clauses.concept(class));
    let (object_properties, data_properties) = (&names.roles, &names.properties);
    let vocabulary = Vocabulary { clauses: &clauses, shares_concepts: true, object_properties, data_properties };
    let (individuals_per_batch, hub_degree) = (generator.rng.usize(1..3), generator.rng.usize(..4));
    let optimisations = Optimisations {
        individuals_per_batch,
        hub_degree,
        few_individuals: generator.rng.u64(..12),
        individuals_per_kind: 1,
        counting: if seed % 7 < 2 { Counting::Arithmetic } else { Counting::Automatic },
        long_support: 0,
        many_edges: generator.rng.usize(..6),
        ..Optimisations::default()
    };

    let (mut facts, mut model, mut compared) = (Vec::<Fact>::new(), None::<BatchReasoner>, 0);
    for _ in 0..4 + seed % 13 {
        let (mut next, mut gained, mut lost) = (facts.clone(), Vec::new(), Vec::new());
        for _ in 0..if model.is_some() { generator.rng.usize(1..4) } else { generator.rng.usize(3..14) } {
            let new = fact(&mut generator);
            gained.extend((!facts.iter().chain(&gained).any(|old| axiom(old) == axiom(&new))).then_some(new));
        }
        lost.extend(
            (!next.is_empty() && generator.rng.bool()).then(|| next.swap_remove(generator.rng.usize(..next.len()))),
        );
        next.extend(&gained);
        let all: Vec<_> = ontology.iter().cloned().chain(next.iter().map(axiom)).collect();
        let (mut plain, budget, mut known) = (reasoner(&all), Budget::default().with_steps(STEPS), next.clone());
        let is_consistent = plain.is_consistent(&budget)?;
        if is_consistent && generator.rng.bool() {
            let types = plain.types(&names.classes, &names.individuals, &budget)?.into_iter();
            known.extend(types.filter(|_| generator.rng.bool()).map(|(individual, class)| Fact {
                kind: FactKind::Type,
                subject: individual.term(),
                name: class,
                object: class,
                triple: TripleId(0),
            }));
        }
        let lower = Types(&clauses, &known);
        let setting = Setting { lower: &lower, budget: &Budget::default().with_steps(100 * STEPS) };
        let ids = names.individuals.iter().map(|individual| individual.term().0).collect();
        let completion = match &model {
            Some(model) => model.edited(vocabulary, RoaringBitmap::new(), [&gained, &lost], setting).unwrap(),
            None => {
                let (clauses, data) = (Arc::new(clauses.clone()), (ids, next.iter().copied()));
                BatchReasoner::complete_with(clauses, (Datatypes::default(), optimisations), vocabulary, data, setting)
                    .unwrap()
            }
        };
        match completion {
            Completion::Global => break,
            Completion::Inconsistent(_) => assert!(!is_consistent, "{all:?}"),
            Completion::Consistent(batches) => {
                assert!(is_consistent, "{all:?}");
                compare(&mut generator, &all, &batches, &lower)?;
                (facts, model, compared) = (next, Some(batches), compared + 1);
            }
        }
    }
    Ok(compared)
}

#[test]
fn batches_agree_with_one_tableau_under_random_writes() {
    let (mut cases, mut compared) = (0, 0);
    for seed in seeds(60) {
        cases += 1;
        compared += check(seed).unwrap_or(0);
    }
    println!("{compared} states of {cases} cases");
    assert!(compared >= cases, "most cases are consistent, and can be taken in batches");
}
