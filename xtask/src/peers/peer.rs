//! Meep and gprMax, run through the scripts in `xtask/peers`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Rung;
use super::experiment::{Experiment, Truth};
use crate::measure::peak_memory;
use crate::python;

pub(super) struct Peer {
    pub name: &'static str,
    /// The command that installs it, and how to point this task at it.
    pub install: &'static str,
    /// Its ladder of cell sizes.
    pub cells_mm: [f64; 4],
    python: PathBuf,
    script: &'static str,
    /// Python that prints its version.
    version: &'static str,
    /// Its best model of the cylinder in TE. In TM, averaging the conductivity over each cell is best for both.
    te_model: &'static str,
}

impl Peer {
    pub(super) const MEEP: &str = "Meep";
    pub(super) const GPRMAX: &str = "gprMax";

    pub(super) fn meep(python: PathBuf) -> Self {
        Self {
            name: Self::MEEP,
            install: "`sudo apt install python3-meep python3-matplotlib python3-scipy`",
            cells_mm: [10.0, 5.0, 2.5, 1.25],
            python,
            script: "meep_circle.py",
            version: "import meep; print(meep.__version__)",
            te_model: "stock",
        }
    }

    pub(super) fn gprmax(python: PathBuf) -> Self {
        Self {
            name: Self::GPRMAX,
            install: "`python3 -m venv venv && venv/bin/pip install gprmax`, and pass `--gprmax-python venv/bin/python`",
            cells_mm: [10.0, 5.0, 2.5, 1.5],
            python,
            script: "gprmax_circle.py",
            version: "import gprMax; print(gprMax.__version__)",
            te_model: "rough",
        }
    }

    /// `None` if it is not installed.
    pub(super) fn version(&self) -> Option<String> {
        python::version(&self.python, self.version)
    }

    pub(super) fn run(&self, experiment: Experiment, cell_mm: f64, truth: &Truth) -> Result<Rung> {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("probes.csv");
        let model = if experiment == Experiment::Te { self.te_model } else { "fill" };
        let mut command = python::script(&self.python, &python::peer(self.script));
        command.args(experiment.flags());
        command.args(["--model", model, "--cell-mm", &cell_mm.to_string(), "--out"]).arg(&file);
        let (printed, bytes) = peak_memory(command)?;
        let seconds = printed.lines().find_map(|line| line.strip_prefix("stepping_seconds ")?.parse().ok());
        Ok(Rung {
            experiment,
            program: self.name,
            setting: Self::setting(cell_mm, model),
            error: truth.error(&file, [1, 2, 3])?,
            seconds: seconds.with_context(|| format!("{} printed no stepping time", self.script))?,
            bytes,
        })
    }

    pub(super) fn setting(cell_mm: f64, model: &str) -> String {
        format!("{cell_mm} mm cells, `{model}`")
    }
}
