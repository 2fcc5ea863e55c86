//! The endpoint of the [SPARQL 1.1 Protocol](https://www.w3.org/TR/sparql11-protocol/). This file keeps the limits; each
//! request is then answered on a thread of its own.

mod body;
mod description;
mod endpoint;
mod explain;
mod graph_store;
mod guard;
mod listen;
mod memory;
mod reply;
mod request;
mod routes;
mod sparql;

pub(crate) use endpoint::Endpoint;
pub(crate) use memory::avoid_huge_pages;

use crate::exit::{Failure, WrongCall};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use rdfsfa::Limits;
use reply::{Answer, Refusal};
use request::Request;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;
use tokio::time::timeout;

struct Server {
    endpoint: Endpoint,
    slots: Arc<Semaphore>,
    is_local: bool,
}

/// How long work that has been told to stop gets to do so.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) fn run(endpoint: Endpoint) -> Result<(), Failure> {
    let failed = |error| Failure::from(WrongCall::CannotServe(error));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .thread_stack_size(crate::stack::SIZE)
        // An idle thread keeps its part of the heap.
        .thread_keep_alive(memory::DELAY)
        .build()
        .map_err(failed)?;
    let served = runtime.block_on(async {
        let listener = tokio::net::TcpListener::bind(&endpoint.options.bind).await?;
        let (is_local, patience) =
            (listener.local_addr()?.ip().is_loopback(), endpoint.options.timeout_s.saturating_add(GRACE));
        let slots = Arc::new(Semaphore::new(endpoint.options.max_requests.into()));
        let server = Arc::new(Server { endpoint, slots, is_local });
        tokio::spawn(memory::purge_regularly());
        listen::until_stopped(listener, patience, move |request| respond(server.clone(), request)).await
    });
    runtime.shutdown_timeout(GRACE);
    served.map_err(failed)
}

async fn respond(server: Arc<Server>, request: axum::extract::Request) -> Response {
    let allows_origins = server.endpoint.options.cors;
    let mut response = answer(server, request).await.into_response();
    let mut set = |name, value| response.headers_mut().insert(name, header::HeaderValue::from_static(value));
    set(header::X_CONTENT_TYPE_OPTIONS, "nosniff");
    set(header::VARY, "Accept");
    if allows_origins {
        set(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*");
    }
    response
}

/// Stops the work when its client has gone, which drops the future that holds this.
struct CancelOnDrop(Limits);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn answer(server: Arc<Server>, request: axum::extract::Request) -> Answer {
    let (options, (head, body)) = (&server.endpoint.options, request.into_parts());
    guard::check_host(&head, server.is_local)?;
    if let Some(answer) = routes::without_work(&head, options) {
        return answer;
    }
    guard::check_token(&head, options)?;
    let busy = |_| {
        Refusal::new(
            StatusCode::SERVICE_UNAVAILABLE,
            format!("{} requests are running already; try again", options.max_requests),
        )
    };
    let slot = server.slots.clone().try_acquire_owned().map_err(busy)?;
    let body = timeout(options.timeout_s, body::receive(body, usize::from(options.max_body_mib) << 20))
        .await
        .map_err(|_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body did not arrive in time"))?
        .ok_or_else(|| {
            Refusal::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the body is cut short, or larger than {} MiB", options.max_body_mib),
            )
        })?;
    let (limits, longest) =
        (Limits::default().with_timeout(options.timeout_s), options.timeout_s.saturating_add(GRACE));
    let _cancel = CancelOnDrop(limits.clone());
    let work = tokio::task::spawn_blocking(move || {
        let _slot = slot;
        routes::with_work(&server.endpoint, &mut Request::new(head, body, limits))
    });
    match timeout(longest, work).await {
        Ok(Ok(answer)) => answer,
        Ok(Err(_)) => Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "the request ended in an internal error")),
        Err(_) => Err(rdfsfa::ReasoningError::from(rdfsfa::Undecided::Timeout).into()),
    }
}
