//! Takes connections until a signal says to stop.

use crate::terminal::say;
use axum::body::Body;
use axum::extract::Request;
use axum::response::Response;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use std::convert::Infallible;
use std::io;
use std::time::Duration;
use tokio::net::TcpListener;

/// Accepting fails while the process is out of file handles, which closing connections give back.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 60 * 60);

/// `patience` is how long a request's head may take, and how long running requests get after the signal.
pub(super) async fn until_stopped<F: Future<Output = Response> + Send + 'static>(
    listener: TcpListener,
    patience: Duration,
    respond: impl Fn(Request) -> F + Clone + Send + 'static,
) -> io::Result<()> {
    let (mut told_to_stop, open) = (std::pin::pin!(stop_signal()?), GracefulShutdown::new());
    let (mut protocol, patience) = (http1::Builder::new(), patience.min(LONGEST_WAIT));
    protocol.timer(TokioTimer::new()).header_read_timeout(patience);
    say(format_args!("listening on http://{}/", listener.local_addr()?));
    loop {
        let accepted = tokio::select! { accepted = listener.accept() => accepted, () = &mut told_to_stop => break };
        let Ok((stream, _)) = accepted else {
            tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
            continue;
        };
        // Without this it is only slower.
        _ = stream.set_nodelay(true);
        let respond = respond.clone();
        let service = hyper::service::service_fn(move |request: Request<hyper::body::Incoming>| {
            let response = respond(request.map(Body::new));
            async { Ok::<_, Infallible>(response.await) }
        });
        tokio::spawn(open.watch(protocol.serve_connection(TokioIo::new(stream), service)));
    }
    drop(listener);
    _ = tokio::time::timeout(patience, open.shutdown()).await;
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}
