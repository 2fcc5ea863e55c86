//! Axioms (table 1 and section 2.3 of the mapping).

use super::arguments::{Arguments, Sort};
use super::declarations::rdf_type;
use super::{Item, Kind, Mapper};
use crate::construct::{Axiom, Entity};
use crate::error::Parsed;
use rdfsfa_graph::TermId;
use rdfsfa_graph::vocab::{owl, rdf, rdfs};

/// The forms that an axiom takes in RDF.
enum Form {
    /// `first predicate second`.
    Pair(Sort, TermId, Sort),
    /// `first predicate (the others)`.
    List(Sort, TermId, Sort),
    /// `property rdf:type class`.
    Characteristic(Sort, TermId),
    /// A triple from each member to the next.
    Equal(Sort, TermId),
    /// A triple with the predicate for two members; for any other number, a node of the class that lists them.
    Distinct(Sort, TermId, TermId),
    /// `property subject value` as `subject property value`.
    Assertion([Sort; 3]),
    /// A node that names the property, the individual and, with the predicate, the value.
    Negative(Sort, TermId, Sort),
    /// The one triple, from arguments that have been taken.
    Triple([TermId; 3]),
    /// A node whose triples have been pushed, to carry the annotations.
    Node(TermId),
}

impl Mapper<'_> {
    pub(super) fn axiom(&mut self, axiom: Axiom, args: &mut Arguments<'_>) -> Parsed<()> {
        let annotations = args.take_annotations();
        let form = self.form(axiom, args)?;
        self.emit_form(form, args, annotations)
    }

    fn form(&mut self, axiom: Axiom, args: &mut Arguments<'_>) -> Parsed<Form> {
        use Axiom::*;
        use Form::*;
        let (class, individual, literal) = (Sort::Class, Sort::Individual, Sort::LITERAL);
        let (object, data, annotation) = (Sort::ObjectProperty, Sort::DATA_PROPERTY, Sort::ANNOTATION_PROPERTY);
        Ok(match axiom {
            Import => Triple([self.ontology(), owl::IMPORTS, self.take(args, Sort::Iri)?]),
            Declaration => {
                let Some(Kind::Entity(entity)) = args.next_kind() else {
                    return Err(self.mismatch(args, "an entity with its kind, such as Class or ObjectProperty,"));
                };
                let name = self.take(args, Sort::Named(entity))?;
                self.declarations.note_declaration(name, entity);
                Triple([name, rdf::TYPE, rdf_type(entity)])
            }

            SubClassOf => Pair(class, rdfs::SUB_CLASS_OF, class),
            EquivalentClasses => Equal(class, owl::EQUIVALENT_CLASS),
            DisjointClasses => Distinct(class, owl::DISJOINT_WITH, owl::ALL_DISJOINT_CLASSES),
            DisjointUnion => List(Sort::Named(Entity::Class), owl::DISJOINT_UNION_OF, class),
            HasKey => List(class, owl::HAS_KEY, Sort::KeyProperty),
            DatatypeDefinition => Pair(Sort::Named(Entity::Datatype), owl::EQUIVALENT_CLASS, Sort::DataRange),

            SubObjectPropertyOf if args.next_kind() == Some(Kind::Chain) => {
                let chain = self.take(args, Sort::Just(Kind::Chain))?;
                Triple([self.take(args, object)?, owl::PROPERTY_CHAIN_AXIOM, chain])
            }
            SubObjectPropertyOf => Pair(object, rdfs::SUB_PROPERTY_OF, object),
            EquivalentObjectProperties => Equal(object, owl::EQUIVALENT_PROPERTY),
            DisjointObjectProperties => Distinct(object, owl::PROPERTY_DISJOINT_WITH, owl::ALL_DISJOINT_PROPERTIES),
            // `[ owl:inverseOf p ] owl:inverseOf q` would not say which triple is the axiom, so a name goes first.
            InverseObjectProperties => match (self.take_directed_property(args)?, self.take_directed_property(args)?) {
                ((p, false), (q, false)) | ((p, true), (q, true)) => Triple([p, owl::INVERSE_OF, q]),
                ((p, false), (q, true)) | ((q, true), (p, false)) => Triple([p, owl::INVERSE_OF, self.inverse(q)]),
            },
            ObjectPropertyDomain => Pair(object, rdfs::DOMAIN, class),
            ObjectPropertyRange => Pair(object, rdfs::RANGE, class),
            FunctionalObjectProperty => Characteristic(object, owl::FUNCTIONAL_PROPERTY),
            InverseFunctionalObjectProperty => Characteristic(object, owl::INVERSE_FUNCTIONAL_PROPERTY),
            ReflexiveObjectProperty => Characteristic(object, owl::REFLEXIVE_PROPERTY),
            IrreflexiveObjectProperty => Characteristic(object, owl::IRREFLEXIVE_PROPERTY),
            SymmetricObjectProperty => Characteristic(object, owl::SYMMETRIC_PROPERTY),
            AsymmetricObjectProperty => Characteristic(object, owl::ASYMMETRIC_PROPERTY),
            TransitiveObjectProperty => Characteristic(object, owl::TRANSITIVE_PROPERTY),

            SubDataPropertyOf => Pair(data, rdfs::SUB_PROPERTY_OF, data),
            EquivalentDataProperties => Equal(data, owl::EQUIVALENT_PROPERTY),
            DisjointDataProperties => Distinct(data, owl::PROPERTY_DISJOINT_WITH, owl::ALL_DISJOINT_PROPERTIES),
            DataPropertyDomain => Pair(data, rdfs::DOMAIN, class),
            DataPropertyRange => Pair(data, rdfs::RANGE, Sort::DataRange),
            FunctionalDataProperty => Characteristic(data, owl::FUNCTIONAL_PROPERTY),

            SameIndividual => Equal(individual, owl::SAME_AS),
            DifferentIndividuals => Distinct(individual, owl::DIFFERENT_FROM, owl::ALL_DIFFERENT),
            ClassAssertion => {
                let class = self.take(args, class)?;
                Triple([self.take(args, individual)?, rdf::TYPE, class])
            }
            ObjectPropertyAssertion => {
                let (property, is_inverse) = self.take_directed_property(args)?;
                let (from, to) = (self.take(args, individual)?, self.take(args, individual)?);
                Triple(if is_inverse { [to, property, from] } else { [from, property, to] })
            }
            DataPropertyAssertion => Assertion([data, individual, literal]),
            NegativeObjectPropertyAssertion => Negative(object, owl::TARGET_INDIVIDUAL, individual),
            NegativeDataPropertyAssertion => Negative(data, owl::TARGET_VALUE, literal),

            AnnotationAssertion => Assertion([annotation, Sort::AnnotationSubject, Sort::AnnotationValue]),
            SubAnnotationPropertyOf => Pair(annotation, rdfs::SUB_PROPERTY_OF, annotation),
            AnnotationPropertyDomain => Pair(annotation, rdfs::DOMAIN, Sort::Iri),
            AnnotationPropertyRange => Pair(annotation, rdfs::RANGE, Sort::Iri),

            DLSafeRule => Node(self.rule(args)?),
        })
    }

    fn emit_form(&mut self, form: Form, args: &mut Arguments<'_>, annotations: &[Item]) -> Parsed<()> {
        let triple = match form {
            Form::Triple(triple) => triple,
            Form::Pair(first, predicate, second) => [self.take(args, first)?, predicate, self.take(args, second)?],
            Form::List(first, predicate, others) => [self.take(args, first)?, predicate, self.take_any(args, others)?],
            Form::Characteristic(property, class) => [self.take(args, property)?, rdf::TYPE, class],
            Form::Assertion([property, subject, value]) => {
                let property = self.take(args, property)?;
                [self.take(args, subject)?, property, self.take(args, value)?]
            }
            Form::Distinct(sort, predicate, _) if args.rest.len() == 2 => {
                [self.take(args, sort)?, predicate, self.take(args, sort)?]
            }
            Form::Distinct(sort, _, class) => {
                let members = self.take_list(args, sort)?;
                let node = self.node(class, &[(owl::MEMBERS, members)]);
                return self.emit_form(Form::Node(node), args, annotations);
            }
            Form::Equal(sort, predicate) => {
                // A lone member is what a writer leaves of `A A`.
                let mut previous = self.take(args, sort)?;
                loop {
                    let next = if args.rest.is_empty() { previous } else { self.take(args, sort)? };
                    if args.rest.is_empty() {
                        break [previous, predicate, next];
                    }
                    self.emit_annotated([previous, predicate, next], owl::AXIOM, annotations);
                    previous = next;
                }
            }
            Form::Negative(property, predicate, value) => {
                let parts = [
                    (owl::ASSERTION_PROPERTY, self.take(args, property)?),
                    (owl::SOURCE_INDIVIDUAL, self.take(args, Sort::Individual)?),
                    (predicate, self.take(args, value)?),
                ];
                let node = self.node(owl::NEGATIVE_PROPERTY_ASSERTION, &parts);
                return self.emit_form(Form::Node(node), args, annotations);
            }
            Form::Node(node) => {
                self.annotate(node, annotations);
                return Ok(());
            }
        };
        self.emit_annotated(triple, owl::AXIOM, annotations);
        Ok(())
    }
}
