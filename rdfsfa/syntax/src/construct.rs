//! The constructors of the structural specification, under the names that the functional syntax and OWL/XML share.

macro_rules! constructs {
    ($($group:ident { $($variant:ident)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Construct {
            $($group($group),)*
        }

        impl Construct {
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($(stringify!($variant) => Some(Self::$group($group::$variant)),)*)*
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($(Self::$group($group::$variant) => stringify!($variant),)*)*
                }
            }
        }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            #[allow(clippy::enum_variant_names, reason = "they are spelled as in the syntaxes")]
            pub(crate) enum $group {
                $($variant,)*
            }

            impl From<$group> for Construct {
                fn from(member: $group) -> Self {
                    Self::$group(member)
                }
            }
        )*
    };
}

constructs! {
    Entity { Class NamedIndividual ObjectProperty DataProperty AnnotationProperty Datatype }
    Axiom {
        Declaration AnnotationAssertion SubClassOf ClassAssertion ObjectPropertyAssertion DataPropertyAssertion
        EquivalentClasses DisjointClasses DisjointUnion HasKey DatatypeDefinition
        SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
        ObjectPropertyDomain ObjectPropertyRange FunctionalObjectProperty InverseFunctionalObjectProperty
        ReflexiveObjectProperty IrreflexiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty
        TransitiveObjectProperty
        SubDataPropertyOf EquivalentDataProperties DisjointDataProperties DataPropertyDomain DataPropertyRange
        FunctionalDataProperty
        SameIndividual DifferentIndividuals NegativeObjectPropertyAssertion NegativeDataPropertyAssertion
        SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
        DLSafeRule Import
    }
    ClassExpression {
        ObjectSomeValuesFrom ObjectAllValuesFrom ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf
        ObjectHasValue ObjectHasSelf ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
        DataSomeValuesFrom DataAllValuesFrom DataHasValue DataMinCardinality DataMaxCardinality DataExactCardinality
    }
    DataRange { DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction }
    Part { Annotation ObjectInverseOf ObjectPropertyChain FacetRestriction Variable Body Head }
    Atom {
        ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom BuiltInAtom SameIndividualAtom
        DifferentIndividualsAtom
    }
}
