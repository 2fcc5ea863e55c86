//! A few triples that tie classes and properties into layers exactly as all triples do.
//!
//! A fact puts its subject, its class or property, and its object in one layer. So all that an ordinary object does is
//! to join the classes and properties of its own facts, and a spanning forest of those joins keeps every clash.

use super::record::{Name, Record};
use super::statement::{Statement, Term};
use foldhash::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use rdfsfa_graph::{TermId, TripleId};
use rdfsfa_owl::built_in::is_built_in;
use rdfsfa_owl::{Fact, FactKind, Reading, Use};
use rdfsfa_reasoner::Knowledge;
use rdfsfa_strata::Blame;
use std::hash::Hash;

/// Lets through each tie that joins two sets of names, as Kruskal's algorithm does. It adds some spare ones, since clashes
/// are shown apart only if they share no triple.
#[derive(Clone)]
pub(super) struct SpanningForest<K> {
    places: HashMap<K, usize>,
    joined: UnionFind<usize>,
    counts: HashMap<[usize; 2], usize>,
    most_alike: usize,
    spares_left: usize,
}

impl<K: Eq + Hash> SpanningForest<K> {
    pub(super) fn new(most_alike: usize, spares_left: usize) -> Self {
        Self {
            places: HashMap::default(),
            joined: UnionFind::new(0),
            counts: HashMap::default(),
            most_alike,
            spares_left,
        }
    }

    pub(super) fn admits(&mut self, names: [K; 2]) -> bool {
        let places = names.map(|name| *self.places.entry(name).or_insert_with(|| self.joined.new_set()));
        let is_new = self.joined.union(places[0], places[1]);
        let is_spare = !is_new && self.spares_left > 0 && {
            let count = self.counts.entry(places).or_default();
            *count += 1;
            *count <= self.most_alike
        };
        self.spares_left -= usize::from(is_spare);
        is_new || is_spare
    }
}

/// `own` has terms, each with all of its triples, and `statement` gives one of those.
pub(super) fn records(
    knowledge: &Knowledge,
    mut own: Vec<(TermId, TripleId)>,
    statement: impl Fn(TripleId) -> Statement<'static>,
) -> Vec<Record<'static>> {
    let (graph, ontology, strata) = (knowledge.graph(), knowledge.ontology(), knowledge.strata());
    let mut in_axioms = HashSet::default();
    ontology
        .statements
        .iter()
        .for_each(|statement| statement.axiom.for_each_name(|name, _| _ = in_axioms.insert(name)));
    let has_blame = !knowledge.settings().is_strict() && graph.background().next().is_some();
    let blame = has_blame.then(|| Blame::settle(graph, ontology));
    let ties = |fact: Fact| blame.as_ref().is_none_or(|blame| blame.ties(graph, fact));
    // The vocabulary's facts are always there, like axioms.
    let of_vocabulary = graph.background().flat_map(|ids| ontology.facts_among(graph, ids)).filter(|&fact| ties(fact));
    in_axioms.extend(of_vocabulary.flat_map(Fact::names).map(|(name, _)| name));
    let is_placed = |(name, used_as)| strata.stratum_as(name, used_as).is_some();
    let predicate = |fact: &Fact| fact.names().nth(1).filter(|&name| is_placed(name));
    let is_bridge = |fact: &&Fact| matches!(fact.kind, FactKind::Link | FactKind::Same) && is_built_in(fact.name);
    // The label of a blank node holds in this batch only, and the statement has the one that holds everywhere.
    let portable = |(name, used_as): (TermId, Use), fact: &Fact| {
        let [subject, _, object] = statement(fact.triple).terms;
        let blank = if fact.subject == name { subject } else { object };
        Name { term: graph.terms.iri(name).map_or(blank, |iri| Term::Iri(iri.to_owned().into())), used_as }
    };
    own.retain(|&(term, id)| {
        ontology.reading(id) == Reading::Fact && is_placed((term, Use::Individual)) && ties(ontology.fact(graph, id))
    });
    own.sort_unstable();
    let (mut forest, mut records) = (SpanningForest::new(16, 4096), Vec::new());
    for group in own.chunk_by(|a, b| a.0 == b.0) {
        let (term, facts) = (group[0].0, group.iter().map(|&(_, id)| ontology.fact(graph, id)).collect::<Vec<_>>());
        let is_special = in_axioms.contains(&term) || is_placed((term, Use::Class)) || is_placed((term, Use::Property));
        let mut named = facts.iter().filter_map(|fact| Some((predicate(fact)?, fact)));
        let anchor = if is_special { None } else { named.next() };
        let first = anchor.map_or((term, Use::Individual), |(name, _)| name);
        for (name, fact) in named.filter(|&(name, _)| name != first && forest.admits([first, name])) {
            let statements = anchor.iter().map(|(_, fact)| fact.triple).chain([fact.triple]).map(&statement).collect();
            let names = [portable(first, anchor.map_or(fact, |(_, fact)| fact)), portable(name, fact)];
            records.push(Record::Tie { names, statements });
        }
        let bridges: Vec<_> = facts.iter().filter(is_bridge).collect();
        let (record, anchor) =
            (if is_special { Record::Witness } else { Record::Bridge }, anchor.filter(|_| !bridges.is_empty()));
        records
            .extend(bridges.into_iter().chain(anchor.map(|(_, fact)| fact)).map(|fact| record(statement(fact.triple))));
    }
    records
}
