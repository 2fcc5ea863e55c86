//! Unfolding of definitions (Baader and Nutt, "Basic Description Logics", 2003): a layer without the
//! descriptions of classes that nothing else mentions.
//!
//! Such a description says nothing about anything else, but the calculus would try it on every element. A question
//! about the class can have the description in its place, so among many offers each pays only for its own.

use super::Layer;
use crate::input::Input;
use foldhash::{HashMap, HashSet};
use rdfsfa_graph::TermId;
use rdfsfa_owl::{Axiom, Class, FactKind, Use};
use std::collections::BTreeMap;

pub(crate) struct Unfolding {
    /// It has a model exactly if the whole layer does.
    pub(crate) rest: Layer,
    /// The classes with a description of their own that no other axiom mentions.
    pub(crate) defined: Vec<TermId>,
    descriptions: HashMap<TermId, Class>,
}

/// What the axioms of one class say, each with its position.
#[derive(Default)]
struct Description<'a> {
    equals: Vec<(usize, &'a Class)>,
    within: Vec<(usize, &'a Class)>,
}

impl Description<'_> {
    /// An expression that can stand for the class, if its axioms say nothing more.
    fn expression(&self, name: TermId) -> Option<Class> {
        let mut within = self.within.iter().map(|entry| entry.1);
        match self.equals[..] {
            [] => Some(Class::IntersectionOf(within.cloned().chain([Class::Named(name)]).collect())),
            [(_, whole)] => {
                let is_part = |class: &Class| {
                    *class == Class::Thing || matches!(whole, Class::IntersectionOf(parts) if parts.contains(class))
                };
                within.all(is_part).then(|| whole.clone())
            }
            _ => None,
        }
    }
}

impl Layer {
    pub(crate) fn unfolding(&self, input: &Input) -> &Unfolding {
        self.unfolding.get_or_init(|| Box::new(Unfolding::new(self, input)))
    }
}

impl Unfolding {
    fn new(layer: &Layer, input: &Input) -> Self {
        let (mut described, mut mentioned) = (BTreeMap::<_, Description<'_>>::new(), HashSet::default());
        let mut mention = |name, used_as| mentioned.extend((used_as == Use::Class).then_some(name));
        for (position, premise) in layer.theory.premises.iter().enumerate() {
            match &premise.statement(input).axiom {
                axiom if premise.is_outside_dl(input) => axiom.for_each_name(&mut mention),
                Axiom::SubClassOf(Class::Named(name), class) => {
                    described.entry(*name).or_default().within.push((position, class));
                    class.for_each_name(&mut mention);
                }
                Axiom::EquivalentClasses(Class::Named(name), class)
                | Axiom::EquivalentClasses(class, Class::Named(name)) => {
                    described.entry(*name).or_default().equals.push((position, class));
                    class.for_each_name(&mut mention);
                }
                axiom => axiom.for_each_name(&mut mention),
            }
        }
        described.retain(|name, _| !mentioned.contains(name));
        let defined = described.keys().copied().collect();
        layer
            .theory
            .facts(input)
            .filter(|fact| fact.kind == FactKind::Type)
            .for_each(|fact| _ = described.remove(&fact.name));
        let (mut descriptions, mut left_out) = (HashMap::default(), HashSet::default());
        for (name, description) in described {
            if let Some(expression) = description.expression(name) {
                descriptions.insert(name, expression);
                left_out.extend(description.equals.iter().chain(&description.within).map(|entry| entry.0));
            }
        }
        Self {
            rest: Layer::new(layer.theory.without(input, |position| left_out.contains(&position))),
            defined,
            descriptions,
        }
    }

    /// The class as the rest of the layer can be asked about it; none if it has a described class as a part.
    pub(crate) fn unfolded<'a>(&'a self, class: &'a Class) -> Option<&'a Class> {
        let mut is_plain = true;
        class
            .for_each_name(|name, used_as| is_plain &= used_as != Use::Class || !self.descriptions.contains_key(&name));
        class.name().and_then(|name| self.descriptions.get(&name)).or(is_plain.then_some(class))
    }
}
