//! Counting by arithmetic, against merging and against all models.

use super::generate::{Generator, Names, integer};
use super::random::{bulk_answers, check_closed_domain, seeds};
use super::reasoner;
use crate::Counting;
use rdfsfa_budget::Budget;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class, Individual, Role};

#[test]
fn arithmetic_matches_all_models_of_a_closed_domain() {
    for seed in seeds(40) {
        let names = if seed % 2 == 0 { Names::new(2, 2, 0, 2) } else { Names::new(2, 1, 2, 1) };
        check_closed_domain(Generator::new(seed, names), Counting::Arithmetic);
    }
}

#[test]
fn arithmetic_agrees_with_merging() {
    for seed in seeds(60) {
        let mut generator = Generator::new(seed, Names::new(4, 2, 2 * (seed % 2) as u32, 3));
        generator.most = 3;
        let ontology = generator.ontology(9);
        let [merging, arithmetic] = [Counting::Merging, Counting::Arithmetic]
            .map(|counting| bulk_answers(reasoner(&ontology).with_counting(counting), &ontology, &generator.names));
        assert_eq!(arithmetic, merging, "seed {seed}");
    }
}

/// With only ≥ and ≤ on Boolean classes, and numbers that are even, scaling them all changes nothing: no
/// determinant of three rows of zeros and ones is above 2.
#[test]
fn huge_numbers_give_the_answers_of_small_ones() {
    let mut satisfiable = 0;
    for seed in seeds(100) {
        let (mut rng, names) = (fastrand::Rng::with_seed(seed), Names::new(2, 1, 0, 0));
        let literal = |rng: &mut fastrand::Rng| {
            let name = Class::Named(names.classes[rng.usize(..2)]);
            if rng.bool() { name } else { Class::ComplementOf(name.into()) }
        };
        let filler = |rng: &mut fastrand::Rng| {
            [Class::UnionOf, Class::IntersectionOf][rng.usize(..2)](vec![literal(rng), literal(rng)])
        };
        let rows: Vec<_> = (0..3).map(|at| (at == 0 || rng.u8(..3) == 0, rng.u64(1..4), filler(&mut rng))).collect();
        let is_satisfiable = |scale: u64, counting| {
            let restriction = |(is_least, count, filler): &(bool, u64, Class)| {
                let make = if *is_least { Class::MinCardinality } else { Class::MaxCardinality };
                make(count * scale, Role::named(names.roles[0]), filler.clone().into())
            };
            let class = Class::IntersectionOf(rows.iter().map(restriction).collect());
            reasoner(&[]).with_counting(counting).is_satisfiable(&class, &Budget::default()).unwrap()
        };
        let expected = is_satisfiable(2, Counting::Merging);
        assert_eq!(is_satisfiable(2_000_000_000_000, Counting::Automatic), expected, "seed {seed}");
        satisfiable += usize::from(expected);
    }
    assert!(satisfiable > 10);
}

#[test]
fn a_range_that_is_used_up_gives_each_of_its_values() {
    let (property, individual) = (TermId(3000), Individual::Named(TermId(4000)));
    let range = DataRange::OneOf((0..10).map(|number| integer(number).value).collect());
    for (count, is_entailed) in [(9, false), (10, true)] {
        let axiom = Axiom::ClassAssertion(Class::DataMinCardinality(count, property, range.clone()), individual);
        let question = Axiom::DataPropertyAssertion(property, individual, integer(7));
        assert_eq!(reasoner(&[axiom]).entails(&question, &Budget::default()), Ok(is_entailed));
    }
}
