//! tdmas beside Meep and gprMax on the paper's circle, each at a ladder of accuracies, and beside NGSolve on parts and shields.

mod experiment;
mod page;
mod parts;
mod peer;
mod race;
mod shields;

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};

use crate::elements::ElementOptions;
use crate::measure::{Program, ProgramOptions, hardware, megabytes, seconds};
use experiment::{Experiment, Truth};
use peer::Peer;

const FIRST_ORDER: &str = "tdmas march, order 1";
const SIXTH_ORDER: &str = "tdmas march, order 6";
const SPECTRAL: &str = "tdmas spectral";
/// The settings of tdmas whose ratios to Meep head the page.
const PAPER_SETTING: &str = "the paper's settings";
const HEADLINE_TOLERANCE: f64 = 5e-5;

#[derive(Debug, clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    program: ProgramOptions,
    /// The Python that has Meep
    #[arg(long, value_name = "PATH", default_value = "/usr/bin/python3")]
    meep_python: PathBuf,
    /// The Python that has gprMax
    #[arg(long, value_name = "PATH", default_value = "python3")]
    gprmax_python: PathBuf,
    #[command(flatten)]
    elements: ElementOptions,
    /// Runs only the parts, which need neither Meep nor gprMax
    #[arg(long, conflicts_with_all = ["only", "finest_cell"])]
    parts: bool,
    /// Runs only the shields, which need neither Meep nor gprMax
    #[arg(long, conflicts_with_all = ["only", "finest_cell"])]
    shields: bool,
    /// Runs only these experiments on the circle, and prints the result without writing it to the docs
    #[arg(long, value_delimiter = ',')]
    only: Vec<Experiment>,
    /// Runs the peers at no finer cells than this, and prints the result without writing it to the docs
    #[arg(long, value_name = "MM")]
    finest_cell: Option<f64>,
}

/// One program's answer to one experiment.
struct Rung {
    experiment: Experiment,
    program: &'static str,
    setting: String,
    /// Against the penetrable cylinder.
    error: f64,
    /// The whole process for tdmas, and the stepping alone for a peer.
    seconds: f64,
    bytes: Option<f64>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let program = options.program.program()?;
    let is_all = !(options.parts || options.shields);
    if is_all {
        run_circle(options, &program)?;
    }
    let is_all = is_all && options.only.is_empty() && options.finest_cell.is_none();
    if is_all || options.parts {
        parts::run(&program, &options.elements)?;
    }
    if is_all || options.shields {
        shields::run(&program, &options.elements)?;
    }
    Ok(())
}

fn run_circle(options: &Options, program: &Program) -> Result<()> {
    let mut conditions = format!("Measured by `cargo xtask peers` on {}.", hardware());
    let mut peers = Vec::new();
    for peer in [Peer::meep(options.meep_python.clone()), Peer::gprmax(options.gprmax_python.clone())] {
        if let Some(version) = peer.version() {
            conditions += &format!(" {} is version {version}.", peer.name);
            peers.push(peer);
        } else {
            eprintln!("{} is skipped. Install it with {}.", peer.name, peer.install);
        }
    }
    let all = [Experiment::Tm, Experiment::Te, Experiment::Line];
    let mut rungs = Vec::new();
    let mut record = |rung: Rung| {
        let Rung { program, setting, error, .. } = &rung;
        let cost = format!("{}, {}", seconds(rung.seconds), megabytes(rung.bytes));
        eprintln!("{}, {program}, {setting}: error {error:.1e}, {cost}", rung.experiment.title());
        rungs.push(rung);
    };
    for &experiment in if options.only.is_empty() { &all[..] } else { &options.only } {
        let truth = experiment.truth()?;
        for setting in ladder() {
            record(setting.run(program, experiment, &truth)?);
        }
        for peer in &peers {
            for &cell in peer.cells_mm.iter().filter(|&&cell| cell >= options.finest_cell.unwrap_or(0.0)) {
                record(peer.run(experiment, cell, &truth)?);
            }
        }
    }
    let is_whole = options.only.is_empty() && options.finest_cell.is_none() && !peers.is_empty();
    page::publish(&rungs, &conditions, is_whole)
}

/// One way to run tdmas.
struct Setting {
    program: &'static str,
    words: String,
    model: &'static str,
    solver: Value,
}

fn tolerance_setting(tolerance: f64) -> String {
    format!("tolerance {tolerance:e}")
}

fn ladder() -> Vec<Setting> {
    let paper = json!({"time_step": 2.588e-11, "sources": 30, "matching_points": 120, "placement": {"scale": 0.75}});
    let marching = [
        (FIRST_ORDER, PAPER_SETTING, "good_conductor", paper),
        (SIXTH_ORDER, "defaults", "curved", json!({"order": 6})),
    ]
    .map(|(program, words, model, march)| Setting {
        program,
        words: words.into(),
        model,
        solver: json!({"march": march}),
    });
    let spectral = [1e-2, 1e-3, HEADLINE_TOLERANCE, 1e-6].map(|tolerance| Setting {
        program: SPECTRAL,
        words: tolerance_setting(tolerance),
        model: "curved",
        solver: json!({"spectral": {"tolerance": tolerance}}),
    });
    marching.into_iter().chain(spectral).collect()
}

impl Setting {
    fn run(self, program: &Program, experiment: Experiment, truth: &Truth) -> Result<Rung> {
        let run = program.measure(&experiment.scene(self.model, self.solver), 1)?;
        // Each probe has six columns, and its scattered axial field is the first.
        let error = truth.error(&run.folder.path().join("probes.csv"), [1, 7, 13])?;
        Ok(Rung {
            experiment,
            program: self.program,
            setting: self.words,
            error,
            seconds: run.seconds,
            bytes: run.bytes,
        })
    }
}
