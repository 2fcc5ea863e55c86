//! The classes, data values and equalities of individuals.
//!
//! What the model lacks is not entailed, and what it has without a choice is. The rest is tested.

use super::entailment::has;
use super::{Reasoner, product};
use crate::tableau::Assumption::{Different, Has, Lacks};
use crate::tableau::{Cases, Kind, NodeId, Subject, Tableau};
use crate::{Map, Set};
use rdfsfa_budget::{Budget, Undecided};
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::owl;
use rdfsfa_owl::{Class, Individual, Literal};

impl Reasoner {
    /// Those of the individuals that are entailed to be in the class.
    pub fn instances(
        &mut self,
        class: &Class,
        individuals: &[Individual],
        budget: &Budget,
    ) -> Result<Vec<Individual>, Undecided> {
        if let Class::Named(name) = class {
            return Ok(self.types(&[*name], individuals, budget)?.into_iter().map(|pair| pair.0).collect());
        }
        self.translate(budget, |rules| rules.below(class, false))?;
        let (model, subjects) = self.model_of(individuals, budget)?;
        let mut found = Vec::new();
        for (&individual, subject) in individuals.iter().zip(subjects) {
            let outside = has(&mut model.rules, subject, class, false)?;
            if !model.allows(&[outside], budget)? {
                found.push(individual);
            }
        }
        Ok(found)
    }

    /// Each of the individuals with each of the classes that it is entailed to be in.
    pub fn types(
        &mut self,
        classes: &[TermId],
        individuals: &[Individual],
        budget: &Budget,
    ) -> Result<Vec<(Individual, TermId)>, Undecided> {
        let (model, subjects) = self.model_of(individuals, budget)?;
        let names: Map<_, _> = classes.iter().map(|&class| (model.rules.class(class), class)).collect();
        let mut found = Vec::new();
        let (mut refuted, mut cases) = (Set::default(), Cases::default());
        for (&individual, subject) in individuals.iter().zip(subjects) {
            budget.check()?;
            let mut open = Vec::new();
            for (concept, is_certain) in model.concepts_of(subject) {
                match names.get(&concept) {
                    Some(&class) if is_certain || cases.prove(model, subject, concept) => {
                        found.push((individual, class))
                    }
                    Some(_) if !refuted.remove(&(subject, concept)) => open.push(concept),
                    _ => {}
                }
            }
            while let Some(concept) = open.pop() {
                let start = model.effort;
                let narrow = |model: &Tableau| {
                    open.retain(|&other| model.membership(subject, other).is_some());
                    for (node, concept) in model.lost().filter(|(_, concept)| names.contains_key(concept)) {
                        refuted.extend(model.nodes[node].anchor.map(|anchor| (Subject::Known(anchor), concept)));
                    }
                };
                if model.try_with(&[Lacks(subject, concept)], budget, narrow)?.is_none() {
                    found.push((individual, names[&concept]));
                    if model.effort - start > model.rules.shortcuts.costly_test {
                        cases.examine(model, subject, concept)?;
                    }
                }
            }
        }
        Ok(found)
    }

    /// The entailed values of the data properties, among the literals that the clauses mention. Each value comes in one
    /// spelling.
    pub fn values(
        &mut self,
        properties: &[TermId],
        individuals: &[Individual],
        budget: &Budget,
    ) -> Result<Vec<(Individual, TermId, Literal)>, Undecided> {
        let (model, subjects) = self.model_of(individuals, budget)?;
        let properties = properties.iter().filter(|&&property| property != owl::TOP_DATA_PROPERTY);
        let names: Map<_, _> = properties.map(|&property| (model.rules.roles.data(property), property)).collect();
        let mut found = Vec::new();
        for (&individual, subject) in individuals.iter().zip(subjects) {
            budget.check()?;
            let Some((node, is_certain)) = model.node_of(subject) else { continue };
            let mut candidates = Vec::new();
            for edge in model.nodes.edges(node).filter(|edge| model.nodes[edge.to].is_value()).collect::<Vec<_>>() {
                let own = model.nodes[edge.to].anchor.filter(|anchor| model.rules.literals.contains_key(anchor));
                let mut anchors: Vec<_> = own.into_iter().collect();
                // A variable with a value to spare need not be any given one.
                if model.nodes[edge.to].kind == Kind::Variable
                    && !model.has_room(edge.to, model.rival_count(edge.to) + 2)?
                {
                    let literals = model.rules.literals.iter().filter(|entry| model.may_be(edge.to, &entry.1.value));
                    anchors.extend(literals.map(|entry| *entry.0));
                }
                for (role, anchor) in product(model.rules.roles.supers(edge.role), &anchors) {
                    let is_open = !is_certain || !model.is_certain(edge.fact) || Some(anchor) != own;
                    candidates.extend(names.get(&role).map(|&property| (property, anchor, is_open)));
                }
            }
            candidates.sort_unstable();
            candidates.dedup_by_key(|&mut (property, anchor, _)| (property, anchor));
            for (property, anchor, is_open) in candidates {
                let literal = model.rules.literals[&anchor].clone();
                if is_open {
                    let without = model.rules.below(&Class::DataHasValue(property, literal.clone()), false)?;
                    if model.allows(&[Has(subject, without)], budget)? {
                        continue;
                    }
                }
                found.push((individual, property, literal));
            }
        }
        Ok(found)
    }

    /// Enough pairs to generate all entailed equalities among the individuals.
    pub fn same(
        &mut self,
        individuals: &[Individual],
        budget: &Budget,
    ) -> Result<Vec<(Individual, Individual)>, Undecided> {
        let (model, subjects) = self.model_of(individuals, budget)?;
        let mut found = Vec::new();
        let mut leaders = Map::default();
        let mut open = Vec::new();
        for (&individual, subject) in individuals.iter().zip(subjects) {
            let leader = *leaders.entry(model.certain_node(subject)).or_insert_with(|| {
                open.push((individual, subject));
                individual
            });
            found.extend((leader != individual).then_some((leader, individual)));
        }
        let mut blocks = share_nodes(model, &open);
        while let Some(mut block) = blocks.pop() {
            let [.., (first, one), (second, other)] = block[..] else { continue };
            match model.try_with(&[Different(one, other)], budget, |model| share_nodes(model, &block))? {
                Some(parts) => blocks.extend(parts),
                None => {
                    found.push((first, second));
                    block.pop();
                    blocks.push(block);
                }
            }
        }
        Ok(found)
    }
}

/// The sets of two or more individuals that this model makes the same.
fn share_nodes(model: &Tableau, individuals: &[(Individual, Subject)]) -> Vec<Vec<(Individual, Subject)>> {
    let mut blocks = Map::<Option<NodeId>, Vec<_>>::default();
    for &entry in individuals {
        blocks.entry(model.node_of(entry.1).map(|found| found.0)).or_default().push(entry);
    }
    blocks.into_values().filter(|block| block.len() > 1).collect()
}
