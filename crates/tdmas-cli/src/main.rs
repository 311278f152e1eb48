//! The `tdmas` command: arguments, progress, messages and output files.

mod arguments;
mod commands;
mod console;
mod failure;
mod heap;
mod interrupt;
mod output;
mod pictures;
mod progress;
mod summary;
mod sweep;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let arguments = arguments::Arguments::parse();
    console::set_quiet(arguments.quiet);
    let outcome = commands::dispatch(arguments.command);
    progress::clear();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::error(&failure.message);
            ExitCode::from(failure.status)
        }
    }
}
