//! A request whose body has arrived: its parameters, and the format that it accepts.

use super::guard::header_text;
use super::reply::Refusal;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use rdfsfa::Limits;
use rdfsfa::oxigraph::io::{JsonLdProfileSet, RdfFormat};
use rdfsfa::oxigraph::model::NamedNode;

pub(super) const FORM: &str = "application/x-www-form-urlencoded";

pub(super) struct Request {
    pub(super) head: Parts,
    pub(super) body: Vec<u8>,
    pub(super) limits: Limits,
    /// Those of the URL, then those of a form.
    parameters: Vec<(String, String)>,
}

impl Request {
    pub(super) fn new(head: Parts, body: Vec<u8>, limits: Limits) -> Self {
        let mut request = Self { head, body, limits, parameters: Vec::new() };
        let form = if request.content_type().as_deref() == Some(FORM) { &request.body[..] } else { &[] };
        let sources = [request.head.uri.query().unwrap_or_default().as_bytes(), form];
        request.parameters =
            sources.into_iter().flat_map(|source| form_urlencoded::parse(source).into_owned()).collect();
        request
    }

    /// In lower case, without parameters.
    pub(super) fn content_type(&self) -> Option<String> {
        Some(header_text(&self.head, header::CONTENT_TYPE)?.split(';').next()?.trim().to_ascii_lowercase())
    }

    fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.parameters.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn parameter(&self, name: &'static str) -> Result<Option<&str>, Refusal> {
        let mut values = self.all(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Refusal::bad(format!("the parameter {name} is given more than once"))),
        }
    }

    pub(super) fn iris(&self, name: &str) -> Result<Vec<NamedNode>, Refusal> {
        self.all(name)
            .map(|iri| {
                NamedNode::new(iri).map_err(|error| Refusal::bad(format!("{name} is not an absolute IRI: {error}")))
            })
            .collect()
    }

    /// The URL of a route on this server, as the client knows it.
    pub(super) fn url(&self, path: &str) -> Result<NamedNode, Refusal> {
        let host = header_text(&self.head, header::HOST).unwrap_or("localhost");
        NamedNode::new(format!("http://{host}{path}"))
            .map_err(|_| Refusal::bad("the Host header and the path make no IRI"))
    }

    /// The offer that the `Accept` header rates highest; among equals, the first.
    pub(super) fn negotiate<T: Copy>(&self, offers: &[(T, &str)]) -> Result<T, Refusal> {
        let accept = header_text(&self.head, header::ACCEPT)
            .filter(|accept| !accept.trim().is_empty())
            .unwrap_or("*/*")
            .to_ascii_lowercase();
        let rating = |offer: &str| {
            let matches = accept.split(',').filter_map(|range| {
                let mut parts = range.split(';').map(str::trim);
                let range = parts.next()?;
                let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
                let is_family = range.strip_suffix('*').is_some_and(|family| offer.starts_with(family));
                let precision = [range == "*/*", is_family, range == offer].iter().rposition(|&fits| fits)?;
                Some((precision, (quality * 1000.0) as u32))
            });
            matches.max().map(|(precision, quality)| (quality, precision)).filter(|&(quality, _)| quality > 0)
        };
        let best = offers
            .iter()
            .rev()
            .filter_map(|&(offer, media_type)| Some((offer, rating(media_type)?)))
            .max_by_key(|&(_, rating)| rating);
        best.map(|(offer, _)| offer).ok_or_else(|| {
            let types: Vec<_> = offers.iter().map(|offer| offer.1).collect();
            Refusal::new(StatusCode::NOT_ACCEPTABLE, format!("this can be sent as {}", types.join(", ")))
        })
    }

    pub(super) fn negotiate_rdf(&self, has_graphs: bool) -> Result<RdfFormat, Refusal> {
        let json_ld = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
        let formats =
            [RdfFormat::NTriples, RdfFormat::NQuads, RdfFormat::Turtle, RdfFormat::TriG, RdfFormat::RdfXml, json_ld];
        let offers = formats.into_iter().filter(|format| !has_graphs || format.supports_datasets());
        self.negotiate(&offers.map(|format| (format, format.media_type())).collect::<Vec<_>>())
    }
}
