//! The files that a command reads, which it must leave as they are.

use std::fs;
use std::path::{Path, PathBuf};

use same_file::Handle;
use serde_json::Value;
use tdmas::Scene;

use super::SUMMARY;

/// A scene's file and its data files.
pub(crate) struct Inputs {
    paths: Vec<PathBuf>,
    /// Whether the scene came from standard input, which a shell may have opened on a file.
    includes_stdin: bool,
}

impl Inputs {
    /// Those of a resolved scene whose own file is not known.
    pub(crate) fn of_json(scene: &Value) -> Self {
        Self { paths: Scene::data_files(scene), includes_stdin: false }
    }

    /// Those of a scene that was read from `path`, which is `-` for standard input.
    pub(crate) fn of(scene: &Scene, path: &Path) -> Self {
        let mut inputs = Self { includes_stdin: path == Path::new("-"), ..Self::of_json(&scene.to_json()) };
        inputs.paths.extend((!inputs.includes_stdin).then(|| path.into()));
        inputs
    }

    /// Whether this is one of them, by any path or link.
    pub(super) fn include(&self, path: &Path) -> bool {
        // Opening a pipe would wait for its other end.
        let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let is_read = handle(path).is_some_and(|file| {
            self.paths.iter().filter_map(|input| handle(input)).any(|input| input == file)
                || self.includes_stdin && Handle::stdin().is_ok_and(|input| input == file)
        });
        is_read && !is_summary(path)
    }
}

/// A run's summary may serve as a scene in its own folder: the summary that replaces it holds that scene again.
fn is_summary(path: &Path) -> bool {
    let json = || serde_json::from_slice::<Value>(&fs::read(path).ok()?).ok();
    path.ends_with(SUMMARY) && json().is_some_and(|json| json["format_version"].is_u64() && json["scene"].is_object())
}
