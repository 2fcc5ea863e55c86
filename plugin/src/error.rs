//! An error type for each kind of operation.

use crate::Finding;
use oxigraph::store::StorageError;
use rdfsfa_budget::Undecided;
use spareval::QueryEvaluationError;

/// Input could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A file is missing, or is not RDF or OWL. The message has its name, and the line if there is one.
    #[error("{0}")]
    Unreadable(String),
    /// The store failed.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The limits ended the loading.
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

/// A question got no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReasoningError {
    /// Some statements could not be parsed, or a conclusion could not be read as OWL.
    #[error("part of the input cannot be read{}", first(.0))]
    Unreadable(Vec<Finding>),
    /// No strata fit, and the mode is [`StrataMode::Enforce`](crate::StrataMode::Enforce).
    #[error("the input does not fit fixed strata{}", first(.0))]
    StratumClash(Vec<Finding>),
    /// The input contradicts itself, so it would entail everything.
    #[error("the input is inconsistent{}", first(.0))]
    Inconsistent(Vec<Finding>),
    /// Neither yes nor no could be shown.
    #[error("undecided: {0}")]
    Undecided(#[from] Undecided),
}

fn first(findings: &[Finding]) -> String {
    findings.first().map_or_else(String::new, |finding| format!(": {}", finding.message))
}

/// A test of entailment got no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EntailsError {
    /// The conclusion could not be loaded.
    #[error(transparent)]
    Conclusion(#[from] LoadError),
    /// Reasoning gave no answer.
    #[error(transparent)]
    Reasoning(#[from] ReasoningError),
}

/// A SPARQL query failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The query, or a class expression or function call in it, is wrong.
    #[error("{0}")]
    Invalid(String),
    /// Reasoning gave no answer.
    #[error(transparent)]
    Reasoning(#[from] ReasoningError),
    /// The evaluator failed for a reason of its own, such as a `SERVICE` call.
    #[error(transparent)]
    Evaluation(QueryEvaluationError),
}

impl From<Undecided> for QueryError {
    fn from(reason: Undecided) -> Self {
        Self::Reasoning(reason.into())
    }
}

impl From<QueryEvaluationError> for QueryError {
    fn from(error: QueryEvaluationError) -> Self {
        match error {
            QueryEvaluationError::Dataset(inner) => inner
                .downcast::<Self>()
                .map_or_else(|other| Self::Evaluation(QueryEvaluationError::Dataset(other)), |own| *own),
            other => Self::Evaluation(other),
        }
    }
}
