//! SPARQL over the entailments: oxigraph's evaluator runs on a dataset that the reasoner answers for.

mod arguments;
mod claims;
mod class_patterns;
mod dataset;
mod foreign;
mod functions;
mod monotonicity;
mod names;
mod predicates;
mod rewrite;
mod rows;
mod scope;
mod text;
mod update;

pub use foreign::FunctionErrors;
pub(crate) use rewrite::operands;
pub(crate) use text::{Token, check_size, tokens};
pub(crate) use update::DeleteInsert;

use crate::{QueryError, Reasoner};
use dataset::Dataset;
use oxrdf::{NamedNode, Term, Triple, Variable};
use scope::Scope;
use spareval::{QueryEvaluationError, QueryEvaluator, QuerySolution};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{Query, SparqlParser};
use std::sync::Arc;

/// Named graphs to run a query or an update on, as `FROM` and `FROM NAMED` choose them. The default chooses nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Graphs {
    /// Those whose asserted triples make up the default graph.
    pub default: Vec<NamedNode>,
    /// Those that `GRAPH` can see.
    pub named: Vec<NamedNode>,
}

impl Graphs {
    pub(crate) fn dataset(&self) -> Option<QueryDataset> {
        let is_empty = self.default.is_empty() && self.named.is_empty();
        (!is_empty).then(|| QueryDataset { default: self.default.clone(), named: Some(self.named.clone()) })
    }
}

/// The results of a query. Rows and triples are computed as they are taken, so an error can come at any point.
#[non_exhaustive]
pub enum QueryResults<'a> {
    /// Of `ASK`.
    Boolean(bool),
    /// Of `SELECT`.
    Solutions(Solutions<'a>),
    /// Of `CONSTRUCT` and `DESCRIBE`.
    Graph(Triples<'a>),
}

type Rows<'a, T> = Box<dyn Iterator<Item = Result<T, QueryError>> + 'a>;

/// The rows of a `SELECT` query.
pub struct Solutions<'a> {
    variables: Vec<Variable>,
    rows: Rows<'a, QuerySolution>,
    scope: Arc<Scope>,
}

impl Solutions<'_> {
    /// The columns.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Why rows may be missing, if they may. Ask after taking the last row that you want.
    pub fn incompleteness(&self) -> Option<String> {
        incompleteness(&self.scope)
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<QuerySolution, QueryError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.rows.next()
    }
}

/// The triples of a `CONSTRUCT` or `DESCRIBE` query.
pub struct Triples<'a>(Rows<'a, Triple>, Arc<Scope>);

impl Triples<'_> {
    /// Why triples may be missing, if they may. Ask after taking the last triple that you want.
    pub fn incompleteness(&self) -> Option<String> {
        incompleteness(&self.1)
    }
}

fn incompleteness(scope: &Scope) -> Option<String> {
    scope.answer(()).exact().err().map(|omissions| omissions.to_string())
}

impl Iterator for Triples<'_> {
    type Item = Result<Triple, QueryError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl Reasoner {
    /// Runs a SPARQL query. Its default graph is the union of all graphs with its entailments; `GRAPH` sees what was
    /// asserted. The `dl:` and `dt:` functions, and the input's prefixes, need no declaration.
    ///
    /// Where a pattern's matches may be incomplete, the results [say so](Solutions::incompleteness). If the query negates,
    /// counts or skips such matches, or has them in an `OPTIONAL`, it is undecided.
    pub fn query(&self, query: &str) -> Result<QueryResults<'_>, QueryError> {
        self.query_graphs(query, &Graphs::default())
    }

    /// Runs a query on these graphs, in place of any that its `FROM` clauses name.
    pub fn query_graphs(&self, query: &str, graphs: &Graphs) -> Result<QueryResults<'_>, QueryError> {
        let (mut query, scope) = self.parse(query)?;
        let (_, dataset) = parts(&mut query);
        *dataset = graphs.dataset().or(dataset.take());
        self.run(query, scope, &[])
    }

    fn parse(&self, query: &str) -> Result<(Query, Arc<Scope>), QueryError> {
        let (parser, scope) = self.begin(query)?;
        let invalid = |error| QueryError::Invalid(format!("the query is not valid SPARQL: {error}"));
        Ok((parser.parse_query(query).map_err(invalid)?, scope))
    }

    fn run(
        &self,
        mut query: Query,
        scope: Arc<Scope>,
        given: &[(Variable, Term)],
    ) -> Result<QueryResults<'_>, QueryError> {
        self.admit()?;
        let (pattern, dataset) = parts(&mut query);
        // A query that asks whether the input is consistent gets its answer either way.
        if !rewrite::rewrite(pattern, dataset.is_none(), &scope)?.asks_for_consistency {
            scope.require_consistency(self.entailment)?;
        }
        monotonicity::check(pattern, dataset.is_none(), &scope)?;
        let evaluator = evaluator(&scope);
        let prepared = given
            .iter()
            .cloned()
            .fold(evaluator.prepare(&query), |prepared, (variable, term)| prepared.substitute_variable(variable, term));
        let results = prepared.execute(Dataset::new(self, scope.clone()));
        scope.check()?;
        Ok(match results? {
            spareval::QueryResults::Boolean(holds) => QueryResults::Boolean(scope.answer(holds).decided()?),
            spareval::QueryResults::Solutions(rows) => {
                let variables = rows.variables().to_vec();
                QueryResults::Solutions(Solutions { variables, rows: checked(rows, scope.clone())?, scope })
            }
            spareval::QueryResults::Graph(triples) => {
                QueryResults::Graph(Triples(checked(triples, scope.clone())?, scope))
            }
        })
    }

    /// A parser for the text, and a scope to run it in.
    fn begin(&self, text: &str) -> Result<(SparqlParser, Arc<Scope>), QueryError> {
        text::check_size(text)?;
        let prefixes = text::prefixes(text, self.prefixes());
        Ok((
            parser(prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))),
            Arc::new(Scope::new(self.clone(), prefixes)),
        ))
    }
}

fn parts(query: &mut Query) -> (&mut GraphPattern, &mut Option<QueryDataset>) {
    let (Query::Select { pattern, dataset, .. }
    | Query::Construct { pattern, dataset, .. }
    | Query::Describe { pattern, dataset, .. }
    | Query::Ask { pattern, dataset, .. }) = query;
    (pattern, dataset)
}

pub(crate) fn parser<'a>(prefixes: impl Iterator<Item = (&'a str, &'a str)>) -> SparqlParser {
    prefixes.fold(SparqlParser::new(), |parser, (name, namespace)| {
        parser.clone().with_prefix(name, namespace).unwrap_or(parser)
    })
}

fn evaluator(scope: &Arc<Scope>) -> QueryEvaluator {
    let watched = scope.clone();
    let goes_on = move |_: &[Term]| Some(oxrdf::Literal::from(watched.goes_on()).into());
    functions::all(scope).fold(
        QueryEvaluator::new().with_custom_function(rewrite::GOES_ON.into_owned(), goes_on),
        |evaluator, (name, function)| evaluator.with_custom_function(name, function),
    )
}

/// The rows up to the first failure, whether the evaluator saw it or took it for a mere type error. A failure before
/// the first row is the query's own.
fn checked<'a, T: 'a>(
    mut rows: impl Iterator<Item = Result<T, QueryEvaluationError>> + 'a,
    scope: Arc<Scope>,
) -> Result<Rows<'a, T>, QueryError> {
    let mut has_ended = false;
    let mut checked = std::iter::from_fn(move || {
        let row = (!has_ended).then(|| rows.next())?;
        let row = scope.check().and_then(|()| Ok(row.transpose()?)).transpose();
        has_ended = !matches!(row, Some(Ok(_)));
        row
    });
    let first = checked.next().transpose()?;
    Ok(Box::new(first.map(Ok).into_iter().chain(checked)))
}
