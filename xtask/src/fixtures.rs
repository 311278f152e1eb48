//! The scenes under `fixtures/`, each with a stored reference and the error that it allows.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};
use tdmas::{Fields, Interior, Scene};

/// A scene and its answer.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Fixture {
    /// The file's name, without its ending.
    #[serde(skip)]
    pub(crate) name: String,
    #[serde(skip)]
    folder: PathBuf,
    pub(crate) scene: Value,
    /// The largest error of the scattered axial component. The transverse ones may have twice as much.
    pub(crate) limit: f64,
    pub(crate) reference: StoredReference,
}

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct StoredReference {
    pub(crate) method: String,
    pub(crate) accuracy: f64,
    /// Columns of `probes.csv`.
    pub(crate) fields: Map<String, Value>,
}

/// The largest difference from a reference over all probes and times, divided by the reference's largest value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Errors {
    /// Of the scattered axial component.
    pub(crate) axial: f64,
    /// Of the two scattered transverse components together.
    pub(crate) transverse: f64,
    /// Of the total axial component, relative to the larger of its peak and the scattered one.
    total: f64,
}

impl Errors {
    /// Whether the axial errors are within `limit` and the transverse one within twice that. NaN is not.
    pub(crate) fn are_within(&self, limit: f64) -> bool {
        self.axial <= limit && self.total <= limit && self.transverse <= 2.0 * limit
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { axial, transverse, total } = self;
        write!(out, "the error is {axial:.1e} (transverse {transverse:.1e}, total field {total:.1e})")
    }
}

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort_by_key(|path| path.with_extension(""));
    Ok(paths)
}

/// Every fixture: the paper's first, and then the other folders' in order of name.
pub(crate) fn all() -> Result<Vec<Fixture>> {
    let mut fixtures = Vec::new();
    for folder in sorted_entries(&crate::root().join("fixtures"))?.iter().filter(|path| path.is_dir()) {
        for path in
            sorted_entries(folder)?.iter().filter(|path| path.extension().is_some_and(|ending| ending == "json"))
        {
            fixtures.push(Fixture::load(path)?);
        }
    }
    fixtures.sort_by_key(|fixture| !fixture.is_from_the_paper());
    Ok(fixtures)
}

impl Fixture {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let read = || Ok::<Self, anyhow::Error>(serde_json::from_slice(&std::fs::read(path)?)?);
        let fixture = read().with_context(|| format!("cannot read the fixture {}", path.display()))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, folder: path.parent().unwrap_or(path).into(), ..fixture })
    }

    pub(crate) fn is_from_the_paper(&self) -> bool {
        self.folder.ends_with("paper")
    }

    pub(crate) fn scene(&self) -> Result<Scene> {
        Ok(Scene::from_bytes(self.scene.to_string().as_bytes(), &self.name, &self.folder)?)
    }

    /// How the stored reference treats the inside of the conductor.
    pub(crate) fn interior(&self) -> Interior {
        if self.reference.method.contains("penetrable") { Interior::Exact } else { Interior::Impedance }
    }

    /// The errors of `fields`, which must be on the scene's probes and times.
    pub(crate) fn errors(&self, fields: &Fields) -> Result<Errors> {
        let columns = fields.columns();
        // The largest difference and the peak of the axial, transverse and total fields.
        let mut extremes = [[0.0_f64; 2]; 3];
        for (name, stored) in &self.reference.fields {
            let stored = Vec::<f64>::deserialize(stored)?;
            let ours =
                columns.iter().find(|column| column.name == *name).with_context(|| format!("no column {name}"))?;
            ensure!(ours.values.len() == stored.len(), "{name} has {} values, not {}", ours.values.len(), stored.len());
            ensure!(ours.values.iter().all(|value| value.is_finite()), "{name} is not finite");
            let [difference, peak] = match (name.contains("z_"), name.ends_with("_scattered")) {
                (true, true) => &mut extremes[0],
                (false, true) => &mut extremes[1],
                (true, false) => &mut extremes[2],
                (false, false) => continue,
            };
            for (value, expected) in ours.values.iter().zip(stored) {
                (*difference, *peak) = (difference.max((value - expected).abs()), peak.max(expected.abs()));
            }
        }
        let [axial, transverse, total] = extremes;
        Ok(Errors {
            axial: axial[0] / axial[1],
            transverse: transverse[0] / transverse[1],
            total: total[0] / total[1].max(axial[1]),
        })
    }
}
