//! The commands on a store. Their options are those of oxigraph's own program.

use crate::arguments::{Destination, import, iri, rdf_format};
use crate::choices::StrataName;
use crate::exit::{Failure, Status};
use crate::location::{self, Access};
use crate::output::findings;
use crate::output::rdf::QuadWriter;
use crate::serve;
use crate::severities::Severities;
use clap::{Args, Subcommand};
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::{GraphName, NamedNode, Quad};
use rdfsfa::{Code, Format, Loader, ReasoningError, Severity, Store, WriteError};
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
    /// Trusted vocabulary: it is reasoned with, and not stored
    #[arg(long, value_name = "FILE")]
    schema: Vec<PathBuf>,
    /// The file that an owl:imports or a JSON-LD context with this IRI means
    #[arg(long, value_name = "IRI=FILE", value_parser = import)]
    import: Vec<(NamedNode, PathBuf)>,
    #[command(flatten)]
    severities: Severities,
    /// Where facts contradict, leave them out and answer from the rest
    #[arg(long)]
    set_aside: bool,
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
    fn files(&self, files: Vec<PathBuf>) -> Loader {
        let loader = files.into_iter().fold(Loader::default(), Loader::with_file);
        self.import.iter().cloned().fold(loader, |loader, (ontology, file)| loader.with_import(ontology, file))
    }

    fn wrap(&self, asserted: rdfsfa::oxigraph::store::Store) -> Result<Store, Failure> {
        let mut loader = self.severities.apply(self.files(Vec::new()))?.with_strata(self.strata.into());
        loader = self.schema.iter().fold(loader, Loader::with_schema);
        loader = self.rule_files.iter().fold(loader, Loader::with_rules_file);
        loader = self.unstratified.iter().cloned().fold(loader, Loader::with_unstratified);
        let store = Store::wrap(asserted, &if self.set_aside { loader.set_aside() } else { loader })?;
        let mut denied = store.snapshot().reading_findings();
        denied.retain(|finding| finding.severity == Severity::Error && finding.code == Code::UnstratifiedVocabulary);
        if denied.is_empty() { Ok(store) } else { Err(Failure::NotLoaded(denied)) }
    }

    fn open(&self, folder: &Path, access: Access) -> Result<Store, Failure> {
        self.wrap(location::open(folder, access)?)
    }
}

fn graph_name(text: &str) -> Result<GraphName, String> {
    if text.eq_ignore_ascii_case("default") { Ok(GraphName::DefaultGraph) } else { iri(text).map(Into::into) }
}

fn load(store: &Store, files: &Loader, graph: &GraphName) -> Result<(), Failure> {
    let outcome = store.transaction(|transaction| {
        transaction.set_aside();
        transaction.load_into(files, graph.as_ref())?;
        Ok(transaction.warnings().to_vec())
    });
    findings::warn(&outcome.map_err(|error| match error {
        WriteError::Refused(errors) | WriteError::Reasoning(ReasoningError::Unreadable(errors)) => {
            Failure::NotLoaded(errors)
        }
        other => other.into(),
    })?);
    Ok(())
}

/// Whatever the store holds has been let in, so nothing here is an error.
fn warn_of_unused(store: &Store) {
    let snapshot = store.snapshot();
    let mut found = snapshot.reading_findings();
    found.iter_mut().for_each(|finding| finding.severity = Severity::Warning);
    findings::warn(&found);
    findings::warn_of_set_aside(snapshot.set_aside());
}

pub(crate) fn run(command: StoreCommand) -> Result<Status, Failure> {
    match command {
        StoreCommand::Serve { location, file, rules, options } => {
            let store = match location {
                Some(folder) => rules
                    .open(&folder, if options.read_only && file.is_empty() { Access::Read } else { Access::Write })?,
                None => rules.wrap(rdfsfa::oxigraph::store::Store::new()?)?,
            };
            if !file.is_empty() {
                load(&store, &rules.files(file), &GraphName::DefaultGraph)?;
            }
            warn_of_unused(&store);
            serve::run(serve::Endpoint { store, options })?;
        }
        StoreCommand::ServeReadOnly { store, rules, mut options } => {
            options.read_only = true;
            return run(StoreCommand::Serve { location: Some(store.location), file: Vec::new(), rules, options });
        }
        StoreCommand::Load { store, file, format, base, graph, rules } => {
            let mut loader = rules.files(file);
            loader = base.into_iter().fold(format.into_iter().fold(loader, Loader::with_format), Loader::with_base);
            let graph = graph.map_or(GraphName::DefaultGraph, Into::into);
            let store = rules.open(&store.location, Access::Write)?;
            load(&store, &loader, &graph)?;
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
