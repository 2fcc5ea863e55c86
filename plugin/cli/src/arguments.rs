//! The command line.

use crate::choices::{CountingName, EntailmentName, ResultsFormat, StrataName, VocabularyName};
use crate::explain::Question;
use crate::store_commands::StoreCommand;
use clap::{Args, Parser, Subcommand};
use rdfsfa::Format;
use rdfsfa::oxigraph::io::RdfFormat;
use rdfsfa::oxigraph::model::NamedNode;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  rdfsfa validate data.ttl --schema ontology.owl
  rdfsfa query ontology.owl data.ttl --query 'SELECT ?x { ?x a :Bird }'
  rdfsfa classify ontology.owl
  rdfsfa explain ontology.owl --class IceCream
  rdfsfa serve --file ontology.owl
  rdfsfa materialize ontology.owl data.nt --to-file closure.nt

Exit status: 0 yes, clean or done; 1 no, errors found or inconsistent; 2 wrong call or unreadable input; 3 undecided.";

/// Validates RDF against fixed strata, and queries it with OWL 2 DL inference.
#[derive(Parser)]
#[command(name = "rdfsfa", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: AnyCommand,
    /// How many threads reading and reasoning may use [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Print the plan and each stage's time to standard error
    #[arg(long, short, global = true, display_order = 101)]
    pub(crate) verbose: bool,
}

#[derive(Subcommand)]
pub(crate) enum AnyCommand {
    #[command(flatten)]
    OnInput(Command),
    #[command(flatten)]
    OnStore(StoreCommand),
    /// List the supported datatypes and predicates
    Datatypes {
        #[command(flatten)]
        table: TableOutput,
        #[command(flatten)]
        to: Destination,
    },
    /// Write the script that completes commands and options in a shell
    #[command(after_help = "Example:\n  rdfsfa completions bash > ~/.local/share/bash-completion/completions/rdfsfa")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Report what is wrong with the input
    #[command(after_help = "Examples:
  rdfsfa validate data.ttl --schema ontology.owl
  rdfsfa validate data/ --schema ontology.owl --closed-world --to-file report.html
  rdfsfa validate dump.nt.gz --schema ontology.owl --streaming --memory 300M")]
    Validate {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        options: Box<crate::validate::Options>,
        #[command(flatten)]
        to: Destination,
    },
    /// Run a SPARQL query over the input and its entailments
    #[command(after_help = "Example:\n  rdfsfa query ontology.owl data.ttl --query 'SELECT ?x { ?x a :Bird }'")]
    Query {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        query: QueryArguments,
        #[command(flatten)]
        inference: Inference,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// Say whether the input is free of contradictions
    #[command(after_help = "Example:\n  rdfsfa consistent ontology.owl data.ttl")]
    Consistent {
        #[command(flatten)]
        input: Input,
    },
    /// Say whether the input entails another file
    #[command(after_help = "Example:\n  rdfsfa entails ontology.owl --conclusion expected.ttl")]
    Entails {
        #[command(flatten)]
        input: Input,
        /// The file to test; its blank nodes stand for "something"
        #[arg(long, value_name = "FILE")]
        conclusion: PathBuf,
        #[command(flatten)]
        inference: Inference,
    },
    /// Write the class hierarchy; on a terminal, as a tree
    #[command(after_help = "Example:\n  rdfsfa classify ontology.owl --to-file hierarchy.ttl")]
    Classify {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// Write the input with its entailed types, property values, equalities and hierarchy
    #[command(after_help = "Example:\n  rdfsfa materialize ontology.owl data.nt --to-file closure.nt")]
    Materialize {
        #[command(flatten)]
        input: Input,
        /// Leave out the asserted triples
        #[arg(long)]
        inferred_only: bool,
        #[command(flatten)]
        inference: Inference,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// Say why a triple holds, a class is empty or the input is inconsistent
    #[command(after_help = "Examples:
  rdfsfa explain ontology.owl --class IceCream
  rdfsfa explain ontology.owl data.ttl --triple ':harry a :Bird'")]
    Explain {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        to: Destination,
    },
    /// Rank offers by how well they fit a request
    #[command(after_help = "Example:\n  rdfsfa match shop.ttl --request 'price some integer[< 500]'")]
    Match {
        #[command(flatten)]
        input: Input,
        /// What is wanted: an IRI, a name, a quoted label, or an expression in Manchester syntax
        #[arg(long, value_name = "CLASS")]
        request: String,
        /// The class whose subclasses and members are on offer [default: each described class that no other mentions]
        #[arg(long, value_name = "CLASS")]
        offers: Option<String>,
        #[command(flatten)]
        table: TableOutput,
        #[command(flatten)]
        to: Destination,
    },
    /// List which name sits in which stratum
    #[command(after_help = "Example:\n  rdfsfa strata ontology.owl")]
    Strata {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        table: TableOutput,
        #[command(flatten)]
        to: Destination,
    },
    /// Translate between the numbered fa: vocabulary and plain RDFS and OWL
    #[command(after_help = "Example:\n  rdfsfa convert ontology.owl --to fa")]
    Convert {
        #[command(flatten)]
        input: Input,
        /// The vocabulary to write
        #[arg(long, value_enum)]
        to: VocabularyName,
        #[command(flatten)]
        output: GraphOutput,
    },
}

impl Command {
    pub(crate) fn input(&self) -> &Input {
        let (Self::Validate { input, .. }
        | Self::Query { input, .. }
        | Self::Consistent { input }
        | Self::Entails { input, .. }
        | Self::Classify { input, .. }
        | Self::Materialize { input, .. }
        | Self::Explain { input, .. }
        | Self::Match { input, .. }
        | Self::Strata { input, .. }
        | Self::Convert { input, .. }) = self;
        input
    }
}

#[derive(Args)]
pub(crate) struct Input {
    /// RDF or OWL files, folders or archives of them, or - for standard input
    #[arg(required_unless_present = "location", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The folder of a store whose quads are input too
    #[arg(long, short, value_name = "FOLDER")]
    pub(crate) location: Option<PathBuf>,
    /// Trusted vocabulary: it is used, but not reported on
    #[arg(long, value_name = "FILE")]
    pub(crate) schema: Vec<PathBuf>,
    /// The format of the input, such as ttl, nt, nq, trig, rdf, jsonld, ofn, owx, omn or obo [default: by name and content]
    #[arg(long)]
    pub(crate) format: Option<Format>,
    /// The IRI that relative ones are resolved against [default: each file's location]
    #[arg(long, value_name = "IRI", value_parser = iri)]
    pub(crate) base: Option<NamedNode>,
    /// The file that an owl:imports or a JSON-LD context with this IRI means
    #[arg(long, value_name = "IRI=FILE", value_parser = import)]
    pub(crate) import: Vec<(NamedNode, PathBuf)>,
    /// A file of rules: SPARQL CONSTRUCT queries, one after another
    #[arg(long, value_name = "FILE")]
    pub(crate) rules: Vec<PathBuf>,
    /// What happens when no strata fit [default: enforce for validate, otherwise warn]
    #[arg(long, value_enum, value_name = "MODE")]
    pub(crate) strata: Option<StrataName>,
    /// A class or property that crosses strata on purpose
    #[arg(long, value_name = "IRI", value_parser = iri)]
    pub(crate) unstratified: Vec<NamedNode>,
    /// Where facts contradict, leave them out and answer from the rest
    #[arg(long)]
    pub(crate) set_aside: bool,
    /// How number restrictions are met; this changes no answer
    #[arg(long, value_enum, value_name = "HOW", env = "RDFSFA_COUNTING", default_value_t, hide_short_help = true)]
    pub(crate) counting: CountingName,
    /// Stop after this many seconds, with the answer "undecided"
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) timeout_s: Option<Duration>,
}

#[derive(Args)]
pub(crate) struct QueryArguments {
    /// The query [default: standard input]
    #[arg(long, short, value_name = "SPARQL", conflicts_with = "query_file")]
    pub(crate) query: Option<String>,
    /// A file with the query
    #[arg(long, value_name = "FILE")]
    pub(crate) query_file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) table: TableOutput,
}

#[derive(Args)]
pub(crate) struct Inference {
    /// How much to infer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) entailment: EntailmentName,
}

#[derive(Args)]
pub(crate) struct Destination {
    /// Write to this file in place of standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) to_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct GraphOutput {
    /// The RDF format to write: nt, ttl, nq, trig, rdf or jsonld [default: by the name of --to-file, or ttl]
    #[arg(long, value_name = "FORMAT", value_parser = rdf_format)]
    pub(crate) to_format: Option<RdfFormat>,
    #[command(flatten)]
    pub(crate) destination: Destination,
}

#[derive(Args)]
pub(crate) struct TableOutput {
    /// How to write rows [default: by the name of --to-file, a table on a terminal, or tsv]
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub(crate) results_format: Option<ResultsFormat>,
    /// In CSV, leave text that a spreadsheet would run as a formula as it is, without a ' before it
    #[arg(long)]
    pub(crate) raw_csv: bool,
}

pub(crate) fn iri(text: &str) -> Result<NamedNode, String> {
    let bare = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text);
    NamedNode::new(bare).map_err(|error| format!("not an absolute IRI: {error}"))
}

/// An IRI can hold `=` too, so the file starts after the last one that leaves an existing file, or else the last one.
pub(crate) fn import(text: &str) -> Result<(NamedNode, PathBuf), String> {
    let splits = || text.rmatch_indices('=').map(|(at, _)| (&text[..at], PathBuf::from(&text[at + 1..])));
    let (name, file) = splits().find(|(_, file)| file.exists()).or_else(|| splits().next()).ok_or("write IRI=FILE")?;
    Ok((iri(name)?, file))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "write a number, 0 or more".to_owned())
}

pub(crate) fn rdf_format(text: &str) -> Result<RdfFormat, String> {
    let extension = match text.to_ascii_lowercase().replace(['-', '/'], "").as_str() {
        "turtle" => "ttl",
        "ntriples" => "nt",
        "nquads" => "nq",
        "rdfxml" | "owl" => "rdf",
        "jsonld" => "jsonld",
        _ => text,
    };
    RdfFormat::from_extension(extension)
        .or_else(|| RdfFormat::from_media_type(text))
        .ok_or_else(|| "the formats that can be written are nt, ttl, nq, trig, rdf and jsonld".to_owned())
}
