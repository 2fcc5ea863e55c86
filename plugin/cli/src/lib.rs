//! The `rdfsfa` program. It is a library only so that the tests can build it too; this is no API.

mod arguments;
mod choices;
mod commands;
mod exit;
mod explain;
mod input;
mod location;
mod output;
mod progress;
mod serve;
mod severities;
mod stop;
mod store_commands;
mod validate;
mod verbose;

use arguments::{AnyCommand, Arguments};
use clap::{CommandFactory, Parser};
use exit::{Failure, Status};
use std::io::Write;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The SPARQL parser and evaluator recurse once for each operator in a chain, and chains can be long.
const STACK_SIZE: usize = 128 << 20;

/// Runs the command in the arguments of the process.
pub fn main() -> ExitCode {
    let Arguments { command, threads, verbose } = Arguments::parse();
    if verbose {
        verbose::install();
    }
    threads.into_iter().for_each(rdfsfa::set_threads);
    run(command).unwrap_or_else(Failure::report).into()
}

fn run(command: AnyCommand) -> Result<Status, Failure> {
    match command {
        AnyCommand::OnInput(command) => {
            let limits = stop::limits(command.input().timeout_s);
            on_large_stack(move || commands::run(command, &limits))
        }
        AnyCommand::OnStore(command) => on_large_stack(|| store_commands::run(command)),
        AnyCommand::Datatypes { table, to } => commands::list_datatypes(&table, &to),
        AnyCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rdfsfa", &mut script);
            Ok(std::io::stdout().write_all(&script).map(|()| Status::Yes)?)
        }
    }
}

fn on_large_stack(work: impl FnOnce() -> Result<Status, Failure> + Send + 'static) -> Result<Status, Failure> {
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(work);
    let thread = thread.map_err(|error| Failure::Call(format!("cannot start a thread: {error}")))?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
