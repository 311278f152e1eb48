//! The scenes under `fixtures/`, each with a stored reference and the error that it allows.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};
use tdmas::{Fields, Interior, Scene};

/// The columns of a `probes.csv`, by name.
pub(crate) type Columns = HashMap<String, Vec<f64>>;

pub(crate) fn read_columns(file: &Path) -> Result<Columns> {
    let text = std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    parse_columns(&text)
}

pub(crate) fn columns_of(fields: &Fields) -> Columns {
    fields.columns().into_iter().map(|column| (column.name, column.values.to_vec())).collect()
}

fn parse_columns(csv: &str) -> Result<Columns> {
    let mut lines = csv.lines();
    let names = lines.next().unwrap_or_default().split(',');
    let mut columns: Vec<(String, Vec<f64>)> = names.map(|name| (name.into(), Vec::new())).collect();
    for line in lines {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.trim().parse()).collect::<Result<_, _>>()?;
        ensure!(cells.len() == columns.len(), "a bad row: {line}");
        columns.iter_mut().zip(cells).for_each(|((_, values), cell)| values.push(cell));
    }
    Ok(columns.into_iter().collect())
}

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
    /// Lists of columns that are each judged by themselves. Without them, columns are judged by their kind.
    #[serde(default)]
    groups: Vec<Vec<String>>,
    pub(crate) reference: StoredReference,
}

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct StoredReference {
    pub(crate) method: String,
    /// A fixture with groups calls it `uncertainty`: the change from a coarser solve. A series has none.
    #[serde(default, alias = "uncertainty")]
    pub(crate) accuracy: f64,
    /// Columns of `probes.csv`.
    pub(crate) fields: Map<String, Value>,
}

/// The largest difference from a reference over all probes and times, divided by the reference's largest value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Errors {
    /// Of the scattered axial component, or of the worst group.
    pub(crate) axial: f64,
    /// Of the two scattered transverse components together, unless there are groups.
    pub(crate) transverse: Option<f64>,
    /// Of the total axial component, relative to the larger of its peak and the scattered one.
    total: Option<f64>,
}

impl Errors {
    /// Whether the axial errors are within `limit` and the transverse one within twice that. NaN is not.
    pub(crate) fn are_within(&self, limit: f64) -> bool {
        self.axial <= limit
            && self.total.is_none_or(|total| total <= limit)
            && self.transverse.is_none_or(|transverse| transverse <= 2.0 * limit)
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "the error is {:.1e}", self.axial)?;
        match self.transverse.zip(self.total) {
            Some((transverse, total)) => write!(out, " (transverse {transverse:.1e}, total field {total:.1e})"),
            None => Ok(()),
        }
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

    pub(crate) fn is_a_part(&self) -> bool {
        self.folder.ends_with("parts")
    }

    pub(crate) fn is_a_shield(&self) -> bool {
        self.folder.ends_with("shields")
    }

    /// A scene whose reference is the `columns` of another method. Each of the `groups` is judged by itself.
    pub(crate) fn against(scene: Value, limit: f64, groups: Vec<Vec<String>>, columns: &Columns) -> Self {
        let fields = columns.iter().map(|(name, values)| (name.clone(), values.as_slice().into())).collect();
        let reference = StoredReference { method: String::new(), accuracy: 0.0, fields };
        Self { name: String::new(), folder: PathBuf::new(), scene, limit, groups, reference }
    }

    /// The limit, and with groups the reference's uncertainty too, since it is not far below the limit there.
    pub(crate) fn allowed_error(&self) -> f64 {
        if self.groups.is_empty() { self.limit } else { self.limit + self.reference.accuracy }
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
        self.errors_of(&columns_of(fields))
    }

    /// The errors of the columns of a `probes.csv`.
    pub(crate) fn errors_of(&self, columns: &Columns) -> Result<Errors> {
        if !self.groups.is_empty() {
            let mut worst = 0.0_f64;
            for group in &self.groups {
                let [difference, peak] = self.extremes(columns, group)?;
                ensure!(peak > 0.0, "the reference is zero in the group {group:?}");
                worst = worst.max(difference / peak);
            }
            return Ok(Errors { axial: worst, transverse: None, total: None });
        }
        let of_kind = |is_axial: bool, ending: &str| {
            let names = self.reference.fields.keys();
            self.extremes(columns, names.filter(|name| name.contains("z_") == is_axial && name.ends_with(ending)))
        };
        let (axial, transverse) = (of_kind(true, "_scattered")?, of_kind(false, "_scattered")?);
        let total = of_kind(true, "_total")?;
        Ok(Errors {
            axial: axial[0] / axial[1],
            transverse: Some(transverse[0] / transverse[1]),
            total: Some(total[0] / total[1].max(axial[1])),
        })
    }

    /// The largest difference from the reference in the named columns, and the reference's peak in them.
    fn extremes<'a>(&self, columns: &Columns, names: impl IntoIterator<Item = &'a String>) -> Result<[f64; 2]> {
        let (mut difference, mut peak) = (0.0_f64, 0.0_f64);
        for name in names {
            let stored = self.reference.fields.get(name).with_context(|| format!("no stored column {name}"))?;
            let stored = Vec::<f64>::deserialize(stored)?;
            let ours = columns.get(name).with_context(|| format!("no column {name}"))?;
            ensure!(ours.len() == stored.len(), "{name} has {} values, not {}", ours.len(), stored.len());
            ensure!(ours.iter().all(|value| value.is_finite()), "{name} is not finite");
            for (value, expected) in ours.iter().zip(stored) {
                (difference, peak) = (difference.max((value - expected).abs()), peak.max(expected.abs()));
            }
        }
        Ok([difference, peak])
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn columns_are_read_by_name_and_must_be_whole() {
        assert_eq!(parse_columns("t_s,u\n0,1e-3\n1,-2").unwrap()["u"], [1e-3, -2.0]);
        assert!(parse_columns("t_s,u\n0").is_err());
    }

    #[test]
    fn a_faint_group_is_judged_by_its_own_peak() {
        let fixture = Fixture::deserialize(json!({
            "scene": {},
            "limit": 0.01,
            "groups": [["outside"], ["inside"]],
            "reference": { "method": "", "uncertainty": 0.005, "fields": { "outside": [0, 100], "inside": [-1, 0] } },
        }))
        .unwrap();
        let errors = |inside: &[f64]| {
            fixture.errors_of(&[("outside".into(), vec![0.0, 100.0]), ("inside".into(), inside.to_vec())].into())
        };
        let passes = |inside: &[f64]| errors(inside).unwrap().are_within(fixture.allowed_error());
        assert!(passes(&[-1.0, 0.014]) && !passes(&[-1.0, 0.016]));
        assert!(errors(&[-1.0]).is_err() && errors(&[-1.0, f64::NAN]).is_err());
    }
}
