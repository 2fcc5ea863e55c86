//! Triples and quads in the RDF formats.

use super::lines;
use crate::arguments::{GraphOutput, rdf_format};
use crate::exit::{Failure, say};
use rdfsfa::Reasoner;
use rdfsfa::oxigraph::io::{RdfFormat, RdfSerializer};
use rdfsfa::oxigraph::model::{GraphNameRef, QuadRef, TripleRef};
use std::io::{self, Write};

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
        let declare = |serializer: RdfSerializer, (name, namespace)| {
            serializer.clone().with_prefix(name, namespace).unwrap_or(serializer)
        };
        // A prefix of XML or JSON-LD need not be one in Turtle.
        let is_portable = |&(name, _): &(&str, _)| {
            name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && !name.starts_with(|c: char| !c.is_ascii_alphabetic())
        };
        let mut writer =
            reasoner.prefixes().filter(is_portable).fold(RdfSerializer::from_format(format), declare).for_writer(out);
        fill(&mut |quad| {
            let graph_name = if format.supports_datasets() { quad.graph_name } else { GraphNameRef::DefaultGraph };
            writer.serialize_quad(QuadRef { graph_name, ..quad })
        })?;
        let out = writer.finish()?;
        if matches!(format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. }) {
            writeln!(out)?;
        }
        Ok(())
    })
}
