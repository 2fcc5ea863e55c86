//! What neighbouring layers imply for each other. A class is its extension, so names that are equivalent in one layer
//! are the same individual in the next, and the reverse.

mod cases;
mod lemmas;

use crate::layer::{Context, Family, Layer};
use crate::lazy::Lazy;
use crate::{Decided, Entailment};
use cases::{Search, has_cases};
use foldhash::{HashMap, HashSet};
use rdfsfa_budget::Undecided;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Axiom, Class, Individual, Role, Use};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) type Layers = BTreeMap<u32, Arc<Layer>>;

pub(crate) const META_PROPERTIES: [TermId; 6] =
    [rdfs::SUB_CLASS_OF, owl::EQUIVALENT_CLASS, owl::DISJOINT_WITH, rdfs::SUB_PROPERTY_OF, rdfs::DOMAIN, rdfs::RANGE];

/// The layers with all that they imply for each other about names.
pub(crate) struct Linked {
    pub(crate) case: Case,
    /// Whether it took a search through cases, which depends on the facts of every layer.
    pub(crate) has_cases: bool,
    /// Layers that agree on all that they share.
    witness: Lazy<Option<Layers>>,
    /// Why more may follow, if it may.
    pub(crate) doubt: Option<String>,
}

/// Layers with all that they imply for each other outright, unless one of them is inconsistent.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) layers: Layers,
    /// By the layer whose names they are.
    spoken: BTreeMap<u32, Spoken>,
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

/// An axiom for a layer.
type Link = (u32, Axiom);

pub(crate) fn link(cx: Context<'_>, layers: Layers) -> Decided<Linked> {
    let mut spoken = BTreeMap::<u32, Spoken>::new();
    for (name, used_as, layer) in cx.input.strata.spoken_of() {
        let kind = cx.input.ontology.kinds().property(cx.input.terms(), name);
        let families = spoken.entry(layer).or_default().entry(name).or_default();
        families.extend((used_as == Use::Class).then_some(Family::Classes));
        families.extend((used_as == Use::Property && kind.takes_objects()).then_some(Family::ObjectProperties));
        families.extend((used_as == Use::Property && kind.takes_data()).then_some(Family::DataProperties));
    }
    let case = Case { layers, spoken }.with(cx, Vec::new())?;
    let has_cases = !case.spoken.is_empty() && case.is_consistent(cx)? && has_cases(cx, &case)?;
    let mut linked = Linked { case, has_cases, witness: Lazy::default(), doubt: None };
    if has_cases {
        match linked.search_cases(cx) {
            Err(Undecided::Limit(doubt)) => linked.doubt = Some(doubt),
            outcome => outcome?,
        }
    }
    Ok(linked)
}

impl Linked {
    fn search_cases(&mut self, cx: Context<'_>) -> Decided<()> {
        let mut search = Search::new(cx);
        let Some(witness) = search.witness(&self.case, None)? else {
            self.case = self.case.with(cx, vec![(1, Axiom::SubClassOf(Class::Thing, Class::Nothing))])?;
            return Ok(());
        };
        lemmas::add(cx, &mut search, &mut self.case, &witness)?;
        self.witness = Some(witness).into();
        Ok(())
    }

    /// The same links for an edit of layer 1's facts that cannot change them.
    pub(crate) fn with_first(&self, first: Arc<Layer>) -> Self {
        let mut case = self.case.clone();
        case.layers.insert(1, first);
        Self { case, has_cases: false, witness: Lazy::default(), doubt: None }
    }

    /// A layer that entails all that this one does together with the others, and maybe more; none if this one does.
    pub(crate) fn witness(&self, cx: Context<'_>, number: u32) -> Decided<Option<&Layer>> {
        let is_about_names = self.case.spoken.get(&(number - 1)).is_some_and(|names| names.len() > 1);
        if self.doubt.is_some() || !(self.has_cases || is_about_names) {
            return Ok(None);
        }
        let witness = self.witness.get(cx.budget, || Search::new(cx).witness(&self.case, None))?;
        Ok(witness.as_ref().map(|layers| &*layers[&number]))
    }

    /// Whether the layers together entail an axiom of one of them. They are consistent.
    pub(crate) fn entails(&self, cx: Context<'_>, number: u32, axiom: &Axiom) -> Decided<bool> {
        Ok(self.case.layers[&number].entails(cx, axiom)?
            || (self.witness(cx, number)?.map_or(Ok(false), |witness| witness.entails(cx, axiom))?
                && Search::new(cx).witness(&self.case, Some((number, axiom)))?.is_none()))
    }
}

impl Case {
    fn is_consistent(&self, cx: Context<'_>) -> Decided<bool> {
        self.layers.values().try_fold(true, |so_far, layer| Ok(so_far && layer.is_consistent(cx)?))
    }

    /// This case with more axioms, and all that then follows outright.
    fn with(&self, cx: Context<'_>, mut links: Vec<Link>) -> Decided<Self> {
        let mut case = self.clone();
        loop {
            let mut by_layer = BTreeMap::<_, Vec<_>>::new();
            links.drain(..).for_each(|(number, axiom)| by_layer.entry(number).or_default().push(axiom));
            for (number, axioms) in by_layer {
                case.layers.insert(number, Arc::new(case.layers[&number].with(cx.input, axioms)));
            }
            if case.spoken.is_empty() || !case.is_consistent(cx)? {
                return Ok(case);
            }
            for (&number, names) in &mut case.spoken {
                let (lower, upper) = (&case.layers[&number], &case.layers[&(number + 1)]);
                add_equivalents(cx, lower, names)?;
                let border = Border { number, lower, upper, names };
                memberships(cx, border, &mut links);
                equalities(cx, border, &mut links)?;
                meta_properties(cx, border, &mut links)?;
            }
            if !links.is_empty() {
                let stated = case
                    .layers
                    .iter()
                    .flat_map(|(&number, layer)| layer.theory.axioms(cx.input).map(move |axiom| (number, axiom)));
                let (stated, mut seen): (HashSet<_>, _) = (stated.collect(), HashSet::default());
                links.retain(|link| !stated.contains(&(link.0, &link.1)) && seen.insert(link.clone()));
            }
            if links.is_empty() {
                return Ok(case);
            }
        }
    }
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
            links.push((number + 1, axiom));
        }
    }
}

fn equalities(cx: Context<'_>, border: Border<'_>, links: &mut Vec<Link>) -> Decided<()> {
    let Border { number, lower, upper, names } = border;
    let equal = &upper.equalities(cx, Entailment::Dl)?.database;
    for family in Family::ALL {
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
                links.push((number + 1, both(equivalent).1));
            }
            if group(same) != group(name) {
                links.push((number, both(same).0));
            }
        }
    }
    Ok(())
}

/// Values that the layer above derives for a property under a built-in one are axioms of the layer below.
fn meta_properties(cx: Context<'_>, border: Border<'_>, links: &mut Vec<Link>) -> Decided<()> {
    let Border { number, upper, names, .. } = border;
    let is = |name, family| names.get(&name).is_some_and(|families: &Vec<_>| families.contains(&family));
    for built_in in META_PROPERTIES {
        if upper.closure(cx, Entailment::Dl)?.relation(built_in).is_none() {
            continue;
        }
        let closure = upper.values(cx, Entailment::Dl, None)?;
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
            links.push((number, axiom));
        }
    }
    Ok(())
}
