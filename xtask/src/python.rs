//! Starting the peers, which are all Python packages.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The version that `code` prints, or `None` if the package is not installed.
pub(crate) fn version(python: &Path, code: &str) -> Option<String> {
    let output = Command::new(python).args(["-c", code]).output().ok()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let version = printed.lines().find(|line| line.starts_with(|c: char| c.is_ascii_digit()))?;
    output.status.success().then(|| version.to_owned())
}

/// A script of `xtask/peers`.
pub(crate) fn peer(name: &str) -> PathBuf {
    crate::root().join("xtask/peers").join(name)
}

/// The command that runs a script on one thread.
pub(crate) fn script(python: &Path, script: &Path) -> Command {
    let mut command = Command::new(python);
    command.arg(script);
    command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"].map(|name| (name, "1")));
    command
}
