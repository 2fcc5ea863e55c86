//! The shapes that axioms take. That they keep their meaning is tested with the reasoner, in `rdfsfa-dl`.

use rdfsfa_clauses::{Clause, Clauses, Concept};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::Axiom::{self, *};
use rdfsfa_owl::Class::{self, *};
use rdfsfa_owl::{Individual, Role};

const A: Class = Named(TermId(1000));
const B: Class = Named(TermId(1001));
const C: Class = Named(TermId(1002));
const R: Role = Role::named(TermId(2000));
const I: Individual = Individual::Named(TermId(3000));
const J: Individual = Individual::Named(TermId(3001));

fn normalise(axioms: &[Axiom]) -> Clauses {
    let mut clauses = Clauses::default();
    axioms.iter().for_each(|axiom| clauses.add(axiom));
    clauses
}

fn not(class: Class) -> Class {
    ComplementOf(class.into())
}

fn some(class: Class) -> Class {
    SomeValuesFrom(R, class.into())
}

fn only(class: Class) -> Class {
    AllValuesFrom(R, class.into())
}

/// The bodies of the clauses that leave a choice.
fn guards(axiom: &Axiom) -> Vec<Vec<Concept>> {
    let body = |clause: &Clause| match clause {
        Clause::Implies { body, head } if head.len() > 1 => Some(body.clone()),
        _ => None,
    };
    normalise(std::slice::from_ref(axiom)).clauses().iter().filter_map(body).collect()
}

#[test]
fn horn_axioms_leave_no_choice() {
    for axiom in [
        EquivalentClasses(A, IntersectionOf(vec![B, some(C)])),
        SubClassOf(some(UnionOf(vec![A, B])), IntersectionOf(vec![C, only(not(A))])),
        SubClassOf(A, MaxCardinality(1, R, UnionOf(vec![B, C]).into())),
        SubClassOf(A, MaxCardinality(0, R, B.into())),
        SubClassOf(A, only(UnionOf(vec![not(B), some(C)]))),
        SubClassOf(not(A), IntersectionOf(vec![not(B), not(C)])),
        SubClassOf(some(IntersectionOf(vec![A, not(B)])), Nothing),
        SubClassOf(UnionOf(vec![HasValue(R, I), OneOf(vec![I, J])]), A),
        DisjointClasses(vec![A, some(B), HasSelf(R)]),
        NegativeObjectPropertyAssertion(R, I, J),
    ] {
        assert_eq!(guards(&axiom), Vec::<Vec<_>>::new(), "{axiom:?}");
    }
}

#[test]
fn a_choice_has_a_guard_where_there_is_one() {
    for axiom in [
        SubClassOf(IntersectionOf(vec![A, only(B)]), C),
        SubClassOf(MinCardinality(2, R, A.into()), B),
        SubClassOf(some(not(A)), B),
        SubClassOf(A, MaxCardinality(1, R, not(B).into())),
    ] {
        let guards = guards(&axiom);
        assert!(!guards.is_empty() && guards.iter().all(|body| !body.contains(&Concept::THING)), "{axiom:?}");
    }
}

#[test]
fn a_shared_name_belongs_to_the_first_axiom() {
    let clauses = normalise(&[SubClassOf(A, some(some(B))), SubClassOf(A, Thing), SubClassOf(C, only(some(B)))]);
    assert_eq!((0..clauses.clauses().len()).map(|clause| clauses.origin(clause)).collect::<Vec<_>>(), [0, 0, 2]);
    let classes: Vec<_> = (0..clauses.concept_count() as u32).map(|index| clauses.class(Concept(index))).collect();
    assert_eq!(classes[..2], [Some(owl::THING), Some(owl::NOTHING)]);
    assert_eq!(classes.iter().filter(|class| class.is_none()).count(), 1);
}

#[test]
fn a_class_that_is_disjoint_from_itself_is_empty() {
    for classes in [vec![A, A], vec![A, B, A]] {
        let mut clauses = normalise(&[DisjointClasses(classes)]);
        let empty = Clause::Implies { body: vec![clauses.concept(TermId(1000))], head: Vec::new() };
        assert!(clauses.clauses().contains(&empty));
    }
}
