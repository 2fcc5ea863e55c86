//! Triples and quads in the RDF formats.

use super::lines;
use super::rdf_xml::RdfXmlWriter;
use crate::arguments::GraphOutput;
use crate::arguments::values::rdf_format;
use crate::exit::Failure;
use crate::terminal::say;
use rdfsfa::Reasoner;
use rdfsfa::oxigraph::io::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use rdfsfa::oxigraph::model::{GraphNameRef, QuadRef, TripleRef};
use std::io::{self, Write};

/// Writes quads in any format. All RDF/XML that the program writes goes through it.
pub(crate) struct QuadWriter<W: Write>(Serializer<W>);

enum Serializer<W: Write> {
    RdfXml(RdfXmlWriter<W>),
    Other(Box<WriterQuadSerializer<W>>),
}

impl<W: Write> QuadWriter<W> {
    pub(crate) fn new<'a>(
        format: RdfFormat,
        prefixes: impl IntoIterator<Item = (&'a str, &'a str)>,
        out: W,
    ) -> io::Result<Self> {
        let declare = |serializer: RdfSerializer, (name, namespace)| {
            serializer.clone().with_prefix(name, namespace).unwrap_or(serializer)
        };
        let prefixes = prefixes.into_iter();
        Ok(Self(match format {
            RdfFormat::RdfXml => Serializer::RdfXml(RdfXmlWriter::new(out, prefixes)?),
            _ => Serializer::Other(prefixes.fold(RdfSerializer::from_format(format), declare).for_writer(out).into()),
        }))
    }

    /// An error of the kind `InvalidInput` says that the format has no way to say the quad.
    pub(crate) fn write(&mut self, quad: QuadRef<'_>) -> io::Result<()> {
        match &mut self.0 {
            Serializer::RdfXml(writer) if quad.graph_name.is_default_graph() => writer.write(quad.into()),
            Serializer::RdfXml(_) => Err(io::Error::new(io::ErrorKind::InvalidInput, "RDF/XML has no named graphs")),
            Serializer::Other(serializer) => serializer.serialize_quad(quad),
        }
    }

    pub(crate) fn finish(self) -> io::Result<W> {
        match self.0 {
            Serializer::RdfXml(writer) => writer.finish(),
            Serializer::Other(serializer) => serializer.finish(),
        }
    }
}

fn format(output: &GraphOutput, has_graphs: bool) -> RdfFormat {
    let by_name = output.destination.extension().and_then(|extension| rdf_format(extension).ok());
    output.to_format.or(by_name).unwrap_or(if has_graphs { RdfFormat::TriG } else { RdfFormat::Turtle })
}

pub(crate) fn write_triples<'a>(
    reasoner: &Reasoner,
    output: &GraphOutput,
    triples: impl IntoIterator<Item = TripleRef<'a>>,
) -> Result<(), Failure> {
    if format(output, false) == RdfFormat::NTriples {
        return output.destination.write(|out| Ok(lines::write(out, triples.into_iter())?));
    }
    write(reasoner, output, false, |write| {
        Ok(triples.into_iter().try_for_each(|triple| write(triple.in_graph(GraphNameRef::DefaultGraph)))?)
    })
}

/// `fill` is given what writes one quad.
pub(crate) fn write(
    reasoner: &Reasoner,
    output: &GraphOutput,
    has_graphs: bool,
    fill: impl FnOnce(&mut dyn FnMut(QuadRef<'_>) -> io::Result<()>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let format = format(output, has_graphs);
    if has_graphs && !format.supports_datasets() {
        say(format_args!("warning: {format} has no named graphs, so all are merged into one"));
    }
    output.destination.write(|out| {
        // A prefix of XML or JSON-LD need not be one in Turtle.
        let is_portable = |&(name, _): &(&str, _)| {
            name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && !name.starts_with(|c: char| !c.is_ascii_alphabetic())
        };
        let mut writer = QuadWriter::new(format, reasoner.prefixes().filter(is_portable), out)?;
        fill(&mut |quad| {
            let graph_name = if format.supports_datasets() { quad.graph_name } else { GraphNameRef::DefaultGraph };
            writer.write(QuadRef { graph_name, ..quad })
        })?;
        let out = writer.finish()?;
        if matches!(format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. }) {
            writeln!(out)?;
        }
        Ok(())
    })
}
