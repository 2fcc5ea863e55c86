//! What is wrong with the input, and where.

use rdfsfa_graph::{Graph, TripleId};
use std::fmt;

/// How much a finding matters. Only errors make input fail validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a finding. It displays as the code that reports show.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            /// Every code, errors first.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            fn usual_severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }

        impl fmt::Display for Code {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)*
                })
            }
        }
    };
}

codes! {
    /// A statement that cannot be parsed, where the rest of the file can.
    Syntax "syntax" Error,
    /// No assignment of strata fits.
    StratumClash "stratum-clash" Error,
    /// One name of two kinds, a literal where an object belongs, or the reverse.
    KindClash "kind-clash" Error,
    /// A built-in name is given a meaning.
    ReservedVocabulary "reserved-vocabulary" Error,
    /// A broken list, restriction or datatype expression.
    Malformed "malformed" Error,
    /// An axiom breaks a restriction that keeps reasoning decidable.
    OutsideDl "outside-dl" Error,
    /// A rule that is unsafe, is not stratifiable, or invents values without end.
    FaultyRule "faulty-rule" Error,
    /// A lexical form that its datatype lacks.
    IllTypedLiteral "ill-typed-literal" Error,
    /// A literal outside its property's range.
    RangeViolation "range-violation" Error,
    /// Any other contradiction.
    Inconsistent "inconsistent" Error,
    /// With a closed world: something lacks a type that a domain, a range or a restriction asks for.
    MissingType "missing-type" Error,
    /// With a closed world: something lacks a value that its class requires.
    MissingValue "missing-value" Error,
    /// With a closed world: something has more values than a functional property or a maximum allows.
    ExtraValue "extra-value" Error,
    /// One file of several cannot be read.
    UnreadableFile "unreadable-file" Error,
    /// An import that is not among the files.
    MissingImport "missing-import" Warning,
    /// An invalid IRI that was read with its stray characters percent-encoded.
    RepairedIri "repaired-iri" Warning,
    /// An axiom that reasoning leaves out.
    UnusedAxiom "unused-axiom" Warning,
    /// A class that can have no members.
    UnsatisfiableClass "unsatisfiable-class" Warning,
    /// A name that is neither class nor property is forced above stratum 0 by a link to one.
    LiftedObject "lifted-object" Warning,
    /// A datatype whose values cannot be checked.
    UnknownDatatype "unknown-datatype" Warning,
    /// A name in a built-in namespace that the namespace lacks.
    UnknownVocabulary "unknown-vocabulary" Warning,
    /// A class, property or enumerated value that its vocabulary lacks.
    UnknownTerm "unknown-term" Warning,
    /// A name that its vocabulary has deprecated or superseded.
    DeprecatedTerm "deprecated-term" Warning,
    /// An annotation's value is outside the range that is declared for it.
    AnnotationRange "annotation-range" Warning,
    /// A property is used outside all the classes that its domain or range is said to include.
    UnexpectedUse "unexpected-use" Warning,
    /// A breach of an integrity condition of SKOS that OWL cannot say.
    SkosIntegrity "skos-integrity" Warning,
    /// Something that a reader had to leave out.
    DroppedData "dropped-data" Warning,
    /// A property that can have no values.
    UnsatisfiableProperty "unsatisfiable-property" Warning,
    /// The schema has SHACL shapes, and they were not checked.
    UncheckedShapes "unchecked-shapes" Warning,
    /// A vocabulary that does not fit fixed strata on its own.
    UnstratifiedVocabulary "unstratified-vocabulary" Warning,
}

/// One of the user's own axioms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reason {
    /// An axiom, a fact or a SWRL rule, by its main triple.
    Stated(TripleId),
    /// A rule from a file of rules, by its position among those.
    Rule(usize),
}

impl Reason {
    pub fn triple(self) -> Option<TripleId> {
        if let Self::Stated(id) = self { Some(id) } else { None }
    }
}

/// One fault, with the few triples that cause it. The first triple is the likeliest one to change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub fix: String,
    pub triples: Vec<TripleId>,
    /// The file and line, for a fault that is in no triple.
    pub place: Option<(String, Option<u32>)>,
    /// The axioms from which the fault follows, if it takes reasoning to see.
    pub reasons: Vec<Reason>,
    /// The axiom or declaration that is broken, if many findings can have it in common.
    pub cause: Option<TripleId>,
}

impl Finding {
    pub fn new(
        code: Code,
        message: impl Into<String>,
        fix: impl Into<String>,
        triples: impl IntoIterator<Item = TripleId>,
    ) -> Self {
        let mut seen = std::collections::HashSet::new();
        let triples = triples.into_iter().filter(|&triple| seen.insert(triple)).collect();
        Self {
            code,
            severity: code.usual_severity(),
            message: message.into(),
            fix: fix.into(),
            triples,
            place: None,
            reasons: Vec::new(),
            cause: None,
        }
    }
}

/// How many triples a finding shows for a fault that repeats.
pub const EXAMPLES: usize = 3;

/// Whether a statement of the schema is a likelier fault than the `offenders` among the `total` triples under it.
/// If so, they make one finding; if not, each makes its own.
pub fn schema_is_to_blame(graph: &Graph, offenders: usize, total: usize) -> bool {
    !graph.is_excerpt && offenders > EXAMPLES && offenders * 2 > total
}

/// "1 triple", "2 triples".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
