//! Walks over the class expressions of an axiom.

use rdfsfa_owl::{Axiom, Class};

/// Every class expression in the axiom, at any depth.
pub(crate) fn classes_in(axiom: &Axiom) -> impl Iterator<Item = &Class> {
    let mut todo: Vec<&Class> = match axiom {
        Axiom::SubClassOf(first, second) | Axiom::EquivalentClasses(first, second) => vec![first, second],
        Axiom::DisjointClasses(classes) => classes.iter().collect(),
        Axiom::DisjointUnion(class, classes) => classes.iter().chain([class]).collect(),
        Axiom::ObjectPropertyDomain(_, class)
        | Axiom::ObjectPropertyRange(_, class)
        | Axiom::DataPropertyDomain(_, class)
        | Axiom::HasKey(class, ..)
        | Axiom::ClassAssertion(class, _) => vec![class],
        _ => Vec::new(),
    };
    std::iter::from_fn(move || {
        let class = todo.pop()?;
        match class {
            Class::IntersectionOf(parts) | Class::UnionOf(parts) => todo.extend(parts),
            Class::ComplementOf(part)
            | Class::SomeValuesFrom(_, part)
            | Class::AllValuesFrom(_, part)
            | Class::MinCardinality(_, _, part)
            | Class::MaxCardinality(_, _, part)
            | Class::ExactCardinality(_, _, part) => todo.push(part),
            _ => {}
        }
        Some(class)
    })
}
