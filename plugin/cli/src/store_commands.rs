//! The commands on a store. Their options are those of oxigraph's own program.

use crate::arguments::{Destination, iri, rdf_format};
use crate::choices::StrataName;
use crate::exit::{Failure, Status};
use crate::location::{self, Access};
use crate::output::findings;
use crate::output::rdf::QuadWriter;
use crate::serve;
use clap::{Args, Subcommand};
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::{GraphName, NamedNode, Quad};
use rdfsfa::{Format, Loader, Store};
use std::path::{Path, PathBuf};

#[derive(Subcommand)]
pub(crate) enum StoreCommand {
    /// Run a SPARQL endpoint that infers, and refuses faulty writes
    #[command(after_help = "Examples:
  rdfsfa serve --file ontology.owl data.ttl
  rdfsfa serve --location data")]
    Serve {
        /// The folder of the store [default: a store in memory]
        #[arg(long, short, value_name = "FOLDER")]
        location: Option<PathBuf>,
        /// A file to load first
        #[arg(long, short, value_name = "FILE", num_args = 1..)]
        file: Vec<PathBuf>,
        #[command(flatten)]
        rules: Enforcement,
        #[command(flatten)]
        options: serve::Options,
    },
    /// Run `serve --read-only` on a folder
    #[command(after_help = "Example:\n  rdfsfa serve-read-only --location data")]
    ServeReadOnly {
        #[command(flatten)]
        store: Location,
        #[command(flatten)]
        rules: Enforcement,
        #[command(flatten)]
        options: serve::Options,
    },
    /// Add files to a store, all or none
    #[command(after_help = "Example:\n  rdfsfa load --location data --file ontology.owl data.ttl")]
    Load {
        #[command(flatten)]
        store: Location,
        /// The files [default: standard input]
        #[arg(long, short, value_name = "FILE", num_args = 1.., default_value = "-", hide_default_value = true)]
        file: Vec<PathBuf>,
        /// Their format [default: by name and content]
        #[arg(long)]
        format: Option<Format>,
        /// The IRI that relative ones are resolved against
        #[arg(long, value_name = "IRI", value_parser = iri)]
        base: Option<NamedNode>,
        /// The graph to put their triples in [default: the default graph]
        #[arg(long, value_name = "IRI", value_parser = iri)]
        graph: Option<NamedNode>,
        #[command(flatten)]
        rules: Enforcement,
    },
    /// Run a SPARQL update on a store
    #[command(
        after_help = "Example:\n  rdfsfa update --location data --update 'INSERT DATA { <urn:harry> a <urn:Eagle> }'"
    )]
    Update {
        #[command(flatten)]
        store: Location,
        /// The update [default: standard input]
        #[arg(long, short, value_name = "SPARQL", conflicts_with = "update_file")]
        update: Option<String>,
        /// A file with the update
        #[arg(long, value_name = "FILE")]
        update_file: Option<PathBuf>,
        #[command(flatten)]
        rules: Enforcement,
    },
    /// Write out a store's asserted quads
    #[command(after_help = "Example:\n  rdfsfa dump --location data --file all.nq")]
    Dump {
        #[command(flatten)]
        store: Location,
        /// The file to write [default: standard output]
        #[arg(long, short, value_name = "FILE")]
        file: Option<PathBuf>,
        /// Its format [default: by its name, or nq]
        #[arg(long, value_parser = rdf_format)]
        format: Option<RdfFormat>,
        /// Write only this graph, as triples; "default" names the default graph
        #[arg(long, value_name = "IRI", value_parser = graph_name)]
        graph: Option<GraphName>,
    },
    /// Copy a store to a new folder
    #[command(after_help = "Example:\n  rdfsfa backup --location data --destination copy")]
    Backup {
        #[command(flatten)]
        store: Location,
        /// The folder to make
        #[arg(long, short, value_name = "FOLDER")]
        destination: PathBuf,
    },
}

#[derive(Args)]
pub(crate) struct Location {
    /// The folder of the store
    #[arg(long, short, value_name = "FOLDER")]
    location: PathBuf,
}

#[derive(Args, Clone)]
pub(crate) struct Enforcement {
    /// What happens when no strata fit
    #[arg(long, value_enum, value_name = "MODE", default_value = "enforce")]
    strata: StrataName,
    /// A class or property that crosses strata on purpose
    #[arg(long, value_name = "IRI", value_parser = iri)]
    unstratified: Vec<NamedNode>,
    /// A file of rules: SPARQL CONSTRUCT queries, one after another
    #[arg(long = "rules", value_name = "FILE")]
    rule_files: Vec<PathBuf>,
}

impl Enforcement {
    pub(crate) fn loader(&self) -> Loader {
        let loader =
            self.rule_files.iter().fold(Loader::default().with_strata(self.strata.into()), Loader::with_rules_file);
        self.unstratified.iter().cloned().fold(loader, Loader::with_unstratified)
    }

    fn open(&self, folder: &Path, access: Access) -> Result<Store, Failure> {
        Ok(Store::wrap(location::open(folder, access)?, &self.loader())?)
    }
}

fn graph_name(text: &str) -> Result<GraphName, String> {
    if text.eq_ignore_ascii_case("default") { Ok(GraphName::DefaultGraph) } else { iri(text).map(Into::into) }
}

fn warn_of_unused(store: &Store) {
    findings::warn(&store.snapshot().reading_findings());
}

pub(crate) fn run(command: StoreCommand) -> Result<Status, Failure> {
    match command {
        StoreCommand::Serve { location, file, rules, options } => {
            let store = match location {
                Some(folder) => rules
                    .open(&folder, if options.read_only && file.is_empty() { Access::Read } else { Access::Write })?,
                None => Store::wrap(rdfsfa::oxigraph::store::Store::new()?, &rules.loader())?,
            };
            if !file.is_empty() {
                store.load(&file.into_iter().fold(Loader::default(), Loader::with_file))?;
            }
            warn_of_unused(&store);
            serve::run(serve::Endpoint { store, rules, options })?;
        }
        StoreCommand::ServeReadOnly { store, rules, mut options } => {
            options.read_only = true;
            return run(StoreCommand::Serve { location: Some(store.location), file: Vec::new(), rules, options });
        }
        StoreCommand::Load { store, file, format, base, graph, rules } => {
            let mut loader = file.into_iter().fold(Loader::default(), Loader::with_file);
            loader = base.into_iter().fold(format.into_iter().fold(loader, Loader::with_format), Loader::with_base);
            let graph = graph.map_or(GraphName::DefaultGraph, Into::into);
            let store = rules.open(&store.location, Access::Write)?;
            store.transaction(|transaction| transaction.load_into(&loader, graph.as_ref()))?;
            warn_of_unused(&store);
        }
        StoreCommand::Update { store, update, update_file, rules } => {
            let store = rules.open(&store.location, Access::Write)?;
            let read = || {
                update_file.map_or_else(
                    || rdfsfa::read_text(std::io::stdin()),
                    |file| std::fs::File::open(file).and_then(rdfsfa::read_text),
                )
            };
            store.update(
                &update
                    .map_or_else(read, Ok)
                    .map_err(|error| Failure::Call(format!("cannot read the update: {error}")))?,
            )?;
        }
        StoreCommand::Dump { store, file, format, graph } => {
            let (store, destination) = (location::open(&store.location, Access::Read)?, Destination { to_file: file });
            let format = format.or_else(|| rdf_format(destination.extension()?).ok()).unwrap_or(RdfFormat::NQuads);
            if graph.is_none() && !format.supports_datasets() {
                return Err(Failure::Call(format!(
                    "{format} has no named graphs; choose one with --graph, or write nq or trig"
                )));
            }
            destination.write(|out| {
                let mut writer = QuadWriter::new(format, [], out)?;
                for quad in store.quads_for_pattern(None, None, None, graph.as_ref().map(Into::into)) {
                    let quad = quad.map_err(std::io::Error::from)?;
                    let graph_name = if graph.is_some() { GraphName::DefaultGraph } else { quad.graph_name };
                    writer.write(Quad { graph_name, ..quad }.as_ref())?;
                }
                Ok(writer.finish().map(drop)?)
            })?;
        }
        StoreCommand::Backup { store, destination } => location::backup(&store.location, &destination)?,
    }
    Ok(Status::Yes)
}
