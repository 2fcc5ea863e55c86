//! The assertions, indexed by individual. Those of classes are in the lower bound, unless a clause makes them.

use super::{Adjacency, Id, LowerBound, Relation, Terminology};
use crate::{Map, Set};
use rdfsfa_clauses::{Clause, RoleId};
use rdfsfa_collections::{SharedVec, SortedSet};
use rdfsfa_datatypes::Value;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Fact, FactKind, Literal};
use std::hash::BuildHasher;
use std::sync::Arc;

type Row = (Id, Relation, Id);

#[derive(Clone)]
pub(crate) struct Abox {
    /// Both ends hold a link or an equality.
    pub(crate) assertions: Adjacency,
    /// These stay when a fact that says the same is removed.
    by_clauses: Arc<Set<Row>>,
    literals: Arc<Map<Id, Literal>>,
    /// Those of the clauses come first.
    groups: SharedVec<Arc<[Id]>>,
    groups_by_clauses: usize,
    /// The hash of a value in a key's column, with an individual that has it, the role and the literal.
    key_values: SortedSet<[u32; 4]>,
}

impl Abox {
    /// None if a property has no number.
    pub(crate) fn new(
        terminology: &Terminology,
        facts: impl Iterator<Item = Fact>,
        lower: &dyn LowerBound,
    ) -> Option<Self> {
        let (mut rows, mut literals, mut groups) = (Vec::new(), Map::default(), SharedVec::default());
        for clause in terminology.rules.clauses.clauses() {
            let (kind, subject, name, object) = match *clause {
                Clause::Value(owl::TOP_DATA_PROPERTY, ..) => continue,
                Clause::Link(property, from, to) => (FactKind::Link, from, property, to.term()),
                Clause::Same(first, second) => (FactKind::Same, first, owl::SAME_AS, second.term()),
                Clause::Value(property, from, ref literal) => {
                    literals.insert(literal.term.0, literal.clone());
                    (FactKind::Value, from, property, literal.term)
                }
                Clause::Member(concept, individual) => {
                    rows.push((individual.term().0, Relation::Concept, concept.0));
                    continue;
                }
                Clause::Different(ref individuals) => {
                    let mut seen = Set::default();
                    let repeats = individuals.iter().map(|one| one.term().0).filter(|&id| !seen.insert(id));
                    repeats.for_each(|id| rows.extend(add_group(&mut groups, [id, id].into())));
                    rows.extend(add_group(&mut groups, individuals.iter().map(|one| one.term().0).collect()));
                    continue;
                }
                _ => continue,
            };
            rows.extend(rows_of(terminology, kind, subject.term(), name, object)?);
        }
        let by_clauses = rows.iter().copied().filter(|row| row.1 < Relation::Concept).collect();
        let groups_by_clauses = groups.len();
        for fact in facts {
            if fact.kind == FactKind::Different {
                rows.extend(add_group(&mut groups, [fact.subject.0, fact.object.0].into()));
            }
            rows.extend(rows_of(terminology, fact.kind, fact.subject, fact.name, fact.object)?);
        }
        let mut abox = Self {
            assertions: Adjacency::new(0),
            by_clauses: Arc::new(by_clauses),
            literals: Arc::new(literals),
            groups,
            groups_by_clauses,
            key_values: SortedSet::default(),
        };
        abox.key_values = rows.iter().filter_map(|&row| abox.key_row(terminology, row, lower)).collect();
        abox.assertions = Adjacency::of(terminology.optimisations().hub_degree, rows);
        Some(abox)
    }

    /// Returns whether its property has a number.
    pub(crate) fn insert(&mut self, terminology: &Terminology, fact: Fact, lower: &dyn LowerBound) -> bool {
        let Some(rows) = rows_of(terminology, fact.kind, fact.subject, fact.name, fact.object) else { return false };
        let is_new_pair = fact.kind == FactKind::Different && self.pairs(fact).is_empty();
        let pair = is_new_pair.then(|| add_group(&mut self.groups, [fact.subject.0, fact.object.0].into()));
        for row in rows.chain(pair.into_iter().flatten()) {
            self.assertions.insert(row.0, row.1, row.2);
            self.key_values.insert(self.key_row(terminology, row, lower).into_iter().collect());
        }
        true
    }

    pub(crate) fn remove(&mut self, terminology: &Terminology, fact: Fact, lower: &dyn LowerBound) {
        for group in self.pairs(fact) {
            [fact.subject, fact.object].iter().for_each(|end| self.assertions.remove(end.0, Relation::Group, group));
        }
        for row in rows_of(terminology, fact.kind, fact.subject, fact.name, fact.object).into_iter().flatten() {
            if !self.by_clauses.contains(&row) {
                self.assertions.remove(row.0, row.1, row.2);
                self.key_values.remove(self.key_row(terminology, row, lower).as_slice());
            }
        }
    }

    /// The groups that were made for an inequality.
    fn pairs(&self, fact: Fact) -> Vec<u32> {
        let groups =
            self.assertions.targets(fact.subject.0, Relation::Group).take_while(|_| fact.kind == FactKind::Different);
        groups
            .filter(|&group| {
                group as usize >= self.groups_by_clauses && self.group(group) == [fact.subject.0, fact.object.0]
            })
            .collect()
    }

    pub(crate) fn literal(&self, term: Id, lower: &dyn LowerBound) -> Option<Literal> {
        self.literals.get(&term).cloned().or_else(|| lower.literal(TermId(term)))
    }

    pub(crate) fn group(&self, group: u32) -> &[Id] {
        &self.groups[group as usize]
    }

    /// At least the individuals that are asserted to have the value in a key's column.
    pub(crate) fn key_holders(&self, value: &Value) -> impl Iterator<Item = Id> + use<'_> {
        let hash = hash(value);
        self.key_values.between(0, [hash, 0, 0, 0], [hash, u32::MAX, u32::MAX, u32::MAX]).map(|row| row[1])
    }

    fn key_row(&self, terminology: &Terminology, row: Row, lower: &dyn LowerBound) -> Option<[u32; 4]> {
        let (id, Relation::Value(role), term) = row else { return None };
        let literal = terminology.is_key_column(role).then(|| self.literal(term, lower))??;
        Some([hash(&literal.value), id, role.0, term])
    }
}

fn add_group(groups: &mut SharedVec<Arc<[Id]>>, group: Arc<[Id]>) -> Vec<Row> {
    let rows = group.iter().map(|&id| (id, Relation::Group, groups.len() as u32)).collect();
    groups.push(group);
    rows
}

fn hash(value: &Value) -> u32 {
    foldhash::quality::FixedState::default().hash_one(value) as u32
}

fn rows_of(
    terminology: &Terminology,
    kind: FactKind,
    TermId(subject): TermId,
    name: TermId,
    TermId(object): TermId,
) -> Option<impl Iterator<Item = Row> + use<>> {
    let role = |is_data| terminology.properties.get(&(name, is_data)).copied();
    let both = |forth, back| [Some((subject, forth, object)), Some((object, back, subject))];
    let rows = match kind {
        FactKind::Type | FactKind::Different => [None; 2],
        FactKind::Link => role(false).map(|role: RoleId| both(Relation::Link(role), Relation::Link(role.inverse())))?,
        FactKind::Value => [Some((subject, Relation::Value(role(true)?), object)), None],
        FactKind::Same => both(Relation::Same, Relation::Alias),
    };
    Some(rows.into_iter().flatten())
}
