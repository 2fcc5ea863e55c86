//! A datatype and a predicate that an embedder adds: e-mail addresses, and having the same domain.

use crate::build::*;
use oxrdf::LiteralRef;
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_datatypes::{Arity, Checker, Condition, Datatypes, IllTyped, MANY, Predicate, Value};

fn address(text: &str) -> Value {
    Value::Custom(literal(&text.to_lowercase(), "ex:email").into())
}

fn host(value: &Value) -> Option<&str> {
    let Value::Custom(literal) = value else { return None };
    literal.value().split_once('@').filter(|_| literal.datatype().as_str() == "ex:email").map(|(_, host)| host)
}

struct Addresses;

impl Checker for Addresses {
    /// Whether it holds the addresses outside the UK, and those in it.
    type Set = [bool; 2];

    fn datatypes(&self) -> Vec<String> {
        ["ex:email", "ex:ukEmail"].map(String::from).into()
    }

    fn parse(&self, text: LiteralRef<'_>) -> Result<Value, IllTyped> {
        let (value, set) = (address(text.value()), self.datatype(text.datatype().as_str()));
        if self.contains(&set, &value) { Ok(value) } else { Err(IllTyped::new("write a name, @ and a domain")) }
    }

    fn owns(&self, value: &Value) -> bool {
        host(value).is_some()
    }

    fn datatype(&self, iri: &str) -> [bool; 2] {
        [iri == "ex:email", true]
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

struct SameDomain;

impl Predicate for SameDomain {
    fn iri(&self) -> String {
        "ex:sameDomain".into()
    }

    fn arity(&self) -> Arity {
        Arity::Exactly(2)
    }

    fn domain(&self, _: usize) -> String {
        "ex:email".into()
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

fn datatypes() -> Datatypes {
    Datatypes::default().with_checker(Addresses).with_predicate(SameDomain)
}

/// The third example of Pan and Horrocks: of ten friends, five are in the UK and five share the customer's domain.
#[test]
fn friends_are_counted_by_domain() {
    let (datatypes, customer) = (datatypes(), 10);
    let mut conditions = vec![Condition::Is(customer, address("customer@example.com"))];
    conditions.extend((0..5).map(|friend| on(&datatypes, &datatype("ex:ukEmail"), &[friend])));
    conditions.extend((5..10).map(|friend| on(&datatypes, &datatype("ex:sameDomain"), &[friend, customer])));
    let pairs = clique(10).into_iter().map(|(one, two)| Condition::Different(vec![one, customer], vec![two, customer]));
    conditions.extend(pairs);
    assert_eq!(can_hold(&datatypes, &conditions), Ok(true));

    let listed = |count| {
        one_of((0..count).map(|user| address(&format!("{user}@example.com"))).chain([address("a@example.net")]))
    };
    for count in [4, 5] {
        let among = (5..10).map(|friend| on(&datatypes, &listed(count), &[friend]));
        let conditions: Vec<_> = conditions.iter().cloned().chain(among).collect();
        assert_eq!(can_hold(&datatypes, &conditions), Ok(count == 5));
    }
}

#[test]
fn an_added_predicate_refutes_what_it_can_and_leaves_the_rest_undecided() {
    let (datatypes, same) = (datatypes(), datatype("ex:sameDomain"));
    assert!(datatypes.predicates().contains(&("ex:sameDomain".into(), Arity::Exactly(2))));
    let chain =
        [on(&datatypes, &same, &[0, 1]), on(&datatypes, &same, &[1, 2]), on(&datatypes, &not(same.clone()), &[2, 0])];
    assert_eq!(can_hold(&datatypes, &chain), Ok(false));
    let three_domains: Vec<_> =
        clique(3).iter().map(|pair| on(&datatypes, &negation(same.clone()), &[pair.0, pair.1])).collect();
    assert!(can_hold(&datatypes, &three_domains).is_err());
}
