//! Settles the kind of each property.
//!
//! A declaration settles it. Failing that, an axiom that fits only one kind does, then a super-property that is
//! settled, and last the values that the property and its sub-properties have.

use super::sort::Sorted;
use super::structure::Edge;
use super::{Schema, Stated};
use crate::built_in::{self, is_syntax};
use crate::kinds::{PropertyKind, is_annotation_by_default};
use foldhash::{HashMap, HashSet};
use rdfsfa_findings::{Code, Finding};
use rdfsfa_graph::vocab::{owl, rdf, rdfs};
use rdfsfa_graph::{Graph, TermId, Triple, TripleId};
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// What the input says of one property.
#[derive(Default)]
struct Evidence {
    declared_object: Option<TripleId>,
    declared_data: Option<TripleId>,
    declared_annotation: Option<TripleId>,
    /// The first axiom that fits only an object property, and the first that fits only a data property.
    needs_objects: Option<TripleId>,
    needs_data: Option<TripleId>,
    /// An axiom that no annotation property can have.
    is_logical: bool,
    /// It is the subject of an axiom, and so more than a name from elsewhere.
    is_described: bool,
    above: Vec<TermId>,
    below: Vec<TermId>,
}

struct Inference<'a> {
    graph: &'a Graph,
    schema: &'a Schema,
    /// Ordered, so that the outcome does not depend on a hash seed.
    evidence: BTreeMap<TermId, Evidence>,
}

pub(super) fn infer(graph: &Graph, sorted: &Sorted, schema: &mut Schema) -> Vec<Finding> {
    let mut inference = Inference { graph, schema, evidence: BTreeMap::new() };
    sorted.axioms.iter().for_each(|&stated| inference.axiom(stated));
    sorted.expressions.iter().for_each(|&node| inference.restriction(node));
    sorted.reified.iter().for_each(|&(node, class)| inference.reified(node, class));
    sorted.axioms.iter().for_each(|stated| {
        _ = inference.evidence.entry(stated.triple.subject).and_modify(|evidence| evidence.is_described = true)
    });
    let findings = inference.clashes();
    let mut settled = inference.settled(sorted);
    let open = inference.by_values(sorted, &settled);
    schema.told_by_values = open.keys().copied().collect();
    settled.extend(open);
    for (name, (kind, evidence)) in settled {
        let known = schema.kinds.properties.entry(name).or_insert(kind);
        if *known == kind {
            schema.evidence.extend(evidence.map(|id| (name, id)));
        }
    }
    findings
}

type Settled = HashMap<TermId, (PropertyKind, Option<TripleId>)>;

impl Inference<'_> {
    /// The evidence of the property that the node names or inverts.
    fn of(&mut self, node: TermId) -> &mut Evidence {
        let inverted = self.schema.structure.first(node, owl::INVERSE_OF);
        let evidence = self.evidence.entry(inverted.map_or(node, |edge| edge.object)).or_default();
        if let Some(edge) = inverted {
            evidence.needs_objects.get_or_insert(edge.id);
            evidence.is_logical = true;
        }
        evidence
    }

    fn logical(&mut self, node: TermId) -> &mut Evidence {
        let evidence = self.of(node);
        evidence.is_logical = true;
        evidence
    }

    fn needs_objects(&mut self, node: TermId, id: TripleId) {
        self.logical(node).needs_objects.get_or_insert(id);
    }

    /// The property takes values from `filler`: a class, a data range, or one value.
    fn filled_by(&mut self, property: TermId, filler: TermId, id: TripleId) {
        let terms = &self.graph.terms;
        if terms.is_literal(filler) || self.schema.kinds.is_datatype(terms, filler) {
            self.of(property).needs_data.get_or_insert(id);
        } else if filler != rdfs::RESOURCE {
            self.needs_objects(property, id);
        }
    }

    fn include(&mut self, below: TermId, above: TermId, id: TripleId) {
        let is_inverse = |node| self.schema.structure.first(node, owl::INVERSE_OF).is_some();
        if is_inverse(below) || is_inverse(above) {
            self.needs_objects(below, id);
            self.needs_objects(above, id);
        } else if is_syntax(above) && above != rdf::TYPE {
            self.needs_objects(below, id);
        } else {
            self.of(below).above.push(above);
            self.of(above).below.push(below);
        }
    }

    fn axiom(&mut self, Stated { triple: Triple { subject, predicate, object }, id }: Stated) {
        match predicate {
            rdf::TYPE => match object {
                owl::OBJECT_PROPERTY => _ = self.of(subject).declared_object.get_or_insert(id),
                owl::DATATYPE_PROPERTY => _ = self.of(subject).declared_data.get_or_insert(id),
                owl::ANNOTATION_PROPERTY | owl::ONTOLOGY_PROPERTY | rdfs::CONTAINER_MEMBERSHIP_PROPERTY => {
                    self.of(subject).declared_annotation.get_or_insert(id);
                }
                // RDF vocabularies make literals inverse-functional too, so this one does not tell the kind.
                owl::FUNCTIONAL_PROPERTY | owl::INVERSE_FUNCTIONAL_PROPERTY => _ = self.logical(subject),
                rdf::PROPERTY | owl::DEPRECATED_PROPERTY => _ = self.of(subject),
                _ if built_in::ancestors(object).any(|class| class == owl::OBJECT_PROPERTY) => {
                    self.needs_objects(subject, id)
                }
                _ => {}
            },
            rdfs::DOMAIN => self.of(subject).is_logical |= !built_in::is_built_in(object),
            rdfs::RANGE => {
                self.of(subject);
                self.filled_by(subject, object, id);
            }
            rdfs::SUB_PROPERTY_OF => self.include(subject, object, id),
            owl::EQUIVALENT_PROPERTY => {
                self.include(subject, object, id);
                self.include(object, subject, id);
            }
            owl::PROPERTY_DISJOINT_WITH => self.alike(&[subject, object]),
            owl::INVERSE_OF => [subject, object].into_iter().for_each(|role| self.needs_objects(role, id)),
            owl::PROPERTY_CHAIN_AXIOM => {
                self.schema.structure.members(object).chain([subject]).for_each(|role| self.needs_objects(role, id));
            }
            owl::HAS_KEY => self.schema.structure.members(object).for_each(|property| _ = self.logical(property)),
            _ => {}
        }
    }

    fn alike(&mut self, properties: &[TermId]) {
        properties.iter().for_each(|&property| _ = self.logical(property));
    }

    fn restriction(&mut self, node: TermId) {
        let structure = &self.schema.structure;
        for list in structure.all(node, owl::ON_PROPERTIES) {
            structure.members(list.object).for_each(|column| self.column(column, list.id));
        }
        let Some(Edge { object: property, id, .. }) = structure.first(node, owl::ON_PROPERTY) else { return };
        if structure.path(&self.graph.terms, property).is_some() {
            return self.column(property, id);
        }
        self.logical(property);
        for edge in structure.edges(node) {
            match edge.predicate {
                owl::HAS_SELF => self.needs_objects(property, edge.id),
                owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::HAS_VALUE | owl::ON_CLASS | owl::ON_DATA_RANGE => {
                    self.filled_by(property, edge.object, edge.id);
                }
                _ => {}
            }
        }
    }

    /// A data property, or a path to one.
    fn column(&mut self, node: TermId, id: TripleId) {
        let structure = &self.schema.structure;
        let path = structure.path(&self.graph.terms, node);
        let mut steps = path.map_or_else(|| vec![node], |list| structure.members(list.object).collect());
        if let Some(last) = steps.pop().filter(|&last| self.graph.terms.is_iri(last)) {
            self.logical(last).needs_data.get_or_insert(id);
        }
        steps.into_iter().for_each(|role| self.needs_objects(role, id));
    }

    fn reified(&mut self, node: TermId, class: Option<Stated>) {
        let structure = &self.schema.structure;
        if class.is_some_and(|class| class.triple.object == owl::ALL_DISJOINT_PROPERTIES) {
            let members = structure.all(node, owl::MEMBERS).flat_map(|list| structure.members(list.object));
            self.alike(&members.collect::<Vec<_>>());
        }
        let target = structure.first(node, owl::TARGET_INDIVIDUAL).or(structure.first(node, owl::TARGET_VALUE));
        if let (Some(property), Some(target)) = (structure.first(node, owl::ASSERTION_PROPERTY), target) {
            self.logical(property.object);
            self.filled_by(property.object, target.object, target.id);
        }
    }

    fn clashes(&self) -> Vec<Finding> {
        let clash = |(&name, evidence): (&TermId, &Evidence)| {
            let triples = [evidence.declared_data?, evidence.declared_object?];
            let name = self.graph.show(name);
            Some(Finding::new(
                Code::KindClash,
                format!("{name} is declared both an object property and a datatype property"),
                format!(
                    "keep one declaration; if {name} has values of both sorts, split it in two or declare it an rdf:Property"
                ),
                triples,
            ))
        };
        self.evidence.iter().filter_map(clash).collect()
    }

    /// The kinds that declarations and axioms settle, handed down to sub-properties.
    fn settled(&self, sorted: &Sorted) -> Settled {
        let terms = &self.graph.terms;
        let annotations = self.annotations(sorted);
        let own = |name: TermId, evidence: &Evidence| {
            if let Some(&known) = self.schema.kinds.properties.get(&name) {
                return Some((known, None));
            }
            if built_in::is_extreme_property(name) {
                return Some((self.schema.kinds.property(terms, name), None));
            }
            Some(
                match (evidence.declared_object, evidence.declared_data, evidence.needs_objects, evidence.needs_data) {
                    (Some(_), Some(_), ..) => (PropertyKind::Mixed, None),
                    (Some(id), ..) => (PropertyKind::Object, Some(id)),
                    (_, Some(id), ..) => (PropertyKind::Data, Some(id)),
                    _ if annotations.contains(&name) => (PropertyKind::Annotation, evidence.declared_annotation),
                    (.., Some(object), Some(data)) if object < data => (PropertyKind::Object, Some(object)),
                    (.., Some(id)) => (PropertyKind::Data, Some(id)),
                    (.., Some(id), _) => (PropertyKind::Object, Some(id)),
                    _ => return None,
                },
            )
        };
        let mut settled: Settled =
            self.evidence.iter().filter_map(|(&name, evidence)| Some((name, own(name, evidence)?))).collect();
        let is_handed_down =
            |name: &TermId| matches!(settled.get(name), Some((PropertyKind::Object | PropertyKind::Data, _)));
        let mut pending: Vec<_> = self.evidence.keys().copied().filter(is_handed_down).collect();
        while let Some(name) = pending.pop() {
            let inherited = settled[&name];
            for &child in &self.evidence[&name].below {
                if let Entry::Vacant(unsettled) = settled.entry(child) {
                    unsettled.insert(inherited);
                    pending.push(child);
                }
            }
        }
        settled
    }

    /// The declared annotation properties, and those that are annotations by default or below one, unless the input
    /// treats them as logical or puts them below a logical property.
    fn annotations(&self, sorted: &Sorted) -> HashSet<TermId> {
        let is_open = |name: &TermId| {
            let evidence = &self.evidence[name];
            !evidence.is_logical && evidence.declared_object.is_none() && evidence.declared_data.is_none()
        };
        let is_fixed = |name: &TermId| {
            *name == rdf::TYPE
                || sorted.instance_of.contains(name)
                || self.evidence[name].declared_annotation.is_some()
                || (built_in::is_annotation_property(*name) && is_open(name))
        };
        let is_seed =
            |name: &&TermId| is_fixed(name) || (is_annotation_by_default(&self.graph.terms, **name) && is_open(name));
        let (mut annotations, mut pending) =
            (HashSet::default(), self.evidence.keys().filter(is_seed).collect::<Vec<_>>());
        while let Some(name) = pending.pop() {
            if annotations.insert(*name) {
                pending.extend(self.evidence[name].below.iter().filter(|child| is_open(child)));
            }
        }
        pending.extend(
            self.evidence
                .iter()
                .filter(|(name, evidence)| evidence.is_described && !annotations.contains(name))
                .map(|(name, _)| name),
        );
        while let Some(logical) = pending.pop() {
            pending.extend(
                self.evidence[logical].below.iter().filter(|child| !is_fixed(child) && annotations.remove(child)),
            );
        }
        annotations
    }

    /// The kinds of the other properties, from the sorts of values that reach them.
    fn by_values(&self, sorted: &Sorted, settled: &Settled) -> Settled {
        let mut pending = Vec::new();
        for &name in self.evidence.keys() {
            let usage = sorted.usage.get(&name).copied().unwrap_or_default();
            let (objects, data) = match settled.get(&name) {
                Some((kind, _)) => (kind.takes_objects(), kind.takes_data()),
                None => (usage.objects > 0, usage.literals > 0),
            };
            pending.extend(objects.then_some((name, PropertyKind::Object)));
            pending.extend(data.then_some((name, PropertyKind::Data)));
        }
        let mut open = Settled::default();
        while let Some((name, sort)) = pending.pop() {
            if !settled.contains_key(&name) {
                let kind = match open.get(&name) {
                    None => sort,
                    Some(&(kind, _)) if kind == sort || kind == PropertyKind::Mixed => continue,
                    Some(_) => PropertyKind::Mixed,
                };
                open.insert(name, (kind, None));
            }
            // Sub-properties without values of their own follow too, so that the inclusion can be read.
            let evidence = &self.evidence[&name];
            let unused = evidence.below.iter().filter(|child| !sorted.usage.contains_key(child));
            pending.extend(
                evidence
                    .above
                    .iter()
                    .chain(unused)
                    .filter(|other| !settled.contains_key(other))
                    .map(|&other| (other, sort)),
            );
        }
        for &name in self.evidence.keys().filter(|name| !settled.contains_key(name)) {
            open.entry(name).or_insert((PropertyKind::Object, None));
        }
        open
    }
}
