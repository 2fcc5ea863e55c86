//! Ontologies that are made to reach one rule or one guard.

use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clauses, Concept};
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Role};
use rdfsfa_saturation::Saturation;

const FIRST: u32 = 1000;
const R: Role = Role::named(TermId(900));
const S: Role = Role::named(TermId(901));
const T: Role = Role::named(TermId(902));

fn class(number: u32) -> Class {
    Class::Named(TermId(FIRST + number))
}

fn some(role: Role, filler: Class) -> Class {
    Class::SomeValuesFrom(role, filler.into())
}

fn sub(number: u32, sup: Class) -> Axiom {
    Axiom::SubClassOf(class(number), sup)
}

fn either(first: u32, second: u32) -> Class {
    Class::UnionOf(vec![class(first), class(second)])
}

#[derive(Debug, PartialEq)]
enum Found {
    Unsatisfiable,
    /// The subsumers, without the class itself and ⊤.
    Complete(Vec<u32>),
    /// The possible ones.
    Bounded(Vec<u32>),
    Open,
}

/// What is found for class 0.
fn found(axioms: &[Axiom]) -> Found {
    let mut clauses = Clauses::default();
    axioms.iter().for_each(|axiom| clauses.add(axiom));
    let goal = clauses.concept(TermId(FIRST));
    let saturation = Saturation::run(&clauses, &[goal], &Budget::default()).unwrap();
    let numbers = |concepts: &[Concept]| {
        let mut numbers: Vec<_> = concepts.iter().filter_map(|&c| clauses.class(c)?.0.checked_sub(FIRST)).collect();
        numbers.sort_unstable();
        numbers.split_off(1)
    };
    match saturation.possible_subsumers(goal) {
        _ if saturation.is_unsatisfiable(goal) => Found::Unsatisfiable,
        Some(all) if saturation.is_complete(goal) => Found::Complete(numbers(all)),
        Some(possible) => Found::Bounded(numbers(possible)),
        None => Found::Open,
    }
}

#[test]
fn a_functional_role_merges_a_successor_into_the_predecessor() {
    let axioms = [
        sub(0, some(R.inverse(), class(1))),
        sub(1, some(R, class(2))),
        Axiom::ObjectPropertyCharacteristic(R, Characteristic::Functional),
    ];
    assert_eq!(found(&axioms), Found::Complete(vec![2]));
}

#[test]
fn two_merges_in_a_row_turn_round_a_role_that_no_limit_counts() {
    let [u, v] = [903, 904].map(|property| Role::named(TermId(property)));
    let mut axioms = vec![
        sub(0, some(T, class(1))),
        sub(1, some(R, class(2))),
        sub(2, some(S, Class::Thing)),
        sub(0, Class::AllValuesFrom(R.inverse(), class(3).into())),
        Axiom::SubClassOf(some(T, class(3)), class(4)),
    ];
    let inclusions = [(R.inverse(), u), (S, u), (S.inverse(), v), (T.inverse(), v)];
    axioms.extend(inclusions.map(|(sub, sup)| Axiom::SubObjectPropertyOf(sub, sup)));
    axioms.extend([u, v].map(|role| Axiom::ObjectPropertyCharacteristic(role, Characteristic::Functional)));
    assert_eq!(found(&axioms), Found::Complete(vec![2, 4]));
}

#[test]
fn a_chain_runs_down_and_up_again() {
    let axioms = [
        sub(0, some(R, class(1))),
        Axiom::PropertyChain(vec![R, R.inverse()], S),
        Axiom::SubClassOf(some(S, class(0)), class(2)),
    ];
    assert_eq!(found(&axioms), Found::Complete(vec![2]));
}

#[test]
fn what_all_members_imply_is_derived() {
    assert_eq!(found(&[sub(0, either(1, 2)), sub(1, class(3)), sub(2, class(3))]), Found::Complete(vec![3]));
}

#[test]
fn a_member_that_a_successor_refutes_drops_out() {
    let axioms = [
        sub(0, either(1, 2)),
        sub(0, some(R, class(3))),
        sub(1, Class::AllValuesFrom(R, Class::ComplementOf(class(3).into()).into())),
    ];
    assert_eq!(found(&axioms), Found::Complete(vec![2]));
}

#[test]
fn a_subsumer_that_needs_cases_in_a_successor_stays_possible() {
    let axioms = [
        sub(0, some(R, either(1, 2))),
        Axiom::SubClassOf(some(R, class(1)), class(3)),
        Axiom::SubClassOf(some(R, class(2)), class(3)),
    ];
    assert_eq!(found(&axioms), Found::Bounded(vec![3]));
}

#[test]
fn three_successors_fit_a_limit_of_two_only_if_two_can_be_one() {
    let mut axioms = vec![sub(0, Class::MaxCardinality(2, R, Class::Thing.into()))];
    axioms.extend((1..4).map(|number| sub(0, some(R, class(number)))));
    assert_eq!(found(&axioms), Found::Complete(vec![]));
    axioms.push(Axiom::DisjointClasses((1..4).map(class).collect()));
    assert_eq!(found(&axioms), Found::Open);
}

#[test]
fn a_full_limit_counts_the_predecessor() {
    let mut axioms = vec![
        sub(0, some(R.inverse(), class(1))),
        sub(1, Class::MaxCardinality(2, R, Class::Thing.into())),
        sub(1, Class::MinCardinality(2, R, class(2).into())),
    ];
    assert_eq!(found(&axioms), Found::Open);
    axioms.push(sub(0, class(2)));
    assert_eq!(found(&axioms), Found::Complete(vec![2]));
}

#[test]
fn an_individual_cannot_take_more_predecessors_than_its_limit() {
    let mut axioms = vec![
        sub(0, Class::MinCardinality(2, S, class(1).into())),
        sub(1, Class::HasValue(R, Individual::Named(TermId(800)))),
    ];
    assert_eq!(found(&axioms), Found::Complete(vec![]));
    axioms.push(Axiom::ObjectPropertyCharacteristic(R, Characteristic::InverseFunctional));
    assert_eq!(found(&axioms), Found::Open);
}

#[test]
fn an_unknown_datatype_gives_no_model() {
    let value = |iri: &str| sub(0, Class::DataSomeValuesFrom(TermId(700), DataRange::Datatype(iri.into())));
    assert_eq!(found(&[value("http://www.w3.org/2001/XMLSchema#integer")]), Found::Complete(vec![]));
    assert_eq!(found(&[value("urn:x:unknown")]), Found::Open);
}

#[test]
fn a_universal_over_the_top_property_gives_no_model() {
    let top = Role::named(owl::TOP_OBJECT_PROPERTY);
    assert_eq!(found(&[sub(0, Class::AllValuesFrom(top, class(1).into()))]), Found::Open);
}

#[test]
fn counts_past_32_bits_are_not_cut_short() {
    let axioms = [
        sub(0, Class::MinCardinality(1 << 40, R, Class::Thing.into())),
        sub(0, Class::MaxCardinality(1 << 36, R, Class::Thing.into())),
    ];
    assert_eq!(found(&axioms), Found::Open);
}

#[test]
fn chains_that_are_not_regular_end_without_a_model() {
    let axioms = [
        sub(0, some(R, class(0))),
        sub(0, some(S, class(0))),
        sub(0, Class::AllValuesFrom(T, class(1).into())),
        Axiom::PropertyChain(vec![R, T, S], T),
        Axiom::PropertyChain(vec![R, S], T),
    ];
    assert_eq!(found(&axioms), Found::Open);
}

#[test]
fn a_clash_travels_up_a_long_line_of_successors() {
    let mut axioms: Vec<_> = (0..10_000).map(|number| sub(number, some(R, class(number + 1)))).collect();
    axioms.push(sub(10_000, Class::Nothing));
    assert_eq!(found(&axioms), Found::Unsatisfiable);
}

#[test]
fn a_class_in_very_many_conjunctions_finds_its_partner() {
    let both = |number| Axiom::SubClassOf(Class::IntersectionOf(vec![class(1), class(number)]), class(number + 500));
    let mut axioms: Vec<_> = (2..200).map(both).collect();
    axioms.extend([sub(0, class(7)), sub(7, class(300)), sub(300, class(1))]);
    assert_eq!(found(&axioms), Found::Complete(vec![1, 7, 300, 507]));
}

#[test]
fn a_cancelled_budget_stops_the_run() {
    let budget = Budget::default();
    budget.cancel();
    assert_eq!(Saturation::run(&Clauses::default(), &[Concept::THING], &budget).err(), Some(Undecided::Cancelled));
}
