//! The reading half of SPARQL Update: its text, and the quads that a `WHERE` clause calls for.

use super::dataset::Dataset;
use super::scope::Scope;
use super::{checked, evaluator, monotonicity, rewrite, text};
use crate::{Entailment, QueryError, Reasoner, Undecided};
use oxiri::Iri;
use spareval::DeleteInsertQuad;
use spargebra::Update;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{GroundQuadPattern, QuadPattern, TriplePattern};
use std::sync::Arc;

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

    /// The pattern matches entailments, and all its matches must be known. Faulty data has none to offer, so there it
    /// matches what was asserted, which lets an update repair it, but concludes nothing from an absence.
    pub(crate) fn changes(&self, operation: DeleteInsert<'_>) -> Result<Vec<DeleteInsertQuad>, QueryError> {
        let DeleteInsert { text, base, delete, insert, using, mut pattern } = operation;
        let is_faulty = self.admit().is_err() || self.is_contradictory()?;
        let reasoner = self.clone().with_entailment(if is_faulty { Entailment::None } else { self.entailment });
        let mut scope = Scope::new(reasoner.clone(), text::prefixes(text, self.prefixes()));
        scope.lacks_entailments = is_faulty;
        let (scope, is_exact) = (Arc::new(scope), insert.is_empty() && deletes_its_match(&delete, &pattern));
        rewrite::rewrite(&mut pattern, using.is_none(), &scope)?;
        monotonicity::check(&mut pattern, using.is_none(), &scope)?;
        let evaluator = evaluator(&scope);
        let quads = evaluator
            .prepare_delete_insert(delete, insert, base, using, &pattern)
            .execute(Dataset::new(&reasoner, scope.clone()));
        scope.check()?;
        let changes = checked(quads?, scope.clone())?.collect::<Result<_, _>>()?;
        if is_exact {
            return Ok(changes);
        }
        let uncertain = |omissions| format!("an update needs all matches, and some may be missing: {omissions}");
        Ok(scope.answer(changes).exact().map_err(|omissions| Undecided::Unsupported(uncertain(omissions)))?)
    }
}

/// Only what is asserted can be deleted, so such an update is the same whatever else is entailed.
fn deletes_its_match(delete: &[GroundQuadPattern], pattern: &GraphPattern) -> bool {
    let ([quad], GraphPattern::Bgp { patterns }) = (delete, pattern) else { return false };
    let triple = TriplePattern {
        subject: quad.subject.clone().into(),
        predicate: quad.predicate.clone(),
        object: quad.object.clone().into(),
    };
    *patterns == [triple]
}
