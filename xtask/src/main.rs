//! Developer tasks. Run `cargo xtask --help` for the list.

mod add_fixture;
mod elements;
mod figures;
mod fixtures;
mod measure;
mod pages;
mod peers;
mod python;
mod random;
mod scaling;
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
    /// Holds `spectral` against the independent method, or against finite elements, on random scenes.
    Random(random::Options),
    /// Redraws the pictures of the README, the gallery and the validation page.
    Figures(figures::Options),
    /// Times tdmas beside Meep, gprMax and NGSolve, for the performance page.
    Peers(peers::Options),
    /// Measures how time and memory grow with the problem, for the performance page.
    Scaling(scaling::Options),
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
        Task::Figures(options) => figures::run(&options),
        Task::Peers(options) => peers::run(&options),
        Task::Scaling(options) => scaling::run(&options),
    }
}
