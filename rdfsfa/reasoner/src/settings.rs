//! The choices of how to reason.

use oxrdf::NamedNode;
use rdfsfa_datatypes::Datatypes;
use rdfsfa_dl::Counting;
use rdfsfa_rules::Rule;
use rdfsfa_strata::StrataMode;
use std::sync::Arc;

/// What a triple pattern matches besides the asserted triples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entailment {
    /// Nothing.
    None,
    /// What follows from subclasses, sub-properties, domains and ranges.
    Rdfs,
    /// What rules can derive, which covers OWL 2 RL.
    Rl,
    /// All that OWL 2 DL entails, in every stratum.
    #[default]
    Dl,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub strata: StrataMode,
    /// Classes and properties that cross strata on purpose.
    pub unstratified: Vec<NamedNode>,
    pub datatypes: Datatypes,
    pub counting: Counting,
    /// Beside those that the input has in SWRL.
    pub rules: Arc<[Rule]>,
}
