//! Ontologies that are large enough to be shared among threads.

use fastrand::Rng;
use rdfsfa_budget::{Budget, threads};
use rdfsfa_clauses::Clauses;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Characteristic, Class, Role};
use rdfsfa_saturation::Saturation;

const CLASSES: u32 = 1500;

fn name(number: u32) -> TermId {
    TermId(1000 + number)
}

/// A tree of classes that refer to each other, mostly to earlier ones. Some axioms leave a choice.
fn ontology(rng: &mut Rng) -> Vec<Axiom> {
    let role = |number: u32| Role::named(TermId(900 + number));
    let mut axioms = vec![
        Axiom::ObjectPropertyCharacteristic(role(0), Characteristic::Transitive),
        Axiom::PropertyChain(vec![role(1), role(0)], role(1)),
        Axiom::ObjectPropertyCharacteristic(role(2), Characteristic::Functional),
    ];
    for number in 1..CLASSES {
        let own = Class::Named(name(number));
        let mut other =
            || Class::Named(name(if rng.u32(..20) == 0 { rng.u32(..CLASSES) } else { rng.u32(..number) / 2 }));
        let (first, second, role) = (other(), other(), role(rng.u32(..4)));
        let some = |filler| Class::SomeValuesFrom(role, Box::new(filler));
        axioms.push(Axiom::SubClassOf(own.clone(), Class::Named(name(number / 4))));
        axioms.push(match rng.u32(..100) {
            0..40 => Axiom::SubClassOf(own, some(first)),
            40..88 => {
                Axiom::EquivalentClasses(own, Class::IntersectionOf(vec![Class::Named(name(number / 4)), some(first)]))
            }
            88..94 => Axiom::SubClassOf(own, Class::AllValuesFrom(role, first.into())),
            94..97 => Axiom::SubClassOf(own, Class::UnionOf(vec![first, second])),
            _ if number > 100 => Axiom::DisjointClasses(vec![own, Class::Named(name(rng.u32(100..CLASSES)))]),
            _ => continue,
        });
    }
    axioms
}

#[test]
fn any_number_of_threads_finds_the_same_as_one_goal_at_a_time() {
    for seed in 0..3 {
        let (mut rng, mut clauses) = (Rng::with_seed(seed), Clauses::default());
        ontology(&mut rng).iter().for_each(|axiom| clauses.add(axiom));
        let goals: Vec<_> = (0..CLASSES).map(|number| clauses.concept(name(number))).collect();
        let run = |goals: &[_]| Saturation::run(&clauses, goals, &Budget::default()).unwrap();
        let [one, others @ ..] = [1, 2, 5].map(|count: usize| {
            threads::set_threads(count.try_into().unwrap());
            run(&goals)
        });
        assert!(others.iter().all(|other| *other == one), "seed {seed}");
        let mut compared = 0;
        for goal in rng.choose_multiple(goals, 30) {
            let alone = run(&[goal]);
            if alone.is_complete(goal) && one.is_complete(goal) {
                assert_eq!(alone.is_unsatisfiable(goal), one.is_unsatisfiable(goal), "seed {seed}");
                assert!(one.is_unsatisfiable(goal) || alone.subsumers(goal) == one.subsumers(goal), "seed {seed}");
                compared += usize::from(!one.is_unsatisfiable(goal));
            }
        }
        assert!(compared > 10, "seed {seed}: {compared}");
    }
}
