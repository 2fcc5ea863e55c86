//! Properties of the answers on random ontologies. `RDFSFA_SEEDS=0..10000` tries more of them.

use super::generate::{Generator, Names, integer, within_dl};
use super::reasoner;
use super::semantics::{Interpretation, VALUES};
use crate::{Counting, Hierarchy, Optimisations, Reasoner};
use rdfsfa_budget::Budget;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class, Individual, Role};
use std::collections::BTreeSet;

pub(super) fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let range = std::env::var("RDFSFA_SEEDS").map_or(0..count, |range| {
        let (first, end) = range.split_once("..").expect("a range such as 0..10000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    range.inspect(|seed| println!("seed {seed}"))
}

fn larger(seed: u64) -> (Generator, Vec<Axiom>) {
    let mut generator = Generator::new(seed, Names::new(5, 3, 2 * (seed % 2) as u32, 4));
    let ontology = generator.ontology(12);
    (generator, ontology)
}

/// With at most two elements, trying every interpretation decides every question.
#[test]
fn answers_match_all_models_of_a_closed_domain() {
    seeds(60).for_each(|seed| check_closed_domain(Generator::new(seed, Names::new(2, 2, 0, 2)), Counting::default()));
}

/// Data values are the integers 0 to 2.
pub(super) fn check_closed_domain(mut generator: Generator, counting: Counting) {
    let (names, budget) = (generator.names.clone(), Budget::default());
    let mut ontology = generator.ontology(5);
    ontology.push(Axiom::SubClassOf(Class::Thing, Class::OneOf(names.individuals.clone())));
    let values = DataRange::OneOf((0..VALUES).map(|number| integer(number).value).collect());
    ontology.extend(names.properties.iter().map(|&property| Axiom::DataPropertyRange(property, values.clone())));
    let models: Vec<_> = (1..=names.individuals.len() as u32)
        .flat_map(|size| (0..1 << Interpretation::bit_count(&names, size)).map(move |bits| (size, bits)))
        .map(|(size, bits)| Interpretation { names: &names, size, bits, elements: vec![0, size - 1] })
        .filter(|interpretation| ontology.iter().all(|axiom| interpretation.satisfies(axiom)))
        .collect();
    let mut reasoner = reasoner(&ontology).with_counting(counting);
    assert_eq!(reasoner.is_consistent(&budget), Ok(!models.is_empty()), "{ontology:?}");
    for _ in 0..20 {
        let question = generator.question(&ontology);
        let holds = models.iter().all(|model| model.satisfies(&question));
        assert_eq!(reasoner.entails(&question, &budget), Ok(holds), "{question:?} from {ontology:?}");
    }
}

#[test]
fn nothing_is_entailed_that_a_planted_model_refutes() {
    let (names, budget) = (Names::new(4, 3, 0, 3), Budget::default());
    for seed in seeds(150) {
        let mut generator = Generator::new(seed, names.clone());
        let (rng, size) = (&mut generator.rng, 2 + (seed % 3) as u32);
        let (bits, elements) = (rng.u128(..) & (rng.u128(..) | 0xffff), (0..3).map(|_| rng.u32(..size)).collect());
        let model = Interpretation { names: &names, size, bits, elements };
        let ontology = within_dl((0..45).map(|_| generator.axiom()).filter(|axiom| model.satisfies(axiom)).collect());
        let mut reasoner = reasoner(&ontology);
        for question in (0..20).map(|_| generator.question(&ontology)).filter(|question| !model.satisfies(question)) {
            assert_eq!(reasoner.entails(&question, &budget), Ok(false), "seed {seed}: {question:?}");
        }
    }
}

/// A question is translated by other code than a premise, and tried on a model that is already there.
#[test]
fn a_question_agrees_with_a_fresh_start_from_its_negation() {
    let budget = Budget::default();
    for seed in seeds(150) {
        let (mut generator, ontology) = larger(seed);
        let mut kept = reasoner(&ontology);
        for _ in 0..10 {
            let (class, individual) = (generator.class(2), generator.individual());
            let negation = Axiom::ClassAssertion(Class::ComplementOf(class.clone().into()), individual);
            let extended = within_dl([&ontology[..], &[negation]].concat());
            if extended.len() > ontology.len() && kept.is_consistent(&budget).unwrap() {
                let expected = !reasoner(&extended).is_consistent(&budget).unwrap();
                let found = kept.instances(&class, &[individual], &budget).unwrap();
                assert_eq!(!found.is_empty(), expected, "seed {seed}: {class:?} {individual:?}");
            }
        }
    }
}

/// All axioms between names, of the kinds that the bulk tasks find.
fn atomic_axioms(names: &Names) -> Vec<Axiom> {
    let mut axioms = Vec::new();
    for class in names.classes.iter().copied().map(Class::Named) {
        axioms.extend(names.classes.iter().map(|&sub| Axiom::SubClassOf(Class::Named(sub), class.clone())));
        axioms.extend(names.individuals.iter().map(|&member| Axiom::ClassAssertion(class.clone(), member)));
    }
    for role in names.roles.iter().copied().map(Role::named) {
        axioms.extend(names.roles.iter().map(|&sub| Axiom::SubObjectPropertyOf(Role::named(sub), role)));
    }
    for &property in &names.properties {
        axioms.extend(names.properties.iter().map(|&sub| Axiom::SubDataPropertyOf(sub, property)));
    }
    for &from in &names.individuals {
        for &to in &names.individuals {
            axioms.push(Axiom::SameIndividual(from, to));
            axioms.extend(names.roles.iter().map(|&role| Axiom::ObjectPropertyAssertion(Role::named(role), from, to)));
        }
        for &property in &names.properties {
            axioms.extend((0..3).map(|number| Axiom::DataPropertyAssertion(property, from, integer(number))));
        }
    }
    axioms
}

/// Which of the atomic axioms the bulk tasks give, once links and equalities are closed.
pub(super) fn bulk_answers(mut asked: Reasoner, ontology: &[Axiom], names: &Names) -> Option<Vec<bool>> {
    let (budget, Names { classes, roles, properties, individuals }) = (&Budget::default(), names);
    asked.is_consistent(budget).unwrap().then_some(())?;
    let class_order = asked.classify(classes, budget).unwrap();
    let role_order = asked.object_property_hierarchy(roles, budget).unwrap();
    let data_order = asked.data_property_hierarchy(properties, budget).unwrap();
    let is_within = |order: &Hierarchy, sub, sup| order.is_within(order.group(sub).unwrap(), order.group(sup).unwrap());
    let empty = classes.iter().copied().filter(|&class| class_order.group(class) == Some(class_order.bottom()));
    assert_eq!(asked.unsatisfiable_classes(classes, budget), Ok(empty.collect()));
    let types: BTreeSet<(Individual, TermId)> =
        asked.types(classes, individuals, budget).unwrap().into_iter().collect();
    let values = asked.values(properties, individuals, budget).unwrap();

    let is_inclusion = |axiom: &&Axiom| {
        use rdfsfa_owl::Characteristic::{Symmetric, Transitive};
        matches!(
            axiom,
            Axiom::SubObjectPropertyOf(..)
                | Axiom::PropertyChain(..)
                | Axiom::ObjectPropertyCharacteristic(_, Symmetric | Transitive)
        )
    };
    let mut facts: Vec<_> = ontology.iter().filter(is_inclusion).cloned().collect();
    let links = asked.links(roles, individuals, budget).unwrap();
    facts.extend(links.into_iter().map(|(from, role, to)| Axiom::ObjectPropertyAssertion(Role::named(role), from, to)));
    facts.extend(
        asked.same(individuals, budget).unwrap().into_iter().map(|(one, other)| Axiom::SameIndividual(one, other)),
    );
    let mut closure = reasoner(&facts);
    let answers = atomic_axioms(names).into_iter().map(|axiom| match axiom {
        Axiom::SubClassOf(Class::Named(sub), Class::Named(sup)) => is_within(&class_order, sub, sup),
        Axiom::SubObjectPropertyOf(sub, sup) => is_within(&role_order, sub.property, sup.property),
        Axiom::SubDataPropertyOf(sub, sup) => is_within(&data_order, sub, sup),
        Axiom::ClassAssertion(Class::Named(class), member) => types.contains(&(member, class)),
        Axiom::DataPropertyAssertion(property, owner, literal) => values.contains(&(owner, property, literal)),
        _ => closure.entails(&axiom, budget).unwrap(),
    });
    Some(answers.collect())
}

#[test]
fn bulk_tasks_agree_with_single_questions() {
    for seed in seeds(100) {
        let (Generator { names, .. }, mut ontology) = larger(seed);
        // Only literals that the clauses mention are listed.
        let (spare, owner) = (TermId(3999), names.individuals[0]);
        ontology.extend((0..3).map(|number| Axiom::DataPropertyAssertion(spare, owner, integer(number))));
        let mut single = reasoner(&ontology);
        let answers = bulk_answers(reasoner(&ontology), &ontology, &names).unwrap_or_default();
        for (axiom, is_listed) in atomic_axioms(&names).iter().zip(answers) {
            assert_eq!(single.entails(axiom, &Budget::default()), Ok(is_listed), "seed {seed}: {axiom:?}");
        }
    }
}

#[test]
fn no_optimisation_changes_an_answer() {
    let on = Optimisations::default();
    let settings = [
        Optimisations { saturation: false, ..on },
        Optimisations { saturation: false, replica_gain: 0, ..on },
        Optimisations { saturation: false, subset_blocking: false, ..on },
        Optimisations { saturation: false, blocker_cache: false, ..on },
        Optimisations { local_repair: false, ..on },
        Optimisations { state_pruning: false, ..on },
        Optimisations { costly_test: 0, ..on },
        Optimisations { saturation: false, counting: Counting::Arithmetic, ..on },
        Optimisations { saturation: false, batch: 1, first_restart: 1, ..on },
    ];
    for seed in seeds(50) {
        let (Generator { names, .. }, ontology) = larger(seed);
        let expected = bulk_answers(reasoner(&ontology), &ontology, &names);
        for optimisations in settings {
            let mut plain = reasoner(&ontology);
            plain.optimisations = optimisations;
            assert_eq!(bulk_answers(plain, &ontology, &names), expected, "seed {seed}: {optimisations:?}");
        }
    }
}

#[test]
fn renaming_and_reordering_change_no_answer() {
    for seed in seeds(100) {
        let (Generator { names, mut rng, .. }, ontology) = larger(seed);
        let mut renamed = names.clone();
        rng.shuffle(&mut renamed.classes);
        rng.shuffle(&mut renamed.roles);
        rng.shuffle(&mut renamed.properties);
        rng.shuffle(&mut renamed.individuals);
        let mut other = Generator::new(seed, renamed.clone()).ontology(12);
        rng.shuffle(&mut other);
        let expected = bulk_answers(reasoner(&ontology), &ontology, &names);
        assert_eq!(bulk_answers(reasoner(&other), &other, &renamed), expected, "seed {seed}");
    }
}
