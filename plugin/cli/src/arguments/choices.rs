//! The words that options take.

use clap::ValueEnum;
use rdfsfa::{Counting, Entailment, StrataMode, Vocabulary};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum ResultsFormat {
    Table,
    Csv,
    Tsv,
    #[value(alias = "srj")]
    Json,
    #[value(alias = "srx")]
    Xml,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum StrataName {
    /// A clash is an error
    Enforce,
    /// A clash is a warning, and the names caught in it are read as OWL 2 puns
    Warn,
    /// Strata are not looked at
    Off,
}

impl From<StrataName> for StrataMode {
    fn from(name: StrataName) -> Self {
        match name {
            StrataName::Enforce => Self::Enforce,
            StrataName::Warn => Self::Warn,
            StrataName::Off => Self::Off,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum EntailmentName {
    /// Nothing
    None,
    /// Subclasses, sub-properties, domains and ranges
    Rdfs,
    /// What rules can derive, which covers OWL 2 RL
    Rl,
    /// All that OWL 2 DL entails
    #[default]
    Dl,
}

impl From<EntailmentName> for Entailment {
    fn from(name: EntailmentName) -> Self {
        match name {
            EntailmentName::None => Self::None,
            EntailmentName::Rdfs => Self::Rdfs,
            EntailmentName::Rl => Self::Rl,
            EntailmentName::Dl => Self::Dl,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum CountingName {
    /// By arithmetic where the numbers are large
    #[default]
    Automatic,
    /// By integer inequations
    Arithmetic,
    /// By one successor after another
    Merging,
}

impl From<CountingName> for Counting {
    fn from(name: CountingName) -> Self {
        match name {
            CountingName::Automatic => Self::Automatic,
            CountingName::Arithmetic => Self::Arithmetic,
            CountingName::Merging => Self::Merging,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum VocabularyName {
    /// fa:type1, fa:subClassOf2 and so on
    Fa,
    /// Plain RDF, RDFS and OWL
    Owl,
}

impl From<VocabularyName> for Vocabulary {
    fn from(name: VocabularyName) -> Self {
        match name {
            VocabularyName::Fa => Self::Numbered,
            VocabularyName::Owl => Self::Plain,
        }
    }
}
