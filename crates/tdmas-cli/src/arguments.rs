//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::sweep::Shard;

const AFTER_HELP: &str = "\
A first run:
  tdmas example circle-tm > scene.json
  tdmas run scene.json

Exit status: 0 done; 2 bad input; 3 diverged, or the tolerance was not reached; 1 anything else.";

/// How an electromagnetic pulse scatters off conducting cylinders, in two dimensions and with no mesh
#[derive(Debug, Parser)]
#[command(name = "tdmas", version, after_help = AFTER_HELP)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print no summary, notes or progress; warnings and errors remain
    #[arg(short, long, global = true, display_order = 100)]
    pub(crate) quiet: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Solve a scene, and write its waveforms and pictures
    Run(Run),
    /// Solve a scene by an independent method, which uses no auxiliary sources
    Reference(Reference),
    /// Validate a scene, and show its geometry and expected cost without solving it
    Check(Check),
    /// List the built-in scenes, or print one
    Example(Example),
    /// Join the shards of a sweep
    Merge(Merge),
    /// Print the JSON Schema of a scene file, for an editor's completion and help
    Schema,
    /// Print a script that completes tdmas's arguments in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the licences of tdmas and of the font in its pictures
    Licenses,
}

#[derive(Debug, Args)]
pub(crate) struct SceneFile {
    /// The scene file, or - for standard input
    #[arg(value_name = "SCENE", value_hint = ValueHint::FilePath)]
    pub(crate) path: PathBuf,
}

/// What the commands that solve have in common.
#[derive(Debug, Args)]
pub(crate) struct Work {
    /// The folder for the results, which replace those of an earlier run there
    #[arg(short, long, value_name = "DIR", default_value = "out", value_hint = ValueHint::DirPath)]
    pub(crate) out: PathBuf,
    /// Draw no pictures
    #[arg(long)]
    pub(crate) no_plots: bool,
    /// The number of threads; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

#[derive(Debug, Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) scene: SceneFile,
    #[command(flatten)]
    pub(crate) work: Work,
    /// Solve with `spectral` to this error, relative to the peak of the scattered field
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
    /// Also run the reference, and report the difference
    #[arg(long)]
    pub(crate) verify: bool,
    /// Solve only part I (from 1) of N of a sweep; `tdmas merge` joins the parts
    #[arg(long, value_name = "I/N")]
    pub(crate) shard: Option<Shard>,
    /// Discard what an earlier run of a sweep left in the folder, instead of carrying on from it
    #[arg(long)]
    pub(crate) restart: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Reference {
    #[command(flatten)]
    pub(crate) scene: SceneFile,
    #[command(flatten)]
    pub(crate) work: Work,
    /// Treat a circle or a half plane as penetrable, with no impedance condition
    #[arg(long)]
    pub(crate) exact: bool,
    /// The error to converge to [default: what the method usually reaches]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) accuracy: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) scene: SceneFile,
    /// Also draw the geometry and the pulse, into this folder
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) out: Option<PathBuf>,
    /// Check the scene as `tdmas run --tolerance X` would solve it
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Example {
    /// The scene to print; without it, all are listed
    pub(crate) name: Option<String>,
    /// Write the scene and the data files that it needs into this folder, instead of printing it
    #[arg(short, long, value_name = "DIR", requires = "name", value_hint = ValueHint::DirPath)]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Merge {
    /// The folders that `tdmas run --shard` wrote
    #[arg(value_name = "DIR", required = true, value_hint = ValueHint::DirPath)]
    pub(crate) folders: Vec<PathBuf>,
    /// The folder for the whole sweep
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) out: PathBuf,
    /// Draw no pictures
    #[arg(long)]
    pub(crate) no_plots: bool,
}
