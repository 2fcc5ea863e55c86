//! The direct semantics of OWL 2 on tiny domains. A set of elements or values is a bit mask.

use super::generate::{Names, integer};
use rdfsfa_datatypes::{DataRange, Datatypes, Value};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Path, Quantity, Role};
use std::cell::RefCell;
use std::collections::HashMap;

/// The data values are the integers below this.
pub(super) const VALUES: u32 = 3;

pub(super) struct Interpretation<'a> {
    pub(super) names: &'a Names,
    pub(super) size: u32,
    /// The extensions of the classes, then of the roles, then of the data properties.
    pub(super) bits: u128,
    /// The element of each individual.
    pub(super) elements: Vec<u32>,
}

impl Interpretation<'_> {
    pub(super) fn bit_count(names: &Names, size: u32) -> u32 {
        size * names.classes.len() as u32
            + size * size * names.roles.len() as u32
            + size * VALUES * names.properties.len() as u32
    }

    fn element(&self, individual: Individual) -> u32 {
        self.elements[(individual.term().0 - self.names.individuals[0].term().0) as usize]
    }

    fn select(&self, test: impl Fn(u32) -> bool) -> u32 {
        (0..self.size).filter(|&element| test(element)).map(|element| 1 << element).sum()
    }

    fn links(&self, role: Role, from: u32, to: u32) -> bool {
        let (from, to) = if role.is_inverse { (to, from) } else { (from, to) };
        match role.property {
            owl::TOP_OBJECT_PROPERTY => true,
            owl::BOTTOM_OBJECT_PROPERTY => false,
            property => {
                let row = self.names.classes.len() as u32 + (property.0 - self.names.roles[0].0) * self.size + from;
                self.bits >> (row * self.size + to) & 1 == 1
            }
        }
    }

    fn values(&self, property: TermId, element: u32) -> u32 {
        let first = Self::bit_count(
            &Names::new(self.names.classes.len() as u32, self.names.roles.len() as u32, 0, 0),
            self.size,
        );
        let row = (property.0 - self.names.properties[0].0) * self.size + element;
        (self.bits >> (first + row * VALUES)) as u32 & ((1 << VALUES) - 1)
    }

    fn tuples(&self, quantity: Quantity, paths: &[Path], range: &DataRange) -> u32 {
        let (least, most, range) = quantity.bounds(range);
        let allowed = tuples_in(&range, paths.len());
        self.select(|element| {
            let reached = |path: &Path| {
                let ends = path
                    .roles
                    .iter()
                    .fold(1 << element, |set, role| self.counting(role.inverse(), set, |found| found > 0));
                (0..self.size)
                    .filter(|end| ends >> end & 1 == 1)
                    .fold(0, |set, end| set | self.values(path.property, end))
            };
            let columns: Vec<_> = paths.iter().map(reached).collect();
            let is_held =
                |tuple: &&Vec<u32>| tuple.iter().zip(&columns).all(|(value, column)| column >> value & 1 == 1);
            (least..=most.unwrap_or(u64::MAX)).contains(&(allowed.iter().filter(is_held).count() as u64))
        })
    }

    fn on_data(&self, quantity: Quantity, property: TermId, range: &DataRange) -> u32 {
        self.tuples(quantity, &[Path { roles: Vec::new(), property }], range)
    }

    fn counting(&self, role: Role, filler: u32, test: impl Fn(u64) -> bool) -> u32 {
        self.select(|from| test((self.select(|to| self.links(role, from, to)) & filler).count_ones().into()))
    }

    fn extension(&self, class: &Class) -> u32 {
        let all = (1 << self.size) - 1;
        match class {
            Class::Thing => all,
            Class::Nothing => 0,
            Class::Named(name) => (self.bits >> ((name.0 - self.names.classes[0].0) * self.size)) as u32 & all,
            Class::IntersectionOf(parts) => parts.iter().fold(all, |set, part| set & self.extension(part)),
            Class::UnionOf(parts) => parts.iter().fold(0, |set, part| set | self.extension(part)),
            Class::ComplementOf(part) => all ^ self.extension(part),
            Class::OneOf(individuals) => individuals.iter().fold(0, |set, &one| set | 1 << self.element(one)),
            Class::HasValue(role, value) => self.select(|from| self.links(*role, from, self.element(*value))),
            Class::HasSelf(role) => self.select(|from| self.links(*role, from, from)),
            Class::SomeValuesFrom(role, part) => self.counting(*role, self.extension(part), |found| found > 0),
            Class::AllValuesFrom(role, part) => self.counting(*role, !self.extension(part), |found| found == 0),
            Class::MinCardinality(n, role, part) => self.counting(*role, self.extension(part), |found| found >= *n),
            Class::MaxCardinality(n, role, part) => self.counting(*role, self.extension(part), |found| found <= *n),
            Class::ExactCardinality(n, role, part) => self.counting(*role, self.extension(part), |found| found == *n),
            Class::DataSomeValuesFrom(property, range) => self.on_data(Quantity::Some, *property, range),
            Class::DataAllValuesFrom(property, range) => self.on_data(Quantity::All, *property, range),
            Class::DataHasValue(property, one) => {
                self.on_data(Quantity::Some, *property, &DataRange::OneOf([one.value.clone()].into()))
            }
            Class::DataMinCardinality(n, property, range) => self.on_data(Quantity::AtLeast(*n), *property, range),
            Class::DataMaxCardinality(n, property, range) => self.on_data(Quantity::AtMost(*n), *property, range),
            Class::DataExactCardinality(n, property, range) => self.on_data(Quantity::Exactly(*n), *property, range),
            Class::Tuples(quantity, paths, range) => self.tuples(*quantity, paths, range),
        }
    }

    fn for_all(&self, test: impl Fn(u32, u32) -> bool) -> bool {
        (0..self.size).all(|first| (0..self.size).all(|second| test(first, second)))
    }

    fn includes(&self, chain: &[Role], sup: Role) -> bool {
        self.for_all(|from, to| {
            let step = |set, role: &Role| self.counting(role.inverse(), set, |found| found > 0);
            chain.iter().fold(1 << from, step) >> to & 1 == 0 || self.links(sup, from, to)
        })
    }

    fn are_disjoint(&self, first: Role, second: Role) -> bool {
        self.for_all(|from, to| !(self.links(first, from, to) && self.links(second, from, to)))
    }

    pub(super) fn satisfies(&self, axiom: &Axiom) -> bool {
        match *axiom {
            Axiom::SubClassOf(ref sub, ref sup) => self.extension(sub) & !self.extension(sup) == 0,
            Axiom::EquivalentClasses(ref first, ref second) => self.extension(first) == self.extension(second),
            Axiom::DisjointClasses(ref classes) => {
                let mut sets = classes.iter().map(|class| self.extension(class));
                sets.try_fold(0, |seen, set| (seen & set == 0).then_some(seen | set)).is_some()
            }
            Axiom::SubObjectPropertyOf(sub, sup) => self.includes(&[sub], sup),
            Axiom::PropertyChain(ref chain, sup) => self.includes(chain, sup),
            Axiom::DisjointObjectProperties(ref roles) => self.are_disjoint(roles[0], roles[1]),
            Axiom::ObjectPropertyRange(role, ref class) => self.counting(role, !self.extension(class), |n| n > 0) == 0,
            Axiom::ObjectPropertyCharacteristic(role, characteristic) => match characteristic {
                Characteristic::Functional => self.counting(role, !0, |found| found > 1) == 0,
                Characteristic::InverseFunctional => self.counting(role.inverse(), !0, |found| found > 1) == 0,
                Characteristic::Reflexive => self.includes(&[], role),
                Characteristic::Irreflexive => self.extension(&Class::HasSelf(role)) == 0,
                Characteristic::Symmetric => self.includes(&[role.inverse()], role),
                Characteristic::Asymmetric => self.are_disjoint(role, role.inverse()),
                Characteristic::Transitive => self.includes(&[role, role], role),
            },
            Axiom::HasKey(ref class, ref roles, ref properties) => {
                let named = self.select(|element| self.elements.contains(&element));
                let members = self.extension(class) & named;
                self.for_all(|first, second| {
                    let shared = match roles[..] {
                        [role] => self.select(|to| self.links(role, first, to) && self.links(role, second, to)) & named,
                        _ => self.values(properties[0], first) & self.values(properties[0], second),
                    };
                    first == second || members >> first & members >> second & 1 == 0 || shared == 0
                })
            }
            Axiom::SameIndividual(first, second) => self.element(first) == self.element(second),
            Axiom::DifferentIndividuals(ref pair) => self.element(pair[0]) != self.element(pair[1]),
            Axiom::ClassAssertion(ref class, individual) => self.extension(class) >> self.element(individual) & 1 == 1,
            Axiom::ObjectPropertyAssertion(role, from, to) => self.links(role, self.element(from), self.element(to)),
            Axiom::NegativeObjectPropertyAssertion(role, from, to) => {
                !self.links(role, self.element(from), self.element(to))
            }
            Axiom::SubDataPropertyOf(sub, sup) => {
                self.select(|one| self.values(sub, one) & !self.values(sup, one) != 0) == 0
            }
            Axiom::DisjointDataProperties(ref all) => {
                self.select(|one| all.len() > 1 && self.values(all[0], one) & self.values(all[1], one) != 0) == 0
            }
            Axiom::FunctionalDataProperty(property) => {
                self.on_data(Quantity::AtLeast(2), property, &DataRange::Any) == 0
            }
            Axiom::DataPropertyRange(property, ref range) => {
                self.on_data(Quantity::Some, property, &range.clone().complement()) == 0
            }
            Axiom::DataPropertyAssertion(property, owner, ref literal) => {
                self.satisfies(&Axiom::ClassAssertion(Class::DataHasValue(property, literal.clone()), owner))
            }
            _ => panic!("not generated"),
        }
    }
}

/// The tuples of this length in the expression.
fn tuples_in(range: &DataRange, length: usize) -> Vec<Vec<u32>> {
    type Tuples = Vec<Vec<u32>>;
    thread_local!(static KNOWN: RefCell<HashMap<(DataRange, usize), Tuples>> = RefCell::default());
    let evaluate = || {
        let set = Datatypes::default().compile_tuples(range, length).unwrap();
        let all = (0..VALUES.pow(length as u32))
            .map(|code| (0..length as u32).map(|at| code / VALUES.pow(at) % VALUES).collect());
        let is_in = |tuple: &Vec<u32>| {
            let values: Vec<Value> = tuple.iter().map(|&number| integer(number).value).collect();
            set.contains(&values.iter().collect::<Vec<_>>()).unwrap()
        };
        all.filter(is_in).collect()
    };
    KNOWN.with_borrow_mut(|known| known.entry((range.clone(), length)).or_insert_with(evaluate).clone())
}
