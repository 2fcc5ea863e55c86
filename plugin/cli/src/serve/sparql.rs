//! The SPARQL 1.1 Protocol.

use super::endpoint::Endpoint;
use super::reply::{self, Answer, Buffer, Refusal};
use super::request::{FORM, Request};
use super::{description, guard};
use crate::arguments::choices::EntailmentName;
use crate::output::rows::keep_from_running;
use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use clap::ValueEnum;
use rdfsfa::oxigraph::model::GraphName;
use rdfsfa::oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use rdfsfa::{Graphs, QueryResults};

const UPDATE: &str = "application/sparql-update";

const RESULTS_FORMATS: [(QueryResultsFormat, &str); 6] = [
    (QueryResultsFormat::Json, "application/sparql-results+json"),
    (QueryResultsFormat::Xml, "application/sparql-results+xml"),
    (QueryResultsFormat::Csv, "text/csv"),
    (QueryResultsFormat::Tsv, "text/tab-separated-values"),
    (QueryResultsFormat::Json, "application/json"),
    (QueryResultsFormat::Xml, "application/xml"),
];

pub(super) fn is_update(request: &Request) -> Result<bool, Refusal> {
    Ok(request.content_type().as_deref() == Some(UPDATE) || request.parameter("update")?.is_some())
}

/// The query or update: the parameter of that name, or the whole body if it has the media type for one.
fn operation<'a>(request: &'a Request, name: &'static str, media_type: &str) -> Result<Option<&'a str>, Refusal> {
    match (request.content_type().filter(|_| request.head.method == Method::POST).as_deref(), request.parameter(name)?)
    {
        (None | Some(FORM), text) => Ok(text),
        (Some(sent), None) if sent == media_type => {
            str::from_utf8(&request.body).map(Some).map_err(|_| Refusal::bad("the body is not UTF-8"))
        }
        (Some(sent), Some(_)) if sent == media_type => Err(Refusal::bad(format!("the {name} is given twice"))),
        _ => Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("send {media_type} or {FORM}"))),
    }
}

fn graphs(request: &Request, default: &str, named: &str) -> Result<Graphs, Refusal> {
    let mut graphs = Graphs::default();
    (graphs.default, graphs.named) = (request.iris(default)?, request.iris(named)?);
    Ok(graphs)
}

pub(super) fn query(endpoint: &Endpoint, request: &Request) -> Answer {
    let Some(text) = operation(request, "query", "application/sparql-query")? else {
        return if request.head.method == Method::POST {
            Err(Refusal::bad("there is no query"))
        } else {
            description::send(endpoint, request)
        };
    };
    let entailment = request.parameter("entailment")?.map(|name| EntailmentName::from_str(name, true)).transpose();
    let entailment =
        entailment.map_err(|_| Refusal::bad("entailment is one of none, rdfs, rl and dl"))?.unwrap_or_default();
    let reasoner = endpoint.store.snapshot().with_limits(request.limits.clone()).with_entailment(entailment.into());
    let buffer = Buffer::new(&endpoint.options);
    let mut incompleteness = None;
    let response = match reasoner.query_graphs(text, &graphs(request, "default-graph-uri", "named-graph-uri")?)? {
        QueryResults::Boolean(answer) => {
            let format = request.negotiate(&RESULTS_FORMATS)?;
            QueryResultsSerializer::from_format(format)
                .serialize_boolean_to_writer(buffer, answer)?
                .send(format.media_type())
        }
        QueryResults::Solutions(mut rows) => {
            let (format, columns) = (request.negotiate(&RESULTS_FORMATS)?, rows.variables().to_vec());
            let is_guarded = format == QueryResultsFormat::Csv && request.parameter("raw-csv")?.is_none();
            let mut writer =
                QueryResultsSerializer::from_format(format).serialize_solutions_to_writer(buffer, columns.clone())?;
            for row in rows.by_ref() {
                let mut terms = row?.values().to_vec();
                terms.iter_mut().flatten().filter(|_| is_guarded).for_each(keep_from_running);
                writer.serialize(
                    columns.iter().zip(&terms).filter_map(|(column, term)| Some((column, term.as_ref()?))),
                )?;
            }
            incompleteness = rows.incompleteness();
            writer.finish()?.send(format.media_type())
        }
        QueryResults::Graph(mut triples) => {
            let quads = triples.by_ref().map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph)));
            let response = reply::quads(&endpoint.options, request.negotiate_rdf(false)?, quads)?;
            incompleteness = triples.incompleteness();
            response
        }
        _ => return Err(Refusal::bad("this kind of query result cannot be written")),
    };
    Ok(reply::marked(response, incompleteness.is_some()))
}

pub(super) fn update(endpoint: &Endpoint, request: &Request) -> Answer {
    guard::check_write(&request.head, &endpoint.options)?;
    let text = operation(request, "update", UPDATE)?.ok_or_else(|| Refusal::bad("there is no update"))?;
    let graphs = graphs(request, "using-graph-uri", "using-named-graph-uri")?;
    let store = endpoint.store.clone().with_limits(request.limits.clone());
    store.transaction(|transaction| transaction.update_using(text, &graphs))?;
    Ok(reply::written(StatusCode::NO_CONTENT.into_response(), &store))
}
