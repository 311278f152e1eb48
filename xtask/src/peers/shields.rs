//! What thin walls cost: the fixtures, their shielding curves, and the closed box beside finite elements.

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::race::{CORNER_LAYERS, DIGITS, Outcome, TOLERANCE};
use crate::elements::ElementOptions;
use crate::fixtures::{self, Fixture};
use crate::measure::{Program, hardware, rounded, table};
use crate::pages::replace_section;

const CURVE_FREQUENCIES: usize = 500;
const LOWEST_FREQUENCY: f64 = 10.0;
const RACED: &str = "closed-box-te";

/// Prints the tables and, if NGSolve is installed, puts them on the performance page.
pub(super) fn run(program: &Program, options: &ElementOptions) -> Result<()> {
    let mut shields = fixtures::all()?;
    shields.retain(Fixture::is_a_shield);
    let rows = shields.iter().map(|shield| row(program, shield)).collect::<Result<Vec<_>>>()?;
    let heads = ["case", "error", "time", "peak memory", "curve, log spacing", "curve, linear spacing"];
    let costs = table(heads, rows);
    println!("{costs}");
    let Some(version) = options.version() else {
        eprintln!(
            "NGSolve is skipped, so docs/performance.md keeps its tables of shields. {}",
            ElementOptions::INSTALL
        );
        return Ok(());
    };
    let raced = shields.iter().find(|shield| shield.name == RACED).context("the closed box is no fixture")?;
    let mut rows = Vec::new();
    for elements in options.general().into_iter().chain([options.own("ngsolve_wall.py", DIGITS)]) {
        let (order, theirs) = Outcome::of_elements(&elements, raced)?;
        let script = format!("`{} {}`", elements.name(), elements.flags(CORNER_LAYERS).join(" "));
        let [error, time, memory] = theirs.cells();
        rows.push([script, order.to_string(), error, time, memory, Outcome::of_tdmas(program, raced)?.beside(&theirs)]);
    }
    let race =
        table([&format!("finite elements on `{RACED}`"), "order", "error", "time", "peak memory", "tdmas is"], rows);
    println!("{race}");
    let section = format!(
        "{costs}\n{race}\nMeasured by `cargo xtask peers --shields` on {}. Each time is of the whole process on one thread, at \
         a tolerance of {TOLERANCE:e}. NGSolve is version {version}, at the lowest order that meets it.",
        hardware()
    );
    replace_section("docs/performance.md", "shields", &section)
}

/// Each curve's time is a multiple of the transient run's.
fn row(program: &Program, shield: &Fixture) -> Result<[String; 6]> {
    let transient = Outcome::of_tdmas(program, shield)?;
    let ratio = |spacing: &str| {
        let curve = program.measure(&curve_scene(shield, spacing)?, 1)?;
        Ok::<_, anyhow::Error>(format!("{} times", rounded(curve.seconds / transient.seconds)))
    };
    let [error, time, memory] = transient.cells();
    Ok([shield.name.clone(), error, time, memory, ratio("log")?, ratio("linear")?])
}

/// The fixture's shielding at all its probes up to the top of its pulse's band, with no waveform.
fn curve_scene(shield: &Fixture, spacing: &str) -> Result<Value> {
    let mut scene = shield.scene.clone();
    let top = shield.scene()?.check()?.pulse.max_frequency;
    let frequencies = json!({ "from": LOWEST_FREQUENCY, "to": top, "count": CURVE_FREQUENCIES, "spacing": spacing });
    scene["outputs"] = json!({ "shielding": { "frequencies": frequencies } });
    (scene["waveform"], scene["time"]) = (Value::Null, Value::Null);
    Ok(scene)
}
