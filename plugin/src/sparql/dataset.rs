//! The reasoner as a dataset for the evaluator, on integer terms.

use super::predicates::Predicate;
use super::scope::Scope;
use crate::{QueryError, Reasoner};
use oxrdf::{Term, TermRef};
use rdfsfa_graph::vocab::{rdf, xsd};
use rdfsfa_graph::{TermId, Triple};
use rdfsfa_reasoner::{Knowledge, Pattern, Triples};
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

/// How many quads are read between looks at the budget.
const QUADS_PER_CHECK: u32 = 1 << 10;

pub(super) struct Dataset<'a> {
    knowledge: &'a Knowledge,
    scope: Arc<Scope>,
    quads_read: Rc<Cell<u32>>,
}

impl<'a> Dataset<'a> {
    pub(super) fn new(reasoner: &'a Reasoner, scope: Arc<Scope>) -> Self {
        Self { knowledge: &reasoner.knowledge, scope, quads_read: Rc::default() }
    }

    fn default_graph(&self, pattern: Pattern) -> Result<Triples<'a>, QueryError> {
        if self.scope.read_triples() {
            self.scope.require_consistency(self.scope.reasoner.entailment)?;
        }
        let terms = self.scope.terms();
        let special =
            pattern.predicate.and_then(|predicate| Some((predicate, Predicate::named(terms.iri(predicate)?)?)));
        let Some((predicate, special)) = special else {
            let Reasoner { entailment, budget, .. } = &self.scope.reasoner;
            return Ok(self.scope.marking(self.knowledge.triples(*entailment, pattern, &terms, budget)?));
        };
        drop(terms);
        let pairs = self.scope.marking(self.scope.pairs(special, pattern.subject, pattern.object)?);
        Ok(Box::new(pairs.into_iter().map(move |(subject, object)| Triple { subject, predicate, object })))
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = TermId;
    type Error = QueryError;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&TermId>,
        predicate: Option<&TermId>,
        object: Option<&TermId>,
        graph_name: Option<Option<&TermId>>,
    ) -> impl Iterator<Item = Result<InternalQuad<TermId>, QueryError>> + use<'a> {
        let (knowledge, pattern) = (
            self.knowledge,
            Pattern { subject: subject.copied(), predicate: predicate.copied(), object: object.copied() },
        );
        let in_graph = move |name| knowledge.in_graph(name, pattern).map(move |triple| (triple, Some(name)));
        let quads: Box<dyn Iterator<Item = (Triple, Option<TermId>)>> = match graph_name {
            _ if self.scope.has_failed() => Box::new(std::iter::empty()),
            Some(Some(&name)) => Box::new(in_graph(name)),
            None => Box::new(knowledge.graph_names().flat_map(in_graph)),
            // Inside EXISTS the evaluator would take an error for a match, so the scope has to carry it.
            Some(None) => Box::new(
                self.default_graph(pattern)
                    .map_err(|error| self.scope.fail(error))
                    .into_iter()
                    .flatten()
                    .map(|triple| (triple, None)),
            ),
        };
        let (scope, read) = (self.scope.clone(), self.quads_read.clone());
        quads.map_while(move |(Triple { subject, predicate, object }, graph_name)| {
            read.set(read.get().wrapping_add(1));
            let goes_on = if read.get() % QUADS_PER_CHECK == 0 { scope.goes_on() } else { !scope.has_failed() };
            goes_on.then_some(Ok(InternalQuad { subject, predicate, object, graph_name }))
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<TermId, QueryError>> + use<'a> {
        self.knowledge.graph_names().map(Ok)
    }

    fn internalize_term(&self, term: Term) -> Result<TermId, QueryError> {
        Ok(self.scope.terms().intern(&term))
    }

    fn externalize_term(&self, term: TermId) -> Result<Term, QueryError> {
        Ok(self.scope.terms().get(term).into_owned())
    }

    /// The evaluator reads some ill-typed literals as values and rounds some long numbers. Those are kept from it.
    fn externalize_expression_term(&self, id: TermId) -> Result<ExpressionTerm, QueryError> {
        let terms = self.scope.terms();
        let (written, converted) = (terms.get(id), ExpressionTerm::from(terms.get(id).into_owned()));
        let TermRef::Literal(literal) = written else { return Ok(converted) };
        if matches!(terms.datatype(id), Some(xsd::STRING | rdf::LANG_STRING)) {
            return Ok(converted);
        }
        let value = |literal| self.knowledge.ontology().literals.value(literal).ok();
        Ok(match Term::from(converted.clone()) {
            Term::Literal(back)
                if back.as_ref() != literal && value(literal).is_none_or(|own| Some(own) != value(back.as_ref())) =>
            {
                ExpressionTerm::OtherTypedLiteral {
                    value: literal.value().to_owned(),
                    datatype: literal.datatype().into_owned(),
                }
            }
            _ => converted,
        })
    }
}
