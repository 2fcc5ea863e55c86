//! What an axiom says, for someone who does not know OWL.

use super::{Writer, joined};
use crate::{Axiom, Characteristic, Class, Quantity, Role};
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::TermId;

fn with_article(noun: &str) -> String {
    let has_vowel = noun.trim_start_matches(['\'', ':']).starts_with(|c| "AEIOUaeio".contains(c));
    format!("{} {noun}", if has_vowel { "an" } else { "a" })
}

fn amount(bound: &str, count: u64) -> String {
    if count == 0 && bound != "at least" { "no".to_owned() } else { format!("{bound} {count}") }
}

impl Writer<'_> {
    /// What is true of one member of the class, as in "is a Bird".
    fn predicate(&self, class: &Class) -> String {
        let part = |part: &Class| match part {
            Class::IntersectionOf(_) | Class::UnionOf(_) => format!("({})", self.predicate(part)),
            _ => self.predicate(part),
        };
        let has = |amount: String, role: &Role, filler: &Class| match filler {
            Class::Thing => format!("has {amount} value for {}", self.role(role)),
            _ => format!("has {amount} value for {} that {}", self.role(role), part(filler)),
        };
        let has_data = |amount: String, property: &TermId, range: &DataRange| match range {
            DataRange::Any => format!("has {amount} value for {}", self.named(property)),
            _ => format!("has {amount} value for {} in {}", self.named(property), self.range_part(range)),
        };
        let plural = |count: u64, text: String| {
            if count > 1 {
                text.replacen(" value for ", " values for ", 1).replacen(" that ", ", each of which ", 1)
            } else {
                text
            }
        };
        match class {
            Class::Thing => "is anything at all".to_owned(),
            Class::Nothing => "cannot exist".to_owned(),
            Class::Named(name) => format!("is {}", with_article(&self.named(name))),
            Class::IntersectionOf(parts) => joined(parts, " and ", part),
            Class::UnionOf(parts) => joined(parts, " or ", part),
            Class::ComplementOf(inner) => match **inner {
                Class::Named(name) => format!("is no {}", self.named(&name)),
                _ => format!("is not something that {}", part(inner)),
            },
            Class::OneOf(individuals) => {
                format!("is {}", joined(individuals, " or ", |individual| self.individual(individual)))
            }
            Class::SomeValuesFrom(role, filler) => has("a".to_owned(), role, filler),
            Class::AllValuesFrom(role, filler) => {
                format!("can have as a value for {} only what {}", self.role(role), part(filler))
            }
            Class::HasValue(role, value) => format!("has the value {} for {}", self.individual(value), self.role(role)),
            Class::HasSelf(role) => format!("is its own value for {}", self.role(role)),
            Class::MinCardinality(count, role, filler) => plural(*count, has(amount("at least", *count), role, filler)),
            Class::MaxCardinality(count, role, filler) => plural(*count, has(amount("at most", *count), role, filler)),
            Class::ExactCardinality(count, role, filler) => {
                plural(*count, has(amount("exactly", *count), role, filler))
            }
            Class::DataSomeValuesFrom(property, range) => has_data("a".to_owned(), property, range),
            Class::DataAllValuesFrom(property, range) => {
                format!("can have values for {} only in {}", self.named(property), self.range_part(range))
            }
            Class::DataHasValue(property, literal) => {
                format!("has the value {} for {}", self.value(&literal.value), self.named(property))
            }
            Class::DataMinCardinality(count, property, range) => {
                plural(*count, has_data(amount("at least", *count), property, range))
            }
            Class::DataMaxCardinality(count, property, range) => {
                plural(*count, has_data(amount("at most", *count), property, range))
            }
            Class::DataExactCardinality(count, property, range) => {
                plural(*count, has_data(amount("exactly", *count), property, range))
            }
            Class::Tuples(quantity, paths, range) => {
                let (paths, range) = (self.paths(paths), self.range_part(range));
                let (bound, count) = match *quantity {
                    Quantity::Some => return format!("has values for {paths} that meet {range}"),
                    Quantity::All => return format!("can have only values for {paths} that meet {range}"),
                    Quantity::AtLeast(count) => ("at least", count),
                    Quantity::AtMost(count) => ("at most", count),
                    Quantity::Exactly(count) => ("exactly", count),
                };
                let (ending, verb) = if count > 1 { ("s", "meet") } else { ("", "meets") };
                format!("has {} combination{ending} of values for {paths} that {verb} {range}", amount(bound, count))
            }
        }
    }

    fn every(&self, class: &Class) -> String {
        match class {
            Class::Thing => "everything".to_owned(),
            Class::Named(name) => format!("every {}", self.named(name)),
            _ => format!("whatever {}", self.predicate(class)),
        }
    }

    fn disjointness(&self, classes: &[Class]) -> String {
        match classes {
            [Class::Named(a), Class::Named(b)] => {
                format!("nothing is both {} and {}", with_article(&self.named(a)), with_article(&self.named(b)))
            }
            _ => format!("nothing is in two of {}", joined(classes, ", ", |class| self.class_part(class))),
        }
    }

    /// Of a long list of members, it names only those for which `matters` holds, if they are two or more.
    pub fn words(&self, axiom: &Axiom, matters: &dyn Fn(TermId) -> bool) -> String {
        fn those<T: Clone>(members: &[T], matters: impl Fn(&T) -> bool) -> Vec<T> {
            Some(members.iter().filter(|member| matters(member)).cloned().collect::<Vec<_>>())
                .filter(|few| few.len() > 1)
                .unwrap_or_else(|| members.to_vec())
        }
        let (role, name) = (|role: &Role| self.role(role), |name: &TermId| self.named(name));
        let below = |a: String, b: String| format!("each value for {a} is a value for {b} too");
        let domain = |property: String, class| format!("whatever has a value for {property} {}", self.predicate(class));
        let apart = |properties: String| format!("nothing has the same value for two of {properties}");
        match axiom {
            Axiom::SubClassOf(a, Class::Nothing) => format!("nothing {}", self.predicate(a)),
            Axiom::SubClassOf(a, b) => format!("{} {}", self.every(a), self.predicate(b)),
            Axiom::EquivalentClasses(a, b) => {
                format!("something {} exactly if it {}", self.predicate(a), self.predicate(b))
            }
            Axiom::DisjointClasses(classes) => {
                self.disjointness(&those(classes, |class| class.name().is_none_or(matters)))
            }
            Axiom::DisjointUnion(whole, parts) => {
                let union = Class::UnionOf(parts.clone());
                format!(
                    "something {} exactly if it {}, and {}",
                    self.predicate(whole),
                    self.predicate(&union),
                    self.disjointness(parts)
                )
            }
            Axiom::SubObjectPropertyOf(a, b) => below(role(a), role(b)),
            Axiom::SubDataPropertyOf(a, b) => below(name(a), name(b)),
            Axiom::PropertyChain(chain, implied) => {
                format!("what is reached by {} is a value for {}", joined(chain, " and then ", role), role(implied))
            }
            Axiom::EquivalentObjectProperties(a, b) if a.is_inverse != b.is_inverse => {
                format!("{} is {} read the other way", name(&a.property), name(&b.property))
            }
            Axiom::EquivalentObjectProperties(Role { property: a, .. }, Role { property: b, .. })
            | Axiom::EquivalentDataProperties(a, b) => format!("{} and {} have the same values", name(a), name(b)),
            Axiom::DisjointObjectProperties(roles) => apart(joined(roles, ", ", role)),
            Axiom::DisjointDataProperties(properties) => apart(joined(properties, ", ", name)),
            Axiom::ObjectPropertyDomain(a, class) => domain(role(a), class),
            Axiom::DataPropertyDomain(a, class) => domain(name(a), class),
            Axiom::ObjectPropertyRange(a, class) => format!("each value for {} {}", role(a), self.predicate(class)),
            Axiom::DataPropertyRange(a, range) => {
                format!("each value for {} is in {}", name(a), self.range_part(range))
            }
            Axiom::ObjectPropertyCharacteristic(a, characteristic) => characterised(&role(a), *characteristic),
            Axiom::FunctionalDataProperty(a) => characterised(&name(a), Characteristic::Functional),
            Axiom::SubDataRangeOf(a, b) => {
                format!("each value of {} is one of {}", self.range_part(a), self.range_part(b))
            }
            Axiom::HasKey(class, roles, properties) => {
                format!("{} is identified by its {}", self.every(class), self.key(roles, properties, " and "))
            }
            Axiom::SameIndividual(a, b) => {
                format!("{} and {} are one and the same", self.individual(a), self.individual(b))
            }
            Axiom::DifferentIndividuals(individuals) => {
                let shown = those(individuals, |individual| matters(individual.term()));
                format!("{} are different things", joined(&shown, " and ", |individual| self.individual(individual)))
            }
            Axiom::ClassAssertion(class, a) => format!("{} {}", self.individual(a), self.predicate(class)),
            Axiom::ObjectPropertyAssertion(p, a, b) => {
                format!("{} {}", self.individual(a), self.predicate(&Class::HasValue(*p, *b)))
            }
            Axiom::DataPropertyAssertion(p, a, literal) => {
                format!("{} {}", self.individual(a), self.predicate(&Class::DataHasValue(*p, literal.clone())))
            }
            Axiom::NegativeObjectPropertyAssertion(p, a, b) => {
                format!("{} is not a value of {} for {}", self.individual(b), self.individual(a), role(p))
            }
            Axiom::NegativeDataPropertyAssertion(p, a, literal) => {
                format!("{} is not a value of {} for {}", self.value(&literal.value), self.individual(a), name(p))
            }
        }
    }
}

fn characterised(property: &str, characteristic: Characteristic) -> String {
    match characteristic {
        Characteristic::Functional => format!("nothing has two values for {property}"),
        Characteristic::InverseFunctional => format!("no two things share a value for {property}"),
        Characteristic::Reflexive => format!("everything is its own value for {property}"),
        Characteristic::Irreflexive => format!("nothing is its own value for {property}"),
        Characteristic::Symmetric => format!("{property} always holds both ways"),
        Characteristic::Asymmetric => format!("{property} never holds both ways"),
        Characteristic::Transitive => format!("what is reached by {property} twice is reached by it once"),
    }
}
