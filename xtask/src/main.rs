//! Developer tasks. Run `cargo xtask --help` for the list.

mod add_fixture;
mod fixtures;
mod pages;
mod random;
mod validate;

use std::path::Path;

use clap::Parser;

/// Developer tasks.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Solves every fixture by every method, and fails if an error exceeds its limit.
    Validate(validate::Options),
    /// Pins a scene as a fixture, with a reference from the independent method.
    AddFixture(add_fixture::Options),
    /// Holds `spectral` against the independent method on random scenes.
    Random(random::Options),
}

/// The top of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Validate(options) => validate::run(&options),
        Task::AddFixture(options) => add_fixture::run(&options),
        Task::Random(options) => random::run(&options),
    }
}
