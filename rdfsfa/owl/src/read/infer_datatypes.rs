//! Finds the nodes that are datatypes or data ranges, and what defines the named ones.

use super::{Schema, Stated};
use crate::built_in;
use foldhash::HashMap;
use rdfsfa_budget::threads;
use rdfsfa_datatypes::DataRange;
use rdfsfa_graph::vocab::{OWLX_NAMESPACE, owl, rdf, rdfs};
use rdfsfa_graph::{Graph, TermId, Triple, TripleId};

#[derive(Clone, Debug)]
pub(super) enum Definition {
    /// `name owl:equivalentClass node`.
    Equal(TermId, TripleId),
    /// The name itself carries `owl:onDatatype` or another constructor.
    Own,
    /// `name rdfs:subClassOf node`, for each: some of their values, and it is unknown which.
    Within(Vec<(TermId, TripleId)>),
    Resolved {
        range: DataRange,
        triples: Vec<TripleId>,
        depth: usize,
        size: usize,
    },
}

impl Definition {
    /// The definition for use in another graph, where our triple ids mean nothing.
    pub(super) fn inherited(&self) -> Self {
        match self {
            Self::Resolved { range, depth, size, .. } => {
                Self::Resolved { range: range.clone(), triples: Vec::new(), depth: *depth, size: *size }
            }
            _ => Self::Within(Vec::new()),
        }
    }
}

/// If `from` is a data range, the triple makes `to` one.
struct Link {
    from: TermId,
    to: TermId,
    id: TripleId,
    /// Whether `from` is one from the start.
    is_known: bool,
}

/// A question may not define datatypes: what looks like a definition there is a claim to be checked.
pub(super) fn infer(graph: &Graph, axioms: &[Stated], schema: &mut Schema) {
    let terms = &graph.terms;
    let mut found = Vec::new();
    for &Stated { triple: Triple { subject, predicate, object }, id } in axioms {
        match (predicate, object) {
            (rdf::TYPE, rdfs::DATATYPE | owl::DATA_RANGE) => found.push((subject, id)),
            (rdf::TYPE, owl::CLASS) if terms.is_iri(subject) => {
                schema.kinds.declared_classes.insert(subject);
                schema.evidence.entry(subject).or_insert(id);
            }
            _ => {}
        }
    }
    let is_class = |node| schema.kinds.declared_classes.contains(&node) || built_in::is_built_in(node);
    let link = |from: TermId, to: TermId, id| {
        let is_known = || built_in::is_datatype(terms, from) || schema.kinds.datatypes.contains(&from);
        (!is_class(to) && (!is_class(from) || is_known())).then(|| Link { from, to, id, is_known: is_known() })
    };
    let mut links = threads::gather(axioms, |_, &Stated { triple: Triple { subject, predicate, object }, id }| {
        let down = matches!(predicate, rdfs::SUB_CLASS_OF | owl::EQUIVALENT_CLASS).then(|| link(object, subject, id));
        let up = (predicate == owl::EQUIVALENT_CLASS).then(|| link(subject, object, id));
        down.into_iter().chain(up).flatten()
    });
    links.extend(graph.gather(|id, Triple { subject, predicate, object }| {
        let list = if matches!(predicate, owl::UNION_OF | owl::INTERSECTION_OF) { object } else { rdf::NIL };
        schema.structure.members(list).filter_map(move |part| link(part, subject, id))
    }));
    found.extend(links.iter().filter(|link| link.is_known).map(|link| (link.to, link.id)));
    let mut evident = Vec::new();
    let constructors = ["not", "domain", "linear"].map(|name| terms.find_iri(&format!("{OWLX_NAMESPACE}{name}")));
    let matters = |predicate| match predicate {
        owl::ON_PROPERTIES | owl::ON_DATATYPE | owl::DATATYPE_COMPLEMENT_OF | owl::ON_DATA_RANGE | owl::ONE_OF => true,
        _ => constructors.contains(&Some(predicate)),
    };
    let parts = graph.gather(|id, triple| matters(triple.predicate).then_some((id, triple)));
    for (id, Triple { subject, predicate, object }) in parts {
        match predicate {
            _ if !built_in::is_built_in(predicate) => evident.extend(terms.is_blank(subject).then_some((subject, id))),
            owl::ON_PROPERTIES => {
                let fillers =
                    [owl::SOME_VALUES_FROM, owl::ALL_VALUES_FROM].map(|kind| schema.structure.first(subject, kind));
                evident.extend(fillers.into_iter().flatten().map(|edge| (edge.object, edge.id)));
            }
            owl::ON_DATATYPE | owl::DATATYPE_COMPLEMENT_OF => evident.extend([(subject, id), (object, id)]),
            owl::ON_DATA_RANGE => evident.push((object, id)),
            owl::ONE_OF if schema.structure.members(object).next().is_some_and(|first| terms.is_literal(first)) => {
                evident.push((subject, id));
            }
            _ => {}
        }
    }
    found.extend(evident.into_iter().filter(|&(node, _)| !is_class(node)));
    links.retain(|link| !found.is_empty() && !is_class(link.from));
    links.sort_by_key(|link| link.from);
    while let Some((node, id)) = found.pop() {
        if !terms.is_literal(node) && schema.kinds.datatypes.insert(node) {
            schema.evidence.insert(node, id);
            let rest = &links[links.partition_point(|link| link.from < node)..];
            found.extend(rest.iter().take_while(|link| link.from == node).map(|link| (link.to, link.id)));
        }
    }
    if !schema.is_question {
        find_definitions(graph, axioms, schema);
    }
}

fn find_definitions(graph: &Graph, axioms: &[Stated], schema: &mut Schema) {
    let terms = &graph.terms;
    let is_definable =
        |name| schema.kinds.datatypes.contains(&name) && terms.is_iri(name) && !built_in::is_datatype(terms, name);
    let own = schema.kinds.datatypes.iter().filter(|&&name| is_definable(name) && schema.structure.is_expression(name));
    let mut definitions: HashMap<_, _> = own.map(|&name| (name, Definition::Own)).collect();
    let equalities = || axioms.iter().filter(|stated| stated.triple.predicate == owl::EQUIVALENT_CLASS);
    let both_ways =
        |&Stated { triple, id }: &Stated| [(triple.subject, triple.object, id), (triple.object, triple.subject, id)];
    for (name, node, id) in equalities().flat_map(both_ways) {
        if is_definable(name) && !is_definable(node) {
            definitions.entry(name).or_insert(Definition::Equal(node, id));
        }
    }
    // Between two names of the input's own, the one without a definition takes the other's.
    for (name, node, id) in equalities().flat_map(both_ways) {
        let turns_back = matches!(definitions.get(&node), Some(Definition::Equal(other, _)) if *other == name);
        if is_definable(name) && name != node && !turns_back {
            definitions.entry(name).or_insert(Definition::Equal(node, id));
        }
    }
    for &Stated { triple, id } in axioms.iter().filter(|stated| stated.triple.predicate == rdfs::SUB_CLASS_OF) {
        if is_definable(triple.subject)
            && triple.subject != triple.object
            && schema.kinds.is_datatype(terms, triple.object)
            && let Definition::Within(bounds) =
                definitions.entry(triple.subject).or_insert(Definition::Within(Vec::new()))
        {
            bounds.push((triple.object, id));
        }
    }
    schema.definitions = definitions;
}
