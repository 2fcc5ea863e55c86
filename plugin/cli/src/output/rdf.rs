//! Triples and quads in the RDF formats.

use super::Out;
use crate::arguments::{GraphOutput, rdf_format};
use crate::exit::{Failure, say};
use rdfsfa::Reasoner;
use rdfsfa::oxigraph::io::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use rdfsfa::oxigraph::model::vocab::xsd;
use rdfsfa::oxigraph::model::{GraphNameRef, QuadRef, TermRef};
use std::io::{self, Write};

pub(crate) enum Writer<'a> {
    /// N-Triples is what large closures are written in, so it goes around the formatting machinery.
    Lines(&'a mut Out),
    Serializer {
        inner: Box<WriterQuadSerializer<&'a mut Out>>,
        keeps_graphs: bool,
    },
}

pub(crate) fn write(
    reasoner: &Reasoner,
    output: &GraphOutput,
    has_graphs: bool,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let by_name = output.destination.extension().and_then(|extension| rdf_format(extension).ok());
    let format = output.to_format.or(by_name).unwrap_or(if has_graphs { RdfFormat::TriG } else { RdfFormat::Turtle });
    if has_graphs && !format.supports_datasets() {
        say(format_args!("warning: {format} has no named graphs, so all are merged into one"));
    }
    output.destination.write(|out| {
        if format == RdfFormat::NTriples {
            return fill(&mut Writer::Lines(out));
        }
        let declare = |serializer: RdfSerializer, (name, namespace)| {
            serializer.clone().with_prefix(name, namespace).unwrap_or(serializer)
        };
        // A prefix of XML or JSON-LD need not be one in Turtle.
        let is_portable = |&(name, _): &(&str, _)| {
            name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && !name.starts_with(|c: char| !c.is_ascii_alphabetic())
        };
        let inner =
            reasoner.prefixes().filter(is_portable).fold(RdfSerializer::from_format(format), declare).for_writer(out);
        let mut writer = Writer::Serializer { inner: Box::new(inner), keeps_graphs: format.supports_datasets() };
        fill(&mut writer)?;
        if let Writer::Serializer { inner, .. } = writer {
            let out = inner.finish()?;
            if matches!(format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. }) {
                writeln!(out)?;
            }
        }
        Ok(())
    })
}

impl Writer<'_> {
    #[inline]
    pub(crate) fn quad(&mut self, quad: QuadRef<'_>) -> io::Result<()> {
        match self {
            Self::Lines(out) => {
                for term in [quad.subject.into(), quad.predicate.into(), quad.object] {
                    write_term(out, term)?;
                }
                out.write_all(b".\n")
            }
            Self::Serializer { inner, keeps_graphs: true } => inner.serialize_quad(quad),
            Self::Serializer { inner, .. } => {
                inner.serialize_quad(QuadRef { graph_name: GraphNameRef::DefaultGraph, ..quad })
            }
        }
    }
}

/// The term and a space.
#[inline]
fn write_term(out: &mut impl Write, term: TermRef<'_>) -> io::Result<()> {
    let needs_no_escape =
        |text: &str| text.bytes().all(|byte| (b' '..=b'~').contains(&byte) && byte != b'"' && byte != b'\\');
    let parts = match term {
        TermRef::NamedNode(iri) => ["<", iri.as_str(), "> "],
        TermRef::Literal(literal) if literal.datatype() == xsd::STRING && needs_no_escape(literal.value()) => {
            ["\"", literal.value(), "\" "]
        }
        other => return write!(out, "{other} "),
    };
    parts.iter().try_for_each(|part| out.write_all(part.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rdfsfa::oxigraph::model::{Literal, NamedNode, Term};

    #[test]
    fn the_short_way_writes_what_oxigraph_writes() {
        let texts = (0..0x180).filter_map(char::from_u32).map(|c| format!("a{c}b"));
        for term in texts
            .map(|text| Term::from(Literal::from(text)))
            .chain([NamedNode::new_unchecked("urn:é").into(), Literal::from(1).into()])
        {
            let mut written = Vec::new();
            write_term(&mut written, term.as_ref()).unwrap();
            assert_eq!(String::from_utf8(written).unwrap(), format!("{term} "));
        }
    }
}
