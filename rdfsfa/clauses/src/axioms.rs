//! Each axiom and class constructor, in terms of inclusions and clauses.

use crate::expression::{Expression, Shape};
use crate::{Clause, Clauses, Concept};
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Axiom, Characteristic, Class, Individual, Role};

/// Up to this many disjoint classes are taken pair by pair where that finds better guards.
const PAIRWISE_LIMIT: usize = 16;

impl Clauses {
    pub(crate) fn translate(&mut self, axiom: &Axiom) {
        match axiom {
            Axiom::SubClassOf(sub, sup) => {
                let (sub, sup) = (self.expression(sub), self.expression(sup));
                self.include(sub, sup);
            }
            Axiom::EquivalentClasses(first, second) => {
                let (first, second) = (self.expression(first), self.expression(second));
                self.equate(first, second);
            }
            Axiom::DisjointClasses(classes) => {
                let parts = self.parts(classes);
                self.separate(&parts);
            }
            Axiom::DisjointUnion(class, classes) => {
                let (whole, parts) = (self.expression(class), self.parts(classes));
                self.separate(&parts);
                let union = self.expressions.or(parts);
                self.equate(whole, union);
            }

            Axiom::SubObjectPropertyOf(sub, sup) => self.sub_role(&[*sub], *sup),
            Axiom::PropertyChain(chain, sup) => self.sub_role(chain, *sup),
            Axiom::EquivalentObjectProperties(first, second) => {
                self.sub_role(&[*first], *second);
                self.sub_role(&[*second], *first);
            }
            Axiom::DisjointObjectProperties(roles) => {
                for (first, second) in pairs(roles) {
                    let clause = Clause::DisjointRoles(self.role(first), self.role(second));
                    self.push(clause);
                }
            }
            Axiom::ObjectPropertyDomain(role, class) => self.range(role.inverse(), class),
            Axiom::ObjectPropertyRange(role, class) => self.range(*role, class),
            Axiom::ObjectPropertyCharacteristic(role, characteristic) => self.characterise(*role, *characteristic),

            Axiom::SubDataPropertyOf(sub, sup) => self.sub_data(*sub, *sup),
            Axiom::EquivalentDataProperties(first, second) => {
                self.sub_data(*first, *second);
                self.sub_data(*second, *first);
            }
            Axiom::DisjointDataProperties(properties) => {
                for (first, second) in pairs(properties) {
                    let clause = Clause::DisjointData(self.property(first), self.property(second));
                    self.push(clause);
                }
            }
            Axiom::DataPropertyDomain(property, class) => {
                let (some, class) = (self.more_values_than(0, *property, &DataRange::Any), self.expression(class));
                self.include(some, class);
            }
            Axiom::DataPropertyRange(property, range) => {
                let property = self.property(*property);
                self.push(Clause::DataAll { of: Concept::THING, property, range: range.clone() });
            }
            Axiom::FunctionalDataProperty(property) => {
                let property = self.property(*property);
                self.push(Clause::DataAtMost { of: Concept::THING, count: 1, property, range: DataRange::Any });
            }

            Axiom::SubDataRangeOf(..) => {}
            Axiom::HasKey(class, roles, properties) => {
                let of = self.name_above(class);
                let roles = roles.iter().map(|&role| self.role(role)).collect();
                let properties = properties.iter().map(|&property| self.property(property)).collect();
                self.push(Clause::Key { of, roles, properties });
            }

            Axiom::SameIndividual(first, second) => self.push(Clause::Same(*first, *second)),
            Axiom::DifferentIndividuals(individuals) => self.push(Clause::Different(individuals.clone())),
            Axiom::ClassAssertion(Class::Named(class), individual) => {
                let concept = self.concept(*class);
                self.push(Clause::Member(concept, *individual));
            }
            Axiom::ClassAssertion(class, individual) => {
                let expression = self.expression(class);
                self.assert(expression, *individual);
            }
            Axiom::ObjectPropertyAssertion(role, subject, object) => {
                let (from, to) = if role.is_inverse { (object, subject) } else { (subject, object) };
                let property = self.property(role.property);
                self.push(Clause::Link(property, *from, *to));
            }
            Axiom::NegativeObjectPropertyAssertion(role, subject, object) => {
                let expression = self.expression(&Class::HasValue(*role, *object));
                self.assert(!expression, *subject);
            }
            Axiom::DataPropertyAssertion(property, individual, literal) => {
                let property = self.property(*property);
                self.push(Clause::Value(property, *individual, literal.clone()));
            }
            Axiom::NegativeDataPropertyAssertion(property, individual, literal) => {
                let expression = self.expression(&Class::DataHasValue(*property, literal.clone()));
                self.assert(!expression, *individual);
            }
        }
    }

    pub(crate) fn expression(&mut self, class: &Class) -> Expression {
        match class {
            Class::Thing => Expression::THING,
            Class::Nothing => Expression::NOTHING,
            Class::Named(class) => {
                let concept = self.concept(*class);
                self.expressions.name(concept)
            }
            Class::IntersectionOf(classes) => {
                let parts = self.parts(classes);
                self.expressions.and(parts)
            }
            Class::UnionOf(classes) => {
                let parts = self.parts(classes);
                self.expressions.or(parts)
            }
            Class::ComplementOf(class) => !self.expression(class),
            Class::OneOf(individuals) => {
                let parts: Vec<_> =
                    individuals.iter().map(|&one| self.expressions.intern(Shape::Nominal(one))).collect();
                self.expressions.or(parts)
            }
            Class::HasValue(role, individual) => {
                let (role, value) = (self.role(*role), self.expressions.intern(Shape::Nominal(*individual)));
                self.expressions.more_than(0, role, value)
            }
            Class::HasSelf(role) => {
                let role = self.role(*role);
                self.expressions.intern(Shape::HasSelf(role))
            }
            Class::AllValuesFrom(role, filler) => {
                let (role, filler) = (self.role(*role), self.expression(filler));
                !self.expressions.more_than(0, role, !filler)
            }
            Class::SomeValuesFrom(role, filler) => self.objects(1, None, *role, filler),
            Class::MinCardinality(count, role, filler) => self.objects(*count, None, *role, filler),
            Class::MaxCardinality(count, role, filler) => self.objects(0, Some(*count), *role, filler),
            Class::ExactCardinality(count, role, filler) => self.objects(*count, Some(*count), *role, filler),
            Class::DataAllValuesFrom(property, range) => {
                let property = self.property(*property);
                self.expressions.intern(Shape::AllValues(property, range.clone()))
            }
            Class::DataHasValue(property, literal) => {
                let property = self.property(*property);
                self.expressions.intern(Shape::HasValue(property, literal.clone()))
            }
            Class::DataSomeValuesFrom(property, range) => self.values(1, None, *property, range),
            Class::DataMinCardinality(count, property, range) => self.values(*count, None, *property, range),
            Class::DataMaxCardinality(count, property, range) => self.values(0, Some(*count), *property, range),
            Class::DataExactCardinality(count, property, range) => self.values(*count, Some(*count), *property, range),
            Class::Tuples(quantity, paths, range) => {
                for path in paths.iter() {
                    path.roles.iter().for_each(|&role| _ = self.role(role));
                    self.property(path.property);
                }
                let (least, most, range) = quantity.bounds(range);
                let mut more_than =
                    |count| self.expressions.intern(Shape::MoreTuplesThan(count, paths.clone(), range.clone()));
                let parts = [least.checked_sub(1).map(&mut more_than), most.map(|count| !more_than(count))];
                self.expressions.and(parts.into_iter().flatten())
            }
        }
    }

    fn parts(&mut self, classes: &[Class]) -> Vec<Expression> {
        classes.iter().map(|class| self.expression(class)).collect()
    }

    fn objects(&mut self, least: u64, most: Option<u64>, role: Role, filler: &Class) -> Expression {
        let (role, filler) = (self.role(role), self.expression(filler));
        let least = least.checked_sub(1).map(|count| self.expressions.more_than(count, role, filler));
        let most = most.map(|count| !self.expressions.more_than(count, role, filler));
        self.expressions.and(least.into_iter().chain(most))
    }

    fn values(&mut self, least: u64, most: Option<u64>, property: TermId, range: &DataRange) -> Expression {
        let least = least.checked_sub(1).map(|count| self.more_values_than(count, property, range));
        let most = most.map(|count| !self.more_values_than(count, property, range));
        self.expressions.and(least.into_iter().chain(most))
    }

    fn more_values_than(&mut self, count: u64, property: TermId, range: &DataRange) -> Expression {
        let property = self.property(property);
        self.expressions.intern(Shape::MoreValuesThan(count, property, range.clone()))
    }

    fn equate(&mut self, first: Expression, second: Expression) {
        self.include(first, second);
        self.include(second, first);
    }

    fn separate(&mut self, parts: &[Expression]) {
        let is_plain = |part: &Expression| *part != Expression::THING && self.expressions.is_detectable(*part);
        if parts.len() <= 2 || parts.len() <= PAIRWISE_LIMIT && !parts.iter().all(is_plain) {
            return pairs(parts).for_each(|(first, second)| self.include(first, !second));
        }
        let mut names: Vec<_> = parts.iter().map(|&part| self.above(part)).collect();
        names.retain(|&name| name != Concept::NOTHING);
        names.sort_unstable();
        for twice in names.windows(2).filter(|pair| pair[0] == pair[1]) {
            self.push(Clause::Implies { body: vec![twice[0]], head: Vec::new() });
        }
        names.dedup();
        self.push(Clause::Disjoint(names));
    }

    fn assert(&mut self, expression: Expression, individual: Individual) {
        let concept = self.below(expression);
        self.push(Clause::Member(concept, individual));
    }

    fn range(&mut self, role: Role, class: &Class) {
        let (role, expression) = (self.role(role), self.expression(class));
        let filler = self.below(expression);
        self.push(Clause::All { of: Concept::THING, role, filler });
    }

    fn characterise(&mut self, role: Role, characteristic: Characteristic) {
        let (role, thing) = (self.role(role), Concept::THING);
        let clause = match characteristic {
            Characteristic::Functional => Clause::AtMost { of: thing, count: 1, role, filler: thing },
            Characteristic::InverseFunctional => {
                Clause::AtMost { of: thing, count: 1, role: role.inverse(), filler: thing }
            }
            Characteristic::Reflexive => Clause::HasSelf { of: thing, role },
            Characteristic::Irreflexive => Clause::IfSelf { role, then: Concept::NOTHING },
            Characteristic::Asymmetric => Clause::DisjointRoles(role, role.inverse()),
            Characteristic::Symmetric => return self.sub_role(&[role.inverse()], role),
            Characteristic::Transitive => return self.sub_role(&[role, role], role),
        };
        self.push(clause);
    }

    fn sub_role(&mut self, chain: &[Role], of: Role) {
        if of.property != owl::TOP_OBJECT_PROPERTY {
            let chain = chain.iter().map(|&role| self.role(role)).collect();
            let of = self.role(of);
            self.push(Clause::SubRole { chain, of });
        }
    }

    fn sub_data(&mut self, sub: TermId, sup: TermId) {
        if sup != owl::TOP_DATA_PROPERTY {
            let clause = Clause::SubData(self.property(sub), self.property(sup));
            self.push(clause);
        }
    }

    fn role(&mut self, role: Role) -> Role {
        self.property(role.property);
        role
    }

    /// Every property passes through here, so that the bottom ones are made empty.
    fn property(&mut self, property: TermId) -> TermId {
        let clause = match property {
            owl::BOTTOM_OBJECT_PROPERTY => {
                Clause::All { of: Concept::THING, role: Role::named(property), filler: Concept::NOTHING }
            }
            owl::BOTTOM_DATA_PROPERTY => Clause::IfData { property, range: DataRange::Any, then: Concept::NOTHING },
            _ => return property,
        };
        if !self.emptied.contains(&property) {
            self.emptied.push(property);
            self.push(clause);
        }
        property
    }
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    items.iter().enumerate().flat_map(|(index, &first)| items[index + 1..].iter().map(move |&second| (first, second)))
}
