//! The [SPARQL 1.1 Graph Store HTTP Protocol](https://www.w3.org/TR/sparql11-http-rdf-update/), on asserted quads.

use super::endpoint::Endpoint;
use super::guard;
use super::reply::{self, Answer, Refusal};
use super::request::Request;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use rdfsfa::oxigraph::model::{BlankNode, GraphName, NamedNode, Quad};
use rdfsfa::{Format, Loader, WriteError};

/// The graph that the request is about; none for the whole store.
fn target(request: &Request) -> Result<Option<GraphName>, Refusal> {
    let path = request.head.uri.path();
    if path != "/store" {
        return Ok(Some(request.url(path)?.into()));
    }
    match (&request.iris("graph")?[..], request.parameter("default")?) {
        ([], None) => Ok(None),
        ([], Some(_)) => Ok(Some(GraphName::DefaultGraph)),
        ([graph], None) => Ok(Some(graph.clone().into())),
        _ => Err(Refusal::bad("give one `graph`, or `default`")),
    }
}

fn named(target: Option<&GraphName>) -> Option<&NamedNode> {
    if let Some(GraphName::NamedNode(name)) = target { Some(name) } else { None }
}

fn not_found() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "the graph does not exist")
}

pub(super) fn read(endpoint: &Endpoint, request: &Request) -> Answer {
    let target = target(request)?;
    if let Some(name) = named(target.as_ref())
        && !endpoint.store.contains_graph(name.as_ref())?
    {
        return Err(not_found());
    }
    let as_sent =
        |quad: Quad| if target.is_some() { Quad { graph_name: GraphName::DefaultGraph, ..quad } } else { quad };
    let quads = endpoint.store.quads(target.as_ref().map(GraphName::as_ref)).map(|quad| Ok(as_sent(quad?)));
    reply::quads(&endpoint.options, request.negotiate_rdf(target.is_none())?, quads)
}

/// Moves the body to the loader. It has a base of its own, so nothing in it refers to this machine's files.
pub(super) fn with_body(loader: Loader, request: &mut Request, base: Option<&NamedNode>) -> Result<Loader, Refusal> {
    let media_type = request.content_type().ok_or_else(|| Refusal::bad("there is no Content-Type"))?;
    let format: Format = media_type.parse().map_err(|error| Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, error))?;
    let base = base.cloned().map_or_else(|| request.url("/store"), Ok)?;
    Ok(loader
        .with_format(format)
        .with_base(base)
        .with_limits(request.limits.clone())
        .with_text("request", std::mem::take(&mut request.body)))
}

pub(super) fn write(endpoint: &Endpoint, request: &mut Request) -> Answer {
    guard::check_write(&request.head, &endpoint.options)?;
    let (method, mut target) = (request.head.method.clone(), target(request)?);
    // Triples that are posted to the store itself get a new graph.
    let has_graphs = request
        .content_type()
        .and_then(|media_type| crate::arguments::values::rdf_format(&media_type).ok())
        .is_some_and(|format| format.supports_datasets());
    let made_up = (method == Method::POST && target.is_none() && !has_graphs)
        .then(|| request.url(&format!("/store/{}", BlankNode::default().as_str())))
        .transpose()?;
    target = target.or(made_up.clone().map(Into::into));
    let name = named(target.as_ref());
    // As in an update, an `owl:imports` that is sent is a triple to store, and asks for nothing.
    let loader = Loader::default().allow(rdfsfa::Code::MissingImport);
    let body = (method != Method::DELETE).then(|| with_body(loader, request, name)).transpose()?;
    let has_body = body.is_some();
    let store = endpoint.store.clone().with_limits(request.limits.clone());
    let existed = store.transaction(|transaction| {
        let existed = name.map_or(Ok(true), |name| store.contains_graph(name.as_ref()))?;
        // A `NamedNode` holds no character that could end it early.
        let graph = name.map_or_else(
            || if target.is_some() { "DEFAULT" } else { "ALL" }.to_owned(),
            |name| format!("GRAPH {name}"),
        );
        if method != Method::POST {
            transaction.update(&format!("DROP SILENT {graph}"))?;
        }
        // The text is freed before the reasoning starts.
        if let Some(body) = body {
            if name.is_some() {
                transaction.update(&format!("CREATE SILENT {graph}"))?;
            }
            transaction.load_into(&body, target.as_ref().unwrap_or(&GraphName::DefaultGraph).as_ref())?;
        }
        Ok::<_, WriteError>(existed)
    })?;
    let response = match (existed, made_up) {
        (true, _) => StatusCode::NO_CONTENT.into_response(),
        (false, _) if !has_body => return Err(not_found()),
        (false, None) => StatusCode::CREATED.into_response(),
        (false, Some(name)) => (StatusCode::CREATED, [(header::LOCATION, name.into_string())]).into_response(),
    };
    Ok(reply::written(response, &store))
}
