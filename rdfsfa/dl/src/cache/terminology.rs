//! The rules that all batches share, and what can be told of a role or concept from them alone.

use crate::rules::{Effect, GroundTerm, TableauRules};
use crate::{Map, Optimisations};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_clauses::{Clause, Clauses, Concept, RoleId};
use rdfsfa_datatypes::Datatypes;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Individual, Role};
use std::sync::{Arc, Mutex, PoisonError};

/// Labels outlive a batch, so all states of the role automata are made beforehand: at most this many steps of them.
const MAX_STEPS: usize = 500_000;
/// Each time this many nominals make a batch larger by its usual size.
const NOMINALS_PER_BATCH: usize = 32;

pub(crate) struct Terminology {
    /// They have no assertion.
    pub(crate) rules: TableauRules,
    /// Copies of `rules` that no batch is using.
    spare: Mutex<Vec<TableauRules>>,
    pub(crate) nominals: Vec<Individual>,
    /// The keys of the side conditions that a node is as its entry has it, and that all outside the batch are.
    pub(crate) reused: Concept,
    pub(crate) rest_reused: Concept,
    /// For each concept, the roles along which a neighbour can give it or ask for it.
    received_by: Vec<Vec<RoleId>>,
    /// By role: whether an edge can matter beyond its domain and range, and whether a ≤ restriction can count it.
    matters: Vec<bool>,
    is_counted: Vec<bool>,
    /// For each key, a data property that no rule gives a known value.
    pub(crate) key_columns: Vec<RoleId>,
    /// For each concept, the same in the lower bound.
    in_lower_bound: Vec<Option<Concept>>,
    lower_concepts: usize,
    pub(crate) classes: Map<Concept, TermId>,
    pub(crate) object_properties: Map<RoleId, TermId>,
    pub(crate) properties: Map<(TermId, bool), RoleId>,
}

impl Terminology {
    /// None if a rule can reach from any individual to any other.
    pub(crate) fn new(
        clauses: Arc<Clauses>,
        datatypes: Datatypes,
        optimisations: Optimisations,
        budget: &Budget,
    ) -> Result<Option<Self>, Undecided> {
        let mut rules = TableauRules::without_assertions(clauses, datatypes, optimisations, budget)?;
        let has_unknown_predicate = rules.tuples.memberships.values().any(|membership| !membership.is_fixed);
        let has_top = rules.roles.find(Role::named(owl::TOP_OBJECT_PROPERTY)).is_some();
        if has_top || has_unknown_predicate || !rules.tuples.steps.is_empty() {
            return Ok(None);
        }
        let (Some(key_columns), Some(received_by)) = (key_columns(&rules), received_by(&mut rules, budget)?) else {
            return Ok(None);
        };
        let nominal = |term: &GroundTerm| if let GroundTerm::Individual(one) = *term { Some(one) } else { None };
        let roles = || (0..rules.roles.count() as u32).map(RoleId);
        let counts = |role| rules.at_most.iter().any(|bound| rules.roles.is_sub(role, bound.role));
        Ok(Some(Self {
            spare: Mutex::default(),
            nominals: rules.terms.iter().filter_map(nominal).collect(),
            received_by,
            matters: matters(&rules),
            is_counted: roles().map(counts).collect(),
            key_columns,
            in_lower_bound: Vec::new(),
            lower_concepts: 0,
            classes: Map::default(),
            object_properties: Map::default(),
            properties: Map::default(),
            reused: rules.fresh(),
            rest_reused: rules.fresh(),
            rules,
        }))
    }

    /// Whether all these names have their numbers.
    pub(crate) fn covers(&self, lower: &Clauses, properties: &[(TermId, bool)]) -> bool {
        lower.concept_count() == self.lower_concepts
            && properties.iter().all(|own| own.0 == owl::TOP_OBJECT_PROPERTY || self.properties.contains_key(own))
    }

    /// With numbers for the classes of the lower bound's clauses, and for properties, each with whether it takes data.
    pub(crate) fn with_names(&self, lower: &Clauses, shares_concepts: bool, properties: &[(TermId, bool)]) -> Self {
        let mut next = Self {
            rules: self.rules.clone(),
            spare: Mutex::default(),
            nominals: self.nominals.clone(),
            received_by: self.received_by.clone(),
            matters: self.matters.clone(),
            is_counted: self.is_counted.clone(),
            key_columns: self.key_columns.clone(),
            in_lower_bound: self.in_lower_bound.clone(),
            lower_concepts: lower.concept_count(),
            classes: self.classes.clone(),
            object_properties: self.object_properties.clone(),
            properties: self.properties.clone(),
            reused: self.reused,
            rest_reused: self.rest_reused,
        };
        for outer in (0..lower.concept_count() as u32).map(Concept) {
            let own = match lower.class(outer) {
                Some(class) => next.rules.class(class),
                None if shares_concepts && outer.index() < self.rules.clauses.concept_count() => outer,
                None => continue,
            };
            next.in_lower_bound.resize(next.rules.triggers.len(), None);
            next.in_lower_bound[own.index()] = Some(outer);
            next.classes.extend(lower.class(outer).map(|class| (own, class)));
        }
        let stated = self.rules.clauses.clauses().iter().filter_map(|clause| match *clause {
            Clause::Link(property, ..) => Some((property, false)),
            Clause::Value(property, ..) => Some((property, true)),
            _ => None,
        });
        let stated = stated.take_while(|_| self.properties.is_empty());
        for (property, is_data) in
            stated.chain(properties.iter().copied()).filter(|own| own.0 != owl::TOP_OBJECT_PROPERTY)
        {
            let roles = &mut next.rules.roles;
            let role = if is_data { roles.data(property) } else { roles.object(Role::named(property)) };
            next.properties.insert((property, is_data), role);
            next.object_properties.extend((!is_data).then_some((role, property)));
        }
        next
    }

    pub(crate) fn optimisations(&self) -> Optimisations {
        self.rules.optimisations
    }

    /// Each batch has all nominals, which should be the lesser part of it.
    pub(crate) fn batch_size(&self) -> usize {
        self.rules.optimisations.individuals_per_batch * (1 + self.nominals.len() / NOMINALS_PER_BATCH)
    }

    pub(crate) fn role(&self, role: Role) -> Option<RoleId> {
        let id = *self.properties.get(&(role.property, false))?;
        Some(if role.is_inverse { id.inverse() } else { id })
    }

    pub(crate) fn lend_rules(&self) -> TableauRules {
        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        spare.unwrap_or_else(|| self.rules.clone())
    }

    pub(crate) fn return_rules(&self, mut rules: TableauRules) {
        let is_as_general = !rules.has_ground_question
            && rules.missing_features().is_none()
            && rules.tuples.columns.len() == self.rules.tuples.columns.len();
        if is_as_general && rules.triggers.len() < 2 * self.rules.triggers.len() + 1000 {
            rules.forget_terms(self.rules.terms.len());
            self.spare.lock().unwrap_or_else(PoisonError::into_inner).push(rules);
        }
    }

    /// Whether all batches mean the same by it.
    pub(crate) fn is_shared(&self, concept: Concept) -> bool {
        concept.index() < self.rules.triggers.len()
    }

    pub(crate) fn in_lower_bound(&self, concept: Concept) -> Option<Concept> {
        *self.in_lower_bound.get(concept.index())?
    }

    /// Each concept that the lower bound has too, with its number there.
    pub(crate) fn bounded_concepts(&self) -> impl Iterator<Item = (Concept, Concept)> {
        (0..).map(Concept).zip(&self.in_lower_bound).filter_map(|(own, outer)| Some((own, (*outer)?)))
    }

    /// Whether the start of an edge can give the concept to its end, or rely on it there.
    pub(crate) fn can_receive(&self, concept: Concept, edge: RoleId) -> bool {
        let roles = self.received_by.get(concept.index());
        roles.is_some_and(|roles| roles.iter().any(|&role| self.rules.roles.is_sub(edge, role)))
    }

    pub(crate) fn matters(&self, edge: RoleId) -> bool {
        self.matters.get(edge.index()) == Some(&true)
    }

    pub(crate) fn is_counted(&self, edge: RoleId) -> bool {
        self.is_counted.get(edge.index()) == Some(&true)
    }

    pub(crate) fn is_key_column(&self, edge: RoleId) -> bool {
        self.key_columns.iter().any(|&column| self.rules.roles.is_sub(edge, column))
    }
}

/// Only individuals that are asserted to share a value of such a column can be joined by a key.
fn key_columns(rules: &TableauRules) -> Option<Vec<RoleId>> {
    let effects = || rules.triggers.iter().flat_map(|triggers| &triggers.effects);
    let is_given = |column| {
        effects().any(|effect| matches!(*effect, Effect::LinksTo(role, _) if rules.roles.is_sub(role, column)))
    };
    let column = |roles: &[RoleId]| {
        let found = roles.iter().copied().find(|&role| rules.roles.is_data(role) && !is_given(role));
        found.filter(|_| !roles.iter().any(|&role| rules.roles.is_composite(role)))
    };
    rules.keys.iter().map(|key| column(&key.roles)).collect()
}

/// None if the automata have too many steps.
fn received_by(rules: &mut TableauRules, budget: &Budget) -> Result<Option<Vec<Vec<RoleId>>>, Undecided> {
    let mut pairs: Vec<_> = rules.at_least.iter().map(|bound| (bound.filler, bound.role)).collect();
    let (mut concept, mut steps) = (Concept::THING, 0);
    while concept.index() < rules.triggers.len() {
        let all = rules.on(concept).all.clone();
        pairs.extend(all.iter().map(|&(role, filler)| (filler, role)));
        let composite: Vec<_> = all.iter().map(|rule| rule.0).filter(|&role| rules.roles.is_composite(role)).collect();
        for edge in (0..rules.roles.count() as u32).map(RoleId).take_while(|_| !composite.is_empty()) {
            if composite.iter().any(|&role| rules.roles.can_begin(edge, rules.roles.representative(role))) {
                let Ok(targets) = rules.step(concept, edge) else { return Ok(None) };
                pairs.extend(targets.map(|index| (rules.target(index), edge)));
                steps += 1;
            }
        }
        if steps > MAX_STEPS {
            return Ok(None);
        }
        if !composite.is_empty() {
            budget.check()?;
        }
        concept.0 += 1;
    }
    pairs.sort_unstable();
    pairs.dedup();
    let mut received_by = vec![Vec::new(); rules.triggers.len()];
    pairs.into_iter().for_each(|(concept, role)| received_by[concept.index()].push(role));
    Ok(Some(received_by))
}

fn matters(rules: &TableauRules) -> Vec<bool> {
    let universals = rules.triggers.iter().skip(1).flat_map(|triggers| &triggers.all).map(|rule| rule.0);
    let counted = rules.at_most.iter().chain(&rules.at_least).map(|bound| bound.role);
    let mut restricted: Vec<_> =
        universals.chain(counted).chain(rules.keys.iter().flat_map(|key| key.roles.iter().copied())).collect();
    restricted.sort_unstable();
    restricted.dedup();
    let is_restricted = |edge: RoleId| {
        restricted.iter().any(|&role| rules.roles.can_begin(edge, rules.roles.representative(role)))
            || rules.roles.disjoint_from(edge).next().is_some()
    };
    (0..rules.roles.count() as u32)
        .map(RoleId)
        .map(|edge| is_restricted(edge) || is_restricted(edge.inverse()))
        .collect()
}
