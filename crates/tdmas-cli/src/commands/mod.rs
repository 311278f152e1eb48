//! One module for each command that has work to do, and what they share.

mod check;
mod example;
mod merge;
mod plan;
mod reference;
mod run;
mod run_sweep;

use std::io::{self, Read};
use std::path::Path;
use std::time::Instant;

use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use tdmas::{Example, Scene};

use crate::arguments::{Arguments, Command, SceneFile};
use crate::failure::{Failure, Result};
use crate::{console, heap, interrupt, progress};

/// More than the library takes for a scene, so that it is the library that refuses an endless stream.
const MOST_BYTES_FROM_STDIN: u64 = 1 << 28;

pub(crate) fn dispatch(command: Command) -> Result<()> {
    match command {
        Command::Run(options) => run::run(&options),
        Command::Reference(options) => reference::run(&options),
        Command::Check(options) => check::run(&options),
        Command::Example(options) => example::run(&options),
        Command::Merge(options) => merge::run(&options),
        Command::Schema => console::print(&format!("{:#}\n", Scene::schema())),
        Command::Completions { shell } => completions(shell),
        Command::Licenses => console::print(&format!(
            "tdmas is licensed under {}. It contains the crates cssparser and dtoa-short, unchanged, under the Mozilla \
             Public License 2.0 (https://mozilla.org/MPL/2.0/), whose source is published under those names.\n\n{}",
            env!("CARGO_PKG_LICENSE"),
            tdmas_plot::FONT_NOTICE
        )),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let names = PossibleValuesParser::new(Example::all().iter().map(|example| example.name));
    let mut command = Arguments::command()
        .mut_subcommand("example", |example| example.mut_arg("name", |name| name.value_parser(names)));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "tdmas", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}

/// Sets up what long work needs, and tells when it began.
fn start_work(threads: Option<u16>) -> Result<Instant> {
    let started = Instant::now();
    heap::prepare();
    interrupt::watch();
    progress::listen();
    // This thread is one of the pool's, so that one thread means no second one and no work is handed over.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).use_current_thread();
    pool.build_global()
        .map_err(|error| Failure::other(format!("cannot start the threads: {error}; try --threads 1")))?;
    Ok(started)
}

fn load(SceneFile { path }: &SceneFile, tolerance: Option<f64>) -> Result<Scene> {
    let scene = if path == Path::new("-") {
        let mut bytes = Vec::new();
        let read = io::stdin().take(MOST_BYTES_FROM_STDIN).read_to_end(&mut bytes);
        read.map_err(|error| Failure::input(format!("cannot read the scene from standard input: {error}")))?;
        Scene::from_bytes(&bytes, "standard input", Path::new("."))?
    } else {
        Scene::load(path).map_err(|error| with_example_hint(error.into(), path))?
    };
    let Some(tolerance) = tolerance else { return Ok(scene) };
    scene.with_tolerance(tolerance).map_err(|error| Failure::input(format!("--tolerance {}", error.message())))
}

fn with_example_hint(failure: Failure, path: &Path) -> Failure {
    match path.file_stem().and_then(|stem| Example::named(stem.to_str()?).ok()) {
        Some(Example { name, .. }) if !path.exists() => {
            failure.and(format!("For the built-in scene of that name: tdmas example {name} > {name}.json"))
        }
        _ => failure,
    }
}

/// The result of `work`, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
