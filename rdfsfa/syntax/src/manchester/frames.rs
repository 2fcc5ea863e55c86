//! The document: its header, its frames with their sections, and the statements that stand outside frames.

use super::parser::{Parser, Side, is_literal};
use super::tokens::Token;
use crate::construct::Axiom::{self, *};
use crate::construct::{Entity, Part};
use crate::error::{Lines, Parsed};
use crate::mapping::{Item, Kind};

/// What an entry of a section holds.
#[derive(Clone, Copy)]
enum Operand {
    Expression(Side),
    Property,
    Individual,
    Name,
    /// `p o q o r`
    Chain,
}

const CLASS: Operand = Operand::Expression(Side::Object);
const DATA_RANGE: Operand = Operand::Expression(Side::Data);

/// How the entries of a section make axioms with the frame's subject.
#[derive(Clone, Copy)]
enum Section {
    SubjectFirst(Axiom, Operand),
    SubjectLast(Axiom, Operand),
    Annotations,
    Characteristics(Side),
    DisjointUnion,
    Key,
    Facts,
}

fn section(frame: Entity, heading: &str) -> Option<Section> {
    use Entity::*;
    use Operand::{Chain, Individual, Name, Property};
    use Section::{SubjectFirst, SubjectLast};
    Some(match (frame, heading) {
        (_, "Annotations:") => Section::Annotations,
        (Class, "SubClassOf:") => SubjectFirst(SubClassOf, CLASS),
        (Class, "SuperClassOf:") => SubjectLast(SubClassOf, CLASS),
        (Class, "EquivalentTo:") => SubjectFirst(EquivalentClasses, CLASS),
        (Class, "DisjointWith:") => SubjectFirst(DisjointClasses, CLASS),
        (Class, "DisjointUnionOf:") => Section::DisjointUnion,
        (Class, "HasKey:") => Section::Key,
        (Class, "Individuals:") => SubjectFirst(ClassAssertion, Individual),
        (ObjectProperty, "Domain:") => SubjectFirst(ObjectPropertyDomain, CLASS),
        (ObjectProperty, "Range:") => SubjectFirst(ObjectPropertyRange, CLASS),
        (ObjectProperty, "Characteristics:") => Section::Characteristics(Side::Object),
        (ObjectProperty, "SubPropertyOf:") => SubjectFirst(SubObjectPropertyOf, Property),
        (ObjectProperty, "SuperPropertyOf:") => SubjectLast(SubObjectPropertyOf, Property),
        (ObjectProperty, "EquivalentTo:") => SubjectFirst(EquivalentObjectProperties, Property),
        (ObjectProperty, "DisjointWith:") => SubjectFirst(DisjointObjectProperties, Property),
        (ObjectProperty, "InverseOf:" | "Inverses:") => SubjectFirst(InverseObjectProperties, Property),
        (ObjectProperty, "SubPropertyChain:") => SubjectLast(SubObjectPropertyOf, Chain),
        (DataProperty, "Domain:") => SubjectFirst(DataPropertyDomain, CLASS),
        (DataProperty, "Range:") => SubjectFirst(DataPropertyRange, DATA_RANGE),
        (DataProperty, "Characteristics:") => Section::Characteristics(Side::Data),
        (DataProperty, "SubPropertyOf:") => SubjectFirst(SubDataPropertyOf, Property),
        (DataProperty, "SuperPropertyOf:") => SubjectLast(SubDataPropertyOf, Property),
        (DataProperty, "EquivalentTo:") => SubjectFirst(EquivalentDataProperties, Property),
        (DataProperty, "DisjointWith:") => SubjectFirst(DisjointDataProperties, Property),
        (AnnotationProperty, "Domain:") => SubjectFirst(AnnotationPropertyDomain, Name),
        (AnnotationProperty, "Range:") => SubjectFirst(AnnotationPropertyRange, Name),
        (AnnotationProperty, "SubPropertyOf:") => SubjectFirst(SubAnnotationPropertyOf, Name),
        (Datatype, "EquivalentTo:") => SubjectFirst(DatatypeDefinition, DATA_RANGE),
        (NamedIndividual, "Types:") => SubjectLast(ClassAssertion, CLASS),
        (NamedIndividual, "Facts:") => Section::Facts,
        (NamedIndividual, "SameAs:") => SubjectFirst(SameIndividual, Individual),
        (NamedIndividual, "DifferentFrom:") => SubjectFirst(DifferentIndividuals, Individual),
        _ => return None,
    })
}

const CHARACTERISTICS: [(&str, Axiom); 7] = [
    ("Functional", FunctionalObjectProperty),
    ("InverseFunctional", InverseFunctionalObjectProperty),
    ("Reflexive", ReflexiveObjectProperty),
    ("Irreflexive", IrreflexiveObjectProperty),
    ("Symmetric", SymmetricObjectProperty),
    ("Asymmetric", AsymmetricObjectProperty),
    ("Transitive", TransitiveObjectProperty),
];

impl Parser<'_> {
    pub(super) fn document(&mut self, lines: &mut Lines<'_>) -> Parsed<()> {
        let mut expected = "`Prefix:`, `Ontology:` or a frame such as `Class:`".to_owned();
        while *self.cursor.token() != Token::End {
            let start = self.cursor;
            let &Token::Heading(heading) = start.token() else { return Err(start.unexpected(&expected)) };
            self.mapper.line = lines.at(start.at());
            self.cursor.advance();
            let frame = match heading {
                "Class:" => Entity::Class,
                "ObjectProperty:" => Entity::ObjectProperty,
                "DataProperty:" => Entity::DataProperty,
                "AnnotationProperty:" => Entity::AnnotationProperty,
                "Datatype:" => Entity::Datatype,
                "Individual:" => Entity::NamedIndividual,
                _ if self.statement(heading, start.at(), lines)? => {
                    "a frame such as `Class:`".clone_into(&mut expected);
                    continue;
                }
                _ => return Err(start.unexpected(&expected)),
            };
            self.frame(frame, lines)?;
            expected = format!("`,`, a section that belongs in a `{heading}` frame, or the next frame");
        }
        Ok(())
    }

    /// Reads what follows a heading that belongs to no frame, and says whether it is one.
    fn statement(&mut self, heading: &str, at: usize, lines: &mut Lines<'_>) -> Parsed<bool> {
        match heading {
            // The signature has read it.
            "Prefix:" => self.cursor = self.cursor.ahead(2),
            "Ontology:" => {
                let (iri, version) = (self.optional_name()?, self.optional_name()?);
                self.mapper.begin_ontology(iri.map(|iri| iri.node), version.map(|version| version.node));
            }
            "Import:" => {
                let iri = self.name("the IRI of an ontology")?;
                self.mapper.apply(Import, &[iri], at)?;
            }
            "Annotations:" => self.entries(lines, |parser, annotations| {
                let annotation = parser.annotation(annotations)?;
                parser.mapper.add_to_ontology(annotation)
            })?,
            "EquivalentClasses:" => self.members([EquivalentClasses; 2], CLASS)?,
            "DisjointClasses:" => self.members([DisjointClasses; 2], CLASS)?,
            "EquivalentProperties:" => {
                self.members([EquivalentObjectProperties, EquivalentDataProperties], Operand::Property)?;
            }
            "DisjointProperties:" => {
                self.members([DisjointObjectProperties, DisjointDataProperties], Operand::Property)?;
            }
            "SameIndividual:" => self.members([SameIndividual; 2], Operand::Individual)?,
            "DifferentIndividuals:" => self.members([DifferentIndividuals; 2], Operand::Individual)?,
            "Rule:" => {
                let annotations = self.annotations()?;
                let parts = self.rule()?;
                self.axiom(DLSafeRule, annotations, &parts)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn members(&mut self, [on_objects, on_data]: [Axiom; 2], operand: Operand) -> Parsed<()> {
        let annotations = self.annotations()?;
        let members = self.separated(|parser| parser.operand(operand))?;
        let side = members.iter().find_map(|&member| self.side_of(member)).unwrap_or(Side::Object);
        self.axiom(side.pick(on_objects, on_data), annotations, &members)
    }

    fn frame(&mut self, frame: Entity, lines: &mut Lines<'_>) -> Parsed<()> {
        let annotations = self.annotations()?;
        // The OWL API heads a frame with an expression to write an axiom that is about no name.
        let subject = self.operand(match frame {
            Entity::Class => CLASS,
            Entity::ObjectProperty => Operand::Property,
            Entity::NamedIndividual => Operand::Individual,
            _ => Operand::Name,
        })?;
        if subject.kind == Kind::Iri {
            self.axiom(Declaration, annotations, &[Item::new(Kind::Entity(frame), subject.node, subject.at)])?;
        }
        while let Token::Heading(heading) = self.cursor.token()
            && let Some(section) = section(frame, heading)
        {
            self.cursor.advance();
            self.entries(lines, |parser, annotations| parser.entry(section, subject, annotations))?;
        }
        Ok(())
    }

    /// Reads entries with commas between them. Each has its own line and annotations.
    fn entries(
        &mut self,
        lines: &mut Lines<'_>,
        mut entry: impl FnMut(&mut Self, Vec<Item>) -> Parsed<()>,
    ) -> Parsed<()> {
        loop {
            self.mapper.line = lines.at(self.cursor.at());
            let annotations = self.annotations()?;
            self.mapper.line = lines.at(self.cursor.at());
            entry(self, annotations)?;
            if !self.cursor.eat(",") {
                return Ok(());
            }
        }
    }

    fn entry(&mut self, section: Section, subject: Item, annotations: Vec<Item>) -> Parsed<()> {
        let (axiom, operands) = match section {
            Section::SubjectFirst(axiom, operand) => (axiom, vec![subject, self.operand(operand)?]),
            Section::SubjectLast(axiom, operand) => (axiom, vec![self.operand(operand)?, subject]),
            Section::Annotations => {
                let [property, value] = self.property_and_value()?;
                (AnnotationAssertion, vec![property, subject, value])
            }
            Section::Characteristics(side) => (self.characteristic(side)?, vec![subject]),
            Section::DisjointUnion => {
                (DisjointUnion, [vec![subject], self.separated(|parser| parser.operand(CLASS))?].concat())
            }
            Section::Key => {
                let mut operands = vec![subject, self.property_of_either_side()?];
                while self.cursor.eat(",") || self.cursor.token().name().is_some() {
                    operands.push(self.property_of_either_side()?);
                }
                (HasKey, operands)
            }
            Section::Facts => {
                let is_negative = self.cursor.eat_keyword(&["not"]);
                let in_parentheses = is_negative && self.cursor.eat("(");
                let property = self.property()?;
                let side = self.side_before_value(property);
                let value = self.value(side)?;
                if in_parentheses {
                    self.cursor.expect(")")?;
                }
                let axiom = if is_negative {
                    side.pick(NegativeObjectPropertyAssertion, NegativeDataPropertyAssertion)
                } else {
                    side.pick(ObjectPropertyAssertion, DataPropertyAssertion)
                };
                (axiom, vec![property, subject, value])
            }
        };
        self.axiom(axiom, annotations, &operands)
    }

    fn operand(&mut self, operand: Operand) -> Parsed<Item> {
        match operand {
            Operand::Expression(side) => self.expression(side),
            Operand::Property => self.property(),
            Operand::Individual => self.individual(),
            Operand::Name => self.name("a name"),
            Operand::Chain => {
                let mut links = vec![self.property()?];
                while self.cursor.eat_keyword(&["o"]) {
                    links.push(self.property()?);
                }
                self.mapper.apply(Part::ObjectPropertyChain, &links, links[0].at)
            }
        }
    }

    fn characteristic(&mut self, side: Side) -> Parsed<Axiom> {
        let choices = side.pick::<&[_]>(&CHARACTERISTICS, &[("Functional", FunctionalDataProperty)]);
        let found = choices.iter().find(|(keyword, _)| self.cursor.eat_keyword(&[keyword]));
        found.map(|&(_, axiom)| axiom).ok_or_else(|| {
            let keywords: Vec<_> = choices.iter().map(|(keyword, _)| format!("`{keyword}`")).collect();
            self.cursor.unexpected(&keywords.join(" or "))
        })
    }

    /// The annotations that stand before an axiom or an annotation, if any do.
    fn annotations(&mut self) -> Parsed<Vec<Item>> {
        let mut annotations = Vec::new();
        while self.cursor.eat("Annotations:") {
            annotations.extend(self.separated(|parser| {
                let inner = parser.nested(Self::annotations)?;
                parser.annotation(inner)
            })?);
        }
        Ok(annotations)
    }

    fn annotation(&mut self, mut arguments: Vec<Item>) -> Parsed<Item> {
        let at = self.cursor.at();
        arguments.extend(self.property_and_value()?);
        self.mapper.apply(Part::Annotation, &arguments, at)
    }

    fn property_and_value(&mut self) -> Parsed<[Item; 2]> {
        let property = self.name("an annotation property")?;
        let value = match self.cursor.token() {
            token if is_literal(token) => self.literal()?,
            token if token.name().is_some() => self.individual()?,
            _ => return Err(self.cursor.unexpected("a literal, an IRI or an anonymous individual")),
        };
        Ok([property, value])
    }

    fn optional_name(&mut self) -> Parsed<Option<Item>> {
        self.cursor.token().name().map(|_| self.name("an IRI")).transpose()
    }

    fn axiom(&mut self, axiom: Axiom, mut arguments: Vec<Item>, operands: &[Item]) -> Parsed<()> {
        arguments.extend(operands);
        self.mapper.apply(axiom, &arguments, operands[0].at).map(drop)
    }
}
