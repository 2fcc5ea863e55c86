//! A datatype and a predicate that an embedder adds: e-mail addresses, and having the same domain.

use rdfsfa::Undecided;
use rdfsfa::datatypes::{Arity, Budget, Checker, IllTyped, MANY, Predicate, Value};
use rdfsfa::oxigraph::model::{Literal, LiteralRef, NamedNode};

const EMAIL: &str = "http://example.org/shop#email";
const UK_EMAIL: &str = "http://example.org/shop#ukEmail";

fn address(text: &str) -> Value {
    Value::Custom(Literal::new_typed_literal(text.to_lowercase(), NamedNode::new_unchecked(EMAIL)).into())
}

fn host(value: &Value) -> Option<&str> {
    let Value::Custom(literal) = value else { return None };
    literal.value().split_once('@').filter(|_| literal.datatype().as_str() == EMAIL).map(|(_, host)| host)
}

pub(crate) struct Addresses;

impl Checker for Addresses {
    /// Whether it holds the addresses outside the UK, and those in it.
    type Set = [bool; 2];

    fn datatypes(&self) -> Vec<String> {
        [EMAIL, UK_EMAIL].map(String::from).into()
    }

    fn parse(&self, text: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let (value, set) = (address(text.value()), self.datatype(text.datatype().as_str()));
        if self.contains(&set, &value) { Ok(value) } else { Err(IllTyped::new("write a name, @ and a domain")) }
    }

    fn owns(&self, value: &Value) -> bool {
        host(value).is_some()
    }

    fn datatype(&self, iri: &str) -> [bool; 2] {
        [iri == EMAIL, true]
    }

    fn contains(&self, set: &[bool; 2], value: &Value) -> bool {
        host(value).is_some_and(|host| set[usize::from(host.ends_with(".uk"))])
    }

    fn complement(&self, set: &[bool; 2]) -> [bool; 2] {
        set.map(|inside| !inside)
    }

    fn intersection(&self, left: &[bool; 2], right: &[bool; 2], _: &Budget) -> Result<[bool; 2], Undecided> {
        Ok([0, 1].map(|part| left[part] && right[part]))
    }

    fn count(&self, set: &[bool; 2], _: &Budget) -> Result<u128, Undecided> {
        Ok(if set.contains(&true) { MANY } else { 0 })
    }
}

pub(crate) struct SameDomain;

impl Predicate for SameDomain {
    fn iri(&self) -> String {
        "http://example.org/shop#sameDomain".into()
    }

    fn arity(&self) -> Arity {
        Arity::Exactly(2)
    }

    fn domain(&self, _: usize) -> String {
        EMAIL.into()
    }

    fn holds(&self, values: &[&Value]) -> bool {
        host(values[0]) == host(values[1])
    }

    fn examples(&self, known: &[&Value], unknowns: usize) -> Vec<Value> {
        let hosts = known.iter().filter_map(|value| host(value)).chain(["example.org", "example.org.uk"]);
        hosts.flat_map(|host| (0..unknowns).map(move |user| address(&format!("user{user}@{host}")))).collect()
    }

    /// Having the same domain is an equivalence.
    fn refutes(&self, uses: &[(&[usize], bool)]) -> bool {
        uses.iter().filter(|(_, same)| !same).any(|(apart, _)| {
            let mut reached = vec![apart[0]];
            let leads_on = |pair: &[usize], reached: &[usize]| reached.contains(&pair[0]) != reached.contains(&pair[1]);
            while let Some((pair, _)) = uses.iter().find(|(pair, same)| *same && leads_on(pair, &reached)) {
                reached.extend(*pair);
            }
            reached.contains(&apart[1])
        })
    }
}
