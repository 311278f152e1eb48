//! Finite elements, run as Python scripts that read a scene and write a `probes.csv`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use serde_json::Value;

use crate::fixtures::{Columns, read_columns};
use crate::measure::peak_memory;
use crate::python;

/// Where to find finite elements.
#[derive(Debug, clap::Args)]
pub(crate) struct ElementOptions {
    /// The Python that has NGSolve
    #[arg(long, value_name = "PATH", default_value = "python3")]
    ngsolve_python: PathBuf,
    /// A general finite-element script for walls, run as `SCRIPT SCENE PROBES.csv --order N --cell X --corner-layers N`
    #[arg(long, value_name = "PATH")]
    fem_script: Option<PathBuf>,
}

/// One script, with the flags that it always gets.
pub(crate) struct Elements<'a> {
    python: &'a Path,
    script: PathBuf,
    flags: Vec<String>,
}

/// What a script made of a scene.
pub(crate) struct Answer {
    pub(crate) columns: Columns,
    /// From the start of the process to its exit.
    pub(crate) seconds: f64,
    pub(crate) bytes: Option<f64>,
}

impl ElementOptions {
    pub(crate) const INSTALL: &str = "Install it with `python3 -m venv venv && venv/bin/pip install ngsolve`, and pass `--ngsolve-python venv/bin/python`.";

    /// NGSolve's version, or `None` if it is not installed.
    pub(crate) fn version(&self) -> Option<String> {
        python::version(&self.ngsolve_python, "import ngsolve; print(ngsolve.__version__)")
    }

    /// A script of `xtask/peers`, which inverts to time with this many `digits`.
    pub(crate) fn own(&self, name: &str, digits: u32) -> Elements<'_> {
        let flags = vec!["--digits".into(), digits.to_string()];
        Elements { python: &self.ngsolve_python, script: python::peer(name), flags }
    }

    /// The script of `--fem-script`.
    pub(crate) fn general(&self) -> Option<Elements<'_>> {
        Some(Elements { python: &self.ngsolve_python, script: self.fem_script.clone()?, flags: Vec::new() })
    }
}

impl Elements<'_> {
    pub(crate) fn name(&self) -> String {
        self.script.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Its flags but for the order.
    pub(crate) fn flags(&self, corner_layers: u32) -> Vec<String> {
        let mesh = ["--cell", "1.0", "--corner-layers", &corner_layers.to_string()].map(String::from);
        [&mesh[..], &self.flags].concat()
    }

    pub(crate) fn solve(&self, scene: &Value, order: u32, corner_layers: u32) -> Result<Answer> {
        let folder = tempfile::tempdir()?;
        let [file, probes] = ["scene.json", "probes.csv"].map(|name| folder.path().join(name));
        std::fs::write(&file, scene.to_string())?;
        let mut command = python::script(self.python, &self.script);
        command.args([&file, &probes]).args(self.flags(corner_layers)).args(["--order", &order.to_string()]);
        let start = Instant::now();
        let (_, bytes) = peak_memory(command)?;
        Ok(Answer { seconds: start.elapsed().as_secs_f64(), bytes, columns: read_columns(&probes)? })
    }
}
