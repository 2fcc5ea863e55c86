//! The reading half of SPARQL Update: its text, and the quads that a `WHERE` clause calls for.

use super::dataset::Dataset;
use super::{checked, evaluator, rewrite};
use crate::{Entailment, QueryError, Reasoner};
use oxiri::Iri;
use spareval::DeleteInsertQuad;
use spargebra::Update;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{GroundQuadPattern, QuadPattern};

/// `DELETE … INSERT … WHERE`, from an update with this text and base.
pub(crate) struct DeleteInsert<'a> {
    pub(crate) text: &'a str,
    pub(crate) base: Option<Iri<String>>,
    pub(crate) delete: Vec<GroundQuadPattern>,
    pub(crate) insert: Vec<QuadPattern>,
    pub(crate) using: Option<QueryDataset>,
    pub(crate) pattern: GraphPattern,
}

impl Reasoner {
    pub(crate) fn parse_update(&self, text: &str) -> Result<Update, QueryError> {
        self.begin(text)?
            .0
            .parse_update(text)
            .map_err(|error| QueryError::Invalid(format!("the update is not valid SPARQL: {error}")))
    }

    /// The pattern matches entailments. Faulty data has none to offer, so there it matches what was asserted, which
    /// lets an update repair it.
    pub(crate) fn changes(&self, operation: DeleteInsert<'_>) -> Result<Vec<DeleteInsertQuad>, QueryError> {
        let DeleteInsert { text, base, delete, insert, using, mut pattern } = operation;
        let is_faulty = self.admit().is_err() || self.is_contradictory()?;
        let reasoner = self.clone().with_entailment(if is_faulty { Entailment::None } else { self.entailment });
        let (_, scope) = reasoner.begin(text)?;
        rewrite::rewrite(&mut pattern, using.is_none(), &scope)?;
        let evaluator = evaluator(&scope);
        let quads = evaluator
            .prepare_delete_insert(delete, insert, base, using, &pattern)
            .execute(Dataset::new(&reasoner, scope.clone())?);
        scope.check()?;
        checked(quads?, scope)?.collect()
    }
}
