//! The terms and namespaces that the schemas and imports define.

use crate::Input;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::vocab::{FA_NAMESPACE, owl, rdf, rdfs, xsd};
use rdfsfa_graph::{TermId, local_name};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{FactKind, Use};
use roaring::RoaringBitmap;
use std::collections::BTreeSet;
use std::ops::Range;
use strsim::osa_distance;

/// A file defines a namespace other than its header's if one in this many of the names that it describes are in it.
const LARGE_SHARE: usize = 3;
/// Beside a header's namespace it takes this many, as a small schema may borrow as many names as it has of its own.
const FEWEST_BESIDE_OWN: usize = 20;

pub(crate) struct Vocabulary<'a> {
    /// Every term of any of its triples.
    pub(crate) mentioned: RoaringBitmap,
    pub(crate) namespaces: HashSet<&'a str>,
    /// Its classes, its properties and the members of its classes.
    pub(crate) terms: BTreeSet<(Use, TermId)>,
    /// The classes that it lists members of, and those above them.
    pub(crate) enumerations: HashSet<TermId>,
}

impl<'a> Vocabulary<'a> {
    pub(crate) fn new(&Input { graph, ontology, ref told, .. }: &Input<'a>) -> Self {
        let (mut terms, mut classes, mut mentioned) = (BTreeSet::new(), HashSet::default(), RoaringBitmap::new());
        let mut add =
            |name, used_as| terms.extend((graph.terms.is_iri(name) && !is_built_in(name)).then_some((used_as, name)));
        for declaration in ontology.declarations.iter().filter(|declared| graph.is_background(declared.triple)) {
            add(declaration.name, declaration.used_as);
        }
        for statement in ontology.statements.iter().filter(|statement| graph.is_background(statement.triples[0])) {
            statement.axiom.for_each_name(&mut add);
        }
        for fact in graph.background().flat_map(|ids| ontology.facts_among(graph, ids)) {
            if fact.kind == FactKind::Type {
                fact.names().for_each(|(name, used_as)| add(name, used_as));
                classes.extend(graph.terms.is_iri(fact.subject).then_some(fact.name));
            }
        }
        for (_, triple) in graph.background_triples() {
            mentioned.extend(triple.parts().map(|part| part.0));
            if (triple.predicate, triple.object) == (rdf::TYPE, owl::ANNOTATION_PROPERTY) {
                add(triple.subject, Use::Property);
            }
        }
        let namespaces = graph.background().flat_map(|ids| defined_namespaces(graph, ids));
        let built_in = [rdf::NAMESPACE, rdfs::NAMESPACE, owl::NAMESPACE, xsd::NAMESPACE, FA_NAMESPACE];
        let namespaces = namespaces.filter(|namespace| !built_in.contains(namespace)).collect();
        Self { mentioned, namespaces, terms, enumerations: told.above(classes) }
    }
}

/// Those of one file.
fn defined_namespaces(graph: &rdfsfa_graph::Graph, ids: Range<u32>) -> Vec<&str> {
    let (mut headers, mut subjects) = (HashSet::default(), HashSet::default());
    for (_, triple) in graph.stretch(ids) {
        subjects.extend(graph.terms.iri(triple.subject));
        if (triple.predicate, triple.object) == (rdf::TYPE, owl::ONTOLOGY) {
            headers.extend(graph.terms.iri(triple.subject));
        }
    }
    let mut counts = HashMap::<_, usize>::default();
    subjects.difference(&headers).for_each(|iri| *counts.entry(namespace(iri)).or_default() += 1);
    let stems: HashSet<_> = headers.iter().map(|header| header.trim_end_matches(['#', '/'])).collect();
    let is_own = |namespace: &str| stems.contains(namespace.trim_end_matches(['#', '/']));
    let fewest = if counts.keys().any(|namespace| is_own(namespace)) { FEWEST_BESIDE_OWN } else { 1 };
    let (total, most) = (counts.values().sum::<usize>(), counts.values().copied().max().unwrap_or(0));
    let is_large =
        |count| count >= fewest && count * LARGE_SHARE >= total && (count == most || count >= FEWEST_BESIDE_OWN);
    counts.into_iter().filter(|&(namespace, count)| is_own(namespace) || is_large(count)).map(|entry| entry.0).collect()
}

/// All before the local name. Where that is a tag and a number, as in `GO_0008150`, each tag makes a namespace.
pub(crate) fn namespace(iri: &str) -> &str {
    let local = local_name(iri);
    let is_number = |digits: &&str| digits.len() >= 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    let number = local.split_once('_').map(|(_, rest)| rest).filter(is_number);
    &iri[..iri.len() - number.unwrap_or(local).len()]
}

/// What IRIs have in common that differ only by `http` or `https`, `www.`, letter case, `/` and `#`.
pub(crate) fn loosely(iri: &str) -> String {
    let mut loose = iri.to_lowercase();
    loose.retain(|c| !matches!(c, '/' | '#'));
    let rest = loose.strip_prefix("https:").or(loose.strip_prefix("http:")).unwrap_or(&loose);
    rest.strip_prefix("www.").unwrap_or(rest).to_owned()
}

/// Whether one local name is a likely slip for the other.
pub(crate) fn is_near(known: &str, written: &str) -> bool {
    written.len() <= 2 * known.len()
        && osa_distance(&known.to_lowercase(), &written.to_lowercase())
            <= (known.len() / 5).max(usize::from(known.len() > 3))
}
