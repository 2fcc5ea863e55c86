//! Who may do what.

use super::reply::Refusal;
use crate::arguments::serve::Options;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use std::net::IpAddr;

pub(super) fn header_text(head: &Parts, name: header::HeaderName) -> Option<&str> {
    head.headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Any site can point a name of its own at 127.0.0.1, and its pages would then count as ours.
pub(super) fn check_host(head: &Parts, is_local: bool) -> Result<(), Refusal> {
    let Some(host) = header_text(head, header::HOST).filter(|_| is_local) else { return Ok(()) };
    let name = host.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')).map_or(host, |(name, _)| name);
    if name.eq_ignore_ascii_case("localhost") || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok() {
        return Ok(());
    }
    Err(Refusal::new(
        StatusCode::FORBIDDEN,
        "a server on a loopback address answers only to localhost and to addresses",
    ))
}

pub(super) fn check_token(head: &Parts, options: &Options) -> Result<(), Refusal> {
    let Some(token) = &options.token else { return Ok(()) };
    let credentials = header_text(head, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
    let given = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer")).map_or("", |(_, given)| given);
    // The time taken must not tell how much of a guess is right.
    let difference = token.bytes().zip(given.bytes()).fold(0, |difference, (a, b)| difference | (a ^ b));
    if difference == 0 && token.len() == given.len() {
        return Ok(());
    }
    Err(Refusal::new(StatusCode::UNAUTHORIZED, "send the token as `Authorization: Bearer TOKEN`"))
}

/// A browser names the origin of the page that sends a request; other clients name none.
fn is_foreign(head: &Parts) -> bool {
    let host = header_text(head, header::HOST);
    header_text(head, header::ORIGIN)
        .is_some_and(|origin| origin.split_once("://").is_none_or(|(_, own)| Some(own) != host))
}

pub(super) fn check_read(head: &Parts, options: &Options) -> Result<(), Refusal> {
    if is_foreign(head) && !options.cors {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "pages of other origins may read only with --cors"));
    }
    Ok(())
}

pub(super) fn check_write(head: &Parts, options: &Options) -> Result<(), Refusal> {
    match (options.read_only, is_foreign(head)) {
        (true, _) => Err(Refusal::new(StatusCode::FORBIDDEN, "the server is read-only")),
        (_, true) => Err(Refusal::new(StatusCode::FORBIDDEN, "pages of other origins may not write")),
        _ => Ok(()),
    }
}
