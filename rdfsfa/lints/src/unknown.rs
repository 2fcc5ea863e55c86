//! Findings on names that look like a vocabulary's, and that it lacks. No axiom reaches such data.

use crate::Input;
use crate::vocabulary::{Vocabulary, is_near, loosely, namespace};
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Cause, Code, Finding};
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{TermId, Triple, TripleId, local_name};
use rdfsfa_owl::built_in::{is_built_in, is_domain_includes, is_range_includes};
use rdfsfa_owl::{Reading, Use};
use roaring::RoaringBitmap;
use std::collections::BTreeMap;
use strsim::osa_distance;

/// Each search for the nearest term looks at the whole vocabulary. So many terms are looked at in all.
const MOST_COMPARISONS: usize = 2_000_000;
const LONGEST_COMPARED: usize = 100;

/// How the data uses a name.
struct Usage {
    used_as: Use,
    first: TripleId,
    count: usize,
    /// Whether it is a value where the vocabulary lists the values that there are.
    is_for_enumeration: bool,
}

struct Search<'a> {
    input: &'a Input<'a>,
    vocabulary: Vocabulary<'a>,
    /// The vocabulary's terms and namespaces, by their loose forms.
    variants: HashMap<String, Vec<(Use, TermId)>>,
    loose_namespaces: HashSet<String>,
    comparisons_left: usize,
}

pub(crate) fn check(input: &Input<'_>) -> Vec<Finding> {
    if input.graph.background().next().is_none() {
        return Vec::new();
    }
    let (terms, vocabulary, mut variants) =
        (&input.graph.terms, Vocabulary::new(input), HashMap::<_, Vec<_>>::default());
    vocabulary.terms.iter().for_each(|&term| variants.entry(loosely(terms.text(term.1))).or_default().push(term));
    let loose_namespaces = vocabulary.namespaces.iter().map(|namespace| loosely(namespace)).collect();
    let mut search = Search { input, vocabulary, variants, loose_namespaces, comparisons_left: MOST_COMPARISONS };

    let suspects = terms.gather(0, |term| search.is_suspect(term).then_some(term.0)).into_iter().collect();
    let triples = input.uses_of(&suspects);
    let subjects = triples.iter().map(|(_, triple)| triple.subject.0);
    let described: RoaringBitmap = subjects.filter(|&subject| suspects.contains(subject)).collect();
    let with_objects: HashSet<_> = described.iter().map(|id| namespace(terms.text(TermId(id)))).collect();
    let usages = usages(input, &triples, &suspects, &search.enumerated_properties());
    let finding = |(name, usage): (TermId, Usage)| {
        let has_neighbours = with_objects.contains(namespace(terms.text(name)));
        search.finding(name, &usage, described.contains(name.0), has_neighbours)
    };
    usages.into_iter().filter_map(finding).collect()
}

fn usages(
    input: &Input<'_>,
    triples: &[(TripleId, Triple)],
    suspects: &RoaringBitmap,
    enumerated: &HashSet<TermId>,
) -> BTreeMap<TermId, Usage> {
    let mut usages = BTreeMap::<TermId, Usage>::new();
    for &(id, Triple { predicate, object, .. }) in triples {
        let object_use = match predicate {
            rdf::TYPE
            | rdfs::SUB_CLASS_OF
            | rdfs::DOMAIN
            | rdfs::RANGE
            | owl::EQUIVALENT_CLASS
            | owl::DISJOINT_WITH => Use::Class,
            owl::COMPLEMENT_OF | owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::ON_CLASS => Use::Class,
            rdf::FIRST if input.ontology.reading(id) == Reading::Logical => Use::Class,
            rdfs::SUB_PROPERTY_OF | owl::EQUIVALENT_PROPERTY | owl::INVERSE_OF | owl::ON_PROPERTY => Use::Property,
            _ if [is_domain_includes, is_range_includes].iter().any(|is| is(input.graph.terms.text(predicate))) => {
                Use::Class
            }
            _ => Use::Individual,
        };
        for (name, used_as) in [(predicate, Use::Property), (object, object_use)] {
            if suspects.contains(name.0) && !input.ontology.kinds().is_datatype(&input.graph.terms, name) {
                let usage =
                    usages.entry(name).or_insert(Usage { used_as, first: id, count: 0, is_for_enumeration: false });
                usage.count += 1;
                usage.is_for_enumeration |= enumerated.contains(&predicate);
                if usage.used_as == Use::Individual && used_as != Use::Individual {
                    (usage.used_as, usage.first) = (used_as, id);
                }
            }
        }
    }
    usages
}

impl Search<'_> {
    /// The properties whose range has members in the vocabulary.
    fn enumerated_properties(&self) -> HashSet<TermId> {
        let ranges = self.input.graph.background_triples().filter(|(_, triple)| {
            self.vocabulary.enumerations.contains(&triple.object)
                && (triple.predicate == rdfs::RANGE || is_range_includes(self.input.graph.terms.text(triple.predicate)))
        });
        self.input.told.below(ranges.map(|(_, triple)| triple.subject))
    }

    fn is_suspect(&self, term: TermId) -> bool {
        let is_foreign = !is_built_in(term) && !self.vocabulary.mentioned.contains(term.0);
        self.input.graph.terms.iri(term).filter(|_| is_foreign).is_some_and(|iri| {
            self.variants.contains_key(&loosely(iri))
                || (!local_name(iri).is_empty() && self.loose_namespaces.contains(&loosely(namespace(iri))))
        })
    }

    /// `has_neighbours` says that the data describes other names in its namespace.
    fn finding(&mut self, name: TermId, usage: &Usage, is_described: bool, has_neighbours: bool) -> Option<Finding> {
        let graph = self.input.graph;
        let (iri, is_value) = (graph.terms.text(name), usage.used_as == Use::Individual);
        let (own, is_defined) = (namespace(iri), self.vocabulary.namespaces.contains(namespace(iri)));
        if is_value && (is_described || !graph.has_all_types_of(name)) {
            return None;
        }
        let is_elsewhere = |term| namespace(graph.terms.text(term)) != own;
        // A class and a property often differ only by case, and an object may be named after its class.
        let variants = self.variants.get(&loosely(iri)).into_iter().flatten();
        let variants = variants.filter(|&&(used_as, term)| used_as == usage.used_as || is_elsewhere(term));
        let variant = variants.min_by_key(|&&(used_as, term)| {
            (used_as != usage.used_as, local_name(graph.terms.text(term)) != local_name(iri))
        });
        let (meant, is_near) = match variant {
            // An editor declares whatever a file uses, so that excuses no slip in a namespace.
            Some(&(_, term)) if !is_described || is_elsewhere(term) => (Some(term), true),
            _ if is_described || !self.loose_namespaces.contains(&loosely(own)) => return None,
            _ => self.nearest(iri, usage.used_as),
        };
        let is_likely = is_near || (is_defined && (!is_value || (usage.is_for_enumeration && !has_neighbours)));
        let [shown, meant_shown] =
            [Some(name), meant].map(|term| term.map(|term| graph.show(term)).unwrap_or_default());
        let kind = match usage.used_as {
            Use::Class => "class",
            Use::Property => "property",
            Use::Individual => "value",
        };
        let fix = match meant {
            // A prefix would hide how the two namespaces differ.
            Some(term) if is_near && !is_defined && is_elsewhere(term) => {
                format!("did you mean <{}>?", graph.terms.text(term))
            }
            Some(_) if is_near => format!("did you mean {meant_shown}?"),
            Some(_) => format!("the nearest term is {meant_shown}; for a new term, use a namespace of your own"),
            None => "no term is like it; for a new term, use a namespace of your own".to_owned(),
        };
        let message = format!("the schema has no {kind} {shown}{}", self.input.how_often(usage.count));
        let slip = meant.filter(|&term| !is_defined && is_elsewhere(term)).map(|term| graph.terms.text(term));
        let cause = slip.map(|term| Cause::Other(format!("<{own}> is written for <{}>", namespace(term))));
        is_likely.then(|| Finding { cause, ..Finding::new(Code::UnknownTerm, message, fix, [usage.first]) })
    }

    /// The term of that use whose local name is most like this one, and whether that is a likely slip.
    fn nearest(&mut self, iri: &str, used_as: Use) -> (Option<TermId>, bool) {
        let (terms, own) = (&self.input.graph.terms, loosely(namespace(iri)));
        let written = iri[namespace(iri).len()..].to_lowercase();
        // Numbers that are alike name things that are not.
        if self.comparisons_left == 0 || written.len() > LONGEST_COMPARED || !written.contains(char::is_alphabetic) {
            return (None, false);
        }
        let mut best: Option<((usize, bool), TermId)> = None;
        for &(_, term) in self.vocabulary.terms.range((used_as, TermId(0))..=(used_as, TermId(u32::MAX))) {
            self.comparisons_left = self.comparisons_left.saturating_sub(1);
            let local = local_name(terms.text(term));
            if local.len() <= LONGEST_COMPARED
                && best.is_none_or(|((least, _), _)| local.len().abs_diff(written.len()) <= least)
            {
                let is_elsewhere = loosely(namespace(terms.text(term))) != own;
                let distance = osa_distance(&local.to_lowercase(), &written) + usize::from(is_elsewhere);
                best = best.into_iter().chain([((distance, is_elsewhere), term)]).min();
            }
        }
        let Some(((distance, _), term)) = best else { return (None, false) };
        let local = local_name(terms.text(term)).to_lowercase();
        let without_digits = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        let is_sibling = used_as == Use::Individual && without_digits(&local) == without_digits(&written);
        ((distance < written.len()).then_some(term), is_near(&local, &written) && !is_sibling)
    }
}
