//! The command `validate`.

mod baseline;
mod drawing;
mod groups;
mod html;
mod outcome;
mod sarif;
mod shacl;
mod text;

use crate::arguments::{Destination, Input};
use crate::exit::{Failure, Status, unless_pipe_closed};
use crate::output::findings::write_json;
use crate::progress::Bar;
use crate::severities::Severities;
use clap::{Args, ValueEnum};
use outcome::Outcome;
use rdfsfa::{Code, Finding, Limits, Report, Severity, StrataMode};
use std::io::{self, BufWriter};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct Options {
    /// How to write the findings [default: by the name of --to-file, or text]
    #[arg(long, value_enum, value_name = "FORMAT")]
    report: Option<ReportFormat>,
    /// How many findings of one cause the text and HTML reports show
    #[arg(long, value_name = "N", default_value_t = 5)]
    show: usize,
    /// Also report the types and values that the schema asks for and the data does not give
    #[arg(long)]
    closed_world: bool,
    /// Group the triples by term on disk, for data that does not fit in memory
    #[arg(long, conflicts_with_all = ["closed_world", "rules", "location"])]
    streaming: bool,
    /// The memory that --streaming may use, such as 300M or 2G
    #[arg(long, value_name = "SIZE", value_parser = size, default_value = "1G", requires = "streaming")]
    memory: usize,
    #[command(flatten)]
    severities: Severities,
    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List all findings in this file, and so accept them
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,
    #[command(flatten)]
    cluster: Cluster,
}

/// How the Spark job runs one stage of `--streaming`.
#[derive(Args)]
struct Cluster {
    #[arg(long, value_enum, requires = "streaming", hide = true)]
    stage: Option<Stage>,
    /// What to call standard input
    #[arg(long, requires = "stage", hide = true)]
    name: Option<String>,
    #[arg(long, default_value_t = 0, hide = true)]
    first_file: u32,
    #[arg(long, default_value_t = 1, hide = true)]
    first_line: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    Split,
    Check,
    Merge,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReportFormat {
    Text,
    Json,
    /// A SHACL validation report in Turtle
    #[value(alias = "ttl")]
    Shacl,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// One page that needs no other file
    Html,
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let bytes = match unit.trim_end_matches("IB").trim_end_matches('B') {
        "M" | "" if unit != "B" => 1e6,
        "G" => 1e9,
        _ => 0.0,
    } * number.parse().unwrap_or(0.0);
    (bytes >= 32e6)
        .then_some(bytes as usize)
        .ok_or_else(|| "write a size such as 300M or 2G, of 32M at least".to_owned())
}

pub(crate) fn run(input: &Input, options: &Options, to: &Destination, limits: &Limits) -> Result<Status, Failure> {
    let known = options.baseline.as_deref().map(baseline::read).transpose()?;
    let Some(mut report) = check(input, options, limits)? else { return Ok(Status::Yes) };
    let found = report.findings.len() + report.accepted;
    let is_unread = |finding: &Finding| (finding.code, finding.severity) == (Code::UnreadableFile, Severity::Error);
    // No baseline accepts a file that was not checked at all.
    let unread: Vec<_> = report.findings.extract_if(.., |finding| is_unread(finding)).collect();
    if let Some(file) = &options.write_baseline {
        baseline::write(file, &std::mem::take(&mut report.findings))?;
    }
    known.into_iter().for_each(|known| known.remove_from(&mut report.findings));
    report.findings.splice(..0, unread);
    let by_name = || ReportFormat::from_str(to.extension()?, true).ok();
    let format = options.report.or_else(by_name).unwrap_or(ReportFormat::Text);
    if !matches!(format, ReportFormat::Json | ReportFormat::Shacl) {
        report.quote_sources();
    }
    let outcome = Outcome { accepted: found - report.findings.len(), report, is_streamed: options.streaming };
    let report = &outcome.report;
    unless_pipe_closed(to.write(|out| {
        Ok(match format {
            ReportFormat::Text => text::write(out, &outcome, options.show),
            ReportFormat::Json => write_json(out, &report.findings, report.undecided.as_ref(), &outcome.fields()),
            ReportFormat::Shacl => shacl::write(out, &outcome),
            ReportFormat::Sarif => sarif::write(out, &outcome),
            ReportFormat::Html => html::write(out, &outcome, options.show),
        }?)
    }))?;
    match &report.undecided {
        _ if report.findings.iter().any(is_unread) => Ok(Status::WrongCall),
        _ if outcome.count(Severity::Error) > 0 => Ok(Status::No),
        Some(reason) => Err(reason.clone().into()),
        None => Ok(Status::Yes),
    }
}

/// None after a stage that only passes records on.
fn check(input: &Input, options: &Options, limits: &Limits) -> Result<Option<Report>, Failure> {
    let (Options { memory, cluster, .. }, out) = (options, BufWriter::new(io::stdout()));
    let loader = match &cluster.name {
        Some(name) => {
            let mut text = Vec::new();
            io::copy(&mut io::stdin(), &mut text)?;
            input.format.into_iter().fold(input.loader(limits).with_text(name, text), rdfsfa::Loader::with_format)
        }
        None => input.whole(StrataMode::Enforce, limits)?.keep_going(),
    };
    let (_bar, loader) = Bar::on(options.severities.apply(loader)?);
    Ok(match cluster.stage {
        Some(Stage::Split) => {
            loader.split_stage(*memory, (cluster.first_file, cluster.first_line), out).map(|()| None)?
        }
        Some(Stage::Check) => loader.check_stage(*memory, io::stdin().lock(), out).map(|()| None)?,
        Some(Stage::Merge) => Some(loader.merge_stage(*memory, io::stdin().lock())?),
        None if options.streaming => Some(loader.validate_streaming(*memory)?),
        None if options.closed_world => Some(ManuallyDrop::new(loader.load()?).validate_closed_world()),
        None => Some(ManuallyDrop::new(loader.load()?).validate()),
    })
}
