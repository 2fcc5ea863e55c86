//! Which request goes where.

use super::endpoint::Endpoint;
use super::reply::{self, Answer, Refusal};
use super::request::Request;
use super::{explain, graph_store, guard, sparql};
use crate::arguments::serve::Options;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;

const PAGE_POLICY: &str =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'";

/// The routes that touch no data. They need no token, and answer however busy the server is.
pub(super) fn without_work(head: &Parts, options: &Options) -> Option<Answer> {
    let file = |media_type, text: &'static str| {
        ([(header::CONTENT_TYPE, media_type), (header::CONTENT_SECURITY_POLICY, PAGE_POLICY)], text).into_response()
    };
    Some(Ok(match (&head.method, head.uri.path()) {
        (&Method::GET | &Method::HEAD, "/") => file("text/html; charset=utf-8", include_str!("page/index.html")),
        (&Method::GET | &Method::HEAD, "/page.js") => {
            file("text/javascript; charset=utf-8", include_str!("page/page.js"))
        }
        (&Method::GET | &Method::HEAD, "/page.css") => file("text/css; charset=utf-8", include_str!("page/page.css")),
        (&Method::GET | &Method::HEAD, "/health") => "ok\n".into_response(),
        (&Method::OPTIONS, _) if options.cors => {
            let allowed = [
                (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, HEAD, POST"),
                (header::ACCESS_CONTROL_ALLOW_HEADERS, "Accept, Authorization, Content-Type"),
            ];
            (StatusCode::NO_CONTENT, allowed).into_response()
        }
        _ => return None,
    }))
}

pub(super) fn with_work(endpoint: &Endpoint, request: &mut Request) -> Answer {
    guard::check_read(&request.head, &endpoint.options)?;
    let (method, path) = (&request.head.method, request.head.uri.path());
    let route = if path.starts_with("/store/") { "/store" } else { path };
    match (method, route) {
        (&Method::POST, "/sparql") if sparql::is_update(request)? => sparql::update(endpoint, request),
        (&Method::GET | &Method::HEAD | &Method::POST, "/query" | "/sparql") => sparql::query(endpoint, request),
        (&Method::POST, "/update") => sparql::update(endpoint, request),
        (&Method::GET | &Method::HEAD, "/store") => graph_store::read(endpoint, request),
        (&Method::PUT | &Method::POST | &Method::DELETE, "/store") => graph_store::write(endpoint, request),
        (&Method::POST, "/validate") => validate(endpoint, request),
        (&Method::POST, "/explain") => explain::answer(endpoint, request),
        (_, "/query" | "/sparql" | "/update" | "/store" | "/validate" | "/explain") => {
            Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, format!("{path} does not take {method}")))
        }
        _ => Err(Refusal::new(
            StatusCode::NOT_FOUND,
            "the routes are /query, /update, /sparql, /store, /validate, /explain and /health",
        )),
    }
}

/// The findings on the store together with the body, which is not stored.
fn validate(endpoint: &Endpoint, request: &mut Request) -> Answer {
    let store = endpoint.store.clone().with_limits(request.limits.clone());
    let report = match request.body.is_empty() {
        true => store.snapshot().validate(),
        false => store.validate_with(&graph_store::with_body(rdfsfa::Loader::default(), request, None)?)?,
    };
    Ok(reply::report(&report.findings, report.undecided.as_ref()))
}
