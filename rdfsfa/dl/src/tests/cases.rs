use super::generate::integer;
use super::reasoner;
use crate::{Hierarchy, Violation, ViolationKind, restrictions_broken};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::Axiom::{self, *};
use rdfsfa_owl::Characteristic::{Functional, Transitive};
use rdfsfa_owl::Class::{self, *};
use rdfsfa_owl::{Individual, Role};

const A: Class = Named(TermId(1000));
const B: Class = Named(TermId(1001));
const R: Role = Role::named(TermId(2000));
const S: Role = Role::named(TermId(2001));
const T: Role = Role::named(TermId(2002));
const U: TermId = TermId(3000);

fn named(index: u32) -> Individual {
    Individual::Named(TermId(4000 + index))
}

fn some(role: Role, class: Class) -> Class {
    SomeValuesFrom(role, class.into())
}

fn is_consistent(axioms: &[Axiom]) -> Result<bool, Undecided> {
    reasoner(axioms).is_consistent(&Budget::default())
}

#[test]
fn a_nominal_that_counts_its_predecessors_bounds_an_infinite_chain() {
    let chain = [
        ClassAssertion(IntersectionOf(vec![A, AllValuesFrom(R.inverse(), Nothing.into())]), named(0)),
        SubClassOf(A, IntersectionOf(vec![some(R, A), HasValue(S, named(1))])),
        ObjectPropertyCharacteristic(R.inverse(), Functional),
    ];
    let bound = ClassAssertion(MaxCardinality(4, S.inverse(), Thing.into()), named(1));
    assert_eq!(is_consistent(&chain), Ok(true));
    assert_eq!(is_consistent(&[&chain[..], &[bound]].concat()), Ok(false));
}

#[test]
fn a_key_meets_a_finite_range() {
    let mut axioms = vec![
        HasKey(A, Vec::new(), vec![U]),
        SubClassOf(A, DataSomeValuesFrom(U, DataRange::OneOf([integer(0).value, integer(1).value].into()))),
    ];
    axioms.extend((0..3).map(|index| ClassAssertion(A, named(index))));
    let with = |count| [&axioms[..], &[DifferentIndividuals((0..count).map(named).collect())]].concat();
    assert_eq!((is_consistent(&with(2)), is_consistent(&with(3))), (Ok(true), Ok(false)));
}

#[test]
fn a_key_follows_a_path_through_an_unnamed_element() {
    let axioms = [
        HasKey(Thing, vec![R], Vec::new()),
        ObjectPropertyCharacteristic(R, Transitive),
        ObjectPropertyAssertion(R, named(0), named(2)),
        ClassAssertion(some(R, HasValue(R, named(2))), named(1)),
    ];
    assert_eq!(reasoner(&axioms).same(&[named(0), named(1)], &Budget::default()), Ok(vec![(named(0), named(1))]));
}

#[test]
fn a_link_can_pass_through_an_unnamed_element() {
    let axioms = [PropertyChain(vec![R, R.inverse()], S), ClassAssertion(some(R, A), named(0))];
    let links = reasoner(&axioms).links(&[S.property], &[named(0)], &Budget::default());
    assert_eq!(links, Ok(vec![(named(0), S.property, named(0))]));
}

#[test]
fn anonymous_individuals_of_a_conclusion_stand_for_something() {
    let mut reasoner = reasoner(&[ClassAssertion(some(R, some(S, A)), named(0))]);
    let (x, y) = (Individual::Anonymous(TermId(6000)), Individual::Anonymous(TermId(6001)));
    let mut entails = |axioms: &[Axiom]| {
        let (claims, refusal) = crate::rolled_up(axioms);
        refusal.map(|()| claims.iter().all(|claim| reasoner.entails(claim, &Budget::default()).unwrap()))
    };
    let link = ObjectPropertyAssertion(S, x, y);
    assert_eq!(entails(&[link.clone(), ClassAssertion(A, y)]), Ok(true));
    assert_eq!(entails(&[link.clone(), ClassAssertion(A, x)]), Ok(false));
    assert_eq!(entails(&[link.clone(), ObjectPropertyAssertion(R, named(0), x)]), Ok(true));
    assert!(matches!(entails(&[link, ObjectPropertyAssertion(R, y, x)]), Err(Undecided::Unsupported(_))));
}

#[test]
fn a_cardinality_too_large_for_merging_is_undecided_and_leaves_the_reasoner_usable() {
    let mut reasoner =
        reasoner(&[SubClassOf(A, MinCardinality(1 << 40, R, B.into()))]).with_counting(crate::Counting::Merging);
    assert!(matches!(reasoner.is_satisfiable(&A, &Budget::default()), Err(Undecided::Limit(_))));
    assert_eq!(reasoner.is_satisfiable(&B, &Budget::default()), Ok(true));
}

#[test]
fn cancelling_leaves_the_reasoner_usable() {
    let (mut reasoner, cancelled) = (reasoner(&[SubClassOf(A, B)]), Budget::default());
    cancelled.cancel();
    for question in [SubClassOf(A, B), SubClassOf(some(R, A), some(R, B))] {
        assert_eq!(reasoner.entails(&question, &cancelled), Err(Undecided::Cancelled));
        assert_eq!(reasoner.entails(&question, &Budget::default()), Ok(true));
    }
}

#[test]
fn long_chains_of_axioms_need_no_deep_stack() {
    let class = |index: u32| Named(TermId(10_000 + index));
    let mut axioms: Vec<_> = (0..10_000).map(|index| SubClassOf(class(index), some(R, class(index + 1)))).collect();
    axioms.push(SubClassOf(class(10_000), Nothing));
    assert_eq!(reasoner(&axioms).is_satisfiable(&class(0), &Budget::default()), Ok(false));
}

#[test]
fn the_deepest_expressions_need_no_large_stack() {
    let nest = |inner, level| match level % 3 {
        0 => some(R, inner),
        1 => UnionOf(vec![B, inner]),
        _ => AllValuesFrom(S, Box::new(inner)),
    };
    let deep = (0..rdfsfa_graph::MAX_NESTING).fold(A, nest);
    let mut reasoner = reasoner(&[SubClassOf(Named(TermId(1002)), deep.clone()), SubClassOf(deep.clone(), B)]);
    assert_eq!(reasoner.entails(&SubClassOf(deep, B), &Budget::default()), Ok(true));
}

#[test]
fn chains_with_exponentially_many_states_are_undecided() {
    let role = |index: u32| Role::named(TermId(10_000 + index));
    let chains = (0..40).flat_map(|level| [R, S].map(|last| PropertyChain(vec![role(level), last], role(level + 1))));
    let mut axioms: Vec<_> = chains.collect();
    axioms.push(ClassAssertion(IntersectionOf(vec![some(role(0), B), AllValuesFrom(role(40), A.into())]), named(0)));
    assert!(matches!(is_consistent(&axioms), Err(Undecided::Limit(_))));
}

#[test]
fn one_choice_gives_a_class_to_many_individuals() {
    let (class, other) = (TermId(1002), TermId(1003));
    let individuals: Vec<_> = (1..1500).map(named).collect();
    let mut axioms = vec![
        ClassAssertion(UnionOf(vec![A, B]), named(0)),
        SubClassOf(A, AllValuesFrom(R, IntersectionOf(vec![Named(class), Named(other)]).into())),
        SubClassOf(B, AllValuesFrom(R, Named(class).into())),
    ];
    axioms.extend(individuals.iter().map(|&member| ObjectPropertyAssertion(R, named(0), member)));
    let types = reasoner(&axioms).types(&[class, other], &individuals, &Budget::default());
    assert_eq!(types, Ok(individuals.iter().map(|&member| (member, class)).collect()));
}

#[test]
fn violations_name_their_causes() {
    let axioms = [
        ObjectPropertyCharacteristic(R, Transitive),
        SubObjectPropertyOf(R.inverse(), S),
        ObjectPropertyCharacteristic(S, Functional),
        PropertyChain(vec![S, T, T], R),
        FunctionalDataProperty(owl::TOP_DATA_PROPERTY),
    ];
    let violation =
        |kind, property, axiom, causes: &[usize]| Violation { kind, property, axiom, causes: causes.to_vec() };
    assert_eq!(
        restrictions_broken(&axioms.each_ref()),
        [
            violation(ViolationKind::Counted, S.property, 2, &[1, 0]),
            violation(ViolationKind::IrregularChain, R.property, 3, &[1]),
            violation(ViolationKind::TopDataProperty, owl::TOP_DATA_PROPERTY, 4, &[]),
        ]
    );
    for broken in 2..5 {
        let input = [&axioms[..2], &axioms[broken..=broken]].concat();
        assert!(matches!(is_consistent(&input), Err(Undecided::Unsupported(_))));
    }
}

#[test]
fn a_hierarchy_keeps_exactly_the_direct_steps() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let pairs: Vec<_> = (0..9).map(|_| (rng.usize(1..9), rng.usize(..8))).collect();
        let mut below: [[bool; 9]; 9] =
            std::array::from_fn(|a| std::array::from_fn(|b| a == b || b == 0 || a == 8 || pairs.contains(&(a, b))));
        for (via, a, b) in (0..729).map(|index| (index / 81, index / 9 % 9, index % 9)) {
            below[a][b] |= below[a][via] && below[via][b];
        }
        let id = |index: usize| TermId(index as u32);
        let hierarchy = Hierarchy::new(id(0), id(8), (0..9).map(id), pairs.iter().map(|&(a, b)| (id(a), id(b))));
        let group = |index| hierarchy.group(id(index)).unwrap();
        let is_strict = |a: usize, b: usize| below[a][b] && !below[b][a];
        for (a, b) in (0..81).map(|index| (index / 9, index % 9)) {
            let is_direct = is_strict(a, b) && !(0..9).any(|via| is_strict(a, via) && is_strict(via, b));
            assert_eq!(hierarchy.is_within(group(a), group(b)), below[a][b]);
            assert_eq!(hierarchy.descendants(group(b)).contains(&group(a)), is_strict(a, b));
            assert_eq!(
                hierarchy.parents(group(a)).iter().filter(|&&parent| parent == group(b)).count(),
                is_direct.into()
            );
        }
    }
}
