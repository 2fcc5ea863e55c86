//! The SPARQL endpoint. This file keeps the limits; each request is then answered on a thread of its own.

mod description;
mod explain;
mod graph_store;
mod guard;
mod listen;
mod reply;
mod request;
mod routes;
mod sparql;

use crate::arguments::seconds;
use crate::exit::Failure;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use clap::Args;
use rdfsfa::{Limits, Store};
use reply::{Answer, Refusal};
use request::Request;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;
use tokio::time::timeout;

#[derive(Args)]
pub(crate) struct Options {
    /// The address to listen on
    #[arg(long, short, value_name = "HOST:PORT", default_value = "localhost:7878")]
    bind: String,
    /// Let pages of other origins read. They can never write
    #[arg(long)]
    cors: bool,
    /// Refuse all writes
    #[arg(long)]
    pub(crate) read_only: bool,
    /// Require `Authorization: Bearer TOKEN` for all but / and /health
    #[arg(long, env = "RDFSFA_TOKEN", hide_env_values = true, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    token: Option<String>,
    /// The longest that a request may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout_s: Duration,
    /// The largest request body
    #[arg(long, value_name = "MIB", default_value_t = 64)]
    max_body_mib: u16,
    /// The largest response body
    #[arg(long, value_name = "MIB", default_value_t = 512)]
    max_response_mib: u16,
    /// How many requests are worked on at once; more get 503
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u16).range(1..=512))]
    max_requests: u16,
    /// Has no effect: the default graph is always the union
    #[arg(long, hide = true)]
    union_default_graph: bool,
}

pub(crate) struct Endpoint {
    pub(crate) store: Store,
    pub(crate) options: Options,
}

struct Server {
    endpoint: Endpoint,
    slots: Arc<Semaphore>,
    is_local: bool,
}

/// How long work that has been told to stop gets to do so.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) fn run(endpoint: Endpoint) -> Result<(), Failure> {
    let failed = |error| Failure::Call(format!("cannot serve: {error}"));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .thread_stack_size(crate::STACK_SIZE)
        .build()
        .map_err(failed)?;
    let served = runtime.block_on(async {
        let listener = tokio::net::TcpListener::bind(&endpoint.options.bind).await?;
        let (is_local, patience) =
            (listener.local_addr()?.ip().is_loopback(), endpoint.options.timeout_s.saturating_add(GRACE));
        let slots = Arc::new(Semaphore::new(endpoint.options.max_requests.into()));
        let server = Arc::new(Server { endpoint, slots, is_local });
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
    let body = timeout(options.timeout_s, axum::body::to_bytes(body, usize::from(options.max_body_mib) << 20))
        .await
        .map_err(|_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body did not arrive in time"))?
        .map_err(|_| {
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
        routes::with_work(&server.endpoint, &Request::new(head, body, limits))
    });
    match timeout(longest, work).await {
        Ok(Ok(answer)) => answer,
        Ok(Err(_)) => Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "the request ended in an internal error")),
        Err(_) => Err(rdfsfa::ReasoningError::from(rdfsfa::Undecided::Timeout).into()),
    }
}
