//! Responses, and the status of each kind of failure.

use crate::arguments::serve::Options;
use crate::output::json;
use crate::output::rdf::QuadWriter;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::Quad;
use rdfsfa::oxigraph::store::StorageError;
use rdfsfa::{Finding, LoadError, QueryError, ReasoningError, Undecided, WriteError};
use std::io::{self, Write};

pub(super) type Answer = Result<Response, Refusal>;

pub(super) struct Refusal {
    status: StatusCode,
    message: String,
    /// If there are any, they are sent in place of the message.
    findings: Vec<Finding>,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl ToString) -> Self {
        Self { status, message: message.to_string(), findings: Vec::new() }
    }

    pub(super) fn bad(message: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response =
            if self.findings.is_empty() { (self.message + "\n").into_response() } else { report(&self.findings, None) };
        *response.status_mut() = self.status;
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

impl From<ReasoningError> for Refusal {
    fn from(error: ReasoningError) -> Self {
        let message = error.to_string();
        let (status, findings) = match error {
            ReasoningError::Unreadable(findings) => (StatusCode::BAD_REQUEST, findings),
            ReasoningError::StratumClash(findings)
            | ReasoningError::FaultyRule(findings)
            | ReasoningError::Inconsistent(findings) => (StatusCode::CONFLICT, findings),
            _ => (StatusCode::SERVICE_UNAVAILABLE, Vec::new()),
        };
        Self { status, message, findings }
    }
}

impl From<QueryError> for Refusal {
    fn from(error: QueryError) -> Self {
        match error {
            QueryError::Reasoning(error) => error.into(),
            other => Self::bad(other),
        }
    }
}

impl From<WriteError> for Refusal {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Refused(findings) => {
                Self { findings, ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, "the write was refused") }
            }
            WriteError::Reasoning(error) => error.into(),
            WriteError::Storage(error) => error.into(),
            other => Self::bad(other),
        }
    }
}

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Self {
        WriteError::from(error).into()
    }
}

impl From<StorageError> for Refusal {
    fn from(error: StorageError) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, error)
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, error)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the response is larger than {most_mib} MiB; ask for less at a time")]
struct TooLarge {
    most_mib: u16,
}

/// A response body. It is whole before any is sent, so that a late failure still gets its status.
pub(super) struct Buffer {
    bytes: Vec<u8>,
    most_mib: u16,
}

impl Buffer {
    pub(super) fn new(options: &Options) -> Self {
        Self { bytes: Vec::new(), most_mib: options.max_response_mib }
    }

    pub(super) fn send(self, media_type: &'static str) -> Response {
        ([(header::CONTENT_TYPE, media_type)], self.bytes).into_response()
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > usize::from(self.most_mib) << 20 {
            return Err(io::Error::other(TooLarge { most_mib: self.most_mib }));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn quads(
    options: &Options,
    format: RdfFormat,
    quads: impl Iterator<Item = Result<Quad, Refusal>>,
) -> Answer {
    let mut writer = QuadWriter::new(format, [], Buffer::new(options))?;
    for quad in quads {
        writer.write(quad?.as_ref()).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Refusal::new(StatusCode::NOT_ACCEPTABLE, error),
            _ => error.into(),
        })?;
    }
    Ok(writer.finish()?.send(format.media_type()))
}

pub(super) fn report(findings: &[Finding], undecided: Option<&Undecided>) -> Response {
    json(|out| json::Report::new(findings, undecided).write(out))
}

pub(super) fn json(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Response {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("a vector takes any write");
    ([(header::CONTENT_TYPE, "application/json")], bytes).into_response()
}

pub(super) fn marked(mut response: Response, is_incomplete: bool) -> Response {
    if is_incomplete {
        response.headers_mut().insert("rdfsfa-incomplete", header::HeaderValue::from_static("true"));
    }
    response
}

/// The reply to a write, marked if its check may have missed a contradiction.
pub(super) fn written(response: Response, store: &rdfsfa::Store) -> Response {
    marked(response, matches!(store.snapshot().is_consistent(), Err(ReasoningError::Undecided(_))))
}
