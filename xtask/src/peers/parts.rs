//! tdmas beside NGSolve on the fixtures of real parts, and on an extrusion.

use anyhow::{Result, bail};
use serde_json::{Value, json};
use tdmas::{Interior, Scene};

use super::race::{CORNER_LAYERS, DIGITS, Outcome, TOLERANCE};
use crate::elements::ElementOptions;
use crate::fixtures::{self, Fixture, columns_of};
use crate::measure::{Program, hardware, table};
use crate::pages::replace_section;

/// Prints the table and, if NGSolve is installed, puts it on the performance page.
pub(super) fn run(program: &Program, options: &ElementOptions) -> Result<()> {
    let (version, elements) = (options.version(), options.own("ngsolve_part.py", DIGITS));
    let mut parts = fixtures::all()?;
    parts.retain(Fixture::is_a_part);
    parts.push(extrusion()?);
    let mut rows = Vec::new();
    for part in &parts {
        let theirs = version.as_ref().map(|_| Outcome::of_elements(&elements, part)).transpose()?;
        let row = row(&part.name, &Outcome::of_tdmas(program, part)?, theirs.as_ref());
        eprintln!("{}", row.join(", "));
        rows.push(row);
    }
    let heads = ["part", "error", "time", "peak memory", "NGSolve's order", "error", "time", "peak memory", "tdmas is"];
    let table = table(heads, rows);
    let Some(version) = version else {
        println!("{table}");
        eprintln!("NGSolve is skipped, so docs/performance.md keeps its table of parts. {}", ElementOptions::INSTALL);
        return Ok(());
    };
    let section = format!(
        "{table}\nMeasured by `cargo xtask peers --parts` on {}. Each time is of the whole process on one thread. \
         tdmas has a tolerance of {TOLERANCE:e}. NGSolve is version {version}, run by `xtask/peers/ngsolve_part.py {}` \
         at the lowest order whose error is within that tolerance. \
         The errors are against the fixtures' stored references, and the extrusion's against the independent method.",
        hardware(),
        elements.flags(CORNER_LAYERS).join(" ")
    );
    println!("{section}");
    replace_section("docs/performance.md", "parts", &section)
}

fn row(name: &str, ours: &Outcome, theirs: Option<&(u32, Outcome)>) -> [String; 9] {
    let ([a, b, c], [d, e, f]) = (ours.cells(), theirs.map(|(_, theirs)| theirs.cells()).unwrap_or_default());
    let order = theirs.map(|(order, _)| order.to_string());
    let ratio = theirs.map(|(_, theirs)| ours.beside(theirs));
    [name.into(), a, b, c, order.unwrap_or_default(), d, e, f, ratio.unwrap_or_default()]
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
    let axial = [1, 2, 3].map(|probe| format!("p{probe}_Hz_scattered")).into();
    let mut fixture = Fixture::against(scene, TOLERANCE, vec![axial], &columns_of(&reference.fields));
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
}
