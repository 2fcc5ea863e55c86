//! What neighbouring layers imply for each other. A class is its extension, so names that are equivalent in one layer
//! are the same individual in the next, and the reverse.

use crate::layer::{Context, Family, Layer};
use crate::theory::{Implied, Premise};
use crate::{Decided, Entailment};
use foldhash::{HashMap, HashSet};
use rdfsfa_clauses::Clause;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Axiom, Class, Individual, Role, Statement, Use};
use roaring::RoaringBitmap;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) type Layers = BTreeMap<u32, Arc<Layer>>;

/// The layers with all that they imply for each other outright.
pub(crate) struct Linked {
    pub(crate) layers: Layers,
    /// Why more may follow, if it may.
    pub(crate) doubt: Option<String>,
}

/// The names of one layer that the next speaks of.
type Spoken = BTreeMap<TermId, Vec<Family>>;

/// A layer, the one above it, and the names that they share.
#[derive(Clone, Copy)]
struct Border<'a> {
    number: u32,
    lower: &'a Layer,
    upper: &'a Layer,
    names: &'a Spoken,
}

/// An axiom for a layer, and the entailment of the neighbouring layer that calls for it.
struct Link {
    layer: u32,
    axiom: Axiom,
    cause: Option<(u32, Axiom)>,
}

pub(crate) fn link(cx: Context<'_>, mut layers: Layers) -> Decided<Linked> {
    let mut spoken = BTreeMap::<u32, Spoken>::new();
    for (name, used_as, layer) in cx.input.strata.spoken_of() {
        let kind = cx.input.ontology.kinds().property(cx.input.terms(), name);
        let families = spoken.entry(layer).or_default().entry(name).or_default();
        families.extend((used_as == Use::Class).then_some(Family::Classes));
        families.extend((used_as == Use::Property && kind.takes_objects()).then_some(Family::ObjectProperties));
        families.extend((used_as == Use::Property && kind.takes_data()).then_some(Family::DataProperties));
    }
    let mut seen = HashSet::default();
    loop {
        let mut links = Vec::new();
        for (&number, names) in &mut spoken {
            let (lower, upper) = (&layers[&number], &layers[&(number + 1)]);
            if !lower.is_consistent(cx)? || !upper.is_consistent(cx)? {
                return Ok(Linked { layers, doubt: None });
            }
            add_equivalents(cx, lower, names)?;
            let border = Border { number, lower, upper, names };
            memberships(cx, border, &mut links);
            equalities(cx, border, &mut links)?;
            meta_properties(cx, border, &mut links)?;
        }
        links.retain(|link| seen.insert((link.layer, link.axiom.clone())));
        if links.is_empty() {
            break;
        }
        let mut theories = BTreeMap::new();
        for Link { layer, axiom, cause } in links {
            let cause = cause.map(|(layer, axiom)| (layers[&layer].theory.clone(), axiom));
            let implied = Implied { statement: Statement { axiom, triples: Vec::new() }, cause };
            let theory = theories.entry(layer).or_insert_with(|| Arc::unwrap_or_clone(layers[&layer].theory.clone()));
            implied.statement.axiom.for_each_name(|name, used_as| {
                theory.individuals.extend((used_as == Use::Individual).then_some(name.0))
            });
            theory.add(cx.input, Premise::Implied(Arc::new(implied)));
        }
        layers.extend(theories.into_iter().map(|(number, theory)| (number, Arc::new(Layer::new(theory)))));
    }
    let mut doubt = None;
    for (&number, names) in &spoken {
        doubt = doubt.or(by_cases(cx, &layers[&number], &layers[&(number + 1)], number, names)?);
    }
    Ok(Linked { layers, doubt })
}

/// To speak of a class or property is to speak of it under all its names.
fn add_equivalents(cx: Context<'_>, lower: &Layer, names: &mut Spoken) -> Decided<()> {
    let mut groups = HashSet::default();
    for (name, families) in names.clone() {
        for family in families {
            let hierarchy = lower.hierarchy(cx, Entailment::Dl, family)?;
            let group = hierarchy.group(name).filter(|&group| groups.insert((family as u8, group)));
            for &other in group.map_or(&[][..], |group| hierarchy.members(group)) {
                // One that is an individual already is spoken of, or else caught in a clash.
                if !is_built_in(other) && cx.input.strata.layer(other, Use::Individual).is_none() {
                    names.entry(other).or_insert_with(|| vec![family]);
                }
            }
        }
    }
    Ok(())
}

/// Each class is an `owl:Class`, and so on, for a layer above whose axioms use those.
fn memberships(cx: Context<'_>, Border { number, upper, names, .. }: Border<'_>, links: &mut Vec<Link>) {
    for class in upper.theory.built_in_classes() {
        let fits = |family: &Family| match family {
            Family::Classes => class == owl::CLASS,
            Family::ObjectProperties => matches!(class, rdf::PROPERTY | owl::OBJECT_PROPERTY),
            Family::DataProperties => matches!(class, rdf::PROPERTY | owl::DATATYPE_PROPERTY),
        };
        for (&name, _) in names.iter().filter(|(_, families)| families.iter().any(fits)) {
            let axiom = Axiom::ClassAssertion(Class::Named(class), Individual::of(cx.input.terms(), name));
            links.push(Link { layer: number + 1, axiom, cause: None });
        }
    }
}

fn equalities(cx: Context<'_>, border: Border<'_>, links: &mut Vec<Link>) -> Decided<()> {
    let Border { number, lower, upper, names } = border;
    let equal = &upper.equalities(cx, Entailment::Dl)?.database;
    for family in [Family::Classes, Family::ObjectProperties, Family::DataProperties] {
        let names: Vec<_> =
            names.iter().filter(|(_, families)| families.contains(&family)).map(|(&name, _)| name).collect();
        if names.len() < 2 {
            continue;
        }
        let hierarchy = lower.hierarchy(cx, Entailment::Dl, family)?;
        let (mut first_below, mut first_above) = (HashMap::default(), HashMap::default());
        for name in names {
            let group = |name| hierarchy.group(name).ok_or(name);
            let equivalent = *first_below.entry(group(name)).or_insert(name);
            let same = *first_above.entry(equal.representative(name.0)).or_insert(name);
            let both = |other| {
                let individual = |name| Individual::of(cx.input.terms(), name);
                let equivalence = match family {
                    Family::Classes => Axiom::EquivalentClasses(Class::Named(other), Class::Named(name)),
                    Family::ObjectProperties => {
                        Axiom::EquivalentObjectProperties(Role::named(other), Role::named(name))
                    }
                    Family::DataProperties => Axiom::EquivalentDataProperties(other, name),
                };
                (equivalence, Axiom::SameIndividual(individual(other), individual(name)))
            };
            if equal.representative(equivalent.0) != equal.representative(name.0) {
                let (equivalence, equality) = both(equivalent);
                links.push(Link { layer: number + 1, axiom: equality, cause: Some((number, equivalence)) });
            }
            if group(same) != group(name) {
                let (equivalence, equality) = both(same);
                links.push(Link { layer: number, axiom: equivalence, cause: Some((number + 1, equality)) });
            }
        }
    }
    Ok(())
}

/// Values that the layer above derives for a property under a built-in one are axioms of the layer below.
fn meta_properties(cx: Context<'_>, border: Border<'_>, links: &mut Vec<Link>) -> Decided<()> {
    let Border { number, lower, upper, names } = border;
    const BUILT_IN: [TermId; 6] = [
        rdfs::SUB_CLASS_OF,
        owl::EQUIVALENT_CLASS,
        owl::DISJOINT_WITH,
        rdfs::SUB_PROPERTY_OF,
        rdfs::DOMAIN,
        rdfs::RANGE,
    ];
    let is = |name, family| names.get(&name).is_some_and(|families: &Vec<_>| families.contains(&family));
    for built_in in BUILT_IN {
        if upper.closure(cx, Entailment::Dl)?.relation(built_in).is_none() {
            continue;
        }
        let closure = upper.values(cx, Entailment::Dl, None)?;
        let stated: HashSet<_> = lower.theory.axioms(cx.input).collect();
        for (subject, object) in
            closure.relation(built_in).into_iter().flat_map(|relation| closure.database.pairs(relation))
        {
            let (subject, object) = (TermId(subject), TermId(object));
            let (left, right, role) = (Class::Named(subject), Class::Named(object), Role::named(subject));
            let both = |family| is(subject, family) && is(object, family);
            let to_class = |family| is(subject, family) && is(object, Family::Classes);
            let axiom = match built_in {
                rdfs::SUB_CLASS_OF if both(Family::Classes) => Axiom::SubClassOf(left, right),
                owl::EQUIVALENT_CLASS if both(Family::Classes) => Axiom::EquivalentClasses(left, right),
                owl::DISJOINT_WITH if both(Family::Classes) => Axiom::DisjointClasses(vec![left, right]),
                rdfs::SUB_PROPERTY_OF if both(Family::ObjectProperties) => {
                    Axiom::SubObjectPropertyOf(role, Role::named(object))
                }
                rdfs::SUB_PROPERTY_OF if both(Family::DataProperties) => Axiom::SubDataPropertyOf(subject, object),
                rdfs::DOMAIN if to_class(Family::ObjectProperties) => Axiom::ObjectPropertyDomain(role, right),
                rdfs::DOMAIN if to_class(Family::DataProperties) => Axiom::DataPropertyDomain(subject, right),
                rdfs::RANGE if to_class(Family::ObjectProperties) => Axiom::ObjectPropertyRange(role, right),
                _ => continue,
            };
            if !stated.contains(&axiom) {
                let [from, to] = [subject, object].map(|name| Individual::of(cx.input.terms(), name));
                let cause = Some((number + 1, Axiom::ObjectPropertyAssertion(Role::named(built_in), from, to)));
                links.push(Link { layer: number, axiom, cause });
            }
        }
    }
    Ok(())
}

/// Says so if one layer may force some two of the names together without fixing which.
fn by_cases(cx: Context<'_>, lower: &Layer, upper: &Layer, number: u32, names: &Spoken) -> Decided<Option<String>> {
    let ids: RoaringBitmap = names.keys().map(|name| name.0).collect();
    let from_above = !upper.possibly_equal(cx, upper.equalities(cx, Entailment::Dl)?, &ids)?.is_empty();
    // Without nominals, the union of models that tell two classes apart tells them all apart.
    let has_nominals = lower.theory.clauses.clauses().iter().any(|clause| matches!(clause, Clause::Nominal { .. }));
    let from_below = ids.len() > 1 && has_nominals && upper.theory.can_contradict();
    Ok((from_above || from_below)
        .then(|| format!("some names of stratum {number} may have to be the same without it being fixed which, and those cases are not searched")))
}
