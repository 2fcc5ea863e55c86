//! The `rdfsfa` program. It is a library only so that the tests can build it too; this is no API.

mod arguments;
mod commands;
mod exit;
mod explain;
mod input;
mod location;
mod output;
mod serve;
mod stop;
mod store_commands;

use clap::Parser;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The SPARQL parser and evaluator recurse once for each operator in a chain, and chains can be long.
const STACK_SIZE: usize = 128 << 20;

/// Runs the command in the arguments of the process.
pub fn main() -> ExitCode {
    let command = arguments::Arguments::parse().command;
    let work = move || {
        match command {
            arguments::AnyCommand::OnInput(command) => {
                let limits = stop::limits(command.input().timeout_s);
                commands::run(command, &limits)
            }
            arguments::AnyCommand::Datatypes { table, to } => commands::list_datatypes(&table, &to),
            arguments::AnyCommand::OnStore(command) => store_commands::run(command),
        }
        .unwrap_or_else(exit::Failure::report)
    };
    match std::thread::Builder::new().stack_size(STACK_SIZE).spawn(work).map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => status.into(),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => exit::Failure::Call(format!("cannot start a thread: {error}")).report().into(),
    }
}
