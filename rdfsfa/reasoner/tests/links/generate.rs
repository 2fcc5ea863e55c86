//! Random ontologies of two or three layers, dense enough for the layers to bear on each other.

use crate::language::{Atom, Axiom, BuiltIn, Class, Name, Ontology, VARIABLES, Vocabulary};
use fastrand::Rng;

/// Makes the axioms of one layer.
pub(crate) struct Generator<'a> {
    pub(crate) rng: &'a mut Rng,
    pub(crate) names: &'a Vocabulary,
    pub(crate) individuals: Vec<Name>,
    pub(crate) has_nominals: bool,
}

pub(crate) fn ontology(rng: &mut Rng) -> Ontology {
    let vocabulary = |objects: &[Name], classes: &[Name], properties: &[Name]| Vocabulary {
        objects: objects.to_vec(),
        classes: classes.to_vec(),
        properties: properties.to_vec(),
    };
    let properties = &["p", "q"][..if rng.u8(..4) == 0 { 2 } else { 0 }];
    let mut layers =
        vec![vocabulary(&["a", "b"], &["A", "B", "C"], properties), vocabulary(&["h"], &["M", "N"], &["r"])];
    layers.extend((rng.u8(..5) == 0).then(|| vocabulary(&[], &["K"], &["s"])));
    let (mut ontology, has_rules) = (Ontology { layers, axioms: Vec::new() }, rng.u8(..3) == 0);
    for layer in 0..ontology.layers.len() {
        let mut individuals = ontology.resources(layer);
        if layer == 1 && rng.bool() {
            individuals.retain(|&name| name != "C");
        }
        let (names, has_nominals) = (&ontology.layers[layer], layer > 0 || rng.u8(..3) == 0);
        let mut generator = Generator { rng, names, individuals, has_nominals };
        let mut axioms: Vec<_> = (0..generator.rng.usize(1..4)).map(|_| generator.axiom()).collect();
        axioms.extend((0..if has_rules { generator.rng.usize(..3) } else { 0 }).map(|_| generator.rule()));
        if generator.rng.bool() {
            axioms.push(if layer == 0 { generator.apart() } else { generator.choice() });
        }
        if generator.rng.u8(..6) == 0 {
            axioms.push(Axiom::SubClassOf(Class::Thing, generator.nominal(3)));
        }
        if layer > 0 && rng.u8(..3) == 0 {
            let built_ins = [BuiltIn::SubClassOf, BuiltIn::DisjointWith, BuiltIn::SubPropertyOf, BuiltIn::Domain];
            let fitting = if ontology.layers[layer - 1].properties.is_empty() { 2 } else { 4 };
            axioms.push(Axiom::MetaProperty(names.properties[0], built_ins[rng.usize(..fitting)]));
        }
        ontology.axioms.extend(axioms.into_iter().map(|axiom| (layer, axiom)));
    }
    let axioms = ontology.axioms.iter().filter(|(layer, axiom)| ontology.keeps_kinds(*layer, axiom)).cloned().collect();
    Ontology { axioms, ..ontology }
}

impl Generator<'_> {
    fn pick(&mut self, names: &[Name]) -> Name {
        names[self.rng.usize(..names.len())]
    }

    fn individual(&mut self) -> Name {
        self.individuals[self.rng.usize(..self.individuals.len())]
    }

    fn several(&mut self, most: usize) -> Vec<Name> {
        self.rng.shuffle(&mut self.individuals);
        self.individuals.iter().copied().take(most).collect()
    }

    fn nominal(&mut self, most: usize) -> Class {
        let count = self.rng.usize(1..=most);
        Class::OneOf(self.several(count))
    }

    fn named(&mut self) -> Class {
        Class::Named(self.pick(&self.names.classes))
    }

    pub(crate) fn class(&mut self, depth: usize) -> Class {
        let inner = |own: &mut Self| own.class(depth - 1);
        let filler = |own: &mut Self| Box::new(if own.rng.bool() { Class::Thing } else { inner(own) });
        let properties = &self.names.properties;
        match self.rng.u8(..if depth == 0 { 3 } else { 12 }) {
            0 | 3 if self.has_nominals => self.nominal(2),
            4 | 5 => Class::Not(Box::new(inner(self))),
            6 => Class::And(Box::new([inner(self), inner(self)])),
            7 => Class::Or(Box::new([inner(self), inner(self)])),
            8 if !properties.is_empty() => Class::All(self.pick(properties), Box::new(inner(self))),
            9 if !properties.is_empty() => Class::AtLeast(1, self.pick(properties), Box::new(inner(self))),
            10 if !properties.is_empty() => Class::AtLeast(2, self.pick(properties), filler(self)),
            11 if !properties.is_empty() => Class::AtMost(self.rng.usize(1..3), self.pick(properties), filler(self)),
            _ => self.named(),
        }
    }

    fn atom(&mut self, [a, b]: [Name; 2], depth: usize) -> Atom {
        match self.rng.u8(..10) {
            0 => Atom::Same(a, b),
            1 => Atom::Different(a, b),
            2..5 if !self.names.properties.is_empty() => Atom::Link(self.pick(&self.names.properties), a, b),
            _ => Atom::Member(self.class(depth), a),
        }
    }

    pub(crate) fn axiom(&mut self) -> Axiom {
        let depth = self.rng.usize(1..3);
        match self.rng.u8(..12) {
            0 | 1 => Axiom::SubClassOf(self.named(), self.class(depth)),
            2 => Axiom::SubClassOf(self.class(1), self.class(1)),
            3 => Axiom::EquivalentClasses(self.named(), self.class(depth)),
            4 => Axiom::SubClassOf(self.named(), Class::Not(Box::new(self.named()))),
            5 if self.names.properties.len() > 1 => {
                Axiom::SubPropertyOf(self.pick(&self.names.properties), self.pick(&self.names.properties))
            }
            6 => Axiom::Fact(Atom::Member(self.named(), self.individual())),
            _ => {
                let names = self.several(2);
                Axiom::Fact(self.atom([names[0], names[1]], depth))
            }
        }
    }

    /// Keeps two classes from being the same.
    fn apart(&mut self) -> Axiom {
        let names = self.rng.choose_multiple(self.names.classes.iter().copied(), 2);
        let only = Class::And(Box::new([Class::Named(names[0]), Class::Not(Box::new(Class::Named(names[1])))]));
        Axiom::Fact(Atom::Member(only, self.individual()))
    }

    /// Forces some equality or some value on an individual or on the members of a class, without fixing which.
    fn choice(&mut self) -> Axiom {
        let (property, names) = (self.names.properties[0], self.several(3));
        let some = |names: &[Name]| Class::AtLeast(1, property, Box::new(Class::OneOf(names.to_vec())));
        let class = match self.rng.u8(..3) {
            0 => Class::OneOf(names[..2].to_vec()),
            1 => some(&names[..2]),
            _ => {
                let most = self.rng.usize(1..names.len());
                let too_few = Class::AtMost(most, property, Box::new(Class::Thing));
                names[..=most].iter().fold(too_few, |rest, &name| Class::And(Box::new([some(&[name]), rest])))
            }
        };
        if self.rng.u8(..3) == 0 {
            Axiom::SubClassOf(self.named(), class)
        } else {
            Axiom::Fact(Atom::Member(class, self.individual()))
        }
    }

    fn rule(&mut self) -> Axiom {
        let [x, y] = VARIABLES;
        let (mut body, mut other) = (vec![Atom::Member(self.class(1), x)], self.individual());
        if self.rng.bool() {
            other = y;
            body.push(match self.names.properties.first() {
                Some(&property) => Atom::Link(property, x, y),
                None => Atom::Member(self.named(), y),
            });
        }
        if self.rng.bool() {
            body.push(self.atom([other, x], 1));
        }
        let depth = self.rng.usize(..2);
        Axiom::Rule(body, (self.rng.u8(..8) > 0).then(|| self.atom([x, other], depth)))
    }
}
