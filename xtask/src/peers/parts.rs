//! tdmas beside NGSolve on the fixtures of real parts, and on an extrusion.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use tdmas::{Interior, Scene};

use super::python;
use crate::fixtures::{self, Columns, Fixture};
use crate::measure::{Program, hardware, megabytes, peak_memory, rounded, seconds, table};
use crate::pages::replace_section;

const TOLERANCE: f64 = 1e-4;
const NGSOLVE_ORDERS: RangeInclusive<u32> = 4..=9;
const NGSOLVE_FLAGS: [&str; 6] = ["--cell", "1.0", "--corner-layers", "4", "--digits", "5"];

/// One program's answer to one part.
struct Outcome {
    error: f64,
    /// From the start of the process to its exit.
    seconds: f64,
    bytes: Option<f64>,
}

/// Prints the table and, if NGSolve is installed, puts it on the performance page.
pub(super) fn run(program: &Program, python: &Path) -> Result<()> {
    let version = python::version(python, "import ngsolve; print(ngsolve.__version__)");
    let mut parts = fixtures::all()?;
    parts.retain(Fixture::is_a_part);
    parts.push(extrusion()?);
    let mut rows = Vec::new();
    for part in &parts {
        let theirs = version.as_ref().map(|_| by_ngsolve(python, part)).transpose()?;
        let row = row(&part.name, &by_tdmas(program, part)?, theirs.as_ref());
        eprintln!("{}", row.join(", "));
        rows.push(row);
    }
    let heads = ["part", "error", "time", "peak memory", "NGSolve's order", "error", "time", "peak memory", "tdmas is"];
    let table = table(heads, rows);
    let Some(version) = version else {
        println!("{table}");
        eprintln!(
            "NGSolve is skipped, so docs/performance.md keeps its table of parts. Install it with `python3 -m venv \
             venv && venv/bin/pip install ngsolve`, and pass `--ngsolve-python venv/bin/python`."
        );
        return Ok(());
    };
    let section = format!(
        "{table}\nMeasured by `cargo xtask peers --parts` on {}. Each time is of the whole process on one thread. \
         tdmas has a tolerance of {TOLERANCE:e}. NGSolve is version {version}, run by `xtask/peers/ngsolve_part.py {}` \
         at the lowest order whose error is within that tolerance. \
         The errors are against the fixtures' stored references, and the extrusion's against the independent method.",
        hardware(),
        NGSOLVE_FLAGS.join(" ")
    );
    println!("{section}");
    replace_section("docs/performance.md", "parts", &section)
}

fn row(name: &str, ours: &Outcome, theirs: Option<&(u32, Outcome)>) -> [String; 9] {
    let cells =
        |outcome: &Outcome| [format!("{:.1e}", outcome.error), seconds(outcome.seconds), megabytes(outcome.bytes)];
    let ([a, b, c], [d, e, f]) = (cells(ours), theirs.map(|(_, theirs)| cells(theirs)).unwrap_or_default());
    let order = theirs.map(|(order, _)| order.to_string());
    let ratio = theirs.map(|(_, theirs)| match theirs.seconds / ours.seconds {
        ratio if ratio >= 1.0 => format!("{} times faster", rounded(ratio)),
        ratio => format!("{} times slower", rounded(ratio.recip())),
    });
    [name.into(), a, b, c, order.unwrap_or_default(), d, e, f, ratio.unwrap_or_default()]
}

fn by_tdmas(program: &Program, part: &Fixture) -> Result<Outcome> {
    let mut scene = part.scene.clone();
    scene["solver"] = json!({ "spectral": { "tolerance": TOLERANCE } });
    let run = program.measure(&scene, 1)?;
    Ok(Outcome { error: error(part, &run.folder.path().join("probes.csv"))?, seconds: run.seconds, bytes: run.bytes })
}

/// The lowest order that meets the tolerance, and its outcome.
fn by_ngsolve(python: &Path, part: &Fixture) -> Result<(u32, Outcome)> {
    let folder = tempfile::tempdir()?;
    let [scene, probes] = ["scene.json", "probes.csv"].map(|name| folder.path().join(name));
    std::fs::write(&scene, part.scene.to_string())?;
    for order in NGSOLVE_ORDERS {
        let mut command = python::script(python, "ngsolve_part.py");
        command.args([&scene, &probes]).args(NGSOLVE_FLAGS).args(["--order", &order.to_string()]);
        let start = Instant::now();
        let (_, bytes) = peak_memory(command)?;
        let seconds = start.elapsed().as_secs_f64();
        let error = error(part, &probes)?;
        if error <= TOLERANCE {
            return Ok((order, Outcome { error, seconds, bytes }));
        }
    }
    bail!("NGSolve misses {TOLERANCE:e} on {} at every order in {NGSOLVE_ORDERS:?}", part.name)
}

fn error(part: &Fixture, file: &Path) -> Result<f64> {
    let text = std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(part.errors_of(&columns(&text)?).with_context(|| part.name.clone())?.axial)
}

fn columns(csv: &str) -> Result<Columns> {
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

/// A square profile of 160 mm with two T-slots in each side, counter-clockwise.
fn extrusion_outline() -> Vec<[f64; 2]> {
    // In mm, from the middle of a slot's mouth: a chamfer, the lip, and the chamber with its sloping floor.
    let half_slot = [[10, 0], [8, -2], [8, -9], [20, -9], [20, -14], [9, -25]];
    let slot = || half_slot.into_iter().chain(half_slot.into_iter().rev().map(|[x, y]| [-x, y]));
    let slots = [40, -40].into_iter().flat_map(|middle| slot().map(move |[x, y]| [middle + x, 80 + y]));
    let top: Vec<[i32; 2]> = [[80, 80]].into_iter().chain(slots).collect();
    let sides = std::iter::successors(Some(top), |side| Some(side.iter().map(|&[x, y]| [-y, x]).collect()));
    sides.take(4).flatten().map(|corner| corner.map(|mm| f64::from(mm) / 1e3)).collect()
}

fn extrusion_scene() -> Value {
    json!({
        "polarization": "te",
        "bodies": [{ "shape": { "polygon": { "vertices": extrusion_outline() } }, "material": "aluminium" }],
        "source": { "plane_wave": { "direction_deg": 30 } },
        "waveform": { "ricker": { "frequency": 1e9 } },
        "probes": [[-0.35, 0], [0, 0.25], [0.35, 0.1]],
        "time": { "start": 0, "end": 8e-9, "step": 4e-11 },
    })
}

/// The extrusion with a reference that is computed now.
fn extrusion() -> Result<Fixture> {
    let scene = extrusion_scene();
    let reference = Scene::from_json(&scene)?.reference(Interior::Impedance, Some(TOLERANCE / 30.0))?;
    if let Some(shortfall) = reference.shortfall {
        bail!("the extrusion's reference did not converge: {shortfall}");
    }
    let fields: serde_json::Map<_, _> =
        reference.fields.columns().into_iter().map(|column| (column.name, json!(column.values))).collect();
    let reference = json!({ "method": reference.method, "accuracy": reference.accuracy, "fields": fields });
    let axial = [1, 2, 3].map(|probe| format!("p{probe}_Hz_scattered"));
    let mut fixture: Fixture = serde_json::from_value(
        json!({ "scene": scene, "limit": TOLERANCE, "groups": [axial], "reference": reference }),
    )?;
    fixture.name = "extrusion of 100 corners".into();
    Ok(fixture)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extrusion_is_a_valid_scene_of_a_hundred_corners() {
        assert_eq!(extrusion_outline().len(), 100);
        assert!(Scene::from_json(&extrusion_scene()).is_ok());
    }

    #[test]
    fn a_row_gives_the_ratio_of_the_times() {
        let taking = |seconds| Outcome { error: 1e-4, seconds, bytes: None };
        assert_eq!(row("", &taking(0.5), Some(&(6, taking(12.0))))[8], "24 times faster");
        assert_eq!(row("", &taking(36.0), Some(&(6, taking(12.0))))[8], "3.0 times slower");
        assert_eq!(row("", &taking(0.5), None)[4..], [""; 5]);
    }

    #[test]
    fn columns_are_read_by_name_and_must_be_whole() {
        assert_eq!(columns("t_s,u\n0,1e-3\n1,-2").unwrap()["u"], [1e-3, -2.0]);
        assert!(columns("t_s,u\n0").is_err());
    }
}
