//! Runs the `tdmas` command as a user would, and measures it from outside.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

/// A short run is repeated until this many seconds are spent, or it has been run `MOST_REPEATS` times.
const REPEAT_SECONDS: f64 = 1.0;
const MOST_REPEATS: usize = 31;
const GNU_TIME: &str = "/usr/bin/time";

#[derive(Debug, clap::Args)]
pub(crate) struct ProgramOptions {
    /// The tdmas binary to run [default: a release build of this checkout]
    #[arg(long, value_name = "PATH")]
    tdmas: Option<PathBuf>,
}

/// The `tdmas` command.
pub(crate) struct Program(PathBuf);

/// A scene that was solved without plots.
pub(crate) struct Run {
    /// The median elapsed time from the start of the process to its exit.
    pub seconds: f64,
    /// The peak resident memory, if GNU time is there to measure it.
    pub bytes: Option<f64>,
    pub summary: Value,
    /// The output folder, which is deleted with this.
    pub folder: TempDir,
}

impl ProgramOptions {
    pub(crate) fn program(&self) -> Result<Program> {
        if let Some(path) = &self.tdmas {
            return Ok(Program(path.canonicalize().with_context(|| format!("--tdmas {}", path.display()))?));
        }
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args(["build", "--release", "--package", "tdmas-cli", "--message-format", "json-render-diagnostics"]);
        let built = succeeded(cargo.current_dir(crate::root()).stderr(Stdio::inherit()))?;
        let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>().flatten();
        let executable = messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
        Ok(Program(executable.context("cargo built no executable")?))
    }
}

impl Program {
    fn command(&self, scene: &Path, out: &Path, flags: &[&str]) -> Command {
        let mut command = Command::new(&self.0);
        command.arg("run").arg(scene).arg("--out").arg(out).args(flags);
        command
    }

    /// Runs a scene file once, into a folder that is deleted when it is dropped.
    pub(crate) fn run(&self, scene: &Path, flags: &[&str]) -> Result<TempDir> {
        let folder = TempDir::new()?;
        succeeded(&mut self.command(scene, folder.path(), flags))?;
        Ok(folder)
    }

    /// Measures a scene without plots.
    pub(crate) fn measure(&self, scene: &Value, threads: usize) -> Result<Run> {
        let scratch = TempDir::new()?;
        let file = scratch.path().join("scene.json");
        std::fs::write(&file, scene.to_string())?;
        let threads = threads.to_string();
        let command = |out: &Path| self.command(&file, out, &["--no-plots", "--threads", &threads]);

        let folder = TempDir::new()?;
        let start = Instant::now();
        let (_, bytes) = peak_memory(command(folder.path()))?;
        let first = start.elapsed().as_secs_f64();
        // The first run includes the start of GNU time, so it counts only if it is too long to repeat.
        let mut times = Vec::new();
        while first < 5.0 * REPEAT_SECONDS && times.len() < MOST_REPEATS && times.iter().sum::<f64>() < REPEAT_SECONDS {
            let mut again = command(&scratch.path().join(times.len().to_string()));
            let start = Instant::now();
            succeeded(&mut again)?;
            times.push(start.elapsed().as_secs_f64());
        }
        times.sort_by(f64::total_cmp);
        let summary = serde_json::from_slice(&std::fs::read(folder.path().join("summary.json"))?)?;
        Ok(Run { seconds: times.get(times.len() / 2).copied().unwrap_or(first), bytes, summary, folder })
    }
}

/// Runs a program with its arguments, and returns what it printed and its peak resident memory in bytes.
///
/// Linux carries a parent's peak over into its child's, so the figure has to come from a parent as small as GNU time.
pub(crate) fn peak_memory(mut command: Command) -> Result<(String, Option<f64>)> {
    let report = tempfile::NamedTempFile::new()?;
    if cfg!(target_os = "linux") && Path::new(GNU_TIME).exists() {
        let mut wrapper = Command::new(GNU_TIME);
        wrapper.args(["--format=%M", "--output"]).arg(report.path());
        wrapper.arg(command.get_program()).args(command.get_args());
        wrapper.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command = wrapper;
    }
    let printed = String::from_utf8_lossy(&succeeded(&mut command)?.stdout).into_owned();
    let kibibytes = std::fs::read_to_string(report.path())?.trim().parse::<f64>().ok();
    Ok((printed, kibibytes.map(|count| 1024.0 * count)))
}

fn succeeded(command: &mut Command) -> Result<Output> {
    let output = command.output().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    ensure!(
        output.status.success(),
        "{}\n{command:?}: {}",
        String::from_utf8_lossy(&output.stderr).trim(),
        output.status
    );
    Ok(output)
}
